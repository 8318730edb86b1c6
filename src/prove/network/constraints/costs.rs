//! What a molecule costs, in molecules of the start: weights that no reaction raises, each as large as can be.
//!
//! They follow from the flow equation, and show how many molecules must be left over when a few hold much.

use itertools::Itertools;
use num_traits::Zero;

use super::rounded::best_weights;
use super::script::{Definition, Script};
use super::smt;
use crate::prove::network::net::Net;
use crate::support::budget::{Budget, Halt};

const DEAREST: f64 = 1e6;

pub fn lemma(net: &Net, script: &mut Script, budget: &Budget) -> Result<Option<Definition>, Halt> {
    let is_absent = net.start.iter().map(|start| start.sum.is_empty() && start.constant.is_zero());
    let wishes = is_absent.map(|is_absent| (1.0, (0.0, if is_absent { DEAREST } else { 1.0 }))).collect_vec();
    let weights = best_weights(net, &wishes, &Vec::from_iter(0..net.reactions().len()), budget)?;
    let Some(weights) = weights.filter(|weights| !weights.iter().all_equal()) else { return Ok(None) };
    let body = format!("(<= {} {})", smt::weight(&weights, "b"), smt::weight(&weights, "a"));
    Ok(Some(script.lemma("No reaction raises these weights.", &body)))
}

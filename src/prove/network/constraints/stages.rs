//! Shows, stage by stage, which reactions of a population protocol are dead in every bottom component.
//!
//! After the stage graphs of Blondin, Esparza, Helfrich, Kučera and Meyer, "Checking qualitative liveness properties of
//! replicated systems with stochastic scheduling", CAV 2020. A bottom component has no configuration from which a short path
//! leads to a dead reaction. If no other one that may be reachable enables a reaction, that is dead too. Then new rankings
//! may be found, and so on. The solver needs neither firings nor a covering cycle for this.

use std::collections::BTreeSet;

use itertools::Itertools;
use num_bigint::BigInt;

use super::bottom::Bottom;
use super::session::{Backend, Session};
use super::term::not;
use super::{paths, weights};
use crate::support::Halt;

/// Goes through the stages until no more reactions are found dead.
pub fn descend(bottom: &mut Bottom) -> Result<(), Halt> {
    let mut examples = Vec::new();
    let mut dying =
        (0..bottom.net.reactions().len()).filter(|&reaction| !bottom.is_live(reaction)).collect_vec();
    loop {
        bottom.session.assert(not(bottom.some_enabled(dying)));
        dying = never_enabled(bottom, &mut examples)?;
        if dying.is_empty() {
            return Ok(());
        }
        bottom.take_off_cycle(&dying);
        // The session holds the constraints, so another solver looks for the weights.
        let (mut live, budget) = (bottom.live.clone(), bottom.session.budget);
        let rankings =
            weights::rank(bottom.net, &mut live, &mut Session::new(&mut Backend::BuiltIn, budget))?;
        dying.extend(bottom.live.iter().filter(|reaction| live.binary_search(reaction).is_err()));
        bottom.rank(live, rankings);
    }
}

/// The examples are configurations that could not be ruled out. They spare the solver from finding them again.
fn never_enabled(bottom: &mut Bottom, examples: &mut Vec<Vec<BigInt>>) -> Result<Vec<usize>, Halt> {
    let mut unseen: BTreeSet<usize> = bottom.live.iter().copied().collect();
    let mut unchecked = std::mem::take(examples);
    let mut question = None;
    while !unseen.is_empty() {
        bottom.check_memory()?;
        let counts = match unchecked.pop() {
            Some(counts) => counts,
            None => {
                let ask = || bottom.session.condition(bottom.some_enabled(unseen.iter().copied()));
                let question = *question.get_or_insert_with(ask);
                let Some(solution) = bottom.solve(&[question])? else { break };
                solution.counts().to_vec()
            }
        };
        let mut near = paths::to_each_reaction(bottom.net, &counts);
        if near.keys().all(|&reaction| bottom.is_live(reaction)) {
            near.keys().for_each(|reaction| _ = unseen.remove(reaction));
            question = None;
            examples.push(counts);
        } else {
            near.retain(|&reaction, _| !bottom.is_live(reaction));
            bottom.forbid(near.into_values());
        }
    }
    Ok(unseen.into_iter().collect())
}

//! What a molecule costs, in molecules of the start: weights that no reaction raises, each as large as can be.
//!
//! They follow from the flow equation, and show how many molecules must be left over when a few hold much.

use itertools::Itertools;
use microlp::{ComparisonOp, OptimizationDirection, Problem};
use num_bigint::BigInt;
use num_traits::{FromPrimitive, Signed, Zero};

use super::script::{Definition, Script};
use super::smt;
use crate::prove::limits::{Guard, Halt};
use crate::prove::network::net::{Net, Transition};

/// Beyond this many species, the linear program takes too long.
const MOST_SPECIES: usize = 400;
const DEAREST: f64 = 1e6;
const LARGEST_DENOMINATOR: u32 = 2_000;
const TOLERANCE: f64 = 1e-6;

pub fn lemma(net: &Net, script: &mut Script, guard: &Guard) -> Result<Option<Definition>, Halt> {
    let Some(weights) = rounded_costs(net, guard)?.and_then(|costs| whole(&costs)) else { return Ok(None) };
    if weights.iter().all_equal()
        || net.reactions().any(|reaction| reaction.gain_under(&weights).is_positive())
    {
        return Ok(None);
    }
    let body = format!("(<= {} {})", smt::weight(&weights, "b"), smt::weight(&weights, "a"));
    Ok(Some(script.lemma("No reaction raises these weights.", &body)))
}

/// Few reactions bear on the optimum, so each is added only once it gains.
fn rounded_costs(net: &Net, guard: &Guard) -> Result<Option<Vec<f64>>, Halt> {
    if net.species() > MOST_SPECIES {
        return Ok(None);
    }
    let mut problem = Problem::new(OptimizationDirection::Maximize);
    let is_absent = net.start.iter().map(|start| start.sum.is_empty() && start.constant.is_zero());
    let unknowns = is_absent
        .map(|is_absent| problem.add_var(1.0, (0.0, if is_absent { DEAREST } else { 1.0 })))
        .collect_vec();
    loop {
        guard.check()?;
        let Some(solution) = problem.solve().ok().and_then(|solved| solved.into_solution().ok()) else {
            return Ok(None);
        };
        let costs = unknowns.iter().map(|&unknown| solution.var_value(unknown)).collect_vec();
        let gain = |reaction: &Transition| {
            reaction.changes().map(|(species, change)| costs[species] * change as f64).sum::<f64>()
        };
        let gaining = net.reactions().filter(|reaction| gain(reaction) > TOLERANCE);
        let worst =
            gaining.k_largest_by(net.species(), |one, other| gain(one).total_cmp(&gain(other))).collect_vec();
        if worst.is_empty() {
            return Ok(Some(costs));
        }
        for reaction in worst {
            let terms = reaction.changes().map(|(species, change)| (unknowns[species], change as f64));
            problem.add_constraint(terms.collect_vec(), ComparisonOp::Le, 0.0);
        }
    }
}

/// All times their common denominator.
fn whole(costs: &[f64]) -> Option<Vec<BigInt>> {
    let is_whole =
        |value: f64| (value - value.round()).abs() < TOLERANCE * f64::from(LARGEST_DENOMINATOR).sqrt();
    let denominator = (1..=LARGEST_DENOMINATOR)
        .map(f64::from)
        .find(|factor| costs.iter().all(|cost| is_whole(cost * factor)))?;
    costs.iter().map(|cost| BigInt::from_f64((cost * denominator).round())).collect()
}

//! Lemmas about the cycles of a network. Only on a cycle can the flow equation pay for a reaction with its own products.
//!
//! Each strongly connected set of species gets its trap and its siphon condition. A *floor* is a trap with weights:
//! let only one reaction lower the weight of all molecules. Once it has fired, the weight is never again below that of
//! its products. This keeps a counter that reloads itself from overflowing once too often.

use itertools::Itertools;
use microlp::{ComparisonOp, OptimizationDirection, Problem};
use num_bigint::BigInt;
use num_traits::{FromPrimitive, Signed};

use super::cuts::{Kind, Scope};
use super::script::{Definition, Script};
use super::smt;
use crate::prove::network::net::{Net, Transition};
use crate::support::budget::{Budget, Halt};
use crate::support::graph::adjacency::Adjacency;
use crate::support::graph::breadth_first::BreadthFirst;

/// In species. A larger cycle takes a linear program longer than its floors are worth.
const LARGEST_CYCLE: usize = 120;

pub fn lemmas(
    net: &Net,
    scope: &Scope,
    script: &mut Script,
    budget: &Budget,
) -> Result<Vec<Definition>, Halt> {
    let mut lemmas = Vec::new();
    for cycle in cycles(net, budget)? {
        lemmas.extend([Kind::Trap, Kind::Siphon].map(|kind| scope.lemma(net, kind, &cycle, script)));
        if !(2..=LARGEST_CYCLE).contains(&cycle.len()) {
            continue;
        }
        for (number, reaction) in
            net.reactions().enumerate().filter(|(_, reaction)| may_reload(*reaction, &cycle))
        {
            budget.check()?;
            let Some(weights) = weights_kept_by_others(net, number, &cycle) else { continue };
            let taken: BigInt = reaction.needs().map(|(species, count)| &weights[species] * count).sum();
            let reaches_floor =
                smt::at_least(smt::weight(&weights, "b"), taken + reaction.gain_under(&weights));
            let comment =
                format!("Only reaction {number} lowers this weight, and it leaves that of its products.");
            lemmas.push(script.lemma(&comment, &format!("(=> (>= x{number} 1) {reaches_floor})")));
        }
    }
    Ok(lemmas)
}

/// The sets of species that all lead to each other, each in ascending order.
fn cycles(net: &Net, budget: &Budget) -> Result<Vec<Vec<usize>>, Halt> {
    let steps = || {
        net.reactions()
            .flat_map(|step| step.needs().flat_map(move |(from, _)| step.makes().map(move |to| (from, to))))
    };
    let later = Adjacency::new(net.species(), steps());
    let earlier = Adjacency::new(net.species(), steps().map(|(from, to)| (to, from)));
    let (mut cycles, mut is_on_one) = (Vec::new(), vec![false; net.species()]);
    for first in 0..net.species() {
        budget.check()?;
        if is_on_one[first] {
            continue;
        }
        let [descendants, ancestors] =
            [&later, &earlier].map(|next| BreadthFirst::closure(next.of(first), |species| next.of(species)));
        let cycle = descendants.intersection(&ancestors).copied().sorted().collect_vec();
        cycle.iter().for_each(|&species| is_on_one[species] = true);
        cycles.extend((!cycle.is_empty()).then_some(cycle));
    }
    Ok(cycles)
}

/// A reaction that only splits a molecule, or only joins some, leaves no floor of interest.
fn may_reload(reaction: Transition, cycle: &[usize]) -> bool {
    let is_on_cycle = |species: usize| cycle.binary_search(&species).is_ok();
    let taken: i64 = reaction
        .needs()
        .filter(|&(species, _)| is_on_cycle(species))
        .map(|(_, count)| i64::from(count))
        .sum();
    let made = reaction
        .needs()
        .map(|(_, count)| i64::from(count))
        .chain(reaction.changes().map(|(_, change)| change))
        .sum::<i64>();
    taken >= 2 && made >= 2 && reaction.makes().any(is_on_cycle)
}

/// Positive weights on the cycle that no other reaction lowers, and that those which take from it raise least.
fn weights_kept_by_others(net: &Net, reaction: usize, cycle: &[usize]) -> Option<Vec<BigInt>> {
    let others =
        || net.reactions().enumerate().filter(|&(other, _)| other != reaction).map(|(_, other)| other);
    let on_cycle = |other: Transition| {
        other
            .changes()
            .filter_map(|(species, change)| Some((cycle.binary_search(&species).ok()?, change as f64)))
            .collect_vec()
    };
    let gains =
        others().map(on_cycle).filter(|gain| gain.iter().any(|&(_, change)| change < 0.0)).collect_vec();
    let mut total_gain = vec![0.0; cycle.len()];
    gains.iter().flatten().for_each(|&(position, change)| total_gain[position] += change);

    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let unknowns = total_gain.iter().map(|&gain| problem.add_var(gain, (1.0, f64::INFINITY))).collect_vec();
    for gain in gains {
        let terms = gain.into_iter().map(|(position, change)| (unknowns[position], change));
        problem.add_constraint(terms.collect_vec(), ComparisonOp::Ge, 0.0);
    }
    let solution = problem.solve().ok()?.into_solution().ok()?;

    // The solver rounds, so its answer is checked in whole numbers.
    let mut weights = vec![BigInt::ZERO; net.species()];
    for (&species, &unknown) in cycle.iter().zip(&unknowns) {
        weights[species] = BigInt::from_f64(solution.var_value(unknown).round())?;
    }
    let is_sound = !weights.iter().any(Signed::is_negative)
        && !others().any(|other| other.gain_under(&weights).is_negative());
    is_sound.then_some(weights)
}

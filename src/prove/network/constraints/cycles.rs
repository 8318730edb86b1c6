//! Lemmas about the cycles of a network. Only on a cycle can the flow equation pay for a reaction with its own products.
//!
//! Each strongly connected set of species gets its trap and its siphon condition. A *weighted trap* is a weight of
//! the molecules that only one reaction lowers. Once that has fired, the weight is never again below that of its
//! products. This keeps a counter that reloads itself from overflowing once too often.

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{FromPrimitive, Signed};

use super::lemma::{Kind, Lemma, sparse};
use crate::network::WeightSearch;
use crate::prove::network::net::{Net, Transition};
use crate::support::graph::adjacency::Adjacency;
use crate::support::graph::breadth_first::BreadthFirst;
use crate::support::{Budget, Halt};

/// In species. A larger cycle takes a linear program longer than its weighted traps are worth.
const LARGEST_CYCLE: usize = 120;

pub fn lemmas(net: &Net, budget: &Budget) -> Result<Vec<Lemma>, Halt> {
    let mut lemmas = Vec::new();
    for cycle in cycles(net, budget)? {
        for kind in [Kind::Trap, Kind::Siphon] {
            lemmas.push(Lemma::Cut { kind, species: cycle.clone(), has_firings: true });
        }
        if !(2..=LARGEST_CYCLE).contains(&cycle.len()) {
            continue;
        }
        for reaction in net.reactions().positions(|reaction| may_reload(reaction, &cycle)) {
            budget.check()?;
            if let Some(weights) = weights_kept_by_others(net, reaction, &cycle) {
                lemmas.push(Lemma::WeightedTrap { reaction, weights: sparse(&weights) });
            }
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

/// A reaction that only splits a molecule, or only joins some, leaves no weighted trap of interest.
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
    let takes_from_cycle = |other: &Transition| {
        other.changes().any(|(species, change)| change < 0 && cycle.binary_search(&species).is_ok())
    };
    let takers = others().filter(takes_from_cycle).collect_vec();
    let mut search = WeightSearch::default();
    for &species in cycle {
        let total_gain: f64 = takers.iter().map(|taker| taker.change_in(species) as f64).sum();
        search.allow(species, total_gain, 1.0..=f64::INFINITY);
    }
    for taker in takers {
        search.forbid_gain(taker.changes().map(|(species, change)| (species, -change as f64)));
    }

    let mut weights = vec![BigInt::ZERO; net.species()];
    for (species, weight) in search.cheapest().ok()? {
        weights[species] = BigInt::from_f64(weight.round())?;
    }
    let is_sound = !weights.iter().any(Signed::is_negative)
        && !others().any(|other| other.gain_under(&weights).is_negative());
    is_sound.then_some(weights)
}

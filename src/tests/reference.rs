//! A naive checker, straight from the definitions, that the search engine is held to.

use std::collections::BTreeSet;
use std::hash::Hash;

use indexmap::IndexSet;
use itertools::Itertools;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::Network;

pub struct Explored<State> {
    pub states: IndexSet<State, rustc_hash::FxBuildHasher>,
    pub edges: Vec<Vec<usize>>,
}

impl<State: Hash + Eq> Explored<State> {
    /// `None` if there are more states than the limit.
    pub fn new(starts: Vec<State>, limit: usize, successors: impl Fn(&State) -> Vec<State>) -> Option<Self> {
        let (mut states, mut edges) = (IndexSet::from_iter(starts), Vec::new());
        while edges.len() < states.len() && states.len() <= limit {
            let next = successors(&states[edges.len()]);
            edges.push(next.into_iter().map(|state| states.insert_full(state).0).collect());
        }
        (states.len() <= limit).then_some(Self { states, edges })
    }

    /// Whether each state can reach one that is wanted.
    pub fn can_reach(&self, is_wanted: impl Fn(usize) -> bool) -> Vec<bool> {
        let edges = self
            .edges
            .iter()
            .enumerate()
            .flat_map(|(from, targets)| targets.iter().map(move |&to| (to, from)));
        let (sources, mut can) = (edges.into_group_map(), vec![false; self.states.len()]);
        let mut pending = (0..can.len()).filter(|&state| is_wanted(state)).collect_vec();
        while let Some(state) = pending.pop() {
            if !std::mem::replace(&mut can[state], true) {
                pending.extend(sources.get(&state).into_iter().flatten());
            }
        }
        can
    }

    /// Every fair run settles on b exactly if every state can reach one whose whole future is b.
    pub fn answer(&self, output: impl Fn(&State) -> Option<bool>) -> Option<bool> {
        [false, true].into_iter().find(|&answer| {
            let can_differ = self.can_reach(|state| output(&self.states[state]) != Some(answer));
            !self.can_reach(|state| !can_differ[state]).contains(&false)
        })
    }

    /// The states without a step, if every fair run ends in one.
    pub fn silent_ends(&self) -> Option<Vec<&State>> {
        let is_silent = |state: usize| self.edges[state].is_empty();
        let ends = (0..self.states.len()).filter(|&state| is_silent(state)).map(|state| &self.states[state]);
        self.can_reach(is_silent).into_iter().all(|can| can).then(|| ends.collect())
    }

    /// What can be seen in the states from which it never changes again.
    pub fn final_views<View: Ord>(&self, view: impl Fn(&State) -> View) -> BTreeSet<View> {
        let views = self.states.iter().map(view).collect_vec();
        let can_change =
            self.can_reach(|state| self.edges[state].iter().any(|&next| views[next] != views[state]));
        views
            .into_iter()
            .zip(can_change)
            .filter(|(_, can_change)| !can_change)
            .map(|(view, _)| view)
            .collect()
    }
}

pub fn explore(network: &Network, limit: usize) -> Option<Explored<Vec<u8>>> {
    let reactions = network.reactions().collect_vec();
    let start = network.species.iter().map(|species| species.initial as u8).collect();
    Explored::new(vec![start], limit, |counts: &Vec<u8>| {
        let enabled = reactions.iter().filter(|reaction| {
            reaction.reactants.iter().all(|&(species, needed)| u32::from(counts[species.index()]) >= needed)
        });
        let after = enabled.map(|reaction| {
            let mut next = counts.clone();
            reaction.reactants.iter().for_each(|&(species, count)| next[species.index()] -= count as u8);
            reaction.products.iter().for_each(|&(species, count)| next[species.index()] += count as u8);
            next
        });
        after.collect()
    })
}

pub fn output(network: &Network, counts: &[u8]) -> Option<bool> {
    let has = |vote| {
        network.species.iter().zip(counts).any(|(species, &count)| count > 0 && species.vote == Some(vote))
    };
    (has(true) != has(false)).then(|| has(true))
}

/// The counts at the silent end of one run, which fires the reactions in random bursts, whatever their rates.
pub fn run_to_silence(network: &Network, seed: u64) -> Vec<u64> {
    const MOST_EVENTS: usize = 3_000_000;
    let (mut reactions, mut random) =
        (network.reactions().collect_vec(), Xoshiro256PlusPlus::seed_from_u64(seed));
    let mut counts = network.species.iter().map(|species| species.initial).collect_vec();
    let mut events = 0;
    loop {
        reactions.shuffle(&mut random);
        let events_before = events;
        for reaction in &reactions {
            let times =
                reaction.reactants().map(|(species, needed)| counts[species] / u64::from(needed)).min();
            let Some(most @ 1..) = times else { continue };
            let times = random.random_range(1..=most);
            reaction.reactants().for_each(|(species, count)| counts[species] -= times * u64::from(count));
            reaction.products().for_each(|(species, count)| counts[species] += times * u64::from(count));
            events += 1;
        }
        if events == events_before {
            return counts;
        }
        assert!(events < MOST_EVENTS, "the run does not fall silent");
    }
}

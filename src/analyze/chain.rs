//! A network's runs as a continuous-time Markov chain on its configurations, which are found as
//! they are needed.

use std::ops::Range;

use itertools::Itertools;

use super::configurations::Configurations;
pub use super::configurations::{START, StateId};
use crate::network::{Network, Reaction, ReactionId, SpeciesId, Start, Table};
use crate::support::{Budget, Error, Exceeded, Halt};
use crate::verify::Condition;

/// In species and transitions, since one state may have very many of either.
const WORK_PER_REPORT: usize = 1 << 18;
/// The configurations at the end of a path that are compared with those before them.
const MOST_COVERING_TRIES: usize = 16;

pub struct Chain<'a> {
    pub network: &'a Network,
    pub table: &'a Table,
    configurations: Configurations<'a>,
    /// For the arithmetic. Finding states does not count as that.
    pub budget: &'a Budget<'a>,
    /// The memory and the states that are left.
    pub room: Budget<'a>,
    unreported_work: usize,
    /// No transition leaves a configuration in which this condition holds.
    until: Option<&'a Condition<'a>>,
    nodes: Vec<Node>,
    targets: Vec<StateId>,
    rates: Vec<f64>,
    /// How often a rate may have been rounded.
    pub roundings: f64,
}

#[derive(Clone, Copy, Default)]
struct Node {
    /// The state from which this one was first found.
    parent: StateId,
    first_transition: u32,
    transitions: u32,
    is_expanded: bool,
    meets_until: bool,
    exit_rate: f64,
}

impl<'a> Chain<'a> {
    pub fn new(
        network: &'a Network,
        table: &'a Table,
        weights: Option<&[u64]>,
        start: &Start,
        until: Option<&'a Condition<'a>>,
        most_states: u64,
        budget: &'a Budget<'a>,
    ) -> Result<Self, Halt> {
        let mut room = budget.for_search(most_states);
        let configurations = Configurations::new(network, table, weights, start, &mut room)?;
        let roundings =
            table.entries.indices().map(|reaction| roundings_of(table, reaction)).fold(0.0, f64::max);
        let (nodes, targets, rates) = Default::default();
        let mut chain = Self {
            network,
            table,
            configurations,
            budget,
            room,
            unreported_work: 0,
            until,
            nodes,
            targets,
            rates,
            roundings,
        };
        chain.note_new_states(START)?;
        Ok(chain)
    }

    /// The states that have been found.
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn states(&self) -> Range<StateId> {
        0..self.len() as StateId
    }

    pub fn is_expanded(&self, state: StateId) -> bool {
        self.nodes[state as usize].is_expanded
    }

    /// Whether all states have been found.
    pub fn is_complete(&self) -> bool {
        self.nodes.iter().rev().all(|node| node.is_expanded)
    }

    pub fn meets_until(&self, state: StateId) -> bool {
        self.nodes[state as usize].meets_until
    }

    /// The sum of the rates of a state's transitions.
    #[inline]
    pub fn exit_rate(&self, state: StateId) -> f64 {
        self.nodes[state as usize].exit_rate
    }

    /// How often any rate of a state, or a sum of them, may have been rounded.
    pub fn roundings_at(&self, state: StateId) -> f64 {
        self.roundings + self.transitions(state).len() as f64
    }

    /// One for each reaction that can fire, so two may have the same target.
    #[inline]
    pub fn transitions(&self, state: StateId) -> impl ExactSizeIterator<Item = (StateId, f64)> {
        let Node { first_transition, transitions, .. } = self.nodes[state as usize];
        let places = first_transition as usize..(first_transition + transitions) as usize;
        self.targets[places.clone()].iter().copied().zip(self.rates[places].iter().copied())
    }

    /// The reactions behind the transitions of an expanded state, in their order.
    pub fn reactions(&mut self, state: StateId) -> Result<Vec<ReactionId>, Halt> {
        if self.meets_until(state) {
            return Ok(Vec::new());
        }
        let (reactions, _) = self.configurations.expand(state, &mut Vec::new(), &mut self.room)?;
        Ok(reactions.to_vec())
    }

    /// The species that are present, in ascending order.
    pub fn counts(&self, state: StateId) -> impl Iterator<Item = (SpeciesId, u64)> {
        self.configurations.counts(state)
    }

    pub fn output(&self, state: StateId) -> Option<bool> {
        self.network.output(self.counts(state).map(|(species, _)| species))
    }

    /// Finds the transitions of a state, unless they are known.
    #[inline]
    pub fn expand(&mut self, state: StateId) -> Result<(), Halt> {
        if self.is_expanded(state) { Ok(()) } else { self.find_transitions(state) }
    }

    /// Finds all states, breadth first.
    pub fn explore(&mut self) -> Result<(), Halt> {
        let mut expanded = 0;
        while expanded < self.len() {
            self.expand(expanded as StateId)?;
            expanded += 1;
            // A condition that ends the runs may stop a count that would otherwise grow.
            if expanded.is_power_of_two()
                && self.until.is_none()
                && let Some(species) = self.unbounded_species()
            {
                let name = &self.network.species[species].name;
                return Err(Halt::GaveUp(format!("a count without a bound, that of {name}")));
            }
        }
        Ok(())
    }

    fn find_transitions(&mut self, state: StateId) -> Result<(), Halt> {
        let first = self.targets.len();
        let count_of = |probe| self.network.count_among(probe, self.counts(state));
        let meets_until = self.until.map_or(Ok(false), |until| until.holds(count_of))?;
        let mut exit_rate = 0.0;
        if !meets_until {
            let (reactions, counts) = self.configurations.expand(state, &mut self.targets, &mut self.room)?;
            self.room.reserve(&mut self.rates, reactions.len())?;
            for &reaction in reactions {
                let rate = self.table.propensity(reaction, counts).unwrap_or_default();
                exit_rate += rate;
                if !rate.is_normal() || exit_rate > f64::MAX / 4.0 {
                    return Err(propensity_out_of_range(self.network, &self.table.reaction(reaction)).into());
                }
                self.rates.push(rate);
            }
            self.note_new_states(state)?;
        }
        let end = u32::try_from(self.targets.len()).map_err(|_| Halt::MEMORY)?;
        let node = &mut self.nodes[state as usize];
        let (first_transition, transitions) = (first as u32, end - first as u32);
        *node = Node { first_transition, transitions, is_expanded: true, meets_until, exit_rate, ..*node };
        self.unreported_work += self.table.species_count() + transitions as usize;
        if self.unreported_work >= WORK_PER_REPORT {
            self.unreported_work = 0;
            self.room.report(self.len() as u64, "configurations")?;
        }
        Ok(())
    }

    fn note_new_states(&mut self, parent: StateId) -> Result<(), Exceeded> {
        while self.len() < self.configurations.len() {
            self.room.allow_configurations(self.len() as u64 + 1)?;
            self.room.push(&mut self.nodes, Node { parent, ..Node::default() })?;
        }
        Ok(())
    }

    /// If a configuration has all the molecules of an earlier one on its path and more, the reactions
    /// between them can repeat for ever (Karp and Miller, "Parallel program schemata", 1969).
    fn unbounded_species(&self) -> Option<SpeciesId> {
        let parent_of = |&state: &StateId| (state != START).then(|| self.nodes[state as usize].parent);
        let path = std::iter::successors(self.states().last(), parent_of).collect_vec();
        let molecules = |state| self.counts(state).map(|(_, count)| u128::from(count)).sum::<u128>();
        let sizes = path.iter().map(|&state| molecules(state)).collect_vec();
        let mut pairs = (0..path.len())
            .take(MOST_COVERING_TRIES)
            .flat_map(|later| (later + 1..path.len()).map(move |earlier| (later, earlier)));
        pairs.find_map(|(later, earlier)| {
            (sizes[later] > sizes[earlier]).then(|| self.gain(path[earlier], path[later])).flatten()
        })
    }

    /// A species of which the later state has more, if it has less of none.
    fn gain(&self, earlier: StateId, later: StateId) -> Option<SpeciesId> {
        let mut gained = None;
        for both in self.counts(earlier).merge_join_by(self.counts(later), |one, other| one.0.cmp(&other.0)) {
            let (before, after) = both.left_and_right();
            let (species, count) = after?;
            if count.checked_sub(before.map_or(0, |(_, count)| count))? > 0 {
                gained.get_or_insert(species);
            }
        }
        gained
    }
}

fn propensity_out_of_range(network: &Network, reaction: &Reaction) -> Error {
    let shown = network.show_reaction(reaction);
    Error::limit(format!("the propensity of `{shown}` leaves the range from 1e-307 to 1e307"))
        .with_hint("measure time in other units, so that the rate constants are nearer to 1")
}

/// For each reactant molecule a count is converted and multiplied by, and after the first, divided.
fn roundings_of(table: &Table, reaction: ReactionId) -> f64 {
    /// With more factors than this, a propensity overflows.
    const MOST_FACTORS: u32 = 2100;
    table.reactants(reaction).iter().map(|&(_, needed)| f64::from(3 * needed.min(MOST_FACTORS) - 1)).sum()
}

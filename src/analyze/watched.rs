//! Reads the watched counts off the states of a chain.

use std::collections::hash_map::Entry;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::AnalyzeOptions;
use super::ceiling::Ceiling;
use super::chain::{Chain, StateId};
use super::count::Distribution;
use super::estimate::Estimate;
use crate::network::{Network, Probe};
use crate::simulate::telling_names;
use crate::support::{Error, Halt};

const STEPS_PER_COUNT: usize = 20;
/// For each value of a count: its place in a table that may be doubling, and then in a list.
const BYTES_PER_VALUE: u64 = 170;
/// The chances that are being read.
const BYTES_PER_STATE: u64 = 100;

pub struct Watched {
    pub names: Vec<String>,
    pub probes: Vec<Probe>,
}

/// What a count can be in any run.
#[derive(Clone, Copy)]
pub enum Span {
    Constant,
    /// With a bound, if one is known.
    Varying(Option<Ceiling>),
}

impl Watched {
    pub fn new(network: &Network, options: &AnalyzeOptions) -> Result<Self, Error> {
        let names: Vec<String> = if !options.watch.is_empty() {
            options.watch.iter().map(|name| name.trim().to_owned()).unique().collect()
        } else if !network.outputs.is_empty() {
            network.outputs().map(|output| output.name.clone()).collect()
        } else if options.distribution || !network.has_voters() {
            telling_names(network)
        } else {
            Vec::new()
        };
        let probes = names.iter().map(|name| network.probe(name)).try_collect()?;
        Ok(Self { names, probes })
    }

    pub fn is_empty(&self) -> bool {
        self.names.is_empty()
    }

    /// One for each name.
    pub fn distributions(
        &self,
        chain: &Chain,
        chances: impl Iterator<Item = (StateId, Estimate)>,
    ) -> Result<Vec<Distribution>, Halt> {
        let mut tallies = vec![FxHashMap::<u128, Estimate>::default(); self.probes.len()];
        let mut room = chain.room.bytes.saturating_sub(chain.len() as u64 * BYTES_PER_STATE);
        self.read(chain, chances, |place, count, chance| {
            match tallies[place].entry(count) {
                Entry::Occupied(mut sum) => *sum.get_mut() += chance,
                Entry::Vacant(free) => {
                    room = room.checked_sub(BYTES_PER_VALUE).ok_or(Halt::MEMORY)?;
                    free.insert(chance);
                }
            }
            Ok(())
        })?;
        let in_order =
            |tally: FxHashMap<u128, Estimate>| tally.into_iter().sorted_unstable_by_key(|&(count, _)| count);
        Ok(tallies.into_iter().map(|tally| Distribution(in_order(tally).collect())).collect())
    }

    /// One for each name, of a chain that has all its states.
    pub fn spans(&self, chain: &Chain) -> Result<Vec<Span>, Halt> {
        let mut extremes = vec![(u128::MAX, 0); self.probes.len()];
        let states = chain.states().map(|state| (state, Estimate::ONE));
        self.read(chain, states, |place, count, _| {
            let (least, most) = extremes[place];
            extremes[place] = (least.min(count), most.max(count));
            Ok(())
        })?;
        let span_of = |(least, most): (u128, u128)| {
            let ceiling = Ceiling::certain((most as f64).next_up());
            if least == most { Span::Constant } else { Span::Varying(Some(ceiling)) }
        };
        Ok(extremes.into_iter().map(span_of).collect())
    }

    /// For each state, tells `note` the place of each name, its count, and the chance.
    fn read(
        &self,
        chain: &Chain,
        chances: impl Iterator<Item = (StateId, Estimate)>,
        mut note: impl FnMut(usize, u128, Estimate) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        if self.is_empty() {
            return Ok(());
        }
        let mut counts = vec![0; chain.network.species.len()];
        for (state, chance) in chances {
            chain.budget.spend(self.probes.len() * STEPS_PER_COUNT)?;
            chain.counts(state).for_each(|(species, count)| counts[species.index()] = count);
            for (place, &probe) in self.probes.iter().enumerate() {
                let count = chain.network.count(probe, |species| counts[species.index()]);
                note(place, count, chance)?;
            }
            chain.counts(state).for_each(|(species, _)| counts[species.index()] = 0);
        }
        Ok(())
    }
}

//! The distributions of the watched counts, with their means and deviations.

use std::collections::hash_map::Entry;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Wide;
use super::ceiling::Ceiling;
use super::chain::{Chain, State};
use super::effort::{Effort, Halt};
use super::estimate::{Estimate, ROUNDING};
use crate::diagnostic::Error;
use crate::network::{Network, Probe, SpeciesId};

/// An `f64` holds each whole number up to this.
const LARGEST_EXACT: u128 = 1 << f64::MANTISSA_DIGITS;
const STEPS_PER_COUNT: usize = 20;
/// For each value of a count: its place in a table that may be doubling, and then in a list.
const BYTES_PER_VALUE: u64 = 170;
/// The chances that are being read.
const BYTES_PER_STATE: u64 = 100;

pub struct Watched {
    pub names: Vec<String>,
    pub probes: Vec<Probe>,
}

/// Each count that occurs, in ascending order, with its chance.
#[derive(Clone, Debug)]
pub struct Distribution(pub Vec<(u128, Estimate)>);

/// The results for one watched name.
#[derive(Clone, Debug)]
pub struct Count {
    pub name: String,
    /// Its value, if it can have no other.
    pub only: Option<u128>,
    /// `None` if it is not known.
    pub mean: Option<Estimate>,
    pub sd: Option<Estimate>,
    /// Whether the runs that were not followed have a bound.
    pub has_ceiling: bool,
    pub distribution: Distribution,
}

/// What a count can be in any run.
#[derive(Clone, Copy)]
pub enum Span {
    Constant,
    Below(Ceiling),
    Unknown,
}

impl Count {
    /// The distribution has every value that can occur.
    pub fn new(name: &str, mut distribution: Distribution) -> Self {
        let mut only = None;
        if let [(value, chance)] = &mut distribution.0[..] {
            only = Some(*value);
            *chance = Estimate::ONE;
        }
        let (mean, sd) = (Some(distribution.mean()), Some(distribution.variance().sqrt()));
        Self { name: name.to_owned(), only, mean, sd, has_ceiling: true, distribution }
    }

    /// Its only value, if an `f64` may not hold that.
    pub fn large_value(&self) -> Option<u128> {
        self.only.filter(|&value| value > LARGEST_EXACT)
    }
}

impl Watched {
    pub fn new(network: &Network, names: Vec<String>) -> Result<Self, Error> {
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
        chances: impl Iterator<Item = (State, Estimate)>,
        effort: &Effort,
    ) -> Result<Vec<Distribution>, Halt> {
        if self.is_empty() {
            return Ok(Vec::new());
        }
        let mut tallies = vec![FxHashMap::<u128, Estimate>::default(); self.probes.len()];
        let mut room = chain.budget.bytes_left().saturating_sub(chain.len() as u64 * BYTES_PER_STATE);
        self.read(chain, chances, effort, |place, count, chance| {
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
    pub fn spans(&self, chain: &Chain, effort: &Effort) -> Result<Vec<Span>, Halt> {
        let mut extremes = vec![(u128::MAX, 0); self.probes.len()];
        let states = chain.states().filter(|_| !self.is_empty()).map(|state| (state, Estimate::ONE));
        self.read(chain, states, effort, |place, count, _| {
            let (least, most) = extremes[place];
            extremes[place] = (least.min(count), most.max(count));
            Ok(())
        })?;
        let span_of = |(least, most): (u128, u128)| {
            if least == most {
                Span::Constant
            } else {
                Span::Below(Ceiling::certain((most as f64).next_up()))
            }
        };
        Ok(extremes.into_iter().map(span_of).collect())
    }

    /// For each state, tells `note` the place of each name, its count, and the chance.
    fn read(
        &self,
        chain: &Chain,
        chances: impl Iterator<Item = (State, Estimate)>,
        effort: &Effort,
        mut note: impl FnMut(usize, u128, Estimate) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        let mut counts = vec![0; chain.network.species.len()];
        for (state, chance) in chances {
            effort.spend(self.probes.len() * STEPS_PER_COUNT)?;
            chain.counts(state).for_each(|(species, count)| counts[species.index()] = count);
            for (place, &probe) in self.probes.iter().enumerate() {
                note(
                    place,
                    chain.network.count(probe, |species: SpeciesId| counts[species.index()]),
                    chance,
                )?;
            }
            chain.counts(state).for_each(|(species, _)| counts[species.index()] = 0);
        }
        Ok(())
    }
}

impl Distribution {
    pub fn mean(&self) -> Estimate {
        match self.0[..] {
            [(only, chance)] if only <= LARGEST_EXACT && chance.slack.is_zero() => {
                Estimate::exact(Wide::of(only as f64))
            }
            _ => self.0.iter().map(|&(count, chance)| chance.times(Wide::of(count as f64), 1.0)).sum(),
        }
    }

    /// It measures from the likeliest count, so that a small spread of large counts keeps its digits.
    pub fn variance(&self) -> Estimate {
        let mode = self.mode();
        let pull =
            |(count, chance): &(u128, Estimate)| chance.times(Wide::of(count.abs_diff(mode) as f64), 1.0);
        let (below, above) = self.0.split_at(self.0.partition_point(|&(count, _)| count < mode));
        let [down, up] = [below, above].map(|side| side.iter().map(pull).sum::<Estimate>());
        let mean_offset = up.value.clamped() - down.value.clamped();
        let square_at = |&(count, chance): &(u128, Estimate)| {
            let offset = (count as i128 - mode as i128) as f64;
            let value = Wide::of((offset - mean_offset).abs());
            let deviation = Estimate { value, slack: (value + Wide::of(offset.abs())) * ROUNDING };
            chance * deviation * deviation
        };
        let variance: Estimate = self.0.iter().map(square_at).sum();
        // An error in the mean adds only its square.
        let lost_in_offset = (up.value + down.value).min(Wide::NEAR_UNDERFLOW);
        let error_of_mean = up.slack + down.slack + (up.value + down.value) * ROUNDING + lost_in_offset;
        variance.widened(error_of_mean.pow(2))
    }

    fn mode(&self) -> u128 {
        let likeliest =
            self.0.iter().reduce(|best, next| if next.1.value > best.1.value { next } else { best });
        likeliest.map_or(0, |&(count, _)| count)
    }
}

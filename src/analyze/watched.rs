//! The distributions of the watched counts, with their means and deviations.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Wide;
use super::chain::{Chain, State};
use super::effort::{Effort, Halt};
use super::estimate::{Estimate, ROUNDING};
use crate::diagnostic::Error;
use crate::network::{Network, Probe, SpeciesId};

const STEPS_PER_COUNT: usize = 20;

pub struct Watched {
    pub names: Vec<String>,
    pub probes: Vec<Probe>,
}

/// Each count that occurs, in ascending order, with its chance.
#[derive(Clone, Debug)]
pub struct Distribution(pub Vec<(u128, Estimate)>);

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
        let mut counts = vec![0; chain.network.species.len()];
        for (state, chance) in chances {
            effort.spend(self.probes.len() * STEPS_PER_COUNT)?;
            chain.counts(state).for_each(|(species, count)| counts[species.index()] = count);
            for (tally, &probe) in tallies.iter_mut().zip(&self.probes) {
                let count = chain.network.count(probe, |species: SpeciesId| counts[species.index()]);
                *tally.entry(count).or_insert(Estimate::ZERO) += chance;
            }
            chain.counts(state).for_each(|(species, _)| counts[species.index()] = 0);
        }
        let in_order =
            |tally: FxHashMap<u128, Estimate>| tally.into_iter().sorted_by_key(|&(count, _)| count);
        Ok(tallies.into_iter().map(|tally| Distribution(in_order(tally).collect())).collect())
    }
}

impl Distribution {
    pub fn mean(&self) -> Estimate {
        if let [(only, _)] = self.0[..] {
            return Estimate::ONE.times(Wide::of(only as f64), 0.0);
        }
        self.0.iter().map(|&(count, chance)| chance.times(Wide::of(count as f64), 1.0)).sum()
    }

    /// It measures from the likeliest count, so that a small spread of large counts keeps its digits.
    pub fn variance(&self) -> Estimate {
        let mode = self.mode();
        let offset_of = |count: u128| (count as i128 - mode as i128) as f64;
        let mean_offset: f64 =
            self.0.iter().map(|&(count, chance)| offset_of(count) * chance.value.clamped()).sum();
        let square_at = |&(count, chance): &(u128, Estimate)| {
            let deviation = Wide::of((offset_of(count) - mean_offset).abs());
            chance.times(deviation * deviation, 5.0)
        };
        let variance: Estimate = self.0.iter().map(square_at).sum();
        // An error in the mean adds only its square.
        Estimate { slack: variance.slack + variance.value * ROUNDING, ..variance }
    }

    /// The chance of any count but the likeliest.
    pub fn chance_to_differ(&self) -> Wide {
        let mode = self.mode();
        self.0
            .iter()
            .filter(|(count, _)| *count != mode)
            .fold(Wide::ZERO, |sum, (_, chance)| sum + chance.value)
    }

    fn mode(&self) -> u128 {
        let likeliest =
            self.0.iter().reduce(|best, next| if next.1.value > best.1.value { next } else { best });
        likeliest.map_or(0, |&(count, _)| count)
    }
}

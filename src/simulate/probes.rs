//! What is read off a run: species, registers and groups.

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::engine::State;
use crate::diagnostic::{Error, counted};
use crate::network::{Network, Probe, SpeciesId};
use crate::wording::{Setting, wording};

/// Samples times columns.
const MOST_CELLS: u64 = 10_000_000;

#[derive(Clone, Default)]
pub struct Probes {
    probes: Vec<Probe>,
    pub columns: Vec<Column>,
}

pub struct Sample {
    pub counts: SmallVec<[u64; 2]>,
    pub output: Option<bool>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Column {
    pub name: String,
    /// Or a group: something other than a species.
    pub is_register: bool,
}

impl Probes {
    /// With no names, everything is read.
    pub fn new(network: &Network, watch: &[String]) -> Result<Self, Error> {
        let species = network.species.indices().map(Probe::Species);
        let registers = (0..network.registers.len()).map(Probe::Register);
        let groups = (0..network.groups.len()).map(Probe::Group);
        let probes = match watch {
            [] => species.chain(registers).chain(groups).collect(),
            _ => watch.iter().map(|name| network.probe(name)).try_collect()?,
        };
        Ok(Self::of(network, probes))
    }

    /// The groups, or without any, the species.
    pub fn telling(network: &Network) -> Self {
        let has_own_groups = network.groups.iter().any(|group| !group.is_listed);
        let species = network.species.indices().filter(|_| !has_own_groups).map(Probe::Species);
        Self::of(network, species.chain((0..network.groups.len()).map(Probe::Group)).collect())
    }

    fn of(network: &Network, probes: Vec<Probe>) -> Self {
        let column = |&probe: &Probe| {
            let name = match probe {
                Probe::Species(id) => &network.species[id].name,
                Probe::Register(place) => &network.registers[place].name,
                Probe::Group(place) => &network.groups[place].name,
            };
            let is_species = match probe {
                Probe::Group(place) => network.groups[place].is_listed,
                other => matches!(other, Probe::Species(_)),
            };
            Column { name: name.clone(), is_register: !is_species }
        };
        Self { columns: probes.iter().map(column).collect(), probes }
    }

    /// The rows of a grid with this many intervals, if they fit in memory.
    pub fn rows_for(&self, samples: u32) -> Result<usize, Error> {
        let (rows, columns) = (u64::from(samples) + 1, self.columns.len());
        if u64::from(samples) * columns.max(1) as u64 > MOST_CELLS {
            let title =
                format!("{samples} samples of {} are over {MOST_CELLS} values", counted(columns, "column"));
            return Err(Error::limit(title).with_hint(wording![
                "lower ",
                Setting::Samples,
                ", or pick columns with ",
                Setting::Watch
            ]));
        }
        Ok(rows as usize)
    }

    pub fn sample(&self, network: &Network, state: &State) -> Result<Sample, Error> {
        let count_of = |species: SpeciesId| state.counts()[species.index()];
        let reads_registers = self.probes.iter().any(|probe| matches!(probe, Probe::Register(_)));
        let registers = if reads_registers { network.register_counts(count_of) } else { Vec::new() };
        let counts = self.probes.iter().map(|&probe| match probe {
            Probe::Register(place) => registers[place],
            other => network.count(other, count_of),
        });
        let recorded = counts.zip(&self.columns).map(|(count, Column { name, .. })| {
            let title = || format!("the count of `{name}` overflows at event {}", state.events);
            u64::try_from(count)
                .map_err(|_| Error::limit(title()).with_hint("the largest that is recorded is 2^64 - 1"))
        });
        Ok(Sample { counts: recorded.try_collect()?, output: state.output })
    }
}

/// What is worth reading off a network of which nothing is watched.
pub fn telling_names(network: &Network) -> Vec<String> {
    Probes::telling(network).columns.into_iter().map(|column| column.name).collect()
}

/// The columns that a table shows. Registers and groups are shown only if they are asked for.
pub fn shown_columns(columns: &[Column], watch: &[String]) -> Vec<usize> {
    columns.iter().positions(|column| !(column.is_register && watch.is_empty())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Source;

    #[test]
    fn the_limit_on_values_is_the_stated_one() {
        let network = Network::parse(&Source::new("test.crn", "A -> B")).unwrap();
        for (watch, most) in [(vec!["A".to_owned()], 10_000_000), (Vec::new(), 5_000_000)] {
            let probes = Probes::new(&network, &watch).unwrap();
            assert!(probes.rows_for(most).is_ok() && probes.rows_for(most + 1).is_err());
        }
    }
}

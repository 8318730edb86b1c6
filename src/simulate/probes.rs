//! What is read off a run: species, registers, groups, and a model's rules and parameters.

use std::sync::Arc;

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::reading::Reading;
use super::stepper::Position;
use crate::kinetic::{ReactionSystem, Readouts};
use crate::network::{Interface, Probe, SpeciesId};
use crate::support::{Error, Setting, counted, nearest, wording};

/// Samples times columns.
const MOST_CELLS: u64 = 10_000_000;
const FEW_SPECIES: usize = 12;

#[derive(Clone, Default)]
pub struct Probes {
    /// `None` for the next of the readouts.
    probes: Vec<Option<Probe>>,
    readouts: Option<Arc<Readouts>>,
    pub columns: Vec<Column>,
}

pub struct Sample {
    pub readings: SmallVec<[Reading; 1]>,
    pub output: Option<bool>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Column {
    pub name: String,
    /// Or a group: something other than a species.
    pub is_register: bool,
    /// Whether it is the value of a formula, and no count.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_real: bool,
}

enum Watched<'a> {
    Count(Probe),
    /// A rule or a parameter.
    Value(&'a str),
}

impl Probes {
    /// With no names, every count is read, and each species that a rule defines.
    pub fn new(network: &ReactionSystem, watch: &[String]) -> Result<Self, Error> {
        let species = network.species.indices().map(Probe::Species);
        let registers = (0..network.registers.len()).map(Probe::Register);
        let groups = (0..network.groups.len()).map(Probe::Group);
        let watched = match watch {
            [] => species
                .chain(registers)
                .chain(groups)
                .map(Watched::Count)
                .chain(listed_rules(network))
                .collect(),
            _ => watch.iter().map(|name| Watched::named(name, network)).try_collect()?,
        };
        Self::of(network, watched)
    }

    /// The groups, and the species if there are no groups or [`are_worth_showing`] says so.
    pub fn telling(network: &ReactionSystem) -> Result<Self, Error> {
        let has_species = are_worth_showing(network.species.iter().map(|species| species.name.as_str()));
        let counts = telling_counts(network, has_species).map(Watched::Count);
        Self::of(network, counts.chain(listed_rules(network)).collect())
    }

    fn of(network: &ReactionSystem, watched: Vec<Watched>) -> Result<Self, Error> {
        let (mut probes, mut columns, mut values) = (Vec::new(), Vec::new(), Vec::new());
        for each in watched {
            let (probe, column) = match each {
                Watched::Count(probe) => (Some(probe), Column::of(probe, network)),
                Watched::Value(name) => {
                    values.push(name);
                    (None, Column { name: name.to_owned(), is_register: false, is_real: true })
                }
            };
            probes.push(probe);
            columns.push(column);
        }
        let kinetics = network.kinetic().filter(|_| !values.is_empty());
        let readouts = kinetics.map(|kinetics| Readouts::new(&kinetics.definition, &network.pinned, &values));
        Ok(Self { probes, columns, readouts: readouts.transpose()?.map(Arc::new) })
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

    pub fn sample(&self, network: &Interface, position: Position, time: f64) -> Result<Sample, Error> {
        let count_of = |species: SpeciesId| position.counts[species.index()];
        let reads_registers = self.probes.iter().any(|probe| matches!(probe, Some(Probe::Register(_))));
        let registers = if reads_registers { network.register_counts(count_of) } else { Vec::new() };
        let values = self
            .readouts
            .as_ref()
            .map(|readouts| readouts.read(position.counts, position.amounts_and_variables, time));
        let mut values = values.into_iter().flatten();
        let readings = self.probes.iter().zip(&self.columns).map(|(&probe, Column { name, .. })| {
            let count = match probe {
                None => return Ok(Reading::of_real(values.next().expect("each has a readout"))),
                Some(Probe::Register(place)) => registers[place],
                Some(other) => network.count(other, count_of),
            };
            let title = || format!("the count of `{name}` overflows at event {}", position.events);
            let overflow = |_| Error::limit(title()).with_hint("the largest that is recorded is 2^64 - 1");
            u64::try_from(count).map(Reading::Count).map_err(overflow)
        });
        Ok(Sample { readings: readings.try_collect()?, output: position.output })
    }
}

impl Column {
    fn of(probe: Probe, network: &Interface) -> Self {
        let (name, is_species) = match probe {
            Probe::Species(id) => (&network.species[id].name, true),
            Probe::Register(place) => (&network.registers[place].name, false),
            Probe::Group(place) => (&network.groups[place].name, network.groups[place].is_listed),
        };
        Self { name: name.clone(), is_register: !is_species, is_real: false }
    }
}

impl<'a> Watched<'a> {
    fn named(name: &'a str, network: &ReactionSystem) -> Result<Self, Error> {
        let (unknown, definition) = match (network.probe(name), network.kinetic()) {
            (Err(_), Some(kinetics)) if kinetics.has_value(name) => return Ok(Watched::Value(name)),
            (Err(unknown), Some(kinetics)) => (unknown, &kinetics.definition),
            (probe, _) => return probe.map(Watched::Count),
        };
        let variables = definition.variables.iter().map(|variable| variable.label.id.as_str());
        let values = definition.rules.iter().map(|rule| rule.label.id.as_str()).chain(variables);
        let species = network.species.iter().map(|species| species.name.as_str());
        Err(match nearest(name, species.chain(values)) {
            Some(similar) => unknown.with_hint(format!("did you mean `{similar}`?")),
            None => unknown,
        })
    }
}

fn listed_rules(network: &ReactionSystem) -> impl Iterator<Item = Watched<'_>> {
    network.kinetic().into_iter().flat_map(|kinetics| &kinetics.listed).map(|id| Watched::Value(id))
}

/// Whether a picture of these columns may have species, beside the registers and groups.
pub fn draws_species(columns: &[Column], is_watched: bool, has_voters: bool) -> bool {
    let species = columns.iter().filter(|column| !column.is_register).map(|column| column.name.as_str());
    let has_only_species = columns.iter().all(|column| !column.is_register);
    is_watched || has_only_species || !has_voters && are_worth_showing(species)
}

/// Whether species are shown beside the groups of their model: if they are few, and are not just numbered.
fn are_worth_showing<'a>(mut names: impl Iterator<Item = &'a str> + Clone) -> bool {
    let is_numbered = |name: &str| name.strip_prefix('S').is_some_and(|number| number.parse::<u64>().is_ok());
    names.clone().nth(FEW_SPECIES).is_none() && !names.all(is_numbered)
}

fn telling_counts(network: &Interface, has_species: bool) -> impl Iterator<Item = Probe> {
    let has_own_groups = network.groups.iter().any(|group| !group.is_listed);
    let species =
        network.species.indices().filter(move |_| has_species || !has_own_groups).map(Probe::Species);
    species.chain((0..network.groups.len()).map(Probe::Group))
}

/// The counts that are worth reading off a network of which nothing is watched.
pub fn telling_names(network: &Interface) -> Vec<String> {
    telling_counts(network, false).map(|probe| Column::of(probe, network).name).collect()
}

/// The columns that a table shows. Registers and groups are shown only if they are asked for.
pub fn shown_columns(columns: &[Column], watch: &[String]) -> Vec<usize> {
    columns.iter().positions(|column| !(column.is_register && watch.is_empty())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Network, Source};

    #[test]
    fn the_limit_on_values_is_the_stated_one() {
        let network = ReactionSystem::Network(Network::parse(&Source::new("test.crn", "A -> B")).unwrap());
        for (watch, most) in [(vec!["A".to_owned()], 10_000_000), (Vec::new(), 5_000_000)] {
            let probes = Probes::new(&network, &watch).unwrap();
            assert!(probes.rows_for(most).is_ok() && probes.rows_for(most + 1).is_err());
        }
    }
}

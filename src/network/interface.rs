//! The species of a network or a model, and all that is said of them: counts, votes, inputs and claims.

use std::sync::Arc;

use index_vec::IndexVec;
use indexmap::IndexMap;
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::{Group, Names, RegisterView, SpeciesId, Target, Total, is_species_name, whole_number};
use crate::language::claim::Claims;
use crate::report::table::table;
use crate::support::{Error, Limits, Line, Setting, Warning, nearest, one_line, wording};

/// All of a [`Network`](super::Network) or a [`KineticModel`](crate::KineticModel) but its reactions.
#[derive(Clone, Debug)]
pub struct Interface {
    pub(crate) species: IndexVec<SpeciesId, Species>,
    /// A label only: it has no bearing on what the network means.
    pub(crate) target: Option<Target>,
    pub(crate) inputs: Vec<InputPort>,
    pub(crate) outputs: Vec<SpeciesId>,
    pub(crate) offset: u64,
    pub(crate) total: Total,
    pub(crate) registers: Vec<RegisterView>,
    pub(crate) groups: Vec<Group>,
    /// While one of these is present, a move or a swap may be half done, and the registers may hold
    /// what the program's never do.
    pub(crate) midway: Vec<SpeciesId>,
    pub(super) claims: Claims,
    pub(crate) limits: Limits,
    pub(crate) warnings: Vec<Warning>,
    /// The rules and parameters of a model, which a message may tell from its counts. No file keeps this.
    pub(crate) value_names: Arc<[String]>,
    /// Whether each species' role is its pattern in BioNetGen. No file keeps this.
    pub(crate) has_patterns: bool,
    /// Counts from [`Interface::pin_count`], which an input does not overwrite.
    pub(crate) pinned: IndexMap<SpeciesId, u64>,
}

/// A kind of molecule.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Species {
    /// Unique in its network.
    pub name: String,
    /// The molecules at the start.
    #[serde(default, deserialize_with = "whole_number")]
    pub initial: u64,
    /// The output that it stands for, if any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub vote: Option<bool>,
    /// The line of the program that it comes from.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub line: Option<u32>,
    /// The imported file that has this line, if the main file does not.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub file: Option<Arc<str>>,
    /// What it stands for, in the source's terms. It may be empty.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub role: String,
}

/// Where an input goes. A sole input need not have a name.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct InputPort {
    pub name: Option<String>,
    pub species: SpeciesId,
}

impl Species {
    /// A name for each label that every format accepts, and that no other gets. `q'` becomes `q_prime`.
    pub fn plain_names(labels: &[impl AsRef<str>]) -> Vec<String> {
        Names::default().fresh_for_all(labels)
    }

    pub(crate) fn from_source(name: String, role: String, line: Option<&Line>) -> Self {
        let (line, file) = Line::fields(line);
        Self { name, role, line, file, ..Self::default() }
    }

    pub(crate) fn named(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }
}

impl Interface {
    /// The species, in the order in which reactions number them.
    pub fn species(&self) -> &[Species] {
        &self.species.raw
    }

    /// The number of species.
    pub fn species_count(&self) -> usize {
        self.species.len()
    }

    /// Each input's name, if it has one, and its species.
    pub fn inputs(&self) -> impl Iterator<Item = (Option<&str>, &Species)> {
        self.inputs.iter().map(|port| (port.name.as_deref(), &self.species[port.species]))
    }

    /// The species whose final counts are the values of the function that it computes, if it computes one.
    pub fn outputs(&self) -> impl Iterator<Item = &Species> {
        self.outputs.iter().map(|&output| &self.species[output])
    }

    /// What the network is said to do.
    pub fn claims(&self) -> &Claims {
        &self.claims
    }

    /// How many input molecules the network needs beyond the program's `total`.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// The construction that made the network, if it was compiled.
    pub fn target(&self) -> Option<Target> {
        self.target
    }

    /// Whether any species votes, so that the network can have an output.
    pub fn has_voters(&self) -> bool {
        self.species.iter().any(|species| species.vote.is_some())
    }

    /// A table of each species with its source line and what it stands for.
    pub fn explain(&self) -> String {
        let mut rows = vec![["species", "line", "meaning"].map(String::from)];
        for Species { name, line, file, role, .. } in &self.species {
            let line = line.map_or("-".to_owned(), |line| line.to_string());
            let file = file.as_ref().map(|file| format!("in {file}, ")).unwrap_or_default();
            rows.push([name.clone(), format!("{line:>4}"), one_line(&(file + role)).trim_end().to_owned()]);
        }
        table(rows).to_string()
    }

    pub(crate) fn input_species(&self) -> Vec<SpeciesId> {
        self.inputs.iter().map(|port| port.species).collect()
    }

    /// The output, given the species that are present.
    pub(crate) fn output(&self, present: impl Iterator<Item = SpeciesId>) -> Option<bool> {
        present.filter_map(|species| self.species[species].vote).all_equal_value().ok()
    }

    pub(crate) fn input_names(&self) -> Vec<String> {
        self.inputs.iter().filter_map(|port| port.name.clone()).collect()
    }

    /// Fails if a claim names an input, species or register that the network lacks.
    pub(crate) fn check_claims(&self, claims: &Claims) -> Result<(), Error> {
        claims.check_names(&self.input_names(), |name| self.probe(name).map(drop))
    }

    /// A species that a reader had to rename has its written name as its role.
    pub(super) fn species_named(&self, name: &str) -> Option<SpeciesId> {
        let by_role =
            || self.species.indices().filter(|&id| self.species[id].role == name).exactly_one().ok();
        let is_renamed = !(name.is_empty() || is_species_name(name));
        self.species.position(|species| species.name == name).or_else(|| by_role().filter(|_| is_renamed))
    }

    pub(super) fn unknown_name<'a>(
        &'a self,
        name: &str,
        kind: &str,
        others: impl Iterator<Item = &'a str>,
    ) -> Error {
        let known = others.chain(self.species.iter().map(|species| species.name.as_str()));
        let hint = match nearest(name, known) {
            _ if self.value_names.iter().any(|value| value == name) => {
                wording![
                    "it is a value of the model and no count, so only the ",
                    Setting::Watch,
                    " of a simulation takes it"
                ]
            }
            Some(similar) => format!("did you mean `{similar}`?").into(),
            None => wording![Setting::Explain, " lists the species"],
        };
        Error::new(format!("the network has no {kind} `{name}`")).with_hint(hint)
    }
}

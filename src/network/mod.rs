//! A stochastic mass-action reaction network, with what makes it a decider.
//!
//! This is the hub: compilers and readers make networks, and know of each other only through it.

mod builder;
mod closure;
mod disturbance;
mod input;
mod minimality;
mod names;
mod origin;
mod rate_independence;
mod reaction;
mod registers;
mod start;
mod table;
mod target;
mod total;
pub(crate) mod transition_function;
mod weights;
mod whole_number;

use std::fmt::{self, Write};
use std::sync::Arc;

use index_vec::{IndexVec, define_index_type};
use indexmap::IndexMap;
use itertools::{Either, Itertools};
use serde::{Deserialize, Serialize};

use crate::language::claim::Claims;
use crate::support::diagnostic::{Error, Warning, nearest, one_line};
use crate::support::limits::Limits;
use crate::support::source::Line;
use crate::support::wording::{Setting, wording};
pub use builder::NetworkBuilder;
pub(crate) use builder::{is_input_name, is_species_name};
pub(crate) use closure::can_appear;
pub(crate) use disturbance::{Disturbance, removals};
pub use input::{Input, parse_count};
pub(crate) use minimality::{Minimality, Price};
pub(crate) use names::Names;
pub(crate) use origin::Origin;
pub use reaction::Reaction;
use reaction::Reactions;
pub(crate) use reaction::{ReactionStream, Side};
pub(crate) use registers::{Group, Probe, RegisterView, as_permutation};
pub(crate) use start::Start;
pub(crate) use table::{ReactionId, Table};
pub use target::Target;
pub(crate) use total::Total;
pub(crate) use weights::NoWeights;
pub(crate) use whole_number::whole_number;

define_index_type! { pub(crate) struct SpeciesId = u32; }

/// Counts stay below 2⁶³, so that a change of count is one signed addition.
pub(crate) const LARGEST_COUNT: u64 = i64::MAX as u64;

/// Species with their initial counts and votes, reactions, inputs and claims.
///
/// A reaction fires at k · ∏ C(count, stoichiometry), so `A + A` fires at k · A(A − 1)/2.
#[derive(Clone, Debug)]
pub struct Network {
    pub(crate) species: IndexVec<SpeciesId, Species>,
    reactions: Arc<Reactions>,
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
    claims: Claims,
    pub(crate) limits: Limits,
    pub(crate) warnings: Vec<Warning>,
    /// If it comes from a search for the smallest protocol. No file keeps this.
    pub(crate) minimality: Option<Box<Minimality>>,
    /// For each reaction, its line in a `.crn` file or its position in the origin, or else nothing. No file keeps this.
    pub(crate) reaction_origins: Arc<[u32]>,
    /// If it was read from the model of another tool. No file keeps this.
    pub(crate) origin: Option<Arc<dyn Origin>>,
    /// Counts from [`Network::set_count`], which an input does not overwrite.
    pub(crate) pinned: IndexMap<SpeciesId, u64>,
}

/// A kind of molecule.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Species {
    /// Unique in its network.
    pub name: String,
    /// Its molecules at the start.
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

impl Network {
    /// Starts an empty network.
    pub fn builder() -> NetworkBuilder {
        NetworkBuilder::default()
    }

    /// The species, in the order in which reactions number them.
    pub fn species(&self) -> &[Species] {
        &self.species.raw
    }

    /// The reactions. Those of a compiled network are made as they are asked for.
    pub fn reactions(&self) -> impl Iterator<Item = Reaction> + '_ {
        match &*self.reactions {
            Reactions::Listed(reactions) => Either::Left(reactions.iter().cloned()),
            Reactions::Streamed(stream) => Either::Right(stream.iter()),
        }
    }

    /// The number of species.
    pub fn species_count(&self) -> usize {
        self.species.len()
    }

    /// The number of reactions. They are not listed in order to count them.
    pub fn reaction_count(&self) -> u64 {
        match &*self.reactions {
            Reactions::Listed(reactions) => reactions.len() as u64,
            Reactions::Streamed(stream) => stream.count(),
        }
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

    /// What looked doubtful in the file that the network was read from.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Whether any species votes, so that the network can have an output.
    pub fn has_voters(&self) -> bool {
        self.species.iter().any(|species| species.vote.is_some())
    }

    /// A table of each species with its source line and what it stands for.
    pub fn explain(&self) -> String {
        let width = self.species.iter().map(|species| species.name.len()).fold("species".len(), usize::max);
        let mut table = format!("{:width$}  line  meaning\n", "species");
        for Species { name, line, file, role, .. } in &self.species {
            let line = line.map_or("-".to_owned(), |line| line.to_string());
            let file = file.as_ref().map(|file| format!("in {file}, ")).unwrap_or_default();
            let row = format!("{name:width$}  {line:>4}  {}", one_line(&(file + role)));
            _ = writeln!(table, "{}", row.trim_end());
        }
        table
    }

    /// One of this network's reactions, as in `A + A -> B`.
    pub fn show_reaction(&self, reaction: &Reaction) -> String {
        self.display_reaction(reaction).to_string()
    }

    /// The same without an allocation, for a writer of millions.
    pub(crate) fn display_reaction(&self, reaction: &Reaction) -> impl fmt::Display {
        let write_side = |side: &Side, f: &mut fmt::Formatter| {
            for (position, &(species, count)) in side.iter().enumerate() {
                let (plus, name) = (if position == 0 { "" } else { " + " }, &self.species[species].name);
                match count {
                    1 => f.write_str(plus).and_then(|()| f.write_str(name))?,
                    2 => write!(f, "{plus}{name} + {name}")?,
                    _ => write!(f, "{plus}{count} {name}")?,
                }
            }
            Ok(())
        };
        fmt::from_fn(move |f| {
            write_side(&reaction.reactants, f)?;
            f.write_str(if reaction.reactants.is_empty() { "->" } else { " ->" })?;
            f.write_str(if reaction.products.is_empty() { "" } else { " " })?;
            write_side(&reaction.products, f)
        })
    }

    pub(crate) fn replace_reactions(&mut self, reactions: Vec<Reaction>, origins: Vec<u32>) {
        self.reaction_origins = origins.into();
        self.reactions = Arc::new(Reactions::Listed(reactions));
    }

    /// The reactant whose source line is also that of a compiled reaction.
    pub(crate) fn origin_of(&self, reaction: &Reaction) -> Option<&Species> {
        reaction
            .reactants
            .iter()
            .map(|&(species, _)| &self.species[species])
            .find(|species| species.line.is_some())
    }

    /// Whether its reactions are known to be small without a pass over them.
    pub(crate) fn is_streamed(&self) -> bool {
        matches!(*self.reactions, Reactions::Streamed(_))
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

    /// Whether any name or role has a character outside ASCII.
    pub(crate) fn has_foreign_text(&self) -> bool {
        let roles = self.species.iter().map(|species| &species.role);
        let registers = self.registers.iter().map(|register| &register.name);
        let inputs = self.inputs.iter().flat_map(|port| &port.name);
        roles.chain(registers).chain(inputs).any(|text| !text.is_ascii())
    }

    /// A species that a reader had to rename has its written name as its role.
    fn species_named(&self, name: &str) -> Option<SpeciesId> {
        let by_role =
            || self.species.indices().filter(|&id| self.species[id].role == name).exactly_one().ok();
        let is_renamed = !(name.is_empty() || is_species_name(name));
        self.species.position(|species| species.name == name).or_else(|| by_role().filter(|_| is_renamed))
    }

    fn unknown_name<'a>(&'a self, name: &str, kind: &str, others: impl Iterator<Item = &'a str>) -> Error {
        let known = others.chain(self.species.iter().map(|species| species.name.as_str()));
        let hint = match nearest(name, known) {
            _ if self.origin.as_ref().is_some_and(|origin| origin.has_value(name)) => {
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

//! A stochastic mass-action reaction network, with what makes it a decider.

mod compile;
mod input;
mod start;
mod table;

use std::sync::Arc;

use index_vec::IndexVec;
use itertools::Itertools;
use smallvec::SmallVec;

use crate::diagnostic::Warning;
use crate::limits::Limits;
pub use crate::protocol::Target;
pub(crate) use crate::protocol::{InputPort, RegisterView, State as Species, StateId as SpeciesId};
use crate::protocol::{Pace, Rules};
pub use compile::CompileOptions;
pub use input::Input;
pub(crate) use table::{ReactionId, Table};

/// Counts stay below 2⁶³, so that a change of count is one signed addition.
pub(crate) const LARGEST_COUNT: u64 = i64::MAX as u64;

/// Species with their initial counts and votes, and reactions.
///
/// A reaction fires at k · ∏ C(count, stoichiometry), so `A + A` fires at k · A(A − 1)/2.
#[derive(Clone, Debug)]
pub struct Network {
    pub(crate) species: IndexVec<SpeciesId, Species>,
    pub(crate) target: Option<Target>,
    pub(crate) inputs: Vec<InputPort>,
    pub(crate) offset: u64,
    pub(crate) registers: Vec<RegisterView>,
    pub(crate) limits: Limits,
    pub(crate) warnings: Vec<Warning>,
    reactions: Arc<Reactions>,
    /// Counts from [`Network::set_count`], which an input does not overwrite.
    pinned: Vec<(SpeciesId, u64)>,
}

#[derive(Debug)]
enum Reactions {
    Listed(Vec<Reaction>),
    Compiled { rules: Rules, miss_rate: f64 },
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Reaction {
    pub reactants: Side,
    pub products: Side,
    pub rate: f64,
}

/// Each species once, with its stoichiometry, which is not zero.
pub(crate) type Side = SmallVec<[(SpeciesId, u32); 2]>;

impl Network {
    pub(crate) fn new(species: IndexVec<SpeciesId, Species>, reactions: Vec<Reaction>) -> Self {
        Self {
            species,
            target: None,
            inputs: Vec::new(),
            offset: 0,
            registers: Vec::new(),
            limits: Limits::default(),
            warnings: Vec::new(),
            reactions: Arc::new(Reactions::Listed(reactions)),
            pinned: Vec::new(),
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
            Reactions::Compiled { rules, .. } => rules.count(),
        }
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

    /// A table of each species with its source line and what it stands for.
    pub fn explain(&self) -> String {
        let width = self.species.iter().map(|species| species.name.len()).fold("species".len(), usize::max);
        let rows = self.species.iter().map(|Species { name, line, role, .. }| {
            let line = line.map_or("-".to_owned(), |line| line.to_string());
            format!("{name:width$}  {line:>4}  {}", crate::diagnostic::one_line(role)).trim_end().to_owned()
        });
        [format!("{:width$}  line  meaning", "species")]
            .into_iter()
            .chain(rows)
            .map(|row| row + "\n")
            .collect()
    }

    pub(crate) fn reactions(&self) -> Box<dyn Iterator<Item = Reaction> + '_> {
        match &*self.reactions {
            Reactions::Listed(reactions) => Box::new(reactions.iter().cloned()),
            Reactions::Compiled { rules, miss_rate } => Box::new(rules.iter().map(|rule| Reaction {
                reactants: side_of(&rule.reactants),
                products: side_of(&rule.products),
                rate: if rule.pace == Pace::Miss { *miss_rate } else { 1.0 },
            })),
        }
    }

    /// Whether it comes straight from the compiler, whose reactions are all small.
    pub(crate) fn is_compiled(&self) -> bool {
        matches!(*self.reactions, Reactions::Compiled { .. })
    }

    pub(crate) fn species_named(&self, name: &str) -> Option<SpeciesId> {
        self.species.position(|species| species.name == name)
    }

    pub(crate) fn has_voters(&self) -> bool {
        self.species.iter().any(|species| species.vote.is_some())
    }

    /// The output, given the species that are present.
    pub(crate) fn output(&self, present: impl Iterator<Item = SpeciesId>) -> Option<bool> {
        present.filter_map(|species| self.species[species].vote).all_equal_value().ok()
    }

    /// As in `A + A -> B`.
    pub(crate) fn show_reaction(&self, reaction: &Reaction) -> String {
        let [reactants, products] = [&reaction.reactants, &reaction.products].map(|side| {
            side.iter().format_with(" + ", |&(species, count), write| {
                let name = &self.species[species].name;
                match count {
                    1 => write(name),
                    2 => write(&format_args!("{name} + {name}")),
                    _ => write(&format_args!("{count} {name}")),
                }
            })
        });
        let gap = |side: &Side| if side.is_empty() { "" } else { " " };
        format!("{reactants}{}->{}{products}", gap(&reaction.reactants), gap(&reaction.products))
    }
}

impl Reaction {
    /// The net change of each species that has one.
    pub fn changes(&self) -> SmallVec<[(SpeciesId, i64); 4]> {
        let losses = self.reactants.iter().map(|&(species, count)| (species, -i64::from(count)));
        let gains = self.products.iter().map(|&(species, count)| (species, i64::from(count)));
        let mut terms: SmallVec<[_; 4]> = losses.chain(gains).collect();
        terms.sort_unstable();
        let summed =
            terms.into_iter().coalesce(|a, b| if a.0 == b.0 { Ok((a.0, a.1 + b.1)) } else { Err((a, b)) });
        summed.filter(|&(_, change)| change != 0).collect()
    }

    /// The number of reactant molecules.
    pub fn order(&self) -> u64 {
        self.reactants.iter().map(|&(_, count)| u64::from(count)).sum()
    }
}

impl RegisterView {
    /// The register's count, with swaps resolved.
    pub(crate) fn count(&self, all: &[RegisterView], count_of: impl Fn(SpeciesId) -> u64) -> u64 {
        let displaced = self.displaced.iter().find(|&&(species, _)| count_of(species) > 0);
        let holder = displaced.map_or(self, |&(_, other)| &all[other]);
        holder.units.iter().map(|&unit| count_of(unit)).fold(0, u64::saturating_add)
    }
}

fn side_of(molecules: &[SpeciesId]) -> Side {
    let mut side = Side::new();
    for &molecule in molecules {
        match side.iter_mut().find(|(species, _)| *species == molecule) {
            Some((_, count)) => *count += 1,
            None => side.push((molecule, 1)),
        }
    }
    side
}

//! A stochastic mass-action reaction network, with what makes it a decider.
//!
//! This is the hub: compilers and readers make networks, and know of each other only through it.

mod builder;
mod closure;
mod disturbance;
mod input;
mod interface;
mod minimality;
mod names;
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

use std::fmt;
use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use index_vec::define_index_type;
use itertools::Either;

pub use builder::NetworkBuilder;
pub(crate) use builder::{is_input_name, is_species_name};
pub(crate) use closure::can_appear;
pub(crate) use disturbance::{Disturbance, removals};
pub use input::{Input, parse_count};
pub(crate) use interface::InputPort;
pub use interface::{Interface, Species};
pub(crate) use minimality::{Minimality, Price};
pub(crate) use names::Names;
pub use reaction::Reaction;
use reaction::Reactions;
pub(crate) use reaction::{ReactionStream, Side};
pub(crate) use registers::{Group, Probe, RegisterView, as_permutation};
pub(crate) use start::Start;
pub(crate) use table::{ReactionId, Table};
pub use target::Target;
pub(crate) use total::Total;
pub(crate) use weights::{COMMON_DENOMINATORS, NoWeights, WeightSearch};
pub(crate) use whole_number::whole_number;

define_index_type! { pub(crate) struct SpeciesId = u32; }

/// Counts stay below 2⁶³, so that a change of count is one signed addition.
pub(crate) const LARGEST_COUNT: u64 = i64::MAX as u64;

/// Mass-action reactions among the species of an [`Interface`], whose methods it has too.
///
/// A reaction fires at k · ∏ C(count, stoichiometry), so `A + A` fires at k · A(A − 1)/2.
#[derive(Clone, Debug)]
pub struct Network {
    interface: Interface,
    reactions: Arc<Reactions>,
    /// For each reaction, its line in the file that it was read from, or else nothing. No file keeps this.
    pub(crate) reaction_lines: Arc<[u32]>,
    /// If it comes from a search for the smallest protocol. No file keeps this.
    pub(crate) minimality: Option<Box<Minimality>>,
}

impl Deref for Network {
    type Target = Interface;

    fn deref(&self) -> &Interface {
        &self.interface
    }
}

impl DerefMut for Network {
    fn deref_mut(&mut self) -> &mut Interface {
        &mut self.interface
    }
}

impl Network {
    /// Starts an empty network.
    pub fn builder() -> NetworkBuilder {
        NetworkBuilder::default()
    }

    /// The reactions. Those of a compiled network are made as they are asked for.
    pub fn reactions(&self) -> impl Iterator<Item = Reaction> + '_ {
        match &*self.reactions {
            Reactions::Listed(reactions) => Either::Left(reactions.iter().cloned()),
            Reactions::Streamed(stream) => Either::Right(stream.iter()),
        }
    }

    /// The number of reactions. They are not listed in order to count them.
    pub fn reaction_count(&self) -> u64 {
        match &*self.reactions {
            Reactions::Listed(reactions) => reactions.len() as u64,
            Reactions::Streamed(stream) => stream.count(),
        }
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

    /// The reactions must be among the interface's species, with rates that the builder would take.
    pub(crate) fn new(interface: Interface, reactions: Vec<Reaction>, lines: Vec<u32>) -> Self {
        let reactions = Arc::new(Reactions::Listed(reactions));
        Self { interface, reactions, reaction_lines: lines.into(), minimality: None }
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
}

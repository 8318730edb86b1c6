//! One reaction, and where a network's reactions come from.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use index_vec::IndexVec;
use itertools::Itertools;
use smallvec::SmallVec;

use super::{Network, SpeciesId};

/// A mass-action reaction. It names each species by its position in
/// [`Interface::species`](super::Interface::species).
#[derive(Clone, Debug, PartialEq)]
pub struct Reaction {
    pub(crate) reactants: Side,
    pub(crate) products: Side,
    pub(crate) rate: f64,
}

/// Each species once, with its stoichiometry, which is not zero.
pub(crate) type Side = SmallVec<[(SpeciesId, u32); 2]>;

/// Reactions that are made as they are needed, because there may be too many to hold.
///
/// Each reaction has a few molecules on a side, and a positive rate.
pub(crate) trait ReactionStream: fmt::Debug + Send + Sync + UnwindSafe + RefUnwindSafe {
    fn count(&self) -> u64;

    fn iter(&self) -> Box<dyn Iterator<Item = Reaction> + '_>;
}

#[derive(Debug)]
pub(super) enum Reactions {
    Listed(Vec<Reaction>),
    Streamed(Box<dyn ReactionStream>),
}

impl Reaction {
    /// Each reactant's position, with its stoichiometry.
    pub fn reactants(&self) -> impl Iterator<Item = (usize, u32)> {
        self.reactants.iter().map(|&(species, count)| (species.index(), count))
    }

    /// Each product's position, with its stoichiometry.
    pub fn products(&self) -> impl Iterator<Item = (usize, u32)> {
        self.products.iter().map(|&(species, count)| (species.index(), count))
    }

    /// The rate constant.
    pub fn rate(&self) -> f64 {
        self.rate
    }

    /// Takes one entry for each molecule.
    pub(crate) fn between(reactants: &[SpeciesId], products: &[SpeciesId], rate: f64) -> Self {
        Self { reactants: side_of(reactants), products: side_of(products), rate }
    }

    /// The net change of each species that has one, in the order of the species.
    pub(crate) fn changes(&self) -> SmallVec<[(SpeciesId, i64); 4]> {
        let losses = self.reactants.iter().map(|&(species, count)| (species, -i64::from(count)));
        let gains = self.products.iter().map(|&(species, count)| (species, i64::from(count)));
        let mut terms: SmallVec<[_; 4]> = losses.chain(gains).collect();
        terms.sort_unstable();
        let summed = terms.into_iter().coalesce(|loss, gain| {
            if loss.0 == gain.0 { Ok((loss.0, loss.1 + gain.1)) } else { Err((loss, gain)) }
        });
        summed.filter(|&(_, change)| change != 0).collect()
    }

    /// Whether it changes some count.
    pub(crate) fn has_effect(&self) -> bool {
        self.reactants.len() != self.products.len()
            || self.reactants.iter().any(|term| !self.products.contains(term))
    }

    /// Gives each species its new number. Returns false, with the work half done, if one has none.
    pub(crate) fn renumber(&mut self, new_ids: &IndexVec<SpeciesId, Option<SpeciesId>>) -> bool {
        let mut terms = self.reactants.iter_mut().chain(&mut self.products);
        terms.all(|(species, _)| new_ids[*species].map(|new| *species = new).is_some())
    }

    /// The species of the reactants, and those of the products.
    pub(crate) fn sides(&self) -> [impl Iterator<Item = SpeciesId>; 2] {
        [&self.reactants, &self.products].map(|side| side.iter().map(|&(species, _)| species))
    }

    /// The number of reactant molecules.
    pub(crate) fn order(&self) -> u64 {
        self.reactants.iter().map(|&(_, count)| u64::from(count)).sum()
    }
}

impl Network {
    /// The network with the same fair runs in which every rate constant is 1 or 0. `None` if this is that network.
    pub(crate) fn with_unit_rates(&self) -> Option<Self> {
        if self.reactions().all(|reaction| [0.0, 1.0].contains(&reaction.rate)) {
            return None;
        }
        let unit = |reaction: Reaction| Reaction { rate: f64::from(reaction.rate > 0.0), ..reaction };
        let reactions = Arc::new(Reactions::Listed(self.reactions().map(unit).collect()));
        Some(Self { reactions, ..self.clone() })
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

//! The reactions that can change a configuration, packed for the search and the simulator.

use index_vec::{IndexVec, define_index_type, index_vec};

use super::{Network, Reaction, Side, SpeciesId};
use crate::support::Error;

define_index_type! { pub struct ReactionId = u32; }

#[derive(Default)]
pub struct Table {
    pub entries: IndexVec<ReactionId, Entry>,
    reactants: Vec<(SpeciesId, u32)>,
    changes: Vec<(SpeciesId, i64)>,
    /// Each reaction under its first reactant, which is the one that fewest reactions need.
    pub led_by: IndexVec<SpeciesId, Vec<ReactionId>>,
    /// The reactions without reactants.
    pub spontaneous: Vec<ReactionId>,
}

pub struct Entry {
    pub rate: f64,
    reactants: (u32, u32),
    changes: (u32, u32),
}

impl Table {
    pub fn new(network: &Network) -> Result<Self, Error> {
        network.limits.allow_reactions(network.reaction_count())?;
        Ok(Self::of(network.species.len(), network.reactions()))
    }

    pub(super) fn of(species: usize, reactions: impl Iterator<Item = Reaction>) -> Self {
        let mut table = Self { led_by: index_vec![Vec::new(); species], ..Self::default() };
        let mut uses = index_vec![0_u32; species];
        for reaction in reactions.filter(|reaction| reaction.rate > 0.0) {
            let changes = reaction.changes();
            if !changes.is_empty() {
                reaction.reactants.iter().for_each(|&(species, _)| uses[species] += 1);
                let reactants = append(&mut table.reactants, &reaction.reactants);
                let changes = append(&mut table.changes, &changes);
                table.entries.push(Entry { rate: reaction.rate, reactants, changes });
            }
        }
        for (id, &Entry { reactants: (start, end), .. }) in table.entries.iter_enumerated() {
            let reactants = &mut table.reactants[start as usize..end as usize];
            reactants.sort_by_key(|&(species, _): &(SpeciesId, u32)| uses[species]);
            match reactants.first() {
                Some(&(leader, _)) => table.led_by[leader].push(id),
                None => table.spontaneous.push(id),
            }
        }
        table
    }

    pub fn species_count(&self) -> usize {
        self.led_by.len()
    }

    pub fn reactants(&self, reaction: ReactionId) -> &[(SpeciesId, u32)] {
        let (start, end) = self.entries[reaction].reactants;
        &self.reactants[start as usize..end as usize]
    }

    /// In the order of the species.
    #[inline]
    pub fn changes(&self, reaction: ReactionId) -> &[(SpeciesId, i64)] {
        let (start, end) = self.entries[reaction].changes;
        &self.changes[start as usize..end as usize]
    }

    /// The counts are by species.
    #[inline]
    pub fn is_enabled(&self, reaction: ReactionId, counts: &[u64]) -> bool {
        // The first reactant is the one by which a search has found the reaction, so it comes last.
        let mut reactants = self.reactants(reaction).iter().rev();
        reactants.all(|&(species, needed)| counts[species.index()] >= needed.into())
    }

    /// The rate constant times the ways to choose the reactants, or a species that is lacking.
    #[inline]
    pub fn propensity(&self, reaction: ReactionId, counts: &[u64]) -> Result<f64, SpeciesId> {
        let mut propensity = self.entries[reaction].rate;
        for &(species, needed) in self.reactants(reaction) {
            let (count, needed) = (counts[species.index()], u64::from(needed));
            let spare = count.checked_sub(needed).ok_or(species)?;
            for taken in 0..needed.min(spare) {
                propensity *= (count - taken) as f64 / (taken + 1) as f64;
                if propensity.is_infinite() {
                    break;
                }
            }
        }
        Ok(propensity)
    }

    /// Says whether it has fired: it must be enabled, and no count may overflow.
    pub fn fire(&self, reaction: ReactionId, counts: &mut [u64]) -> bool {
        let after = |counts: &[u64], &(species, change): &(SpeciesId, i64)| {
            counts[species.index()].checked_add_signed(change)
        };
        let changes = self.changes(reaction);
        if !self.is_enabled(reaction, counts) || changes.iter().any(|change| after(counts, change).is_none())
        {
            return false;
        }
        for &(species, change) in changes {
            counts[species.index()] = counts[species.index()].wrapping_add_signed(change);
        }
        true
    }

    /// The species that are there afterwards, each once.
    pub fn products(&self, reaction: ReactionId) -> impl Iterator<Item = SpeciesId> {
        let (reactants, changes) = (self.reactants(reaction), self.changes(reaction));
        let is_left =
            move |&&(species, needed): &&(SpeciesId, u32)| !changes.contains(&(species, -i64::from(needed)));
        let is_new = move |&&(species, _): &&(SpeciesId, i64)| {
            reactants.iter().all(|&(reactant, _)| reactant != species)
        };
        let left = reactants.iter().filter(is_left).map(|&(species, _)| species);
        left.chain(changes.iter().filter(is_new).map(|&(species, _)| species))
    }

    pub fn reaction(&self, id: ReactionId) -> Reaction {
        let reactants = Side::from(self.reactants(id));
        let mut products = reactants.clone();
        for &(species, change) in self.changes(id) {
            match products.iter_mut().find(|(product, _)| *product == species) {
                Some((_, count)) => *count = (i64::from(*count) + change) as u32,
                None => products.push((species, change as u32)),
            }
        }
        products.retain(|(_, count)| *count > 0);
        Reaction { reactants, products, rate: self.entries[id].rate }
    }
}

fn append<T: Copy>(all: &mut Vec<T>, more: &[T]) -> (u32, u32) {
    let start = all.len() as u32;
    all.extend_from_slice(more);
    (start, u32::try_from(all.len()).expect("the limit on reactions keeps the table small"))
}

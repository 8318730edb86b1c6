//! Numbers a network's configurations as they are found, and lists what can happen in each.
//!
//! The search's store takes any counts. Where bounded counts fit one machine word, a reaction is one
//! addition to that word, which is several times as fast.

use hashbrown::HashTable;
use itertools::{Either, Itertools};

use crate::network::{Network, ReactionId, SpeciesId, Start, Table};
use crate::search::{NetworkSystem, ROOT, System};
use crate::support::{Budget, Exceeded};

/// The number of a configuration, in the order in which they are found.
pub type StateId = u32;

pub const START: StateId = 0;
/// With more, finding the enabled ones takes longer than any lookup.
const MOST_PACKED_REACTIONS: usize = 200;

pub enum Configurations<'a> {
    Stored(NetworkSystem<'a>),
    Packed(Packed<'a>),
}

pub struct Packed<'a> {
    table: &'a Table,
    /// For each species, its lowest bit and the mask of its count.
    fields: Vec<(u32, u64)>,
    /// What each reaction adds to a word, modulo 2⁶⁴.
    changes: Vec<u64>,
    words: Vec<u64>,
    numbers: HashTable<(u64, StateId)>,
    /// The configuration in hand.
    counts: Vec<u64>,
    enabled: Vec<ReactionId>,
}

/// Weights under which no reaction gains, if the network is small enough to be packed.
pub fn packing_weights(table: &Table) -> Option<Vec<u64>> {
    let is_small =
        table.entries.len() <= MOST_PACKED_REACTIONS && table.species_count() <= u64::BITS as usize;
    is_small.then(|| table.bounding_weights().ok()).flatten()
}

impl<'a> Configurations<'a> {
    pub fn new(
        network: &'a Network,
        table: &'a Table,
        weights: Option<&[u64]>,
        start: &Start,
        budget: &mut Budget,
    ) -> Result<Self, Exceeded> {
        if let Some(mut packed) = weights.and_then(|weights| Packed::new(table, weights, start)) {
            let word = start.iter().zip(&packed.fields).map(|(count, (shift, _))| count << shift).sum();
            packed.number(word, budget)?;
            return Ok(Self::Packed(packed));
        }
        let mut system = NetworkSystem::new(network, table, start.iter().copied(), 0);
        system.successors(ROOT, &mut Vec::new(), budget)?;
        Ok(Self::Stored(system))
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Stored(system) => system.id_bound() - 1,
            Self::Packed(packed) => packed.words.len(),
        }
    }

    /// The species that are present, in ascending order.
    pub fn counts(&self, state: StateId) -> impl Iterator<Item = (SpeciesId, u64)> {
        match self {
            Self::Stored(system) => Either::Left(system.counts(state + 1)),
            Self::Packed(packed) => {
                let counts = unpacked(packed.words[state as usize], &packed.fields).enumerate();
                Either::Right(
                    counts
                        .filter(|&(_, count)| count > 0)
                        .map(|(species, count)| (SpeciesId::new(species), count)),
                )
            }
        }
    }

    /// Appends where each enabled reaction leads. Gives those reactions, and the state's count of each species.
    pub fn expand(
        &mut self,
        state: StateId,
        targets: &mut Vec<StateId>,
        budget: &mut Budget,
    ) -> Result<(&[ReactionId], &[u64]), Exceeded> {
        match self {
            Self::Stored(system) => {
                let first = targets.len();
                system.successors(state + 1, targets, budget)?;
                targets[first..].iter_mut().for_each(|id| *id -= 1);
                Ok((system.last_enabled(), system.last_counts()))
            }
            Self::Packed(packed) => {
                packed.expand(state, targets, budget)?;
                Ok((&packed.enabled, &packed.counts))
            }
        }
    }
}

impl<'a> Packed<'a> {
    fn new(table: &'a Table, weights: &[u64], start: &Start) -> Option<Self> {
        let mut weighed = start.iter().zip(weights).map(|(count, &weight)| count.checked_mul(weight));
        let total = weighed.try_fold(0_u64, |sum, weight| sum.checked_add(weight?))?;
        let (mut fields, mut shift) = (Vec::new(), 0);
        for weight in weights {
            let bits = u64::BITS - (total / weight).leading_zeros();
            if shift + bits >= u64::BITS {
                return None;
            }
            fields.push((shift, (1 << bits) - 1));
            shift += bits;
        }
        let change_of = |reaction| {
            let shifted =
                |&(species, change): &(SpeciesId, i64)| (change as u64) << fields[species.index()].0;
            table.changes(reaction).iter().map(shifted).fold(0, u64::wrapping_add)
        };
        let changes = table.entries.indices().map(change_of).collect_vec();
        let (words, numbers, counts, enabled) = Default::default();
        Some(Self { table, fields, changes, words, numbers, counts, enabled })
    }

    fn expand(
        &mut self,
        state: StateId,
        targets: &mut Vec<StateId>,
        budget: &mut Budget,
    ) -> Result<(), Exceeded> {
        let word = self.words[state as usize];
        self.counts.clear();
        self.counts.extend(unpacked(word, &self.fields));
        self.enabled.clear();
        self.enabled.extend(
            self.table.entries.indices().filter(|&reaction| self.table.is_enabled(reaction, &self.counts)),
        );
        budget.reserve(targets, self.enabled.len())?;
        for place in 0..self.enabled.len() {
            let changed = word.wrapping_add(self.changes[self.enabled[place].index()]);
            targets.push(self.number(changed, budget)?);
        }
        Ok(())
    }

    #[inline]
    fn number(&mut self, word: u64, budget: &mut Budget) -> Result<StateId, Exceeded> {
        if let Some(&(_, state)) = self.numbers.find(hash(word), |&(other, _)| other == word) {
            return Ok(state);
        }
        // The search for components needs numbers to spare.
        let state = StateId::try_from(self.words.len() + 3).map_err(|_| Exceeded::Memory)? - 3;
        budget.reserve_entry(&mut self.numbers, |&(word, _)| hash(word))?;
        budget.push(&mut self.words, word)?;
        self.numbers.insert_unique(hash(word), (word, state), |&(word, _)| hash(word));
        Ok(state)
    }
}

fn unpacked(word: u64, fields: &[(u32, u64)]) -> impl Iterator<Item = u64> {
    fields.iter().map(move |&(shift, mask)| word >> shift & mask)
}

/// Folding the product lets the high fields reach the low bits, which pick the bucket.
fn hash(word: u64) -> u64 {
    let product = u128::from(word) * 0x9e37_79b9_7f4a_7c15;
    (product >> 64) as u64 ^ product as u64
}

//! The configurations of a reaction network. Configuration n of the store has id n + 1.

use index_vec::{IndexVec, index_vec};

use super::{Counts, Id, ROOT, Store, System};
use crate::network::{LARGEST_COUNT, Network, ReactionId, SpeciesId, Table};
use crate::support::{Budget, Exceeded};

pub struct NetworkSystem<'a> {
    pub network: &'a Network,
    pub table: &'a Table,
    start: Counts,
    /// The starts are `start` with every choice of this many stray molecules.
    noise: u64,
    store: Store,
    /// The configuration in hand, and the same with a place for every species.
    present: Counts,
    counts: IndexVec<SpeciesId, u64>,
    enabled: Vec<ReactionId>,
}

impl<'a> NetworkSystem<'a> {
    /// If the table has crashes, the start ends with their number.
    pub fn new(network: &'a Network, table: &'a Table, start: impl Iterator<Item = u64>, noise: u64) -> Self {
        let start = (0..).zip(start).filter(|&(_, count)| count > 0).collect();
        let counts = index_vec![0; table.species_count()];
        let (store, present, enabled) = Default::default();
        Self { network, table, start, noise, store, present, counts, enabled }
    }

    pub fn counts(&self, id: Id) -> impl Iterator<Item = (SpeciesId, u64)> {
        let own =
            self.store.counts(id - 1).filter(|&(species, _)| (species as usize) < self.network.species.len());
        own.map(|(species, count)| (SpeciesId::from_raw(species), count))
    }

    pub fn output(&self, id: Id) -> Option<bool> {
        self.network.output(self.counts(id).map(|(species, _)| species))
    }

    /// The crashes that may still happen.
    pub fn crashes_left(&self, id: Id) -> u64 {
        let token =
            self.store.counts(id - 1).find(|&(species, _)| species as usize == self.network.species.len());
        token.map_or(0, |(_, count)| count)
    }

    /// The reactions behind the successors that were last asked for, in their order.
    pub fn last_enabled(&self) -> &[ReactionId] {
        &self.enabled
    }

    /// The count of each species in the configuration whose successors were last asked for.
    pub fn last_counts(&self) -> &[u64] {
        &self.counts.raw
    }

    fn starts(&mut self, out: &mut Vec<Id>, budget: &mut Budget) -> Result<(), Exceeded> {
        if self.noise > LARGEST_COUNT {
            return Err(Exceeded::Count);
        }
        super::for_each_spread(self.noise, self.network.species.len(), budget, |strays, budget| {
            let changes = strays.iter().map(|&(species, count)| (species, count as i64));
            let number = self.store.number_changed(&self.start, changes, budget)?;
            budget.push(out, number + 1)
        })
    }

    /// Returns how many reactions it has looked at.
    fn find_enabled(&mut self, id: Id) -> u64 {
        self.present.drain(..).for_each(|(species, _)| self.counts[species as usize] = 0);
        self.present.extend(self.store.counts(id - 1));
        self.present.iter().for_each(|&(species, count)| self.counts[species as usize] = count);
        let candidates = self.present.iter().flat_map(|&(species, _)| &self.table.led_by[species as usize]);
        let mut tested = 0;
        let is_enabled = |&&reaction: &&ReactionId| {
            tested += 1;
            self.table.is_enabled(reaction, &self.counts.raw)
        };
        self.enabled.clear();
        self.enabled.extend(candidates.filter(is_enabled).chain(&self.table.spontaneous));
        tested
    }
}

impl System for NetworkSystem<'_> {
    fn successors(&mut self, id: Id, out: &mut Vec<Id>, budget: &mut Budget) -> Result<(), Exceeded> {
        if id == ROOT {
            return self.starts(out, budget);
        }
        budget.spend_alone(self.find_enabled(id))?;
        for &reaction in &self.enabled {
            let changes =
                self.table.changes(reaction).iter().map(|&(species, change)| (species.raw(), change));
            let number = self.store.number_changed(&self.present, changes, budget)?;
            budget.push(out, number + 1)?;
        }
        Ok(())
    }

    fn id_bound(&self) -> usize {
        self.store.len() + 1
    }
}

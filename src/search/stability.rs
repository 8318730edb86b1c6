//! Whether what is seen in a configuration can ever change.

use index_vec::index_vec;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Id, NetworkSystem, ROOT, shortest_path};
use crate::network::{Network, Probe, Reaction, ReactionId, SpeciesId, Table};
use crate::support::{Budget, Halt};

/// Simulations run side by side, so each proof gets a modest share of memory.
const MOST_BYTES_PER_CONFIGURATION: u64 = 512;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stability {
    Stable,
    CanChange,
    Unknown,
}

/// All that can follow from one configuration of a network.
#[derive(Clone, Copy)]
pub struct Future<'a> {
    pub network: &'a Network,
    pub table: &'a Table,
    pub counts: &'a [u64],
}

impl<'a> Future<'a> {
    /// A system whose only start is this configuration.
    pub fn system(self) -> NetworkSystem<'a> {
        NetworkSystem::new(self.network, self.table, self.counts.iter().copied(), 0)
    }

    pub fn output(self) -> Option<bool> {
        self.network.output(self.present())
    }

    pub fn count(self, probe: Probe) -> u128 {
        self.network.count(probe, |species| self.counts[species.index()])
    }

    /// Whether the output, or the lack of one, can change. A search looks at up to `limit` configurations.
    pub fn output_stability(self, limit: u64, budget: &Budget) -> Stability {
        let votes = |species: SpeciesId, vote: bool| self.network.species[species].vote == Some(vote);
        let is_present = [false, true].map(|vote| self.present().any(|species| votes(species, vote)));
        // No vote that is absent appears, and no reaction takes the last molecule of one that is present.
        let keeps_votes = |reaction: &Reaction| {
            [false, true].into_iter().all(|vote| {
                let [takes, leaves] = [&reaction.reactants, &reaction.products]
                    .map(|side| side.iter().any(|&(species, _)| votes(species, vote)));
                if is_present[usize::from(vote)] { leaves || !takes } else { !leaves }
            })
        };
        if self.all_possible_reactions(keeps_votes) {
            return Stability::Stable;
        }
        let output = self.output();
        self.search_for(limit, budget, |system, id| Ok(system.output(id) != output))
    }

    /// Whether it is certain, without a search, that none of these counts changes.
    pub fn keeps_counts_of(self, species: &FxHashSet<SpeciesId>) -> bool {
        self.all_possible_reactions(|reaction| {
            reaction.changes().iter().all(|(changed, _)| !species.contains(changed))
        })
    }

    /// `Stable` proves that no configuration of the future differs.
    pub fn search_for(
        self,
        limit: u64,
        budget: &Budget,
        differs: impl Fn(&NetworkSystem, Id) -> Result<bool, Halt>,
    ) -> Stability {
        let bytes = limit.saturating_mul(MOST_BYTES_PER_CONFIGURATION).clamp(1 << 20, 1 << 31);
        let mut budget = budget.with_bytes(bytes).for_search(limit);
        match shortest_path(&mut self.system(), ROOT, &mut budget, differs) {
            Ok(None) => Stability::Stable,
            Ok(Some(_)) => Stability::CanChange,
            Err(_) => Stability::Unknown,
        }
    }

    /// Whether no reaction can fire.
    pub fn is_silent(self) -> bool {
        let is_enabled = |&reaction: &ReactionId| self.table.is_enabled(reaction, self.counts);
        self.table.spontaneous.is_empty()
            && !self.present().any(|species| self.table.led_by[species].iter().any(is_enabled))
    }

    fn present(self) -> impl Iterator<Item = SpeciesId> {
        self.counts.iter().positions(|&count| count > 0).map(SpeciesId::new)
    }

    /// Tests each reaction that could fire, given unlimited amounts of every species that can be made.
    fn all_possible_reactions(self, is_harmless: impl Fn(&Reaction) -> bool) -> bool {
        if self.is_silent() {
            return true;
        }
        let table = self.table;
        let mut is_possible = index_vec![false; self.counts.len()];
        let mut waiting = FxHashMap::<SpeciesId, Vec<ReactionId>>::default();
        let mut new_species = self.present().collect_vec();
        let mut candidates = table.spontaneous.clone();
        loop {
            if let Some(species) = new_species.pop() {
                if !std::mem::replace(&mut is_possible[species], true) {
                    candidates.extend(&table.led_by[species]);
                    candidates.extend(waiting.remove(&species).unwrap_or_default());
                }
                continue;
            }
            let Some(candidate) = candidates.pop() else { return true };
            if let Some(&(lacking, _)) =
                table.reactants(candidate).iter().find(|(reactant, _)| !is_possible[*reactant])
            {
                waiting.entry(lacking).or_default().push(candidate);
                continue;
            }
            let reaction = table.reaction(candidate);
            if !is_harmless(&reaction) {
                return false;
            }
            new_species.extend(reaction.products.iter().map(|&(product, _)| product));
        }
    }
}

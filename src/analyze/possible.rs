//! What may happen in any run from a start, as far as the reactions alone tell.

use index_vec::{IndexVec, index_vec};
use itertools::Itertools;

use crate::network::{Network, Probe, ReactionId, SpeciesId, Start, Table, can_appear};

pub struct Possible {
    pub may_appear: IndexVec<SpeciesId, bool>,
    pub may_change: IndexVec<SpeciesId, bool>,
    /// The reactions that may fire.
    pub reactions: Vec<ReactionId>,
}

impl Possible {
    pub fn new(table: &Table, start: &Start) -> Self {
        let present = start.indices().filter(|&species| start[species] > 0);
        let sides = table.entries.indices().map(|reaction| {
            let reactants = table.reactants(reaction).iter().map(|&(species, _)| species);
            [reactants.collect_vec(), table.products(reaction).collect()].map(Vec::into_iter)
        });
        let may_appear = can_appear(start.len(), present, sides);
        let may_fire =
            |&reaction: &_| table.reactants(reaction).iter().all(|&(species, _)| may_appear[species]);
        let reactions = table.entries.indices().filter(may_fire).collect_vec();
        let mut may_change = index_vec![false; start.len()];
        for &(species, _) in reactions.iter().flat_map(|&reaction| table.changes(reaction)) {
            may_change[species] = true;
        }
        Self { may_appear, may_change, reactions }
    }

    pub fn may_output(&self, network: &Network, output: Option<bool>) -> bool {
        let mut species = network.species.iter().zip(&self.may_appear);
        output.is_none() || species.any(|(one, &may_appear)| may_appear && one.vote == output)
    }

    pub fn may_vary(&self, network: &Network, table: &Table, probe: Probe) -> bool {
        let Probe::Group(group) = probe else {
            return network.species_behind(probe).iter().any(|&species| self.may_change[species]);
        };
        let members = &network.groups[group].members;
        let weighed = |&(species, change): &(SpeciesId, i64)| {
            let place = members.binary_search_by_key(&species, |&(member, _)| member);
            place.map_or(0, |place| i128::from(members[place].1) * i128::from(change))
        };
        self.reactions.iter().any(|&reaction| table.changes(reaction).iter().map(weighed).sum::<i128>() != 0)
    }
}

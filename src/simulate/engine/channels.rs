//! The reactions, grouped by their reactants.

use itertools::Itertools;

use super::law::Law;
use crate::network::{LARGEST_COUNT, ReactionId, Table};

pub struct Channels {
    /// With the sum of the rates.
    pub laws: Vec<Law>,
    /// Where each channel's reactions start, and where the last ends.
    starts: Vec<u32>,
    /// Each with the share of its channel's rate up to and including its own.
    reactions: Vec<(f64, u32)>,
    pub uses: Vec<Uses>,
}

#[derive(Clone, Default)]
pub struct Uses {
    pub channels: Vec<u32>,
    /// The most reactant molecules in any of them.
    order: u64,
}

impl Channels {
    pub fn new(table: &Table, laws: &[Law]) -> Self {
        let key = |law: &&Law| {
            let own = law.is_general.then_some(law.reaction);
            (law.first.min(law.second), law.first.max(law.second), own)
        };
        let mut channels = Self {
            laws: Vec::new(),
            starts: vec![0],
            reactions: Vec::new(),
            uses: vec![Uses::default(); table.species_count()],
        };
        for laws in laws.iter().sorted_by_key(key).collect_vec().chunk_by(|a, b| key(a) == key(b)) {
            channels.add(table, laws);
        }
        channels
    }

    fn add(&mut self, table: &Table, laws: &[&Law]) {
        let reactants = table.reactants(ReactionId::from_raw(laws[0].reaction));
        let order = reactants.iter().map(|&(_, count)| u64::from(count)).sum();
        for &(species, _) in reactants {
            let uses = &mut self.uses[species.index()];
            uses.channels.push(self.laws.len() as u32);
            uses.order = uses.order.max(order);
        }
        let rate = laws.iter().map(|law| law.rate).sum::<f64>().min(f64::MAX);
        let mut so_far = 0.0;
        for law in laws {
            so_far += law.rate;
            self.reactions.push((so_far / rate, law.reaction));
        }
        self.laws.push(Law { rate, ..*laws[0] });
        self.starts.push(self.reactions.len() as u32);
    }

    /// The reaction at a point below the channel's propensity.
    #[inline(always)]
    pub fn choose(&self, channel: usize, point: f64, propensity: f64) -> usize {
        let reactions = &self.reactions[self.starts[channel] as usize..self.starts[channel + 1] as usize];
        let passed =
            reactions[..reactions.len() - 1].partition_point(|(share, _)| share * propensity <= point);
        reactions[passed].1 as usize
    }

    /// With all its reactants at their ceilings, a propensity is at most about an eighth higher.
    pub fn ceiling_for(&self, species: usize, count: u64) -> u64 {
        match self.uses[species].order {
            0 => LARGEST_COUNT,
            order => (count + count / (8 * order)).min(LARGEST_COUNT),
        }
    }
}

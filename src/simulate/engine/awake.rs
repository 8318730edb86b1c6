//! The channels that a change of one ceiling can affect.
//!
//! A channel with a reactant that has never appeared in the run keeps its upper bound of 0.

use super::channels::Channels;
use crate::network::{ReactionId, Table};

/// With fewer, it is not worth leaving any out.
pub const MANY_CHANNELS: usize = 32;

pub struct Awake<'a> {
    table: &'a Table,
    channels: &'a Channels,
    has_appeared: Vec<bool>,
    /// For a species in many channels, those whose reactants have all appeared. It is made on first use.
    lists: Vec<Option<Vec<u32>>>,
}

impl<'a> Awake<'a> {
    /// The counts have the kernel's padding.
    pub fn new(table: &'a Table, channels: &'a Channels, counts: &[u64]) -> Self {
        let has_appeared = counts.iter().map(|&count| count > 0).collect();
        Self { table, channels, has_appeared, lists: Vec::new() }
    }

    #[inline]
    pub fn channels_of(&mut self, species: usize) -> &[u32] {
        let all = &self.channels.uses[species].channels;
        if all.len() < MANY_CHANNELS {
            return all;
        }
        self.lists.resize(self.has_appeared.len(), None);
        if self.lists[species].is_none() {
            self.lists[species] =
                Some(all.iter().copied().filter(|&channel| self.is_awake(channel)).collect());
        }
        self.lists[species].as_deref().expect("it has been made")
    }

    #[inline]
    pub fn mark_appeared(&mut self, species: usize) {
        if std::mem::replace(&mut self.has_appeared[species], true) || self.lists.is_empty() {
            return;
        }
        for &channel in &self.channels.uses[species].channels {
            if !self.is_awake(channel) {
                continue;
            }
            for reactant in self.reactants(channel) {
                self.lists[reactant].iter_mut().for_each(|list| list.push(channel));
            }
        }
    }

    fn is_awake(&self, channel: u32) -> bool {
        let law = &self.channels.laws[channel as usize];
        if law.is_general {
            return self.reactants(channel).all(|reactant| self.has_appeared[reactant]);
        }
        self.has_appeared[law.first as usize] && self.has_appeared[law.second as usize]
    }

    fn reactants(&self, channel: u32) -> impl Iterator<Item = usize> + use<'a> {
        let reaction = ReactionId::from_raw(self.channels.laws[channel as usize].reaction);
        self.table.reactants(reaction).iter().map(|(species, _)| species.index())
    }
}

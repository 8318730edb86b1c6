//! A network's reactions in the form that the event loop wants. All runs share it.
//!
//! The count after the last species is always 1. It pads the fixed-size forms below, whose loops
//! have no length to mispredict.

use std::sync::OnceLock;

use super::channels::Channels;
use super::law::Law;
use super::opening::Opening;
use crate::network::{Network, ReactionId, SpeciesId, Table};
use crate::support::Error;

pub struct Kernel {
    pub table: Table,
    pub laws: Vec<Law>,
    pub has_general_laws: bool,
    pub effects: Vec<Effect>,
    /// For each reaction, the change in false voters and in true voters.
    pub vote_changes: Vec<[i64; 2]>,
    pub votes: Vec<Option<bool>>,
    /// Made when the first run needs them.
    pub channels: OnceLock<Channels>,
    pub opening: OnceLock<Opening>,
}

/// Species with the amounts by which they change.
#[derive(Clone, Copy)]
pub struct Effect {
    pub losses: [(u32, u32); 2],
    pub gains: [(u32, u32); 2],
    /// More species change than fit: only the table has them.
    pub is_long: bool,
    /// Whether the reaction changes the votes or is watched. Most events are neither, and take one branch for both.
    pub is_tallied: bool,
    pub is_watched: bool,
}

impl Effect {
    /// Only for an effect that is not long.
    pub fn change_in(&self, species: u32) -> i64 {
        let amount_in = |side: [(u32, u32); 2]| -> i64 {
            side.iter().map(|&(changed, amount)| i64::from(amount) * i64::from(changed == species)).sum()
        };
        amount_in(self.gains) - amount_in(self.losses)
    }
}

impl Kernel {
    pub fn new(network: &Network) -> Result<Self, Error> {
        let table = Table::new(network)?;
        let votes: Vec<Option<bool>> = network.species.iter().map(|species| species.vote).collect();
        let padding = votes.len() as u32;
        let tally = |reaction, answer| {
            let changes = table.changes(reaction).iter();
            changes
                .filter(|(species, _)| votes[species.index()] == Some(answer))
                .map(|(_, change)| change)
                .sum()
        };
        let vote_changes: Vec<[i64; 2]> =
            table.entries.indices().map(|id| [tally(id, false), tally(id, true)]).collect();
        let laws = table.entries.iter_enumerated().map(|(id, entry)| {
            let law = Law {
                reaction: id.raw(),
                rate: entry.rate,
                first: padding,
                second: padding,
                less: 0,
                is_general: false,
            };
            match *table.reactants(id) {
                [] => law,
                [(first, 1)] => Law { first: first.raw(), ..law },
                [(first, 1), (second, 1)] => Law { first: first.raw(), second: second.raw(), ..law },
                [(both, 2)] => {
                    Law { rate: entry.rate / 2.0, first: both.raw(), second: both.raw(), less: 1, ..law }
                }
                _ => Law { is_general: true, ..law },
            }
        });
        let effects = table.entries.indices().map(|id| {
            let [(losses, more_losses), (gains, more_gains)] = [-1, 1].map(|sign| {
                let changes = table.changes(id).iter().filter(|(_, change)| change.signum() == sign);
                let mut amounts =
                    changes.map(|(species, change)| (species.raw(), change.unsigned_abs() as u32));
                ([(); 2].map(|()| amounts.next().unwrap_or((padding, 0))), amounts.next().is_some())
            });
            Effect {
                losses,
                gains,
                is_long: more_losses || more_gains,
                is_tallied: vote_changes[id.index()] != [0, 0],
                is_watched: false,
            }
        });
        let laws: Vec<Law> = laws.collect();
        Ok(Self {
            has_general_laws: laws.iter().any(|law| law.is_general),
            laws,
            effects: effects.collect(),
            table,
            votes,
            vote_changes,
            channels: OnceLock::new(),
            opening: OnceLock::new(),
        })
    }

    /// Marks the reactions that change any of these species, so that a state counts their events.
    pub fn watch(&mut self, species: &[SpeciesId]) {
        let mut is_watched = vec![false; self.votes.len()];
        species.iter().for_each(|species| is_watched[species.index()] = true);
        for (reaction, effect) in self.table.entries.indices().zip(&mut self.effects) {
            let mut changes = self.table.changes(reaction).iter();
            effect.is_watched |= changes.any(|(species, _)| is_watched[species.index()]);
            effect.is_tallied |= effect.is_watched;
        }
    }

    /// The propensity, or a species that is lacking. `GENERAL` is `has_general_laws`.
    #[inline(always)]
    pub fn propensity<const GENERAL: bool>(&self, law: &Law, counts: &[u64]) -> Result<f64, u32> {
        if GENERAL && law.is_general {
            return self.general_propensity(ReactionId::from_raw(law.reaction), counts);
        }
        // Counts fit a signed integer, which converts faster.
        let first = counts[law.first as usize] as i64;
        let second = counts[law.second as usize] as i64 - i64::from(law.less);
        if first > 0 && second > 0 {
            Ok(law.rate * first as f64 * second as f64)
        } else {
            Err(if first == 0 { law.first } else { law.second })
        }
    }

    /// The propensity is 0 if a reactant is lacking, and never falls when a count rises.
    #[inline(always)]
    pub fn propensity_or_zero(&self, law: &Law, counts: &[u64]) -> f64 {
        if law.is_general {
            return self.general_propensity(ReactionId::from_raw(law.reaction), counts).unwrap_or(0.0);
        }
        let first = counts[law.first as usize] as i64;
        let second = counts[law.second as usize].saturating_sub(law.less.into()) as i64;
        law.rate * (first as f64 * second as f64)
    }

    /// The reactions whose leading reactant is present, or that have none. No other is enabled.
    pub fn led_by_present<'a>(&'a self, counts: &'a [u64]) -> impl Iterator<Item = &'a Law> {
        let present = self.table.led_by.iter().zip(counts).filter(|&(_, &count)| count > 0);
        let reactions = present.flat_map(|(reactions, _)| reactions).chain(&self.table.spontaneous);
        reactions.map(|reaction| &self.laws[reaction.index()])
    }

    pub fn enabled<'a>(&'a self, counts: &'a [u64]) -> impl Iterator<Item = &'a Law> {
        self.led_by_present(counts).filter(|law| self.propensity_or_zero(law, counts) > 0.0)
    }

    #[cold]
    fn general_propensity(&self, reaction: ReactionId, counts: &[u64]) -> Result<f64, u32> {
        self.table.propensity(reaction, counts).map_err(SpeciesId::raw)
    }
}

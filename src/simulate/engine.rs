//! The direct method of Gillespie, "Exact stochastic simulation of coupled chemical reactions",
//! 1977, over the enabled reactions only.
//!
//! A disabled reaction waits on one reactant that it lacks, as a clause watches a literal in a SAT
//! solver, and is looked at again only when that species grows. Reactions thus come to wait on
//! species that are seldom there, and an event costs the same however many of them there are.
//! Propensities are computed afresh for each event, so no rounding error builds up in their sum.

use index_vec::IndexVec;
use rand::RngExt;
use rand_distr::Exp1;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::diagnostic::Error;
use crate::network::{Network, ReactionId, Table};

const END_OF_LIST: u32 = u32::MAX;

/// What all runs of a network share.
pub struct Kernel {
    pub table: Table,
    laws: IndexVec<ReactionId, Law>,
    /// The votes of each species, and for each reaction the change in false and in true voters.
    votes: Vec<Option<bool>>,
    vote_changes: IndexVec<ReactionId, [i64; 2]>,
}

/// A propensity of the form rate · first · (second − less). The count after the last species is
/// always 1, and stands in for a missing reactant.
#[derive(Clone, Copy)]
struct Law {
    rate: f64,
    first: u32,
    second: u32,
    less: u8,
    /// Three or more reactant molecules: the table has the law.
    is_general: bool,
    changes_votes: bool,
}

pub struct Engine<'a> {
    kernel: &'a Kernel,
    random: Xoshiro256PlusPlus,
    counts: Vec<u64>,
    /// Linked lists of the disabled reactions that wait on each species.
    first_waiting: Vec<u32>,
    next_waiting: Vec<u32>,
    /// Every enabled reaction, and some that the last event woke or disabled.
    candidates: Vec<ReactionId>,
    cumulative: Vec<f64>,
    voters: [i128; 2],
    clock: Clock,
    /// A waiting time that was drawn but reaches past a pause. Keeping it makes pauses invisible.
    drawn_wait: Option<f64>,
    pub events: u64,
    pub output: Option<bool>,
    /// The events and the time at which the output last changed.
    pub last_change: (u64, f64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pause {
    Silent,
    Time,
    Events,
}

/// A compensated sum, so that short waits still count after very long ones.
#[derive(Clone, Copy, Default)]
struct Clock {
    sum: f64,
    lost: f64,
}

impl Clock {
    #[inline]
    fn plus(self, wait: f64) -> Self {
        let sum = self.sum + wait;
        let absorbed = sum - self.sum;
        Self { sum, lost: self.lost + ((self.sum - (sum - absorbed)) + (wait - absorbed)) }
    }

    #[inline]
    fn read(self) -> f64 {
        self.sum + self.lost
    }
}

impl Kernel {
    pub fn new(network: &Network) -> Result<Self, Error> {
        let table = Table::new(network)?;
        let votes: Vec<Option<bool>> = network.species.iter().map(|species| species.vote).collect();
        let tally = |reaction, answer| {
            let changes = table.changes(reaction).iter();
            changes
                .filter(|(species, _)| votes[species.index()] == Some(answer))
                .map(|(_, change)| change)
                .sum()
        };
        let vote_changes: IndexVec<ReactionId, _> =
            table.entries.indices().map(|id| [tally(id, false), tally(id, true)]).collect();
        let one = votes.len() as u32;
        let laws = table.entries.iter_enumerated().map(|(id, entry)| {
            let changes_votes = vote_changes[id] != [0, 0];
            let law =
                Law { rate: entry.rate, first: one, second: one, less: 0, is_general: false, changes_votes };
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
        Ok(Self { laws: laws.collect(), table, votes, vote_changes })
    }

    /// The propensity, or the species that is lacking.
    #[inline]
    fn propensity(&self, reaction: ReactionId, counts: &[u64]) -> Result<f64, u32> {
        let law = &self.laws[reaction];
        if law.is_general {
            return self.general_propensity(reaction, counts);
        }
        // Counts fit a signed integer, which converts faster.
        let (first, second) =
            (counts[law.first as usize] as i64, counts[law.second as usize] as i64 - i64::from(law.less));
        if first > 0 && second > 0 {
            Ok(law.rate * first as f64 * second as f64)
        } else {
            Err(if first == 0 { law.first } else { law.second })
        }
    }

    #[inline(never)]
    fn general_propensity(&self, reaction: ReactionId, counts: &[u64]) -> Result<f64, u32> {
        let mut propensity = self.laws[reaction].rate;
        for &(species, needed) in self.table.reactants(reaction) {
            let (count, needed) = (counts[species.index()], u64::from(needed));
            let spare = count.checked_sub(needed).ok_or(species.raw())?;
            for taken in 0..needed.min(spare) {
                propensity *= (count - taken) as f64 / (taken + 1) as f64;
                if propensity.is_infinite() {
                    break;
                }
            }
        }
        Ok(propensity)
    }
}

impl<'a> Engine<'a> {
    pub fn new(kernel: &'a Kernel, mut counts: Vec<u64>, random: Xoshiro256PlusPlus) -> Self {
        let mut voters = [0; 2];
        for (vote, &count) in kernel.votes.iter().zip(&counts) {
            vote.inspect(|&vote| voters[usize::from(vote)] += i128::from(count));
        }
        counts.push(1);
        Self {
            kernel,
            random,
            first_waiting: vec![END_OF_LIST; counts.len()],
            next_waiting: vec![END_OF_LIST; kernel.laws.len()],
            counts,
            candidates: kernel.laws.indices().collect(),
            cumulative: vec![0.0; kernel.laws.len()],
            voters,
            clock: Clock::default(),
            drawn_wait: None,
            events: 0,
            output: output_of(voters),
            last_change: (0, 0.0),
        }
    }

    pub fn counts(&self) -> &[u64] {
        &self.counts[..self.counts.len() - 1]
    }

    /// The time of the last event.
    pub fn time(&self) -> f64 {
        self.clock.read()
    }

    /// Fires events up to and including this time, and until this many have fired in all.
    pub fn advance(&mut self, until_time: f64, until_events: u64) -> Result<Pause, Overflow> {
        loop {
            let total = self.sum_propensities();
            if self.candidates.is_empty() {
                return Ok(Pause::Silent);
            }
            let wait = self.drawn_wait.take().unwrap_or_else(|| self.random.sample::<f64, _>(Exp1) / total);
            let clock = self.clock.plus(wait);
            if !(total < f64::INFINITY && clock.read() <= until_time && self.events < until_events) {
                self.drawn_wait = Some(wait);
                return match () {
                    _ if total.is_infinite() => Err(Overflow::Propensity),
                    _ if clock.sum > until_time || clock.read() > until_time => Ok(Pause::Time),
                    _ if self.events >= until_events => Ok(Pause::Events),
                    _ => Err(Overflow::Clock),
                };
            }
            self.clock = clock;
            self.events += 1;
            let reaction = self.choose(total);
            self.fire(reaction)?;
        }
    }

    /// Leaves only the enabled reactions among the candidates.
    #[inline]
    fn sum_propensities(&mut self) -> f64 {
        let (mut total, mut kept) = (0.0, 0);
        for place in 0..self.candidates.len() {
            let reaction = self.candidates[place];
            match self.kernel.propensity(reaction, &self.counts) {
                Ok(propensity) => {
                    total += propensity;
                    (self.candidates[kept], self.cumulative[kept]) = (reaction, total);
                    kept += 1;
                }
                Err(lacking) => {
                    self.next_waiting[reaction.index()] =
                        std::mem::replace(&mut self.first_waiting[lacking as usize], reaction.raw());
                }
            }
        }
        self.candidates.truncate(kept);
        total
    }

    #[inline]
    fn choose(&mut self, total: f64) -> ReactionId {
        let last = self.candidates.len() - 1;
        if last == 0 {
            return self.candidates[0];
        }
        let point = self.random.random::<f64>() * total;
        // Counting has no branch to mispredict.
        self.candidates[self.cumulative[..last].iter().filter(|&&sum| sum <= point).count()]
    }

    #[inline]
    fn fire(&mut self, reaction: ReactionId) -> Result<(), Overflow> {
        for &(species, change) in self.kernel.table.changes(reaction) {
            let count = &mut self.counts[species.index()];
            *count = (*count as i64).checked_add(change).ok_or(Overflow::Count(species))? as u64;
            let first = &mut self.first_waiting[species.index()];
            if *first != END_OF_LIST && change > 0 {
                let mut waiting = std::mem::replace(first, END_OF_LIST);
                while waiting != END_OF_LIST {
                    self.candidates.push(ReactionId::from_raw_unchecked(waiting));
                    waiting = self.next_waiting[waiting as usize];
                }
            }
        }
        if self.kernel.laws[reaction].changes_votes {
            let changes = self.kernel.vote_changes[reaction];
            self.voters = [0, 1].map(|answer| self.voters[answer] + i128::from(changes[answer]));
            let output = output_of(self.voters);
            if output != self.output {
                (self.output, self.last_change) = (output, (self.events, self.clock.read()));
            }
        }
        Ok(())
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Overflow {
    Count(crate::network::SpeciesId),
    Propensity,
    Clock,
}

fn output_of([against, in_favour]: [i128; 2]) -> Option<bool> {
    ((against > 0) != (in_favour > 0)).then_some(in_favour > 0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_clock_keeps_waits_below_its_resolution() {
        let late = (0..1_000_000).fold(Clock::default().plus(1e18), |clock, _| clock.plus(1.0));
        assert_eq!(late.read(), 1e18 + 1e6);
    }
}

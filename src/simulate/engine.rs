//! The direct method of Gillespie, "Exact stochastic simulation of coupled chemical reactions",
//! 1977, over the enabled reactions only.
//!
//! A disabled reaction waits on one reactant that it lacks, as a clause watches a literal in a SAT
//! solver, and is looked at again only when that species grows. Reactions thus come to wait on
//! species that are seldom there, and an event costs the same however many of them there are.
//! Propensities are computed afresh for each event, so no rounding error builds up in their sum.

use std::hint::select_unpredictable;

use rand::RngExt;
use rand_distr::Exp1;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::kernel::{Kernel, Law};
use crate::network::{LARGEST_COUNT, ReactionId, SpeciesId};

const END_OF_LIST: u32 = u32::MAX;
const DRAWS_PER_BATCH: u64 = 64;

pub struct Engine<'a> {
    kernel: &'a Kernel,
    random: Xoshiro256PlusPlus,
    counts: Vec<u64>,
    first_waiting: Vec<u32>,
    next_waiting: Vec<u32>,
    candidates: Vec<Candidate>,
    candidate_count: usize,
    voters: [i128; 2],
    /// The time at the start of the batch, and since then.
    clock: Clock,
    elapsed: f64,
    /// An exponential and a uniform draw for each event of the batch in hand. Drawing ahead keeps
    /// calls out of the event loop, and makes a run the same wherever it pauses.
    draws: [(f64, f64); DRAWS_PER_BATCH as usize],
    drawn: u64,
    pub events: u64,
    pub output: Option<bool>,
    /// The events and the time at which the output last changed.
    pub last_change: (u64, f64),
}

/// The engine's lists as slices, which the compiler can keep in registers.
struct Mixture<'a> {
    counts: &'a mut [u64],
    /// Linked lists of the disabled reactions that wait on each species.
    first_waiting: &'a mut [u32],
    next_waiting: &'a mut [u32],
    /// Every enabled reaction, and some that the last event woke or disabled.
    candidates: &'a mut [Candidate],
    candidate_count: usize,
}

#[derive(Clone, Copy)]
struct Candidate {
    law: Law,
    /// The propensities up to and including this one.
    cumulative: f64,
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

impl<'a> Engine<'a> {
    pub fn new(kernel: &'a Kernel, mut counts: Vec<u64>, random: Xoshiro256PlusPlus) -> Self {
        let mut voters = [0; 2];
        for (vote, &count) in kernel.votes.iter().zip(&counts) {
            vote.inspect(|&vote| voters[usize::from(vote)] += i128::from(count));
        }
        counts.push(1);
        let reactions = kernel.laws.len();
        Self {
            kernel,
            random,
            first_waiting: vec![END_OF_LIST; counts.len()],
            next_waiting: vec![END_OF_LIST; reactions],
            counts,
            candidates: kernel.laws.iter().map(|&law| Candidate { law, cumulative: 0.0 }).collect(),
            candidate_count: reactions,
            voters,
            clock: Clock::default(),
            elapsed: 0.0,
            draws: [(0.0, 0.0); _],
            drawn: 0,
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
        self.clock.plus(self.elapsed).read()
    }

    /// Fires events up to and including this time, and until this many have fired in all.
    pub fn advance(&mut self, until_time: f64, until_events: u64) -> Result<Pause, Overflow> {
        loop {
            if self.events == self.drawn {
                self.draws.fill_with(|| (self.random.sample(Exp1), self.random.random()));
                self.drawn += DRAWS_PER_BATCH;
                self.clock = self.clock.plus(std::mem::take(&mut self.elapsed));
            }
            let pause = match self.kernel.has_general_laws {
                true => self.fire_batch::<true>(until_time, until_events)?,
                false => self.fire_batch::<false>(until_time, until_events)?,
            };
            if self.events < self.drawn {
                return Ok(pause);
            }
        }
    }

    /// Also pauses when the draws are used up.
    #[inline(never)]
    fn fire_batch<const GENERAL: bool>(
        &mut self,
        until_time: f64,
        until_events: u64,
    ) -> Result<Pause, Overflow> {
        let (kernel, species, reactions) = (self.kernel, self.counts.len(), self.kernel.laws.len());
        // Slices of provably equal length share their bounds checks.
        let mut mixture = Mixture {
            counts: &mut self.counts[..species],
            first_waiting: &mut self.first_waiting[..species],
            next_waiting: &mut self.next_waiting[..reactions],
            candidates: &mut self.candidates[..reactions],
            candidate_count: self.candidate_count,
        };
        let time_left = until_time - self.clock.sum - self.clock.lost;
        let mut pause = Ok(Pause::Events);
        for &(exponential, uniform) in &self.draws[(self.events % DRAWS_PER_BATCH) as usize..] {
            let total = mixture.sum_propensities::<GENERAL>(kernel);
            let elapsed = self.elapsed + exponential / total;
            // Without a candidate the total is 0, and the wait is not a finite number.
            if !(total < f64::INFINITY && elapsed <= time_left && self.events < until_events) {
                pause = match () {
                    _ if mixture.candidate_count == 0 => Ok(Pause::Silent),
                    _ if total.is_infinite() => Err(Overflow::Propensity),
                    _ if elapsed <= time_left => Ok(Pause::Events),
                    _ => Ok(Pause::Time),
                };
                break;
            }
            self.elapsed = elapsed;
            self.events += 1;
            let reaction = mixture.choose(uniform * total);
            if let Err(overflow) = mixture.fire(kernel, reaction) {
                pause = Err(overflow);
                break;
            }
            if kernel.effects[reaction].changes_votes {
                let changes = kernel.vote_changes[reaction];
                self.voters = [0, 1].map(|answer| self.voters[answer] + i128::from(changes[answer]));
                let output = output_of(self.voters);
                if output != self.output {
                    (self.output, self.last_change) =
                        (output, (self.events, self.clock.plus(elapsed).read()));
                }
            }
        }
        self.candidate_count = mixture.candidate_count;
        pause
    }
}

impl Mixture<'_> {
    /// Leaves only the enabled reactions among the candidates.
    #[inline(always)]
    fn sum_propensities<const GENERAL: bool>(&mut self, kernel: &Kernel) -> f64 {
        let (mut total, mut place) = (0.0, 0);
        let mut live = &mut self.candidates[..self.candidate_count];
        while let Some(candidate) = live.get_mut(place) {
            match kernel.propensity::<GENERAL>(&candidate.law, self.counts) {
                Ok(propensity) => {
                    total += propensity;
                    candidate.cumulative = total;
                    place += 1;
                }
                Err(lacking) => {
                    let reaction = candidate.law.reaction;
                    self.next_waiting[reaction as usize] =
                        std::mem::replace(&mut self.first_waiting[lacking as usize], reaction);
                    let last = live.len() - 1;
                    live[place].law = live[last].law;
                    live = &mut live[..last];
                }
            }
        }
        self.candidate_count = place;
        total
    }

    #[inline(always)]
    fn choose(&self, point: f64) -> usize {
        let live = &self.candidates[..self.candidate_count];
        // A selection has no branch to mispredict.
        let pick = |chosen, pair: &[Candidate]| {
            select_unpredictable(pair[0].cumulative <= point, pair[1].law.reaction, chosen)
        };
        live.windows(2).fold(live[0].law.reaction, pick) as usize
    }

    #[inline(always)]
    fn fire(&mut self, kernel: &Kernel, reaction: usize) -> Result<(), Overflow> {
        let effect = &kernel.effects[reaction];
        if effect.is_long {
            for &(species, change) in kernel.table.changes(ReactionId::new(reaction)) {
                match change {
                    ..0 => self.counts[species.index()] -= change.unsigned_abs(),
                    _ => self.gain(kernel, species.index(), change as u64)?,
                }
            }
            return Ok(());
        }
        for (species, amount) in effect.losses {
            self.counts[species as usize] -= u64::from(amount);
        }
        for (species, amount) in effect.gains {
            self.gain(kernel, species as usize, amount.into())?;
        }
        Ok(())
    }

    #[inline(always)]
    fn gain(&mut self, kernel: &Kernel, species: usize, amount: u64) -> Result<(), Overflow> {
        self.counts[species] += amount;
        if self.counts[species] > LARGEST_COUNT {
            return Err(Overflow::Count(SpeciesId::new(species)));
        }
        let mut waiting = std::mem::replace(&mut self.first_waiting[species], END_OF_LIST);
        while waiting != END_OF_LIST {
            self.candidates[self.candidate_count].law = kernel.laws[waiting as usize];
            self.candidate_count += 1;
            waiting = self.next_waiting[waiting as usize];
        }
        Ok(())
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Overflow {
    Count(SpeciesId),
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

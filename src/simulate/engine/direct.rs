//! The direct method of Gillespie, "Exact stochastic simulation of coupled chemical reactions",
//! 1977, over the enabled reactions only.
//!
//! A disabled reaction waits on one reactant that it lacks, as a clause watches a literal in a SAT
//! solver, and is looked at again only when that species grows. Reactions thus come to wait on
//! species that are seldom there, and an event costs the same however many of them there are.
//! Propensities are computed afresh for each event, so no rounding error builds up in their sum.

use std::hint::select_unpredictable;

use rand_distr::{Distribution, Exp1, StandardUniform};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::kernel::Kernel;
use super::law::Law;
use super::opening::Opening;
use super::state::{Clock, RunState, count_votes};
use super::steady::{self, Stretch};
use super::turns::Turns;
use super::{Algorithm, Overflow, Pause, Until, Work};
use crate::network::{LARGEST_COUNT, ReactionId, SpeciesId};

const END_OF_LIST: u32 = u32::MAX;
const DRAWS_AHEAD: u64 = 64;
/// With fewer events, a steady stretch takes longer to set up than it saves.
const SHORTEST_STRETCH: u64 = 16;

pub struct Direct<'a> {
    kernel: &'a Kernel,
    first_waiting: Vec<u32>,
    next_waiting: Vec<u32>,
    candidates: Vec<Candidate>,
    candidate_count: usize,
    /// The time at which the draws in hand were made, and since then.
    clock: Clock,
    elapsed: f64,
    /// An exponential and a uniform draw for each of the next events. Drawing ahead keeps calls out
    /// of the event loop, and makes a run the same wherever it pauses.
    draws: [(f64, f64); DRAWS_AHEAD as usize],
    /// The events at which the draws are used up. A turn only ends there, so that a change of method
    /// cannot depend on them.
    drawn: u64,
    turns: Turns,
    /// What `is_steady` said when the draws were made, and the mean wait of those before.
    began_steadily: bool,
    mean_wait: f64,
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

#[derive(Clone, Copy, Default)]
struct Candidate {
    law: Law,
    /// The propensities up to and including this one.
    cumulative: f64,
}

pub fn work_per_event(enabled: usize) -> Work {
    16.0 + 1.7 * enabled as f64
}

pub fn work_per_steady_event(enabled: usize) -> Work {
    7.0 + 2.0 * enabled as f64
}

impl Algorithm for Direct<'_> {
    fn advance(&mut self, state: &mut RunState, until: Until) -> Result<Pause, Overflow> {
        if state.is_at_watched_limit() {
            return Ok(Pause::Watched);
        }
        let events_before = state.events;
        let pause = loop {
            if state.events == self.drawn {
                if self.turns.take_end() {
                    break Pause::Turn;
                }
                self.renew_draws(state);
            }
            if self.began_steadily {
                self.use_draws_steadily(state, until);
            }
            let pause = match self.kernel.has_general_laws {
                _ if state.events == self.drawn => Pause::Events,
                true => self.use_draws::<true>(state, until)?,
                false => self.use_draws::<false>(state, until)?,
            };
            if state.events < self.drawn || state.events == u64::MAX {
                break pause;
            }
            let work_for = if self.began_steadily { work_per_steady_event } else { work_per_event };
            self.turns.charge(DRAWS_AHEAD as f64 * work_for(self.candidate_count));
            if pause == Pause::Watched {
                break pause;
            }
        };
        state.clock = self.clock.plus(self.elapsed);
        if state.events > events_before {
            state.last_event_time = state.clock.read();
        }
        Ok(pause)
    }

    fn work(&self) -> Work {
        self.turns.work()
    }
}

impl<'a> Direct<'a> {
    pub fn new(kernel: &'a Kernel, state: &RunState) -> Self {
        let shared = kernel.opening.get_or_init(|| opening(kernel, &state.counts));
        let Opening { first_waiting, next_waiting, enabled, .. } =
            if shared.counts == state.counts { shared.clone() } else { opening(kernel, &state.counts) };
        let mut candidates = Vec::with_capacity(kernel.laws.len());
        candidates.extend(enabled.iter().map(|&law| Candidate { law, cumulative: 0.0 }));
        candidates.resize(kernel.laws.len(), Candidate::default());
        Self {
            kernel,
            first_waiting,
            next_waiting,
            candidates,
            candidate_count: enabled.len(),
            clock: state.clock,
            elapsed: 0.0,
            draws: [(0.0, 0.0); _],
            drawn: state.events,
            turns: Turns::new(),
            began_steadily: false,
            mean_wait: 0.0,
        }
    }

    fn renew_draws(&mut self, state: &mut RunState) {
        draw_ahead(&mut self.draws, &mut state.random);
        self.drawn = self.drawn.saturating_add(DRAWS_AHEAD);
        self.mean_wait = self.elapsed / DRAWS_AHEAD as f64;
        self.clock = self.clock.plus(std::mem::take(&mut self.elapsed));
        self.began_steadily = self.is_steady();
    }

    /// Whether the candidates are few and simple, and none can wake another reaction.
    fn is_steady(&self) -> bool {
        let is_quiet = |Candidate { law, .. }: &Candidate| {
            let effect = &self.kernel.effects[law.reaction as usize];
            let mut waiting = effect.gains.iter().map(|&(species, _)| self.first_waiting[species as usize]);
            waiting.all(|first| first == END_OF_LIST) && !law.is_general && !effect.is_long
        };
        let candidates = &self.candidates[..self.candidate_count];
        candidates.len() <= steady::MOST_REACTIONS && candidates.iter().all(is_quiet)
    }

    /// A faster loop, which may leave any of the draws to the usual one. The run is the same.
    fn use_draws_steadily(&mut self, state: &mut RunState, until: Until) {
        let unused = self.drawn - state.events;
        let wanted = unused.min(until.events.saturating_sub(state.events));
        let deadline = self.clock.left_until(until.time);
        let is_pause_near = deadline - self.elapsed < SHORTEST_STRETCH as f64 * self.mean_wait;
        if wanted < SHORTEST_STRETCH || is_pause_near || !self.is_steady() {
            return;
        }
        let draws = &self.draws[(DRAWS_AHEAD - unused) as usize..][..wanted as usize];
        let laws = self.candidates[..self.candidate_count].iter().map(|candidate| candidate.law);
        self.elapsed = Stretch { draws, start: self.elapsed, deadline }.fire(self.kernel, laws, state);
    }

    /// Also pauses when the draws are used up.
    #[inline(never)]
    fn use_draws<const GENERAL: bool>(
        &mut self,
        state: &mut RunState,
        until: Until,
    ) -> Result<Pause, Overflow> {
        let (kernel, species, reactions) = (self.kernel, state.counts.len(), self.kernel.laws.len());
        // Slices of provably equal length share their bounds checks.
        let mut mixture = Mixture {
            counts: &mut state.counts[..species],
            first_waiting: &mut self.first_waiting[..species],
            next_waiting: &mut self.next_waiting[..reactions],
            candidates: &mut self.candidates[..reactions],
            candidate_count: self.candidate_count,
        };
        let time_left = self.clock.left_until(until.time);
        let used = DRAWS_AHEAD - (self.drawn - state.events).max(1);
        let (mut events, mut last_elapsed) = (state.events, self.elapsed);
        let mut pause = Ok(Pause::Events);
        for &(exponential, uniform) in &self.draws[used as usize..] {
            let total = mixture.sum_propensities::<GENERAL>(kernel);
            let elapsed = last_elapsed + exponential / total;
            // Without a candidate the total is 0, and the wait is not a finite number.
            if !(total < f64::INFINITY && elapsed <= time_left && events < until.events) {
                pause = match () {
                    _ if mixture.candidate_count == 0 => Ok(Pause::Silent),
                    _ if total.is_infinite() => Err(Overflow::Propensity),
                    _ if elapsed <= time_left => Ok(Pause::Events),
                    _ => Ok(Pause::Time),
                };
                break;
            }
            last_elapsed = elapsed;
            events += 1;
            let reaction = mixture.choose(uniform * total);
            if let Err(overflow) = mixture.fire(kernel, reaction) {
                pause = Err(overflow);
                break;
            }
            if kernel.effects[reaction].is_tallied {
                let output = count_votes(&mut state.voters, kernel.vote_changes[reaction]);
                if output != state.output {
                    state.output = output;
                    state.last_change = (events, self.clock.plus(elapsed).read());
                }
                if kernel.effects[reaction].is_watched {
                    state.watched_events += 1;
                    if state.watched_events == state.last_watched_event {
                        pause = Ok(Pause::Watched);
                        break;
                    }
                }
            }
        }
        self.candidate_count = mixture.candidate_count;
        (state.events, self.elapsed) = (events, last_elapsed);
        pause
    }
}

/// Sets the disabled reactions aside in the order in which `sum_propensities` would.
fn opening(kernel: &Kernel, counts: &[u64]) -> Opening {
    let mut first_waiting = vec![END_OF_LIST; counts.len()];
    let mut next_waiting = vec![END_OF_LIST; kernel.laws.len()];
    let mut enabled = Vec::new();
    let mut unseen = kernel.laws.iter();
    let mut next = unseen.next();
    while let Some(law) = next {
        match kernel.propensity::<true>(law, counts) {
            Ok(_) => {
                enabled.push(*law);
                next = unseen.next();
            }
            Err(lacking) => {
                next_waiting[law.reaction as usize] =
                    std::mem::replace(&mut first_waiting[lacking as usize], law.reaction);
                next = unseen.next_back();
            }
        }
    }
    Opening { counts: counts.to_vec(), first_waiting, next_waiting, enabled }
}

/// The samplers get a reference to a reference. That makes copies of them for this loop alone, which
/// the compiler inlines, and saves a tenth of an event.
#[inline(never)]
fn draw_ahead(draws: &mut [(f64, f64)], mut random: &mut Xoshiro256PlusPlus) {
    draws.fill_with(|| (Exp1.sample(&mut random), StandardUniform.sample(&mut random)));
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

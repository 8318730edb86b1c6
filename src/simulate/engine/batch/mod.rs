//! Fires about √n events at once, exactly, in a network of n molecules.
//!
//! Berenbrink et al. ("Simulating population protocols in sub-constant time per interaction", ESA
//! 2020) reach that for protocols by drawing molecules until one repeats. This reaches it for any
//! mass-action network, by thinning. While the counts stay in a box, each propensity lies between two
//! bounds. Up to the lower bound a reaction is *sure*: it fires as a Poisson process, whatever the
//! others do. Between the bounds it is *doubtful*, and the real counts decide.
//!
//! A step runs to the first doubtful moment, and draws the number of sure firings of each reaction.
//! If no order of them can leave the box, change the output or pass a limit, all fire at once.
//! Otherwise the step is halved in time, again and again, down to single events. It ends early at the
//! first event that does leave the box. The box thus bears on the speed alone.

mod piece;
mod plan;

use rand::{Rng, RngExt};
use rand_distr::{Exp1, Poisson};

use super::kernel::Kernel;
use super::state::State;
use super::{Method, Overflow, Pause, Until, WORK_PER_TURN, Work};
use crate::network::ReactionId;
use piece::Piece;
pub use plan::Plan;

pub struct Batch<'a> {
    kernel: &'a Kernel,
    plan: Plan,
    /// The step in hand, which starts at the state's clock.
    step: Option<Step>,
    /// Its sure firings that are still to come, the earliest last.
    pieces: Vec<Piece>,
    /// For each species, its losses and its gains in one piece.
    swings: Vec<[u64; 2]>,
    work: Work,
    turn_end: Work,
}

#[derive(Clone, Copy)]
struct Step {
    length: f64,
    ends_in_doubt: bool,
}

impl Method for Batch<'_> {
    fn advance(&mut self, state: &mut State, until: Until) -> Result<Pause, Overflow> {
        loop {
            if state.is_at_watched_limit() {
                return Ok(Pause::Watched);
            }
            if self.step.is_none() && self.work >= self.turn_end {
                self.turn_end = self.work + WORK_PER_TURN;
                return Ok(Pause::Turn);
            }
            if state.events >= until.events {
                return Ok(Pause::Events);
            }
            let time_left = state.clock.left_until(until.time);
            match (self.step, self.pieces.pop()) {
                (None, _) => {
                    if !self.plan.renew(self.kernel, &state.counts)? {
                        return Ok(Pause::Silent);
                    }
                    self.begin_step(state)?;
                }
                (_, Some(piece)) if piece.earliest() > time_left => {
                    self.pieces.push(piece);
                    return Ok(Pause::Time);
                }
                (_, Some(piece)) => self.take(piece, state, time_left, until.events)?,
                (Some(step), None) if step.length > time_left => return Ok(Pause::Time),
                (Some(step), None) => self.end_step(step, state)?,
            }
        }
    }

    fn work(&self) -> Work {
        self.work
    }
}

impl<'a> Batch<'a> {
    pub fn new(kernel: &'a Kernel, plan: Plan) -> Self {
        Self {
            kernel,
            plan,
            step: None,
            pieces: Vec::new(),
            swings: vec![[0; 2]; kernel.votes.len()],
            work: 0.0,
            turn_end: WORK_PER_TURN,
        }
    }

    fn begin_step(&mut self, state: &mut State) -> Result<(), Overflow> {
        let until_doubt = state.random.sample::<f64, _>(Exp1) / self.plan.doubt;
        let length = until_doubt.min(self.plan.span);
        let mut firings = Vec::with_capacity(self.plan.sure.len());
        for &(reaction, rate) in &self.plan.sure {
            let times = poisson(rate * length, &mut state.random)?;
            firings.extend((times > 0).then_some((reaction, times)));
        }
        self.pieces.extend(Piece::new(0.0, length, state.random.next_u64(), firings));
        self.step = Some(Step { length, ends_in_doubt: until_doubt <= self.plan.span });
        self.work += self.plan.work_per_step(self.kernel);
        Ok(())
    }

    fn take(
        &mut self,
        piece: Piece,
        state: &mut State,
        time_left: f64,
        last_event: u64,
    ) -> Result<(), Overflow> {
        if let Some(reaction) = piece.only_firing() {
            return self.fire_alone(reaction, piece.earliest(), state);
        }
        // The event at a limit is fired by itself, so that its time is known.
        let is_within_limits = piece.latest() <= time_left
            && piece.events < last_event - state.events
            && self.watched_events(&piece) < state.last_watched_event - state.watched_events;
        if is_within_limits && self.keeps_output(&piece, state) && self.stays_in_box(&piece, state) {
            self.fire_all(&piece, state);
        } else {
            // This is not counted as work, because it depends on where the run is paused.
            self.pieces.extend(piece.halves().into_iter().rev().flatten());
        }
        Ok(())
    }

    fn fire_alone(&mut self, reaction: ReactionId, wait: f64, state: &mut State) -> Result<(), Overflow> {
        let clock = state.clock.plus(wait);
        state.fire(self.kernel, reaction, clock.read())?;
        let mut changed = self.kernel.table.changes(reaction).iter().map(|(species, _)| species.index());
        if changed.any(|species| !self.plan.allows(species, state.counts[species], [0, 0])) {
            // The rest was drawn for the box. A Poisson process has no memory, so it can be dropped.
            self.pieces.clear();
            self.step = None;
            state.clock = clock;
        }
        Ok(())
    }

    fn watched_events(&self, piece: &Piece) -> u64 {
        let is_watched = |reaction: ReactionId| self.kernel.effects[reaction.index()].is_watched;
        piece.firings.iter().map(|&(reaction, times)| times * u64::from(is_watched(reaction))).sum()
    }

    fn keeps_output(&self, piece: &Piece, state: &State) -> bool {
        [0, 1].into_iter().all(|answer| {
            let changes = piece.firings.iter().map(|&(reaction, times)| {
                i128::from(self.kernel.vote_changes[reaction.index()][answer]) * i128::from(times)
            });
            match state.voters[answer] {
                0 => changes.into_iter().all(|change| change <= 0),
                voters => voters + changes.map(|change| change.min(0)).sum::<i128>() > 0,
            }
        })
    }

    fn stays_in_box(&mut self, piece: &Piece, state: &State) -> bool {
        let changes = || {
            piece.firings.iter().flat_map(|&(reaction, times)| {
                self.kernel
                    .table
                    .changes(reaction)
                    .iter()
                    .map(move |&(species, change)| (species.index(), change, times))
            })
        };
        for (species, change, times) in changes() {
            let swing = &mut self.swings[species][usize::from(change > 0)];
            *swing = swing.saturating_add(times.saturating_mul(change.unsigned_abs()));
        }
        let mut stays = true;
        for (species, ..) in changes() {
            stays &=
                self.plan.allows(species, state.counts[species], std::mem::take(&mut self.swings[species]));
        }
        stays
    }

    fn fire_all(&self, piece: &Piece, state: &mut State) {
        for &(reaction, times) in &piece.firings {
            for &(species, change) in self.kernel.table.changes(reaction) {
                let count = &mut state.counts[species.index()];
                *count = count.wrapping_add_signed(change * times as i64);
            }
            for (voters, change) in state.voters.iter_mut().zip(self.kernel.vote_changes[reaction.index()]) {
                *voters += i128::from(change) * i128::from(times);
            }
        }
        state.events += piece.events;
        state.watched_events += self.watched_events(piece);
    }

    fn end_step(&mut self, step: Step, state: &mut State) -> Result<(), Overflow> {
        self.step = None;
        state.clock = state.clock.plus(step.length);
        if !step.ends_in_doubt {
            return Ok(());
        }
        let (reaction, height) = self.plan.doubtful_at(state.random.random());
        if height < self.kernel.propensity_or_zero(&self.kernel.laws[reaction.index()], &state.counts) {
            state.fire(self.kernel, reaction, state.clock.read())?;
        }
        Ok(())
    }
}

fn poisson(mean: f64, random: &mut impl Rng) -> Result<u64, Overflow> {
    if mean == 0.0 {
        return Ok(0);
    }
    let distribution = Poisson::new(mean).map_err(|_| Overflow::Propensity)?;
    Ok(random.sample(distribution) as u64)
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    #[test]
    fn a_mean_that_cannot_be_drawn_from_is_an_error() {
        let random = &mut rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        assert_eq!(poisson(0.0, random).ok(), Some(0));
        assert!([f64::NAN, f64::INFINITY, 1e30].iter().all(|&mean| poisson(mean, random).is_err()));
    }
}

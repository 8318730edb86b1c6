//! Fires about √(nr) events at once, exactly, in a network of n molecules and r enabled reactions.
//!
//! Berenbrink et al. ("Simulating population protocols in sub-constant time per interaction", ESA
//! 2020) do that for protocols, by looking only at the agents that meet twice in a batch. This does
//! it for any mass-action network, by the thinning of Lewis and Shedler ("Simulation of
//! nonhomogeneous Poisson processes by thinning", 1979).
//!
//! During a step each count stays in a range, so each propensity lies between two bounds. Up to the
//! lower bound a reaction fires as a Poisson process, whatever the others do. Those firings are the
//! *bulk*, and only their number is drawn. Between the bounds it has *trials*, which are few. A trial
//! picks its molecules at random, and fires if they are there. To know that, it needs the time of at
//! most one firing of the bulk for each molecule, and not the counts.
//!
//! A step ends early at the first event that might take a count out of its range. That depends on the
//! past alone, so the rest can be dropped, and the ranges bear only on the speed.
//!
//! If no order of a step's events can change the output or pass a limit, all fire at once. Otherwise
//! the step is halved in time, again and again, down to single events.

mod active;
mod bounds;
mod piece;
mod plan;
mod ranges;
mod slots;
mod step;

use super::kernel::Kernel;
use super::state::RunState;
use super::tally::Tally;
use super::turns::Turns;
use super::{Algorithm, Overflow, Pause, Until, Work};
use piece::{FEW_FIRINGS, Piece};
pub use plan::{Margins, Plan};
use step::BatchStep;

const WORK_PER_HALVED_ENTRY: Work = 20.0;

pub struct Batch<'a> {
    kernel: &'a Kernel,
    plan: Plan,
    /// The step in hand, which starts at the state's clock.
    step: BatchStep,
    is_in_step: bool,
    /// The step's events that are still to come, the earliest last.
    pieces: Vec<Piece>,
    turns: Turns,
}

impl Algorithm for Batch<'_> {
    fn advance(&mut self, state: &mut RunState, until: Until) -> Result<Pause, Overflow> {
        loop {
            if state.is_at_watched_limit() {
                return Ok(Pause::Watched);
            }
            if !self.is_in_step && self.turns.take_end() {
                return Ok(Pause::Turn);
            }
            if state.events >= until.events {
                return Ok(Pause::Events);
            }
            let within = Until { time: state.clock.left_until(until.time), ..until };
            let pause = match self.pieces.last() {
                Some(piece) if piece.is_timed() => self.fire_next(state, within)?,
                Some(piece) if piece.span().start > within.time => Some(Pause::Time),
                Some(_) => {
                    self.fire_or_halve(state, within);
                    None
                }
                None if self.is_in_step => self.end_step(state, within)?,
                None => self.begin_step(state, within)?,
            };
            if let Some(pause) = pause {
                return Ok(pause);
            }
        }
    }

    fn work(&self) -> Work {
        self.turns.work()
    }
}

/// In these, the time of `within` is from the start of the step.
impl<'a> Batch<'a> {
    pub fn new(kernel: &'a Kernel, plan: Plan) -> Self {
        Self {
            kernel,
            plan,
            step: BatchStep::new(kernel.votes.len()),
            is_in_step: false,
            pieces: Vec::new(),
            turns: Turns::new(),
        }
    }

    fn begin_step(&mut self, state: &mut RunState, within: Until) -> Result<Option<Pause>, Overflow> {
        if !self.plan.renew(self.kernel, &state.counts)? {
            return Ok(Some(Pause::Silent));
        }
        self.step.draw(self.kernel, &self.plan, &mut state.random)?;
        self.is_in_step = true;
        let of_trials = self.plan.work_per_trial() * self.step.trials.len() as f64;
        self.turns.charge(self.plan.fixed_work() + of_trials);
        if self.step.has_whole_bulk() && self.step.length <= within.time {
            let tally = Tally::of(self.kernel, self.step.firings());
            if tally.allows_any_order(state, within.events) {
                tally.fire(self.kernel, self.step.firings(), state);
                return Ok(None);
            }
        }
        self.pieces.push(self.step.make_piece());
        Ok(None)
    }

    fn fire_or_halve(&mut self, state: &mut RunState, within: Until) {
        let piece = self.pieces.pop().expect("one is due");
        let tally = Tally::of(self.kernel, piece.firings());
        if piece.span().end <= within.time && tally.allows_any_order(state, within.events) {
            return tally.fire(self.kernel, piece.firings(), state);
        }
        // Halving for any other reason is not counted, because it depends on where the run is paused.
        if !tally.keeps_output(state) {
            let entries = piece.firings().count() as u64 + tally.events.min(2 * FEW_FIRINGS);
            self.turns.charge(WORK_PER_HALVED_ENTRY * entries as f64);
        }
        let (earlier, later) = piece.split();
        self.pieces.extend([later, earlier]);
    }

    fn fire_next(&mut self, state: &mut RunState, within: Until) -> Result<Option<Pause>, Overflow> {
        let piece = self.pieces.last_mut().expect("one is timed");
        match piece.next_event() {
            None => _ = self.pieces.pop(),
            Some(event) if event.time > within.time => return Ok(Some(Pause::Time)),
            Some(event) => {
                piece.drop_next_event();
                state.fire(self.kernel, event.reaction, state.clock.plus(event.time).read())?;
            }
        }
        Ok(None)
    }

    fn end_step(&mut self, state: &mut RunState, within: Until) -> Result<Option<Pause>, Overflow> {
        if self.step.length > within.time {
            return Ok(Some(Pause::Time));
        }
        self.is_in_step = false;
        state.clock = state.clock.plus(self.step.length);
        if let Some(reaction) = self.step.last {
            state.fire(self.kernel, reaction, state.clock.read())?;
            // Cutting a step short, and planning anew, take about as much as the step.
            self.turns.charge(self.plan.fixed_work());
            self.plan.follow(self.kernel, reaction, &state.counts);
        }
        Ok(None)
    }
}

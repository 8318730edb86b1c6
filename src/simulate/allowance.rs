//! Where a run is cut off.
//!
//! A limit that the user sets counts events. The default one counts work: a batch fires thousands of
//! events for the cost of a few, and is charged only those few.

use super::engine::{Engine, Work};
use super::job::Job;
use super::stepper::Stepper;

/// What a batch is charged as one event.
const WORK_PER_EVENT: Work = 100.0;

pub struct Allowance {
    /// The event at which the run ends, unless batches put that off.
    last_event: u64,
    counts_work: bool,
    /// The events and the work at the start of this turn, if it is one of batches.
    batch_turn: Option<(u64, Work)>,
}

impl Allowance {
    pub fn new(job: &Job, stepper: &dyn Stepper) -> Self {
        let last_event = job.max_events.unwrap_or(u64::MAX);
        let mut allowance = Self { last_event, counts_work: job.counts_work, batch_turn: None };
        allowance.next_turn(stepper);
        allowance
    }

    /// The limit until the end of this turn.
    pub fn last_event(&self) -> u64 {
        if self.batch_turn.is_some() { u64::MAX } else { self.last_event }
    }

    /// Only for the end of a turn. Turns end in the same places however a run is sampled.
    pub fn next_turn(&mut self, stepper: &dyn Stepper) {
        let (events, work) = (stepper.position().events, stepper.work());
        if let Some((events_before, work_before)) = self.batch_turn.take() {
            let charged = ((work - work_before) / WORK_PER_EVENT) as u64;
            let spared = (events - events_before).saturating_sub(charged);
            // A run ends on an event that is fired by itself, so that its time is known.
            self.last_event = self.last_event.saturating_add(spared).max(events.saturating_add(1));
        }
        let has_some_left = self.last_event - events > 1;
        if self.counts_work && stepper.engines().last() == Some(&Engine::Batch) && has_some_left {
            self.batch_turn = Some((events, work));
        }
    }
}

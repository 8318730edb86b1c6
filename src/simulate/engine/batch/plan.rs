//! Chooses the span of a step and the ranges of the counts. Any choice gives the same process.
//!
//! A step has a fixed cost for each reaction. A longer step shares that among more events, but needs
//! wider ranges, and so has more trials for each event. The span is steered so that the trials cost
//! as much as the rest, which is the best balance.

use super::active::Active;
use super::bounds::Bounds;
use super::ranges::Ranges;
use crate::network::ReactionId;
use crate::simulate::engine::kernel::Kernel;
use crate::simulate::engine::{Overflow, Work};

const WORK_PER_STEP: Work = 100.0;
const WORK_PER_SPECIES: Work = 15.0;
const WORK_PER_ACTIVE_REACTION: Work = 6.0;
const WORK_PER_BULK_REACTION: Work = 45.0;
const WORK_PER_TRIAL: Work = 30.0;
/// For each doubling of the reactions that a trial searches through.
const WORK_PER_SEARCH_STEP: Work = 5.0;
const MOST_EVENTS_PER_STEP: f64 = 1e12;
/// A span with too many trials by more than this factor is shortened before it is used.
const MOST_EXCESS: f64 = 4.0;
/// In mean waits. A step without any room ends at its first event, which this seldom misses.
const SPAN_OF_ONE_EVENT: f64 = 3.0;
/// While no step is cut short, a span and its rooms are reused more and more often, up to this.
const MOST_REUSES: u32 = 16;

pub struct Plan {
    /// The longest that a step may take.
    pub span: f64,
    pub ranges: Ranges,
    pub bounds: Bounds,
    active: Active,
    total_propensity: f64,
    /// The span in events, which changes little from one step to the next.
    aimed_events: f64,
    margins: Margins,
    reuses: u32,
    reuses_left: u32,
}

/// Tests make the ranges too tight, so that small networks leave them often.
#[derive(Clone, Copy)]
pub struct Margins {
    /// The standard deviations of room in a range, beyond the expected losses and gains.
    pub in_all: f64,
    pub for_bulk: f64,
    /// With fewer firings in a step, a reaction is cheaper by trials alone.
    pub least_bulk: f64,
    pub fixed_events: Option<f64>,
}

impl Margins {
    pub const USUAL: Self = Self { in_all: 6.0, for_bulk: 4.5, least_bulk: 1.0, fixed_events: None };
}

impl Plan {
    pub fn new(kernel: &Kernel, counts: &[u64], margins: Margins) -> Self {
        let active = Active::new(kernel, counts);
        let molecules: f64 = counts.iter().map(|&count| count as f64).sum();
        // This is about right where all molecules react in pairs.
        let aimed_events = (molecules * active.reactions.len() as f64).sqrt() / 2.0;
        Self {
            span: 0.0,
            ranges: Ranges::new(counts),
            bounds: Bounds::default(),
            active,
            total_propensity: 0.0,
            aimed_events: aimed_events.clamp(1.0, MOST_EVENTS_PER_STEP),
            margins,
            reuses: 0,
            reuses_left: 0,
        }
    }

    /// Plans a step from these counts. Returns false if it finds them silent.
    pub fn renew(&mut self, kernel: &Kernel, counts: &[u64]) -> Result<bool, Overflow> {
        if self.reuses_left > 0 {
            self.reuses_left -= 1;
            self.ranges.centre(counts);
            self.set_bounds(kernel, self.margins.least_bulk);
            if self.excess() <= MOST_EXCESS {
                return Ok(true);
            }
        }
        self.reuses_left = 0;
        self.total_propensity = self.active.evaluate(kernel, counts);
        if self.total_propensity == 0.0 {
            return Ok(false);
        }
        if self.total_propensity.is_infinite() {
            return Err(Overflow::Propensity);
        }
        self.find_span(kernel, counts);
        Ok(true)
    }

    /// Takes note of the event that has cut a step short, which may change any species.
    pub fn follow(&mut self, kernel: &Kernel, reaction: ReactionId, counts: &[u64]) {
        (self.reuses, self.reuses_left) = (0, 0);
        for &(species, change) in kernel.table.changes(reaction) {
            self.ranges.mark_moving(species.index());
            if change > 0 {
                self.active.wake(kernel, species.index(), counts);
            }
        }
    }

    /// What a step takes besides its trials.
    pub fn fixed_work(&self) -> Work {
        WORK_PER_STEP
            + WORK_PER_SPECIES * self.ranges.moving.len() as f64
            + WORK_PER_ACTIVE_REACTION * self.active.reactions.len() as f64
            + WORK_PER_BULK_REACTION * self.bounds.bulk.len() as f64
    }

    pub fn work_per_trial(&self) -> Work {
        WORK_PER_TRIAL + WORK_PER_SEARCH_STEP * f64::from(self.bounds.gaps.len().max(1).ilog2())
    }

    /// What an event of this step is expected to take.
    pub fn work_per_event(&self) -> Work {
        let events = if self.ranges.moving.is_empty() { 1.0 } else { self.span * self.total_propensity };
        let trials_per_event = self.bounds.trial_rate / self.total_propensity;
        self.fixed_work() / events + self.work_per_trial() * trials_per_event
    }

    /// The work of the trials, as a multiple of the rest.
    fn excess(&self) -> f64 {
        self.bounds.trial_rate * self.span * self.work_per_trial() / self.fixed_work()
    }

    fn find_span(&mut self, kernel: &Kernel, counts: &[u64]) {
        while self.aimed_events >= 1.0 {
            let events = self.margins.fixed_events.unwrap_or(self.aimed_events);
            self.set_span(events);
            self.set_ranges(kernel, counts);
            self.set_bounds(kernel, self.margins.least_bulk);
            let excess = self.excess();
            let shortening = excess.sqrt().clamp(0.125, 16.0);
            let steered = (events / shortening).min(MOST_EVENTS_PER_STEP);
            self.aimed_events = self.margins.fixed_events.unwrap_or(steered);
            if excess <= MOST_EXCESS || self.margins.fixed_events.is_some() {
                let is_settled = excess >= 1.0 / MOST_EXCESS;
                self.reuses = if is_settled { (2 * self.reuses + 1).min(MOST_REUSES) } else { 0 };
                self.reuses_left = self.reuses;
                return self.make_room_for_bulk(kernel);
            }
        }
        self.plan_one_event(kernel, counts);
    }

    /// Without room, the bounds are the propensities themselves.
    fn plan_one_event(&mut self, kernel: &Kernel, counts: &[u64]) {
        self.set_span(SPAN_OF_ONE_EVENT);
        self.ranges.open(counts, 0.0);
        self.set_bounds(kernel, f64::INFINITY);
        self.aimed_events *= 2.0;
    }

    fn set_span(&mut self, events: f64) {
        self.span = (events / self.total_propensity).min(f64::MAX);
    }

    fn set_ranges(&mut self, kernel: &Kernel, counts: &[u64]) {
        // A rare reaction gets no room, and may end the step. So a catalyst that seldom changes is exact.
        let least_firings = 0.5 / self.active.reactions.len() as f64;
        for &(law, propensity) in &self.active.reactions {
            let firings = propensity * self.span;
            if firings > least_firings {
                self.ranges.expect(kernel, ReactionId::from_raw(law.reaction), firings);
            }
        }
        self.ranges.open(counts, self.margins.in_all);
        for &species in &self.ranges.moving {
            self.active.wake(kernel, species, &self.ranges.ceilings);
        }
    }

    fn set_bounds(&mut self, kernel: &Kernel, least_bulk_firings: f64) {
        self.bounds.set(kernel, &self.active.reactions, &self.ranges, least_bulk_firings / self.span);
        if self.bounds.has_disabled {
            self.active.retire(kernel, &self.ranges.ceilings);
        }
    }

    fn make_room_for_bulk(&mut self, kernel: &Kernel) {
        for &(reaction, rate) in &self.bounds.bulk {
            self.ranges.expect(kernel, reaction, rate * self.span);
        }
        self.ranges.share_out(self.margins.for_bulk);
    }
}

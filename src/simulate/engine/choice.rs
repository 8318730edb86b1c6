//! How `auto` picks a method: by what an event is expected to take in each.

use super::batch::{Margins, Plan};
use super::{Engine, Kernel, RunState, Work, direct, rejection, steady};

/// What it takes to look at a reaction or a species once.
const WORK_PER_ENTRY: Work = 2.0;
/// What a forecast of batches takes for each species, besides its plans.
const WORK_PER_PLANNED_SPECIES: Work = 20.0;
/// What a law of three or more molecules adds to each event of the direct method.
const WORK_PER_GENERAL_LAW: Work = 7.0;
/// The next review waits for this many times the work of the last.
const WORK_BETWEEN_REVIEWS: f64 = 8.0;
/// Reviews grow rarer, but a poor method never runs for more than this share of the run so far.
const SHARE_BETWEEN_REVIEWS: f64 = 1.0 / 16.0;
/// Another method must promise to save this factor. It keeps a run from changing back and forth.
const LEAST_GAIN: f64 = 1.2;
/// What a method really took is trusted for this many times as long as the run had taken until then.
const MEMORY: f64 = 3.0;
/// Batches have a forecast to fall back on, and often do badly only while new species appear.
const MEMORY_OF_BATCHES: f64 = 1.4;
/// A plan needs a few rounds to find its span.
const PLANS_PER_FORECAST: usize = 3;
/// With one molecule for each enabled reaction, a batch takes more than this for an event. The cost
/// falls as the root of the molecules.
const LEAST_BATCH_WORK: Work = 50.0;
/// A forecast is dear beside a short run. Until a run has taken this for each enabled reaction,
/// batches must promise to save the factor below.
const WORK_BEFORE_FORECAST: Work = 500.0;
const EARLY_PROMISE: f64 = 16.0;

#[derive(Default)]
pub struct Chooser {
    /// The events and the work of the run at the last review.
    last_events: u64,
    last_work: Work,
    /// The work of that review itself.
    review_work: Work,
    of_direct: Option<Measurement>,
    of_rejection: Option<Measurement>,
    of_batch: Option<Measurement>,
}

#[derive(Clone, Copy)]
struct Measurement {
    work_per_event: Work,
    trusted_until: Work,
}

impl Chooser {
    pub fn first(&mut self, kernel: &Kernel, state: &RunState) -> Engine {
        self.cheapest(kernel, state, Engine::Direct)
    }

    /// The engine to go on with, in a run that has taken this work so far.
    pub fn next(&mut self, kernel: &Kernel, state: &RunState, current: Engine, work: Work) -> Engine {
        let new_work = work - self.last_work;
        if new_work < (WORK_BETWEEN_REVIEWS * self.review_work).max(SHARE_BETWEEN_REVIEWS * self.last_work) {
            return current;
        }
        let new_events = state.events - self.last_events;
        let memory = if current == Engine::Batch { MEMORY_OF_BATCHES } else { MEMORY };
        let measurement =
            Measurement { work_per_event: new_work / new_events.max(1) as f64, trusted_until: memory * work };
        match current {
            Engine::Rejection => self.of_rejection = Some(measurement),
            Engine::Batch => self.of_batch = Some(measurement),
            Engine::Auto | Engine::Direct => self.of_direct = Some(measurement),
        }
        (self.last_events, self.last_work) = (state.events, work);
        self.cheapest(kernel, state, current)
    }

    fn cheapest(&mut self, kernel: &Kernel, state: &RunState, current: Engine) -> Engine {
        let (mut entries, mut enabled, mut general) = (state.counts.len(), 0, 0);
        kernel.led_by_present(&state.counts).for_each(|law| {
            let is_enabled = kernel.propensity_or_zero(law, &state.counts) > 0.0;
            entries += 1;
            enabled += usize::from(is_enabled);
            general += usize::from(is_enabled && law.is_general);
        });
        self.review_work = WORK_PER_ENTRY * entries as f64;
        if enabled == 0 {
            return current;
        }
        let handicap = |engine| if engine == current { 1.0 } else { LEAST_GAIN };
        let of_direct = self.forecast_direct(enabled, general) * handicap(Engine::Direct);
        let of_rejection = self.trusted(self.of_rejection).unwrap_or(rejection::USUAL_WORK_PER_EVENT);
        let of_rejection = of_rejection * handicap(Engine::Rejection);
        let to_beat = of_direct.min(of_rejection) / handicap(Engine::Batch);
        let of_batch = self.trusted(self.of_batch);
        if of_batch.unwrap_or_else(|| self.forecast_batches(kernel, state, enabled, to_beat)) < to_beat {
            Engine::Batch
        } else if of_rejection < of_direct {
            Engine::Rejection
        } else {
            Engine::Direct
        }
    }

    fn trusted(&self, measurement: Option<Measurement>) -> Option<Work> {
        let is_fresh = |measurement: &Measurement| self.last_work <= measurement.trusted_until;
        measurement.filter(is_fresh).map(|measurement| measurement.work_per_event)
    }

    fn forecast_direct(&self, enabled: usize, general: usize) -> Work {
        let usual = direct::work_per_event(enabled) + WORK_PER_GENERAL_LAW * general as f64;
        if enabled > steady::MOST_REACTIONS || general > 0 {
            return usual;
        }
        self.trusted(self.of_direct).unwrap_or(direct::work_per_steady_event(enabled)).min(usual)
    }

    /// The work for an event, if it may be less than `to_beat`.
    fn forecast_batches(&mut self, kernel: &Kernel, state: &RunState, enabled: usize, to_beat: Work) -> Work {
        let molecules: f64 = state.counts.iter().map(|&count| count as i64 as f64).sum();
        let at_best = LEAST_BATCH_WORK * (enabled as f64 / molecules).sqrt();
        let is_paid_for = self.last_work > WORK_BEFORE_FORECAST * enabled as f64;
        let least_promise = if is_paid_for { 1.0 } else { EARLY_PROMISE };
        if at_best * least_promise > to_beat {
            return Work::INFINITY;
        }
        let mut plan = Plan::new(kernel, &state.counts, Margins::USUAL);
        self.review_work += WORK_PER_PLANNED_SPECIES * state.counts.len() as f64;
        for _ in 0..PLANS_PER_FORECAST {
            if !plan.renew(kernel, &state.counts).unwrap_or(false) {
                return Work::INFINITY;
            }
            self.review_work += 2.0 * plan.fixed_work();
            if plan.work_per_event() < to_beat {
                break;
            }
        }
        plan.work_per_event()
    }
}

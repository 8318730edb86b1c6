//! A run with the method that advances it. `auto` changes the method between turns.

use super::batch::{Batch, Plan};
use super::direct::{self, Direct};
use super::rejection::{self, Rejection};
use super::{Engine, Kernel, Method, Overflow, Pause, State, Until, Work};
use crate::network::SpeciesId;

/// A review reads the whole network, so it waits for this much work for each reaction and species.
const WORK_PER_REVIEWED_ENTRY: Work = 200.0;
/// Another method must promise to save this factor. It keeps a run from changing back and forth.
const LEAST_GAIN: f64 = 1.2;
/// What a method really took is trusted for this many times as long as the run had taken until then.
const MEMORY: f64 = 3.0;
/// Reviews grow rarer, but a poor method never runs for more than this share of the run so far.
const SHARE_BETWEEN_REVIEWS: f64 = 1.0 / 16.0;
const PLANS_PER_FORECAST: usize = 5;

pub struct Driver<'a> {
    kernel: &'a Kernel,
    pub state: State,
    method: Box<dyn Method + 'a>,
    /// Those that have run, the one in use last.
    pub engines: Vec<Engine>,
    /// `None` if the engine is fixed.
    reviews: Option<Reviews>,
    /// That of the methods before this one.
    earlier_work: Work,
}

#[derive(Default)]
struct Reviews {
    /// The events and the work at the last review.
    last: (u64, Work),
    all_work: Work,
    /// What an event took when rejection last ran, and the work until which that is believed.
    of_rejection: (Work, Work),
}

impl<'a> Driver<'a> {
    pub fn new(kernel: &'a Kernel, state: State, engine: Engine) -> Self {
        let reviews = (engine == Engine::Auto).then(Reviews::default);
        let first = if engine == Engine::Auto { Engine::Direct } else { engine };
        Self {
            kernel,
            method: method(first, kernel, &state),
            state,
            engines: vec![first],
            reviews,
            earlier_work: 0.0,
        }
    }

    pub fn advance(&mut self, until: Until) -> Result<Pause, Overflow> {
        let pause = self.method.advance(&mut self.state, until)?;
        if pause == Pause::Turn {
            self.review();
        }
        Ok(pause)
    }

    /// Goes on, whatever the time, until this many events have fired in all or no more can.
    pub fn fire_until(&mut self, events: u64) -> Result<(), Overflow> {
        while self.advance(Until { time: f64::MAX, events })? == Pause::Turn {}
        Ok(())
    }

    /// Sets these counts at the time for which the run has just paused, with `Time` or `Silent`.
    pub fn set_counts(&mut self, time: f64, changes: &[(SpeciesId, u64)]) {
        self.state.set_counts(self.kernel, time, changes);
        // What the method drew ahead is known to fall after this time, so a new one draws afresh.
        self.start(self.engine());
    }

    /// The one in use.
    pub fn engine(&self) -> Engine {
        *self.engines.last().expect("one is in use")
    }

    /// It is exact at the end of a turn.
    pub fn work(&self) -> Work {
        self.earlier_work + self.method.work()
    }

    /// A method may pause before it has found that out.
    pub fn is_silent(&self) -> bool {
        self.kernel.enabled(&self.state.counts).next().is_none()
    }

    fn review(&mut self) {
        let (current, all_work) = (self.engine(), self.work());
        let Self { kernel, state, reviews: Some(reviews), .. } = self else { return };
        let (events, work) = (state.events - reviews.last.0, all_work - reviews.last.1);
        let entries = (kernel.laws.len() + state.counts.len()) as f64;
        if work < (WORK_PER_REVIEWED_ENTRY * entries).max(SHARE_BETWEEN_REVIEWS * reviews.all_work) {
            return;
        }
        reviews.last = (state.events, all_work);
        reviews.all_work += work;
        let measured = work / events.max(1) as f64;
        if current == Engine::Rejection {
            reviews.of_rejection = (measured, MEMORY * reviews.all_work);
        }

        let (remembered, trusted_until) = reviews.of_rejection;
        let of_rejection =
            if reviews.all_work <= trusted_until { remembered } else { rejection::USUAL_WORK_PER_EVENT };
        let of_direct = direct::work_per_event(kernel.enabled(&state.counts).count());
        let of_batch =
            if current == Engine::Batch { measured } else { forecast_batches(kernel, state, measured) };
        let costs =
            [(Engine::Direct, of_direct), (Engine::Rejection, of_rejection), (Engine::Batch, of_batch)];
        let with_change =
            |&(engine, cost): &(Engine, Work)| if engine == current { cost } else { cost * LEAST_GAIN };
        let cheapest = costs.iter().min_by(|a, b| with_change(a).total_cmp(&with_change(b)));
        let (best, _) = *cheapest.expect("there are three");
        if best != current {
            self.start(best);
        }
    }

    fn start(&mut self, engine: Engine) {
        self.earlier_work += self.method.work();
        self.method = method(engine, self.kernel, &self.state);
        self.engines.retain(|&other| other != engine);
        self.engines.push(engine);
    }
}

fn method<'a>(engine: Engine, kernel: &'a Kernel, state: &State) -> Box<dyn Method + 'a> {
    match engine {
        Engine::Auto | Engine::Direct => Box::new(Direct::new(kernel, state)),
        Engine::Rejection => Box::new(Rejection::new(kernel, state)),
        Engine::Batch => Box::new(Batch::new(kernel, Plan::new(kernel))),
    }
}

/// The work for an event, if it may be less than this. A plan needs a few rounds to find its span.
fn forecast_batches(kernel: &Kernel, state: &State, to_beat: Work) -> Work {
    let mut plan = Plan::new(kernel);
    let most_events = (state.counts.iter().map(|&count| count as f64).sum::<f64>()).sqrt();
    if plan.work_per_step(kernel) / most_events > to_beat {
        return Work::INFINITY;
    }
    for _ in 0..PLANS_PER_FORECAST {
        if !plan.renew(kernel, &state.counts).unwrap_or(false) {
            return Work::INFINITY;
        }
    }
    plan.work_per_step(kernel) / plan.events_per_step()
}

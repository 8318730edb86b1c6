//! A run with the method that advances it. `auto` changes the method between turns.

use super::batch::{Batch, Margins, Plan};
use super::choice::Chooser;
use super::direct::Direct;
use super::rejection::Rejection;
use super::{Algorithm, Engine, Kernel, Overflow, Pause, RunState, Until, Work};
use crate::network::SpeciesId;

const WORK_PER_RESTARTED_REACTION: Work = 4.0;

pub struct Driver<'a> {
    kernel: &'a Kernel,
    pub state: RunState,
    method: Box<dyn Algorithm + 'a>,
    /// The engines that have run, the one in use last.
    pub engines: Vec<Engine>,
    /// `None` if the engine is fixed.
    chooser: Option<Chooser>,
    /// The work of the methods before this one.
    earlier_work: Work,
}

impl<'a> Driver<'a> {
    pub fn new(kernel: &'a Kernel, state: RunState, engine: Engine) -> Self {
        let mut chooser = (engine == Engine::Auto).then(Chooser::default);
        let first = chooser.as_mut().map_or(engine, |chooser| chooser.first(kernel, &state));
        Self {
            kernel,
            method: method(first, kernel, &state),
            state,
            engines: vec![first],
            chooser,
            earlier_work: 0.0,
        }
    }

    pub fn fire(&mut self, until: Until) -> Result<Pause, Overflow> {
        let pause = self.method.advance(&mut self.state, until)?;
        if pause == Pause::Turn {
            let next = self.next_engine();
            if next != self.engine() {
                self.start(next);
            }
        }
        Ok(pause)
    }

    /// Goes on, whatever the time, until this many events have fired in all or no more can.
    pub fn fire_until(&mut self, events: u64) -> Result<(), Overflow> {
        while self.fire(Until { time: f64::MAX, events })? == Pause::Turn {}
        Ok(())
    }

    /// Sets these counts at the time for which the run has just paused, with `Time` or `Silent`.
    pub fn restart_with(&mut self, time: f64, changes: &[(SpeciesId, u64)]) {
        self.state.set_counts(self.kernel, time, changes);
        // What the method drew ahead is known to fall after this time, so a new one draws afresh.
        // That counts as work, so that a run is reviewed even if none of its turns is ever finished.
        self.earlier_work += WORK_PER_RESTARTED_REACTION * self.kernel.laws.len() as f64;
        let next = self.next_engine();
        self.start(next);
    }

    /// The engine in use.
    pub fn engine(&self) -> Engine {
        *self.engines.last().expect("one is in use")
    }

    /// All work so far, which is exact at the end of a turn.
    pub fn work(&self) -> Work {
        self.earlier_work + self.method.work()
    }

    pub fn has_enabled_reaction(&self) -> bool {
        self.kernel.enabled(&self.state.counts).next().is_some()
    }

    fn next_engine(&mut self) -> Engine {
        let (current, work) = (self.engine(), self.work());
        let Some(chooser) = &mut self.chooser else { return current };
        chooser.next(self.kernel, &self.state, current, work)
    }

    fn start(&mut self, engine: Engine) {
        self.earlier_work += self.method.work();
        self.method = method(engine, self.kernel, &self.state);
        self.engines.retain(|&other| other != engine);
        self.engines.push(engine);
    }
}

fn method<'a>(engine: Engine, kernel: &'a Kernel, state: &RunState) -> Box<dyn Algorithm + 'a> {
    match engine {
        Engine::Auto | Engine::Direct => Box::new(Direct::new(kernel, state)),
        Engine::Rejection => Box::new(Rejection::new(kernel, state)),
        Engine::Batch => Box::new(Batch::new(kernel, Plan::new(kernel, &state.counts, Margins::USUAL))),
    }
}

//! What a run needs of the method that advances it, for a network and for any other model alike.

use super::allowance::Allowance;
use super::engine::{Driver, Engine, Overflow, Pause, Until};
use super::incident::Incidents;
use super::job::Job;
use crate::network::{Interface, SpeciesId};
use crate::support::diagnostic::Error;

/// Where a run stands.
#[derive(Clone, Copy)]
pub struct Position<'a> {
    pub counts: &'a [u64],
    /// For a model that is not mass action: the molecules unrounded, and then its variables.
    pub amounts_and_variables: Option<&'a [f64]>,
    pub events: u64,
    pub last_event_time: f64,
    pub time_reached: f64,
    pub output: Option<bool>,
    /// The events and the time at which the output last changed.
    pub last_change: (u64, f64),
}

pub(super) trait Stepper {
    /// Fires events up to and including the time, and until that many have fired in all.
    fn advance(&mut self, until: Until) -> Result<Pause, Error>;

    fn position(&self) -> Position<'_>;

    /// It may pause before it has found that out.
    fn is_silent(&self) -> bool;

    /// At the time for which it has just paused.
    fn set_counts(&mut self, time: f64, changes: &[(SpeciesId, u64)]);

    /// It is to pause once this many more events have changed a watched species, or sooner.
    fn pause_after_watched(&mut self, events: u64);

    /// The event at which the run is cut off, if that is not the job's limit as it stands.
    fn last_event(&self) -> Option<u64> {
        None
    }

    /// What has happened so far that the user should hear of.
    fn incidents(&self) -> Incidents {
        Incidents::default()
    }

    /// The engines that have run.
    fn engines(&self) -> &[Engine] {
        &[Engine::Direct]
    }
}

/// A run of a mass-action network.
pub struct NetworkStepper<'a> {
    network: &'a Interface,
    driver: Driver<'a>,
    allowance: Allowance,
}

impl<'a> NetworkStepper<'a> {
    pub fn new(network: &'a Interface, job: &Job, driver: Driver<'a>) -> Self {
        Self { network, allowance: Allowance::new(job, &driver), driver }
    }
}

impl Stepper for NetworkStepper<'_> {
    fn advance(&mut self, until: Until) -> Result<Pause, Error> {
        let pause = self.driver.advance(until);
        let pause = pause.map_err(|overflow| explain(self.network, self.driver.state.events, overflow))?;
        if pause == Pause::Turn {
            self.allowance.next_turn(&self.driver);
        }
        Ok(pause)
    }

    fn position(&self) -> Position<'_> {
        let state = &self.driver.state;
        Position {
            counts: state.counts(),
            amounts_and_variables: None,
            events: state.events,
            last_event_time: state.last_event_time,
            time_reached: state.time_reached(),
            output: state.output,
            last_change: state.last_change,
        }
    }

    fn is_silent(&self) -> bool {
        self.driver.is_silent()
    }

    fn set_counts(&mut self, time: f64, changes: &[(SpeciesId, u64)]) {
        self.driver.set_counts(time, changes);
    }

    fn pause_after_watched(&mut self, events: u64) {
        let state = &mut self.driver.state;
        state.last_watched_event = state.watched_events.saturating_add(events);
    }

    fn last_event(&self) -> Option<u64> {
        Some(self.allowance.last_event())
    }

    fn engines(&self) -> &[Engine] {
        &self.driver.engines
    }
}

pub(super) fn explain(network: &Interface, events: u64, overflow: Overflow) -> Error {
    let (what, hint) = match overflow {
        Overflow::Count(species) => {
            (format!("the count of `{}`", network.species[species].name), "the largest count is 2^63 - 1")
        }
        Overflow::Propensity => {
            ("the total propensity".to_owned(), "it must stay below 1e308: scale the rates down")
        }
        Overflow::Clock => ("the time".to_owned(), "it must stay below 1e308: scale the rates up"),
    };
    Error::limit(format!("{what} overflows at event {events}")).with_hint(hint)
}

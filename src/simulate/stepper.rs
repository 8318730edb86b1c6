//! What a run needs of the method that advances it, for a network and for any other model alike.

use super::engine::{Driver, Engine, Pause, Until, Work};
use super::incident::Incidents;
use crate::network::{Interface, SpeciesId};
use crate::support::Error;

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
    ///
    /// The interface names a species in a message.
    fn advance(&mut self, until: Until, interface: &Interface) -> Result<Pause, Error>;

    fn position(&self) -> Position<'_>;

    /// Whether nothing can happen any more. A stepper may pause before it has found that out.
    fn is_silent(&self) -> bool;

    /// At the time for which it has just paused.
    fn set_counts(&mut self, time: f64, changes: &[(SpeciesId, u64)]);

    /// Asks for a pause once this many more events have changed a watched species, or sooner.
    fn pause_after_watched(&mut self, events: u64);

    /// The work of the run so far, if it may be made in batches. It is exact at the end of a turn.
    fn work(&self) -> Work {
        0.0
    }

    /// What has happened so far that the user should hear of.
    fn incidents(&self) -> Incidents {
        Incidents::default()
    }

    /// The engines that have run, the one in use last.
    fn engines(&self) -> &[Engine] {
        &[Engine::Direct]
    }
}

impl Stepper for Driver<'_> {
    fn advance(&mut self, until: Until, interface: &Interface) -> Result<Pause, Error> {
        self.fire(until).map_err(|overflow| overflow.explain(interface, self.state.events))
    }

    fn position(&self) -> Position<'_> {
        let state = &self.state;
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
        !self.has_enabled_reaction()
    }

    fn set_counts(&mut self, time: f64, changes: &[(SpeciesId, u64)]) {
        self.restart_with(time, changes);
    }

    fn pause_after_watched(&mut self, events: u64) {
        let state = &mut self.state;
        state.last_watched_event = state.watched_events.saturating_add(events);
    }

    fn work(&self) -> Work {
        Driver::work(self)
    }

    fn engines(&self) -> &[Engine] {
        &self.engines
    }
}

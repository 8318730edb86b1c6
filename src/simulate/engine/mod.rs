//! Exact ways to advance a run, and the choice among them.
//!
//! Each method makes the same run wherever it is paused, so neither a sampling grid nor a
//! trajectory can change a result.

mod awake;
mod batch;
mod channels;
mod choice;
mod direct;
mod driver;
mod kernel;
mod law;
mod levels;
mod opening;
mod rejection;
mod state;
mod steady;
mod tally;
#[cfg(test)]
mod tests;
mod turns;

use serde::{Deserialize, Serialize};

use crate::network::{Interface, SpeciesId};
use crate::support::{Error, unknown_word};
pub(super) use driver::Driver;
pub(super) use kernel::Kernel;
pub(super) use state::{Clock, RunState};

/// How a run is computed. All are exact and run any network, so they differ only in speed and in
/// which run a seed gives.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Serialize,
    Deserialize,
    strum::Display,
    strum::EnumString,
    strum::VariantNames,
)]
#[strum(serialize_all = "lowercase", parse_err_ty = Error, parse_err_fn = unknown_engine)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Engine {
    /// Changes among the others as a run goes, by counting their work.
    #[default]
    Auto,
    /// Gillespie's direct method, for few enabled reactions.
    Direct,
    /// Composition and rejection, for many enabled reactions.
    Rejection,
    /// Thousands of events at once, for many molecules.
    Batch,
}

fn unknown_engine(name: &str) -> Error {
    unknown_word::<Engine>("engine", name)
}

/// Work is counted, never timed, so that a run is the same on every machine. The unit is about a
/// nanosecond.
pub(super) type Work = f64;

trait Algorithm {
    /// Fires events up to and including the time, and until that many have fired in all, or as many
    /// watched ones as the state allows.
    fn advance(&mut self, state: &mut RunState, until: Until) -> Result<Pause, Overflow>;

    /// All its work so far. It is exact at the end of a turn.
    fn work(&self) -> Work;
}

#[derive(Clone, Copy)]
pub(super) struct Until {
    pub time: f64,
    pub events: u64,
}

/// Why a run has handed back control.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Pause {
    /// Nothing can happen any more.
    Silent,
    Time,
    Events,
    /// The last event was the state's `last_watched_event`. This comes before any other pause.
    Watched,
    /// A turn is over. Nothing is known of the run's future, so any method can go on from here.
    Turn,
    /// The counts have just been changed from outside. No engine gives this.
    Intervened,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Overflow {
    Count(SpeciesId),
    Propensity,
    Clock,
}

impl Overflow {
    pub fn explain(self, interface: &Interface, events: u64) -> Error {
        let (what, hint) = match self {
            Overflow::Count(species) => (
                format!("the count of `{}`", interface.species[species].name),
                "the largest count is 2^63 - 1",
            ),
            Overflow::Propensity => {
                ("the total propensity".to_owned(), "it must stay below 1e308: scale the rates down")
            }
            Overflow::Clock => ("the time".to_owned(), "it must stay below 1e308: scale the rates up"),
        };
        Error::limit(format!("{what} overflows at event {events}")).with_hint(hint)
    }
}

//! How long jobs report, and are stopped.

use std::ops::ControlFlow;

/// How far a simulation or verification has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// Finished runs or inputs.
    pub done: u64,
    /// All runs or inputs.
    pub total: u64,
    /// Events so far, or configurations of the input in hand.
    pub work: u64,
    /// What `done` counts, and what `work` does, as plural nouns.
    pub units: [&'static str; 2],
}

impl Progress {
    pub(crate) const NONE: Self = Self { done: 0, total: 0, work: 0, units: ["inputs", "steps"] };
}

/// Is called every fraction of a second, from any thread. `Break` ends the job early.
pub type Monitor<'a> = &'a (dyn Fn(Progress) -> ControlFlow<()> + Sync);

pub(crate) const UNWATCHED: Monitor = &|_| ControlFlow::Continue(());

//! What is recorded of one run.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};

use super::reading::Reading;
use crate::network::Input;

/// The result of one run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Run {
    /// `None` if the network kept its own counts.
    pub input: Option<Input>,
    /// The run's number among the runs of its input, from 0.
    pub run: u64,
    /// The output at the end.
    pub output: Option<bool>,
    /// What is known about that output.
    pub verdict: Verdict,
    /// Reactions fired, and a model's events executed.
    pub events: u64,
    /// The time at the end.
    pub time: f64,
    /// The events until the output last changed.
    pub last_change_events: u64,
    /// The time at which the output last changed.
    pub last_change_time: f64,
    /// Why the run ended.
    pub stop: Stop,
    /// The molecules at the start, if they are fewer than 2⁶⁴. A run from a file of version 0.1.0 may lack the fields from here on.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub population: Option<u64>,
    /// `time` as meetings for each agent, if every reaction turns two molecules into two.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub parallel_time: Option<f64>,
    /// `last_change_time` in the same way.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub last_change_parallel_time: Option<f64>,
    /// If it fell silent, the time of its last event.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub silence_time: Option<f64>,
    /// `silence_time` as parallel time.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub silence_parallel_time: Option<f64>,
    /// The output that the network's `decides` asks for, if that applies to this run.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub claimed: Option<bool>,
    /// Whether the last counts keep the network's `ensures`, if that applies to this run.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ensured: Option<bool>,
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub(super) watched: IndexMap<String, Reading, FxBuildHasher>,
}

/// What is known about a run's last output.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// Proved: every configuration that can be reached from the last one has this output.
    Stable,
    /// The output held for at least the last half of the events, and the proof exceeded its limit.
    Observed,
    /// There is no output, or it can still change, or it has not held for long.
    Undecided,
}

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Stop {
    /// The output was proved stable.
    Stable,
    /// No reaction could fire, and no event could come.
    Silent,
    /// The run reached its time.
    Time,
    /// The run was cut off at its event limit.
    MaxEvents,
    /// The condition that it waited for came to hold.
    Until,
}

/// How far a run had got when it was interrupted.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Unfinished {
    pub input: Option<Input>,
    pub run: u64,
    pub events: u64,
    pub time: f64,
}

impl Run {
    /// The last counts of what was watched. A network without voters has them even if nothing was.
    pub fn watched(&self) -> impl Iterator<Item = (&str, u64)> {
        self.watched.iter().filter_map(|(name, reading)| Some((name.as_str(), reading.as_count()?)))
    }

    /// The same with the values of watched rules and parameters, which are NaN where they are not finite.
    pub fn values(&self) -> impl Iterator<Item = (&str, f64)> {
        self.watched.iter().map(|(name, reading)| (name.as_str(), reading.value()))
    }
}

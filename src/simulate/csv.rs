//! Runs and trajectories as CSV.

use std::io::{self, Write};

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxHashSet;
use serde_json::Value;

use super::active::ActiveRun;
use super::job::Job;
use super::outcome::{Run, Stop};
use super::probes::shown_columns;
use super::reading::Reading;
use super::report::Simulation;
use super::runner::Runner;
use crate::kinetic::ReactionSystem;
use crate::network::Input;
use crate::report::csv::{cell, headings};
use crate::support::{Error, Setting, wording};

/// The fields that every table of runs has, and those that it has if some run does.
const USUAL_FIELDS: [&str; 8] =
    ["run", "output", "verdict", "events", "time", "last_change_events", "last_change_time", "stop"];
const OPTIONAL_FIELDS: [&str; 7] = [
    "population",
    "parallel_time",
    "last_change_parallel_time",
    "silence_time",
    "silence_parallel_time",
    "claimed",
    "ensured",
];

impl Simulation {
    /// Writes a row for each run, with the fields of the JSON `runs` as columns. A named input `a`
    /// also has a column `input.a`, and a watched count `x` has `watched.x`.
    pub fn write_runs(&self, mut out: impl Write) -> io::Result<()> {
        let mut optional = FxHashSet::default();
        let mut named = IndexSet::new();
        for run in self.runs.iter() {
            let fields = serde_json::to_value(&run)?;
            optional.extend(OPTIONAL_FIELDS.into_iter().filter(|field| fields.get(field).is_some()));
            named.extend(named_counts(&run).map(|(name, _)| name));
        }
        let optional = OPTIONAL_FIELDS.into_iter().filter(|field| optional.contains(field));
        let fields = USUAL_FIELDS.into_iter().chain(optional).collect_vec();
        writeln!(out, "{}", headings(&[&["input"], &fields[..]].concat(), named.iter().cloned().collect()))?;

        for run in self.runs.iter() {
            let input = run.input.as_ref().map(|input| cell(&input.to_string())).unwrap_or_default();
            let values = serde_json::to_value(&run)?;
            let mut counts = vec![String::new(); named.len()];
            for (name, count) in named_counts(&run) {
                counts[named.get_index_of(&name).expect("all were collected")] = count.to_string();
            }
            let cells = fields.iter().map(|&field| plain(&values[field])).chain(counts);
            writeln!(out, "{input},{}", cells.format(","))?;
        }
        out.flush()
    }

    /// Writes the only run, with a row for its start and for each event and intervention. The run is made again, so
    /// this needs the system that was simulated.
    pub(crate) fn write_trajectory(&self, system: &ReactionSystem, mut out: impl Write) -> io::Result<()> {
        let (1, Some(run)) = (self.job.places(None).len(), self.runs.bare().next()) else {
            return Err(io::Error::other(of_one_run()));
        };
        let job = Job { samples: None, ..self.job.clone() };
        let runner = Runner::new(system, &job, false).map_err(io::Error::other)?;
        let mut active = runner.start(0).map_err(io::Error::other)?;
        let shown = shown_columns(&runner.probes.columns, &job.watch);
        let names = shown.iter().map(|&column| runner.probes.columns[column].name.clone());
        writeln!(out, "{}", headings(&["time"], names.collect()))?;
        loop {
            let position = active.position();
            let time = position.last_event_time;
            let readings = runner.probes.sample(system, position, time).map_err(io::Error::other)?.readings;
            let cells = shown.iter().map(|&column| readings[column]);
            writeln!(out, "{},{}", active.job_time(time), cells.format(","))?;
            if !go_to_next_change(&mut active, &job, &run).map_err(io::Error::other)? {
                return out.flush();
            }
        }
    }
}

/// To the next event or intervention. Returns false at the end of the run.
fn go_to_next_change(active: &mut ActiveRun, job: &Job, run: &Run) -> Result<bool, Error> {
    let events = active.position().events;
    let is_cut_off = run.stop == Stop::MaxEvents && events == run.events;
    if is_cut_off || events == run.events && active.schedule.is_empty() {
        return Ok(false);
    }
    Ok(active.take_steps(job.end(), 1)? > 0)
}

impl Job {
    /// Fails, before any run is made, if [`Simulation::write_trajectory`] would.
    pub fn check_trajectory(&self) -> Result<(), Error> {
        let is_whole = self.shard.is_none_or(|shard| shard.is_whole());
        if self.runs == 1 && self.inputs.len() <= 1 && is_whole { Ok(()) } else { Err(of_one_run()) }
    }
}

fn of_one_run() -> Error {
    let hint = wording!["give one input, and no ", Setting::Runs, " or ", Setting::Shard];
    Error::new("a trajectory is of one run").with_hint(hint)
}

fn named_counts(run: &Run) -> impl Iterator<Item = (String, Reading)> {
    let inputs = match &run.input {
        Some(Input::Named(counts)) => &counts[..],
        _ => &[],
    };
    let inputs = inputs.iter().map(|(name, count)| (format!("input.{name}"), Reading::Count(*count)));
    inputs.chain(run.watched.iter().map(|(name, &reading)| (format!("watched.{name}"), reading)))
}

/// A number, a truth value or one of the project's own words.
fn plain(value: &Value) -> String {
    if value.is_null() { String::new() } else { value.to_string().replace('"', "") }
}

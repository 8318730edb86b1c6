//! The finished runs of a job, kept field by field.
//!
//! A job may have millions of runs, and most fields are the same in all of them. Such a field takes no memory.

use std::ops::Range;

use indexmap::IndexMap;
use serde::Serialize;

use super::outcome::{Run, Stop, Verdict};
use super::reading::Reading;
use crate::network::Input;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Runs {
    /// Each input, with its rows.
    inputs: Vec<(Option<Input>, Range<usize>)>,
    /// A run's number less its row, which is the same for all runs of an input.
    number_less_row: Column<u64>,
    outcome: Column<Outcome>,
    events: Column<u64>,
    last_change_events: Column<u64>,
    population: Column<Option<u64>>,
    /// The bits of each time, in the order of [`times_of`].
    times: [Column<u64>; 6],
    watched: IndexMap<String, Column<Option<Reading>>>,
}

/// The runs of one input.
#[derive(Clone)]
pub struct Group<'a> {
    pub input: Option<&'a Input>,
    runs: &'a Runs,
    rows: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Outcome {
    output: Option<bool>,
    verdict: Verdict,
    stop: Stop,
    claimed: Option<bool>,
    ensured: Option<bool>,
}

/// A value for each row. The last one that is listed also stands for all later rows.
#[derive(Clone, Debug, PartialEq)]
struct Column<T>(Vec<T>);

impl Runs {
    pub fn len(&self) -> usize {
        self.inputs.last().map_or(0, |(_, rows)| rows.end)
    }

    pub fn push(&mut self, run: &Run) {
        let row = self.len();
        match self.inputs.last_mut() {
            Some((input, rows)) if *input == run.input => rows.end += 1,
            _ => self.inputs.push((run.input.clone(), row..row + 1)),
        }
        let Run { output, verdict, stop, claimed, ensured, .. } = *run;
        self.outcome.set(row, Outcome { output, verdict, stop, claimed, ensured });
        self.number_less_row.set(row, run.run.wrapping_sub(row as u64));
        self.events.set(row, run.events);
        self.last_change_events.set(row, run.last_change_events);
        self.population.set(row, run.population);
        for (column, time) in self.times.iter_mut().zip(times_of(run)) {
            column.set(row, time.unwrap_or(f64::NAN).to_bits());
        }
        for name in run.watched.keys() {
            if !self.watched.contains_key(name) {
                self.watched.insert(name.clone(), Column(vec![None; row.min(1)]));
            }
        }
        for (name, column) in &mut self.watched {
            column.set(row, run.watched.get(name).copied());
        }
    }

    pub fn by_input(&self) -> impl Iterator<Item = Group<'_>> {
        self.inputs.iter().map(|(input, rows)| Group {
            input: input.as_ref(),
            runs: self,
            rows: rows.clone(),
        })
    }

    pub fn iter(&self) -> impl Iterator<Item = Run> {
        self.by_input().flat_map(Group::whole_runs)
    }

    /// The runs without their inputs and what they watched, which is much quicker.
    pub fn bare(&self) -> impl Iterator<Item = Run> {
        (0..self.len()).map(|row| self.bare_at(row))
    }

    fn bare_at(&self, row: usize) -> Run {
        let Outcome { output, verdict, stop, claimed, ensured } = self.outcome.get(row);
        let time = |field: usize| f64::from_bits(self.times[field].get(row));
        let optional_time = |field: usize| Some(time(field)).filter(|time| !time.is_nan());
        Run {
            input: None,
            run: self.number_less_row.get(row).wrapping_add(row as u64),
            output,
            verdict,
            events: self.events.get(row),
            time: time(0),
            last_change_events: self.last_change_events.get(row),
            last_change_time: time(1),
            stop,
            population: self.population.get(row),
            parallel_time: optional_time(2),
            last_change_parallel_time: optional_time(3),
            silence_time: optional_time(4),
            silence_parallel_time: optional_time(5),
            claimed,
            ensured,
            watched: IndexMap::default(),
        }
    }
}

fn times_of(run: &Run) -> [Option<f64>; 6] {
    [
        Some(run.time),
        Some(run.last_change_time),
        run.parallel_time,
        run.last_change_parallel_time,
        run.silence_time,
        run.silence_parallel_time,
    ]
}

impl Serialize for Runs {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter())
    }
}

impl<'a> Group<'a> {
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// As [`Runs::bare`].
    pub fn bare(&self) -> impl Iterator<Item = Run> {
        self.rows.clone().map(|row| self.runs.bare_at(row))
    }

    pub fn whole_runs(self) -> impl Iterator<Item = Run> {
        let Self { input, runs, rows } = self;
        rows.map(move |row| {
            let watched =
                runs.watched.iter().filter_map(|(name, column)| Some((name.clone(), column.get(row)?)));
            Run { input: input.cloned(), watched: watched.collect(), ..runs.bare_at(row) }
        })
    }

    /// Each watched name, with its last value in each run. A run from an older shard may have none.
    pub fn readings(&self) -> impl Iterator<Item = (&'a str, impl Iterator<Item = Option<Reading>>)> {
        let columns = self.runs.watched.iter();
        columns.map(|(name, column)| (name.as_str(), self.rows.clone().map(|row| column.get(row))))
    }
}

impl<T> Default for Column<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Copy + PartialEq> Column<T> {
    /// The rows are set in order.
    fn set(&mut self, row: usize, value: T) {
        if let Some(&last) = self.0.last() {
            if last == value {
                return;
            }
            self.0.resize(row, last);
        }
        self.0.push(value);
    }

    fn get(&self, row: usize) -> T {
        self.0[row.min(self.0.len() - 1)]
    }
}

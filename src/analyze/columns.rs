//! The results as the columns of a table, and as CSV.

use std::io::{self, Write};

use itertools::Itertools;

use super::ExtendedFloat;
use super::options::of_one_input;
use super::report::{Analysis, AnalysisRow, MeanTime};
use crate::network::Input;
use crate::report::csv::{cell, headings};

/// Picks one mean time of a row.
#[derive(Clone, Copy)]
pub struct Clock {
    /// The field in the JSON.
    pub field: &'static str,
    pub words: &'static str,
    pub read: fn(&AnalysisRow) -> Option<MeanTime>,
}

/// Each kind of time, and then the same in parallel time.
pub const UNTIL: [Clock; 2] = [
    Clock { field: "until_time", words: "time until it holds", read: |row| row.until_time },
    Clock {
        field: "until_parallel_time",
        words: "parallel time until it holds",
        read: |row| row.until_parallel_time,
    },
];
pub const SETTLE: [Clock; 2] = [
    Clock { field: "settle_time", words: "time to settle", read: |row| row.settle_time },
    Clock {
        field: "settle_parallel_time",
        words: "parallel time to settle",
        read: |row| row.settle_parallel_time,
    },
];
pub const SILENCE: [Clock; 2] = [
    Clock { field: "silence_time", words: "time to silence", read: |row| row.silence_time },
    Clock {
        field: "silence_parallel_time",
        words: "parallel time to silence",
        read: |row| row.silence_parallel_time,
    },
];

impl Analysis {
    /// Writes a row for each input, with the fields of the JSON. An infinite time is `inf`.
    pub fn write_csv(&self, mut out: impl Write) -> io::Result<()> {
        // A row may lack some fields, so each new one goes after the one before it in its row.
        let mut names: Vec<String> = Vec::new();
        for row in &self.rows {
            let mut next = 0;
            for (name, _) in record(row) {
                match names[next..].iter().position(|listed| *listed == name) {
                    Some(skipped) => next += skipped,
                    None => names.insert(next, name),
                }
                next += 1;
            }
        }
        writeln!(out, "{}", headings(&["input"], names.clone()))?;
        for row in &self.rows {
            let input = row.input.as_ref().map(|input| cell(&input.to_string())).unwrap_or_default();
            let record = record(row);
            let mut fields = record.iter().peekable();
            let cells = names
                .iter()
                .map(|name| fields.next_if(|(own, _)| own == name).map_or("", |(_, value)| value));
            writeln!(out, "{input},{}", cells.format(","))?;
        }
        out.flush()
    }

    /// Writes `name,count,probability` for each watched count of the only input. It leaves out the values
    /// whose chance has no known digit.
    pub fn write_distribution(&self, mut out: impl Write) -> io::Result<()> {
        if self.rows.len() > 1 {
            return Err(io::Error::other(of_one_input()));
        }
        writeln!(out, "name,count,probability")?;
        for count in self.rows.iter().flat_map(|row| &row.counts) {
            let name = cell(&count.name);
            for (value, chance) in &count.distribution.0 {
                if chance.unresolved().is_none() {
                    writeln!(out, "{name},{value},{}", chance.given().min(ExtendedFloat::ONE).written_out())?;
                }
            }
        }
        out.flush()
    }

    /// Of each kind of time that the rows have, the parallel one if there is one.
    pub(super) fn clocks(&self) -> Vec<Clock> {
        let is_there = |clock: &Clock| self.rows.iter().any(|row| (clock.read)(row).is_some());
        // Without voters or outputs, to settle is to fall silent.
        let settle = (self.has_voters || self.has_outputs).then_some(SETTLE);
        [Some(UNTIL), settle, Some(SILENCE)]
            .into_iter()
            .flatten()
            .filter_map(|pair| pair.into_iter().rev().find(is_there))
            .collect()
    }
}

/// The fields after the input.
fn record(row: &AnalysisRow) -> Vec<(String, String)> {
    let mut fields = Vec::new();
    if let Some(Input::Named(counts)) = &row.input {
        fields.extend(counts.iter().map(|(name, count)| (format!("input.{name}"), count.to_string())));
    }
    let number = |(name, value): (&str, Option<ExtendedFloat>)| Some((name.to_owned(), value?.written_out()));
    let time = |clock: Clock| {
        let written = (clock.read)(row)?.finite().map_or("inf".to_owned(), ExtendedFloat::written_out);
        Some((clock.field.to_owned(), written))
    };
    fields.push(("configurations".to_owned(), row.configurations.to_string()));
    fields.extend(
        [("true", row.r#true), ("false", row.r#false), ("none", row.none)].into_iter().filter_map(number),
    );
    fields.extend([SETTLE, SILENCE].into_iter().flatten().filter_map(time));
    // An unknown mean keeps its column, so that all rows have their counts in one order.
    let written = |value: Option<&ExtendedFloat>| value.map(|value| value.written_out()).unwrap_or_default();
    for count in &row.counts {
        let mean = count.large_value().map_or(written(row.mean.get(&count.name)), |value| value.to_string());
        fields.push((format!("mean.{}", count.name), mean));
    }
    for count in &row.counts {
        fields.push((format!("sd.{}", count.name), written(row.sd.get(&count.name))));
    }
    fields.extend(number(("reached", row.reached)));
    fields.extend(UNTIL.into_iter().filter_map(time));
    fields.extend(number(("error", Some(ExtendedFloat::of(row.error)))));
    fields.extend(number(("moment_error", row.moment_error.map(ExtendedFloat::of))));
    fields.extend(number(("unresolved", Some(row.unresolved).filter(|lack| !lack.is_zero()))));
    fields
}

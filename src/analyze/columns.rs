//! The results as the columns of a table, and as CSV.

use std::io::{self, Write};

use itertools::Itertools;

use super::Wide;
use super::options::of_one_input;
use super::report::{Analysis, AnalysisRow, MeanTime};
use crate::network::Input;
use crate::simulate::{cell, headings};

/// Picks one mean time of a row.
#[derive(Clone, Copy)]
pub struct Clock {
    /// Its field in the JSON.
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
        let records = self.rows.iter().map(record).collect_vec();
        let names = records.iter().flatten().map(|(name, _)| name.clone()).unique().collect_vec();
        writeln!(out, "{}", headings(&["input"], names.clone()))?;
        for (row, record) in self.rows.iter().zip(&records) {
            let input = row.input.as_ref().map(|input| cell(&input.to_string())).unwrap_or_default();
            // A row that a limit has cut short lacks some fields.
            let mut fields = record.iter().peekable();
            let cells = names
                .iter()
                .map(|name| fields.next_if(|(own, _)| own == name).map_or("", |(_, value)| value));
            writeln!(out, "{input},{}", cells.format(","))?;
        }
        out.flush()
    }

    /// Writes `name,count,probability` for each watched count of the only input.
    pub fn write_distribution(&self, mut out: impl Write) -> io::Result<()> {
        if self.rows.len() > 1 {
            return Err(io::Error::other(of_one_input()));
        }
        writeln!(out, "name,count,probability")?;
        for (name, distribution) in self.rows.iter().flat_map(|row| row.mean.keys().zip(&row.distributions)) {
            let name = cell(name);
            for (count, chance) in &distribution.0 {
                writeln!(out, "{name},{count},{}", in_full(chance.value.min(Wide::ONE)))?;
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
    let number = |(name, value): (&str, Option<Wide>)| Some((name.to_owned(), in_full(value?)));
    let time = |clock: Clock| {
        let written = (clock.read)(row)?.finite().map_or("inf".to_owned(), in_full);
        Some((clock.field.to_owned(), written))
    };
    fields.push(("configurations".to_owned(), row.configurations.to_string()));
    fields.extend(
        [("true", row.r#true), ("false", row.r#false), ("none", row.none)].into_iter().filter_map(number),
    );
    fields.extend([SETTLE, SILENCE].into_iter().flatten().filter_map(time));
    for (moment, values) in [("mean", &row.mean), ("sd", &row.sd)] {
        fields.extend(values.iter().map(|(name, &value)| (format!("{moment}.{name}"), in_full(value))));
    }
    fields.extend(number(("reached", row.reached)));
    fields.extend(UNTIL.into_iter().filter_map(time));
    fields.extend(number(("error", Some(Wide::of(row.error)))));
    fields.extend(number(("unresolved", Some(row.unresolved).filter(|lack| !lack.is_zero()))));
    fields
}

fn in_full(value: Wide) -> String {
    value.to_f64().map_or_else(|| value.to_string(), |plain| format!("{plain:?}"))
}

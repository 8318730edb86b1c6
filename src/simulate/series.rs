//! Counts on a time grid. Sums over runs are exact, so their order cannot matter.

use std::io::{self, Write};

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use smallvec::{SmallVec, smallvec};

use super::exact_sum::Sum;
use super::job::Job;
use super::probes::{Column, Sample, shown_columns};
use crate::report::csv::headings;
use crate::report::numbers::number;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Series {
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Row {
    /// The runs that got this far, and those of them with each output.
    pub runs: u64,
    pub false_runs: u64,
    pub true_runs: u64,
    /// A long table has few columns, and no room for an allocation in each row.
    sums: SmallVec<[Sum; 1]>,
    squares: SmallVec<[Sum; 1]>,
}

impl Series {
    pub fn new(columns: &[Column], samples: u32) -> Self {
        let zeros = smallvec![Sum::default(); columns.len()];
        let row = Row { runs: 0, false_runs: 0, true_runs: 0, sums: zeros.clone(), squares: zeros };
        Self { columns: columns.to_vec(), rows: vec![row; samples as usize + 1] }
    }

    pub fn add(&mut self, samples: &[Sample]) {
        for (row, Sample { readings, output }) in self.rows.iter_mut().zip(samples) {
            row.runs += 1;
            row.false_runs += u64::from(*output == Some(false));
            row.true_runs += u64::from(*output == Some(true));
            for (column, &reading) in readings.iter().enumerate() {
                row.sums[column].add_with_square(&mut row.squares[column], reading);
            }
        }
    }

    /// Whether a series from a file can be that of `runs` runs of this job.
    pub fn fits(&self, job: &Job, runs: u64) -> bool {
        let width = self.columns.len();
        let is_sound = |row: &Row| {
            let mut sums = itertools::izip!(&self.columns, &row.sums, &row.squares);
            (row.sums.len(), row.squares.len()) == (width, width)
                && row.false_runs.saturating_add(row.true_runs) <= row.runs
                && row.runs <= runs
                && sums.all(|(column, sum, squares)| {
                    (column.is_real || sum.is_of_counts()) && sum.fits(squares, row.runs)
                })
        };
        job.samples.is_some_and(|samples| self.rows.len() == samples as usize + 1)
            && self.rows.iter().all(is_sound)
    }

    pub fn merge(&mut self, other: &Series) {
        for (row, more) in self.rows.iter_mut().zip(&other.rows) {
            row.runs += more.runs;
            row.false_runs += more.false_runs;
            row.true_runs += more.true_runs;
            let totals = row.sums.iter_mut().chain(&mut row.squares);
            totals.zip(more.sums.iter().chain(&more.squares)).for_each(|(total, part)| total.add(part));
        }
    }

    /// The rows that every run reached. A mean over only the slower runs would be biased.
    pub fn complete_rows(&self, runs: u64) -> &[Row] {
        &self.rows[..self.rows.iter().take_while(|row| row.runs == runs && runs > 0).count()]
    }

    pub fn write_csv(&self, job: &Job, runs: u64, out: &mut dyn Write) -> io::Result<()> {
        let shown = shown_columns(&self.columns, &job.watch);
        let suffixes: &[&str] = if runs > 1 { &["-mean", "-sd"] } else { &[""] };
        let names = suffixes.iter().cartesian_product(&shown);
        let names = names.map(|(suffix, &column)| format!("{}{suffix}", self.columns[column].name));
        writeln!(out, "{}", headings(&["time"], names.collect()))?;
        for (position, row) in self.complete_rows(runs).iter().enumerate() {
            let time = job.time_of(position);
            let show = |column: usize, value: f64| {
                if self.columns[column].is_real { number(value) } else { value.to_string() }
            };
            if runs > 1 {
                let means = shown.iter().map(|&column| show(column, row.mean(column)));
                let deviations = shown.iter().map(|&column| show(column, row.deviation(column)));
                writeln!(out, "{time},{}", means.chain(deviations).format(","))?;
            } else {
                let exactly = |&column: &usize| match self.columns[column].is_real {
                    true => number(row.mean(column)),
                    false => String::from(row.sums[column].clone()),
                };
                writeln!(out, "{time},{}", shown.iter().map(exactly).format(","))?;
            }
        }
        Ok(())
    }
}

impl Row {
    pub fn mean(&self, column: usize) -> f64 {
        self.sums[column].approximately() / self.runs as f64
    }

    /// The sample standard deviation, or 0 for one run.
    pub fn deviation(&self, column: usize) -> f64 {
        let scatter = self.sums[column].scatter(&self.squares[column], self.runs);
        (scatter.approximately() / (self.runs * (self.runs - 1)).max(1) as f64).sqrt()
    }
}

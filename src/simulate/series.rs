//! Counts on a time grid. Sums over runs are exact integers, so their order cannot matter.

use std::io::{self, Write};

use itertools::Itertools;
use num_bigint::BigUint;
use num_traits::ToPrimitive;
use serde::{Deserialize, Serialize};

use super::engine::Engine;
use super::job::Job;
use crate::diagnostic::Error;
use crate::network::{Network, Probe, SpeciesId};

const MOST_CELLS: u64 = 10_000_000;

/// What to read at each sample.
pub struct Probes {
    probes: Vec<Probe>,
    columns: Vec<Column>,
}

pub struct Sample {
    pub counts: Vec<u64>,
    output: Option<bool>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Column {
    pub name: String,
    pub is_register: bool,
}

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
    sums: Vec<Sum>,
    squares: Vec<Sum>,
}

/// A string in JSON, where long numbers would be rounded.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
struct Sum(BigUint);

impl Probes {
    pub fn new(network: &Network, watch: &[String]) -> Result<Self, Error> {
        let species = network.species.indices().map(Probe::Species);
        let registers = (0..network.registers.len()).map(Probe::Register);
        let probes: Vec<Probe> = match watch {
            [] => species.chain(registers).collect(),
            _ => watch.iter().map(|name| network.probe(name)).try_collect()?,
        };
        let columns = probes.iter().map(|&probe| match probe {
            Probe::Species(id) => Column { name: network.species[id].name.clone(), is_register: false },
            Probe::Register(place) => {
                Column { name: network.registers[place].name.clone(), is_register: true }
            }
        });
        Ok(Self { columns: columns.collect(), probes })
    }

    pub fn sample(&self, network: &Network, engine: &Engine) -> Sample {
        let count_of = |species: SpeciesId| engine.counts()[species.index()];
        let reads_registers = self.columns.iter().any(|column| column.is_register);
        let registers = if reads_registers { network.register_counts(count_of) } else { Vec::new() };
        let counts = self.probes.iter().map(|&probe| match probe {
            Probe::Species(species) => count_of(species),
            Probe::Register(place) => registers[place],
        });
        Sample { counts: counts.collect(), output: engine.output }
    }
}

impl Series {
    pub fn new(probes: &Probes, samples: u32) -> Result<Self, Error> {
        let (rows, columns) = (u64::from(samples) + 1, probes.columns.len());
        // A row takes about as much memory as three more cells.
        if rows * (columns as u64 + 3) > MOST_CELLS {
            return Err(Error::limit(format!("{rows} rows of {columns} columns are too many to record"))
                .with_hint("lower --samples, or pick columns with --watch"));
        }
        let zeros = vec![Sum::default(); columns];
        let row = Row { runs: 0, false_runs: 0, true_runs: 0, sums: zeros.clone(), squares: zeros };
        Ok(Self { columns: probes.columns.clone(), rows: vec![row; rows as usize] })
    }

    pub fn add(&mut self, samples: &[Sample]) {
        for (row, Sample { counts, output }) in self.rows.iter_mut().zip(samples) {
            row.runs += 1;
            row.false_runs += u64::from(*output == Some(false));
            row.true_runs += u64::from(*output == Some(true));
            for (column, &count) in counts.iter().enumerate().filter(|(_, count)| **count > 0) {
                row.sums[column].0 += count;
                row.squares[column].0 += u128::from(count).pow(2);
            }
        }
    }

    /// Whether a series from a file can be that of `runs` runs of this job.
    pub fn fits(&self, job: &Job, runs: u64) -> bool {
        let width = self.columns.len();
        let is_sound = |row: &Row| {
            let sums = row.sums.iter().zip(&row.squares);
            (row.sums.len(), row.squares.len()) == (width, width)
                && row.false_runs.saturating_add(row.true_runs) <= row.runs
                && row.runs <= runs
                && sums.into_iter().all(|(sum, squares)| &sum.0 * &sum.0 <= &squares.0 * row.runs)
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
            totals.zip(more.sums.iter().chain(&more.squares)).for_each(|(total, part)| total.0 += &part.0);
        }
    }

    /// The rows that every run reached. A mean over only the slower runs would be biased.
    pub fn complete_rows(&self, runs: u64) -> &[Row] {
        &self.rows[..self.rows.iter().take_while(|row| row.runs == runs && runs > 0).count()]
    }

    pub fn write_csv(&self, job: &Job, runs: u64, out: &mut dyn Write) -> io::Result<()> {
        let shown = self
            .columns
            .iter()
            .positions(|column| !(column.is_register && job.watch.is_empty()))
            .collect_vec();
        let suffixes: &[&str] = if runs > 1 { &["-mean", "-sd"] } else { &[""] };
        let headings = suffixes
            .iter()
            .cartesian_product(&shown)
            .map(|(suffix, &column)| heading(&self.columns[column].name, suffix));
        writeln!(out, "time,{}", headings.format(","))?;
        for (position, row) in self.complete_rows(runs).iter().enumerate() {
            let time = job.time_of(position);
            if runs > 1 {
                let (means, deviations) =
                    (shown.iter().map(|&at| row.mean(at)), shown.iter().map(|&at| row.deviation(at)));
                writeln!(out, "{time},{}", means.chain(deviations).format(","))?;
            } else {
                writeln!(out, "{time},{}", shown.iter().map(|&column| &row.sums[column].0).format(","))?;
            }
        }
        Ok(())
    }
}

/// A name from a JSON file can hold anything, and must stay one cell of text.
fn heading(name: &str, suffix: &str) -> String {
    let is_mistakable = name.starts_with(['=', '+', '-', '@']) || (name == "time" && suffix.is_empty());
    let text =
        format!("{}{}{suffix}", if is_mistakable { "s_" } else { "" }, crate::diagnostic::one_line(name));
    if text.contains([',', '"']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}

impl Row {
    pub fn mean(&self, column: usize) -> f64 {
        approximate(&self.sums[column].0) / self.runs as f64
    }

    /// The sample standard deviation, or 0 for one run.
    pub fn deviation(&self, column: usize) -> f64 {
        let (sum, squares) = (&self.sums[column].0, &self.squares[column].0);
        (approximate(&(squares * self.runs - sum * sum)) / (self.runs * (self.runs - 1)).max(1) as f64).sqrt()
    }
}

fn approximate(number: &BigUint) -> f64 {
    number.to_f64().unwrap_or(f64::INFINITY)
}

impl From<Sum> for String {
    fn from(sum: Sum) -> Self {
        sum.0.to_string()
    }
}

impl TryFrom<String> for Sum {
    type Error = &'static str;

    fn try_from(digits: String) -> Result<Self, Self::Error> {
        const MOST_DIGITS: usize = 60;
        (digits.len() <= MOST_DIGITS)
            .then(|| digits.parse().ok())
            .flatten()
            .map(Sum)
            .ok_or("expected a sum of counts")
    }
}

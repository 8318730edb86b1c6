//! What was found for each input, how it is known, and what that adds up to.

use std::fmt;

use itertools::Itertools;
use serde::Serialize;

use super::{Level, Trace};
use crate::diagnostic::{counted, one_line};
use crate::network::{Input, Target};
use crate::search::Exceeded;
use crate::simulate::{Run, Verdict};

/// One row for each input and method. It prints as a table with a summary, and serialises as
/// `verify --json` does.
#[derive(Clone, Debug)]
pub struct Verification {
    pub(super) claim: Option<String>,
    pub(super) noise: u64,
    pub(super) rows: Vec<Row>,
    pub(super) exceeded: Option<Exceeded>,
}

/// What a verification adds up to. It speaks of the inputs that were given, and of no others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Outcome {
    /// Proved: every fair run gives the claimed answer.
    Confirmed,
    /// Every simulated run ended stable on the claimed answer. That is no proof.
    Consistent,
    /// There is no claim, and each input has its finding.
    Reported,
    /// Proved: some fair run does not give the claimed answer.
    Refuted,
    /// A limit came first.
    Undecided,
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct Row {
    pub input: Option<Input>,
    level: Level,
    #[serde(skip_serializing_if = "Option::is_none")]
    target: Option<Target>,
    method: Method,
    pub claimed: Option<bool>,
    pub found: Option<bool>,
    pub evidence: Evidence,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub configurations: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub events: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seed: Option<u64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub runs: Vec<Run>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trace: Option<Trace>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Method {
    Exhaustive,
    Gillespie,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Evidence {
    /// Some fair run settles on the other answer, or on none.
    Counterexample,
    /// Every fair run settles on what was found.
    EveryRun,
    /// There is no claim, and the fair runs do not all settle on one answer.
    NoAnswer,
    /// The weakest verdict among the Gillespie runs.
    Stable,
    Observed,
    Undecided,
    Limit,
    /// The search stopped before this input.
    Skipped,
}

impl Row {
    pub fn new(
        input: Option<Input>,
        level: Level,
        target: Option<Target>,
        method: Method,
        claimed: Option<bool>,
    ) -> Self {
        let (found, configurations, events, seed, runs, trace) = Default::default();
        Self {
            input,
            level,
            target,
            method,
            claimed,
            found,
            evidence: Evidence::Skipped,
            configurations,
            events,
            seed,
            runs,
            trace,
        }
    }

    fn subject(&self) -> String {
        self.target.map_or(self.level.to_string(), |target| format!("{target} network"))
    }

    fn cells(&self) -> [String; 6] {
        let answer = |answer: Option<bool>, otherwise: &str| {
            answer.map_or(otherwise.to_owned(), |answer| answer.to_string())
        };
        let verdicts =
            [(Verdict::Stable, "stable"), (Verdict::Observed, "observed"), (Verdict::Undecided, "undecided")];
        let tally = verdicts
            .iter()
            .map(|(verdict, name)| (self.runs.iter().filter(|run| run.verdict == *verdict).count(), name));
        let tally =
            tally.filter(|(count, _)| *count > 0).map(|(count, name)| format!("{count} {name}")).join(", ");
        let how = match (self.evidence, self.method) {
            (Evidence::EveryRun, _) => "every fair run".to_owned(),
            (Evidence::Counterexample, Method::Exhaustive) => "REFUTED by a fair run".to_owned(),
            (Evidence::Counterexample, Method::Gillespie) => "REFUTED by a stable run".to_owned(),
            (Evidence::NoAnswer, _) => "runs disagree or never settle".to_owned(),
            (Evidence::Limit, _) => "limit reached".to_owned(),
            (Evidence::Skipped, _) => "not searched".to_owned(),
            _ => format!("Gillespie runs: {tally}"),
        };
        let work = self
            .configurations
            .map(|count| counted(count, "configuration"))
            .or(self.events.map(|count| counted(count, "event")));
        let unknown = if matches!(self.evidence, Evidence::Counterexample | Evidence::NoAnswer) {
            "no answer"
        } else {
            "?"
        };
        let input = self.input.as_ref().map_or("-".to_owned(), Input::to_string);
        [
            input,
            self.subject(),
            answer(self.claimed, "-"),
            answer(self.found, unknown),
            how,
            work.unwrap_or_default(),
        ]
    }
}

impl Verification {
    /// Where there is an exhaustive search, runs can refute but need not settle.
    pub fn outcome(&self) -> Outcome {
        let is_searched = self.rows.iter().any(|row| row.method == Method::Exhaustive);
        let mut deciding = self.rows.iter().filter(|row| (row.method == Method::Exhaustive) == is_searched);
        match () {
            _ if self.rows.iter().any(|row| row.evidence == Evidence::Counterexample) => Outcome::Refuted,
            _ if deciding.any(|row| row.evidence > Evidence::Stable) => Outcome::Undecided,
            _ if self.claim.is_none() => Outcome::Reported,
            _ if is_searched => Outcome::Confirmed,
            _ => Outcome::Consistent,
        }
    }

    /// The answer found for each row, where there is one.
    pub fn answers(&self) -> Vec<Option<bool>> {
        self.rows.iter().map(|row| row.found).collect()
    }

    /// The trace of each refuted input.
    pub fn traces(&self) -> impl Iterator<Item = &Trace> {
        self.rows.iter().filter_map(|row| row.trace.as_ref())
    }

    /// Adds the rows of another level or method for the same claim.
    pub fn append(&mut self, other: Verification) {
        self.rows.extend(other.rows);
        self.exceeded = self.exceeded.or(other.exceeded);
    }

    /// One sentence for each kind of finding, with exactly the inputs that it covers.
    fn summary(&self) -> Vec<String> {
        let mut sentences = Vec::new();
        for part in self.rows.chunk_by(|a, b| (a.level, a.method) == (b.level, b.method)) {
            let by_evidence = part.iter().sorted_by_key(|row| row.evidence).chunk_by(|row| row.evidence);
            for (evidence, rows) in &by_evidence {
                let rows = rows.collect_vec();
                let (subject, inputs) = (part[0].subject(), self.covered(&rows));
                let seed = part[0].seed.map(|seed| format!(" (seed {seed})")).unwrap_or_default();
                let is_claimed = self.claim.is_some();
                sentences.push(match evidence {
                    Evidence::Counterexample => format!("Refuted: the {subject} breaks the claim for {inputs}."),
                    Evidence::EveryRun if is_claimed => format!("Confirmed: every fair run of the {subject} gives the claimed answer for {inputs}."),
                    Evidence::EveryRun => format!("Every fair run of the {subject} gives the answer found for {inputs}."),
                    Evidence::NoAnswer => format!("The {subject} decides nothing for {inputs}."),
                    Evidence::Stable => {
                        let answer = if is_claimed { "the claimed answer" } else { "the answer found" };
                        format!("The sampled runs of the {subject}{seed} are stable on {answer} for {inputs}. Other runs may differ.")
                    }
                    Evidence::Observed | Evidence::Undecided => {
                        let state = if evidence == Evidence::Observed { "held an output without proof" } else { "had not all settled" };
                        format!("The sampled runs of the {subject}{seed} {state} for {inputs}; --max-events and --max-proof raise their limits.")
                    }
                    Evidence::Limit => {
                        let limit = limit_advice(self.exceeded.unwrap_or(Exceeded::Interrupted));
                        format!("Undecided: the search of the {subject} for {inputs} stopped at {limit}.")
                    }
                    Evidence::Skipped => format!("Not covered: {inputs}."),
                });
            }
        }
        sentences
    }

    fn covered(&self, rows: &[&Row]) -> String {
        let inputs = rows.iter().filter_map(|row| row.input.as_ref()).collect_vec();
        let list = match &inputs[..] {
            [] => "the network's own counts".to_owned(),
            [only] => format!("input {only}"),
            _ => format!("inputs {}", as_ranges(&inputs)),
        };
        if self.noise > 0 { format!("{list} with {}", counted(self.noise, "stray molecule")) } else { list }
    }
}

pub(super) fn limit_advice(exceeded: Exceeded) -> &'static str {
    match exceeded {
        Exceeded::Configurations => "the limit on configurations; raise it with --max-configurations",
        Exceeded::Memory => "the limit on memory; raise it with --max-memory",
        Exceeded::Count => "a count that overflows 2^63 - 1",
        Exceeded::Interrupted => "an interrupt",
    }
}

/// As `--input` would take them, or one by one if they fill no box.
fn as_ranges(inputs: &[&Input]) -> String {
    let ranges = |values: Vec<u64>| {
        let spans = values.into_iter().sorted().dedup().map(|value| (value, value));
        let spans = spans.coalesce(|a, b| if a.1 + 1 == b.0 { Ok((a.0, b.1)) } else { Err((a, b)) });
        spans
            .map(|(first, last)| if first == last { first.to_string() } else { format!("{first}..={last}") })
            .collect_vec()
    };
    let mut by_name = indexmap::IndexMap::<&str, Vec<u64>>::new();
    for input in inputs {
        match input {
            Input::Total(total) => by_name.entry("").or_default().push(*total),
            Input::Named(counts) => {
                counts.iter().for_each(|(name, count)| by_name.entry(name).or_default().push(*count))
            }
        }
    }
    let volume = by_name.values().map(|values| values.iter().unique().count()).fold(1, usize::saturating_mul);
    let sides = by_name.into_iter().map(|(name, values)| (name, ranges(values))).collect_vec();
    match &sides[..] {
        [("", totals)] => totals.join(", "),
        _ if volume == inputs.len() && sides.iter().all(|(_, ranges)| ranges.len() == 1) => {
            sides.iter().map(|(name, ranges)| format!("{name}={}", ranges[0])).join(",")
        }
        _ => inputs.iter().join("; "),
    }
}

impl fmt::Display for Verification {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "claim: {}", one_line(self.claim.as_deref().unwrap_or("none")))?;
        let heading = ["input", "of", "claimed", "found", "how it is known", "work"].map(String::from);
        let rows = self.rows.iter().filter(|row| row.evidence != Evidence::Skipped);
        let table = [heading].into_iter().chain(rows.map(Row::cells)).collect_vec();
        let widths: [usize; 6] = std::array::from_fn(|column| {
            table.iter().map(|cells| cells[column].chars().count()).max().unwrap_or(0)
        });
        for cells in &table {
            writeln!(
                f,
                "{}",
                cells.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}")).join("  ").trim_end()
            )?;
        }
        if let Some(trace) = self.traces().next() {
            write!(f, "\n{trace}")?;
        }
        writeln!(f, "\n{}", self.summary().join("\n"))
    }
}

impl Serialize for Verification {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Written<'a> {
            claim: &'a Option<String>,
            noise: u64,
            outcome: Outcome,
            summary: Vec<String>,
            rows: &'a [Row],
        }
        Written {
            claim: &self.claim,
            noise: self.noise,
            outcome: self.outcome(),
            summary: self.summary(),
            rows: &self.rows,
        }
        .serialize(serializer)
    }
}

//! Refutations that a person can read and the tool can replay.

use std::fmt::{self, Write};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Level;
use super::demand::Demand;
use crate::format::parse_versioned;
use crate::language::claim::{Claim, ClaimKind};
use crate::network::{Input, Target};
use crate::support::{Error, Setting, Source, Wording, counted, one_line, wording};

const FORMAT: &str = "pp2crn-trace";
/// Version 2 adds `ensures`, version 3 `always` and `crashes`, and version 4 `unit_rates`.
/// A trace has the oldest that can hold it.
const NEWEST_VERSION: u64 = 4;
/// A longer list of steps is printed with its middle left out. The saved trace has them all.
const MOST_LINES: usize = 40;
const LONGEST_REPEAT: usize = 24;
/// Folding fewer steps than this would make a trace no easier to read.
const FEWEST_FOLDED: usize = 6;

/// A fair run that breaks a claim. A trace serialises as `--save-trace` does.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Trace {
    format: String,
    version: u64,
    #[serde(flatten)]
    pub(super) situation: Situation,
    #[serde(flatten)]
    pub(super) lasso: Lasso,
}

/// What the run is a run of.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Situation {
    pub level: Level,
    pub target: Option<Target>,
    pub input: Option<Input>,
    pub noise: u64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub crashes: Option<u64>,
    pub claimed: Option<bool>,
    /// Present if this is the claim that the run breaks.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ensures: Option<String>,
    /// Likewise. The run then ends where it does not hold.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub always: Option<String>,
    /// The simulation that leads to the start, if a Gillespie run found the fault.
    pub after_run: Option<Lead>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Lead {
    pub seed: u64,
    pub run: u64,
    pub events: u64,
    /// Whether the run has the rate constant 1 in place of each positive one.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub unit_rates: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Lasso {
    pub start: String,
    pub steps: Vec<Step>,
    /// Leads back to where the steps end. Empty at a dead end.
    pub r#loop: Vec<Step>,
    pub ending: String,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Step {
    pub line: Option<u32>,
    /// If the line is in an imported file.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub file: Option<Arc<str>>,
    pub action: String,
    /// The configuration afterwards.
    pub state: String,
}

impl Trace {
    pub(super) fn new(demand: &Demand, broken: ClaimKind, after_run: Option<Lead>, lasso: Lasso) -> Self {
        let text_of = |claim: &Claim| claim.standalone_text().unwrap_or_else(|_| claim.to_string());
        let situation = Situation {
            level: demand.subject.level(),
            target: demand.subject.target(),
            input: demand.input.clone(),
            noise: demand.disturbance.noise,
            crashes: Some(demand.disturbance.crashes).filter(|&crashes| crashes > 0),
            claimed: demand.answer,
            ensures: demand.ensures.as_ref().filter(|_| broken == ClaimKind::Ensures).map(text_of),
            always: demand.always.as_ref().filter(|_| broken == ClaimKind::Always).map(text_of),
            after_run,
        };
        let version = match &situation {
            Situation { always: Some(_), .. } | Situation { crashes: Some(_), .. } => 3,
            Situation { ensures: Some(_), .. } => 2,
            _ => 1,
        };
        Self { format: FORMAT.into(), version, situation, lasso }
    }

    /// For a trace that was found with the rate constant 1 in place of each positive one.
    pub(crate) fn at_unit_rates(mut self) -> Self {
        if let Some(lead) = &mut self.situation.after_run {
            (lead.unit_rates, self.version) = (true, 4);
        }
        self
    }

    /// Reads a saved trace.
    pub fn parse(source: &Source) -> Result<Self, Error> {
        parse_versioned(source, FORMAT, NEWEST_VERSION)
    }

    /// The level that the trace must be replayed at.
    pub fn level(&self) -> Level {
        self.situation.level
    }

    /// The target of the network that the trace is a run of, if that is known.
    pub fn target(&self) -> Option<Target> {
        self.situation.target
    }

    /// The steps that the trace prints as.
    pub fn wording(&self) -> Wording {
        Wording::written(|text| self.write_all(text))
    }

    fn write_all(&self, f: &mut Wording) -> fmt::Result {
        let Situation { level, input, claimed, ensures, always, after_run, .. } = &self.situation;
        let Lasso { start, steps, r#loop, ending } = &self.lasso;
        let input = input
            .as_ref()
            .map_or("its own counts".to_owned(), |input| format!("input {}", one_line(&input.to_string())));
        let claim = match (always, ensures, claimed) {
            (Some(condition), ..) => format!("that {} always holds", one_line(condition)),
            (_, Some(condition), _) => format!("that {} comes to hold", one_line(condition)),
            (.., answer) => answer.map_or("unknown".to_owned(), |answer| answer.to_string()),
        };
        let run = if always.is_some() { "run" } else { "fair run" };
        writeln!(f, "For {input} the claim is {claim}, but the {level} has this {run}.")?;
        if let Some(Lead { seed, run, events, unit_rates }) = after_run {
            let rates = if *unit_rates { " if every rate constant is 1" } else { "" };
            let events = counted(events, "event");
            writeln!(f, "It begins as run {run} of seed {seed} does{rates}, for {events}.")?;
        }
        let place_width =
            steps.iter().chain(r#loop).map(|step| step.place().len()).fold(10, usize::max).min(40);
        writeln!(f, "  {:place_width$} {}", "start", one_line(start))?;
        let width = steps.iter().chain(r#loop).map(|step| step.action.len()).max().unwrap_or(0).min(60);
        write_steps(f, steps, place_width, width)?;
        if !r#loop.is_empty() {
            writeln!(f, "then it can loop:")?;
            write_steps(f, r#loop, place_width, width)?;
        }
        writeln!(f, "{}", one_line(ending))
    }
}

impl fmt::Display for Trace {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.wording().fmt(f)
    }
}

fn write_steps(f: &mut Wording, steps: &[Step], place_width: usize, width: usize) -> fmt::Result {
    let lines = fold(steps);
    let hidden = MOST_LINES / 2..lines.len().saturating_sub(MOST_LINES / 2);
    for (position, Line { steps, period }) in lines.iter().enumerate() {
        if hidden.contains(&position) {
            if position == hidden.start {
                let count: usize = lines[hidden.clone()].iter().map(|line| line.steps.len()).sum();
                let more = counted(count, "more step");
                *f += wording!["  ... ", more, ", which ", Setting::SaveTrace, " keeps\n"];
            }
            continue;
        }
        let last = &steps[steps.len() - 1];
        let (action, state) = (one_line(&last.action), one_line(&last.state));
        if let Some(period) = period {
            let (stretch, times) = (counted(period, "step"), counted(steps.len() / period, "more time"));
            writeln!(f, "  ... the last {stretch} again, {times}, up to {state}")?;
        } else {
            writeln!(f, "  {:place_width$} {action:width$}   {state}", last.place())?;
        }
    }
    Ok(())
}

/// One step, or several that repeat the `period` steps before them.
struct Line<'a> {
    steps: &'a [Step],
    period: Option<usize>,
}

fn fold(mut steps: &[Step]) -> Vec<Line<'_>> {
    let mut lines = Vec::new();
    while !steps.is_empty() {
        // Of equally good stretches, the last to be tried wins, and that is the shortest.
        let stretches =
            (1..=LONGEST_REPEAT.min(steps.len())).rev().map(|length| (length, repeats(steps, length)));
        let best = stretches.max_by_key(|(length, times)| length * times);
        let (length, times) =
            best.filter(|(length, times)| length * times >= FEWEST_FOLDED).unwrap_or((1, 0));
        let (folded, rest) = steps.split_at(length * (times + 1));
        lines.extend(folded[..length].chunks(1).map(|steps| Line { steps, period: None }));
        lines.extend((times > 0).then(|| Line { steps: &folded[length..], period: Some(length) }));
        steps = rest;
    }
    lines
}

/// How often the first `length` actions follow themselves.
fn repeats(steps: &[Step], length: usize) -> usize {
    let is_same = |(one, other): (&Step, &Step)| {
        (one.line, &one.file, &one.action) == (other.line, &other.file, &other.action)
    };
    steps.iter().zip(&steps[length..]).take_while(|&pair| is_same(pair)).count() / length
}

impl Step {
    fn place(&self) -> String {
        match (self.line, &self.file) {
            (Some(line), Some(file)) => format!("{}:{line}", one_line(file)),
            (Some(line), None) => format!("line {line}"),
            (None, _) => String::new(),
        }
    }
}

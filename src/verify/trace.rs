//! Refutations that a person can read and the tool can replay.

use std::fmt::{self, Write};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::demand::Demand;
use super::{Level, Subject};
use crate::format::parse_versioned;
use crate::language::claim::{Claim, ClaimKind};
use crate::network::{Disturbance, Input, Target};
use crate::support::diagnostic::{Error, counted, one_line};
use crate::support::source::Source;
use crate::support::wording::{Setting, Wording, wording};

const FORMAT: &str = "pp2crn-trace";
/// Version 2 adds `ensures`, version 3 `always` and `crashes`, and version 4 `unit_rates`.
/// A trace has the oldest that can hold it.
const NEWEST_VERSION: u64 = 4;
/// A longer list of steps is printed with its middle left out. The saved trace has them all.
const MOST_LINES: usize = 40;
const LONGEST_REPEAT: usize = 24;
/// Folding fewer steps than this would make a trace no easier to read.
const FEWEST_FOLDED: usize = 6;

/// A fair run that breaks a claim. It serialises as `--save-trace` does.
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
    /// Leads back to where the steps end. It is empty at a dead end.
    pub r#loop: Vec<Step>,
    pub ending: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Step {
    pub line: Option<u32>,
    /// If the line is in an imported file.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub file: Option<Arc<str>>,
    pub action: String,
    /// The configuration afterwards.
    pub state: String,
}

impl Situation {
    pub fn new(
        subject: Subject,
        input: Option<&Input>,
        Disturbance { noise, crashes }: Disturbance,
        demand: &Demand,
        broken: ClaimKind,
    ) -> Self {
        let text_of = |claim: &Claim| claim.standalone_text().unwrap_or_else(|_| claim.to_string());
        Self {
            level: subject.level(),
            target: subject.target(),
            input: input.cloned(),
            noise,
            crashes: (crashes > 0).then_some(crashes),
            claimed: demand.answer,
            ensures: demand.ensures.as_ref().filter(|_| broken == ClaimKind::Ensures).map(text_of),
            always: demand.always.as_ref().filter(|_| broken == ClaimKind::Always).map(text_of),
            after_run: None,
        }
    }

    pub fn disturbance(&self) -> Disturbance {
        Disturbance { noise: self.noise, crashes: self.crashes.unwrap_or(0) }
    }
}

impl Trace {
    pub(super) fn new(situation: Situation, lasso: Lasso) -> Self {
        let version = match &situation {
            Situation { after_run: Some(Lead { unit_rates: true, .. }), .. } => 4,
            Situation { always: Some(_), .. } | Situation { crashes: Some(_), .. } => 3,
            Situation { ensures: Some(_), .. } => 2,
            _ => 1,
        };
        Self { format: FORMAT.into(), version, situation, lasso }
    }

    /// For a trace that was found with the rate constant 1 in place of each positive one.
    pub(crate) fn at_unit_rates(mut self) -> Self {
        self.situation.after_run.iter_mut().for_each(|lead| lead.unit_rates = true);
        Self::new(self.situation, self.lasso)
    }

    /// Reads a saved trace.
    pub fn parse(source: &Source) -> Result<Self, Error> {
        parse_versioned(source, FORMAT, NEWEST_VERSION)
    }

    /// The level that it must be replayed at.
    pub fn level(&self) -> Level {
        self.situation.level
    }

    /// The target of the network that it is a run of, if that is known.
    pub fn target(&self) -> Option<Target> {
        self.situation.target
    }
}

impl fmt::Display for Trace {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.wording().fmt(f)
    }
}

impl Trace {
    /// The steps that it prints as.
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
            writeln!(
                f,
                "It begins as run {run} of seed {seed} does{rates}, for {}.",
                counted(events, "event")
            )?;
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

fn write_steps(f: &mut Wording, steps: &[Step], place_width: usize, width: usize) -> fmt::Result {
    let lines = fold(steps);
    let hidden = MOST_LINES / 2..lines.len().saturating_sub(MOST_LINES / 2);
    for (position, shown) in lines.iter().enumerate() {
        match shown {
            _ if position == hidden.start && !hidden.is_empty() => {
                let count: usize = lines[hidden.clone()].iter().map(Line::steps).sum();
                *f += wording![
                    "  ... ",
                    counted(count, "more step"),
                    ", which ",
                    Setting::SaveTrace,
                    " keeps\n"
                ];
            }
            _ if hidden.contains(&position) => {}
            Line::Step(step @ Step { action, state, .. }) => {
                writeln!(
                    f,
                    "  {:place_width$} {:width$}   {}",
                    step.place(),
                    one_line(action),
                    one_line(state)
                )?;
            }
            Line::Repeat { length, times, last } => {
                let (stretch, times) = (counted(length, "step"), counted(times, "more time"));
                writeln!(f, "  ... the last {stretch} again, {times}, up to {}", one_line(&last.state))?;
            }
        }
    }
    Ok(())
}

enum Line<'a> {
    Step(&'a Step),
    /// The `length` steps before it are taken again, and end with `last`.
    Repeat {
        length: usize,
        times: usize,
        last: &'a Step,
    },
}

impl Line<'_> {
    fn steps(&self) -> usize {
        match self {
            Line::Step(_) => 1,
            Line::Repeat { length, times, .. } => length * times,
        }
    }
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
        lines.extend(folded[..length].iter().map(Line::Step));
        lines.extend((times > 0).then(|| Line::Repeat { length, times, last: &folded[folded.len() - 1] }));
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

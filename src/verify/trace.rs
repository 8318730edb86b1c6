//! Refutations that a person can read and the tool can replay.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::Level;
use crate::diagnostic::{Error, one_line};
use crate::format::parse_versioned;
use crate::network::{Input, Target};
use crate::source::Source;

const FORMAT: &str = "pp2crn-trace";
const VERSION: u64 = 1;
/// A longer list of steps is printed with its middle left out. The saved trace has them all.
const MOST_STEPS_SHOWN: usize = 60;

/// A fair run that does not give the claimed answer. It serialises as `--save-trace` does.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Trace {
    format: String,
    version: u64,
    #[serde(flatten)]
    pub(super) setting: Setting,
    #[serde(flatten)]
    pub(super) lasso: Lasso,
}

/// What the run is a run of.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Setting {
    pub level: Level,
    pub target: Option<Target>,
    pub input: Option<Input>,
    pub noise: u64,
    pub claimed: bool,
    /// The simulation that leads to the start, if a Gillespie run found the fault.
    pub after_run: Option<Lead>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Lead {
    pub seed: u64,
    pub run: u64,
    pub events: u64,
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
    pub action: String,
    /// The configuration afterwards.
    pub state: String,
}

impl Trace {
    pub(super) fn new(setting: Setting, lasso: Lasso) -> Self {
        Self { format: FORMAT.into(), version: VERSION, setting, lasso }
    }

    /// Reads a saved trace.
    pub fn parse(source: &Source) -> Result<Self, Error> {
        parse_versioned(source, FORMAT, VERSION)
    }

    /// The level that it must be replayed at.
    pub fn level(&self) -> Level {
        self.setting.level
    }

    /// The target of the network that it is a run of, if that is known.
    pub fn target(&self) -> Option<Target> {
        self.setting.target
    }
}

impl fmt::Display for Trace {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Setting { level, input, claimed, after_run, .. } = &self.setting;
        let Lasso { start, steps, r#loop, ending } = &self.lasso;
        let input = input
            .as_ref()
            .map_or("its own counts".to_owned(), |input| format!("input {}", one_line(&input.to_string())));
        writeln!(f, "For {input} the claim is {claimed}, but the {level} has this fair run.")?;
        if let Some(Lead { seed, run, events }) = after_run {
            writeln!(f, "It begins as run {run} of seed {seed} does, for {events} events.")?;
        }
        writeln!(f, "  start      {}", one_line(start))?;
        let width = steps.iter().chain(r#loop).map(|step| step.action.len()).max().unwrap_or(0).min(60);
        write_steps(f, steps, width)?;
        if !r#loop.is_empty() {
            writeln!(f, "then it can loop:")?;
            write_steps(f, r#loop, width)?;
        }
        writeln!(f, "{}", one_line(ending))
    }
}

fn write_steps(f: &mut fmt::Formatter, steps: &[Step], width: usize) -> fmt::Result {
    let hidden = MOST_STEPS_SHOWN / 2..steps.len().saturating_sub(MOST_STEPS_SHOWN / 2);
    for (position, Step { line, action, state }) in steps.iter().enumerate() {
        if !hidden.contains(&position) {
            let place = line.map(|line| format!("line {line}")).unwrap_or_default();
            writeln!(f, "  {place:10} {:width$}   {}", one_line(action), one_line(state))?;
        } else if position == hidden.start {
            writeln!(f, "  ... {} more steps, which --save-trace keeps", hidden.len())?;
        }
    }
    Ok(())
}

//! What to simulate, and which part of it to do here.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use num_bigint::BigUint;
use serde::{Deserialize, Serialize};

use super::engine::Engine;
use super::intervention::Intervention;
use crate::format::{fingerprint, model_fingerprint, register_fingerprint};
use crate::kinetic::ReactionSystem;
use crate::network::{Input, LARGEST_COUNT};
use crate::support::platform::check_threads;
use crate::support::{Error, Setting, wording};

/// Each run has an entry in the result.
const MOST_RUNS: u64 = 10_000_000;

/// Where a run without a time or an event limit ends. Events in a batch count by their work.
const DEFAULT_EVENTS: u64 = 10_000_000;

/// One of several equal parts of a job. It is written `I/N`, with I from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Shard {
    pub(super) index: u32,
    pub(super) count: u32,
}

/// What to simulate. Shards belong together exactly if their jobs are saved alike.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Job {
    /// A hash of the species and reactions.
    pub network: String,
    /// A hash of how registers are read. An older shard has none, and fits any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub registers: Option<String>,
    /// A hash of an SBML or `.net` model that has more to it than its network. An older shard has none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub model: Option<String>,
    /// As they are in effect, so that a count which overrides an input shows here.
    pub inputs: Vec<Input>,
    /// For each input.
    pub runs: u64,
    pub seed: u64,
    pub max_events: Option<u64>,
    /// Whether the events of a batch count towards `max_events` only by the work that they take.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub counts_work: bool,
    /// Without an end, a run also stops once its output is proved stable.
    pub time: Option<f64>,
    pub samples: Option<u32>,
    pub watch: Vec<String>,
    pub noise: u64,
    /// The most configurations that a proof of stability may look at.
    pub max_proof: u64,
    #[serde(default = "engine_of_older_shards")]
    pub engine: Engine,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub parallel_time: Option<f64>,
    /// Without parameters and functions.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub until: Option<String>,
    /// In the order in which they are made.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub at: Vec<Intervention>,
    /// The part of the runs to do.
    #[serde(skip)]
    pub shard: Option<Shard>,
    /// `None` for all cores. No result depends on it.
    #[serde(skip)]
    pub threads: Option<usize>,
}

fn engine_of_older_shards() -> Engine {
    Engine::Direct
}

impl Job {
    /// One run of the network as it stands.
    pub fn usual() -> Self {
        Self { runs: 1, max_proof: 200_000, ..Self::default() }
    }

    /// Fills in what has been left open, checks the job, and gives it the hashes of this system.
    pub fn for_system(mut self, system: &ReactionSystem) -> Result<Self, Error> {
        check_threads(self.threads)?;
        if self.watch.is_empty() {
            self.watch = system.outputs().map(|output| output.name.clone()).collect();
        }
        if self.max_events.is_none() && self.end().is_none() {
            self.max_events = Some(DEFAULT_EVENTS);
            self.counts_work = matches!(self.engine, Engine::Auto | Engine::Batch);
        }
        self.inputs = system.inputs_in_effect(&self.inputs)?;
        self.at.sort_by(|one, other| one.time.total_cmp(&other.time));
        system.limits.allow_reactions(system.reaction_count())?;
        self.check()?;
        let reads_registers = self.samples.is_some() || !self.watch.is_empty() || self.until.is_some();
        let registers = register_fingerprint(system).filter(|_| reads_registers);
        Ok(Self {
            network: fingerprint(system),
            registers,
            model: system.kinetic().and_then(model_fingerprint),
            ..self
        })
    }

    /// In time or in parallel time, as all times of the job are.
    pub fn end(&self) -> Option<f64> {
        self.time.or(self.parallel_time)
    }

    pub fn check(&self) -> Result<(), Error> {
        check_time(self.time)?;
        let fault = match self {
            Self { time: Some(_), parallel_time: Some(_), .. } => {
                wording!["give ", Setting::Time, " or ", Setting::ParallelTime, ", and not both"]
            }
            _ if check_time(self.parallel_time).is_err() => {
                wording![Setting::ParallelTime, " must be a finite number from 0"]
            }
            Self { runs: 0, .. } => wording![Setting::Runs, " must be at least 1"],
            _ if self.runs.saturating_mul(self.inputs.len().max(1) as u64) > MOST_RUNS => {
                wording![
                    format!("a job can have {MOST_RUNS} runs over all its inputs; lower "),
                    Setting::Runs
                ]
            }
            Self { samples: Some(0), .. } => wording![Setting::Samples, " must be at least 1"],
            Self { samples: Some(_), time: None, parallel_time: None, .. } => {
                wording!["sampling needs ", Setting::Time, ", the end of the grid"]
            }
            Self { samples: Some(_), .. } if self.inputs.len() > 1 => {
                wording!["a time course is of one input, and ", Setting::Input, " gives several"]
            }
            _ if self.noise > LARGEST_COUNT => {
                wording![Setting::Noise, " overflows: the largest count is 2^63 - 1"]
            }
            _ => return Ok(()),
        };
        Err(Error::new(fault))
    }

    /// The runs of the first input come first. A shard is a stretch of that list.
    pub fn places(&self, shard: Option<Shard>) -> Range<usize> {
        let all = self.runs * self.inputs.len().max(1) as u64;
        let Shard { index, count } = shard.unwrap_or(Shard { index: 1, count: 1 });
        let boundary = |part: u32| (all * u64::from(part) / u64::from(count)) as usize;
        boundary(index - 1)..boundary(index)
    }

    /// The input and the number of the run at a place.
    pub fn run_at(&self, place: usize) -> (Option<&Input>, u64) {
        (self.inputs.get(place / self.runs as usize), place as u64 % self.runs)
    }

    /// The time of a row of the grid. It is worked out in decimal, so that a third of 0.9 is 0.3.
    pub fn time_of(&self, row: usize) -> f64 {
        const SPARE_DIGITS: u32 = 40;
        let written = format!("{:e}", self.end().unwrap_or_default().abs());
        let (mantissa, exponent) = written.split_once('e').expect("it has an exponent");
        let digits = mantissa.replace('.', "");
        let exponent = exponent.parse::<i32>().expect("it is a number") - (digits.len() as i32 - 1);
        let scaled =
            digits.parse::<BigUint>().expect("they are digits") * BigUint::from(10_u8).pow(SPARE_DIGITS);
        let share = scaled * row / self.samples.unwrap_or(1);
        format!("{share}e{}", exponent - SPARE_DIGITS as i32).parse().expect("it is a number")
    }
}

pub fn check_time(time: Option<f64>) -> Result<(), Error> {
    if time.is_none_or(|time| time.is_finite() && time >= 0.0) {
        return Ok(());
    }
    Err(Error::new(wording![Setting::Time, " must be a number that is not negative"]))
}

impl Shard {
    pub(super) fn is_whole(self) -> bool {
        self.count == 1
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.split_once('/').map(|(index, count)| (index.trim().parse(), count.trim().parse())) {
            Some((Ok(index), Ok(count))) if (1..=count).contains(&index) => Ok(Self { index, count }),
            _ => Err(Error::new(format!("`{text}` is not a shard"))
                .with_hint(wording!["write I/N with I from 1 to N, as in ", Setting::Shard.set_to("2/8")])),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

impl From<Shard> for String {
    fn from(shard: Shard) -> Self {
        shard.to_string()
    }
}

impl TryFrom<String> for Shard {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse().map_err(|_| format!("`{text}` is not a shard"))
    }
}

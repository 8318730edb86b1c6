//! One run: its start, its samples, its end and its verdict.

use std::ops::ControlFlow;

use indexmap::IndexMap;
use rand::{Rng, RngExt, SeedableRng};
use rand_distr::Binomial;
use rand_xoshiro::{SplitMix64, Xoshiro256PlusPlus};
use serde::{Deserialize, Serialize};

use super::engine::{Engine, Overflow, Pause};
use super::job::Job;
use super::kernel::Kernel;
use super::series::{Probes, Sample};
use crate::diagnostic::Error;
use crate::network::{Input, LARGEST_COUNT, Network};
use crate::search::{Future, Stability};

const EVENTS_PER_REPORT: u64 = 1 << 16;
/// A run tries to prove its output stable after this many events, and again at each fourfold.
const FIRST_PROOF: u64 = 1 << 10;
/// Those tries are kept small beside the run itself.
const EVENTS_PER_PROOF_CONFIGURATION: u64 = 256;

/// The result of one run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Run {
    /// `None` if the network kept its own counts.
    pub input: Option<Input>,
    /// Its number among the runs of its input, from 0.
    pub run: u64,
    /// The output at the end.
    pub output: Option<bool>,
    /// What is known about that output.
    pub verdict: Verdict,
    /// Reactions fired.
    pub events: u64,
    /// The time at the end.
    pub time: f64,
    /// The events until the output last changed.
    pub last_change_events: u64,
    /// The time at which the output last changed.
    pub last_change_time: f64,
    /// Why the run ended.
    pub stop: Stop,
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub(super) watched: IndexMap<String, u64>,
}

/// What is known about a run's last output.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// Proved: every configuration that can be reached from the last one has this output.
    Stable,
    /// It held for at least the last half of the events, and the proof exceeded its limit.
    Observed,
    /// There is no output, or it can still change, or it has not held for long.
    Undecided,
}

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Stop {
    /// Its output was proved stable.
    Stable,
    /// No reaction could fire.
    Silent,
    /// It reached its time.
    Time,
    /// It was cut off at its event limit.
    MaxEvents,
}

pub struct Runner<'a> {
    network: &'a Network,
    job: &'a Job,
    kernel: Kernel,
    pub(super) probes: Probes,
    /// Whether a run ends once its output is proved stable.
    ends_when_stable: bool,
}

/// A run with what only its maker gets to see.
pub struct Finished {
    pub run: Run,
    pub samples: Vec<Sample>,
    pub last_counts: Vec<u64>,
}

impl<'a> Runner<'a> {
    pub(super) fn new(network: &'a Network, job: &'a Job, may_end_early: bool) -> Result<Self, Error> {
        job.inputs.first().map(|input| network.start(Some(input))).transpose()?;
        Ok(Self {
            network,
            job,
            kernel: Kernel::new(network)?,
            probes: Probes::new(network, &job.watch)?,
            ends_when_stable: may_end_early && job.time.is_none() && network.has_voters(),
        })
    }

    /// `None` if `report`, which is told of new events, asked to stop.
    pub(super) fn run(
        &self,
        place: usize,
        report: &dyn Fn(u64) -> ControlFlow<()>,
    ) -> Result<Option<Finished>, Error> {
        let job = self.job;
        let (input, number) = job.run_at(place);
        let mut engine = start(self.network, &self.kernel, input, job.noise, job.seed, number)?;
        let mut samples = Vec::new();
        let Some(stop) = self.drive(&mut engine, &mut samples, report)? else { return Ok(None) };

        let last_watched = (!job.watch.is_empty()).then(|| self.probes.sample(self.network, &engine).counts);
        let run = Run {
            input: input.cloned(),
            run: number,
            output: engine.output,
            verdict: match stop {
                Stop::Stable | Stop::Silent if engine.output.is_some() => Verdict::Stable,
                _ => self.verdict(&engine, job.max_proof),
            },
            events: engine.events,
            time: job.time.filter(|_| stop != Stop::MaxEvents).unwrap_or(engine.time()),
            last_change_events: engine.last_change.0,
            last_change_time: engine.last_change.1,
            stop,
            watched: job.watch.iter().cloned().zip(last_watched.unwrap_or_default()).collect(),
        };
        Ok(Some(Finished { run, samples, last_counts: engine.counts().to_vec() }))
    }

    pub(super) fn future<'b>(&'b self, counts: &'b [u64]) -> Future<'b> {
        Future { network: self.network, table: &self.kernel.table, counts }
    }

    fn drive(
        &self,
        engine: &mut Engine,
        samples: &mut Vec<Sample>,
        report: &dyn Fn(u64) -> ControlFlow<()>,
    ) -> Result<Option<Stop>, Error> {
        let job = self.job;
        let last_event = job.max_events.unwrap_or(u64::MAX);
        let rows = job.samples.map_or(0, |samples| samples as usize + 1);
        let mut next_proof = if self.ends_when_stable { FIRST_PROOF } else { u64::MAX };
        let mut reported = 0;
        let stop = loop {
            let is_sampling = samples.len() < rows;
            let until_time =
                if is_sampling { job.time_of(samples.len()) } else { job.time.unwrap_or(f64::MAX) };
            let until_events = last_event.min(next_proof).min(reported + EVENTS_PER_REPORT);
            let pause = engine.advance(until_time, until_events);
            match pause.map_err(|overflow| explain(self.network, engine, overflow))? {
                Pause::Time if job.time.is_none() => {
                    return Err(explain(self.network, engine, Overflow::Clock));
                }
                Pause::Silent | Pause::Time if is_sampling => {
                    samples.push(self.probes.sample(self.network, engine))
                }
                Pause::Silent => break Stop::Silent,
                Pause::Time => break Stop::Time,
                Pause::Events if engine.events == last_event => break Stop::MaxEvents,
                Pause::Events if engine.events == next_proof => {
                    let earned = FIRST_PROOF / 4 + engine.events / EVENTS_PER_PROOF_CONFIGURATION;
                    if self.verdict(engine, job.max_proof.min(earned)) == Verdict::Stable {
                        break Stop::Stable;
                    }
                    next_proof = next_proof.saturating_mul(4);
                }
                Pause::Events => {
                    let new_events = engine.events - std::mem::replace(&mut reported, engine.events);
                    if report(new_events).is_break() {
                        return Ok(None);
                    }
                }
            }
        };
        _ = report(engine.events - reported);
        Ok(Some(stop))
    }

    fn verdict(&self, engine: &Engine, limit: u64) -> Verdict {
        if engine.output.is_none() {
            return Verdict::Undecided;
        }
        let has_held = engine.events > 0 && engine.last_change.0 <= engine.events / 2;
        match self.future(engine.counts()).output_stability(limit) {
            Stability::Stable => Verdict::Stable,
            Stability::Unknown if has_held => Verdict::Observed,
            _ => Verdict::Undecided,
        }
    }
}

/// The configuration of a run after some of its events.
pub fn counts_after(
    network: &Network,
    input: Option<&Input>,
    noise: u64,
    seed: u64,
    run: u64,
    events: u64,
) -> Result<Vec<u64>, Error> {
    let kernel = Kernel::new(network)?;
    let mut engine = start(network, &kernel, input, noise, seed, run)?;
    engine.advance(f64::MAX, events).map_err(|overflow| explain(network, &engine, overflow))?;
    Ok(engine.counts().to_vec())
}

fn start<'a>(
    network: &Network,
    kernel: &'a Kernel,
    input: Option<&Input>,
    noise: u64,
    seed: u64,
    run: u64,
) -> Result<Engine<'a>, Error> {
    // Scrambling the seed first keeps the runs of neighbouring seeds apart.
    let mut random =
        Xoshiro256PlusPlus::seed_from_u64(SplitMix64::seed_from_u64(seed).next_u64().wrapping_add(run));
    let mut counts = network.start(input)?.raw;
    let mut strays = noise;
    for (others, count) in counts.iter_mut().enumerate().rev() {
        if strays == 0 {
            break;
        }
        let here =
            random.sample(Binomial::new(strays, 1.0 / (others + 1) as f64).expect("it is a probability"));
        *count = count
            .checked_add(here)
            .filter(|&sum| sum <= LARGEST_COUNT)
            .ok_or_else(|| Error::limit("the noise overflows a count"))?;
        strays -= here;
    }
    Ok(Engine::new(kernel, counts, random))
}

fn explain(network: &Network, engine: &Engine, overflow: Overflow) -> Error {
    let (what, hint) = match overflow {
        Overflow::Count(species) => {
            (format!("the count of `{}`", network.species[species].name), "the largest count is 2^63 - 1")
        }
        Overflow::Propensity => {
            ("the total propensity".to_owned(), "it must stay below 1e308: scale the rates down")
        }
        Overflow::Clock => ("the time".to_owned(), "it must stay below 1e308: scale the rates up"),
    };
    Error::limit(format!("{what} overflows at event {}", engine.events)).with_hint(hint)
}

//! One run: its start, its samples, its end and its verdict.

use std::ops::ControlFlow;

use itertools::Itertools;
use rand::{Rng, RngExt, SeedableRng};
use rand_distr::Binomial;
use rand_xoshiro::{SplitMix64, Xoshiro256PlusPlus};

use super::allowance::Allowance;
use super::engine::{Driver, Engine, Kernel, Overflow, Pause, State, Until};
use super::job::Job;
use super::outcome::{Run, Stop, Unfinished, Verdict};
use super::parallel_time::{meeting_rate, parallel_time};
use super::probes::{Probes, Sample};
use crate::diagnostic::Error;
use crate::network::{Input, LARGEST_COUNT, Network};
use crate::search::{Future, Stability};

/// A run tries to prove its output stable after this many events, and again at each fourfold.
const FIRST_PROOF: u64 = 1 << 10;
/// Those tries are kept small beside the run itself.
const EVENTS_PER_PROOF_CONFIGURATION: u64 = 256;
/// Over all runs, for a network without voters of which nothing is watched.
const MOST_UNASKED_COUNTS: u64 = 1_000_000;

pub struct Runner<'a> {
    network: &'a Network,
    job: &'a Job,
    kernel: Kernel,
    pub(super) probes: Probes,
    /// The times of the samples.
    grid: Vec<f64>,
    /// What is recorded of the end of each run.
    last_probes: Probes,
    meeting_rate: Option<f64>,
    /// Whether a run ends once its output is proved stable.
    ends_when_stable: bool,
}

/// A run with what only its maker gets to see.
pub struct Finished {
    pub run: Run,
    pub samples: Vec<Sample>,
    pub last_counts: Vec<u64>,
    pub engines: Vec<Engine>,
}

impl<'a> Runner<'a> {
    pub(super) fn new(network: &'a Network, job: &'a Job, may_end_early: bool) -> Result<Self, Error> {
        job.inputs.first().map(|input| network.start(Some(input))).transpose()?;
        let (kernel, probes) = (Kernel::new(network)?, Probes::new(network, &job.watch)?);
        let rows = job.samples.map(|samples| probes.rows_for(samples)).transpose()?.unwrap_or(0);
        let unasked = Probes::telling(network);
        let unasked_counts = (unasked.columns.len() * job.places(None).len()) as u64;
        let last_probes = match job.watch[..] {
            [] if network.has_voters() || unasked_counts > MOST_UNASKED_COUNTS => Probes::default(),
            [] => unasked,
            _ => probes.clone(),
        };
        Ok(Self {
            network,
            job,
            meeting_rate: meeting_rate(network),
            kernel,
            probes,
            grid: (0..rows).map(|row| job.time_of(row)).collect(),
            last_probes,
            ends_when_stable: may_end_early && job.time.is_none() && network.has_voters(),
        })
    }

    /// `report` is told of new events, and may ask to stop.
    pub(super) fn run(
        &self,
        place: usize,
        report: &dyn Fn(u64) -> ControlFlow<()>,
    ) -> Result<Result<Finished, Unfinished>, Error> {
        let job = self.job;
        let (input, number) = job.run_at(place);
        let mut driver = self.start(place)?;
        let population = driver.state.counts().iter().copied().try_fold(0, u64::checked_add);
        let mut samples = Vec::new();
        let stop = self.drive(&mut driver, &mut samples, report)?;
        let Driver { state, engines, .. } = driver;
        let Some(stop) = stop else {
            let (events, time) = (state.events, state.time_reached());
            return Ok(Err(Unfinished { input: input.cloned(), run: number, events, time }));
        };

        let time = job.time.filter(|_| stop != Stop::MaxEvents).unwrap_or(state.last_event_time);
        let silence_time = (stop == Stop::Silent).then_some(state.last_event_time);
        let in_parallel = |time: f64| parallel_time(time, self.meeting_rate?, population?);
        let names = match job.watch[..] {
            [] => self.last_probes.columns.iter().map(|column| column.name.clone()).collect_vec(),
            _ => job.watch.clone(),
        };
        let last_counts = match self.last_probes.sample(self.network, &state) {
            // A count that nobody asked for is no reason to fail.
            Err(_) if job.watch.is_empty() => Default::default(),
            sample => sample?.counts,
        };
        let run = Run {
            input: input.cloned(),
            run: number,
            output: state.output,
            verdict: match stop {
                Stop::Stable | Stop::Silent if state.output.is_some() => Verdict::Stable,
                _ => self.verdict(&state, job.max_proof),
            },
            events: state.events,
            time,
            last_change_events: state.last_change.0,
            last_change_time: state.last_change.1,
            stop,
            population,
            parallel_time: in_parallel(time),
            last_change_parallel_time: in_parallel(state.last_change.1),
            silence_time,
            silence_parallel_time: silence_time.and_then(in_parallel),
            watched: names.into_iter().zip(last_counts).collect(),
        };
        Ok(Ok(Finished { run, samples, last_counts: state.counts().to_vec(), engines }))
    }

    pub(super) fn start(&self, place: usize) -> Result<Driver<'_>, Error> {
        let Job { noise, seed, engine, .. } = *self.job;
        let (input, number) = self.job.run_at(place);
        let state = first_state(self.network, &self.kernel, input, noise, seed, number)?;
        Ok(Driver::new(&self.kernel, state, engine))
    }

    pub(super) fn future<'b>(&'b self, counts: &'b [u64]) -> Future<'b> {
        Future { network: self.network, table: &self.kernel.table, counts }
    }

    fn drive(
        &self,
        driver: &mut Driver,
        samples: &mut Vec<Sample>,
        report: &dyn Fn(u64) -> ControlFlow<()>,
    ) -> Result<Option<Stop>, Error> {
        let job = self.job;
        let mut allowance = Allowance::new(job, driver);
        let mut next_proof = if self.ends_when_stable { FIRST_PROOF } else { u64::MAX };
        let mut reported = 0;
        let stop = loop {
            let last_event = allowance.last_event();
            let next_sample = self.grid.get(samples.len()).copied();
            let time = next_sample.or(job.time).unwrap_or(f64::MAX);
            let pause = driver.advance(Until { time, events: last_event.min(next_proof) });
            let pause = pause.map_err(|overflow| explain(self.network, &driver.state, overflow))?;
            let state = &driver.state;
            let is_last = next_sample.is_none() || pause == Pause::Events;
            let is_silent = matches!(pause, Pause::Time | Pause::Events) && is_last && driver.is_silent();
            match if is_silent { Pause::Silent } else { pause } {
                Pause::Time if job.time.is_none() => {
                    return Err(explain(self.network, state, Overflow::Clock));
                }
                Pause::Silent | Pause::Time if next_sample.is_some() => {
                    samples.push(self.probes.sample(self.network, state)?)
                }
                Pause::Silent => break Stop::Silent,
                Pause::Time => break Stop::Time,
                Pause::Events if state.events == last_event => break Stop::MaxEvents,
                Pause::Events => {
                    let earned = FIRST_PROOF / 4 + state.events / EVENTS_PER_PROOF_CONFIGURATION;
                    if self.verdict(state, job.max_proof.min(earned)) == Verdict::Stable {
                        break Stop::Stable;
                    }
                    next_proof = next_proof.saturating_mul(4);
                }
                Pause::Watched => unreachable!(),
                Pause::Turn => {
                    allowance.next_turn(driver);
                    if report(state.events - std::mem::replace(&mut reported, state.events)).is_break() {
                        return Ok(None);
                    }
                }
            }
        };
        _ = report(driver.state.events - reported);
        Ok(Some(stop))
    }

    fn verdict(&self, state: &State, limit: u64) -> Verdict {
        if state.output.is_none() {
            return Verdict::Undecided;
        }
        let has_held = state.events > 0 && state.last_change.0 <= state.events / 2;
        match self.future(state.counts()).output_stability(limit) {
            Stability::Stable => Verdict::Stable,
            Stability::Unknown if has_held => Verdict::Observed,
            _ => Verdict::Undecided,
        }
    }
}

/// The configuration of a run of the direct engine after some of its events.
pub fn counts_after(
    network: &Network,
    input: Option<&Input>,
    noise: u64,
    seed: u64,
    run: u64,
    events: u64,
) -> Result<Vec<u64>, Error> {
    let kernel = Kernel::new(network)?;
    let state = first_state(network, &kernel, input, noise, seed, run)?;
    let mut driver = Driver::new(&kernel, state, Engine::Direct);
    driver.fire_until(events).map_err(|overflow| explain(network, &driver.state, overflow))?;
    Ok(driver.state.counts().to_vec())
}

/// The first configuration of a run of the direct engine that is wanted, with the events that lead to it.
pub fn first_configuration(
    network: &Network,
    run: &Run,
    noise: u64,
    seed: u64,
    is_wanted: impl Fn(&[u64]) -> Result<bool, Error>,
) -> Result<Option<(u64, Vec<u64>)>, Error> {
    let kernel = Kernel::new(network)?;
    let state = first_state(network, &kernel, run.input.as_ref(), noise, seed, run.run)?;
    let mut driver = Driver::new(&kernel, state, Engine::Direct);
    for events in 0..=run.events {
        driver.fire_until(events).map_err(|overflow| explain(network, &driver.state, overflow))?;
        if is_wanted(driver.state.counts())? {
            return Ok(Some((events, driver.state.counts().to_vec())));
        }
    }
    Ok(None)
}

fn first_state(
    network: &Network,
    kernel: &Kernel,
    input: Option<&Input>,
    noise: u64,
    seed: u64,
    run: u64,
) -> Result<State, Error> {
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
    Ok(State::new(kernel, counts, random))
}

pub(super) fn explain(network: &Network, state: &State, overflow: Overflow) -> Error {
    let (what, hint) = match overflow {
        Overflow::Count(species) => {
            (format!("the count of `{}`", network.species[species].name), "the largest count is 2^63 - 1")
        }
        Overflow::Propensity => {
            ("the total propensity".to_owned(), "it must stay below 1e308: scale the rates down")
        }
        Overflow::Clock => ("the time".to_owned(), "it must stay below 1e308: scale the rates up"),
    };
    Error::limit(format!("{what} overflows at event {}", state.events)).with_hint(hint)
}

//! Exact, seeded Gillespie runs of a network, alone or as an ensemble.

mod active;
mod advice;
mod allowance;
mod claims;
mod csv;
mod engine;
mod exact_sum;
mod goal;
mod incident;
mod intervention;
mod job;
mod kinetic;
mod moment;
mod outcome;
mod parallel_time;
mod plot;
mod probes;
mod quantiles;
mod reading;
mod replay;
mod report;
mod runner;
mod runs;
mod series;
mod stepper;
mod steps;
mod summary;
mod text;

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use crate::kinetic::ReactionSystem;
use crate::network::{Network, Target};
use crate::search::Future;
use crate::support::platform::filter_map_in_parallel;
use crate::support::{Error, Monitor, Progress};
pub use engine::Engine;
use incident::Incidents;
pub use intervention::Intervention;
pub(crate) use job::Job;
pub use job::Shard;
pub(crate) use job::check_time;
pub use moment::Moment;
use moment::Observer;
use outcome::Unfinished;
pub use outcome::{Run, Stop, Verdict};
pub(crate) use parallel_time::{meeting_rate, parallel_time};
pub(crate) use probes::telling_names;
pub(crate) use replay::{counts_after, first_configuration};
pub use report::Simulation;
use runner::Runner;
use runs::Runs;
use series::Series;

/// The runs that are made side by side before they are packed, if each watches one value.
const RUNS_AT_ONCE: usize = 1 << 16;

impl ReactionSystem {
    /// The result depends on the job's seed, and never on its threads.
    /// If the monitor stops it, the result has the finished runs.
    pub(crate) fn simulate(
        &self,
        job: &Job,
        monitor: Monitor,
        observer: Option<Observer>,
    ) -> Result<Simulation, Error> {
        let (simulation, _) = self.do_job(job, true, monitor, observer, &|_, _| Ok(()))?;
        Ok(simulation)
    }

    fn do_job<T: Send>(
        &self,
        job: &Job,
        may_end_early: bool,
        monitor: Monitor,
        observer: Option<Observer>,
        examine: &(dyn Fn(&Run, Future) -> Result<T, Error> + Sync),
    ) -> Result<(Simulation, Vec<T>), Error> {
        let job = job.clone().for_system(self)?;
        let runner = Runner::new(self, &job, may_end_early)?;
        let series = job.samples.map(|samples| Series::new(&runner.probes.columns, samples));
        let gathered = Mutex::new(Gathered { series, ..Gathered::default() });
        let gather = || gathered.lock().expect("no run panics");
        let places = job.places(job.shard);
        let first_place = places.start;
        let tally = Tally::new(places.len() as u64, monitor);

        let run_at = |place: usize| {
            let observer = observer.filter(|_| place == first_place);
            let finished = match runner.run(place, &|events| tally.report(events), observer)? {
                Ok(finished) => finished,
                Err(unfinished) => {
                    gather().unfinished.push(unfinished);
                    return Ok(None);
                }
            };
            let finding = runner
                .future(&finished.last_counts)
                .map(|future| examine(&finished.run, future))
                .transpose()?;
            let mut gathered = gather();
            gathered.series.iter_mut().for_each(|series| series.add(&finished.samples));
            gathered.engines.extend(finished.engines);
            gathered.incidents.merge(finished.incidents);
            tally.done.fetch_add(1, Relaxed);
            Ok(Some((finished.run, finding)))
        };
        let unless_stopped = |place: usize| match tally.is_stopped.load(Relaxed) {
            true => None,
            false => run_at(place).inspect_err(|_| tally.is_stopped.store(true, Relaxed)).transpose(),
        };
        let (mut runs, mut findings) = (Runs::default(), Vec::new());
        let at_once = (RUNS_AT_ONCE / job.watch.len().max(1)).max(1 << 8);
        for first in places.clone().step_by(at_once).take_while(|_| !tally.is_stopped.load(Relaxed)) {
            let stretch = first..places.end.min(first + at_once);
            for (run, finding) in filter_map_in_parallel(stretch, job.threads, unless_stopped)? {
                runs.push(&run);
                findings.extend(finding);
            }
        }

        let Gathered { series, engines, incidents, unfinished } =
            gathered.into_inner().expect("no run panics");
        let simulation = Simulation {
            job: job.clone(),
            shard: job.shard.filter(|shard| !shard.is_whole()),
            interrupted: (runs.len() as u64) < tally.total,
            runs,
            series,
            engines,
            unfinished,
            incidents,
            has_voters: self.has_voters(),
            miss_rate: runner.network.and_then(Network::miss_rate),
            listed: Default::default(),
        };
        Ok((simulation, findings))
    }
}

impl Network {
    /// Also shows `examine` each run with its last configuration, and returns what it finds.
    pub(crate) fn simulate_and_examine<T: Send>(
        &self,
        job: &Job,
        may_end_early: bool,
        monitor: Monitor,
        examine: &(dyn Fn(&Run, Future) -> Result<T, Error> + Sync),
    ) -> Result<(Simulation, Vec<T>), Error> {
        ReactionSystem::Network(self.clone()).do_job(job, may_end_early, monitor, None, examine)
    }

    /// The rate of a missed `detect`, if this is a program's network. Its other reactions have the rate 1.
    fn miss_rate(&self) -> Option<f64> {
        if self.registers.is_empty() || !matches!(self.target(), Some(Target::Leader | Target::Protocol)) {
            return None;
        }
        Some(self.reactions().map(|reaction| reaction.rate).find(|&rate| rate != 1.0).unwrap_or(1.0))
    }
}

impl Simulation {
    /// The same runs with a time course of this many intervals. Without a time, it ends with the longest run.
    pub(crate) fn repeat_on_grid(
        &self,
        system: &ReactionSystem,
        samples: u32,
        monitor: Monitor,
    ) -> Result<Self, Error> {
        let longest = self.runs.bare().map(|run| run.time).fold(0.0, f64::max);
        let time =
            self.job.end().is_none().then_some(if longest > 0.0 { longest } else { 1.0 }).or(self.job.time);
        let job = Job { time, samples: Some(samples), max_proof: 0, ..self.job.clone() };
        system.simulate(&job, monitor, None)
    }

    /// Whether it has been sampled on a grid.
    pub(crate) fn has_course(&self) -> bool {
        self.series.is_some()
    }

    /// Whether [`Simulation::plot`] needs a time course that is not there.
    pub(crate) fn plot_needs_grid(&self) -> bool {
        self.job.inputs.len() <= 1 && !self.has_course()
    }

    /// A title for the plot of a model with this name.
    pub(crate) fn title(&self, name: &str) -> String {
        if let [input] = &self.job.inputs[..] { format!("{name}, input {input}") } else { name.to_owned() }
    }
}

/// What all threads add to.
#[derive(Default)]
struct Gathered {
    series: Option<Series>,
    engines: BTreeSet<Engine>,
    incidents: Incidents,
    unfinished: Vec<Unfinished>,
}

/// The progress that all threads share.
struct Tally<'a> {
    monitor: Monitor<'a>,
    total: u64,
    done: AtomicU64,
    events: AtomicU64,
    is_stopped: AtomicBool,
}

impl<'a> Tally<'a> {
    fn new(total: u64, monitor: Monitor<'a>) -> Self {
        Self { monitor, total, done: 0.into(), events: 0.into(), is_stopped: false.into() }
    }

    fn report(&self, new_events: u64) -> ControlFlow<()> {
        let work = self.events.fetch_add(new_events, Relaxed).wrapping_add(new_events);
        let progress =
            Progress { done: self.done.load(Relaxed), total: self.total, work, units: ["runs", "events"] };
        if (self.monitor)(progress).is_break() {
            self.is_stopped.store(true, Relaxed);
        }
        if self.is_stopped.load(Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

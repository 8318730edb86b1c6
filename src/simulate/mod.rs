//! Exact, seeded Gillespie runs of a network, alone or as an ensemble.

mod engine;
mod job;
mod kernel;
mod plot;
mod report;
mod run;
mod series;
mod summary;

use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

use crate::diagnostic::Error;
use crate::network::Network;
use crate::progress::{Monitor, Progress, UNWATCHED};
use job::Job;
pub use job::{Shard, SimulateOptions};
pub use report::Simulation;
use run::Runner;
pub(crate) use run::counts_after;
pub use run::{Run, Stop, Verdict};
use series::Series;

impl Network {
    /// Runs the network. The result depends on the options' seed, and never on their threads.
    pub fn simulate(&self, options: &SimulateOptions) -> Result<Simulation, Error> {
        self.simulate_with(options, UNWATCHED)
    }

    /// Like [`Network::simulate`]. If the monitor stops it, the result has the finished runs.
    pub fn simulate_with(&self, options: &SimulateOptions, monitor: Monitor) -> Result<Simulation, Error> {
        let job = Job::new(self, options)?;
        let runner = Runner::new(self, &job)?;
        let series = Mutex::new(job.samples.map(|samples| Series::new(&runner.probes, samples)).transpose()?);
        let places = job.places(options.shard);
        let total = places.len() as u64;
        let (done, events, is_stopped) = (AtomicU64::new(0), AtomicU64::new(0), AtomicBool::new(false));
        let report = |more_events: u64| {
            let work = events.fetch_add(more_events, Relaxed) + more_events;
            if monitor(Progress { done: done.load(Relaxed), total, work }).is_break() {
                is_stopped.store(true, Relaxed);
            }
            if is_stopped.load(Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let run_at = |place: usize| {
            if is_stopped.load(Relaxed) {
                return None;
            }
            let outcome =
                runner.run(place, &report).inspect_err(|_| is_stopped.store(true, Relaxed)).transpose()?;
            done.fetch_add(1, Relaxed);
            Some(outcome.map(|(run, samples)| {
                if let Some(series) = &mut *series.lock().expect("no run panics") {
                    series.add(&samples);
                }
                run
            }))
        };
        let threads =
            options.threads.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.min(places.len()).max(1)).build();
        let pool = pool.map_err(|cause| {
            Error::new(format!("cannot start {threads} threads: {cause}")).with_hint("lower --threads")
        })?;
        let runs: Vec<Run> =
            pool.install(|| places.into_par_iter().filter_map(run_at).collect::<Result<_, _>>())?;
        let (interrupted, series) =
            ((runs.len() as u64) < total, series.into_inner().expect("no run panics"));
        Ok(Simulation {
            job: job.clone(),
            shard: options.shard.filter(|shard| !shard.is_whole()),
            interrupted,
            runs,
            series,
        })
    }
}

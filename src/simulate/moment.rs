//! A run as it is shown to someone who watches it.

use super::active::ActiveRun;
use super::job::Job;
use super::probes::{Probes, draws_species};
use crate::support::Error;

/// Where a run stands.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Moment {
    /// The events so far.
    pub events: u64,
    /// The time of the last event or intervention, or its parallel time if the job goes by that.
    pub time: f64,
    /// The output, if there is one.
    pub output: Option<bool>,
    /// The count of each species, in the network's order.
    pub counts: Vec<u64>,
    /// What is watched, or else what a plot would choose among: registers and groups, or species.
    pub values: Vec<(String, f64)>,
}

/// Is shown the first run of a job now and then, from any thread.
pub type Observer<'a> = &'a (dyn Fn(&Moment) + Sync);

impl Moment {
    pub(super) fn of(active: &ActiveRun, probes: &Probes, job: &Job) -> Result<Self, Error> {
        let position = active.position();
        let readings = probes.sample(active.interface, position, position.last_event_time)?.readings;
        let shows_species =
            draws_species(&probes.columns, !job.watch.is_empty(), active.interface.has_voters());
        let shown =
            probes.columns.iter().zip(readings).filter(|(column, _)| shows_species || column.is_register);
        Ok(Self {
            events: position.events,
            time: active.job_time(position.last_event_time),
            output: position.output,
            counts: position.counts.to_vec(),
            values: shown.map(|(column, reading)| (column.name.clone(), reading.value())).collect(),
        })
    }
}

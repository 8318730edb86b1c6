//! `simulate` and `merge`.

use std::borrow::Cow;
use std::io;

use itertools::Itertools;

use crate::kinetic::ReactionSystem;
use crate::language::claim::Claims;
use crate::model::call::{Call, Host, Warned};
use crate::model::{Model, Settings};
use crate::report::chart::PlotOptions;
use crate::simulate::{Job, Moment, Simulation};
use crate::support::{Error, Setting, Source, Warning, wording};

/// The intervals of a table and of a plot for which none are given.
const TABLE_SAMPLES: u32 = 100;
const PLOT_SAMPLES: u32 = 600;

/// Runs, with what it takes to make them again for a table or a plot that they did not record.
#[derive(Clone, Debug)]
pub struct Ensemble {
    simulation: Simulation,
    /// `None` for merged shards.
    system: Option<ReactionSystem>,
}

impl Model {
    /// Makes exact stochastic runs of the network. If the host stops it, the result has the finished runs.
    pub fn simulate(&self, settings: &Settings, host: &dyn Host) -> Result<Warned<Ensemble>, Error> {
        let mut call = Call::new(settings, host);
        let (system, job) = self.simulation_job(&mut call)?;
        let (monitor, observer) =
            (|progress| host.progress(progress), |moment: &Moment| host.observe(moment));
        let simulation = system.simulate(&job, &monitor, settings.live.then_some(&observer))?;
        Ok(Ensemble { simulation, system: Some(system) }.finished(call))
    }

    pub(super) fn simulation_job(&self, call: &mut Call) -> Result<(ReactionSystem, Job), Error> {
        let Call { settings, host, .. } = *call;
        settings.refuse_any_noise()?;
        if settings.shard.is_some() && settings.seed.is_none() {
            return Err(Error::new(wording![Setting::Shard, " needs ", Setting::Seed]));
        }
        let system = self.system(call)?;
        let until = self.until(call)?;
        let mut job = job_for(&system, settings)?;
        if let Some(until) = until {
            job.until = Some(until.standalone_text()?);
            system.check_claims(&Claims { always: Some(until), ..Claims::default() })?;
        }
        call.warn(system.check_runs(&job));
        if !system.has_voters() {
            call.warn_of_idle(&[Setting::MaxProof], "a network without voters has no output to prove stable");
        }
        job.seed = settings.seed.map_or_else(|| host.fresh_seed(), Ok)?;
        Ok((system, job))
    }
}

fn job_for(system: &ReactionSystem, settings: &Settings) -> Result<Job, Error> {
    let inputs = system.inputs_in_effect(&settings.input)?;
    let draws_course =
        settings.plot && inputs.len() <= 1 && settings.time.or(settings.parallel_time).is_some();
    let for_table = settings.csv.then_some(TABLE_SAMPLES);
    let for_plot = draws_course.then_some(PLOT_SAMPLES);
    let job = Job {
        inputs,
        time: settings.time,
        parallel_time: settings.parallel_time,
        at: settings.at.clone(),
        samples: settings.samples.or(for_table).or(for_plot),
        watch: settings.watch.iter().map(|name| name.trim().to_owned()).unique().collect(),
        shard: settings.shard,
        engine: settings.engine,
        ..settings.runs_over(Job::usual())
    };
    if settings.trajectory {
        job.check_trajectory()?;
    }
    Ok(job)
}

impl Ensemble {
    /// Joins the JSON of all shards of one job. It takes them one at a time, so they need not fit in memory together.
    pub fn merge(
        shards: impl IntoIterator<Item = Result<Source, Error>>,
        settings: &Settings,
        host: &dyn Host,
    ) -> Result<Warned<Self>, Error> {
        let merged = Self { simulation: Simulation::merge(shards.into_iter())?, system: None };
        Ok(merged.finished(Call::new(settings, host)))
    }

    /// The runs as they were recorded.
    pub fn simulation(&self) -> &Simulation {
        &self.simulation
    }

    /// The runs with a time course, for [`Simulation::write_csv`].
    pub fn with_course(&self, host: &dyn Host) -> Result<Cow<'_, Simulation>, Error> {
        self.on_grid(!self.simulation.has_course(), TABLE_SAMPLES, host)
    }

    /// An SVG picture, whose title starts with this name of the model.
    pub fn plot(&self, name: &str, options: &PlotOptions, host: &dyn Host) -> Result<String, Error> {
        let title = if self.system.is_some() { self.simulation.title(name) } else { name.to_owned() };
        self.on_grid(self.simulation.plot_needs_grid(), PLOT_SAMPLES, host)?.plot(&title, options)
    }

    /// Writes the only run, with a row for its start and for each event.
    pub fn write_trajectory(&self, out: impl io::Write) -> io::Result<()> {
        self.simulation.write_trajectory(self.system().map_err(io::Error::other)?, out)
    }

    fn finished(self, mut call: Call) -> Warned<Self> {
        call.warn(self.simulation.incidents());
        if !call.settings.shows_summary && self.simulation.cut_off() > 0 {
            let hint = wording!["raise it with ", Setting::MaxEvents];
            call.warn([Warning::new("some runs were cut off at the event limit", hint)]);
        }
        call.warn_of_idle_plot_settings(self.simulation.plot_has_counts());
        call.finish(self)
    }

    fn on_grid(&self, is_needed: bool, samples: u32, host: &dyn Host) -> Result<Cow<'_, Simulation>, Error> {
        if !is_needed {
            return Ok(Cow::Borrowed(&self.simulation));
        }
        let monitor = |progress| host.progress(progress);
        let repeated = self.simulation.repeat_on_grid(self.system()?, samples, &monitor)?;
        if repeated.was_interrupted() {
            return Err(Error::new("the runs were interrupted before they had a time course"));
        }
        Ok(Cow::Owned(repeated))
    }

    fn system(&self) -> Result<&ReactionSystem, Error> {
        self.system.as_ref().ok_or_else(|| {
            Error::new("merged runs have no time course or trajectory that their shards did not record")
                .with_hint(wording!["simulate with ", Setting::Time, " and ", Setting::Samples])
        })
    }
}

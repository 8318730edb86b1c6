//! Makes one run of a job: its start, its samples, its end and its verdict.

use std::ops::ControlFlow;

use itertools::Itertools;

use super::active::ActiveRun;
use super::allowance::Allowance;
use super::claims::Expectations;
use super::engine::{Driver, Engine, Kernel, Pause, RunState};
use super::goal::Goal;
use super::incident::Incidents;
use super::intervention::Intervention;
use super::job::Job;
use super::kinetic::{Circuit, KineticStepper};
use super::moment::{Moment, Observer};
use super::outcome::{Run, Stop, Unfinished, Verdict};
use super::parallel_time::{Pace, meeting_rate};
use super::probes::{Probes, Sample};
use super::replay::first_counts;
use super::stepper::{Position, Stepper};
use crate::kinetic::{Process, ReactionSystem};
use crate::language::claim::Claim;
use crate::network::{Network, SpeciesId};
use crate::search::{Future, Stability};
use crate::support::{Budget, Error, Meter, Progress, Setting, wording};

/// A run tries to prove its output stable after this many events, and again at each fourfold.
const FIRST_PROOF: u64 = 1 << 10;
/// The tries at a proof are kept small beside the run itself.
const EVENTS_PER_PROOF_CONFIGURATION: u64 = 256;
/// Over all runs, for a network without voters of which nothing is watched.
const MOST_UNASKED_COUNTS: u64 = 1_000_000;
const MOST_WATCHED_VALUES: u64 = 100_000_000;

pub struct Runner<'a> {
    system: &'a ReactionSystem,
    /// If the runs are made by mass action.
    pub(super) network: Option<&'a Network>,
    job: &'a Job,
    compiled: Compiled,
    goal: Option<Goal>,
    expectations: Option<Expectations<'a>>,
    /// The interventions up to the job's end.
    schedule: Vec<(&'a Intervention, SpeciesId)>,
    pub(super) probes: Probes,
    /// The times of the samples.
    grid: Vec<f64>,
    /// What is recorded of the end of each run.
    last_probes: Probes,
    meeting_rate: Option<f64>,
    /// Whether a run ends once its output is proved stable.
    ends_when_stable: bool,
}

enum Compiled {
    Network(Box<Kernel>),
    Kinetic(Box<Circuit>),
}

/// A run with what only its maker gets to see.
pub struct Finished {
    pub run: Run,
    pub samples: Vec<Sample>,
    pub last_counts: Vec<u64>,
    pub engines: Vec<Engine>,
    pub incidents: Incidents,
}

impl<'a> Runner<'a> {
    pub(super) fn new(system: &'a ReactionSystem, job: &'a Job, may_end_early: bool) -> Result<Self, Error> {
        job.inputs.first().map(|input| system.start(Some(input))).transpose()?;
        let network = network_for(system, job);
        let until = job.until.as_ref().map(|text| Claim::parse_with(text, system.limits)).transpose()?;
        let goal = until.map(|claim| Goal::new(claim, system, network)).transpose()?;
        let compiled = Compiled::new(system, network, goal.as_ref().map_or(&[], |goal| &goal.watched))?;
        let with_species =
            |change: &'a Intervention| change.species_in(system).map(|species| (change, species));
        let mut schedule: Vec<_> = job.at.iter().map(with_species).try_collect()?;
        schedule.retain(|(change, _)| job.end().is_none_or(|end| change.time <= end));
        let meeting_rate = network.and_then(meeting_rate);
        if job.parallel_time.is_some() && meeting_rate.is_none() {
            let title = wording![
                Setting::ParallelTime,
                " needs a network whose reactions all turn two molecules into two"
            ];
            return Err(Error::new(title).with_hint(wording!["use ", Setting::Time]));
        }

        let probes = Probes::new(system, &job.watch)?;
        let rows = job.samples.map(|samples| probes.rows_for(samples)).transpose()?.unwrap_or(0);
        let unasked = Probes::telling(system)?;
        let unasked_counts = unasked.columns.len() as u64 * job.places(None).len() as u64;
        let last_probes = match job.watch[..] {
            [] if system.has_voters() || unasked_counts > MOST_UNASKED_COUNTS => Probes::default(),
            [] => unasked,
            _ => probes.clone(),
        };
        if last_probes.columns.len() as u64 * job.places(None).len() as u64 > MOST_WATCHED_VALUES {
            let title = format!("a job can keep {MOST_WATCHED_VALUES} watched values over all its runs");
            let hint = wording!["lower ", Setting::Runs, ", or name fewer with ", Setting::Watch];
            return Err(Error::limit(title).with_hint(hint));
        }
        let has_other_end = job.end().is_some() || goal.is_some();
        Ok(Self {
            system,
            network,
            job,
            compiled,
            goal,
            expectations: Expectations::new(system, job),
            schedule,
            meeting_rate,
            probes,
            grid: (0..rows).map(|row| job.time_of(row)).collect(),
            last_probes,
            ends_when_stable: may_end_early && !has_other_end && system.has_voters(),
        })
    }

    /// `report` is told of new events, and may ask to stop.
    pub(super) fn run(
        &self,
        place: usize,
        report: &(dyn Fn(u64) -> ControlFlow<()> + Sync),
        observer: Option<Observer>,
    ) -> Result<Result<Finished, Unfinished>, Error> {
        let job = self.job;
        let (input, number) = job.run_at(place);
        let mut active = self.start(place)?;
        let mut samples = Vec::new();
        let stop = self.drive(&mut active, &mut samples, report, observer)?;
        let position = active.position();
        let Position { events, last_event_time, output, last_change, .. } = position;
        let verdict = match stop {
            Some(Stop::Stable | Stop::Silent) if output.is_some() => Some(Verdict::Stable),
            Some(_) => self.verdict(&active, job.max_proof, report),
            None => None,
        };
        let Some((stop, verdict)) = stop.zip(verdict) else {
            return Ok(Err(Unfinished {
                input: input.cloned(),
                run: number,
                events,
                time: position.time_reached,
            }));
        };

        let is_at_end = !matches!(stop, Stop::MaxEvents | Stop::Until);
        let time = job.end().filter(|_| is_at_end).map_or(last_event_time, |end| active.real_time(end));
        let silence_time = (stop == Stop::Silent).then_some(last_event_time);
        let in_parallel = |time: f64| active.pace.parallel_at(time);
        let names = match job.watch[..] {
            [] => self.last_probes.columns.iter().map(|column| column.name.clone()).collect_vec(),
            _ => job.watch.clone(),
        };
        let last_readings = match self.last_probes.sample(self.system, position, time) {
            // A count that nobody asked for is no reason to fail.
            Err(_) if job.watch.is_empty() => Default::default(),
            sample => sample?.readings,
        };
        let expectations = self.expectations.as_ref();
        // A run that ends because its output is stable may have counts that are still on their way.
        let of_counts = expectations.filter(|_| stop != Stop::Stable);
        let run = Run {
            input: input.cloned(),
            run: number,
            output,
            verdict,
            events,
            time,
            last_change_events: last_change.0,
            last_change_time: last_change.1,
            stop,
            population: active.pace.agents(),
            parallel_time: job.parallel_time.filter(|_| is_at_end).or_else(|| in_parallel(time)),
            last_change_parallel_time: in_parallel(last_change.1),
            silence_time,
            silence_parallel_time: silence_time.and_then(in_parallel),
            claimed: expectations.and_then(|expectations| expectations.claimed(place)),
            ensured: of_counts.and_then(|expectations| expectations.ensured(place, position.counts)),
            watched: names.into_iter().zip(last_readings).collect(),
        };
        let (last_counts, engines) = (position.counts.to_vec(), active.stepper.engines().to_vec());
        Ok(Ok(Finished { run, samples, last_counts, engines, incidents: active.stepper.incidents() }))
    }

    pub(super) fn start(&self, place: usize) -> Result<ActiveRun<'_>, Error> {
        let Self { system, job, .. } = *self;
        let (input, number) = job.run_at(place);
        let (counts, random) = first_counts(system, input, job.noise, job.seed, number)?;
        let pace = Pace::new(self.meeting_rate, &counts);
        let stepper: Box<dyn Stepper> = match &self.compiled {
            Compiled::Network(kernel) => {
                Box::new(Driver::new(kernel, RunState::new(kernel, counts, random), job.engine))
            }
            Compiled::Kinetic(circuit) => Box::new(KineticStepper::new(circuit, counts, random)),
        };
        let given = self.goal.as_ref().map(|goal| goal.given(system, input, job.noise)).transpose()?;
        Ok(ActiveRun {
            interface: system,
            allowance: Allowance::new(job, &*stepper),
            stepper,
            schedule: &self.schedule,
            pace,
            is_in_parallel_time: job.parallel_time.is_some(),
            goal: self.goal.as_ref().zip(given),
            must_test: true,
        })
    }

    /// Only a mass-action network can be searched.
    pub(super) fn future<'b>(&'b self, counts: &'b [u64]) -> Option<Future<'b>> {
        let Compiled::Network(kernel) = &self.compiled else { return None };
        Some(Future { network: self.network?, table: &kernel.table, counts })
    }

    fn drive(
        &self,
        active: &mut ActiveRun,
        samples: &mut Vec<Sample>,
        report: &(dyn Fn(u64) -> ControlFlow<()> + Sync),
        observer: Option<Observer>,
    ) -> Result<Option<Stop>, Error> {
        let job = self.job;
        let first_proof = |active: &ActiveRun| match self.ends_when_stable && active.schedule.is_empty() {
            true => active.position().events.saturating_add(FIRST_PROOF),
            false => u64::MAX,
        };
        let mut next_proof = first_proof(active);
        let mut reported = 0;
        // A count that is too large to show is no reason to fail.
        let show = |active: &ActiveRun| {
            if let Some(observe) = observer
                && let Ok(moment) = Moment::of(active, &self.probes, job)
            {
                observe(&moment);
            }
        };
        show(active);
        let stop = loop {
            let last_event = active.allowance.last_event();
            let next_sample = self.grid.get(samples.len()).copied();
            let pause = active.advance(next_sample.or(job.end()), last_event.min(next_proof))?;
            let position = active.position();
            match pause {
                Pause::Time if let Some(time) = next_sample => {
                    samples.push(self.probes.sample(self.system, position, active.real_time(time))?)
                }
                Pause::Silent => break Stop::Silent,
                // An engine may reach its limit before it has seen that nothing is left to fire.
                Pause::Time | Pause::Events if active.is_silent() => break Stop::Silent,
                Pause::Time => break Stop::Time,
                Pause::Watched => break Stop::Until,
                Pause::Events if position.events == last_event => break Stop::MaxEvents,
                Pause::Events => {
                    let earned = FIRST_PROOF / 4 + position.events / EVENTS_PER_PROOF_CONFIGURATION;
                    match self.verdict(active, job.max_proof.min(earned), report) {
                        None => return Ok(None),
                        Some(Verdict::Stable) => break Stop::Stable,
                        Some(_) => next_proof = next_proof.saturating_mul(4),
                    }
                }
                Pause::Intervened => next_proof = first_proof(active),
                Pause::Turn => {
                    show(active);
                    if report(position.events - std::mem::replace(&mut reported, position.events)).is_break()
                    {
                        return Ok(None);
                    }
                }
            }
        };
        self.complete_samples(active, stop, samples)?;
        _ = report(active.position().events - reported);
        Ok(Some(stop))
    }

    /// A silent run keeps its counts to the end of the grid. So does one that has reached its goal, for the means
    /// over an ensemble, while an only run just ends there.
    fn complete_samples(
        &self,
        active: &ActiveRun,
        stop: Stop,
        samples: &mut Vec<Sample>,
    ) -> Result<(), Error> {
        let position = active.position();
        let is_only_run = self.job.places(None).len() == 1;
        for &time in &self.grid[samples.len()..] {
            let time = match (stop, active.real_time(time)) {
                (Stop::Silent, time) => time,
                (Stop::Until, time) if !is_only_run || time <= position.last_event_time => {
                    position.last_event_time
                }
                _ => break,
            };
            samples.push(self.probes.sample(self.system, position, time)?);
        }
        Ok(())
    }

    /// `None` if `report` has stopped the proof.
    fn verdict(
        &self,
        active: &ActiveRun,
        limit: u64,
        report: &(dyn Fn(u64) -> ControlFlow<()> + Sync),
    ) -> Option<Verdict> {
        let position = active.position();
        if position.output.is_none() || !active.schedule.is_empty() {
            return Some(Verdict::Undecided);
        }
        let monitor = |_| report(0);
        let meter = Meter::new(&monitor, Progress::NONE);
        let stability = match self.future(position.counts) {
            Some(future) => future.output_stability(limit, &Budget::new(&meter, 0)),
            None => Stability::Unknown,
        };
        let has_held = position.events > 0 && position.last_change.0 <= position.events / 2;
        match stability {
            Stability::Stable => Some(Verdict::Stable),
            _ if meter.is_interrupted() => None,
            Stability::Unknown if has_held => Some(Verdict::Observed),
            _ => Some(Verdict::Undecided),
        }
    }
}

impl Compiled {
    fn new(system: &ReactionSystem, network: Option<&Network>, watched: &[SpeciesId]) -> Result<Self, Error> {
        if let (None, Some(model)) = (network, system.kinetic()) {
            let process = Process::new(&model.definition, &model.pinned)?;
            return Ok(Compiled::Kinetic(Box::new(Circuit::new(process, model, watched))));
        }
        let mut kernel = Kernel::new(system.network()?)?;
        kernel.watch(watched);
        Ok(Compiled::Network(Box::new(kernel)))
    }
}

/// The network, unless a model has constraints to watch, or the job changes a count that is inside its rate constants.
fn network_for<'a>(system: &'a ReactionSystem, job: &Job) -> Option<&'a Network> {
    let Some(model) = system.kinetic() else { return system.mass_action() };
    let is_changed = |species: &SpeciesId| {
        job.noise > 0 || job.at.iter().any(|change| change.species_in(model).ok() == Some(*species))
    };
    let needs_laws = !model.definition.constraints.is_empty() || model.folded().iter().any(is_changed);
    system.mass_action().filter(|_| !needs_laws)
}

//! Judges a network by Gillespie runs. A run refutes only if its fault is proved to last.

use std::cell::Cell;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Method;
use super::demand::Demand;
use super::exhaustive::Search;
use super::report::{Evidence, Row, Verification};
use super::subject::Task;
use super::trace::{Lasso, Lead, Situation};
use super::{Subject, Trace, VerifyOptions};
use crate::language::claim::ClaimKind;
use crate::network::{Disturbance, Network, SpeciesId, Table};
use crate::search::{Future, ROOT, Stability, System};
use crate::simulate::{Engine, Run, SimulateOptions, Stop, Verdict, first_configuration};
use crate::support::budget::{Budget, Exceeded, Meter};
use crate::support::diagnostic::{Error, ErrorKind};
use crate::support::progress::{Monitor, Progress};
use crate::support::wording::{Setting, wording};

/// For the search that turns the end of a run into a trace.
const MOST_TRACE_BYTES: u64 = 1 << 28;
/// In the units of a [`Budget`]'s work. An event takes longer among more species.
const LEAST_WORK_PER_EVENT: usize = 32;

/// The events that lead to a configuration of a run, and its counts.
type Moment = (u64, Vec<u64>);

/// What is proved of the end of one run.
#[derive(Clone, Copy)]
struct End {
    /// Whether its output, or its lack of one, stays.
    is_output_final: bool,
    /// The value that `ensures` keeps, if it keeps one.
    ensured: Option<bool>,
}

impl Network {
    /// Compares runs with the claims. The inputs and the noise are those of `options`, and the engine
    /// is always the direct one.
    pub fn verify_by_runs(
        &self,
        options: &VerifyOptions,
        runs: &SimulateOptions,
        monitor: Monitor,
    ) -> Result<Verification, Error> {
        self.sample_runs(options, runs, true, monitor)
    }

    /// After a search, the runs are only a spot check.
    pub(crate) fn sample_runs(
        &self,
        options: &VerifyOptions,
        runs: &SimulateOptions,
        is_only_method: bool,
        monitor: Monitor,
    ) -> Result<Verification, Error> {
        if options.crashes > 0 {
            let hint = wording![
                "a search covers every moment of a crash: use ",
                Setting::Method.set_to("exhaustive")
            ];
            return Err(Error::new("sampled runs have no crashes").with_hint(hint));
        }
        // The work before and after the runs can take as long as they do, and repeats their last report.
        let meter =
            Meter::new(monitor, Progress { done: 0, total: runs.runs, work: 0, units: ["runs", "events"] });
        let report = |progress| meter.show(progress);
        let budget = &Budget::new(&meter, MOST_TRACE_BYTES);
        let (mut verification, demands) =
            Verification::blank(Subject::Network(self), options, Method::Gillespie, budget)?;
        if demands.is_empty() {
            return Ok(verification);
        }
        let inputs =
            demands.iter().map(|(position, _)| verification.rows[*position].input.clone()).collect_vec();
        let demand_for: FxHashMap<_, _> =
            inputs.iter().zip(demands.iter().map(|(_, demand)| demand)).collect();
        let settings = SimulateOptions {
            inputs: inputs.iter().flatten().cloned().collect(),
            noise: options.noise,
            shard: None,
            // A trace names a run by its seed, and must replay in every release.
            engine: Engine::Direct,
            parallel_time: None,
            until: None,
            at: Vec::new(),
            ..runs.clone()
        };
        // The counts may still be on their way when the output has long been stable.
        let watches_always = is_only_method && verification.always.is_some();
        let may_end_early = verification.ensures.is_none() && !watches_always;
        let examine = |run: &Run, future: Future| {
            End::of(run, future, demand_for[&run.input], settings.max_proof, budget)
        };
        let (simulation, ends) = match self.simulate_and_examine(&settings, may_end_early, &report, &examine)
        {
            // An overflow in a run takes nothing from what the search has found.
            Err(overflow) if !is_only_method && overflow.kind() == ErrorKind::Limit => {
                let why_unsampled = Some(overflow.message().to_owned());
                return Ok(Verification { rows: Vec::new(), why_unsampled, ..verification });
            }
            simulated => simulated?,
        };

        let positions: FxHashMap<_, _> = inputs.iter().zip(&demands).collect();
        let mut later_ends = &ends[..];
        for runs in simulation.runs().chunk_by(|one, other| one.input == other.input) {
            let ends = later_ends.split_off(..runs.len()).expect("each run has an end");
            let (position, demand) = positions[&runs[0].input];
            // After an interrupt, some of an input's runs tell something only if one refutes.
            let refutes = runs.iter().zip(ends).any(|(run, end)| end.broken(run.output, demand).is_some());
            if (runs.len() as u64) < settings.runs && !refutes {
                continue;
            }
            let row = &mut verification.rows[*position];
            row.seed = Some(settings.seed);
            if let Some((run, broken)) = row.record_runs(runs, ends, demand) {
                let situation = Situation::new(
                    Subject::Network(self),
                    row.input.as_ref(),
                    options.disturbance(),
                    demand,
                    broken,
                );
                row.trace = self.trace_of(run, &settings, demand, situation, budget)?;
            } else if watches_always {
                self.watch_always(row, &settings, demand, budget)?;
            }
        }
        Ok(verification)
    }

    /// Makes a run again, up to the first configuration that is wanted. The test also tells its work.
    fn first_moment(
        &self,
        run: &Run,
        settings: &SimulateOptions,
        budget: &Budget,
        is_wanted: impl Fn(&[u64]) -> Result<(bool, usize), Error>,
    ) -> Result<Result<Option<Moment>, Exceeded>, Error> {
        let polled = Cell::new(Ok(()));
        let ends_run = |counts: &[u64]| {
            let (is_wanted, work) = is_wanted(counts)?;
            if !is_wanted {
                polled.set(budget.spend(work + LEAST_WORK_PER_EVENT + counts.len()));
            }
            Ok(is_wanted || polled.get().is_err())
        };
        let moment = first_configuration(self, run, settings.noise, settings.seed, ends_run)?;
        Ok(polled.get().map(|()| moment))
    }

    /// Makes the runs of a row again, and tests each configuration on them.
    fn watch_always(
        &self,
        row: &mut Row,
        settings: &SimulateOptions,
        demand: &Demand,
        budget: &Budget,
    ) -> Result<(), Error> {
        let invariant = demand.invariant(Subject::Network(self)).expect("it is claimed");
        let is_unclear = Cell::new(false);
        let is_broken = |counts: &[u64]| {
            let is_present = |species: SpeciesId| counts[species.index()] > 0;
            let fails = !invariant.holds_at(self, counts)?;
            let is_broken = fails && !invariant.may_see_half_step(is_present);
            is_unclear.set(is_unclear.get() || fails);
            Ok((is_broken, invariant.take_work()))
        };
        let (noise, seed) = (settings.noise, settings.seed);
        for run in &row.runs {
            let Ok(broken) = self.first_moment(run, settings, budget, is_broken)? else {
                row.evidence = Evidence::Skipped;
                return Ok(());
            };
            let Some((events, counts)) = broken else { continue };
            let table = Table::new(self)?;
            let mut system = Future { network: self, table: &table, counts: &counts }.system();
            let (mut way, mut budget) = (Vec::new(), budget.for_search(1));
            let lasso = system
                .successors(ROOT, &mut way, &mut budget)
                .and_then(|()| Lasso::breaking_always(&mut system, &way, &mut budget));
            let disturbance = Disturbance { noise, crashes: 0 };
            let situation = Situation::new(
                Subject::Network(self),
                row.input.as_ref(),
                disturbance,
                demand,
                ClaimKind::Always,
            );
            let after_run = Some(Lead { seed, run: run.run, events, unit_rates: false });
            row.trace = lasso.ok().map(|lasso| Trace::new(Situation { after_run, ..situation }, lasso));
            (row.held, row.evidence) = (Some(false), Evidence::Counterexample);
            return Ok(());
        }
        if is_unclear.get() {
            row.evidence = Evidence::HalfSteps;
        } else if row.runs.iter().all(|run| run.stop == Stop::Silent) {
            // Only of a run that has fallen silent has every configuration been seen.
            row.held = Some(true);
        } else {
            row.evidence = row.evidence.max(Evidence::Undecided);
        }
        Ok(())
    }

    /// Continues a run whose fault lasts into a loop or a dead end.
    fn trace_of(
        &self,
        run: &Run,
        settings: &SimulateOptions,
        demand: &Demand,
        situation: Situation,
        budget: &Budget,
    ) -> Result<Option<Trace>, Error> {
        let lead = Lead { seed: settings.seed, run: run.run, events: run.events, unit_rates: false };
        let events = Cell::new(0);
        let is_last = |_: &[u64]| Ok((events.replace(events.get() + 1) == run.events, 0));
        let Ok(Some((_, counts))) = self.first_moment(run, settings, budget, is_last)? else {
            return Ok(None);
        };
        let table = Table::new(self)?;
        let future = Future { network: self, table: &table, counts: &counts };
        let mut budget = budget.for_search(settings.max_proof.max(1));

        // The search is to find the fault that the run has, and no other.
        let (demand, what) = match situation.ensures {
            Some(_) => (Demand { answer: None, always: None, ..demand.clone() }, "that `ensures` fails"),
            None => (Demand { ensures: None, always: None, ..demand.clone() }, "the output"),
        };
        let search = Search { subject: Subject::Network(self), demand: &demand, budget: budget.clone() };
        let listed = search.run(future.system())?.lasso;
        let lasso = listed.or_else(|| Lasso::staying(&mut future.system(), what, &mut budget).ok());
        Ok(lasso.map(|lasso| Trace::new(Situation { after_run: Some(lead), ..situation }, lasso)))
    }
}

/// The claim that every run from a configuration breaks, if that is plain without a search.
pub fn lasting_fault(future: Future, demand: &Demand) -> Result<Option<ClaimKind>, Error> {
    let budget = &Budget::unwatched(0);
    let is_output_final = future.output_stability(0, budget) == Stability::Stable;
    let end = End { is_output_final, ensured: final_ensured(future, demand, 0, budget)? };
    Ok(end.broken(future.output(), demand))
}

fn final_ensured(
    future: Future,
    demand: &Demand,
    limit: u64,
    budget: &Budget,
) -> Result<Option<bool>, Error> {
    match demand.ensured(Subject::Network(future.network)) {
        Some(ensured) => ensured.final_value(future, limit, budget),
        None => Ok(None),
    }
}

impl End {
    fn of(run: &Run, future: Future, demand: &Demand, limit: u64, budget: &Budget) -> Result<Self, Error> {
        // A run's own verdict speaks only of an output that it has.
        let is_output_final = match run.output {
            Some(_) => run.verdict == Verdict::Stable,
            None => future.output_stability(limit, budget) == Stability::Stable,
        };
        Ok(Self { is_output_final, ensured: final_ensured(future, demand, limit, budget)? })
    }

    fn broken(self, output: Option<bool>, demand: &Demand) -> Option<ClaimKind> {
        if self.is_output_final && demand.answer.is_some() && output != demand.answer {
            return Some(ClaimKind::Decides);
        }
        (self.ensured == Some(false)).then_some(ClaimKind::Ensures)
    }

    /// How well all that is asked about is known.
    fn verdict(self, run: &Run, demand: &Demand) -> Verdict {
        match (&demand.ensures, self.ensured, demand.answer) {
            (Some(_), None, _) => Verdict::Undecided,
            (Some(_), Some(_), None) => Verdict::Stable,
            _ if self.is_output_final => Verdict::Stable,
            _ => run.verdict,
        }
    }
}

impl Row {
    /// Returns the first run that refutes.
    fn record_runs<'a>(
        &mut self,
        runs: &'a [Run],
        ends: &[End],
        demand: &Demand,
    ) -> Option<(&'a Run, ClaimKind)> {
        let both = || runs.iter().zip(ends);
        self.events = Some(runs.iter().map(|run| run.events).sum());
        self.runs = runs.to_vec();
        self.verdicts = both().map(|(run, end)| end.verdict(run, demand)).collect();

        let refuting = both().find_map(|(run, end)| Some((run, end.broken(run.output, demand)?)));
        let final_outputs =
            both().filter(|(_, end)| end.is_output_final).map(|(run, _)| run.output).collect_vec();
        let decides_nothing = final_outputs.contains(&None) || !final_outputs.iter().all_equal();
        let agreed = runs.iter().map(|run| run.output).all_equal_value().ok().flatten();
        let all_are = |least: &[Verdict]| self.verdicts.iter().all(|verdict| least.contains(verdict));
        (self.found, self.evidence) = match refuting {
            Some((run, ClaimKind::Decides)) => (run.output, Evidence::Counterexample),
            Some(_) => (None, Evidence::Counterexample),
            None if decides_nothing && demand.ensures.is_none() && demand.always.is_none() => {
                (None, Evidence::NoAnswer)
            }
            None if all_are(&[Verdict::Stable]) => {
                (agreed.filter(|_| final_outputs.len() == runs.len()), Evidence::Stable)
            }
            None if all_are(&[Verdict::Stable, Verdict::Observed]) && agreed.is_some() => {
                (agreed, Evidence::Observed)
            }
            None => (None, Evidence::Undecided),
        };
        self.ensured = match refuting {
            Some((_, broken)) => (broken == ClaimKind::Ensures).then_some(false),
            None => ends.iter().all(|end| end.ensured == Some(true)).then_some(true),
        };
        refuting
    }
}

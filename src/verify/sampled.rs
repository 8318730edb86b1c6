//! Judges a network by Gillespie runs. A run refutes only if its fault is proved to last.

use std::cell::{Cell, RefCell};

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::demand::{Demand, Truth};
use super::exhaustive::Search;
use super::judge::limit_in;
use super::report::{Evidence, Row, Verification};
use super::subject::Task;
use super::trace::{Lasso, Lead};
use super::{Method, Subject, Trace, VerifyOptions};
use crate::language::claim::ClaimKind;
use crate::network::{Network, Table};
use crate::search::{Future, Stability};
use crate::simulate::{Engine, Job, Run, Stop, Verdict, first_configuration};
use crate::support::{Budget, Error, ErrorKind, Halt, Meter, Monitor, Progress, Setting, wording};

/// For the search that turns the end of a run into a trace.
const MOST_TRACE_BYTES: u64 = 1 << 28;
/// In the units of a [`Budget`]'s work. An event takes longer among more species.
const LEAST_WORK_PER_EVENT: usize = 32;

/// What is proved of the end of one run.
#[derive(Clone, Copy)]
pub struct End {
    /// Whether the output, or the lack of one, stays.
    is_output_final: bool,
    /// The value that `ensures` keeps, if it keeps one.
    ensured: Option<bool>,
    /// The claim that every run from here breaks.
    pub broken: Option<ClaimKind>,
}

/// Makes runs again from their seed.
struct Rerun<'a> {
    network: &'a Network,
    settings: &'a Job,
    budget: &'a Budget<'a>,
}

impl Network {
    /// Compares runs with the claims. The inputs and the noise are those of `options`, and the engine is
    /// the direct one. After a search, whose findings are `searched`, the runs are only a spot check.
    pub(crate) fn verify_by_runs(
        &self,
        options: &VerifyOptions,
        runs: &Job,
        searched: Option<Verification>,
        monitor: Monitor,
    ) -> Result<Verification, Error> {
        if options.disturbance.crashes > 0 {
            let method = Setting::Method.set_to("exhaustive");
            let hint = wording!["a search covers every moment of a crash: use ", method];
            return Err(Error::new("sampled runs have no crashes").with_hint(hint));
        }
        // The work before and after the runs can take as long as they do, and repeats their last report.
        let meter =
            Meter::new(monitor, Progress { done: 0, total: runs.runs, work: 0, units: ["runs", "events"] });
        let (subject, budget) = (Subject::Network(self), &Budget::new(&meter, MOST_TRACE_BYTES));
        let mut verification = searched.map_or_else(|| Verification::new(subject, options), Ok)?;
        let searched_rows = verification.rows.len();
        let demands = verification.add_rows(subject, options, Method::Gillespie, budget)?;
        let Some((_, Demand { ensures, always, .. })) = demands.first() else { return Ok(verification) };
        let by_input: FxHashMap<_, _> =
            demands.iter().map(|(position, demand)| (&demand.input, (*position, demand))).collect();
        let settings = &Job {
            inputs: demands.iter().filter_map(|(_, demand)| demand.input.clone()).collect(),
            noise: options.disturbance.noise,
            // A trace names a run by its seed, and must replay in every release.
            engine: Engine::Direct,
            ..runs.clone()
        };
        // A search settles `always`. A program's need not hold in its network, whose election stirs the
        // registers.
        let watches_always = searched_rows == 0 && always.is_some();
        // The counts may still be on their way when the output has long been stable.
        let may_end_early = ensures.is_none() && !watches_always;
        let examine = |run: &Run, future: Future| {
            // A run's own verdict speaks only of an output that it has.
            let (verdict, (_, demand)) = (run.output.map(|_| run.verdict), by_input[&run.input]);
            End::of(future, verdict, demand, settings.max_proof, budget)
        };
        let report = |progress| meter.show(progress);
        let (simulation, ends) = match self.simulate_and_examine(settings, may_end_early, &report, &examine) {
            // An overflow in a run takes nothing from what the search has found.
            Err(overflow) if searched_rows > 0 && overflow.kind() == ErrorKind::Limit => {
                verification.rows.truncate(searched_rows);
                verification.why_unsampled = Some(overflow.message().to_owned());
                return Ok(verification);
            }
            simulated => simulated?,
        };

        let (rerun, mut later_ends) = (Rerun { network: self, settings, budget }, &ends[..]);
        for runs in simulation.runs().chunk_by(|one, other| one.input == other.input) {
            let ends = later_ends.split_off(..runs.len()).expect("each run has an end");
            let refuting = runs.iter().zip(ends).find_map(|(run, end)| Some((run, end.broken?)));
            // After an interrupt, some of an input's runs tell something only if one refutes.
            if (runs.len() as u64) < settings.runs && refuting.is_none() {
                continue;
            }
            let (position, demand) = by_input[&runs[0].input];
            let row = &mut verification.rows[position];
            row.seed = Some(settings.seed);
            row.record_runs(runs, ends, refuting, demand);
            let done = match refuting {
                Some((run, broken)) => rerun.add_trace(row, run, demand, broken),
                None if watches_always => rerun.watch_always(row, demand),
                None => Ok(()),
            };
            let is_stopped = done.err().map(limit_in).transpose()?.is_some();
            // A refutation stands without its trace.
            if is_stopped && refuting.is_none() {
                row.evidence = Evidence::Skipped;
            }
        }
        Ok(verification)
    }
}

impl Rerun<'_> {
    /// The first configuration of a run that is wanted, and how a trace leads there.
    fn find(
        &self,
        run: &Run,
        is_wanted: impl Fn(&[u64]) -> Result<bool, Halt>,
    ) -> Result<Option<(Lead, Vec<u64>)>, Halt> {
        let Job { noise, seed, .. } = *self.settings;
        let tested = RefCell::new(Ok(false));
        let ends_run = |counts: &[u64]| {
            let spent = self.budget.spend(LEAST_WORK_PER_EVENT + counts.len());
            *tested.borrow_mut() = spent.map_err(Halt::from).and_then(|()| is_wanted(counts));
            Ok(!matches!(*tested.borrow(), Ok(false)))
        };
        let found = first_configuration(self.network, run, noise, seed, ends_run)?;
        tested.into_inner()?;
        Ok(found.map(|(events, counts)| (Lead { seed, run: run.run, events, unit_rates: false }, counts)))
    }

    /// Tests each configuration on the runs of a row.
    fn watch_always(&self, row: &mut Row, demand: &Demand) -> Result<(), Halt> {
        let (network, invariant) = (self.network, demand.invariant().expect("it is claimed"));
        let is_unclear = Cell::new(false);
        let is_broken = |counts: &[u64]| {
            let count = |probe| network.count(probe, |species| counts[species.index()]);
            let truth = invariant.test(count, self.budget)?;
            is_unclear.set(is_unclear.get() || truth == Truth::FailsMidway);
            Ok(truth == Truth::Fails)
        };
        for run in &row.runs {
            if let Some((lead, counts)) = self.find(run, is_broken)? {
                let lasso = Lasso::without_steps(network, &counts, ClaimKind::Always);
                row.trace = Some(Trace::new(demand, ClaimKind::Always, Some(lead), lasso));
                (row.held, row.evidence) = (Some(false), Evidence::Counterexample);
                return Ok(());
            }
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

    /// Continues a run whose fault lasts into a loop or a dead end, unless its future is too large to list.
    fn add_trace(&self, row: &mut Row, run: &Run, demand: &Demand, broken: ClaimKind) -> Result<(), Halt> {
        let (network, events) = (self.network, Cell::new(0));
        let is_last = |_: &[u64]| Ok(events.replace(events.get() + 1) == run.events);
        let Some((lead, counts)) = self.find(run, is_last)? else { return Ok(()) };
        // The search is to find the fault that the run has, and no other.
        let only_broken = match broken {
            ClaimKind::Ensures => Demand { answer: None, always: None, ..demand.clone() },
            _ => Demand { ensures: None, always: None, ..demand.clone() },
        };
        let budget = self.budget.for_search(self.settings.max_proof.max(1));
        let future = Future { network, table: &Table::new(network)?, counts: &counts };
        let listed = Search { demand: &only_broken, budget }.run(future.system())?.lasso;
        let lasso = listed.unwrap_or_else(|| Lasso::without_steps(network, &counts, broken));
        row.trace = Some(Trace::new(demand, broken, Some(lead), lasso));
        Ok(())
    }
}

impl End {
    /// `verdict` is on the output, if that has been judged. A proof may look at `limit` configurations.
    pub fn of(
        future: Future,
        verdict: Option<Verdict>,
        demand: &Demand,
        limit: u64,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let is_output_final = match verdict {
            Some(verdict) => verdict == Verdict::Stable,
            None => future.output_stability(limit, budget) == Stability::Stable,
        };
        let ensured = demand.ensured().map_or(Ok(None), |claim| claim.final_value(future, limit, budget))?;
        let broken = if is_output_final && demand.answer.is_some() && future.output() != demand.answer {
            Some(ClaimKind::Decides)
        } else {
            (ensured == Some(false)).then_some(ClaimKind::Ensures)
        };
        Ok(Self { is_output_final, ensured, broken })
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
    fn record_runs(
        &mut self,
        runs: &[Run],
        ends: &[End],
        refuting: Option<(&Run, ClaimKind)>,
        demand: &Demand,
    ) {
        let both = || runs.iter().zip(ends);
        self.events = Some(runs.iter().map(|run| run.events).sum());
        self.runs = runs.to_vec();
        self.verdicts = both().map(|(run, end)| end.verdict(run, demand)).collect();
        if let Some((run, broken)) = refuting {
            self.evidence = Evidence::Counterexample;
            self.found = run.output.filter(|_| broken == ClaimKind::Decides);
            self.ensured = (broken == ClaimKind::Ensures).then_some(false);
            return;
        }
        self.ensured = ends.iter().all(|end| end.ensured == Some(true)).then_some(true);

        let final_outputs =
            both().filter(|(_, end)| end.is_output_final).map(|(run, _)| run.output).collect_vec();
        let decides_nothing = final_outputs.contains(&None) || !final_outputs.iter().all_equal();
        let agreed = runs.iter().map(|run| run.output).all_equal_value().ok().flatten();
        let all_are = |least: &[Verdict]| self.verdicts.iter().all(|verdict| least.contains(verdict));
        (self.found, self.evidence) = if decides_nothing && !demand.is_on_counts() {
            (None, Evidence::NoAnswer)
        } else if all_are(&[Verdict::Stable]) {
            (agreed.filter(|_| final_outputs.len() == runs.len()), Evidence::Stable)
        } else if all_are(&[Verdict::Stable, Verdict::Observed]) && agreed.is_some() {
            (agreed, Evidence::Observed)
        } else {
            (None, Evidence::Undecided)
        };
    }
}

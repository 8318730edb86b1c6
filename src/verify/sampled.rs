//! Judges a network by Gillespie runs. A run refutes only if its fault is proved to last.

use std::ops::ControlFlow;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Method;
use super::demand::Demand;
use super::exhaustive::Search;
use super::report::{Evidence, Row, Verification};
use super::subject::Task;
use super::trace::{Lasso, Lead, Situation};
use super::{Subject, Trace, VerifyOptions};
use crate::diagnostic::Error;
use crate::network::{Network, Table};
use crate::progress::Monitor;
use crate::search::{Budget, Future, Stability};
use crate::simulate::{Engine, Run, SimulateOptions, Verdict, counts_after};

/// For the search that turns the end of a run into a trace.
const MOST_TRACE_BYTES: u64 = 1 << 28;

/// The claim that the end of a run breaks for good.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Broken {
    Decides,
    Ensures,
}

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
        let (mut verification, demands) =
            Verification::blank(Subject::Network(self), options, Method::Gillespie)?;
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
            ..runs.clone()
        };
        // The counts may still be on their way when the output has long been stable.
        let may_end_early = verification.ensures.is_none();
        let examine =
            |run: &Run, future: Future| End::of(run, future, demand_for[&run.input], settings.max_proof);
        let (simulation, ends) = self.simulate_and_examine(&settings, may_end_early, monitor, &examine)?;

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
                    options.noise,
                    demand,
                    broken == Broken::Ensures,
                );
                row.trace = self.trace_of(run, &settings, demand, situation)?;
            }
        }
        Ok(verification)
    }

    /// Continues a run whose fault lasts into a loop or a dead end.
    fn trace_of(
        &self,
        run: &Run,
        settings: &SimulateOptions,
        demand: &Demand,
        situation: Situation,
    ) -> Result<Option<Trace>, Error> {
        let lead = Lead { seed: settings.seed, run: run.run, events: run.events };
        let counts =
            counts_after(self, run.input.as_ref(), settings.noise, lead.seed, lead.run, lead.events)?;
        let table = Table::new(self)?;
        let future = Future { network: self, table: &table, counts: &counts };
        let budget = || Budget::new(settings.max_proof.max(1), MOST_TRACE_BYTES);

        // The search is to find the fault that the run has, and no other.
        let (demand, what) = match situation.ensures {
            Some(_) => (Demand { answer: None, ..demand.clone() }, "that `ensures` fails"),
            None => (Demand { ensures: None, ..demand.clone() }, "the output"),
        };
        let report = |_| ControlFlow::Continue(());
        let search = Search { subject: Subject::Network(self), demand: &demand, budget: budget(), report };
        let listed = search.run(future.system())?.lasso;
        let lasso = listed.or_else(|| Lasso::staying(&mut future.system(), what, &mut budget()).ok());
        Ok(lasso.map(|lasso| Trace::new(Situation { after_run: Some(lead), ..situation }, lasso)))
    }
}

/// The claim that every run from a configuration breaks, if `limit` configurations prove it.
pub fn lasting_fault(future: Future, demand: &Demand, limit: u64) -> Result<Option<Broken>, Error> {
    let is_output_final = future.output_stability(limit) == Stability::Stable;
    let end = End { is_output_final, ensured: final_ensured(future, demand, limit)? };
    Ok(end.broken(future.output(), demand))
}

fn final_ensured(future: Future, demand: &Demand, limit: u64) -> Result<Option<bool>, Error> {
    match demand.ensured(Subject::Network(future.network)) {
        Some(ensured) => ensured.final_value(future, limit),
        None => Ok(None),
    }
}

impl End {
    fn of(run: &Run, future: Future, demand: &Demand, limit: u64) -> Result<Self, Error> {
        // A run's own verdict speaks only of an output that it has.
        let is_output_final = match run.output {
            Some(_) => run.verdict == Verdict::Stable,
            None => future.output_stability(limit) == Stability::Stable,
        };
        Ok(Self { is_output_final, ensured: final_ensured(future, demand, limit)? })
    }

    fn broken(self, output: Option<bool>, demand: &Demand) -> Option<Broken> {
        if self.is_output_final && demand.answer.is_some() && output != demand.answer {
            return Some(Broken::Decides);
        }
        (self.ensured == Some(false)).then_some(Broken::Ensures)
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
    ) -> Option<(&'a Run, Broken)> {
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
            Some((run, Broken::Decides)) => (run.output, Evidence::Counterexample),
            Some((_, Broken::Ensures)) => (None, Evidence::Counterexample),
            None if decides_nothing && demand.ensures.is_none() => (None, Evidence::NoAnswer),
            None if all_are(&[Verdict::Stable]) => {
                (agreed.filter(|_| final_outputs.len() == runs.len()), Evidence::Stable)
            }
            None if all_are(&[Verdict::Stable, Verdict::Observed]) && agreed.is_some() => {
                (agreed, Evidence::Observed)
            }
            None => (None, Evidence::Undecided),
        };
        self.ensured = match refuting {
            Some((_, broken)) => (broken == Broken::Ensures).then_some(false),
            None => ends.iter().all(|end| end.ensured == Some(true)).then_some(true),
        };
        refuting
    }
}

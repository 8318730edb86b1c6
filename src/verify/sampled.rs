//! Judges a network by Gillespie runs. Only a run whose output is proved stable can refute.

use std::ops::ControlFlow;

use itertools::Itertools;

use super::exhaustive::Judge;
use super::report::{Evidence, Method, Verification};
use super::subject::Task;
use super::trace::{Lasso, Lead, Setting};
use super::{Subject, Trace, VerifyOptions};
use crate::diagnostic::Error;
use crate::network::{Network, Table};
use crate::progress::Monitor;
use crate::search::{Budget, NetworkSystem};
use crate::simulate::{Run, SimulateOptions, Verdict, counts_after};

impl Network {
    /// Compares runs with the claim. The inputs and the noise are those of `options`.
    pub fn verify_by_runs(
        &self,
        options: &VerifyOptions,
        runs: &SimulateOptions,
        monitor: Monitor,
    ) -> Result<Verification, Error> {
        let subject = Subject::Network(self);
        self.require_voters()?;
        let (mut verification, mut rows) = subject.blank_report(options, Method::Gillespie)?;
        let settings = SimulateOptions {
            inputs: options.inputs.clone(),
            noise: options.noise,
            shard: None,
            ..runs.clone()
        };
        let simulation = self.simulate_with(&settings, monitor)?;
        let by_input =
            simulation.runs().chunks(settings.runs as usize).filter(|_| !simulation.was_interrupted());
        for (row, runs) in rows.iter_mut().zip(by_input) {
            let stable = || runs.iter().filter(|run| run.verdict == Verdict::Stable);
            let all_are = |least: &[Verdict]| runs.iter().all(|run| least.contains(&run.verdict));
            let agreed = runs.iter().map(|run| run.output).all_equal_value().ok().flatten();
            let wrong = stable().find(|run| row.claimed.is_some_and(|claimed| run.output != Some(claimed)));
            (row.found, row.evidence) = match wrong {
                Some(run) => (run.output, Evidence::Counterexample),
                None if !stable().map(|run| run.output).all_equal() => (None, Evidence::NoAnswer),
                None if all_are(&[Verdict::Stable]) => (agreed, Evidence::Stable),
                None if all_are(&[Verdict::Stable, Verdict::Observed]) && agreed.is_some() => {
                    (agreed, Evidence::Observed)
                }
                None => (None, Evidence::Undecided),
            };
            (row.seed, row.events, row.runs) =
                (Some(settings.seed), Some(runs.iter().map(|run| run.events).sum()), runs.to_vec());
            if let Some(run) = wrong {
                row.trace = self.trace_of(run, &settings, subject.setting(row, options.noise))?;
            }
        }
        verification.rows = rows;
        Ok(verification)
    }

    /// Continues a run that is stable on the wrong output into a loop or a dead end.
    fn trace_of(
        &self,
        run: &Run,
        settings: &SimulateOptions,
        setting: Setting,
    ) -> Result<Option<Trace>, Error> {
        const MOST_BYTES: u64 = 1 << 28;
        let lead = Lead { seed: settings.seed, run: run.run, events: run.events };
        let counts =
            counts_after(self, run.input.as_ref(), settings.noise, lead.seed, lead.run, lead.events)?;
        let table = Table::new(self)?;
        let system = || NetworkSystem::new(self, &table, counts.iter().copied(), 0);
        let budget = || Budget::new(settings.max_proof.max(1), MOST_BYTES);
        let judge =
            Judge { claimed: Some(setting.claimed), budget: budget(), report: |_| ControlFlow::Continue(()) };
        let lasso = judge.run(system()).lasso.or_else(|| Lasso::staying(&mut system(), &mut budget()).ok());
        Ok(lasso.map(|lasso| Trace::new(Setting { after_run: Some(lead), ..setting }, lasso)))
    }
}

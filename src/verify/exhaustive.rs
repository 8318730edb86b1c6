//! Judges every fair run.

use std::ops::ControlFlow;

use super::lasso::Traced;
use super::report::{Evidence, Method, Row, Verification};
use super::subject::Task;
use super::trace::{Lasso, Setting};
use super::{Subject, Trace, VerifyOptions};
use crate::diagnostic::Error;
use crate::progress::{Monitor, Progress, UNWATCHED};
use crate::search::{Budget, Ending, Exceeded, ROOT, find_bottoms};

impl Subject<'_> {
    /// Explores every configuration of each input. It stops at the first input that exceeds a limit.
    pub fn verify(self, options: &VerifyOptions) -> Result<Verification, Error> {
        self.verify_with(options, UNWATCHED)
    }

    /// Like [`Subject::verify`], with a monitor.
    pub fn verify_with(self, options: &VerifyOptions, monitor: Monitor) -> Result<Verification, Error> {
        let prepared = self.prepare()?;
        let (mut verification, mut rows) = self.blank_report(options, Method::Exhaustive)?;
        let total = rows.len() as u64;
        for (done, row) in (0..).zip(&mut rows) {
            let report = |work| monitor(Progress { done, total, work });
            if report(0).is_break() {
                break;
            }
            let budget = Budget::new(options.max_configurations, options.max_memory);
            let judged = prepared.with_system(
                row.input.as_ref(),
                options.noise,
                Judge { claimed: row.claimed, budget, report },
            )?;
            (row.found, row.evidence, row.configurations) =
                (judged.found, judged.evidence, Some(judged.configurations));
            row.trace = judged.lasso.map(|lasso| Trace::new(self.setting(row, options.noise), lasso));
            if let Some(exceeded) = judged.exceeded {
                verification.exceeded = Some(exceeded);
                break;
            }
        }
        verification.rows = rows;
        Ok(verification)
    }

    /// A report without rows, and a row without findings for each input.
    pub(super) fn blank_report(
        self,
        options: &VerifyOptions,
        method: Method,
    ) -> Result<(Verification, Vec<Row>), Error> {
        let claim = self.claim(options);
        let inputs = options.inputs.iter().map(Some).chain(options.inputs.is_empty().then_some(None));
        let rows = inputs.map(|input| {
            let claimed = self.claimed(claim.as_ref(), input, options.noise)?;
            Ok(Row::new(input.cloned(), self.level(), self.target(), method, claimed))
        });
        let rows = rows.collect::<Result<_, Error>>()?;
        Ok((
            Verification {
                claim: claim.map(|claim| claim.to_string()),
                noise: options.noise,
                rows: Vec::new(),
                exceeded: None,
            },
            rows,
        ))
    }

    pub(super) fn setting(self, row: &Row, noise: u64) -> Setting {
        let claimed = row.claimed.expect("only a claim can be refuted");
        Setting {
            level: self.level(),
            target: self.target(),
            input: row.input.clone(),
            noise,
            claimed,
            after_run: None,
        }
    }
}

pub struct Judge<Report> {
    pub claimed: Option<bool>,
    pub budget: Budget,
    pub report: Report,
}

pub struct Judgement {
    found: Option<bool>,
    evidence: Evidence,
    configurations: u64,
    pub lasso: Option<Lasso>,
    exceeded: Option<Exceeded>,
}

impl<Report: FnMut(u64) -> ControlFlow<()>> Task for Judge<Report> {
    type Result = Judgement;

    fn run(mut self, mut system: impl Traced) -> Judgement {
        // Without a claim, the first ending sets the answer that the others must match.
        let mut answer = self.claimed;
        let is_wrong =
            |ending| !matches!(ending, Ending::Settles(output) if output == *answer.get_or_insert(output));
        let (wrong, configurations) =
            find_bottoms(&mut system, ROOT, &mut self.budget, is_wrong, self.report);
        let judgement =
            |found, evidence| Judgement { found, evidence, configurations, lasso: None, exceeded: None };
        match wrong {
            Ok(None) => judgement(answer, Evidence::EveryRun),
            Ok(Some(_)) if self.claimed.is_none() => judgement(None, Evidence::NoAnswer),
            Ok(Some(bottom)) => {
                let found = if let Ending::Settles(output) = bottom.ending { Some(output) } else { None };
                // The refutation stands even if there is no room left to write it down.
                let lasso = Lasso::through(&mut system, &bottom, &mut self.budget).ok();
                Judgement { lasso, ..judgement(found, Evidence::Counterexample) }
            }
            Err(exceeded) => Judgement { exceeded: Some(exceeded), ..judgement(None, Evidence::Limit) },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::machine::{Function, Operation};
    use crate::network::Input;
    use crate::program::Program;
    use crate::source::Source;
    use crate::verify::subject::Prepared;

    #[test]
    fn a_machine_with_any_branch_reversed_is_refuted() {
        let program =
            Program::parse(&Source::new("at_least.pp", include_str!("../../examples/at_least.pp"))).unwrap();
        let is_refuted = |machine| {
            let prepared = Prepared::Machine(&program, machine);
            (0..=4).any(|total| {
                let judge = Judge {
                    claimed: Some(total >= 3),
                    budget: Budget::new(1 << 20, 1 << 30),
                    report: |_| ControlFlow::Continue(()),
                };
                prepared.with_system(Some(&Input::Total(total)), 0, judge).unwrap().evidence
                    == Evidence::Counterexample
            })
        };
        assert!(!is_refuted(program.to_machine()));
        let reversed = (0..program.to_machine().instructions.len()).filter_map(|address| {
            let mut machine = program.to_machine();
            let Operation::Assign { function: Function::Branch { if_true, if_false }, .. } =
                &mut machine.instructions[address].operation
            else {
                return None;
            };
            std::mem::swap(if_true, if_false);
            Some(is_refuted(machine))
        });
        assert_eq!(reversed.collect::<Vec<_>>(), [true; 5]);
    }
}

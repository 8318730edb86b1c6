//! Judges every fair run.

use super::demand::Demand;
use super::judge::{Fault, Finding, Judge};
use super::lasso::Traced;
use super::report::{Evidence, Row, Verification};
use super::subject::Task;
use super::trace::{Lasso, Situation};
use super::{Method, always};
use super::{Subject, Trace, VerifyOptions};
use crate::language::claim::ClaimKind;
use crate::network::{Disturbance, Input};
use crate::search::ROOT;
use crate::support::budget::{Budget, Exceeded, Meter};
use crate::support::diagnostic::Error;
use crate::support::progress::{Monitor, Progress, UNWATCHED};

impl Subject<'_> {
    /// Explores every configuration of each input. It stops at the first input that exceeds a limit.
    ///
    /// An input is left out if `assumes` excludes it, or if it starts a network with no molecule.
    /// It is an error if that leaves none.
    pub fn verify(self, options: &VerifyOptions) -> Result<Verification, Error> {
        self.verify_with(options, UNWATCHED)
    }

    /// Like [`Subject::verify`], with a monitor.
    pub fn verify_with(self, options: &VerifyOptions, monitor: Monitor) -> Result<Verification, Error> {
        let units = ["inputs", "configurations"];
        let at_start = Progress { done: 0, total: options.inputs.len() as u64, work: 0, units };
        let meter = Meter::new(monitor, at_start);
        let budget = Budget::new(&meter, options.max_memory);
        let (mut verification, demands) = Verification::blank(self, options, Method::Exhaustive, &budget)?;
        let prepared = self.prepare(options.crashes)?;
        let total = demands.len() as u64;
        for (done, (position, demand)) in (0..).zip(&demands) {
            if meter.show(Progress { done, total, work: 0, units }).is_break() {
                break;
            }
            let row = &mut verification.rows[*position];
            let search =
                Search { subject: self, demand, budget: budget.for_search(options.max_configurations) };
            let searched = prepared.with_system(row.input.as_ref(), options.disturbance(), search)??;
            row.record(&searched, demand);
            row.trace = searched.trace(self, row.input.as_ref(), options.disturbance(), demand);
            if let Finding::Stopped(exceeded) = searched.finding {
                verification.exceeded = Some(exceeded);
                break;
            }
        }
        Ok(verification)
    }
}

pub struct Search<'a> {
    pub subject: Subject<'a>,
    pub demand: &'a Demand,
    pub budget: Budget<'a>,
}

pub struct Searched {
    pub finding: Finding,
    pub configurations: u64,
    pub lasso: Option<Lasso>,
}

impl Searched {
    pub fn trace(
        &self,
        subject: Subject,
        input: Option<&Input>,
        disturbance: Disturbance,
        demand: &Demand,
    ) -> Option<Trace> {
        let broken = match self.finding {
            Finding::Unsafe(_) => ClaimKind::Always,
            Finding::Faulty(Fault::Ensures(_), _) => ClaimKind::Ensures,
            _ => ClaimKind::Decides,
        };
        Some(Trace::new(Situation::new(subject, input, disturbance, demand, broken), self.lasso.clone()?))
    }
}

impl Task for Search<'_> {
    type Result = Result<Searched, Error>;

    fn run(mut self, mut system: impl Traced) -> Self::Result {
        let invariant = self.demand.invariant(self.subject);
        let search_always = |invariant| always::search(&invariant, &mut system, &mut self.budget);
        let (finding, configurations) = match invariant.map(search_always).transpose()? {
            Some(
                last @ (Finding::Unsafe(_) | Finding::Stopped(Exceeded::Interrupted | Exceeded::Time), _),
            ) => last,
            Some(only) if self.demand.is_only_always() => only,
            of_always => {
                let judge = Judge::new(self.subject, self.demand);
                match (judge.search(&mut system, ROOT, &mut self.budget)?, of_always) {
                    (
                        (Finding::Sound { .. }, _),
                        Some(open @ (Finding::Unclear | Finding::Stopped(_), _)),
                    ) => open,
                    (of_endings, _) => of_endings,
                }
            }
        };
        // The refutation stands even if there is no room left to write it down.
        let lasso = match &finding {
            Finding::Faulty(fault, bottom) => {
                Lasso::through(&mut system, bottom, *fault, &mut self.budget).ok()
            }
            Finding::Unsafe(way) => Lasso::breaking_always(&mut system, way, &mut self.budget).ok(),
            _ => None,
        };
        Ok(Searched { finding, configurations, lasso })
    }
}

impl Row {
    fn record(&mut self, searched: &Searched, demand: &Demand) {
        self.configurations = Some(searched.configurations);
        self.evidence = match searched.finding {
            Finding::Sound { answer: None } if demand.ensures.is_none() && demand.always.is_none() => {
                Evidence::NoAnswer
            }
            Finding::Sound { answer } => {
                self.found = answer;
                self.ensured = demand.ensures.as_ref().map(|_| true);
                self.held = demand.always.as_ref().map(|_| true);
                Evidence::EveryRun
            }
            Finding::Faulty(Fault::Output(ending), _) => {
                self.found = ending.output();
                Evidence::Counterexample
            }
            Finding::Faulty(Fault::Ensures(_), _) => {
                self.ensured = Some(false);
                Evidence::Counterexample
            }
            Finding::Unsafe(_) => {
                self.held = Some(false);
                Evidence::Counterexample
            }
            Finding::Unclear => Evidence::HalfSteps,
            Finding::Stopped(_) => Evidence::Limit,
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compile::machine::{Function, Operation};
    use crate::language::program::Program;
    use crate::support::source::Source;
    use crate::verify::subject::Prepared;

    #[test]
    fn a_machine_with_any_branch_reversed_is_refuted() {
        let program =
            Program::parse(&Source::new("at_least.pp", include_str!("../../examples/at_least.pp"))).unwrap();
        let is_refuted = |machine| {
            let prepared = Prepared::Machine(&program, machine);
            (0..=4).any(|total| {
                let demand = Demand { answer: Some(total >= 3), ..Demand::default() };
                let search = Search {
                    subject: Subject::Machine(&program),
                    demand: &demand,
                    budget: Budget::unwatched(1 << 30),
                };
                let searched = prepared
                    .with_system(Some(&Input::Total(total)), Disturbance::default(), search)
                    .unwrap()
                    .unwrap();
                matches!(searched.finding, Finding::Faulty(..))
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

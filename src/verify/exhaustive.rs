//! Judges every fair run.

use super::demand::Demand;
use super::judge::{Fault, Finding, judge_always, judge_endings};
use super::lasso::Traced;
use super::report::{Evidence, Row, Verification};
use super::subject::Task;
use super::trace::Lasso;
use super::{Method, Subject, Trace, VerifyOptions};
use crate::language::claim::ClaimKind;
use crate::search::ROOT;
use crate::support::{Budget, Error, Exceeded, Meter, Monitor, Progress};

impl Subject<'_> {
    /// Explores every configuration of each input, up to the first input that exceeds a limit.
    pub(crate) fn verify(self, options: &VerifyOptions, monitor: Monitor) -> Result<Verification, Error> {
        let units = ["inputs", "configurations"];
        let at_start = Progress { done: 0, total: options.inputs.len() as u64, work: 0, units };
        let meter = Meter::new(monitor, at_start);
        let budget = Budget::new(&meter, options.max_memory).for_search(options.max_configurations);
        let mut verification = Verification::new(self, options)?;
        let demands = verification.add_rows(self, options, Method::Exhaustive, &budget)?;
        let prepared = self.prepare(options.disturbance.crashes)?;
        for (done, (position, demand)) in (0..).zip(&demands) {
            if meter.show(Progress { done, total: demands.len() as u64, ..at_start }).is_break() {
                break;
            }
            let searched = prepared.with_system(demand, Search { demand, budget: budget.clone() })?;
            verification.rows[*position].record(&searched, demand);
            if let Finding::Stopped(exceeded) = searched.finding {
                verification.exceeded = Some(exceeded);
                break;
            }
        }
        Ok(verification)
    }
}

pub struct Search<'a> {
    pub demand: &'a Demand<'a>,
    pub budget: Budget<'a>,
}

pub struct Searched {
    pub finding: Finding,
    pub configurations: u64,
    pub lasso: Option<Lasso>,
}

impl Searched {
    pub fn trace(&self, demand: &Demand) -> Option<Trace> {
        let broken = match self.finding {
            Finding::Unsafe(_) => ClaimKind::Always,
            Finding::Faulty(Fault::Ensures(_), _) => ClaimKind::Ensures,
            _ => ClaimKind::Decides,
        };
        Some(Trace::new(demand, broken, None, self.lasso.clone()?))
    }
}

impl Task for Search<'_> {
    type Found = Searched;

    fn run(mut self, mut system: impl Traced) -> Result<Searched, Error> {
        let (finding, configurations) = self.judge(&mut system)?;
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

impl Search<'_> {
    fn judge(&mut self, system: &mut impl Traced) -> Result<(Finding, u64), Error> {
        let Self { demand, budget } = self;
        let Some(invariant) = demand.invariant() else { return judge_endings(system, ROOT, demand, budget) };
        let of_always = judge_always(system, &invariant, budget)?;
        let is_last = matches!(
            of_always.0,
            Finding::Unsafe(_) | Finding::Stopped(Exceeded::Interrupted | Exceeded::Time)
        );
        if is_last || (demand.answer.is_none() && demand.ensures.is_none()) {
            return Ok(of_always);
        }
        // A search that has left `always` open may still refute the other claims.
        match judge_endings(system, ROOT, demand, budget)? {
            (Finding::Sound { .. }, _) if !matches!(of_always.0, Finding::Sound { .. }) => Ok(of_always),
            of_endings => Ok(of_endings),
        }
    }
}

impl Row {
    fn record(&mut self, searched: &Searched, demand: &Demand) {
        self.configurations = Some(searched.configurations);
        self.trace = searched.trace(demand);
        self.evidence = match searched.finding {
            Finding::Sound { answer: None } if !demand.is_on_counts() => Evidence::NoAnswer,
            Finding::Sound { answer } => {
                self.found = answer;
                self.ensured = demand.ensures.as_ref().map(|_| true);
                self.held = demand.always.as_ref().map(|_| true);
                Evidence::EveryRun
            }
            Finding::Faulty(Fault::Output(output), _) => {
                self.found = output;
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
    use crate::network::Input;
    use crate::support::Source;
    use crate::verify::subject::Prepared;

    #[test]
    fn a_machine_with_any_branch_reversed_is_refuted() {
        let program =
            Program::parse(&Source::new("at_least.pp", include_str!("../../examples/at_least.pp"))).unwrap();
        let is_refuted = |machine| {
            let prepared = Prepared::Machine(&program, machine);
            (0..=4).any(|total| {
                let (claims, input) = (program.claims(), Input::Total(total));
                let demand = Subject::Machine(&program).demand(claims, Some(&input), Default::default());
                let demand = &Demand { answer: Some(total >= 3), ..demand.unwrap().unwrap() };
                let search = Search { demand, budget: Budget::unwatched(1 << 30) };
                let searched = prepared.with_system(demand, search).unwrap();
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

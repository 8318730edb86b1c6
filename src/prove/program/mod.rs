//! Proves a program for every input, by working out exactly where it settles on what.

mod control;
mod formula;
mod problem;
#[cfg(test)]
mod tests;

use std::iter::once;
use std::time::Duration;

use itertools::Itertools;
use num_bigint::BigInt;

use super::counters::{Findings, Goals, Problem, Settled, analyse};
use super::finder::Finder;
use super::number_diagrams::NumberDiagram;
use super::outside::Process;
use super::report::{Conclusion, Description, InputSet, Proof, ProofMethod, Settlement};
use super::schedule::{self, Answer, Facts, Tactic};
use crate::language::claim::linear::{Formula, Quantity};
use crate::language::claim::{Claims, TOTAL};
use crate::language::program::Program;
use crate::support::{Budget, Halt, Setting, wording};
use crate::verify::{Found, Lead, Refuter, Subject};
pub(super) use problem::{goals_of, problem_of};

/// For the predicate, when it is only added to a verdict that stands already.
const TIME_FOR_EXTRAS: Duration = Duration::from_secs(3);
/// The searches for a trace grow through these numbers of configurations.
const TRACE_SEARCHES: [u64; 2] = [100_000, 8_000_000];

struct ProgramProver<'a> {
    problem: Problem,
    goals: Goals,
    finder: Finder<'a>,
}

pub(super) fn prove(program: &Program, claims: &Claims, budget: &Budget, proof: &mut Proof) -> Answer {
    let goals = goals_of(program, claims)?;
    let problem = problem_of(program, claims, budget)?;
    let finder = Finder { refuter: Refuter::new(Subject::Program(program), claims, 0)?, cases: &proof.cases };
    goals.assumed(problem.inputs.len(), budget)?;
    let prover = ProgramProver { problem, goals, finder };
    let attempt = |tactic, _: &mut Process, budget: &Budget| match tactic {
        Tactic::SmallInputs(configurations) => prover.by_small_inputs(configurations, budget),
        Tactic::Counters => prover.by_counters(budget).map(Some),
        _ => unreachable!("the other tactics are for networks"),
    };
    schedule::run(
        &Facts { has_claim: claims.has_any(), ..Facts::default() },
        &attempt,
        budget,
        &mut proof.attempts,
    )
}

impl ProgramProver<'_> {
    fn by_small_inputs(&self, configurations: u64, budget: &Budget) -> Answer {
        let Some(refuted) = self.finder.refute_small(configurations, budget)? else { return Ok(None) };
        let mut settlement = Settlement::by(ProofMethod::Search, refuted);
        let budget = &budget.within(TIME_FOR_EXTRAS);
        if let Ok(findings) = analyse(&self.problem, &self.goals, budget) {
            _ = self.describe(&findings.settled, &mut settlement.description, budget);
        }
        Ok(Some(settlement))
    }

    fn by_counters(&self, budget: &Budget) -> Result<Settlement, Halt> {
        let Findings { settled, least_wrong, telling_starts, technique } =
            analyse(&self.problem, &self.goals, budget)?;
        let mut description = Description::default();
        let conclusion = if self.finder.refuter.claims.has_any() {
            _ = self.describe(&settled, &mut description, &budget.within(TIME_FOR_EXTRAS));
            match least_wrong {
                Some(counts) => self.refute(counts, &telling_starts, budget)?,
                None => Conclusion::Proved,
            }
        } else {
            self.describe(&settled, &mut description, budget)?;
            match description {
                Description { decides: Some(_), unsettled: Some(_) } => Conclusion::Reported,
                _ => Conclusion::Undecided(wording![
                    "the inputs on which the program settles are known, but no short formula for them is; give one with ",
                    Setting::Claim
                ]),
            }
        };
        Ok(Settlement {
            technique: Some(technique),
            description,
            ..Settlement::by(ProofMethod::Counters, conclusion)
        })
    }

    /// A search of all starts gives the shortest run, but a large total has too many.
    fn refute(&self, counts: Vec<BigInt>, starts: &[Vec<u64>], budget: &Budget) -> Result<Conclusion, Halt> {
        let leads =
            |_: &[u64]| once(Lead::Everywhere).chain(starts.iter().unique().cloned().map(Lead::Spread));
        let mut found = Found::Nothing;
        for configurations in TRACE_SEARCHES {
            if matches!(found, Found::Nothing | Found::Fault(None)) {
                found = self.finder.follow(&counts, leads, &budget.for_search(configurations))?;
            }
        }
        Ok(self.finder.refutation(counts, found))
    }

    /// Writes down where the program settles on true, and where on nothing, as far as the budget goes.
    fn describe(
        &self,
        settled: &Settled,
        description: &mut Description,
        budget: &Budget,
    ) -> Result<(), Halt> {
        let (claim, names) = (&self.goals.decides, &self.finder.cases.names);
        let names = if names.is_empty() { &[TOTAL.to_owned()] } else { &names[..] };
        let hints: Vec<Quantity> = claim.iter().flat_map(Formula::quantities).cloned().collect();
        let written = |set: &NumberDiagram| -> Result<Option<InputSet>, Halt> {
            let formula = match claim {
                Some(claim) if NumberDiagram::of_formula(claim, names.len(), budget)? == *set => {
                    Some(claim.clone())
                }
                _ => formula::describe(set, hints.clone(), budget)?,
            };
            Ok(formula.map(|formula| match formula {
                Formula::Constant(false) => InputSet::Empty,
                Formula::Constant(true) => InputSet::Full,
                _ => InputSet::Written(formula.show(names)),
            }))
        };
        let [on_false, on_true] = &settled.outputs;
        description.decides = written(on_true)?;
        let unsettled = on_true.or(on_false, budget)?.complement();
        description.unsettled =
            if unsettled.is_empty() { Some(InputSet::Empty) } else { written(&unsettled)? };
        Ok(())
    }
}

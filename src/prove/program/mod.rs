//! Proves a program for every input, by working out exactly where it settles on what.

mod control;
mod formula;
mod problem;
#[cfg(test)]
mod tests;

use std::time::Duration;

use itertools::Itertools;

use super::counters::{Findings, Goals, Settled, analyse};
use super::failure::{Failure, nothing_assumed};
use super::inputs::{as_counts, input_of};
use super::number_diagrams::NumberDiagram;
use super::report::{Method, Proof, Verdict};
use super::small;
use crate::language::claim::linear::{Formula, Quantity};
use crate::language::claim::{Claims, TOTAL};
use crate::language::program::Program;
use crate::support::budget::{Budget, Halt};
use crate::support::diagnostic::Error;
use crate::support::wording::{Setting, wording};
use crate::verify::{Found, Refuter, Subject};
use problem::{goals_of, problem_of};

/// For what is only added to a verdict that stands already: the predicate, or a trace.
const TIME_FOR_EXTRAS: Duration = Duration::from_secs(3);
/// The searches for a trace grow through these numbers of configurations.
const TRACE_SEARCHES: [u64; 2] = [100_000, 8_000_000];

pub(super) fn prove(
    program: &Program,
    claims: &Claims,
    budget: &Budget,
    proof: &mut Proof,
) -> Result<Verdict, Failure> {
    let goals = goals_of(program, claims)?;
    let problem = problem_of(program, claims, budget)?;
    let (refuter, names) = (Refuter::new(Subject::Program(program), claims, 0)?, program.input_names());
    if NumberDiagram::of_formula(&goals.assumes, problem.inputs.len(), budget)?.is_empty() {
        return Err(nothing_assumed().into());
    }
    let is_claimed = claims.has_any();
    if is_claimed && let Some(refuted) = small::refute(&refuter, &proof.cases, small::FIRST_LOOK, budget)? {
        proof.method = Some(Method::Search);
        let budget = &budget.within(TIME_FOR_EXTRAS);
        _ = analyse(&problem, &goals, budget)
            .and_then(|found| describe(&found.settled, &goals, &names, budget, proof));
        return Ok(refuted);
    }

    let Findings { settled, least_wrong, telling_starts } = analyse(&problem, &goals, budget)?;
    proof.method = Some(Method::Counters);
    if !is_claimed {
        describe(&settled, &goals, &names, budget, proof)?;
        let unwritten = wording![
            "the inputs on which the program settles are known, but no short formula for them is; give one with ",
            Setting::Claim
        ];
        return Ok(if proof.decides.is_some() && proof.unsettled.is_some() {
            Verdict::Reported
        } else {
            Verdict::Undecided(unwritten)
        });
    }
    _ = describe(&settled, &goals, &names, &budget.within(TIME_FOR_EXTRAS), proof);
    let Some(counts) = least_wrong else { return Ok(Verdict::Proved) };
    match as_counts(&counts)
        .map(|counts| find_run(&refuter, &names, &counts, &telling_starts, budget))
        .transpose()?
    {
        Some(Found::Sound { .. }) => Ok(Verdict::Undecided(
            format!("a bug in pp2crn: its proof and its search differ on {counts:?}").into(),
        )),
        Some(Found::Fault(trace)) => Ok(Verdict::Refuted { counts, trace }),
        Some(Found::Nothing) | None => Ok(Verdict::Refuted { counts, trace: None }),
    }
}

/// Writes down where the program settles on true, and where on nothing.
fn describe(
    settled: &Settled,
    goals: &Goals,
    names: &[String],
    budget: &Budget,
    proof: &mut Proof,
) -> Result<(), Halt> {
    let [on_false, on_true] = &settled.outputs;
    let names = if names.is_empty() { &[TOTAL.to_owned()] } else { names };
    let hints: Vec<Quantity> = goals.decides.iter().flat_map(Formula::quantities).cloned().collect();
    let text_for = |set: &NumberDiagram| -> Result<Option<String>, Halt> {
        let formula = match &goals.decides {
            Some(claim) if NumberDiagram::of_formula(claim, names.len(), budget)? == *set => {
                Some(claim.clone())
            }
            _ => formula::describe(set, hints.clone(), budget)?,
        };
        Ok(formula.map(|formula| formula.show(names)))
    };
    proof.decides = text_for(on_true)?;
    let unsettled = on_true.or(on_false, budget)?.complement();
    proof.unsettled = if unsettled.is_empty() { Some("false".to_owned()) } else { text_for(&unsettled)? };
    Ok(())
}

/// A search of all starts gives the shortest run, but a large total has too many.
fn find_run(
    refuter: &Refuter,
    names: &[String],
    counts: &[u64],
    starts: &[Vec<u64>],
    budget: &Budget,
) -> Result<Found, Error> {
    let input = input_of(names, counts);
    for configurations in TRACE_SEARCHES {
        let of_all = refuter.search(Some(&input), 0, budget.for_search(configurations))?;
        if matches!(of_all, Found::Sound { .. } | Found::Fault(Some(_))) {
            return Ok(of_all);
        }
        for start in starts.iter().unique() {
            if let found @ Found::Fault(Some(_)) =
                refuter.search_from(&input, start, budget.for_search(configurations))?
            {
                return Ok(found);
            }
        }
    }
    Ok(Found::Nothing)
}

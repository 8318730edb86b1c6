//! The schedule, with methods that only pretend. Time is counted in checks, so no test needs a clock.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::*;
use crate::prove::{Conclusion, Solver, explain, last_halts};
use crate::support::{Error, Exceeded, Meter};

const BYTES: u64 = 1 << 20;
const FIRST_LOOK: Tactic = SmallInputs(40_000);
const LAST_LOOK: Tactic = SmallInputs(4_000_000);
const TIMEOUT: Duration = Duration::from_secs(60);

/// Gives these replies, and then stops.
struct Scripted(Vec<&'static str>);

impl Solver for Scripted {
    fn send(&mut self, _: &str) {}

    fn receive(&mut self, _: Duration) -> Result<Option<String>, String> {
        if self.0.is_empty() { Err("has stopped".to_owned()) } else { Ok(Some(self.0.remove(0).to_owned())) }
    }
}

fn working() -> Result<Box<dyn Solver>, Error> {
    Ok(Box::new(Scripted(vec!["sat", "unsat"])))
}

fn network<'a>(outside: Option<&'a OutsideSolver<'a>>) -> Facts<'a> {
    Facts { is_network: true, has_claim: true, may_elect: true, outside, ..Facts::default() }
}

fn proved(method: ProofMethod) -> Answer {
    Ok(Some(Settlement::by(method, Conclusion::Proved)))
}

fn certified() -> Answer {
    Ok(proved(ProofMethod::Constraints)?
        .map(|proof| Settlement { certificate: Some(String::new()), ..proof }))
}

fn refuted() -> Answer {
    Ok(Some(Settlement::by(ProofMethod::Search, Conclusion::Refuted { counts: Vec::new(), trace: None })))
}

fn gives_up(reason: &str) -> Answer {
    Err(Halt::GaveUp(reason.to_owned()))
}

fn endless(budget: &Budget) -> Answer {
    loop {
        budget.check()?;
    }
}

/// Whether this is the head start of the counters, and not their part in the race.
fn is_head_start(tactic: Tactic, budget: &Budget) -> bool {
    tactic == Counters && budget.bytes == BYTES
}

struct Tried {
    answer: Answer,
    log: Vec<Attempt>,
    /// The tactics of the opening and the first lane, each with its tenths of a second and its quarters of the memory.
    calls: Vec<(Tactic, u128, u64)>,
}

fn try_out(facts: &Facts, attempt: impl Fn(Tactic, &mut Process, &Budget) -> Answer + Sync) -> Tried {
    let meter = Meter::counting(TIMEOUT.as_micros() as u32);
    let (calls, mut log) = (Mutex::new(Vec::new()), Vec::new());
    let noting = |tactic, process: &mut Process, budget: &Budget| {
        if tactic != Counters || is_head_start(tactic, budget) {
            let tenths = budget.time_left().as_millis().div_ceil(100);
            calls.lock().unwrap().push((tactic, tenths, 4 * budget.bytes / BYTES));
        }
        attempt(tactic, process, budget)
    };
    let answer = run(facts, &noting, &Budget::new(&meter, BYTES), &mut log);
    Tried { answer, log, calls: calls.into_inner().unwrap() }
}

impl Tried {
    fn tactics(&self) -> Vec<Tactic> {
        self.calls.iter().map(|&(tactic, ..)| tactic).collect()
    }

    fn method(&self) -> ProofMethod {
        self.answer.as_ref().unwrap().as_ref().unwrap().method
    }
}

#[test]
fn a_program_gets_a_search_if_it_has_a_claim_and_then_the_counters() {
    let tactics = |has_claim| try_out(&Facts { has_claim, ..Facts::default() }, |_, _, _| Ok(None)).tactics();
    assert_eq!((tactics(true), tactics(false)), (vec![FIRST_LOOK, Counters], vec![Counters]));
}

#[test]
fn each_method_gets_its_share_in_its_turn() {
    let z3 = OutsideSolver::new("z3", &working);
    let facts = Facts { is_large_decider: true, is_sparse: true, ..network(Some(&z3)) };
    let tried = try_out(&facts, |_, _, _| Ok(None));
    let lane = if crate::support::platform::HAS_THREADS { 600 } else { 300 };
    let expected = [
        (FIRST_LOOK, 600, 4),
        (Election, 600, 4),
        (Pooling, 150, 4),
        (Counters, 3, 4),
        (AllInputs, lane, 1),
        (Constraints(BuiltIn), 50, 4),
        (Parts(Outside), lane, 4),
        (Constraints(Outside), lane, 4),
        (LAST_LOOK, lane, 1),
    ];
    assert_eq!(tried.calls, expected);
    assert_eq!((tried.log.len(), tried.log[9].method), (10, ProofMethod::Counters));
}

#[test]
fn the_built_in_solver_stands_in_for_one_that_does_not_work_unless_that_was_named() {
    let absent = || Err(Error::new("there is none"));
    let wrong = || Ok(Box::new(Scripted(vec!["unsat", "unsat"])) as Box<dyn Solver>);
    for start in [&absent as &(dyn Fn() -> _ + Sync), &wrong] {
        for (names_solver, solver) in [(false, BuiltIn), (true, Outside)] {
            let z3 = OutsideSolver::new("z3", start);
            let facts = Facts { is_large_decider: true, is_sparse: true, names_solver, ..network(Some(&z3)) };
            let tactics = try_out(&facts, |_, _, _| Ok(None)).tactics();
            assert!(
                tactics.ends_with(&[AllInputs, Parts(solver), Constraints(solver), LAST_LOOK]),
                "{tactics:?}"
            );
            assert_eq!(tactics.contains(&Counters), !names_solver);
        }
    }
}

#[test]
fn an_answer_in_the_opening_starts_no_solver() {
    let starts = AtomicU32::new(0);
    let start = || working().inspect(|_| _ = starts.fetch_add(1, Relaxed));
    let z3 = OutsideSolver::new("z3", &start);
    let tried = try_out(&network(Some(&z3)), |tactic, _, _| match tactic {
        Counters => proved(ProofMethod::Counters),
        _ => gives_up("a premise fails"),
    });
    assert_eq!(tried.tactics(), [FIRST_LOOK, Election, Counters]);
    assert_eq!((tried.method(), starts.load(Relaxed)), (ProofMethod::Counters, 0));
}

#[test]
#[cfg(feature = "threads")]
fn the_winner_of_the_race_calls_the_other_lane_off() {
    let both_have_begun = std::sync::Barrier::new(2);
    let tried = try_out(&network(None), |tactic, _, budget| match tactic {
        Counters if is_head_start(tactic, budget) => endless(budget),
        Counters => (both_have_begun.wait(), endless(budget)).1,
        Constraints(_) => (both_have_begun.wait(), certified()).1,
        _ => Ok(None),
    });
    let [.., head_start, _, _, loser] = &tried.log[..] else { panic!("{:?}", tried.log) };
    assert!(matches!(&head_start.ending, Ending::Halted(halt) if halt.is(Exceeded::Time)));
    assert!(matches!(loser.ending, Ending::CalledOff) && tried.method() == ProofMethod::Constraints);
}

#[test]
fn only_the_constraints_go_on_for_a_certificate_and_the_proof_stands_if_they_fail() {
    let facts = Facts { wants_certificate: true, is_large_decider: true, ..network(None) };
    for first in [Election, Pooling, Counters, AllInputs, Parts(BuiltIn)] {
        for (outcome, method) in
            [(certified(), ProofMethod::Constraints), (gives_up("no"), ProofMethod::Pooling)]
        {
            let tried = try_out(&facts, |tactic, _, _| match tactic {
                Constraints(_) => outcome.clone(),
                _ if tactic == first => proved(ProofMethod::Pooling),
                _ => Ok(None),
            });
            assert!(tried.tactics().ends_with(&[first, Constraints(BuiltIn)]), "{:?}", tried.calls);
            assert_eq!(tried.method(), method);
        }
    }
    assert_eq!(try_out(&facts, |_, _, _| refuted()).tactics(), [FIRST_LOOK]);
}

#[test]
#[cfg(feature = "threads")]
fn a_proof_that_gets_no_certificate_still_ends_the_race() {
    let both_have_begun = std::sync::Barrier::new(2);
    let tried =
        try_out(&Facts { wants_certificate: true, ..network(None) }, |tactic, _, budget| match tactic {
            AllInputs => (both_have_begun.wait(), proved(ProofMethod::Search)).1,
            Counters if !is_head_start(tactic, budget) => (both_have_begun.wait(), endless(budget)).1,
            _ => gives_up("no"),
        });
    assert!(matches!(tried.log[tried.log.len() - 1].ending, Ending::CalledOff));
    assert_eq!(tried.method(), ProofMethod::Search);
}

#[test]
fn methods_that_differ_prove_nothing() {
    let tried = try_out(&Facts { wants_certificate: true, ..network(None) }, |tactic, _, _| match tactic {
        Election => proved(ProofMethod::Election),
        Constraints(_) => refuted(),
        _ => Ok(None),
    });
    assert!(matches!(tried.answer, Err(Halt::GaveUp(reason)) if reason.contains("a bug")));
}

#[test]
fn a_mistake_or_the_end_of_the_time_ends_the_schedule() {
    let tried = try_out(&network(None), |_, _, _| Err(Error::new("nothing to prove").into()));
    assert!(matches!(tried.answer, Err(Halt::Mistake(_))) && tried.log.len() == 1);

    let (meter, mut log) = (Meter::counting(1_000), Vec::new());
    let answer = run(&network(None), &|_, _, budget| endless(budget), &Budget::new(&meter, BYTES), &mut log);
    assert!(matches!(answer, Ok(None)) && log.len() == 1);
}

#[test]
fn a_solver_that_has_halted_is_not_asked_again() {
    let z3 = OutsideSolver::new("z3", &working);
    let facts = Facts { is_large_decider: true, ..network(Some(&z3)) };
    let tried = try_out(&facts, |tactic, process, _| match tactic {
        Parts(_) => process.ask(|_| gives_up("a question is open")),
        Constraints(_) => process.ask(|_| certified()),
        _ => Ok(None),
    });
    assert!(matches!(tried.answer, Ok(None)) && tried.tactics().contains(&Constraints(Outside)));
}

#[test]
fn without_an_answer_the_last_attempt_of_each_method_tells_why() {
    let why = |in_race: Answer| {
        let tried = try_out(&network(None), |tactic, _, budget| match tactic {
            Election => gives_up("no election"),
            Counters if is_head_start(tactic, budget) => Err(Exceeded::Time.into()),
            Counters => in_race.clone(),
            Constraints(_) => gives_up("no weights"),
            _ => Ok(None),
        });
        explain(&last_halts(&tried.log), TIMEOUT).to_string()
    };
    assert_eq!(why(gives_up("too many counts")), "no election; no weights; too many counts");
    assert!(
        why(Err(Halt::MEMORY))
            .starts_with("no election; no weights; and the proof reached the limit on memory")
    );
}

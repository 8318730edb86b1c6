//! Which method is tried when, and with what share of the time and the memory.
//!
//! [`SCHEDULE`] says all of that. The rows of its opening run first, in their order. Then its two lanes race, each
//! with its own rows in their order. The first answer ends it all, with one exception: if a certificate is wanted and
//! the proof has none, the rows that can give one go on.

#[cfg(test)]
mod tests;

use std::sync::Mutex;
use std::time::Duration;

use itertools::Itertools;

use super::network::SolverKind::{self, BuiltIn, Outside};
use super::outside::{OutsideSolver, Process};
use super::race::race;
use super::report::{Attempt, Ending, ProofMethod, Settlement};
use crate::support::{Budget, Halt};
use Lane::*;
use Tactic::*;

/// What a row tries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tactic {
    /// Searches the smallest inputs for a fault, with this many configurations in all.
    SmallInputs(u64),
    /// Searches every input, if what is assumed leaves few.
    AllInputs,
    Counters,
    Election,
    Pooling,
    Parts(SolverKind),
    Constraints(SolverKind),
}

/// What a tactic comes to. `None` if the subject is not of its kind, or if it has found nothing.
pub type Answer = Result<Option<Settlement>, Halt>;

type Attempter<'a> = &'a (dyn Fn(Tactic, &mut Process, &Budget) -> Answer + Sync);

/// What the schedule knows of a proof.
#[derive(Clone, Copy, Default)]
pub struct Facts<'a> {
    pub is_network: bool,
    pub has_claim: bool,
    /// Whether it is a network without crashes and `always`.
    pub may_elect: bool,
    /// Whether it is an undisturbed network of many species, with only a claim on its votes.
    pub is_large_decider: bool,
    /// Whether it is a network that the built-in solver is good at.
    pub is_sparse: bool,
    pub wants_certificate: bool,
    /// Whether the user has asked for an outside solver, which then replaces the built-in one.
    pub names_solver: bool,
    pub outside: Option<&'a OutsideSolver<'a>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Lane {
    Opening,
    First,
    Second,
}

/// A lane, a tactic, when it applies, its time out of the time that is left, and its quarters of the memory.
struct Row(Lane, Tactic, fn(&Facts, &mut Process) -> bool, fn(Duration) -> Duration, u64);

const ALL: fn(Duration) -> Duration = |left| left;
const QUARTER: fn(Duration) -> Duration = |left| left / 4;
/// Most small networks are settled in this time, and then no solver is started.
const HEAD_START: fn(Duration) -> Duration = |_| Duration::from_millis(300);
/// What the built-in solver has not settled by then is more likely to suit an outside one.
const FIRST_TRY: fn(Duration) -> Duration = |left| Duration::from_secs(5).min(left / 2);

const SCHEDULE: [Row; 13] = [
    Row(Opening, SmallInputs(40_000), |it, _| it.has_claim, ALL, 4),
    Row(Opening, Counters, |it, _| !it.is_network, ALL, 4),
    Row(Opening, Election, |it, _| it.may_elect, ALL, 4),
    Row(Opening, Pooling, |it, _| it.is_large_decider, QUARTER, 4),
    Row(Opening, Counters, |it, _| it.is_network && !it.names_solver, HEAD_START, 4),
    Row(First, AllInputs, |it, _| it.is_network, ALL, 1),
    Row(First, Constraints(BuiltIn), |it, z3| it.is_sparse && !it.names_solver && z3.works(), FIRST_TRY, 4),
    Row(First, Parts(BuiltIn), |it, z3| it.is_large_decider && it.uses(BuiltIn, z3), ALL, 4),
    Row(First, Constraints(BuiltIn), |it, z3| it.uses(BuiltIn, z3), ALL, 4),
    Row(First, Parts(Outside), |it, z3| it.is_large_decider && it.uses(Outside, z3), ALL, 4),
    Row(First, Constraints(Outside), |it, z3| it.uses(Outside, z3), ALL, 4),
    Row(First, SmallInputs(4_000_000), |it, _| it.is_network, ALL, 1),
    Row(Second, Counters, |it, _| it.is_network, ALL, 3),
];

/// A schedule that is being run.
struct Trial<'a> {
    facts: &'a Facts<'a>,
    attempt: Attempter<'a>,
    patient: &'a Budget<'a>,
    /// The attempts and the answers, each with the number of its row.
    log: Mutex<Vec<(usize, Attempt)>>,
    answers: Mutex<Vec<(usize, Settlement)>>,
}

/// Logs the attempts in the order of their rows. Without an answer, they tell why there is none.
pub fn run(facts: &Facts, attempt: Attempter, budget: &Budget, log: &mut Vec<Attempt>) -> Answer {
    let trial = Trial { facts, attempt, patient: budget, log: Mutex::default(), answers: Mutex::default() };
    if trial.run_lane(Opening, budget).is_err_and(|halt| matches!(halt, Halt::GaveUp(_))) {
        let half = budget.time_left() / 2;
        _ = race(&[(First, 16), (Second, 16)], half, budget, |lane, budget| trial.run_lane(lane, budget));
    }
    let attempts = trial.log.into_inner().expect("no lane panics");
    log.extend(attempts.into_iter().sorted_by_key(|&(row, _)| row).map(|(_, attempt)| attempt));
    for attempt in log {
        if let Ending::Halted(mistake @ Halt::Mistake(_)) = &attempt.ending {
            return Err(mistake.clone());
        }
    }
    let answers = trial.answers.into_inner().expect("no lane panics");
    if !answers.iter().map(|(_, answer)| answer.is_proof()).all_equal() {
        return Err(Halt::GaveUp("a bug in pp2crn: two of its methods differ".to_owned()));
    }
    let best = answers.into_iter().min_by_key(|(row, answer)| (answer.certificate.is_none(), *row));
    Ok(best.map(|(_, answer)| answer))
}

impl Trial<'_> {
    /// `Ok` once no other row is needed. Otherwise the lane has run out of rows, or of its budget.
    fn run_lane(&self, lane: Lane, budget: &Budget) -> Result<(), Halt> {
        let process = &mut Process::new(self.facts.outside, self.patient);
        for (number, &Row(own_lane, tactic, applies, time, quarters)) in SCHEDULE.iter().enumerate() {
            if own_lane != lane
                || (self.has_answer() && !tactic.can_certify())
                || !applies(self.facts, process)
            {
                continue;
            }
            let share = budget.within(time(budget.time_left())).with_share(quarters, 4);
            let answer = (self.attempt)(tactic, process, &share);
            let attempt = Attempt::of(tactic, &answer, budget.is_called_off());
            self.log.lock().expect("no lane panics").push((number, attempt));
            match answer {
                Ok(Some(answer)) => {
                    let goes_on = self.facts.wants_certificate && answer.is_proof() && !tactic.can_certify();
                    self.answers.lock().expect("no lane panics").push((number, answer));
                    if !goes_on {
                        return Ok(());
                    }
                }
                Ok(None) => {}
                Err(Halt::Mistake(_)) => return Ok(()),
                Err(_) => budget.check()?,
            }
        }
        // Only the first lane can give a certificate. Once it is through, any answer stands as it is.
        if lane == First && self.has_answer() {
            Ok(())
        } else {
            Err(Halt::GaveUp("no row is left".to_owned()))
        }
    }

    fn has_answer(&self) -> bool {
        !self.answers.lock().expect("no lane panics").is_empty()
    }
}

impl Facts<'_> {
    /// Whether this solver is the one that has the bulk of the time.
    fn uses(&self, solver: SolverKind, outside: &mut Process) -> bool {
        self.is_network && (self.names_solver || outside.works()) == (solver == Outside)
    }
}

impl Tactic {
    fn can_certify(self) -> bool {
        matches!(self, Constraints(_))
    }
}

impl Attempt {
    fn of(tactic: Tactic, answer: &Answer, is_called_off: bool) -> Self {
        let (method, solver) = match tactic {
            SmallInputs(_) | AllInputs => (ProofMethod::Search, None),
            Counters => (ProofMethod::Counters, None),
            Election => (ProofMethod::Election, None),
            Pooling => (ProofMethod::Pooling, None),
            Parts(solver) => (ProofMethod::Parts, Some(solver)),
            Constraints(solver) => (ProofMethod::Constraints, Some(solver)),
        };
        let ending = match answer {
            Ok(Some(answer)) => Ending::Answered(answer.conclusion.outcome()),
            Ok(None) => Ending::NoAnswer,
            Err(Halt::Exceeded(_)) if is_called_off => Ending::CalledOff,
            Err(halt) => Ending::Halted(halt.clone()),
        };
        Self { method, solver, ending }
    }
}

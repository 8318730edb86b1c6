//! Whether a program or network does what is claimed, for every input.
//!
//! `docs/proofs.md` says what is proved, and `docs/prover.md` how, and what is trusted. [`schedule`] has the table of the
//! methods. [`program`] and [`network`] carry out its rows, and [`finder`] turns a wrong input into a run.

mod constant;
mod counters;
mod finder;
mod inputs;
mod network;
mod number_diagrams;
mod options;
mod outside;
mod program;
mod race;
mod report;
mod schedule;

use std::time::Duration;

use itertools::Itertools;

use crate::language::program::Predicate;
use crate::support::{Budget, Error, Exceeded, Halt, Setting, Wording, one_line, wording};
use crate::verify::{Level, Subject};
pub(crate) use constant::{constant_value, least_input};
use inputs::Cases;
pub use network::Solver;
pub(crate) use options::ProveOptions;
pub(crate) use outside::{OutsideSolver, Trouble};
pub use report::Proof;
pub(crate) use report::ProofMethod;
use report::{Attempt, Conclusion, Ending};

impl Subject<'_> {
    /// Proves or refutes linear claims for every input. The budget's limits stand in for those of the options.
    pub(crate) fn prove(
        self,
        options: &ProveOptions,
        solver: Option<&OutsideSolver>,
        budget: &Budget,
    ) -> Result<Proof, Error> {
        let claims = &self.claims(&options.claims)?;
        let (level, cases) = match self {
            Subject::Network(network) => (Level::Network, Cases::of_network(network, options.noise)),
            Subject::Program(program) | Subject::Machine(program) => {
                (Level::Program, Cases::of_program(program.input_names()))
            }
        };
        let mut proof = Proof::blank(level, cases, claims.clone(), options.crashes);
        let answer = match self {
            Subject::Network(network) => network::prove(network, claims, options, solver, budget, &mut proof),
            _ if options.noise != Some(0) || options.crashes > 0 => {
                return Err(Error::new("only a network has stray molecules and crashes")
                    .with_hint(wording!["use ", Setting::Level.set_to("network")]));
            }
            Subject::Program(program) => program::prove(program, claims, budget, &mut proof),
            Subject::Machine(_) => {
                return Err(Error::new("a proof is of a program or of a network, and not of a machine"));
            }
        };
        let halts = match answer {
            Ok(Some(settlement)) => return Ok(Proof { settlement, ..proof }),
            Ok(None) => last_halts(&proof.attempts),
            Err(Halt::Mistake(mistake)) => return Err(mistake),
            Err(halt) => vec![halt],
        };
        proof.settlement.conclusion = Conclusion::Undecided(explain(&halts, options.timeout));
        Ok(proof)
    }
}

impl Proof {
    /// For a predicate whose network was not made within the time limit.
    pub(crate) fn out_of_time(predicate: &Predicate, options: &ProveOptions) -> Self {
        let cases = Cases { noise: options.noise, ..Cases::of_program(predicate.input_names.clone()) };
        let mut proof =
            Self::blank(Level::Network, cases, options.claims.or(predicate.claims()), options.crashes);
        proof.settlement.conclusion =
            Conclusion::Undecided(explain(&[Exceeded::Time.into()], options.timeout));
        proof
    }
}

/// Why each method failed. A method's later attempt has more time than its earlier one, and so the last word.
fn last_halts(attempts: &[Attempt]) -> Vec<Halt> {
    let mut halts = Vec::new();
    for attempt in attempts.iter().rev().unique_by(|attempt| attempt.method) {
        if let Ending::Halted(halt) = &attempt.ending {
            halts.insert(0, halt.clone());
        }
    }
    halts
}

/// Each reason for giving up, and one limit. More time is of no use while memory is short.
fn explain(halts: &[Halt], timeout: Duration) -> Wording {
    let (mut reasons, mut limit) = (Vec::new(), None);
    for halt in halts {
        match halt {
            Halt::GaveUp(reason) => reasons.push(one_line(reason)),
            Halt::Exceeded(exceeded) if limit != Some(Exceeded::Memory) => limit = Some(*exceeded),
            _ => {}
        }
    }
    let reasons = reasons.iter().unique().join("; ");
    let limit = match limit {
        None => return reasons.into(),
        Some(Exceeded::Interrupted) => "the proof was interrupted".into(),
        Some(Exceeded::Time) => {
            let seconds = timeout.as_secs_f64();
            wording![format!("there is no answer after {seconds} s; raise the limit with "), Setting::Timeout]
        }
        Some(limit) => wording!["the proof reached ", limit.advice()],
    };
    if reasons.is_empty() { limit } else { wording![reasons, "; and ", limit] }
}

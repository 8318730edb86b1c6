//! Proves a network by linear constraints, with an SMT solver.
//!
//! After Blondin, Esparza, Jaax and Meyer, "Towards efficient verification of population protocols",
//! PODC 2017. Weights show that the counts are bounded, so each fair run ends in a bottom component.
//! The solver then looks for an input and a wrong configuration in such a component, under linear
//! constraints that all real ones satisfy. Each false solution adds a [`Lemma`], until none is left.
//! The component need not be a single silent configuration.

mod arithmetic;
mod bottom;
mod certificate;
mod claims;
mod cuts;
mod cycles;
mod integer;
mod invariants;
mod lemma;
mod outside;
mod paths;
mod remainders;
mod script;
mod session;
mod smtlib;
mod stages;
mod suspect;
mod term;
mod weights;

use itertools::Itertools;
use num_bigint::BigInt;

use super::net::Net;
use crate::language::claim::linear::Formula;
use crate::network::NoWeights;
use crate::prove::inputs::nothing_assumed;
use crate::prove::report::Conclusion;
use crate::support::{Budget, Halt, one_line};
use crate::verify::Found;
use bottom::{Bottom, Solution};
use claims::Fault;
use lemma::Lemma;
pub use outside::{Solver, greet};
use script::{BYTES_PER_REACTION, Script};
use session::Session;
pub use session::{Backend, SolverKind};
pub use suspect::Examiner;
use term::Family::{self, Counts, Fired, Input, Start};
use term::{Command, Name, all, at_least, at_most, equal, implies, not, number};

/// For each way to break a claim: the inputs that a search may clear, and those that it may leave in doubt.
const MOST_CLEARED: usize = 24;
const MOST_SUSPECTS: usize = 4;

/// Whether the counts may be bounded, or need not be.
pub fn may_apply(net: &Net) -> bool {
    claims::final_faults(net).is_empty() || *net.bounding_weights() != Err(NoWeights::Impossible)
}

/// Whether weights that bound the counts are found within the budget's limits.
pub fn shows_bounded(net: &Net, budget: &Budget) -> bool {
    let has_room = budget.allow_bytes(net.reactions().len().saturating_mul(BYTES_PER_REACTION)).is_ok();
    has_room && weights::bounding(net, &mut Session::new(&mut Backend::BuiltIn, budget)).is_ok()
}

/// Proves or refutes. A proof trusts the backend's solver. It has a certificate, unless a search had to clear some input.
pub fn prove(
    net: &Net,
    examiner: Examiner,
    backend: &mut Backend,
) -> Result<(Conclusion, Option<String>), Halt> {
    let script = &mut Script::new(net, &[], examiner.budget)?;
    let session = &mut Session::new(backend, examiner.budget);
    if examiner.finder.refuter.claims.assumes.is_some() || examiner.finder.refuter.crashes > 0 {
        Bottom::reachable(script, session);
        if !session.check(&[])? {
            return Err(nothing_assumed().into());
        }
    }

    let mut search = FaultSearch { examiner, has_cleared: false };
    let (mut always, mut ending) = (Vec::new(), Vec::new());
    if net.always.is_some() {
        let mut reachable = Bottom::reachable(script, session);
        if let Some(refuted) = search.rule_out_all(&mut reachable, &[claims::unsafe_fault()])? {
            return Ok((refuted, None));
        }
        always = reachable.recorded;
    }
    let faults = claims::final_faults(net);
    if !faults.is_empty() {
        let weights = weights::bounding(net, session)?;
        let is_bounded = at_most(Counts.total(0..net.species()), Start.weighted(weights.clone()));
        let lemma = script.state(Lemma::Bound { weights });
        ending = vec![
            Command::Heading("The counts are bounded, so each fair run ends in a bottom component.".into()),
            Command::Obligation(implies(lemma.on([Start, Fired, Counts]), is_bounded)),
            Command::Heading("Let c be in a reachable bottom component.".into()),
        ];
        let mut bottom = Bottom::in_component(script, session, stages::descend)?;
        if let Some(refuted) = search.rule_out_all(&mut bottom, &faults)? {
            return Ok((refuted, None));
        }
        ending.extend(bottom.recorded);
    }
    let certificate =
        (!search.has_cleared).then(|| certificate::write(script, &search.examiner, &always, &ending));
    Ok((Conclusion::Proved, certificate))
}

/// Whether a population protocol falls silent, and then keeps the promises. A yes trusts the backend's solver.
///
/// False if the constraints allow another end, which need not be real. The counts must be bounded.
pub fn shows_silent_end(
    net: &Net,
    promises: &[Formula],
    backend: &mut Backend,
    budget: &Budget,
) -> Result<bool, Halt> {
    let script = &mut Script::new(net, promises, budget)?;
    let session = &mut Session::new(backend, budget);
    let mut bottom = Bottom::in_component(script, session, stages::descend)?;

    let is_busy = bottom.some_enabled(bottom.live.iter().copied());
    let faults =
        [is_busy].into_iter().chain((0..promises.len()).map(|promise| not(Family::Promise.at(promise))));
    let mut left = Vec::new();
    for fault in faults.map(|fault| bottom.session.condition(fault)).collect_vec() {
        if bottom.solve(&[fault])?.is_some() {
            left.push(fault);
        }
    }
    if !left.is_empty() {
        bottom.add_firings()?;
    }
    for fault in left {
        if bottom.solve(&[fault])?.is_some() {
            return Ok(false);
        }
    }
    Ok(true)
}

struct FaultSearch<'a> {
    examiner: Examiner<'a>,
    /// Whether the proof rests on a search of some input.
    has_cleared: bool,
}

impl FaultSearch<'_> {
    /// Returns a refutation, or `None` if all faults are ruled out. The constraints then end with that conclusion.
    fn rule_out_all(&mut self, bottom: &mut Bottom, faults: &[Fault]) -> Result<Option<Conclusion>, Halt> {
        let mut left = Vec::new();
        for fault in faults {
            let assumed = [bottom.session.condition(fault.term.clone())];
            if bottom.net.is_sparse() || bottom.solve(&assumed)?.is_some() {
                left.push(fault);
            }
        }
        if !left.is_empty() {
            bottom.add_firings()?;
        }
        let mut first_doubt = None;
        for fault in left {
            match self.rule_out(bottom, fault)? {
                Conclusion::Proved => {}
                Conclusion::Undecided(doubt) => first_doubt = first_doubt.or(Some(doubt)),
                refuted => return Ok(Some(refuted)),
            }
        }
        if let Some(doubt) = first_doubt {
            return Err(Halt::GaveUp(doubt.to_string()));
        }
        for Fault { description, term } in faults {
            bottom.recorded.push(Command::Heading(format!("There is no such c at which {description}.")));
            bottom.recorded.push(Command::Obligation(not(term.clone())));
        }
        Ok(None)
    }

    fn rule_out(&mut self, bottom: &mut Bottom, fault: &Fault) -> Result<Conclusion, Halt> {
        let mut assumed = vec![bottom.session.condition(fault.term.clone())];
        let (mut doubts, mut cleared) = (Vec::new(), 0);
        while doubts.len() < MOST_SUSPECTS {
            let Some(suspect) = smallest_solution(bottom, &assumed)? else { break };
            let finding = match self.examiner.examine(&suspect)? {
                Found::Fault(trace) => return Ok(Conclusion::Refuted { counts: suspect.inputs, trace }),
                Found::Sound { .. } if cleared < MOST_CLEARED => {
                    let inputs = suspect.inputs.into_iter().enumerate();
                    let is_suspect = all(inputs.map(|(input, count)| equal(Input.at(input), number(count))));
                    bottom.session.assert(not(is_suspect));
                    (cleared, self.has_cleared) = (cleared + 1, true);
                    continue;
                }
                Found::Sound { .. } => "a search shows that no run gets there",
                Found::Nothing => "no search or run has reached it",
            };
            let (fault, input) = (fault.description, self.examiner.finder.cases.show(&suspect.inputs));
            doubts.push(format!(
                "the constraints allow a configuration at which {fault}, for {input}, but {finding}"
            ));
            // A real fault may lie beyond this one.
            let total: BigInt = suspect.inputs.iter().sum();
            let is_larger = at_least(Input.total(0..bottom.net.inputs), &total + &total / 2 + 1);
            assumed.push(bottom.session.condition(is_larger));
        }
        Ok(doubts.first().map_or(Conclusion::Proved, |doubt| Conclusion::Undecided(one_line(doubt).into())))
    }
}

/// A solution with the least total of the inputs, by bisection.
fn smallest_solution(bottom: &mut Bottom, assumed: &[Name]) -> Result<Option<Solution>, Halt> {
    let Some(mut best) = bottom.solve(assumed)? else { return Ok(None) };
    let mut least = BigInt::ZERO;
    loop {
        let total: BigInt = best.inputs.iter().sum();
        if least >= total {
            return Ok(Some(best));
        }
        let middle: BigInt = (&least + total) / 2;
        let is_smaller = at_most(Input.total(0..bottom.net.inputs), number(middle.clone()));
        let assumed = [assumed, &[bottom.session.condition(is_smaller)]].concat();
        match bottom.solve(&assumed)? {
            Some(smaller) => best = smaller,
            None => least = middle + 1,
        }
    }
}

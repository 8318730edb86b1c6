//! Proves a network for every input, from its reactions alone.
//!
//! `docs/prover.md` describes the methods. The cheap ones come first, and the others race.

mod constraints;
mod edges;
mod election;
mod finite;
mod net;
mod parts;
mod pooling;
mod population;
mod protocols;
#[cfg(test)]
mod tests;
mod unfold;

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use itertools::Itertools;
use num_bigint::BigInt;

use super::counters::analyse;
use super::failure::{Failure, nothing_assumed};
use super::inputs::{Cases, as_counts};
use super::number_diagrams::{MOST_DIMENSIONS, NumberDiagram};
use super::options::ProveOptions;
use super::report::{Method, Proof, Verdict};
use super::small;
use crate::language::claim::Claims;
use crate::support::budget::{Budget, Exceeded, Halt};

use crate::network::{Network, Table};
use crate::support::diagnostic::Error;
use crate::support::platform::{HAS_THREADS, side_by_side};
use crate::support::wording::{Setting, wording};
use crate::verify::{Found, Refuter, Subject};
pub use constraints::Solver;
use constraints::{Backend, Examiner};
use election::{Election, Finding};
use net::Net;

/// The tables of the reactions take about this much for each.
const BYTES_PER_REACTION: usize = 400;
/// Most small networks are settled in this time, and then no solver is started.
const HEAD_START: Duration = Duration::from_millis(300);
/// What it has not settled by then is more likely to suit an outside solver.
const TIME_FOR_OWN_SOLVER: Duration = Duration::from_secs(5);
const TIME_FOR_GREETING: Duration = Duration::from_secs(5);
const TIME_FOR_TRACE: Duration = Duration::from_secs(3);
const TIME_FOR_BOUND: Duration = Duration::from_secs(3);

/// In configurations.
const TRACE_SEARCH: u64 = 4_000_000;
const FINITE_SEARCH: u64 = 20_000_000;

/// What one method comes to.
type Attempt = Result<Settlement, Failure>;

struct Settlement {
    method: Method,
    verdict: Verdict,
    certificate: Option<String>,
    /// Whether it is a proof of how fair runs end that does not show the counts bounded. Only `counters` gives one.
    may_grow: bool,
}

struct Prover<'a> {
    claims: &'a Claims,
    cases: &'a Cases,
    net: &'a Net<'a>,
    refuter: &'a Refuter<'a>,
    options: &'a ProveOptions,
}

pub(super) fn prove(
    network: &Network,
    claims: &Claims,
    options: &ProveOptions,
    solver: Option<&mut dyn Solver>,
    budget: &Budget,
    proof: &mut Proof,
) -> Result<Verdict, Failure> {
    let cases = &proof.cases.clone();
    let settled = with_prover(network, claims, cases, options, budget, |prover| {
        let settled = prover.settle(solver, budget, proof)?;
        proof.may_grow =
            settled.may_grow && !constraints::shows_bounded(prover.net, &budget.within(TIME_FOR_BOUND));
        Ok(settled)
    })?;
    (proof.method, proof.certificate) = (Some(settled.method), settled.certificate);
    Ok(settled.verdict)
}

fn with_prover<T>(
    network: &Network,
    claims: &Claims,
    cases: &Cases,
    options: &ProveOptions,
    budget: &Budget,
    work: impl FnOnce(&Prover) -> Result<T, Failure>,
) -> Result<T, Failure> {
    require_something_to_prove(network, claims, cases)?;
    budget.allow_bytes((network.reaction_count() as usize).saturating_mul(BYTES_PER_REACTION))?;
    let refuter = &Refuter::new(Subject::Network(network), claims, options.crashes)?;
    let has_strays = cases.noise != Some(0);
    let with_strays: Option<Table> =
        has_strays.then(|| network.disturbed_table(options.crashes > 0, true)).transpose()?;
    let net = &Net::new(
        network,
        with_strays.as_ref().unwrap_or(refuter.table()),
        claims,
        cases,
        options.crashes,
        budget,
    )?;
    work(&Prover { claims, cases, net, refuter, options })
}

fn require_something_to_prove(network: &Network, claims: &Claims, cases: &Cases) -> Result<(), Error> {
    if !claims.has_any() {
        let hint = wording!["give one with ", Setting::Claim, ", ", Setting::Ensure, " or ", Setting::Always];
        return Err(Error::new("a network needs a claim to prove").with_hint(hint));
    }
    Subject::Network(network).require_output(claims)?;
    let is_empty = cases.inputs == 0
        && cases.noise == Some(0)
        && network.species().iter().all(|species| species.initial == 0);
    if is_empty && !network.reactions().any(|reaction| reaction.reactants.is_empty()) {
        return Err(Error::new("there is nothing to prove: the network has no input and no molecule")
            .with_hint("name its input species in a line `#! input: SPECIES`"));
    }
    Ok(())
}

impl Settlement {
    fn by(method: Method, verdict: Verdict) -> Self {
        Self { method, verdict, certificate: None, may_grow: false }
    }

    fn is_proof(&self) -> bool {
        matches!(self.verdict, Verdict::Proved)
    }
}

impl Prover<'_> {
    fn settle(&self, solver: Option<&mut dyn Solver>, budget: &Budget, proof: &mut Proof) -> Attempt {
        if let Some(refuted) = small::refute(self.refuter, self.cases, small::FIRST_LOOK, budget)? {
            return Ok(Settlement::by(Method::Search, refuted));
        }
        let mut reasons = Vec::new();
        let mut quick = note_failure(self.by_election(budget), &mut reasons)?;
        if quick.is_none() {
            quick = match self.by_pooling(&budget.within(budget.time_left() / 4)) {
                Err(Failure::Halt(_)) => None,
                other => other?,
            };
        }
        if quick.is_none() && !(solver.is_some() && self.options.eager_solver) {
            quick = match self.by_counters(&budget.within(HEAD_START), budget) {
                Err(Failure::Halt(_)) => None,
                other => Some(other?),
            };
        }
        match (quick, solver) {
            (Some(settled), Some(solver)) if self.wants_certificate(&settled) => {
                let certified = self.by_constraints(Some(solver), budget, budget, proof);
                agreed([certified, Ok(settled)], reasons)
            }
            (Some(settled), _) => Ok(settled),
            (None, solver) => agreed(self.race(solver, budget, proof), reasons),
        }
    }

    fn wants_certificate(&self, settled: &Settlement) -> bool {
        self.options.certificate && settled.is_proof()
    }

    /// The searches and the solver take one core, and the counters the other.
    fn race(&self, solver: Option<&mut dyn Solver>, budget: &Budget, proof: &mut Proof) -> [Attempt; 2] {
        let (is_won_by_counters, is_won_by_others) = (AtomicBool::new(false), AtomicBool::new(false));
        let has_solver = solver.is_some();
        let by_others = || {
            let share = if HAS_THREADS { budget.clone() } else { budget.within(budget.time_left() / 2) };
            let attempt = self.by_others(solver, &share.until(&is_won_by_counters), budget, proof);
            is_won_by_others.store(!matches!(attempt, Err(Failure::Halt(_))), Relaxed);
            attempt
        };
        let by_counters = || {
            let attempt = self.by_counters(&budget.until(&is_won_by_others).with_share(3, 4), budget);
            let is_over = match &attempt {
                Ok(settled) => !(has_solver && self.wants_certificate(settled)),
                Err(failure) => matches!(failure, Failure::Mistake(_)),
            };
            is_won_by_counters.store(is_over, Relaxed);
            attempt
        };
        side_by_side(by_others, by_counters)
    }

    fn by_others(
        &self,
        solver: Option<&mut dyn Solver>,
        budget: &Budget,
        patient: &Budget,
        proof: &mut Proof,
    ) -> Attempt {
        let searched = self.by_searching_all(&budget.with_share(1, 4))?;
        let constrained = match (solver, searched) {
            (Some(solver), Some(settled)) if self.wants_certificate(&settled) => {
                return agreed(
                    [self.by_constraints(Some(solver), budget, patient, proof), Ok(settled)],
                    Vec::new(),
                );
            }
            (_, Some(settled)) => return Ok(settled),
            (solver, None) => self.by_constraints(solver, budget, patient, proof),
        };
        let Err(Failure::Halt(_)) = constrained else { return constrained };
        let refuted = small::refute(self.refuter, self.cases, small::LAST_LOOK, &budget.with_share(1, 4))?;
        refuted.map_or(constrained, |refuted| Ok(Settlement::by(Method::Search, refuted)))
    }

    /// If what is assumed leaves few inputs.
    fn by_searching_all(&self, budget: &Budget) -> Result<Option<Settlement>, Error> {
        let Some(inputs) = finite::members(&self.net.goals.assumes, self.net.inputs, budget) else {
            return Ok(None);
        };
        if inputs.is_empty() {
            return Err(nothing_assumed());
        }
        let verdict = small::search_each(self.refuter, self.cases, inputs, FINITE_SEARCH, budget)?;
        Ok(verdict.map(|verdict| Settlement::by(Method::Search, verdict)))
    }

    /// The greeting is not cut short by another method, so that a solver that cannot work is always reported.
    fn by_constraints(
        &self,
        solver: Option<&mut dyn Solver>,
        budget: &Budget,
        patient: &Budget,
        proof: &mut Proof,
    ) -> Attempt {
        if self.net.swapped.is_some() {
            return Err(self.net.lost_register().into());
        }
        patient.check()?;
        proof.solver_may_help = constraints::may_apply(self.net);
        let by_own_solver = |budget: &Budget| self.by_solver(&mut Backend::BuiltIn, budget);
        let Some(solver) = solver else { return by_own_solver(budget) };
        match constraints::greet(solver, &patient.within(TIME_FOR_GREETING)) {
            Err(Halt::GaveUp(fault)) => {
                proof.solver_fault = Some(fault.clone());
                return if self.options.eager_solver {
                    Err(Halt::GaveUp(fault).into())
                } else {
                    by_own_solver(budget)
                };
            }
            other => other?,
        }
        if self.net.is_sparse() && !self.options.eager_solver {
            match by_own_solver(&budget.within(TIME_FOR_OWN_SOLVER.min(budget.time_left() / 2))) {
                Err(Failure::Halt(_)) => {}
                settled => return settled,
            }
        }
        self.by_solver(&mut Backend::Outside(solver), budget)
    }

    fn by_solver(&self, solver: &mut Backend, budget: &Budget) -> Attempt {
        match self.by_parts(solver, budget)? {
            Some(settled) if self.wants_certificate(&settled) => {
                agreed([self.as_a_whole(solver, budget), Ok(settled)], Vec::new())
            }
            Some(settled) => Ok(settled),
            None => self.as_a_whole(solver, budget),
        }
    }

    fn as_a_whole(&self, solver: &mut Backend, budget: &Budget) -> Attempt {
        let Self { net, claims, cases, refuter, options } = *self;
        let examiner =
            Examiner { network: net.network, claims, cases, crashes: options.crashes, refuter, budget };
        let (verdict, certificate) = constraints::prove(net, examiner, solver)?;
        Ok(Settlement { certificate, ..Settlement::by(Method::Constraints, verdict) })
    }

    /// The search for a trace goes on under `patient`.
    fn by_counters(&self, budget: &Budget, patient: &Budget) -> Attempt {
        self.require_whole_swaps()?;
        self.require_some_input(budget)?;
        let problem = unfold::problem_of(self.net, budget)?;
        let Some(wrong) = analyse(&problem, &self.net.goals, budget)?.least_wrong else {
            let is_of_endings = self.claims.decides.is_some() || self.claims.ensures.is_some();
            let may_grow = is_of_endings && problem.system.can_grow();
            return Ok(Settlement { may_grow, ..Settlement::by(Method::Counters, Verdict::Proved) });
        };
        let search = |wrong: &[BigInt]| {
            small::search(self.refuter, self.cases, wrong, TRACE_SEARCH, &patient.within(TIME_FOR_TRACE))
        };
        let verdict = match search(&wrong)? {
            Found::Nothing if self.net.may_see_half_steps => {
                // As in `verify`, a fault must show where no statement is half done.
                let lenient = self.net.excusing_half_steps();
                match analyse(&unfold::problem_of(&lenient, budget)?, &lenient.goals, budget)?.least_wrong {
                    Some(really_wrong) => {
                        let found = search(&really_wrong)?;
                        self.refuted(really_wrong, found)
                    }
                    None => Verdict::Undecided(self.doubt_of_half_steps(&wrong).into()),
                }
            }
            found => self.refuted(wrong, found),
        };
        Ok(Settlement::by(Method::Counters, verdict))
    }

    fn doubt_of_half_steps(&self, counts: &[BigInt]) -> String {
        let input = self.cases.show(counts);
        format!(
            "for {input}, a claim on registers fails, but perhaps only while a move or a swap is half done"
        )
    }

    fn by_election(&self, budget: &Budget) -> Result<Option<Settlement>, Failure> {
        if self.options.crashes > 0 || self.net.always.is_some() {
            return Ok(None);
        }
        let found = Election::find(self.refuter.table(), self.net, self.cases.noise);
        let Some(election) = found.transpose()? else { return Ok(None) };
        self.require_whole_swaps()?;
        self.require_some_input(budget)?;
        let finding = election.settle(budget)?;
        let for_trace = budget.within(TIME_FOR_TRACE);
        let search =
            |counts: &[BigInt], budget| small::search(self.refuter, self.cases, counts, TRACE_SEARCH, budget);
        let refuted = |wrong: Vec<BigInt>, found| match found {
            Found::Nothing if self.net.may_see_half_steps => {
                Err(Halt::GaveUp(self.doubt_of_half_steps(&wrong)))
            }
            found => Ok(self.refuted(wrong, found)),
        };
        let verdict = match finding {
            Finding::Proved => Verdict::Proved,
            Finding::WrongAfterOpening(wrong) => {
                let found = self.search_after_opening(&election, &wrong, &for_trace)?;
                refuted(wrong, found)?
            }
            Finding::WrongByStrays(wrong) => {
                let found = search(&wrong, &for_trace)?;
                refuted(wrong, found)?
            }
            Finding::Suspect(counts) => match search(&counts, budget)? {
                Found::Fault(trace) => Verdict::Refuted { counts, trace },
                _ => {
                    let input = self.cases.show(&counts);
                    return Err(Halt::GaveUp(format!("for {input}, the controller goes wrong from a spread that no election was found to leave")).into());
                }
            },
        };
        Ok(Some(Settlement::by(Method::Election, verdict)))
    }

    fn search_after_opening(
        &self,
        election: &Election,
        counts: &[BigInt],
        budget: &Budget,
    ) -> Result<Found, Error> {
        let Some(counts) = as_counts(counts) else { return Ok(Found::Nothing) };
        let (input, noise) = self.cases.split(&counts);
        let Some(opening) = election.opening(counts[0] + noise) else { return Ok(Found::Nothing) };
        let strays = Some((election.input_species(), noise));
        self.refuter.search_after(input.as_ref(), strays, &opening, &budget.for_search(TRACE_SEARCH))
    }

    /// For an input that an exact method has shown to be wrong.
    fn refuted(&self, counts: Vec<BigInt>, found: Found) -> Verdict {
        match found {
            Found::Fault(trace) => Verdict::Refuted { counts, trace },
            Found::Nothing => Verdict::Refuted { counts, trace: None },
            Found::Sound { .. } => Verdict::Undecided(
                format!("a bug in pp2crn: its proof and its search differ on {}", self.cases.show(&counts))
                    .into(),
            ),
        }
    }

    /// While a swap is half done, a claim on registers may fail without being wrong. Only a search can tell.
    fn require_whole_swaps(&self) -> Result<(), Halt> {
        let has_half_steps = self.net.swapped.is_some() && self.net.may_see_half_steps;
        if has_half_steps { Err(self.net.lost_register()) } else { Ok(()) }
    }

    fn require_some_input(&self, budget: &Budget) -> Result<(), Failure> {
        if self.net.inputs > MOST_DIMENSIONS {
            return Err(Halt::GaveUp(format!("sets of inputs can have {MOST_DIMENSIONS} counts")).into());
        }
        let assumed = NumberDiagram::of_formula(&self.net.goals.assumes, self.net.inputs, budget)?;
        if assumed.is_empty() { Err(nothing_assumed().into()) } else { Ok(()) }
    }
}

/// A method that gives up leaves the others to go on.
fn note_failure(
    attempt: Result<Option<Settlement>, Failure>,
    reasons: &mut Vec<String>,
) -> Result<Option<Settlement>, Failure> {
    match attempt {
        Err(Failure::Halt(Halt::GaveUp(reason))) => {
            reasons.push(reason);
            Ok(None)
        }
        other => other,
    }
}

/// The first that has an answer, unless the other contradicts it. With none, all that went wrong.
fn agreed(attempts: [Attempt; 2], mut reasons: Vec<String>) -> Attempt {
    let (mut answers, mut limit) = (Vec::new(), None::<Halt>);
    for attempt in attempts {
        match attempt {
            Ok(settled) => answers.push(settled),
            Err(Failure::Halt(Halt::GaveUp(reason))) => reasons.push(reason),
            Err(Failure::Halt(halt)) => {
                limit = limit.filter(|earlier| earlier.is(Exceeded::Memory)).or(Some(halt))
            }
            Err(mistake) => return Err(mistake),
        }
    }
    if !answers.iter().map(Settlement::is_proof).all_equal() {
        return Err(Halt::GaveUp("a bug in pp2crn: two of its methods differ".to_owned()).into());
    }
    let reasons = reasons.into_iter().unique().join("; ");
    answers.into_iter().next().ok_or(match limit {
        Some(halt) if reasons.is_empty() => halt.into(),
        Some(halt) => Failure::Both(reasons, halt),
        None => Halt::GaveUp(reasons).into(),
    })
}

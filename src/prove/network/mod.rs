//! Proves a network for every input, from its reactions alone. `docs/prover.md` describes the methods.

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

use std::time::Duration;

use num_bigint::BigInt;

use super::counters::{Findings, analyse};
use super::finder::{Finder, for_trace};
use super::inputs::{Cases, nothing_assumed};
use super::number_diagrams::MOST_DIMENSIONS;
use super::options::ProveOptions;
use super::outside::{OutsideSolver, Process, Trouble};
use super::report::{Conclusion, Proof, ProofMethod, Settlement};
use super::schedule::{self, Answer, Facts, Tactic};
use crate::language::claim::Claims;
use crate::network::Network;
use crate::support::{Budget, Error, Halt, Setting, wording};
use crate::verify::{Found, Outcome, Refuter, Subject};
use constraints::{Backend, Examiner};
pub use constraints::{Solver, SolverKind, greet};
use net::Net;

/// The tables of the reactions take about this much for each.
const BYTES_PER_REACTION: usize = 400;
/// A smaller protocol is soon proved by the constraints, and then has a certificate.
const FEWEST_SPECIES_IF_LARGE: usize = 20;
const TIME_FOR_BOUND: Duration = Duration::from_secs(3);

/// In configurations.
const FINITE_SEARCH: u64 = 20_000_000;

struct NetworkProver<'a> {
    net: &'a Net<'a>,
    finder: &'a Finder<'a>,
    /// The budget of the whole proof. No other method should cut the search for a trace short.
    patient: &'a Budget<'a>,
}

pub(super) fn prove(
    network: &Network,
    claims: &Claims,
    options: &ProveOptions,
    outside: Option<&OutsideSolver>,
    budget: &Budget,
    proof: &mut Proof,
) -> Answer {
    with_prover(network, claims, &proof.cases, options.crashes, budget, |prover| {
        let net = prover.net;
        let is_undisturbed = options.crashes == 0 && options.noise == Some(0);
        let is_on_votes = claims.decides.is_some() && claims.ensures.is_none() && claims.always.is_none();
        let has_the_size = net.inputs <= MOST_DIMENSIONS && net.species() >= FEWEST_SPECIES_IF_LARGE;
        let facts = Facts {
            is_network: true,
            has_claim: true,
            may_elect: options.crashes == 0 && claims.always.is_none(),
            is_large_decider: is_undisturbed && is_on_votes && has_the_size,
            is_sparse: net.is_sparse(),
            wants_certificate: options.certificate,
            names_solver: options.eager_solver && outside.is_some(),
            outside,
        };
        let attempt =
            |tactic, outside: &mut Process, budget: &Budget| prover.attempt(tactic, outside, budget);
        let mut answer = schedule::run(&facts, &attempt, budget, &mut proof.attempts)?;

        if let Some(Settlement { may_grow: may_grow @ true, .. }) = &mut answer {
            *may_grow = !constraints::shows_bounded(net, &budget.within(TIME_FOR_BOUND));
        }
        let is_short = answer.as_ref().is_none_or(|answer| {
            answer.conclusion.outcome() == Outcome::Undecided
                || (options.certificate && answer.certificate.is_none())
        });
        let is_absent = matches!(outside.and_then(OutsideSolver::trouble), Some(Trouble::NotStarted(_)));
        proof.lacks_solver = is_absent && is_short && net.swapped.is_none() && constraints::may_apply(net);
        proof.outside_solver = outside.map(|outside| outside.name.to_owned());
        Ok(answer)
    })
}

fn with_prover<T>(
    network: &Network,
    claims: &Claims,
    cases: &Cases,
    crashes: u64,
    budget: &Budget,
    work: impl FnOnce(NetworkProver) -> Result<T, Halt>,
) -> Result<T, Halt> {
    require_something_to_prove(network, claims, cases)?;
    budget.allow_bytes((network.reaction_count() as usize).saturating_mul(BYTES_PER_REACTION))?;
    let finder = &Finder { refuter: Refuter::new(Subject::Network(network), claims, crashes)?, cases };
    let with_strays =
        (cases.noise != Some(0)).then(|| network.disturbed_table(crashes > 0, true)).transpose()?;
    let table = with_strays.as_ref().unwrap_or(finder.refuter.table());
    let net = &Net::new(network, table, claims, cases, crashes, budget)?;
    work(NetworkProver { net, finder, patient: budget })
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

impl NetworkProver<'_> {
    fn attempt(&self, tactic: Tactic, outside: &mut Process, budget: &Budget) -> Answer {
        let by_search = |conclusion| Settlement::by(ProofMethod::Search, conclusion);
        match tactic {
            Tactic::SmallInputs(configurations) => {
                Ok(self.finder.refute_small(configurations, budget)?.map(by_search))
            }
            Tactic::AllInputs => Ok(self.search_all(budget)?.map(by_search)),
            Tactic::Counters => self.by_counters(budget).map(Some),
            Tactic::Election => election::prove(self.net, self.finder, budget),
            Tactic::Pooling => self.by_pooling(budget),
            Tactic::Parts(solver) => {
                self.with_solver(solver, outside, |backend| self.by_parts(backend, budget))
            }
            Tactic::Constraints(solver) => {
                self.with_solver(solver, outside, |backend| self.by_constraints(backend, budget))
            }
        }
    }

    fn search_all(&self, budget: &Budget) -> Result<Option<Conclusion>, Error> {
        match finite::members(&self.net.goals.assumes, self.net.inputs, budget) {
            None => Ok(None),
            Some(inputs) if inputs.is_empty() => Err(nothing_assumed()),
            Some(inputs) => self.finder.search_each(inputs, budget.for_search(FINITE_SEARCH)),
        }
    }

    fn with_solver(
        &self,
        solver: SolverKind,
        outside: &mut Process,
        work: impl FnOnce(&mut Backend) -> Answer,
    ) -> Answer {
        if self.net.swapped.is_some() {
            return Err(self.net.lost_register());
        }
        match solver {
            SolverKind::BuiltIn => work(&mut Backend::BuiltIn),
            SolverKind::Outside => outside.ask(|solver| work(&mut Backend::Outside(solver))),
        }
    }

    fn by_constraints(&self, backend: &mut Backend, budget: &Budget) -> Answer {
        let examiner = Examiner { network: self.net.network, finder: self.finder, budget };
        let (conclusion, certificate) = constraints::prove(self.net, examiner, backend)?;
        // A refutation rests on a run, and not on the solver.
        let solver = matches!(conclusion, Conclusion::Proved).then_some(backend.kind());
        Ok(Some(Settlement { solver, certificate, ..Settlement::by(ProofMethod::Constraints, conclusion) }))
    }

    fn by_counters(&self, budget: &Budget) -> Result<Settlement, Halt> {
        let net = self.net;
        net.require_whole_swaps()?;
        net.assumed(budget)?;
        let problem = unfold::problem_of(net, budget)?;
        let Findings { least_wrong, technique, .. } = analyse(&problem, &net.goals, budget)?;
        let is_of_endings = net.goals.decides.is_some() || net.ensures.is_some();
        let (conclusion, may_grow) = match least_wrong {
            Some(wrong) => (self.refute_by_counters(wrong, budget)?, false),
            None => (Conclusion::Proved, is_of_endings && problem.system.can_grow()),
        };
        Ok(Settlement {
            technique: Some(technique),
            may_grow,
            ..Settlement::by(ProofMethod::Counters, conclusion)
        })
    }

    fn refute_by_counters(&self, mut wrong: Vec<BigInt>, budget: &Budget) -> Result<Conclusion, Halt> {
        let mut found = self.finder.search(&wrong, &for_trace(self.patient))?;
        if matches!(found, Found::Nothing) && self.net.may_see_half_steps {
            // As in `verify`, a fault must show where no statement is half done.
            let lenient = self.net.excusing_half_steps();
            match analyse(&unfold::problem_of(&lenient, budget)?, &lenient.goals, budget)?.least_wrong {
                Some(really_wrong) => wrong = really_wrong,
                None => return Ok(Conclusion::Undecided(self.finder.doubt_of_half_steps(&wrong).into())),
            }
            found = self.finder.search(&wrong, &for_trace(self.patient))?;
        }
        Ok(self.finder.refutation(wrong, found))
    }
}

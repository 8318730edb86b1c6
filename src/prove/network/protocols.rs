//! The methods for a large population protocol that decides a predicate. Each finds inputs on which it settles.

use itertools::Itertools;
use num_bigint::BigInt;

use super::parts::Product;
use super::pooling::Pooling;
use super::population::Population;
use super::{Backend, Prover, Settlement, TIME_FOR_TRACE, TRACE_SEARCH, edges};
use crate::language::claim::linear::{Affine, Formula};
use crate::network::transition_function::StateId;
use crate::prove::failure::Failure;
use crate::prove::inputs::as_counts;
use crate::prove::number_diagrams::{MOST_DIMENSIONS, NumberDiagram};
use crate::prove::report::{Method, Verdict};
use crate::support::budget::{Budget, Halt};
use crate::support::diagnostic::Error;
use crate::verify::Found;

/// A smaller protocol is soon proved by the constraints, and then has a certificate.
const FEWEST_SPECIES: usize = 20;
/// Each input doubles the diagrams, and with more the constraints are the better hope.
const MOST_INPUTS_OF_PARTS: usize = 10;

impl Prover<'_> {
    pub(super) fn by_pooling(&self, budget: &Budget) -> Result<Option<Settlement>, Failure> {
        let Some((population, claim)) = self.as_protocol(budget)? else { return Ok(None) };
        let Some(pooling) = Pooling::find(&population.meetings, &population.starts, budget)? else {
            return Ok(None);
        };
        let species = self.net.network.species();
        let [on_false, on_true] = [false, true].map(|vote| {
            let has_vote = |&state: &StateId| species[state as usize].vote == Some(vote);
            pooling.inputs_where(|_, possible| possible.iter().all(has_vote), budget)
        });
        let verdict = self.compare([on_false?, on_true?], &population, claim, budget)?;
        Ok(verdict.map(|verdict| Settlement::by(Method::Pooling, verdict)))
    }

    /// The hint may come from the network's own claim, if another is to be proved. Without a hint, the claim's edges are tried.
    pub(super) fn by_parts(
        &self,
        solver: &mut Backend,
        budget: &Budget,
    ) -> Result<Option<Settlement>, Failure> {
        if self.net.inputs > MOST_INPUTS_OF_PARTS {
            return Ok(None);
        }
        let Some((population, claim)) = self.as_protocol(budget)? else { return Ok(None) };
        let predicates = self
            .net
            .own_predicate(self.cases, budget)
            .into_iter()
            .chain([claim.clone()])
            .dedup()
            .collect_vec();
        let Some(product) = Product::find(self.net, &population, &predicates, budget)? else {
            return Ok(self
                .refute_at_edges(&population, claim, budget)?
                .map(|verdict| Settlement::by(Method::Search, verdict)));
        };
        let Some(settled) = product.settled(self.cases, solver, budget)? else { return Ok(None) };
        Ok(self
            .compare(settled, &population, claim, budget)?
            .map(|verdict| Settlement::by(Method::Parts, verdict)))
    }

    fn refute_at_edges(
        &self,
        population: &Population,
        claim: &Formula,
        budget: &Budget,
    ) -> Result<Option<Verdict>, Error> {
        let budget = &budget.within(TIME_FOR_TRACE).with_share(1, 4);
        for counts in edges::inputs(claim, self.net, budget).unwrap_or_default() {
            if let Found::Fault(trace) = self.fault_in_run(population, claim, &counts, budget)? {
                return Ok(Some(Verdict::Refuted { counts, trace }));
            }
        }
        Ok(None)
    }

    /// The search judges a run that seems to end wrongly.
    fn fault_in_run(
        &self,
        population: &Population,
        claim: &Formula,
        counts: &[BigInt],
        budget: &Budget,
    ) -> Result<Found, Error> {
        let Some(input) = as_counts(counts) else { return Ok(Found::Nothing) };
        let Ok(Some(edges::Run { fired, agents })) = population.run(&input, budget) else {
            return Ok(Found::Nothing);
        };
        let answer = claim.substituted(&|unknown| Affine::constant(input[unknown]));
        let is_right = |&agent: &StateId| {
            self.net.network.species()[agent as usize].vote.map(Formula::Constant).as_ref() == Some(&answer)
        };
        if agents.iter().all(is_right) {
            return Ok(Found::Nothing);
        }
        let Ok(reactions) = edges::reactions_of(&fired, self.net, budget) else { return Ok(Found::Nothing) };
        self.refuter.search_after(
            self.cases.split(&input).0.as_ref(),
            None,
            &reactions,
            &budget.for_search(TRACE_SEARCH),
        )
    }

    fn as_protocol(&self, budget: &Budget) -> Result<Option<(Population, &Formula)>, Halt> {
        let net = self.net;
        let is_undisturbed = self.options.crashes == 0 && self.cases.noise == Some(0);
        let is_all_on_votes = net.ensures.is_none() && net.always.is_none();
        let has_the_size = net.inputs <= MOST_DIMENSIONS && net.species() >= FEWEST_SPECIES;
        let Some(claim) =
            net.goals.decides.as_ref().filter(|_| is_undisturbed && is_all_on_votes && has_the_size)
        else {
            return Ok(None);
        };
        Ok(Population::of(net, budget)?.zip(Some(claim)))
    }

    /// `None` if no input is known to be wrong, and some is in neither set.
    fn compare(
        &self,
        [on_false, on_true]: [NumberDiagram; 2],
        population: &Population,
        claim: &Formula,
        budget: &Budget,
    ) -> Result<Option<Verdict>, Failure> {
        self.require_some_input(budget)?;
        let assumed = NumberDiagram::of_formula(&self.net.goals.assumes, self.net.inputs, budget)?;
        let claimed = NumberDiagram::of_formula(claim, self.net.inputs, budget)?;
        let wrong = on_false.and(&claimed, budget)?.or(&on_true.without(&claimed, budget)?, budget)?;
        if let Some(counts) = wrong.and(&assumed, budget)?.least(budget)? {
            let found = self.fault_in_run(population, claim, &counts, &budget.within(TIME_FOR_TRACE))?;
            return Ok(Some(self.refuted(counts, found)));
        }
        let unsettled = assumed.without(&on_false, budget)?.without(&on_true, budget)?;
        Ok(unsettled.is_empty().then_some(Verdict::Proved))
    }
}

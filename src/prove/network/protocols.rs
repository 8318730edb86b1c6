//! The methods for a large population protocol that decides a predicate. Each finds inputs on which it settles.

use itertools::Itertools;
use num_bigint::BigInt;

use super::constraints::Backend;
use super::parts::Product;
use super::pooling::Pooling;
use super::population::Population;
use super::{NetworkProver, edges, for_trace};
use crate::language::claim::linear::Formula;
use crate::network::transition_function::StateId;
use crate::prove::number_diagrams::NumberDiagram;
use crate::prove::report::{Conclusion, ProofMethod, Settlement};
use crate::prove::schedule::Answer;
use crate::support::{Budget, Error};
use crate::verify::Found;

/// Each input doubles the diagrams, and with more the constraints are the better hope.
const MOST_INPUTS_OF_PARTS: usize = 10;

impl NetworkProver<'_> {
    pub(super) fn by_pooling(&self, budget: &Budget) -> Answer {
        let Some(population) = Population::of(self.net, budget)? else { return Ok(None) };
        let Some(pooling) = Pooling::find(&population.meetings, &population.starts, budget)? else {
            return Ok(None);
        };
        let species = self.net.network.species();
        let [on_false, on_true] = [false, true].map(|vote| {
            let has_vote = |&state: &StateId| species[state as usize].vote == Some(vote);
            pooling.inputs_where(|_, possible| possible.iter().all(has_vote), budget)
        });
        self.compare(ProofMethod::Pooling, [on_false?, on_true?], &population, budget)
    }

    /// The hint may come from the network's own claim, if another is to be proved. Without a hint, the claim's edges are tried.
    pub(super) fn by_parts(&self, backend: &mut Backend, budget: &Budget) -> Answer {
        let (net, cases) = (self.net, self.finder.cases);
        if net.inputs > MOST_INPUTS_OF_PARTS {
            return Ok(None);
        }
        let Some(population) = Population::of(net, budget)? else { return Ok(None) };
        let predicates = net.own_predicate(cases, budget).into_iter().chain([self.claim().clone()]);
        let Some(product) = Product::find(net, &population, &predicates.dedup().collect_vec(), budget)?
        else {
            return self.refute_at_edges(&population, &for_trace(budget).with_share(1, 4));
        };
        let Some((settled, solver)) = product.settled(cases, backend, budget)? else { return Ok(None) };
        let answer = self.compare(ProofMethod::Parts, settled, &population, budget)?;
        Ok(answer.map(|answer| Settlement { solver, ..answer }))
    }

    fn claim(&self) -> &Formula {
        self.net.goals.decides.as_ref().expect("the schedule knows that there is one")
    }

    fn refute_at_edges(&self, population: &Population, budget: &Budget) -> Answer {
        for counts in edges::inputs(self.claim(), self.net, budget).unwrap_or_default() {
            if let Found::Fault(trace) = self.run_once(population, &counts, budget)? {
                return Ok(Some(Settlement::by(ProofMethod::Search, Conclusion::Refuted { counts, trace })));
            }
        }
        Ok(None)
    }

    fn run_once(&self, population: &Population, counts: &[BigInt], budget: &Budget) -> Result<Found, Error> {
        let lead = |input: &[u64]| edges::wrong_run(population, self.claim(), self.net, input, budget);
        self.finder.follow(counts, lead, budget)
    }

    /// `None` if no input is known to be wrong, and some is in neither set.
    fn compare(
        &self,
        method: ProofMethod,
        [on_false, on_true]: [NumberDiagram; 2],
        population: &Population,
        budget: &Budget,
    ) -> Answer {
        let assumed = self.net.assumed(budget)?;
        let claimed = NumberDiagram::of_formula(self.claim(), self.net.inputs, budget)?;
        let wrong = on_false.and(&claimed, budget)?.or(&on_true.without(&claimed, budget)?, budget)?;
        if let Some(counts) = wrong.and(&assumed, budget)?.least(budget)? {
            let found = self.run_once(population, &counts, &for_trace(budget))?;
            return Ok(Some(Settlement::by(method, self.finder.refutation(counts, found))));
        }
        let unsettled = assumed.without(&on_false, budget)?.without(&on_true, budget)?;
        Ok(unsettled.is_empty().then(|| Settlement::by(method, Conclusion::Proved)))
    }
}

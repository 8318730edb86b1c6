//! Runs a population protocol on the inputs at the edges of a claim. A claim that is off by one fails there.

use itertools::Itertools;
use num_bigint::BigInt;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::net::Net;
use super::population::Population;
use crate::language::claim::linear::{Atom, Formula};
use crate::network::transition_function::StateId;
use crate::network::{ReactionId, SpeciesId};
use crate::prove::number_diagrams::NumberDiagram;
use crate::support::budget::{Budget, Halt};

const MOST_ATOMS: usize = 16;
const MOST_AGENTS: u64 = 3_000;
const MOST_FIRINGS: usize = 200_000;
const MOST_ROUNDS: usize = 200;
/// Between two looks at whether it is silent.
const MEETINGS_PER_ROUND: usize = 20_000;

pub struct Run {
    /// The pairs that have reacted.
    pub fired: Vec<[StateId; 2]>,
    /// At the end.
    pub agents: Vec<StateId>,
}

/// For each comparison, the least assumed inputs just below and at its bound, among those on which it matters.
pub fn inputs(claim: &Formula, net: &Net, budget: &Budget) -> Result<Vec<Vec<BigInt>>, Halt> {
    let mut inputs = Vec::new();
    for Atom { quantity, bound, .. } in claim.atoms().into_iter().take(MOST_ATOMS) {
        let values = [bound - 1, bound.clone()];
        let matters = Formula::parity(values.clone().map(|value| claim.given(&[(quantity, value)])), true);
        for value in values {
            let atom =
                |bound, is_negated| Formula::Atom(Atom { quantity: quantity.clone(), bound, is_negated });
            let is_at_edge =
                [atom(&value + 1, true), atom(value, false), matters.clone(), net.goals.assumes.clone()];
            inputs.extend(
                NumberDiagram::of_formula(&Formula::all(is_at_edge), net.inputs, budget)?.least(budget)?,
            );
        }
    }
    Ok(inputs.into_iter().unique().collect())
}

impl Population {
    /// A random one. `None` unless it soon falls silent.
    pub fn run(&self, input: &[u64], budget: &Budget) -> Result<Option<Run>, Halt> {
        if input.iter().sum::<u64>() > MOST_AGENTS {
            return Ok(None);
        }
        let copies = |(&start, &count): (&StateId, &u64)| std::iter::repeat_n(start, count as usize);
        let mut agents = self.starts.iter().zip(input).flat_map(copies).collect_vec();
        let (mut random, mut fired) = (Xoshiro256PlusPlus::seed_from_u64(0), Vec::new());
        for _ in 0..MOST_ROUNDS {
            budget.check()?;
            if self.is_silent(&agents) {
                return Ok(Some(Run { fired, agents }));
            }
            for _ in 0..MEETINGS_PER_ROUND {
                let [one, other] = [(); 2].map(|()| random.random_range(0..agents.len()));
                let Some(products) =
                    self.meetings.change(agents[one], agents[other]).filter(|_| one != other)
                else {
                    continue;
                };
                fired.push([agents[one], agents[other]]);
                [agents[one], agents[other]] = products;
            }
            if fired.len() > MOST_FIRINGS {
                break;
            }
        }
        Ok(None)
    }

    fn is_silent(&self, agents: &[StateId]) -> bool {
        let two_of_each = agents
            .iter()
            .counts()
            .into_iter()
            .flat_map(|(&state, count)| std::iter::repeat_n(state, count.min(2)));
        two_of_each
            .collect_vec()
            .into_iter()
            .array_combinations()
            .all(|[one, other]| self.meetings.change(one, other).is_none())
    }
}

/// The reaction of each pair.
pub fn reactions_of(pairs: &[[StateId; 2]], net: &Net, budget: &Budget) -> Result<Vec<ReactionId>, Halt> {
    let reaction_of = |&pair: &[StateId; 2]| {
        budget.check()?;
        let species = pair.map(SpeciesId::from_raw);
        let is_theirs = |id: &ReactionId| match *net.table.reactants(*id) {
            [(one, _), (other, _)] => species == [one, other] || species == [other, one],
            [(both, _)] => species == [both; 2],
            _ => false,
        };
        let mut led = species.iter().flat_map(|&leader| &net.table.led_by[leader]).copied();
        Ok(led.find(is_theirs).expect("the pair has reacted"))
    };
    pairs.iter().map(reaction_of).collect()
}

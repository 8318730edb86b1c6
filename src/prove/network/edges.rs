//! Runs a population protocol on the inputs at the edges of a claim. A claim that is off by one fails there.

use std::iter::repeat_n;

use itertools::Itertools;
use num_bigint::BigInt;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::net::Net;
use super::population::Population;
use crate::language::claim::linear::{Affine, Atom, Formula};
use crate::network::transition_function::{StateId, TransitionFunction};
use crate::network::{ReactionId, SpeciesId};
use crate::prove::number_diagrams::NumberDiagram;
use crate::support::{Budget, Halt};
use crate::verify::Lead;

const MOST_ATOMS: usize = 16;
const MOST_AGENTS: u64 = 3_000;
const MOST_FIRINGS: usize = 200_000;
const MOST_ROUNDS: usize = 200;
/// Between two looks at whether it is silent.
const MEETINGS_PER_ROUND: usize = 20_000;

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

/// The reactions of a random run, if it soon falls silent with an agent that does not vote as claimed.
pub fn wrong_run(
    population: &Population,
    claim: &Formula,
    net: &Net,
    input: &[u64],
    budget: &Budget,
) -> Option<Lead> {
    let Population { meetings, starts } = population;
    if input.iter().sum::<u64>() > MOST_AGENTS {
        return None;
    }
    let copies = |(&start, &count): (&StateId, &u64)| repeat_n(start, count as usize);
    let mut agents = starts.iter().zip(input).flat_map(copies).collect_vec();
    let (mut random, mut fired, mut rounds) = (Xoshiro256PlusPlus::seed_from_u64(0), Vec::new(), 0);
    while !is_silent(meetings, &agents) {
        for _ in 0..MEETINGS_PER_ROUND {
            let [one, other] = [(); 2].map(|()| random.random_range(0..agents.len()));
            if one != other
                && let Some(products) = meetings.change(agents[one], agents[other])
            {
                fired.push([agents[one], agents[other]]);
                [agents[one], agents[other]] = products;
            }
        }
        rounds += 1;
        if rounds == MOST_ROUNDS || fired.len() > MOST_FIRINGS || budget.check().is_err() {
            return None;
        }
    }
    let answer = claim.substituted(&|unknown| Affine::constant(input[unknown]));
    let vote_of = |&agent: &StateId| net.network.species()[agent as usize].vote.map(Formula::Constant);
    if agents.iter().all(|agent| vote_of(agent).as_ref() == Some(&answer)) {
        return None;
    }
    let reactions = fired.into_iter().map(|pair| budget.check().map(|()| reaction_of(pair, net)));
    reactions.try_collect().ok().map(Lead::Firings)
}

fn is_silent(meetings: &TransitionFunction, agents: &[StateId]) -> bool {
    let two_of_each =
        agents.iter().counts().into_iter().flat_map(|(&state, count)| repeat_n(state, count.min(2)));
    two_of_each.array_combinations().all(|[one, other]| meetings.change(one, other).is_none())
}

fn reaction_of(pair: [StateId; 2], net: &Net) -> ReactionId {
    let species = pair.map(SpeciesId::from_raw);
    let is_theirs = |id: &ReactionId| match *net.table.reactants(*id) {
        [(one, _), (other, _)] => species == [one, other] || species == [other, one],
        [(both, _)] => species == [both; 2],
        _ => false,
    };
    let mut led = species.iter().flat_map(|&leader| &net.table.led_by[leader]).copied();
    led.find(is_theirs).expect("the pair has reacted")
}

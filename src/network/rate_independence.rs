//! Whether a network ends on the same amounts under any rate constants, as molecules and as a differential equation.
//!
//! After Vasić, Chalk, Luchsinger, Khurshid and Soloveichik, "Programming and training rate-independent chemical reaction
//! networks", PNAS 119, 2022. If no species leads back to itself, the reactions run until each lacks a reactant. If also no
//! two compete for a reactant, each has then fired as often as its scarcest reactant was made. That fixes the end, and with
//! single reactant molecules it is the same in whole numbers as in real ones. Further reactions do no harm if their effect
//! is a combination of those effects.

use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{Network, Reaction, Side};
use crate::support::graph::adjacency::Adjacency;

const PRIME: u128 = (1 << 61) - 1;

impl Network {
    /// Whether the reactions have that shape. The condition is sufficient, and not necessary.
    pub(crate) fn is_rate_independent(&self) -> bool {
        let reactions = self.reactions().collect_vec();
        let is_plain = |reaction: &Reaction| {
            reaction.rate > 0.0
                && !reaction.reactants.is_empty()
                && reaction.reactants.iter().all(|&(_, count)| count == 1)
        };
        let Some(order) = reactions
            .iter()
            .all(is_plain)
            .then(|| in_order_of_flow(self.species.len(), &reactions))
            .flatten()
        else {
            return false;
        };
        let mut is_claimed = vec![false; self.species.len()];
        let mut has_no_rival = vec![false; reactions.len()];
        for (position, reaction) in
            reactions.iter().enumerate().sorted_by_key(|(_, reaction)| reaction.order())
        {
            if reaction.reactants().all(|(species, _)| !is_claimed[species]) {
                reaction.reactants().for_each(|(species, _)| is_claimed[species] = true);
                has_no_rival[position] = true;
            }
        }

        // An effect that is no such combination changes all but a share of 2^-61 of the weights that those keep.
        let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
        let mut weights = self.species.iter().map(|_| random.random_range(0..PRIME)).collect_vec();
        for reaction in order
            .into_iter()
            .rev()
            .filter(|&position| has_no_rival[position])
            .map(|position| &reactions[position])
        {
            let first = reaction.reactants[0].0.index();
            weights[first] = (weights[first] + gain(reaction, &weights)) % PRIME;
        }
        reactions.iter().all(|reaction| gain(reaction, &weights) == 0)
    }

    /// Whether some reaction lowers the count of an output. If none does, another network can take the outputs as its inputs.
    pub(crate) fn consumes_output(&self) -> bool {
        self.reactions()
            .flat_map(|reaction| reaction.changes())
            .any(|(species, change)| change < 0 && self.outputs.contains(&species))
    }
}

fn gain(reaction: &Reaction, weights: &[u128]) -> u128 {
    let weigh = |side: &Side| {
        side.iter()
            .map(|&(species, count)| weights[species.index()] * u128::from(count) % PRIME)
            .sum::<u128>()
    };
    (weigh(&reaction.products) + PRIME - weigh(&reaction.reactants) % PRIME) % PRIME
}

/// Each reaction after all that make its reactants, unless some species leads back to itself.
fn in_order_of_flow(species: usize, reactions: &[Reaction]) -> Option<Vec<usize>> {
    let uses = reactions
        .iter()
        .enumerate()
        .flat_map(|(position, reaction)| reaction.reactants().map(move |(used, _)| (used, position)));
    let users = Adjacency::new(species, uses);
    let mut makers_left = vec![0_usize; species];
    reactions.iter().flat_map(Reaction::products).for_each(|(made, _)| makers_left[made] += 1);
    let mut reactants_left = reactions.iter().map(|reaction| reaction.reactants.len()).collect_vec();
    let (mut complete, mut order) =
        (makers_left.iter().positions(|&left| left == 0).collect_vec(), Vec::new());
    while let Some(species) = complete.pop() {
        for user in users.of(species) {
            reactants_left[user] -= 1;
            if reactants_left[user] > 0 {
                continue;
            }
            order.push(user);
            for (made, _) in reactions[user].products() {
                makers_left[made] -= 1;
                complete.extend((makers_left[made] == 0).then_some(made));
            }
        }
    }
    (order.len() == reactions.len()).then_some(order)
}

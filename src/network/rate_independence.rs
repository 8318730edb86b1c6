//! Whether a network ends on the same amounts under any rate constants, as molecules and as a differential equation.
//!
//! After Vasić, Chalk, Luchsinger, Khurshid and Soloveichik, "Programming and training rate-independent chemical reaction
//! networks", PNAS 119, 2022. If no species leads back to itself, the reactions run until each lacks a reactant. If also no
//! two compete for a reactant, each has then fired as often as its scarcest reactant was made. That fixes the end, and with
//! single reactant molecules it is the same in whole numbers as in real ones. Further reactions do no harm if their effect
//! is a combination of those effects.

use index_vec::{define_index_type, index_vec};
use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{Network, Reaction, Side};
use crate::support::graph::post_order;

define_index_type! { struct Node = u32; }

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
        if !reactions.iter().all(is_plain) {
            return false;
        }
        let Some(order) = against_the_flow(self.species.len(), &reactions) else { return false };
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
        for position in order.into_iter().filter(|&position| has_no_rival[position]) {
            let first = reactions[position].reactants[0].0.index();
            weights[first] = (weights[first] + gain(&reactions[position], &weights)) % PRIME;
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

/// Each reaction after all that use its products, unless some species leads back to itself.
fn against_the_flow(species: usize, reactions: &[Reaction]) -> Option<Vec<usize>> {
    // Each species leads to the reactions that use it, and each reaction to its products.
    let mut edges = index_vec![Vec::new(); species];
    for reaction in reactions {
        let node: Node = edges.push(reaction.products().map(|(made, _)| Node::new(made)).collect());
        reaction.reactants().for_each(|(used, _)| edges[used].push(node));
    }
    let mut has_cycle = false;
    let order = post_order(&edges, edges.indices(), |&next| next, |_, _| has_cycle = true);
    (!has_cycle).then(|| order.iter().filter_map(|node| node.index().checked_sub(species)).collect())
}

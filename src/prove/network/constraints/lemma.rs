//! The facts about a network that the constraints rest on, as plain data, and what each states.
//!
//! A lemma speaks of a stretch of a run: the counts `a` before it, the firings `x` of each reaction, and the counts `b`
//! after it. Whoever makes a lemma has checked it against the reactions in whole numbers.

use num_bigint::BigInt;
use num_traits::Zero;

use super::paths::{Path, has_enough};
use super::term::Family::{After, Before, Fired};
use super::term::{Operator, Term, any, apply, at_least, at_most, equal, implies, not, number, sum};
use crate::language::claim::linear::Sum;
use crate::prove::network::net::Net;

/// All lists of species and of reactions but a path are in ascending order.
pub enum Lemma {
    /// Every species has a weight of at least 1, and no reaction raises the weights.
    Bound { weights: Sum },
    /// No reaction raises the weights.
    Costs { weights: Sum },
    /// Each of some reactions lowers the weights, and only the `raising` ones raise them.
    Ranking { weights: Sum, lowering: Vec<usize>, raising: Vec<usize> },
    /// The reactions that put nothing into the trap keep the weights modulo a number, or exactly if that is 0.
    Invariant { weights: Sum, modulus: BigInt, trap: Vec<usize> },
    /// The condition of a trap or a siphon, which holds of any set. Without firings, any reaction may have fired.
    Cut { kind: Kind, species: Vec<usize>, has_firings: bool },
    /// No weight is negative, and no other reaction lowers them.
    WeightedTrap { reaction: usize, weights: Sum },
    /// Only of a covering cycle: if the counts `b` on it are enough for the path, the cycle has its last reaction.
    Path(Path),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Trap,
    Siphon,
}

/// The weights that are not zero, by species.
pub fn sparse(weights: &[BigInt]) -> Sum {
    weights.iter().cloned().enumerate().filter(|(_, weight)| !weight.is_zero()).collect()
}

impl Lemma {
    pub fn statement(&self, net: &Net) -> Term {
        let before = |weights: &Sum| Before.weighted(weights.iter().cloned());
        let after = |weights: &Sum| After.weighted(weights.iter().cloned());
        match self {
            Lemma::Bound { weights } => {
                apply(Operator::AtMost, [After.total(0..net.species()), after(weights), before(weights)])
            }
            Lemma::Costs { weights } => at_most(after(weights), before(weights)),
            Lemma::Ranking { weights, lowering, raising } => {
                let may_rise = at_least(Fired.total(raising.iter().copied()), 1);
                let falls =
                    at_most(sum([after(weights), Fired.total(lowering.iter().copied())]), before(weights));
                any([may_rise, falls])
            }
            Lemma::Invariant { weights, modulus, trap } => {
                let mut gain = apply(Operator::Minus, [after(weights), before(weights)]);
                if !modulus.is_zero() {
                    gain = apply(Operator::Modulo, [gain, number(modulus.clone())]);
                }
                let is_marked = trap.iter().map(|&species| at_least(After.at(species), 1));
                any(is_marked.chain([equal(gain, number(0))]))
            }
            Lemma::Cut { kind, species, has_firings } => cut(net, *kind, species, *has_firings),
            Lemma::WeightedTrap { reaction, weights } => {
                let transition = net.reaction(*reaction);
                let mut of_products = BigInt::ZERO;
                for (species, weight) in weights {
                    let needed = transition.needs().find(|(needed, _)| needed == species);
                    of_products += weight * needed.map_or(0, |(_, count)| count);
                    of_products += weight * transition.change_in(*species);
                }
                implies(at_least(Fired.at(*reaction), 1), at_least(after(weights), of_products))
            }
            Lemma::Path(path) => {
                implies(has_enough(net, path, After), at_least(Fired.at(path[path.len() - 1]), 1))
            }
        }
    }
}

/// A set that was marked is marked in the end, unless a reaction has drained it. A siphon is a trap of the run taken backwards.
fn cut(net: &Net, kind: Kind, set: &[usize], has_firings: bool) -> Term {
    let touches = |side: &[usize]| side.iter().any(|species| set.binary_search(species).is_ok());
    let (mut marking, mut draining) = (Vec::new(), Vec::new());
    for (number, (takes, puts)) in net.reactions().map(|reaction| kind.sides(reaction)).enumerate() {
        if touches(&puts) {
            marking.push(number);
        } else if touches(&takes) {
            draining.push(number);
        }
    }
    let (gets_marked, is_drained) = match has_firings {
        true => (at_least(Fired.total(marking), 1), at_least(Fired.total(draining), 1)),
        false => (Term::Truth(false), Term::Truth(!draining.is_empty())),
    };
    let counts = if kind == Kind::Trap { [Before, After] } else { [After, Before] };
    let [is_marked_first, is_marked_last] =
        counts.map(|counts| at_least(counts.total(set.iter().copied()), 1));
    any([not(any([is_marked_first, gets_marked])), is_drained, is_marked_last])
}

//! Ties a remainder in the claim to an invariant of a population protocol.
//!
//! A solver is slow to see that two congruences are one, up to a factor. So the invariant is scaled until the inputs weigh
//! what they do in the claim. The solver is then told that the counts have the claim's remainder.

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

use super::invariants::{self, Invariant};
use super::lemma::{Lemma, sparse};
use super::term::{self, Family, Term, any, at_least, equal, not, sum};
use crate::language::claim::linear::{Affine, Quantity};
use crate::prove::network::net::{Net, Transition};
use crate::support::{Budget, Halt};

/// Each factor below it is tried.
const LARGEST_MODULUS: u32 = 100_000;
const MULTIPLES: i32 = 2;

/// Each lemma about the way to `c`, with what follows from it.
pub fn ties(net: &Net, remainders: &[Quantity], budget: &Budget) -> Result<Vec<(Lemma, Term)>, Halt> {
    if remainders.is_empty() {
        return Ok(Vec::new());
    }
    // The species that is made most often is likely to hold nothing.
    let times_made = net.reactions().flat_map(Transition::makes).counts();
    let Some((_, follower)) = times_made.into_iter().map(|(species, times)| (times, species)).max() else {
        return Ok(Vec::new());
    };
    let invariants = invariants::blind_to(net, follower, budget)?;
    let mut ties = Vec::new();
    for (number, remainder) in remainders.iter().enumerate() {
        let Some(tied) = invariants.iter().find_map(|invariant| scaled(invariant, remainder, net)) else {
            continue;
        };
        ties.push((tied.lemma(&[]), by_cases(&tied, number)));
    }
    Ok(ties)
}

/// A weight near 0 is the remainder plus one of a few multiples. A solver gets through such cases quickly.
fn by_cases(Invariant { weights, modulus }: &Invariant, remainder: usize) -> Term {
    let weight = Family::Counts.weighted(sparse(weights));
    let exact = |times: i32| {
        equal(weight.clone(), sum([Family::Remainder.at(remainder), term::number(modulus * times)]))
    };
    let far =
        [not(at_least(weight.clone(), modulus * -MULTIPLES)), at_least(weight.clone(), modulus * MULTIPLES)];
    any((-MULTIPLES..MULTIPLES).map(exact).chain(far))
}

/// A multiple of the invariant under which the start has the remainder. Its weights are as near to 0 as can be.
fn scaled(invariant: &Invariant, remainder: &Quantity, net: &Net) -> Option<Invariant> {
    let common =
        invariant.weights.iter().fold(invariant.modulus.clone(), |common, weight| common.gcd(weight));
    let modulus =
        remainder.modulus.clone().filter(|modulus| (&invariant.modulus / &common).is_multiple_of(modulus))?;
    let weights = invariant.weights.iter().map(|weight| weight / &common).collect_vec();
    let at_start = Affine::combination(net.start.iter().cloned().zip(weights.iter().cloned()));
    let claimed = Affine { sum: remainder.sum.clone(), constant: BigInt::zero() };
    let fits = |factor: &BigInt| {
        let difference =
            Affine::combination([(at_start.clone(), factor.clone()), (claimed.clone(), -BigInt::ONE)]);
        let mut coefficients =
            difference.sum.iter().map(|(_, coefficient)| coefficient).chain([&difference.constant]);
        coefficients.all(|coefficient| coefficient.is_multiple_of(&modulus))
    };
    let factor =
        (1..modulus.to_u32().filter(|&modulus| modulus <= LARGEST_MODULUS)?).map(BigInt::from).find(fits)?;
    let half = &modulus / 2;
    let nearest = |weight: &BigInt| BigInt::mod_floor(&(weight * &factor + &half), &modulus) - &half;
    Some(Invariant { weights: weights.iter().map(nearest).collect(), modulus })
}

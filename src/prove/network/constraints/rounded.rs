//! The best weights that no reaction raises, from a linear program in floating point.
//!
//! That is far quicker than exact arithmetic. The weights are rounded to fractions, and then checked in whole numbers.

use itertools::Itertools;
use microlp::{ComparisonOp, OptimizationDirection, Problem};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{FromPrimitive, Signed};

use rustc_hash::FxHashSet;

use crate::prove::network::net::Net;
use crate::support::budget::{Budget, Halt};

/// Beyond this many species, the linear program takes too long.
const MOST_SPECIES: usize = 400;
const LARGEST_DENOMINATOR: u64 = 20_000;
const TOLERANCE: f64 = 1e-7;

/// What a unit of a species' weight is worth, and the least and the most that the weight may be.
pub type Wish = (f64, (f64, f64));

/// A multiple of the weights that are worth most, of those that none of the reactions raises. `None` if rounding spoils it.
pub fn best_weights(
    net: &Net,
    wishes: &[Wish],
    reactions: &[usize],
    budget: &Budget,
) -> Result<Option<Vec<BigInt>>, Halt> {
    if net.species() > MOST_SPECIES {
        return Ok(None);
    }

    let mut problem = Problem::new(OptimizationDirection::Maximize);
    let unknowns = wishes.iter().map(|&(worth, range)| problem.add_var(worth, range)).collect_vec();
    // Few reactions bear on the optimum, so each is added only once it gains.
    let mut added = FxHashSet::default();
    let weights = loop {
        budget.check()?;
        let Some(solution) = problem.solve().ok().and_then(|solved| solved.into_solution().ok()) else {
            return Ok(None);
        };
        let weights = unknowns.iter().map(|&unknown| solution.var_value(unknown)).collect_vec();
        let gain = |reaction: usize| {
            net.reaction(reaction)
                .changes()
                .map(|(species, change)| weights[species] * change as f64)
                .sum::<f64>()
        };
        let gaining = reactions
            .iter()
            .map(|&reaction| (gain(reaction), reaction))
            .filter(|(gain, reaction)| *gain > TOLERANCE && !added.contains(reaction));
        let worst =
            gaining.k_largest_by(net.species(), |(one, _), (other, _)| one.total_cmp(other)).collect_vec();
        if worst.is_empty() {
            break weights;
        }
        for (_, reaction) in worst {
            added.insert(reaction);
            let terms =
                net.reaction(reaction).changes().map(|(species, change)| (unknowns[species], change as f64));
            problem.add_constraint(terms.collect_vec(), ComparisonOp::Le, 0.0);
        }
    };
    Ok(whole(&weights).filter(|weights| {
        !reactions.iter().any(|&reaction| net.reaction(reaction).gain_under(weights).is_positive())
    }))
}

/// All times their common denominator.
fn whole(weights: &[f64]) -> Option<Vec<BigInt>> {
    let fraction = |weight: f64| {
        let is_whole = |denominator: u64| {
            let scaled = weight * denominator as f64;
            (scaled - scaled.round()).abs() < 10.0 * TOLERANCE
        };
        let denominator = (1..=LARGEST_DENOMINATOR).find(|&denominator| is_whole(denominator))?;
        Some((BigInt::from_f64((weight * denominator as f64).round())?, BigInt::from(denominator)))
    };
    let fractions: Vec<_> = weights.iter().copied().map(fraction).collect::<Option<_>>()?;
    let common = fractions.iter().fold(BigInt::ONE, |common, (_, denominator)| common.lcm(denominator));
    Some(fractions.into_iter().map(|(numerator, denominator)| numerator * (&common / denominator)).collect())
}

//! A proof that counts are bounded: positive weights under which no reaction gains.

use itertools::Itertools;
use microlp::{ComparisonOp, OptimizationDirection, Problem};

use super::{Network, SpeciesId};

/// Beyond these, the search would take long, or its bound be of no use.
const MOST_REACTIONS: u64 = 2_000;
const HEAVIEST: f64 = 1e6;
/// The weights may be fractions, and this makes most of them whole.
const COMMON_DENOMINATORS: [f64; 4] = [1.0, 2.0, 6.0, 840.0];

impl Network {
    /// A weight for each species, such that the weight of all molecules never rises. It may miss them.
    pub(crate) fn lasting_weights(&self) -> Option<Vec<u64>> {
        if self.reaction_count() > MOST_REACTIONS {
            return None;
        }
        let firing = self.reactions().filter(|reaction| reaction.rate > 0.0);
        let changes =
            firing.map(|reaction| reaction.changes()).filter(|changes| !changes.is_empty()).collect_vec();
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        let unknowns = self.species.iter().map(|_| problem.add_var(1.0, (1.0, HEAVIEST))).collect_vec();
        for reaction in &changes {
            let gain = reaction.iter().map(|&(species, change)| (unknowns[species.index()], change as f64));
            problem.add_constraint(gain.collect_vec(), ComparisonOp::Le, 0.0);
        }
        let solution = problem.solve().ok()?.into_solution().ok()?;

        // The solver rounds, so its answer is checked in whole numbers.
        let scaled = |factor: f64| {
            unknowns
                .iter()
                .map(|&unknown| (solution.var_value(unknown) * factor).round() as u64)
                .collect_vec()
        };
        let gain = |reaction: &[(SpeciesId, i64)], weights: &[u64]| -> i128 {
            reaction
                .iter()
                .map(|&(species, change)| i128::from(weights[species.index()]) * i128::from(change))
                .sum()
        };
        let is_proof = |weights: &Vec<u64>| {
            !weights.contains(&0) && changes.iter().all(|reaction| gain(reaction, weights) <= 0)
        };
        COMMON_DENOMINATORS.into_iter().map(scaled).find(is_proof)
    }
}

//! A proof that counts are bounded: positive weights under which no reaction gains.

use itertools::Itertools;
use microlp::{ComparisonOp, OptimizationDirection, Problem};

use super::{SpeciesId, Table};

/// Beyond these, the search would take long, or its bound be of no use.
const MOST_CHANGES: usize = 2_000;
/// The solver cannot be interrupted, and takes many seconds on a dense problem. One is solved if it is as sparse as a
/// compiled network, or if its terms times its species are few.
const MOST_TERMS_IF_SPARSE: usize = 5 * MOST_CHANGES;
const LARGEST_DENSE_PROBLEM: usize = 3_000_000;
const HEAVIEST: f64 = 1e6;
/// The weights may be fractions, and this makes most of them whole.
const COMMON_DENOMINATORS: [f64; 4] = [1.0, 2.0, 6.0, 840.0];

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum NoWeights {
    /// None are light enough to be of use.
    Impossible,
    NotFound,
}

impl Table {
    /// A weight for each species, such that the weight of all molecules never rises.
    pub fn bounding_weights(&self) -> Result<Vec<u64>, NoWeights> {
        let all_changes = || self.entries.indices().map(|reaction| self.changes(reaction));
        let gain = |changes: &[(SpeciesId, i64)], weights: &[u64]| -> i128 {
            let weighed = |&(species, change): &(SpeciesId, i64)| {
                i128::from(weights[species.index()]) * i128::from(change)
            };
            changes.iter().map(weighed).sum()
        };
        let is_proof = |weights: &Vec<u64>| {
            !weights.contains(&0) && all_changes().all(|changes| gain(changes, weights) <= 0)
        };
        let ones = vec![1; self.species_count()];
        if is_proof(&ones) {
            return Ok(ones);
        }

        let distinct = all_changes().unique().take(MOST_CHANGES + 1).collect_vec();
        let terms: usize = distinct.iter().map(|changes| changes.len()).sum();
        let is_too_dense =
            terms > MOST_TERMS_IF_SPARSE && terms.saturating_mul(ones.len()) > LARGEST_DENSE_PROBLEM;
        if distinct.len() > MOST_CHANGES || is_too_dense {
            return Err(NoWeights::NotFound);
        }
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        let unknowns = ones.iter().map(|_| problem.add_var(1.0, (1.0, HEAVIEST))).collect_vec();
        for changes in distinct {
            let gain = changes.iter().map(|&(species, change)| (unknowns[species.index()], change as f64));
            problem.add_constraint(gain.collect_vec(), ComparisonOp::Le, 0.0);
        }
        let solution = problem
            .solve()
            .map_err(|_| NoWeights::Impossible)?
            .into_solution()
            .map_err(|_| NoWeights::NotFound)?;

        // The solver rounds, so its answer is checked in whole numbers.
        let scaled = |factor: f64| {
            unknowns
                .iter()
                .map(|&unknown| (solution.var_value(unknown) * factor).round() as u64)
                .collect_vec()
        };
        COMMON_DENOMINATORS.into_iter().map(scaled).find(is_proof).ok_or(NoWeights::NotFound)
    }
}

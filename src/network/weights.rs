//! The search for weights on the species under which some reactions do not gain, and its first use: bounding the counts.
//!
//! The search is a linear program in floating point. So its weights are only a proposal, which each user rounds and checks.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use itertools::Itertools;
use microlp::{ComparisonOp, OptimizationDirection, Problem, Variable};

use super::{ReactionId, Table};

/// Beyond these, the search would take long, or its bound be of no use.
const MOST_CHANGES: usize = 2_000;
/// The solver cannot be interrupted, and takes many seconds on a dense problem. One is solved if it is as sparse as a
/// compiled network, or if its terms times its species are few.
const MOST_TERMS_IF_SPARSE: usize = 5 * MOST_CHANGES;
const LARGEST_DENSE_PROBLEM: usize = 3_000_000;
const HEAVIEST: f64 = 1e6;
/// The weights may be fractions, and this makes most of them whole.
pub const COMMON_DENOMINATORS: [f64; 4] = [1.0, 2.0, 6.0, 840.0];

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum NoWeights {
    /// None are light enough to be of use.
    Impossible,
    NotFound,
}

/// The unknowns are numbered, as species are. One that is not allowed a weight has the weight 0.
pub struct WeightSearch {
    problem: Problem,
    unknowns: BTreeMap<usize, Variable>,
}

impl Default for WeightSearch {
    fn default() -> Self {
        Self { problem: Problem::new(OptimizationDirection::Minimize), unknowns: BTreeMap::new() }
    }
}

impl WeightSearch {
    /// Lets an unknown have a weight in this range, at this cost for each unit. The first call for an unknown counts.
    pub fn allow(&mut self, unknown: usize, cost: f64, range: RangeInclusive<f64>) {
        self.unknowns.entry(unknown).or_insert_with(|| self.problem.add_var(cost, range.into_inner()));
    }

    /// Demands that the changes, each times the weight of its unknown, add up to at most 0.
    pub fn forbid_gain(&mut self, changes: impl IntoIterator<Item = (usize, f64)>) {
        let terms =
            changes.into_iter().filter_map(|(unknown, change)| Some((*self.unknowns.get(&unknown)?, change)));
        self.problem.add_constraint(terms.collect_vec(), ComparisonOp::Le, 0.0);
    }

    pub fn cheapest(&self) -> Result<BTreeMap<usize, f64>, NoWeights> {
        let solved = self.problem.solve().map_err(|_| NoWeights::Impossible)?;
        let solution = solved.into_solution().map_err(|_| NoWeights::NotFound)?;
        Ok(self
            .unknowns
            .iter()
            .map(|(&unknown, &variable)| (unknown, solution.var_value(variable)))
            .collect())
    }
}

impl Table {
    /// What the reaction adds to the weight of all molecules.
    pub fn gain(&self, reaction: ReactionId, weights: &[u64]) -> i128 {
        let changes = self.changes(reaction).iter();
        changes.map(|&(species, change)| i128::from(weights[species.index()]) * i128::from(change)).sum()
    }

    /// A weight for each species, such that the weight of all molecules never rises.
    pub fn bounding_weights(&self) -> Result<Vec<u64>, NoWeights> {
        let is_proof = |weights: &Vec<u64>| {
            !weights.contains(&0) && self.entries.indices().all(|reaction| self.gain(reaction, weights) <= 0)
        };
        let ones = vec![1; self.species_count()];
        if is_proof(&ones) {
            return Ok(ones);
        }

        let all_changes = self.entries.indices().map(|reaction| self.changes(reaction));
        let distinct = all_changes.unique().take(MOST_CHANGES + 1).collect_vec();
        let terms: usize = distinct.iter().map(|changes| changes.len()).sum();
        let is_too_dense =
            terms > MOST_TERMS_IF_SPARSE && terms.saturating_mul(ones.len()) > LARGEST_DENSE_PROBLEM;
        if distinct.len() > MOST_CHANGES || is_too_dense {
            return Err(NoWeights::NotFound);
        }
        let mut search = WeightSearch::default();
        for species in 0..self.species_count() {
            search.allow(species, 1.0, 1.0..=HEAVIEST);
        }
        for changes in distinct {
            search.forbid_gain(changes.iter().map(|&(species, change)| (species.index(), change as f64)));
        }
        let weights = search.cheapest()?;
        let scaled = |factor: f64| weights.values().map(|weight| (weight * factor).round() as u64).collect();
        COMMON_DENOMINATORS.into_iter().map(scaled).find(is_proof).ok_or(NoWeights::NotFound)
    }
}

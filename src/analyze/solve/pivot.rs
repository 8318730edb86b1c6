//! One step of an elimination, and what it does to the error.
//!
//! By the Markov chain tree theorem, each mean time is a quotient of two sums of products that have at
//! most one factor from each row. So a relative change of ε in one row changes it by at most 2ε
//! (O'Cinneide, "Entrywise perturbation theory and error analysis for Markov chains", 1993). A step
//! is exact for a matrix in which the rows that it adds to are changed by a few roundings.

use crate::analyze::estimate::ROUNDING;
use crate::analyze::scalar::{Scalar, sum_in_pairs};

/// What the steps so far have cost in accuracy.
#[derive(Clone, Copy, Default)]
pub struct Accuracy {
    roundings: f64,
    /// A number was dropped as too small, which the count of roundings does not cover.
    pub has_underflow: bool,
}

impl Accuracy {
    /// A bound on the relative error of every mean time.
    pub fn bound(self) -> Option<f64> {
        (!self.has_underflow).then(|| (self.roundings * ROUNDING).exp_m1())
    }

    pub fn join(&mut self, other: Self) {
        self.roundings += other.roundings;
        self.has_underflow |= other.has_underflow;
    }

    /// For a row whose entries have been rounded this often.
    pub fn count_row(&mut self, roundings: f64) {
        self.roundings += 2.0 * roundings;
    }

    /// For a step that adds a row of this length to this many others.
    pub fn count_step(&mut self, length: usize, rows: usize) {
        // A reciprocal, two products, a sum, and two later sums that bring blocks together.
        const OTHER_ROUNDINGS: f64 = 6.0;
        let each_row = f64::from(length.next_power_of_two().ilog2()) + OTHER_ROUNDINGS;
        // The source is one more row, and working back takes a sum over the rows.
        self.count_row(each_row * (rows + 1) as f64);
        self.roundings += rows as f64;
    }

    /// Turns the weights by which a state leaves into chances, and returns their sum. That sum stands
    /// for 1 less the chance to stay, so nothing is subtracted.
    pub fn normalise<T: Scalar>(&mut self, row: &mut [T]) -> T {
        let mut sum = sum_in_pairs(row);
        if sum.is_below(T::ONE) {
            self.has_underflow = true;
            sum = T::ONE;
        }
        let (least, reciprocal) = (sum / T::ROW_SUM, T::ONE / sum);
        for weight in row {
            *weight = self.kept(*weight, least) * reciprocal;
        }
        sum
    }

    /// The weight by which another state leads to the one that is eliminated.
    #[inline]
    pub fn factor<T: Scalar>(&mut self, weight: T) -> T {
        self.kept(weight, T::ONE)
    }

    #[inline]
    fn kept<T: Scalar>(&mut self, weight: T, least: T) -> T {
        let is_dropped = weight.is_below(least);
        self.has_underflow |= is_dropped & (weight > T::ZERO);
        if is_dropped { T::ZERO } else { weight }
    }
}

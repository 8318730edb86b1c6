//! Eliminates the pivots of one dense front.

use super::pivot::Accuracy;
use crate::analyze::scalar::{Scalar, add_multiple};
use crate::support::platform::map_in_parallel;
use crate::support::{Budget, Halt};

/// So many pivots are applied to the later rows at once, as a product of matrices.
const PANEL: usize = 48;
/// The later rows are shared among threads in bands of this many.
const BAND: usize = 192;

/// A square matrix by rows, with one more column for the leaks. The diagonal is never read.
pub struct Dense<T> {
    size: usize,
    weights: Vec<T>,
}

impl<T: Scalar> Dense<T> {
    pub fn zeros(size: usize) -> Self {
        Self { size, weights: vec![T::ZERO; size * (size + 1)] }
    }

    pub fn add(&mut self, row: usize, column: usize, weight: T) {
        self.weights[row * (self.size + 1) + column] += weight;
    }

    pub fn add_leak(&mut self, row: usize, weight: T) {
        self.add(row, self.size, weight);
    }

    /// `places` has the row of this matrix for each row of the part.
    pub fn add_part(&mut self, part: &Self, places: &[usize]) {
        for (&place, weights) in places.iter().zip(part.weights.chunks_exact(part.size + 1)) {
            let sums = &mut self.weights[place * (self.size + 1)..][..=self.size];
            places.iter().zip(weights).for_each(|(&column, &weight)| sums[column] += weight);
            sums[self.size] += weights[part.size];
        }
    }

    /// Returns what is left for the other states. For each pivot, `factors` gets its chance to be left,
    /// that of each later state to follow it, and that of each to lead to it.
    pub fn eliminate(
        mut self,
        pivots: usize,
        factors: &mut Vec<T>,
        accuracy: &mut Accuracy,
        budget: &Budget,
    ) -> Result<Self, Halt> {
        let width = self.size + 1;
        for first in (0..pivots).step_by(PANEL) {
            let end = pivots.min(first + PANEL);
            let (panel, later_rows) = self.weights[first * width..].split_at_mut((end - first) * width);
            let mut sums = Vec::new();
            for place in 0..end - first {
                let (earlier, rest) = panel.split_at_mut(place * width);
                eliminate_from(&mut rest[..width], earlier, first, width, accuracy);
                sums.push(accuracy.normalise(&mut rest[first + place + 1..width]));
            }
            let panel = &*panel;
            let apply = |band: &mut [T]| {
                budget.spend(((band.len() * (end - first)) as f64 / T::PRODUCTS_PER_STEP) as usize)?;
                Ok::<_, Halt>(apply_to(band, panel, first, width))
            };
            for of_band in map_in_parallel(later_rows.chunks_mut(BAND * width).collect(), apply) {
                accuracy.join(of_band?);
            }
            (first..end).zip(sums).for_each(|(pivot, sum)| self.record(pivot, sum, factors, accuracy));
        }
        Ok(self.without_first(pivots))
    }

    fn record(&self, pivot: usize, sum: T, factors: &mut Vec<T>, accuracy: &mut Accuracy) {
        let (width, share) = (self.size + 1, T::ONE / T::ROW_SUM);
        factors.push(sum * share);
        factors.extend_from_slice(&self.weights[pivot * width..][pivot + 1..self.size]);
        let column_start = factors.len();
        factors.extend((pivot + 1..self.size).map(|row| self.weights[row * width + pivot] * share));
        let leaders = factors[column_start..].iter().filter(|&&weight| weight > T::ZERO).count();
        accuracy.count_step(self.size - pivot, leaders);
    }

    fn without_first(mut self, pivots: usize) -> Self {
        let (width, size) = (self.size + 1, self.size - pivots);
        for row in 0..size {
            let start = (pivots + row) * width + pivots;
            self.weights.copy_within(start..=start + size, row * (size + 1));
        }
        self.weights.truncate(size * (size + 1));
        self.weights.shrink_to_fit();
        Self { size, weights: self.weights }
    }
}

/// Eliminates some pivots, from `first` on, from the first columns of one row. `rows` has their chances.
#[inline]
fn eliminate_from<T: Scalar>(row: &mut [T], rows: &[T], first: usize, width: usize, accuracy: &mut Accuracy) {
    for (pivot, chances) in (first..).zip(rows.chunks_exact(width)) {
        let factor = accuracy.factor(row[pivot]);
        row[pivot] = factor;
        add_multiple(&mut row[pivot + 1..], factor, &chances[pivot + 1..]);
    }
}

/// Eliminates the pivots of a finished panel from some rows below it.
fn apply_to<T: Scalar>(band: &mut [T], panel: &[T], first: usize, width: usize) -> Accuracy {
    let end = first + panel.len() / width;
    let mut accuracy = Accuracy::default();
    let mut factors = Vec::with_capacity(band.len() / width * (end - first));
    for row in band.chunks_exact_mut(width) {
        eliminate_from(&mut row[..end], panel, first, width, &mut accuracy);
        factors.extend_from_slice(&row[first..end]);
    }
    T::add_product(band, &factors, panel, width, end);
    accuracy
}

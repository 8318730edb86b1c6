//! The two kinds of number that the solvers work in: `f64` for speed, and [`ExtendedFloat`] for range.

use std::ops::{Add, AddAssign, Div, Mul};

use matrixmultiply::dgemm;

use super::ExtendedFloat;
use super::extended_float::power_of_two;

pub trait Scalar:
    Copy + PartialOrd + Send + Sync + Add<Output = Self> + AddAssign + Mul<Output = Self> + Div<Output = Self>
{
    const ZERO: Self;
    const ONE: Self;
    /// A row of an elimination adds up to this. Entries below 1 and chances below its reciprocal are
    /// dropped, so no product of the two underflows.
    const ROW_SUM: Self;
    /// Beside a total of 1, anything that underflow can take is far below this.
    const FLOOR: ExtendedFloat;
    /// How many multiplications in a product of matrices take the time of one step of other work.
    const PRODUCTS_PER_STEP: f64;
    /// The steps that a multiplication takes elsewhere.
    const STEPS_PER_PRODUCT: usize;

    fn of(value: f64) -> Self;

    fn nearest(value: ExtendedFloat) -> Self;

    fn widened(self) -> ExtendedFloat;

    /// The other must not be larger.
    fn less(self, other: Self) -> Self;

    /// Whether a number that is not 0 is dropped, where `least` is the least that is kept.
    #[inline]
    fn is_below(self, least: Self) -> bool {
        !Self::FLOOR.is_zero() && self < least
    }

    /// Adds `left` · `right` to the columns of `sums` from `first` on. All are stored by rows. `right`
    /// and `sums` have `width` columns.
    fn add_product(sums: &mut [Self], left: &[Self], right: &[Self], width: usize, first: usize) {
        add_product_by_rows(sums, left, right, width, first);
    }
}

impl Scalar for f64 {
    const ZERO: Self = 0.0;
    const ONE: Self = 1.0;
    const ROW_SUM: Self = power_of_two(1000);
    const FLOOR: ExtendedFloat = ExtendedFloat::NEAR_UNDERFLOW;
    const PRODUCTS_PER_STEP: f64 = 16.0;
    const STEPS_PER_PRODUCT: usize = 1;

    #[inline]
    fn of(value: f64) -> Self {
        value
    }

    #[inline]
    fn nearest(value: ExtendedFloat) -> Self {
        value.clamped()
    }

    #[inline]
    fn widened(self) -> ExtendedFloat {
        ExtendedFloat::of(self)
    }

    #[inline]
    fn less(self, other: Self) -> Self {
        self - other
    }

    fn add_product(sums: &mut [Self], left: &[Self], right: &[Self], width: usize, first: usize) {
        /// Below this, packing the blocks takes longer than multiplying them.
        const LEAST_DEPTH: usize = 4;
        let (rows, depth) = (sums.len() / width, right.len() / width);
        if depth < LEAST_DEPTH || rows == 0 {
            return add_product_by_rows(sums, left, right, width, first);
        }
        assert!(left.len() == rows * depth && first < width);
        let (left, right, sums) = (left.as_ptr(), right[first..].as_ptr(), sums[first..].as_mut_ptr());
        let (columns, stride, left_stride) = (width - first, width as isize, depth as isize);
        // SAFETY: With these sizes and strides each matrix ends where its slice does, and `sums` is
        // borrowed alone.
        unsafe {
            dgemm(rows, depth, columns, 1.0, left, left_stride, 1, right, stride, 1, 1.0, sums, stride, 1);
        }
    }
}

impl Scalar for ExtendedFloat {
    const ZERO: Self = ExtendedFloat::ZERO;
    const ONE: Self = ExtendedFloat::ONE;
    const ROW_SUM: Self = ExtendedFloat::ONE;
    const FLOOR: ExtendedFloat = ExtendedFloat::ZERO;
    const PRODUCTS_PER_STEP: f64 = 0.5;
    const STEPS_PER_PRODUCT: usize = 2;

    #[inline]
    fn of(value: f64) -> Self {
        ExtendedFloat::of(value)
    }

    #[inline]
    fn nearest(value: ExtendedFloat) -> Self {
        value
    }

    #[inline]
    fn widened(self) -> ExtendedFloat {
        self
    }

    #[inline]
    fn less(self, other: Self) -> Self {
        ExtendedFloat::less(self, other)
    }
}

fn add_product_by_rows<T: Scalar>(sums: &mut [T], left: &[T], right: &[T], width: usize, first: usize) {
    let depth = right.len() / width;
    for (sums, factors) in sums.chunks_exact_mut(width).zip(left.chunks_exact(depth)) {
        for (&factor, row) in factors.iter().zip(right.chunks_exact(width)) {
            add_multiple(&mut sums[first..], factor, &row[first..]);
        }
    }
}

#[inline]
pub fn add_multiple<T: Scalar>(sums: &mut [T], factor: T, row: &[T]) {
    if factor > T::ZERO {
        sums.iter_mut().zip(row).for_each(|(sum, &entry)| *sum += factor * entry);
    }
}

/// Each term is rounded no more often than the logarithm of their number.
#[inline]
pub fn sum_in_pairs<T: Scalar>(terms: &[T]) -> T {
    match *terms {
        [] => T::ZERO,
        [a] => a,
        [a, b] => a + b,
        [a, b, c] => a + b + c,
        [a, b, c, d] => (a + b) + (c + d),
        [a, b, c, d, e, f, g, h] => ((a + b) + (c + d)) + ((e + f) + (g + h)),
        _ => {
            let (front, back) = terms.split_at(terms.len().next_power_of_two() / 2);
            sum_in_pairs(front) + sum_in_pairs(back)
        }
    }
}

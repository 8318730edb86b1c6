//! A number with a bound on its error, which every operation carries along.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul};

use itertools::Itertools;

use super::ExtendedFloat;

/// The relative error of one rounding is 2⁻⁵³. A hundredth more covers products of errors, and the
/// rounding of the bounds themselves.
pub const ROUNDING: f64 = 1.122e-16;

#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub value: ExtendedFloat,
    /// The true number is at most this far from the value.
    pub slack: ExtendedFloat,
}

impl Estimate {
    pub const ZERO: Self = Self::exact(ExtendedFloat::ZERO);
    pub const ONE: Self = Self::exact(ExtendedFloat::ONE);

    pub const fn exact(value: ExtendedFloat) -> Self {
        Self { value, slack: ExtendedFloat::ZERO }
    }

    /// The factor has itself been rounded this many times.
    #[inline]
    pub fn times(self, factor: ExtendedFloat, roundings: f64) -> Self {
        let slack = self.slack + self.value * ((roundings + 1.0) * ROUNDING);
        Self { value: self.value * factor, slack: slack * factor }
    }

    pub fn widened(self, more_slack: ExtendedFloat) -> Self {
        Self { slack: self.slack + more_slack, ..self }
    }

    pub fn sqrt(self) -> Self {
        let value = self.value.sqrt();
        let slack = if self.slack < self.value { self.slack / value } else { self.slack.sqrt() };
        Self { value, slack: slack + value * ROUNDING }
    }

    /// `None` if the whole may be 0.
    pub fn share_of(self, whole: Self) -> Option<Self> {
        let least_whole = Some(whole.value.less(whole.slack)).filter(|least| !least.is_zero())?;
        let value = self.value / whole.value;
        Some(Self { value, slack: (self.slack + value * whole.slack) / least_whole + value * ROUNDING })
    }

    /// Beside the true number. It is infinite if that may be 0 and may not be.
    pub fn relative_error(self) -> f64 {
        let least = self.value.less(self.slack);
        match (self.slack.is_zero(), least.is_zero()) {
            (true, _) => 0.0,
            (false, true) => f64::INFINITY,
            (false, false) => (self.slack / least).clamped(),
        }
    }
}

impl Add for Estimate {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let value = self.value + other.value;
        // A sum is never further off than its smaller term.
        let rounding = (value * ROUNDING).min(self.value).min(other.value);
        Self { value, slack: self.slack + other.slack + rounding }
    }
}

impl AddAssign for Estimate {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Mul for Estimate {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let product = self.times(other.value, 0.0);
        Self { slack: product.slack + (self.value + self.slack) * other.slack, ..product }
    }
}

/// In pairs, so that the error grows with the logarithm of the number of terms.
impl Sum for Estimate {
    fn sum<Terms: Iterator<Item = Self>>(terms: Terms) -> Self {
        terms.tree_reduce(Add::add).unwrap_or(Self::ZERO)
    }
}

/// A chance near 1 is known best as what the others leave.
pub fn summing_to_one<const N: usize>(mut chances: [Estimate; N]) -> [Estimate; N] {
    if let Some(largest) = chances.iter().position(|chance| chance.value > ExtendedFloat::of(0.9)) {
        chances[largest] = Estimate::ZERO;
        let others: Estimate = chances.into_iter().sum();
        let slack = others.slack + others.value.min(ExtendedFloat::of(ROUNDING));
        chances[largest] = Estimate { value: ExtendedFloat::ONE.less(others.value), slack };
    }
    chances
}

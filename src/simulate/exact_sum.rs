//! Sums of counts and of doubles without rounding, so that the order of the terms cannot matter.

use num_bigint::BigInt;
use num_traits::float::FloatCore;
use num_traits::{Signed, ToPrimitive};
use serde::{Deserialize, Serialize};

use super::reading::Reading;

/// The square of the least double is 2 to this power.
const LEAST_EXPONENT: i16 = -2 * 1074;
/// More than a sum of squares of doubles can have.
const MOST_DIGITS: usize = 1_300;

/// A whole number times a power of 2. In JSON it is a string, where long numbers would be rounded: digits,
/// with `p` and the exponent after them if that is not 0.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Sum {
    digits: BigInt,
    /// Never positive.
    exponent: i16,
    is_undefined: bool,
}

impl Sum {
    /// Adds a reading to a sum, and its square to another.
    pub fn add_with_square(&mut self, squares: &mut Self, reading: Reading) {
        match reading {
            Reading::Count(0) => {}
            Reading::Count(count) if self.exponent == 0 => {
                self.digits += count;
                squares.digits += u128::from(count).pow(2);
            }
            other => {
                let term = Self::of(other.value());
                squares.add(&term.squared());
                self.add(&term);
            }
        }
    }

    pub fn add(&mut self, other: &Self) {
        let exponent = self.exponent.min(other.exponent);
        self.digits =
            (&self.digits << (self.exponent - exponent)) + (&other.digits << (other.exponent - exponent));
        (self.exponent, self.is_undefined) = (exponent, self.is_undefined || other.is_undefined);
    }

    /// Of a sum of this many terms and that of their squares: the square of the count, times their variance.
    pub fn scatter(&self, squares: &Self, terms: u64) -> Self {
        let mut scatter = self.squared();
        scatter.digits = -scatter.digits;
        scatter.add(&Self { digits: &squares.digits * terms, ..*squares });
        scatter
    }

    /// Whether this many terms can have this sum, and that sum of squares.
    pub fn fits(&self, squares: &Self, terms: u64) -> bool {
        self.is_undefined
            || 2 * self.exponent >= LEAST_EXPONENT && !self.scatter(squares, terms).digits.is_negative()
    }

    pub fn is_of_counts(&self) -> bool {
        !self.is_undefined && self.exponent == 0 && !self.digits.is_negative()
    }

    pub fn approximately(&self) -> f64 {
        let dropped = self.digits.bits().saturating_sub(u128::BITS.into()) * u64::from(self.exponent < 0);
        let leading = (&self.digits >> dropped).to_f64().unwrap_or(f64::INFINITY);
        let exponent = dropped as i32 + i32::from(self.exponent);
        // Either half of the exponent is in range by itself.
        let value = leading * 2_f64.powi(exponent / 2) * 2_f64.powi(exponent - exponent / 2);
        if self.is_undefined { f64::NAN } else { value }
    }

    fn of(value: f64) -> Self {
        if !value.is_finite() || value == 0.0 {
            return Self { is_undefined: value != 0.0, ..Self::default() };
        }
        let (mantissa, exponent, sign) = value.integer_decode();
        let zeros = mantissa.trailing_zeros();
        let (digits, exponent) = (BigInt::from(mantissa >> zeros) * sign, exponent + zeros as i16);
        Self { digits: digits << exponent.max(0), exponent: exponent.min(0), is_undefined: false }
    }

    fn squared(&self) -> Self {
        Self { digits: &self.digits * &self.digits, exponent: 2 * self.exponent, ..*self }
    }
}

impl From<Sum> for String {
    fn from(sum: Sum) -> Self {
        match sum {
            Sum { is_undefined: true, .. } => "NaN".to_owned(),
            Sum { exponent: 0, digits, .. } => digits.to_string(),
            Sum { exponent, digits, .. } => format!("{digits}p{exponent}"),
        }
    }
}

impl TryFrom<String> for Sum {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let (digits, exponent) = text.split_once('p').unwrap_or((&text, "0"));
        let exponent = exponent.parse().ok().filter(|exponent| (LEAST_EXPONENT..=0).contains(exponent));
        let digits = (digits.len() <= MOST_DIGITS).then(|| digits.parse().ok()).flatten();
        match digits.zip(exponent) {
            Some((digits, exponent)) => Ok(Self { digits, exponent, is_undefined: false }),
            None if text == "NaN" => Ok(Self::of(f64::NAN)),
            None => Err("expected a sum of counts"),
        }
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;

    #[test]
    fn no_order_of_the_terms_loses_a_digit() {
        for terms in [1e300, 0.375, -1e300, 5e-324, -5e-324].into_iter().permutations(5) {
            let (mut sum, mut squares) = (Sum::default(), Sum::default());
            terms.iter().for_each(|&term| sum.add_with_square(&mut squares, Reading::Real(term)));
            assert_eq!(sum.approximately(), 0.375);
            assert_eq!(Sum::try_from(String::from(squares.clone())), Ok(squares));
        }
    }
}

//! Floating-point numbers that neither overflow nor underflow.

use std::fmt;
use std::ops::{Add, AddAssign, Div, Mul};

use serde::Serialize;

use super::digits::rounded;
use super::estimate::ROUNDING;

/// What one step of the exponent multiplies by.
const RADIX: f64 = power_of_two(512);
const LEAST_MANTISSA: f64 = power_of_two(-256);
const MANTISSA_BOUND: f64 = power_of_two(256);
/// The largest power of ten that an `f64` holds exactly.
const EXACT_DECADES: u64 = 22;

pub(super) const fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

/// A finite number that is not negative, with the digits of an `f64` and a far wider range.
///
/// Such a number prints as an `f64` does with `{:e}`. In JSON it is a number if an `f64` holds it, and
/// otherwise a string such as `"2.5e-600"`, which no reader takes for 0.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
// The factors of a large matrix are a quarter smaller without padding.
#[repr(C, packed(4))]
pub struct ExtendedFloat {
    // The exponent counts in large steps, so that most sums and products need no scaling.
    exponent: i32,
    mantissa: f64,
}

impl ExtendedFloat {
    pub(crate) const ZERO: Self = Self { exponent: i32::MIN / 4, mantissa: 0.0 };
    pub(crate) const ONE: Self = Self { exponent: 0, mantissa: 1.0 };
    /// 2⁻⁹⁴⁰, which is about 10⁻²⁸³.
    pub(super) const NEAR_UNDERFLOW: Self = Self { exponent: -2, mantissa: power_of_two(84) };

    /// The same number, if an `f64` holds it with all its digits.
    pub fn to_f64(self) -> Option<f64> {
        Some(self.clamped()).filter(|value| value.is_normal() || self.is_zero())
    }

    /// The logarithm to base 10.
    pub fn log10(self) -> f64 {
        self.mantissa.log10() + f64::from(self.exponent) * RADIX.log10()
    }

    /// The value must be finite, and not negative.
    #[inline]
    pub(crate) fn of(value: f64) -> Self {
        Self::normalised(value, 0)
    }

    /// The nearest `f64`, which may be 0 or infinite.
    #[inline]
    pub(crate) fn clamped(self) -> f64 {
        match self.exponent {
            0 => self.mantissa,
            steps @ -3..0 => (steps..0).fold(self.mantissa, |value, _| value / RADIX),
            steps @ 1..=3 => (0..steps).fold(self.mantissa, |value, _| value * RADIX),
            ..0 => 0.0,
            _ => f64::INFINITY,
        }
    }

    #[inline]
    pub(crate) fn is_zero(self) -> bool {
        self.mantissa == 0.0
    }

    pub(crate) fn max(self, other: Self) -> Self {
        if other > self { other } else { self }
    }

    pub(crate) fn min(self, other: Self) -> Self {
        if other < self { other } else { self }
    }

    /// The difference, or 0 if the other is larger.
    pub(crate) fn less(self, other: Self) -> Self {
        match self.exponent - other.exponent {
            _ if other >= self => Self::ZERO,
            0 => Self::normalised(self.mantissa - other.mantissa, self.exponent),
            1 => Self::normalised(self.mantissa - other.mantissa / RADIX, self.exponent),
            _ => self,
        }
    }

    pub(crate) fn distance(self, other: Self) -> Self {
        self.less(other).max(other.less(self))
    }

    pub(crate) fn sqrt(self) -> Self {
        let odd_step = if self.exponent % 2 == 0 { 1.0 } else { RADIX };
        Self::normalised((self.mantissa * odd_step).sqrt(), self.exponent.div_euclid(2))
    }

    pub(crate) fn pow(self, power: u64) -> Self {
        let bits = (0..u64::BITS - power.leading_zeros()).rev().map(|place| power >> place & 1 == 1);
        bits.fold(Self::ONE, |so_far, bit| if bit { so_far * so_far * self } else { so_far * so_far })
    }

    /// The number times a power of ten.
    pub(crate) fn shifted(self, decades: i64) -> Self {
        let distance = decades.unsigned_abs();
        let whole_steps = Self::of(1e22).pow(distance / EXACT_DECADES);
        let factor = whole_steps * Self::of(10.0).pow(distance % EXACT_DECADES);
        if decades < 0 { self / factor } else { self * factor }
    }

    /// The digits as in `2.50`, and the power of ten. Without `decimals`, it has all the digits.
    pub(crate) fn scientific(self, decimals: Option<usize>) -> (String, i64) {
        let (in_range, decades) = match self.to_f64() {
            Some(value) => (value, 0),
            None => (self.shifted(-self.log10() as i64).clamped(), self.log10() as i64),
        };
        let written = match decimals {
            Some(decimals) => format!("{in_range:.decimals$e}"),
            None => format!("{in_range:e}"),
        };
        let (digits, exponent) = written.split_once('e').expect("it has an exponent");
        (digits.to_owned(), decades + exponent.parse::<i64>().expect("it is a number"))
    }

    /// The power of ten of the last digit that is known in a number with this error, which is not 0.
    pub(super) fn last_decade(self) -> i64 {
        (self * 2.0).log10().ceil() as i64
    }

    /// The significant digits down to the last that is known, and at least one.
    pub(super) fn digits_within(self, error: Self) -> usize {
        let (_, first_decade) = self.scientific(None);
        (first_decade - error.last_decade() + 1).max(1) as usize
    }

    /// As an `f64` if one holds it. Otherwise the digits end where the powers of ten may have rounded it.
    pub(super) fn written_out(self) -> String {
        if let Some(plain) = self.to_f64() {
            return format!("{plain:?}");
        }
        rounded(self, self.digits_within(self * (self.log10().abs() / 4.0 * ROUNDING)))
    }

    #[inline(always)]
    fn normalised(mantissa: f64, exponent: i32) -> Self {
        if is_in_range(mantissa) { Self { exponent, mantissa } } else { Self::rescaled(mantissa, exponent) }
    }

    #[inline]
    fn rescaled(mantissa: f64, exponent: i32) -> Self {
        if mantissa == 0.0 {
            return Self::ZERO;
        }
        debug_assert!(mantissa.is_finite() && mantissa > 0.0, "{mantissa}");
        let (scale, step) = if mantissa < LEAST_MANTISSA { (RADIX, -1) } else { (1.0 / RADIX, 1) };
        let scaled = mantissa * scale;
        // Two steps cover the whole range of an `f64`.
        match is_in_range(scaled) {
            true => Self { exponent: exponent + step, mantissa: scaled },
            false => Self { exponent: exponent + 2 * step, mantissa: scaled * scale },
        }
    }
}

/// As integers, this takes one comparison.
#[inline(always)]
fn is_in_range(mantissa: f64) -> bool {
    let least = LEAST_MANTISSA.to_bits();
    mantissa.to_bits().wrapping_sub(least) < MANTISSA_BOUND.to_bits() - least
}

impl Default for ExtendedFloat {
    fn default() -> Self {
        Self::ZERO
    }
}

impl Add for ExtendedFloat {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let (larger, smaller) = if self.exponent >= other.exponent { (self, other) } else { (other, self) };
        let addend = match larger.exponent - smaller.exponent {
            0 => smaller.mantissa,
            1 => smaller.mantissa / RADIX,
            _ => return larger,
        };
        Self::normalised(larger.mantissa + addend, larger.exponent)
    }
}

impl AddAssign for ExtendedFloat {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Mul for ExtendedFloat {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self::normalised(self.mantissa * other.mantissa, self.exponent + other.exponent)
    }
}

impl Mul<f64> for ExtendedFloat {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        self * Self::of(factor)
    }
}

impl Div for ExtendedFloat {
    type Output = Self;

    #[inline]
    fn div(self, other: Self) -> Self {
        Self::normalised(self.mantissa / other.mantissa, self.exponent - other.exponent)
    }
}

impl fmt::Display for ExtendedFloat {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (digits, exponent) = self.scientific(f.precision());
        write!(f, "{digits}e{exponent}")
    }
}

impl fmt::Debug for ExtendedFloat {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Serialize for ExtendedFloat {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.to_f64() {
            Some(value) => serializer.serialize_f64(value),
            None => serializer.serialize_str(&self.written_out()),
        }
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;

    #[test]
    fn within_the_range_of_f64_it_is_f64() {
        let values = [0.0, 1e-150, 3e-78, 7e-77, 0.1, 1.0, 3.0, 1.1e77, 1.2e77, 1e150];
        for (&a, &b) in values.iter().cartesian_product(&values) {
            let [x, y] = [a, b].map(ExtendedFloat::of);
            assert_eq!((x + y).to_f64(), Some(a + b));
            assert_eq!((x * y).to_f64(), Some(a * b));
            assert_eq!(x.distance(y).to_f64(), Some((a - b).abs()));
            assert_eq!(x.sqrt().to_f64(), Some(a.sqrt()));
            assert_eq!(x.partial_cmp(&y), a.partial_cmp(&b));
            assert!(b == 0.0 || (x / y).to_f64() == Some(a / b));
        }
        assert_eq!(ExtendedFloat::of(f64::MAX).to_f64(), Some(f64::MAX));
    }

    #[test]
    fn beyond_that_range_it_is_written_as_text() {
        let huge = ExtendedFloat::of(2.0).pow(10_000);
        assert_eq!(format!("{huge:.9}"), "1.995063117e3010");
        assert_eq!(format!("{:.9}", ExtendedFloat::ONE / huge), "5.012372749e-3011");
        assert_eq!(format!("{:.3}", ExtendedFloat::of(9.9999).shifted(-700)), "1.000e-699");
        assert!(serde_json::to_string(&huge).unwrap().starts_with("\"1.99506311"));
        assert_eq!(serde_json::to_string(&ExtendedFloat::of(0.25)).unwrap(), "0.25");
        assert_eq!(ExtendedFloat::of(5e-324).to_f64(), None);
    }
}

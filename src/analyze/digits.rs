//! Rounds each number to the digits that its bound supports: the true number is within one unit of
//! the last of them.

use super::ExtendedFloat;
use super::estimate::{Estimate, ROUNDING};

/// A number without a known digit is given as 0 if it is below this, and is otherwise left out.
const NEARLY_ZERO: f64 = 1e-2;

impl Estimate {
    /// The value with only its known digits, or 0 if it has none.
    pub fn given(self) -> ExtendedFloat {
        if self.slack.is_zero() {
            return self.value;
        }
        let Some(digits) = self.known_digits() else { return ExtendedFloat::ZERO };
        let (mantissa, exponent) = self.value.scientific(Some(digits - 1));
        decimal(&mantissa, exponent)
    }

    /// A bound on the error of [`Self::given`].
    pub fn given_error(self) -> ExtendedFloat {
        match self.unresolved() {
            _ if self.slack.is_zero() => ExtendedFloat::ZERO,
            Some(most) => most,
            None => self.written_slack() + ExtendedFloat::of(0.5).shifted(self.written_slack().last_decade()),
        }
    }

    /// [`Self::given_error`] relative to the true number, or 0 for a number that has no digit.
    pub fn given_relative_error(self) -> f64 {
        if self.slack.is_zero() || self.unresolved().is_some() {
            return 0.0;
        }
        (self.given_error() / self.value.less(self.slack)).clamped()
    }

    /// If no digit is known, a bound on the number.
    pub fn unresolved(self) -> Option<ExtendedFloat> {
        let has_digit = self.slack.is_zero()
            || self.value >= ExtendedFloat::ONE.shifted(self.written_slack().last_decade());
        (!has_digit).then(|| self.value + self.written_slack())
    }

    /// Whether the number has a digit, or is nearly 0.
    pub fn is_telling(&self) -> bool {
        self.unresolved().is_none_or(|most| most < ExtendedFloat::of(NEARLY_ZERO))
    }

    /// For people, with at most so many digits.
    pub fn shown(self, most_digits: usize) -> String {
        match self.known_digits() {
            Some(digits) => rounded(self.value, digits.min(most_digits)),
            None => format!("below 1e{}", (self.value + self.written_slack()).log10().ceil()),
        }
    }

    /// A chance is never rounded to 1. `rest` is what it lacks to that.
    pub fn shown_as_chance(self, rest: Self, most_digits: usize) -> String {
        const DIGITS_OF_THE_REST: usize = 3;
        match (self.shown(most_digits), rest.shown(DIGITS_OF_THE_REST)) {
            (one, rest) if one == "1" && rest != "0" => format!("1 - {}", rest.replace("below", "less than")),
            (other, _) => other,
        }
    }

    fn known_digits(self) -> Option<usize> {
        if self.slack.is_zero() {
            return Some(f64::DIGITS as usize);
        }
        self.unresolved().is_none().then(|| self.value.digits_within(self.written_slack()))
    }

    /// Each power of ten in writing a number out may round it.
    fn written_slack(self) -> ExtendedFloat {
        if self.value.is_zero() {
            return self.slack;
        }
        self.slack + self.value * ((self.value.log10().abs() + 2.0) * ROUNDING)
    }
}

/// The mantissa times a power of ten, such that it prints with the same digits.
pub fn decimal(mantissa: &str, exponent: i64) -> ExtendedFloat {
    let parse = |text: &str| text.parse::<f64>().expect("it is a number");
    match parse(&format!("{mantissa}e{exponent}")) {
        in_range if in_range.is_normal() => ExtendedFloat::of(in_range),
        _ => ExtendedFloat::of(parse(mantissa)).shifted(exponent),
    }
}

/// As `0.00125` or `1.25e-7`, without zeros at the end of a fraction, or in place of unknown digits.
pub fn rounded(value: ExtendedFloat, significant: usize) -> String {
    let (digits, exponent) = value.scientific(Some(significant - 1));
    let digits =
        if digits.contains('.') { digits.trim_end_matches('0').trim_end_matches('.') } else { &digits };
    let written = format!("{digits}e{exponent}");
    match exponent {
        -4..6 if exponent < significant as i64 => written.parse::<f64>().expect("it is a number").to_string(),
        _ => written,
    }
}

/// The next number with two digits, so that a bound stays one.
pub fn rounded_up(bound: f64) -> f64 {
    let parse = |text: String| text.parse::<f64>().expect("it is a number");
    let nearest = parse(format!("{bound:.1e}"));
    if nearest >= bound {
        nearest
    } else {
        parse(format!("{:.1e}", nearest + 10_f64.powf(nearest.log10().floor() - 1.0)))
    }
}

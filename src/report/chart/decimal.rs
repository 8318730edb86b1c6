//! The numbers on an axis, and how they are written.

use super::text::Label;

/// An axis with a longer number is written with powers of ten.
const MOST_PLAIN_DIGITS: i64 = 5;
/// A power of ten does not shorten a number with more significant digits.
const MOST_SCIENTIFIC_DIGITS: usize = 3;

/// Exactly `digits` × 10^`power`, which may be beyond the range of `f64`.
#[derive(Clone, Copy)]
pub struct Decimal {
    digits: i128,
    power: i64,
}

/// Writes the numbers of one axis, all in the same notation.
pub fn labels(numbers: &[Decimal]) -> Vec<Label> {
    let are_short = numbers.iter().all(|number| number.plain_digits() <= MOST_PLAIN_DIGITS);
    let are_round = numbers.iter().all(|number| number.significand().len() <= MOST_SCIENTIFIC_DIGITS);
    let are_powers = numbers.iter().all(|number| matches!(number.digits, 0 | 1));
    let label = |number: &Decimal| {
        if are_short || !are_round || number.digits == 0 {
            return Label::plain(number.plain());
        }
        let text = if are_powers { "10".to_owned() } else { format!("{}×10", number.mantissa()) };
        Label { text, exponent: Some(number.exponent().to_string().replace('-', "−")) }
    };
    numbers.iter().map(label).collect()
}

impl Decimal {
    pub fn new(digits: i128, power: i64) -> Self {
        match digits {
            0 => Self { digits, power: 0 },
            _ if digits % 10 == 0 => Self::new(digits / 10, power + 1),
            _ => Self { digits, power },
        }
    }

    pub fn log10(self) -> f64 {
        (self.digits as f64).log10() + self.power as f64
    }

    fn significand(self) -> String {
        self.digits.unsigned_abs().to_string()
    }

    /// The power of ten of the first digit.
    fn exponent(self) -> i64 {
        self.power + self.significand().len() as i64 - 1
    }

    fn mantissa(self) -> String {
        Self { power: self.power - self.exponent(), ..self }.plain()
    }

    fn plain_digits(self) -> i64 {
        self.exponent().max(0) - self.power.min(0) + 1
    }

    fn plain(self) -> String {
        let sign = if self.digits < 0 { "−" } else { "" };
        let zeros = "0".repeat(self.power.max(0) as usize);
        let decimals = (-self.power).max(0) as usize;
        let digits = format!("{:0>width$}{zeros}", self.significand(), width = decimals + 1);
        let (whole, fraction) = digits.split_at(digits.len() - decimals);
        let point = if decimals > 0 { "." } else { "" };
        format!("{sign}{whole}{point}{fraction}")
    }
}

impl From<u64> for Decimal {
    fn from(number: u64) -> Self {
        Self::new(number.into(), 0)
    }
}

//! The operators on integers of any size, and what they cost.

use num_bigint::BigInt;
use num_traits::{Euclid, Signed, ToPrimitive, Zero};

use crate::language::syntax::Operator;
use crate::support::{Error, Setting};

/// In bits.
const LONGEST_SHOWN: u64 = 256;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Constant {
    Integer(BigInt),
    Boolean(bool),
}

/// From 10¹² on it has two digits and an exponent, as in `1.3e1398`.
pub fn approximate(integer: &BigInt) -> String {
    let dropped_bits = integer.bits().saturating_sub(64);
    let leading = (integer.magnitude() >> dropped_bits).to_f64().expect("it has 64 bits");
    if leading < 1e12 {
        return integer.to_string();
    }
    let logarithm = leading.log10() + dropped_bits as f64 * std::f64::consts::LOG10_2;
    // From 9.95 on, the digits round up to the next power.
    let exponent = (logarithm - 0.995_f64.log10()).floor();
    let sign = if integer.is_negative() { "-" } else { "" };
    format!("{sign}{:.1}e{exponent}", 10_f64.powf(logarithm - exponent))
}

/// Exact, unless it is too long to read.
pub fn in_message(integer: &BigInt) -> String {
    if integer.bits() <= LONGEST_SHOWN {
        integer.to_string()
    } else {
        format!("about {}", approximate(integer))
    }
}

/// An integer for a name. Writing out a long one would be slow and of no use.
pub fn abbreviate(integer: &BigInt) -> String {
    match integer.bits() {
        0..=LONGEST_SHOWN => integer.to_string(),
        bits => format!("<{bits} bits>"),
    }
}

/// A lower bound on the bits of the result, and the steps to charge, before any work is done.
pub fn forecast(operator: Operator, left: &BigInt, right: &BigInt) -> (u64, u64) {
    let multiplication = |a: u64, b: u64| (a / 64).saturating_mul(b / 64) / 256;
    match operator {
        Operator::Multiply => (0, multiplication(left.bits(), right.bits())),
        Operator::Divide | Operator::Remainder => (0, 8 * multiplication(left.bits(), right.bits())),
        Operator::Power if left.bits() > 1 && right.is_positive() => {
            let bits = (left.bits() - 1).saturating_mul(right.to_u64().unwrap_or(u64::MAX));
            (bits, multiplication(bits / 2, bits / 2))
        }
        _ => (0, 0),
    }
}

/// Division rounds so that the remainder is never negative. An error has no place yet.
pub fn apply(operator: Operator, left: BigInt, right: BigInt) -> Result<Constant, Error> {
    Ok(match operator {
        Operator::Add => Constant::Integer(left + right),
        Operator::Subtract => Constant::Integer(left - right),
        Operator::Multiply => Constant::Integer(left * right),
        Operator::Divide | Operator::Remainder if right.is_zero() => {
            return Err(division_by_zero());
        }
        Operator::Divide => Constant::Integer(left.div_euclid(&right)),
        Operator::Remainder => Constant::Integer(left.rem_euclid(&right)),
        Operator::Power if right.is_negative() => {
            let hint = "all values are integers: guard it with `if`";
            return Err(Error::new("negative exponent").with_hint(hint));
        }
        // Only 0, 1 and -1 get here with a huge exponent, and for them its parity is enough.
        Operator::Power => Constant::Integer(left.pow(right.to_u32().unwrap_or(2 + u32::from(right.bit(0))))),
        Operator::Equal => Constant::Boolean(left == right),
        Operator::NotEqual => Constant::Boolean(left != right),
        Operator::Less => Constant::Boolean(left < right),
        Operator::AtMost => Constant::Boolean(left <= right),
        Operator::Greater => Constant::Boolean(left > right),
        Operator::AtLeast => Constant::Boolean(left >= right),
    })
}

pub fn division_by_zero() -> Error {
    Error::new("division by zero").with_hint("guard it with `if`")
}

/// Fails, without a place, if an integer of this length is beyond the limit.
pub fn allow_bits(bits: u64, limit: u64) -> Result<(), Error> {
    let limit = limit.min(u32::MAX.into());
    if bits <= limit {
        return Ok(());
    }
    Err(Error::limit(format!("this integer has more than {limit} bits")).raised_by(Setting::MaxIntegerBits))
}

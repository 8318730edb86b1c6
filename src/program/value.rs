//! Compile-time values, and integer arithmetic with its cost.

use num_bigint::BigInt;
use num_traits::{Euclid, Signed, ToPrimitive, Zero};

use crate::syntax::Operator;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Integer(BigInt),
    Boolean(bool),
    Register(RegisterName),
}

/// A register by its declaration, which is known before the registers are numbered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RegisterName {
    pub item: usize,
    /// The distance from the first index of its array.
    pub offset: u64,
    pub is_partner: bool,
}

pub enum ArithmeticError {
    DivisionByZero,
    NegativeExponent,
}

impl Value {
    pub fn kind(&self) -> &'static str {
        match self {
            Value::Integer(_) => "an integer",
            Value::Boolean(_) => "a truth value",
            Value::Register(_) => "a register",
        }
    }

    /// The steps that it takes to copy the value.
    pub fn weight(&self) -> u64 {
        match self {
            Value::Integer(integer) => integer.bits() / 128,
            _ => 0,
        }
    }
}

/// An integer for a message or a name. Writing out a long one would be slow and of no use.
pub fn abbreviate(integer: &BigInt) -> String {
    match integer.bits() {
        0..=256 => integer.to_string(),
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

/// Division rounds so that the remainder is never negative.
pub fn apply(operator: Operator, left: BigInt, right: BigInt) -> Result<Value, ArithmeticError> {
    Ok(match operator {
        Operator::Add => Value::Integer(left + right),
        Operator::Subtract => Value::Integer(left - right),
        Operator::Multiply => Value::Integer(left * right),
        Operator::Divide | Operator::Remainder if right.is_zero() => {
            return Err(ArithmeticError::DivisionByZero);
        }
        Operator::Divide => Value::Integer(left.div_euclid(&right)),
        Operator::Remainder => Value::Integer(left.rem_euclid(&right)),
        Operator::Power if right.is_negative() => return Err(ArithmeticError::NegativeExponent),
        // Only 0, 1 and -1 get here with a huge exponent, and for them its parity is enough.
        Operator::Power => Value::Integer(left.pow(right.to_u32().unwrap_or(2 + u32::from(right.bit(0))))),
        Operator::Equal => Value::Boolean(left == right),
        Operator::NotEqual => Value::Boolean(left != right),
        Operator::Less => Value::Boolean(left < right),
        Operator::AtMost => Value::Boolean(left <= right),
        Operator::Greater => Value::Boolean(left > right),
        Operator::AtLeast => Value::Boolean(left >= right),
    })
}

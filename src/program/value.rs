//! Compile-time values.

use num_bigint::BigInt;

use crate::claim::Term;
use crate::claim::arithmetic::Constant;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Integer(BigInt),
    Boolean(bool),
    Register(RegisterName),
    /// In a claim that is being folded, a value that depends on the counts.
    Open(Term),
}

/// A register by its declaration, which is known before the registers are numbered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RegisterName {
    pub item: usize,
    /// The distance from the first index of its array.
    pub offset: u64,
    pub is_partner: bool,
}

impl Value {
    pub fn kind(&self) -> &'static str {
        match self {
            Value::Integer(_) => "an integer",
            Value::Boolean(_) => "a truth value",
            Value::Register(_) => "a register",
            Value::Open(term) if term.is_condition() => "a truth value",
            Value::Open(_) => "an integer",
        }
    }

    /// The steps that it takes to copy the value.
    pub fn weight(&self) -> u64 {
        match self {
            Value::Integer(integer) => integer.bits() / 128,
            Value::Open(term) => term.size() / 128,
            _ => 0,
        }
    }
}

impl From<Constant> for Value {
    fn from(constant: Constant) -> Self {
        match constant {
            Constant::Integer(integer) => Value::Integer(integer),
            Constant::Boolean(boolean) => Value::Boolean(boolean),
        }
    }
}

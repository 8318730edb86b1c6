//! Compile-time values.

use num_bigint::BigInt;

use crate::language::claim::Term;
use crate::language::claim::arithmetic::Constant;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Integer(BigInt),
    Boolean(bool),
    Register(RegisterName),
    /// A decimal, or in a claim that is being folded, a value that depends on the counts.
    Open(Term),
    /// In a claim that is being folded, an integer that a division has rounded.
    Rounded(Rounded),
}

/// Two are equal if their values are, so that a function's results are still remembered.
#[derive(Clone, Debug)]
pub struct Rounded {
    pub value: BigInt,
    /// The expression that gave it.
    pub unfolded: Term,
}

impl PartialEq for Rounded {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

impl Eq for Rounded {}

impl std::hash::Hash for Rounded {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.value.hash(state);
    }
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
            Value::Integer(_) | Value::Rounded(_) => "an integer",
            Value::Boolean(_) => "a truth value",
            Value::Register(_) => "a register",
            Value::Open(term) => term.sort(),
        }
    }

    /// The steps that it takes to copy the value.
    pub fn weight(&self) -> u64 {
        match self {
            Value::Integer(integer) | Value::Rounded(Rounded { value: integer, .. }) => integer.bits() / 128,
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

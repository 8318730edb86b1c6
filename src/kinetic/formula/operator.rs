//! The operators of formulas, and their values. Truth is 1 or 0, and any number but 0 counts as true.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Plus,
    Times,
    Min,
    Max,
    And,
    Or,
    Xor,

    Minus,
    Divide,
    Power,
    /// Division that rounds towards 0.
    Quotient,
    /// What that leaves, with the sign of the dividend.
    Rem,
    Less,
    AtMost,
    Equal,
    Unequal,

    /// The condition, and the values if it holds and if it does not.
    If,
    /// BioNetGen's ratio of Kummer's functions.
    Mratio,

    Negate,
    Not,
    Abs,
    Floor,
    Ceiling,
    Factorial,
    Sqrt,
    Exp,
    Ln,
    Log10,
    Log2,
    Sin,
    Cos,
    Tan,
    Sinh,
    Cosh,
    Tanh,
    Arcsin,
    Arccos,
    Arctan,
    Arcsinh,
    Arccosh,
    Arctanh,
}

use Operator::*;

/// The largest number whose factorial is a double.
const LAST_FACTORIAL: f64 = 170.0;

/// The operators that MathML has as they are.
const IN_MATHML: [(&str, Operator); 37] = [
    ("plus", Plus),
    ("times", Times),
    ("min", Min),
    ("max", Max),
    ("and", And),
    ("or", Or),
    ("xor", Xor),
    ("minus", Minus),
    ("divide", Divide),
    ("power", Power),
    ("quotient", Quotient),
    ("rem", Rem),
    ("lt", Less),
    ("leq", AtMost),
    ("eq", Equal),
    ("neq", Unequal),
    ("not", Not),
    ("abs", Abs),
    ("floor", Floor),
    ("ceiling", Ceiling),
    ("factorial", Factorial),
    ("exp", Exp),
    ("ln", Ln),
    ("log", Log10),
    ("root", Sqrt),
    ("sin", Sin),
    ("cos", Cos),
    ("tan", Tan),
    ("sinh", Sinh),
    ("cosh", Cosh),
    ("tanh", Tanh),
    ("arcsin", Arcsin),
    ("arccos", Arccos),
    ("arctan", Arctan),
    ("arcsinh", Arcsinh),
    ("arccosh", Arccosh),
    ("arctanh", Arctanh),
];

impl Operator {
    pub fn in_mathml(name: &str) -> Option<Self> {
        IN_MATHML.iter().find(|(own, _)| *own == name).map(|&(_, operator)| operator)
    }

    pub fn name_in_mathml(self) -> Option<&'static str> {
        IN_MATHML.iter().find(|(_, operator)| *operator == self).map(|&(name, _)| name)
    }

    /// Whether it takes any number of operands, and folds them from the left.
    pub fn is_associative(self) -> bool {
        matches!(self, Plus | Times | Min | Max | And | Or | Xor)
    }

    /// Whether its value is 1 or 0.
    pub fn is_condition(self) -> bool {
        matches!(self, And | Or | Xor | Not | Less | AtMost | Equal | Unequal)
    }

    pub fn takes(self, operands: usize) -> bool {
        match self {
            Min | Max => operands > 0,
            _ if self.is_associative() => true,
            Minus | Divide | Power | Quotient | Rem | Less | AtMost | Equal | Unequal => operands == 2,
            If | Mratio => operands == 3,
            _ => operands == 1,
        }
    }

    /// The operand that leaves an associative operator's value as it is.
    pub(super) fn neutral(self) -> f64 {
        match self {
            Times | And => 1.0,
            Min => f64::INFINITY,
            Max => f64::NEG_INFINITY,
            _ => 0.0,
        }
    }

    pub fn of(self, operands: &[f64]) -> f64 {
        let neutral = self.neutral();
        if self.is_associative() {
            return operands.iter().fold(neutral, |so_far, &next| self.of_three(so_far, next, neutral));
        }
        let operand = |position: usize| operands.get(position).copied().unwrap_or(neutral);
        self.of_three(operand(0), operand(1), operand(2))
    }

    /// An operator with fewer operands ignores the last ones.
    #[inline(always)]
    pub(super) fn of_three(self, a: f64, b: f64, c: f64) -> f64 {
        match self {
            Plus => a + b + c,
            Times => a * b * c,
            Minus => a - b,
            Divide => a / b,
            If => std::hint::select_unpredictable(a != 0.0, b, c),
            Less => f64::from(a < b),
            AtMost => f64::from(a <= b),
            Sqrt => a.sqrt(),
            _ => self.rarer(a, b, c),
        }
    }

    #[inline(never)]
    fn rarer(self, a: f64, b: f64, c: f64) -> f64 {
        match self {
            Plus | Times | Minus | Divide | If | Less | AtMost | Sqrt => self.of_three(a, b, c),
            // The standard functions would hide an operand that is undefined.
            Min | Max if a.is_nan() || b.is_nan() || c.is_nan() => f64::NAN,
            Min => a.min(b).min(c),
            Max => a.max(b).max(c),
            And => f64::from(a != 0.0 && b != 0.0 && c != 0.0),
            Or => f64::from(a != 0.0 || b != 0.0 || c != 0.0),
            Xor => f64::from((a != 0.0) ^ (b != 0.0) ^ (c != 0.0)),
            Mratio => super::kummer::ratio(a, b, c),
            Power => a.powf(b),
            Quotient => (a / b).trunc(),
            Rem => a % b,
            Equal => f64::from(a == b),
            Unequal => f64::from(a != b),
            Negate => -a,
            Not => f64::from(a == 0.0),
            Abs => a.abs(),
            Floor => a.floor(),
            Ceiling => a.ceil(),
            Factorial if !(a >= 0.0 && a == a.floor()) => f64::NAN,
            Factorial if a > LAST_FACTORIAL => f64::INFINITY,
            Factorial => (1..=a as u32).map(f64::from).product(),
            Exp => a.exp(),
            Ln => a.ln(),
            Log10 => a.log10(),
            Log2 => a.log2(),
            Sin => a.sin(),
            Cos => a.cos(),
            Tan => a.tan(),
            Sinh => a.sinh(),
            Cosh => a.cosh(),
            Tanh => a.tanh(),
            Arcsin => a.asin(),
            Arccos => a.acos(),
            Arctan => a.atan(),
            Arcsinh => a.asinh(),
            Arccosh => a.acosh(),
            Arctanh => a.atanh(),
        }
    }
}

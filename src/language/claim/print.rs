//! A claim as text that reads back as the same claim.

use std::fmt;

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::Signed;

use super::term::{Function, Term, TermKind, Variable};
use crate::language::syntax::{MOST_DIGITS, Operator, Precedence};
use crate::support::platform::with_stack;

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        with_stack(|| match self.kind() {
            TermKind::Integer(value) => write!(f, "{}", Decimal(value)),
            TermKind::Boolean(value) => write!(f, "{value}"),
            TermKind::Variable(variable) => write!(f, "{variable}"),
            TermKind::Negate(inner) => write!(f, "-{}", AtLeast(Precedence::Power, inner)),
            // The grammar reads `!a > b` as `!(a > b)`, but a person may not.
            TermKind::Not(inner) => write!(f, "!{}", AtLeast(Precedence::Operand, inner)),
            TermKind::Chain(first, links) => write_chain(first, links, f),
            TermKind::Logic(connective, operands) => {
                let operands = operands.iter().map(|operand| AtLeast(self.precedence(), operand));
                write!(f, "{}", operands.format(&format!(" {} ", connective.sign())))
            }
            TermKind::Call(function, arguments) => {
                write!(f, "{}({})", Function::NAMES[*function as usize], arguments.iter().format(", "))
            }
            TermKind::If { condition, then, otherwise } => match otherwise.kind() {
                TermKind::If { .. } => write!(f, "if {condition} {{ {then} }} else {otherwise}"),
                _ => write!(f, "if {condition} {{ {then} }} else {{ {otherwise} }}"),
            },
        })
    }
}

impl fmt::Display for Variable {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Variable::Input(name) => write!(f, "{name}"),
            Variable::Count(name) => write!(f, "[{name}]"),
        }
    }
}

/// A term in parentheses, unless it binds at least this tightly.
struct AtLeast<'a>(Precedence, &'a Term);

impl fmt::Display for AtLeast<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let AtLeast(needed, term) = self;
        if term.precedence() >= *needed { write!(f, "{term}") } else { write!(f, "({term})") }
    }
}

fn write_chain(first: &Term, links: &[(Operator, Term)], f: &mut fmt::Formatter) -> fmt::Result {
    let (left, right) = match links[0].0.precedence() {
        // A chain of `!=` is taken from the left, and parentheses would nest too deeply to read back.
        Precedence::Comparison if is_parity(first) && links[0].0 == Operator::NotEqual => {
            (Precedence::Comparison, Precedence::Sum)
        }
        Precedence::Comparison => (Precedence::Sum, Precedence::Sum),
        Precedence::Sum => (Precedence::Sum, Precedence::Product),
        Precedence::Product => (Precedence::Product, Precedence::Sign),
        _ => (Precedence::Operand, Precedence::Sign),
    };
    write!(f, "{}", AtLeast(left, first))?;
    for (operator, operand) in links {
        write!(f, " {} {}", operator.sign(), AtLeast(right, operand))?;
    }
    Ok(())
}

fn is_parity(term: &Term) -> bool {
    matches!(term.kind(), TermKind::Chain(first, links) if first.is_condition() && links[0].0 == Operator::NotEqual)
}

/// The parser limits the length of a number, so a longer one is written as a sum of its pieces.
pub struct Decimal<'a>(pub &'a BigInt);

impl fmt::Display for Decimal<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let sign = if self.0.is_negative() { "-" } else { "" };
        let digits = self.0.magnitude().to_string();
        let later_pieces = (digits.len() - 1) / MOST_DIGITS;
        let (first, mut rest) = digits.split_at(digits.len() - later_pieces * MOST_DIGITS);
        write!(f, "{sign}{}{first}", "(".repeat(later_pieces))?;
        while let Some((piece, after)) = rest.split_at_checked(MOST_DIGITS) {
            write!(f, " * 10 ^ {MOST_DIGITS} + {piece})")?;
            rest = after;
        }
        Ok(())
    }
}

//! SMT-LIB terms as text. Every name is made of a fixed word and numbers, and none comes from a user.

use std::fmt::Display;

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use crate::language::claim::linear::Sum;

pub fn number(value: impl Into<BigInt>) -> String {
    let value = value.into();
    if value.is_negative() { format!("(- {})", value.magnitude()) } else { value.to_string() }
}

pub fn times(factor: impl Into<BigInt>, term: impl Display) -> String {
    let factor = factor.into();
    if factor.is_one() { term.to_string() } else { format!("(* {} {term})", number(factor)) }
}

pub fn sum(terms: impl IntoIterator<Item = String>) -> String {
    apply("+", "0", terms)
}

pub fn all(terms: impl IntoIterator<Item = String>) -> String {
    apply("and", "true", terms)
}

pub fn any(terms: impl IntoIterator<Item = String>) -> String {
    apply("or", "false", terms)
}

pub fn not(term: impl Display) -> String {
    format!("(not {term})")
}

pub fn at_least(term: impl Display, bound: impl Into<BigInt>) -> String {
    format!("(>= {term} {})", number(bound))
}

/// For whole numbers that are not negative: whether any is above zero.
pub fn some_positive(terms: impl IntoIterator<Item = String>) -> String {
    at_least(sum(terms), 1)
}

pub fn assert(term: impl Display) -> String {
    format!("(assert {term})\n")
}

pub fn declare_count(name: impl Display) -> String {
    format!("(declare-const {name} Int) (assert (>= {name} 0))\n")
}

pub fn declare_counts(prefix: &str, count: usize) -> String {
    (0..count).map(|number| declare_count(format!("{prefix}{number}"))).collect()
}

/// The weighted sum of the counts with this prefix.
pub fn weight(weights: &[BigInt], counts: &str) -> String {
    let weighed = weights.iter().enumerate().filter(|(_, weight)| !weight.is_zero());
    sum(weighed.map(|(species, weight)| times(weight.clone(), format!("{counts}{species}"))))
}

/// The first unknowns are the inputs `i`, and the others the counts `c`.
pub fn unknowns(terms: &Sum, inputs: usize) -> String {
    let name = |unknown: usize| {
        unknown.checked_sub(inputs).map_or(format!("i{unknown}"), |species| format!("c{species}"))
    };
    sum(terms.iter().map(|(unknown, factor)| times(factor.clone(), name(*unknown))))
}

/// The statement cannot be false.
pub fn obligation(statement: impl Display) -> String {
    format!("(push 1)\n(assert (not {statement}))\n(check-sat)\n(pop 1)\n")
}

fn apply(operator: &str, neutral: &str, terms: impl IntoIterator<Item = String>) -> String {
    let mut terms = terms.into_iter().collect_vec();
    match terms.len() {
        0 | 1 => terms.pop().unwrap_or_else(|| neutral.to_owned()),
        _ => format!("({operator} {})", terms.join(" ")),
    }
}

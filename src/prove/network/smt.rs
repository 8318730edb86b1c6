//! SMT-LIB terms as text. Every name is made of a fixed word and numbers, and none comes from a user.

use std::fmt::Display;

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{One, Signed};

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

/// Defines `w0`, `w1`, ….
pub fn define_weights(weights: &[BigInt]) -> String {
    let define = |(species, weight): (usize, &BigInt)| {
        format!("(define-fun w{species} () Int {})\n", number(weight.clone()))
    };
    weights.iter().enumerate().map(define).collect()
}

/// An obligation: after the definitions, the statement cannot be false.
pub fn obligation(comment: &str, definitions: &str, statement: impl Display) -> String {
    format!("\n; {comment}\n(push 1)\n{definitions}(assert (not {statement}))\n(check-sat)\n(pop 1)\n")
}

fn apply(operator: &str, neutral: &str, terms: impl IntoIterator<Item = String>) -> String {
    let mut terms = terms.into_iter().collect_vec();
    match terms.len() {
        0 | 1 => terms.pop().unwrap_or_else(|| neutral.to_owned()),
        _ => format!("({operator} {})", terms.join(" ")),
    }
}

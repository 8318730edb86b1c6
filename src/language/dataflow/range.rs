//! Quick ways to see that an output is never negative.

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::{Dataflow, Terms, streams_of};
use crate::language::claim::arithmetic::Constant;
use crate::language::claim::linear::Linear;
use crate::language::claim::{Function, Term, TermKind};
use crate::language::syntax::Operator;
use crate::support::Limits;
use crate::support::platform::with_stack;

/// Bounds on a value. `None` is no bound.
#[derive(Clone, Default)]
struct Range {
    least: Option<BigInt>,
    most: Option<BigInt>,
}

impl Terms {
    /// For each output, whether interval arithmetic or the signs in its sum show that it is never negative.
    pub fn are_plainly_natural(&self, dataflow: &Dataflow, limits: Limits) -> Vec<bool> {
        let mut shared = Vec::new();
        for (term, uses) in self.shared.iter().zip(self.uses()) {
            shared.push(if uses == 0 { Range::default() } else { Range::of(term, &shared, limits) });
        }
        let is_natural = |(term, value): (&Term, &super::Value)| {
            Range::of(term, &shared, limits).least.is_some_and(|least| !least.is_negative())
                || value.parts().all(|(_, linear)| dataflow.has_no_negative_term(linear))
        };
        self.outputs.iter().zip(&dataflow.outputs).map(is_natural).collect()
    }
}

impl Dataflow {
    /// With each difference taken apart, so that `a - a % 7` is seen to be a multiple of a quotient.
    fn has_no_negative_term(&self, linear: &Linear) -> bool {
        let [supplied, undone] = streams_of(self.inputs);
        let mut opened = Linear::constant(linear.constant.clone());
        for terms in linear.sum().chunk_by(|one, other| one.0 / 2 == other.0 / 2) {
            opened = opened.plus(match self.difference_in(&terms.to_vec()) {
                Some((inner, _, factor)) => Linear::of_terms(inner.clone()).times(&factor),
                None => Linear::of_terms(terms.to_vec()),
            });
        }
        // The value is the same whatever the election does, so it may be taken to undo nothing.
        let mut constant = opened.constant.clone();
        for (stream, factor) in opened.sum() {
            if stream == supplied {
                constant += factor;
            } else if stream != undone && factor.is_negative() {
                return false;
            }
        }
        !constant.is_negative()
    }
}

impl Range {
    fn of(term: &Term, shared: &[Range], limits: Limits) -> Self {
        let of = |term: &Term| with_stack(|| Self::of(term, shared, limits));
        match term.kind() {
            _ if term.is_constant() => match term.value(limits) {
                Ok(Constant::Integer(value)) => Self::only(value),
                _ => Self::default(),
            },
            TermKind::Variable(variable) => Terms::position_of(variable)
                .map_or(Self { least: Some(BigInt::ZERO), most: None }, |position| shared[position].clone()),
            TermKind::Negate(inner) => of(inner).opposite(),
            TermKind::Chain(first, links) => links
                .iter()
                .fold(of(first), |left, (operator, operand)| left.combined(*operator, of(operand))),
            TermKind::Call(function, arguments) => {
                let (first, others) = (of(&arguments[0]), arguments[1..].iter().map(of));
                match function {
                    Function::Abs => first.clone().opposite().larger(first).larger(Self::only(BigInt::ZERO)),
                    Function::Max => others.fold(first, Self::larger),
                    Function::Min => {
                        others.map(Self::opposite).fold(first.opposite(), Self::larger).opposite()
                    }
                }
            }
            TermKind::If { then, otherwise, .. } => {
                let (then, otherwise) = (of(then), of(otherwise));
                Self { least: then.least.clone().min(otherwise.least.clone()), ..then.larger(otherwise) }
            }
            _ => unreachable!("the other kinds are conditions"),
        }
    }

    fn only(value: BigInt) -> Self {
        Self { least: Some(value.clone()), most: Some(value) }
    }

    fn larger(self, other: Range) -> Self {
        let most = self.most.zip(other.most).map(|(one, other)| one.max(other));
        Self { least: self.least.max(other.least), most }
    }

    fn opposite(self) -> Self {
        Self { least: self.most.map(|most| -most), most: self.least.map(|least| -least) }
    }

    fn only_value(&self) -> Option<BigInt> {
        [&self.least, &self.most].into_iter().all_equal_value().ok()?.clone()
    }

    /// Applies an operation with the size of the constant, which keeps the order, and then its sign.
    fn mapped(self, constant: &BigInt, operation: fn(&BigInt, &BigInt) -> BigInt) -> Self {
        let [least, most] =
            [self.least, self.most].map(|end| end.map(|end| operation(&end, &constant.abs())));
        if constant.is_negative() { Self { least, most }.opposite() } else { Self { least, most } }
    }

    fn combined(self, operator: Operator, other: Range) -> Self {
        let sum = |one: Option<BigInt>, other: Option<BigInt>| Some(one? + other?);
        match (operator, self.only_value(), other.only_value()) {
            (Operator::Add, ..) => {
                Self { least: sum(self.least, other.least), most: sum(self.most, other.most) }
            }
            (Operator::Subtract, ..) => self.combined(Operator::Add, other.opposite()),
            (Operator::Multiply, Some(factor), _) => other.mapped(&factor, |end, factor| end * factor),
            (Operator::Multiply, _, Some(factor)) => self.mapped(&factor, |end, factor| end * factor),
            (Operator::Divide, _, Some(divisor)) if !divisor.is_zero() => {
                self.mapped(&divisor, BigInt::div_floor)
            }
            (Operator::Remainder, _, Some(modulus)) => {
                Self { least: Some(BigInt::ZERO), most: Some(modulus.abs() - 1) }
            }
            _ => Self::default(),
        }
    }
}

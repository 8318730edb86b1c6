//! A number as a sum of streams, parts of which may count only under conditions.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use crate::language::claim::linear::{Linear, gcd};

/// Conditions by their numbers, in ascending order, each with the truth value that it must have.
pub type Guard = Vec<(usize, bool)>;

/// The sum of the parts whose guards hold. No part is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Value(BTreeMap<Guard, Linear>);

impl From<Linear> for Value {
    fn from(linear: Linear) -> Self {
        Self::from_iter([(Guard::new(), linear)])
    }
}

impl FromIterator<(Guard, Linear)> for Value {
    fn from_iter<Parts: IntoIterator<Item = (Guard, Linear)>>(parts: Parts) -> Self {
        let mut value = Self::default();
        parts.into_iter().for_each(|(guard, linear)| value.add(guard, linear));
        value
    }
}

impl Value {
    pub fn constant(constant: BigInt) -> Self {
        Linear::constant(constant).into()
    }

    pub fn parts(&self) -> impl Iterator<Item = (&Guard, &Linear)> {
        self.0.iter()
    }

    pub fn into_parts(self) -> impl Iterator<Item = (Guard, Linear)> {
        self.0.into_iter()
    }

    /// The part that always counts.
    pub fn unguarded(&self) -> Linear {
        self.0.get(&Guard::new()).cloned().unwrap_or_default()
    }

    /// The condition that was made last, of those that it depends on.
    pub fn last_condition(&self) -> Option<usize> {
        self.0.keys().filter_map(|guard| guard.last()).map(|&(condition, _)| condition).max()
    }

    pub fn as_constant(&self) -> Option<BigInt> {
        let is_constant = self.parts().all(|(guard, linear)| guard.is_empty() && linear.parts.is_empty());
        is_constant.then(|| self.unguarded().constant)
    }

    /// What it takes to copy it.
    pub fn size(&self) -> u64 {
        self.parts().map(|(guard, linear)| 1 + guard.len() + linear.parts.len()).sum::<usize>() as u64
    }

    pub fn numbers(&self) -> impl Iterator<Item = &BigInt> {
        self.0.values().flat_map(|linear| linear.parts.values().chain([&linear.constant]))
    }

    pub fn plus(mut self, other: Value) -> Self {
        other.into_parts().for_each(|(guard, linear)| self.add(guard, linear));
        self
    }

    pub fn minus(self, other: Value) -> Self {
        self.plus(other.opposite())
    }

    pub fn opposite(self) -> Self {
        self.times(&-BigInt::ONE)
    }

    pub fn times(self, factor: &BigInt) -> Self {
        let parts = self.into_parts().filter(|_| !factor.is_zero());
        parts.map(|(guard, linear)| (guard, linear.times(factor))).collect()
    }

    /// A positive factor, and the value without it, whose numbers have no common one.
    pub fn factorised(&self) -> (BigInt, Value) {
        let factor =
            self.numbers().fold(BigInt::ZERO, |factor, number| gcd(factor, number.abs())).max(BigInt::ONE);
        let rest =
            self.parts().map(|(guard, linear)| (guard.clone(), linear.clone().divided(&factor))).collect();
        (factor, rest)
    }

    /// What the value is if the condition has this truth value.
    pub fn given(&self, condition: usize, holds: bool) -> Self {
        let possible = self.parts().filter(|(guard, _)| !guard.contains(&(condition, !holds)));
        let others = |guard: &Guard| guard.iter().copied().filter(|&(other, _)| other != condition).collect();
        possible.map(|(guard, linear)| (others(guard), linear.clone())).collect()
    }

    /// The value if the condition has this truth value, and otherwise 0.
    pub fn only_if(&self, condition: usize, holds: bool) -> Self {
        let guarded = |(mut guard, linear): (Guard, Linear)| {
            guard.insert(guard.partition_point(|&(other, _)| other < condition), (condition, holds));
            (guard, linear)
        };
        self.given(condition, holds).into_parts().map(guarded).collect()
    }

    fn add(&mut self, guard: Guard, linear: Linear) {
        let own = self.0.remove(&guard).unwrap_or_default();
        // The shorter goes into the longer, so that a sum that a recursion builds takes linear time.
        let sum = if own.parts.len() >= linear.parts.len() { own.plus(linear) } else { linear.plus(own) };
        if sum != Linear::default() {
            self.0.insert(guard, sum);
        }
    }
}

//! Arithmetic on sums of streams. Each operation adds the gates that it needs.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::{Dataflow, Gate, by_sign, streams_of};
use crate::language::claim::Place;
use crate::language::claim::linear::{Formula, Linear, Sum, gcd};

/// A sum with more terms, or more bits in its factors, gets a gate of its own.
const MOST_TERMS: usize = 8;
const MOST_BITS: u64 = 64;
/// A divisor with two ones that are at most this far apart needs no head start.
const WIDEST_GAP: u64 = 2;

/// What a binary counter must hold at first, so that it overflows exactly when it has counted the divisor.
///
/// A counter for a divisor such as 3, 5 or 12 needs none. It also overflows when its top token meets one for the rest.
pub fn head_start(divisor: &BigInt) -> BigInt {
    let gap = divisor.bits() - 1 - divisor.trailing_zeros().unwrap_or(0);
    if divisor.magnitude().count_ones() <= 2 && gap <= WIDEST_GAP {
        return BigInt::ZERO;
    }
    (BigInt::ONE << divisor.bits()) - divisor
}

/// The value of a [`Gate::Difference`] of this sum. A stream that stays empty is left out.
pub fn both_streams(gate: usize, sum: &Sum) -> Linear {
    let signed = streams_of(gate).into_iter().zip([BigInt::ONE, -BigInt::ONE]);
    Linear::of_terms(signed.filter(|(_, sign)| sum.iter().any(|(_, factor)| factor.sign() == sign.sign())))
}

impl Dataflow {
    pub(super) fn new(inputs: usize) -> Self {
        let gates = (0..inputs).map(Gate::Input).chain([Gate::One]).collect();
        Self { gates, origins: Vec::new(), conditions: Default::default(), outputs: Vec::new(), inputs }
    }

    /// `max(x, 0)` is the positive part of x, less the smaller of its two parts.
    pub(super) fn positive_part(&mut self, linear: Linear, origin: &Place) -> Linear {
        let numbers = || linear.parts.values().chain([&linear.constant]);
        if !numbers().any(Signed::is_negative) {
            return linear;
        } else if !numbers().any(Signed::is_positive) {
            return Linear::default();
        }
        let streams = self.streams_in(linear);
        let factor = streams.parts.values().fold(BigInt::ZERO, |factor, own| gcd(factor, own.abs()));
        if factor.is_zero() {
            return streams;
        }
        let mut sides = by_sign(&streams.divided(&factor).sum());
        let positive = Linear::of_terms(sides[0].clone());
        sides.sort();
        let smaller = self.first_stream(Gate::Minimum(sides), origin);
        positive.minus(smaller).times(&factor)
    }

    /// Rounds down. Whole multiples of the divisor pass the counter by, which leaves it only positive factors.
    pub(super) fn quotient(&mut self, dividend: Linear, divisor: &BigInt, origin: &Place) -> Linear {
        let common =
            dividend.parts.values().fold(divisor.clone(), |common, factor| gcd(common, factor.abs()));
        let (mut dividend, divisor) = (dividend.divided(&common), divisor / &common);
        if divisor.is_one() {
            return dividend;
        }
        let (whole, rest) = dividend.constant.div_mod_floor(&divisor);
        dividend.constant = rest;
        let ([supplied, undone], head_start) = (streams_of(self.inputs), head_start(&divisor));
        let streams = self.streams_in(dividend).minus(Linear::of_terms([(undone, head_start.clone())])).sum();

        let passing = streams.iter().map(|(stream, factor)| (*stream, factor.div_floor(&divisor)));
        let counted = streams.iter().map(|(stream, factor)| (*stream, factor.mod_floor(&divisor)));
        let passing = Linear::of_terms(passing).plus(Linear::constant(whole));
        let dividend = Linear::of_terms(counted).plus(Linear::of_terms([(supplied, head_start)])).sum();
        passing.plus(self.first_stream(Gate::Counter { dividend, divisor }, origin))
    }

    /// The sum if the condition holds, and otherwise 0.
    pub(super) fn switched(&mut self, linear: Linear, condition: usize, origin: &Place) -> Linear {
        let mut terms = Vec::new();
        for (stream, factor) in self.streams_in(linear).sum() {
            let [on, off] = streams_of(self.add(Gate::Switch { condition, stream }, origin));
            terms.extend([(on, factor.clone()), (off, -factor)]);
        }
        Linear::of_terms(terms)
    }

    /// The value in at most two streams, of which most has cancelled.
    pub(super) fn difference(&mut self, linear: Linear, origin: &Place) -> Linear {
        let sum = self.streams_in(linear).sum();
        both_streams(self.add(Gate::Difference(sum.clone()), origin), &sum)
    }

    /// The value in a form that is cheap to copy.
    pub(super) fn shortened(&mut self, linear: Linear, origin: &Place) -> Linear {
        let bits: u64 = linear.parts.values().chain([&linear.constant]).map(BigInt::bits).sum();
        let is_short = linear.parts.is_empty() || (linear.parts.len() <= MOST_TERMS && bits <= MOST_BITS);
        if is_short { linear } else { self.difference(linear, origin) }
    }

    /// The number of the formula or of its negation, and whether it is the formula itself.
    pub(super) fn condition(&mut self, formula: Formula) -> (usize, bool) {
        match self.conditions.get_index_of(&formula.clone().negated()) {
            Some(opposite) => (opposite, false),
            None => (self.conditions.insert_full(formula).0, true),
        }
    }

    fn first_stream(&mut self, gate: Gate, origin: &Place) -> Linear {
        Linear::of_terms([(streams_of(self.add(gate, origin))[0], BigInt::ONE)])
    }

    fn add(&mut self, gate: Gate, origin: &Place) -> usize {
        let (number, is_new) = self.gates.insert_full(gate);
        self.origins.extend(is_new.then(|| origin.clone()));
        number
    }
}

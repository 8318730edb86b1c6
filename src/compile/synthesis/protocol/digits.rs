//! The `leading digits` construction for the sign of a sum with large coefficients.
//!
//! An agent's *head* is the signed power of two nearest to its value. Equal heads cancel or carry,
//! and opposite heads one place apart subtract. Each step uses up a signed binary digit, and leaves
//! an agent a head and some tail of its coefficient, so the states are quadratic in the bits. When no
//! step is left, the largest value outweighs all opposite ones. One agent, the *reader*, is found by
//! election. That role moves to the largest value, and the others copy its sign.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::quiet::Broadcasting;
use super::table::{Construction, Description};
use crate::compile::synthesis::labels::{Label, Staircase};

pub struct Digits<'a> {
    stairs: &'a Staircase<'a>,
    /// Heads do not carry beyond this place.
    top: u64,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct State {
    value: BigInt,
    /// `None` for a reader, which has the label of its value.
    told: Option<Label>,
}

impl<'a> Digits<'a> {
    /// `None` unless the label depends on the sign of the sum alone.
    pub fn new(stairs: &'a Staircase<'a>) -> Option<Self> {
        let top = stairs.quantity.sum.iter().map(|(_, coefficient)| place_of_head(coefficient)).max()?;
        let is_by_sign = stairs.edges.iter().all(|edge| edge.is_zero() || edge.is_one());
        (is_by_sign && stairs.quantity.has_mixed_signs()).then_some(Self { stairs, top })
    }

    pub fn size_bound(&self) -> BigInt {
        // The signed digits of n are where 3n and n differ.
        let digits =
            |coefficient: &BigInt| ((coefficient.magnitude() * 3_u8) ^ coefficient.magnitude()).count_ones();
        let tails: u64 = self.stairs.quantity.sum.iter().map(|(_, coefficient)| digits(coefficient)).sum();
        BigInt::from(tails + 1) * (self.top + 1) * (self.stairs.labels.count() + 1)
    }

    /// The larger value comes first, before and after.
    fn exchange(&self, larger: &BigInt, smaller: &BigInt) -> Option<[BigInt; 2]> {
        if smaller.is_zero() {
            return None;
        }
        let (high, low) = (place_of_head(larger), place_of_head(smaller));
        let is_opposite = larger.sign() != smaller.sign();
        if !(if is_opposite { high <= low + 1 } else { high == low && high < self.top }) {
            return None;
        }
        let head = smaller.signum() << low;
        let mut values = [larger + &head, smaller - head];
        values.sort_by(|one, other| other.magnitude().cmp(one.magnitude()));
        Some(values)
    }
}

/// The value is not zero. It lies from 3/4 of its head up to, but short of, 3/2 of it.
fn place_of_head(value: &BigInt) -> u64 {
    let place = value.bits() - 1;
    place + u64::from(place > 0 && value.magnitude().bit(place - 1))
}

impl Construction for Digits<'_> {
    type State = State;

    fn start(&self, input: usize) -> State {
        State { value: self.stairs.quantity.coefficient(input), told: None }
    }

    fn meet(&self, first: &State, second: &State) -> Option<[State; 2]> {
        if first.value.magnitude() < second.value.magnitude() {
            return None;
        }
        let has_reader = first.told.is_none() || second.told.is_none();
        let unchanged = || has_reader.then(|| [first.value.clone(), second.value.clone()]);
        let [larger, smaller] = self.exchange(&first.value, &second.value).or_else(unchanged)?;
        // Without a reader the labels do not matter, and the larger value's own makes no new state.
        let told = Some(self.stairs.label(&larger));
        Some([State { value: larger, told: told.filter(|_| !has_reader) }, State { value: smaller, told }])
    }

    fn describe(&self, State { value, told }: &State) -> Description {
        match *told {
            None => Description::of_value("Reader", "a reader that holds", value, self.stairs.label(value)),
            Some(label) => Description::told(value, &self.stairs.labels, label),
        }
    }
}

impl Broadcasting for Digits<'_> {
    fn blank(&self) -> State {
        State { value: BigInt::ZERO, told: Some(self.stairs.label(&BigInt::ZERO)) }
    }

    fn untold(&self, state: State) -> State {
        State { told: state.told.and(self.blank().told), ..state }
    }
}

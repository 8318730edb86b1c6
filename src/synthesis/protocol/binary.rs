//! The `binary` construction for `sum >= k` and `sum == k`, after Blondin, Esparza and Jaax, "Large
//! flocks of small birds: on the minimal size of population protocols", STACS 2018.
//!
//! An agent holds 0, a power of two, or a leading part of k in binary. Two agents pool if the sum is
//! again such a value. When none can, the others hold less than the next bit of k, so the whole sum
//! is below k. Two agents that hold enough between them convert everyone.

use num_bigint::BigInt;
use num_traits::Zero;

use super::table::{Construction, Description};
use crate::synthesis::labels::Steps;
use crate::synthesis::show;

pub struct Binary<'a> {
    steps: &'a Steps<'a>,
    threshold: &'a BigInt,
    /// From this sum on the label stays: k, or for an equality k + 1.
    enough: &'a BigInt,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum State {
    Holder(BigInt),
    /// It holds 0, and has met an agent with exactly k.
    Told,
    Enough,
}

impl<'a> Binary<'a> {
    /// `None` for any other predicate, or if an input is worth no value that an agent can hold.
    pub fn new(steps: &'a Steps<'a>) -> Option<Self> {
        let (threshold, enough) = match &steps.edges[..] {
            [threshold] => (threshold, threshold),
            [threshold, next] if *next == threshold + 1 => (threshold, next),
            _ => return None,
        };
        let binary = Self { steps, threshold, enough };
        let fits = |(_, coefficient): &(usize, BigInt)| coefficient >= enough || binary.can_hold(coefficient);
        (steps.quantity.only_grows() && steps.quantity.sum.iter().all(fits)).then_some(binary)
    }

    pub fn size_bound(&self) -> BigInt {
        (self.threshold.bits() + self.threshold.magnitude().count_ones() + 3).into()
    }

    fn can_hold(&self, value: &BigInt) -> bool {
        let zeros = value.trailing_zeros().unwrap_or(0);
        let is_leading_part =
            value.bits() == self.threshold.bits() && value >> zeros == self.threshold >> zeros;
        value.bits() == zeros + 1 || is_leading_part
    }
}

impl Construction for Binary<'_> {
    type State = State;

    fn start(&self, input: usize) -> State {
        let value = self.steps.quantity.coefficient(input);
        if value >= *self.enough { State::Enough } else { State::Holder(value) }
    }

    fn meet(&self, first: &State, second: &State) -> Option<[State; 2]> {
        let (one, other) = match (first, second) {
            (State::Enough, _) => return Some([State::Enough, State::Enough]),
            (State::Holder(one), State::Holder(other)) if one >= other => (one, other),
            _ => return None,
        };
        if other.is_zero() {
            return (one == self.threshold).then(|| [first.clone(), State::Told]);
        }
        let sum = one + other;
        if sum >= *self.enough {
            return Some([State::Enough, State::Enough]);
        }
        self.can_hold(&sum).then_some([State::Holder(sum), State::Holder(BigInt::ZERO)])
    }

    fn describe(&self, state: &State) -> Description {
        match state {
            State::Holder(value) => {
                let shown = show(value);
                let holder = Description::busy(
                    format!("V {shown}"),
                    format!("holds {shown}"),
                    self.steps.label(value),
                );
                Description { is_idle: value.is_zero(), ..holder }
            }
            State::Told => Description::follower(&self.steps.labels, self.steps.label(self.threshold)),
            State::Enough => {
                let role = format!("knows that the sum is at least {}", show(self.enough));
                Description {
                    name: "Enough".to_owned(),
                    role,
                    label: self.steps.label(self.enough),
                    is_idle: true,
                }
            }
        }
    }
}

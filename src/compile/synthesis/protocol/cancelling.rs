//! The `cancelling` construction for a sum with mixed signs: a silent form of the threshold protocol
//! of Angluin et al., "Computation in networks of passively mobile finite-state sensors", PODC 2004.
//!
//! Agents hold signed values, and opposite ones cancel. A value is *sure* if it is beyond every bound
//! on its side. Others of one sign pool until they are sure. In the end there is one holder, or some
//! are sure and all have their sign. A holder that a sure one has overruled keeps quiet.

use num_bigint::{BigInt, Sign};
use num_traits::Zero;

use super::quiet::Broadcasting;
use super::table::{Construction, Description};
use crate::compile::synthesis::labels::{Label, Staircase};
use crate::compile::synthesis::show;

pub struct Cancelling<'a> {
    stairs: &'a Staircase<'a>,
    /// The sure values that are nearest to zero.
    sure_above: BigInt,
    sure_below: BigInt,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum State {
    Holder(BigInt),
    /// A holder that has the label of the sure values of its sign, and does not broadcast it.
    Overruled(BigInt),
    Follower(Label),
}

impl<'a> Cancelling<'a> {
    pub fn new(stairs: &'a Staircase<'a>) -> Option<Self> {
        let sure_above = stairs.edges.last()?.clone().max(BigInt::ONE);
        let sure_below = (stairs.edges.first()? - 1_u8).min(-BigInt::ONE);
        stairs.quantity.has_mixed_signs().then_some(Self { stairs, sure_above, sure_below })
    }

    pub fn size_bound(&self) -> BigInt {
        let coefficients = || self.stairs.quantity.sum.iter().map(|(_, coefficient)| coefficient);
        let highest = coefficients().fold(&self.sure_above, Ord::max);
        let lowest = coefficients().fold(&self.sure_below, Ord::min);
        (highest - lowest) + (&self.sure_above - &self.sure_below) + self.stairs.labels.count() - 1
    }

    fn nearest_sure(&self, value: &BigInt) -> &BigInt {
        if value.sign() == Sign::Minus { &self.sure_below } else { &self.sure_above }
    }

    fn is_sure(&self, value: &BigInt) -> bool {
        value.magnitude() >= self.nearest_sure(value).magnitude()
    }

    fn pooled(&self, sum: BigInt) -> [State; 2] {
        let follower = State::Follower(self.stairs.label(&sum));
        [State::Holder(sum), follower]
    }

    fn overruled(&self, value: BigInt) -> State {
        let agrees = self.stairs.label(&value) == self.stairs.label(self.nearest_sure(&value));
        if agrees { State::Holder(value) } else { State::Overruled(value) }
    }
}

impl Construction for Cancelling<'_> {
    type State = State;

    fn start(&self, input: usize) -> State {
        State::Holder(self.stairs.quantity.coefficient(input))
    }

    fn meet(&self, first: &State, second: &State) -> Option<[State; 2]> {
        let (one, other) = match (first, second) {
            (State::Holder(held), State::Follower(_)) => return Some(self.pooled(held.clone())),
            (State::Holder(one) | State::Overruled(one), State::Holder(other) | State::Overruled(other)) => {
                (one, other)
            }
            _ => return None,
        };
        if one.sign() != other.sign() {
            return Some(self.pooled(one + other));
        }
        match (self.is_sure(one), self.is_sure(other)) {
            (true, false) => Some([first.clone(), self.overruled(other.clone())]),
            (false, false) if !one.is_zero() => {
                let (sum, sure) = (one + other, self.nearest_sure(one));
                if sum.magnitude() <= sure.magnitude() {
                    return Some(self.pooled(sum));
                }
                Some([State::Holder(sure.clone()), self.overruled(sum - sure)])
            }
            _ => None,
        }
    }

    fn describe(&self, state: &State) -> Description {
        match state {
            State::Holder(value) => Description::of_value("H", "holds", value, self.stairs.label(value)),
            State::Overruled(value) => {
                let (shown, label) = (show(value), self.stairs.label(self.nearest_sure(value)));
                let role = format!("holds {shown}, and has met a larger value");
                Description::busy(format!("Quiet {shown}"), role, label)
            }
            State::Follower(label) => Description::told(&BigInt::ZERO, &self.stairs.labels, *label),
        }
    }
}

impl Broadcasting for Cancelling<'_> {
    fn blank(&self) -> State {
        State::Follower(self.stairs.label(&BigInt::ZERO))
    }

    fn untold(&self, state: State) -> State {
        // A holder of 0 is needed only to wake an overruled value.
        let is_by_sign = self.is_sure(&BigInt::ONE) && self.is_sure(&-BigInt::ONE);
        match &state {
            State::Follower(_) => self.blank(),
            State::Holder(value) if value.is_zero() && is_by_sign => self.blank(),
            _ => state,
        }
    }
}

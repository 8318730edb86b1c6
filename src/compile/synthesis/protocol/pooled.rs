//! The `monoid` construction, after Angluin et al., "Computation in networks of passively mobile
//! finite-state sensors", PODC 2004.
//!
//! Each agent starts as the holder of its input's element. Two holders pool their elements, and one
//! becomes a follower. The last holder has the sum of all, and the followers copy its label. An
//! element that no input can change needs no followers: it converts everyone.

use num_bigint::BigInt;

use super::quiet::Broadcasting;
use super::table::{Construction, Description};
use crate::compile::synthesis::labels::Label;
use crate::compile::synthesis::monoid::{Element, IDENTITY, Monoid};

pub struct Pooled<'a> {
    monoid: &'a Monoid<'a>,
    sums: Vec<Vec<u32>>,
    is_absorbing: Vec<bool>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum State {
    Holder(Element),
    Follower(Label),
}

impl<'a> Pooled<'a> {
    pub fn new(monoid: &'a Monoid<'a>) -> Self {
        let is_absorbing = (0..monoid.len()).map(|element| monoid.is_absorbing(element)).collect();
        Self { monoid, sums: monoid.addition_table(), is_absorbing }
    }
}

impl Construction for Pooled<'_> {
    type State = State;

    fn start(&self, input: usize) -> State {
        State::Holder(self.monoid.after_input(IDENTITY, input))
    }

    fn meet(&self, first: &State, second: &State) -> Option<[State; 2]> {
        let sum = match (*first, *second) {
            (State::Holder(one), State::Holder(other)) => self.sums[one][other] as Element,
            (State::Holder(held), State::Follower(_)) => held,
            (State::Follower(_), _) => return None,
        };
        let partner =
            if self.is_absorbing[sum] { State::Holder(sum) } else { State::Follower(self.monoid.label(sum)) };
        Some([State::Holder(sum), partner])
    }

    fn describe(&self, state: &State) -> Description {
        match *state {
            State::Holder(element) => {
                let values = self.monoid.show(element);
                let is_idle = self.is_absorbing[element];
                let role = if is_idle { "knows the answer".to_owned() } else { format!("holds {values}") };
                Description { name: format!("H {values}"), role, label: self.monoid.label(element), is_idle }
            }
            State::Follower(label) => Description::told(&BigInt::ZERO, &self.monoid.labels, label),
        }
    }
}

impl Broadcasting for Pooled<'_> {
    fn blank(&self) -> State {
        State::Follower(self.monoid.label(IDENTITY))
    }

    fn untold(&self, state: State) -> State {
        if matches!(state, State::Follower(_) | State::Holder(IDENTITY)) { self.blank() } else { state }
    }
}

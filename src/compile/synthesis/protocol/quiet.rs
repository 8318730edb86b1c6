//! A construction that works out its label and does not broadcast it.
//!
//! The *usual* label is that of the value 0. An agent that would only have been told a label has the
//! usual one. In the end, each agent with another label is right, and if there is none, the usual one is.

use num_traits::Zero;

use super::table::{Construction, Description};
use crate::language::claim::linear::Quantity;

pub trait Broadcasting: Construction {
    /// An agent that holds nothing, with the usual label.
    fn blank(&self) -> Self::State;

    /// The state without what it was told.
    fn untold(&self, state: Self::State) -> Self::State;
}

pub struct Quiet<'a, C> {
    pub construction: C,
    pub quantity: &'a Quantity,
}

impl<C: Broadcasting> Construction for Quiet<'_, C> {
    type State = C::State;

    /// An input that the quantity lacks is blank, and so is one beyond the last.
    fn start(&self, input: usize) -> C::State {
        match self.quantity.coefficient(input).is_zero() {
            true => self.construction.blank(),
            false => self.construction.untold(self.construction.start(input)),
        }
    }

    fn meet(&self, first: &C::State, second: &C::State) -> Option<[C::State; 2]> {
        let [one, other] =
            self.construction.meet(first, second)?.map(|state| self.construction.untold(state));
        // A state that converts everyone is needed only once.
        let is_conversion = one == other && self.construction.describe(&one).is_idle;
        Some([one, if is_conversion { self.construction.blank() } else { other }])
    }

    fn describe(&self, state: &C::State) -> Description {
        self.construction.describe(state)
    }
}

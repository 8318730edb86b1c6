//! The `tower` construction for `sum >= k`, from Blondin, Esparza and Jaax, "Large flocks of small
//! birds: on the minimal size of population protocols", STACS 2018.
//!
//! Each agent starts on level 1. Of two agents on one level, one climbs. So level k is reached exactly
//! if there are k agents, and it converts everyone. It has k states, which is the fewest only for k = 3.

use num_traits::{One, ToPrimitive};

use super::table::{Construction, Description};
use crate::compile::synthesis::labels::Staircase;

/// For any other k, `binary` or `monoid` is no larger.
const USEFUL_HEIGHT: u32 = 3;

pub struct Tower<'a> {
    stairs: &'a Staircase<'a>,
    pub height: u32,
}

impl<'a> Tower<'a> {
    /// `None` unless each input is worth 1, or is enough by itself.
    pub fn new(stairs: &'a Staircase<'a>, inputs: usize) -> Option<Self> {
        let ([threshold], quantity) = (&stairs.edges[..], stairs.quantity) else { return None };
        let height = threshold.to_u32().filter(|&height| height == USEFUL_HEIGHT)?;
        let fits = quantity.sum.iter().all(|(_, worth)| worth.is_one() || worth >= threshold);
        (quantity.only_grows() && quantity.sum.len() == inputs && fits).then_some(Self { stairs, height })
    }
}

impl Construction for Tower<'_> {
    type State = u32;

    fn start(&self, input: usize) -> u32 {
        if self.stairs.quantity.coefficient(input).is_one() { 1 } else { self.height }
    }

    fn meet(&self, &first: &u32, &second: &u32) -> Option<[u32; 2]> {
        if first == self.height {
            return Some([first; 2]);
        }
        (first == second).then_some([first + 1, first])
    }

    fn describe(&self, &level: &u32) -> Description {
        let (role, label) = (format!("knows of at least {level}"), self.stairs.label(&level.into()));
        Description { name: format!("Level {level}"), role, label, is_idle: level == self.height }
    }
}

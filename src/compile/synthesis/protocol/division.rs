//! The `division` construction, for one bound on a sum with large coefficients.
//!
//! With a base D, the sum is D · q + r. Agents pool their remainders, so that one ends with r. Each
//! pooling gives the other agent a part of q, as an input to a second protocol, whose coefficients
//! are about D times smaller. The range of r starts at the bound modulo D, so q alone tells the label.

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::table::{Construction, Description, Table};
use crate::compile::synthesis::labels::{Label, Staircase};
use crate::compile::synthesis::{Task, show};
use crate::language::claim::linear::Formula;
use crate::network::transition_function::StateId;

/// Below this, nothing is saved.
const LEAST_COEFFICIENT: u32 = 16;
/// The bases that are tried, in tenths of the square root of the largest coefficient.
const BASES: [u32; 5] = [10, 14, 20, 30, 45];

/// One way to divide the sum.
pub struct Base<'a> {
    stairs: &'a Staircase<'a>,
    pub size: BigInt,
    least_remainder: BigInt,
    /// In ascending order, each part of the quotient that a pooling can give.
    quotients: Vec<BigInt>,
}

pub struct Division<'a> {
    pub base: &'a Base<'a>,
    /// The protocol that decides [`Base::task`].
    pub quotient: &'a Table<'a>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum State {
    /// An input that has not pooled yet.
    Fresh(BigInt),
    Remainder(BigInt, Label),
    Quotient(StateId),
}

impl<'a> Base<'a> {
    /// A guess at the states for the best base, if the construction applies.
    pub fn size_bound(stairs: &Staircase) -> Option<BigInt> {
        let root = root_of_largest_coefficient(stairs)?;
        Some(root * 10 + 6 * stairs.edges[0].bits() + stairs.quantity.sum.len())
    }

    pub fn all(stairs: &'a Staircase<'a>) -> Vec<Self> {
        let sizes = root_of_largest_coefficient(stairs).into_iter().cartesian_product(BASES);
        sizes.map(|(root, tenths)| Self::new(stairs, root * tenths / 10)).collect()
    }

    /// What the parts of the quotient must decide. Each value of one is an input.
    pub fn task(&self, most_reactions: u64) -> Task {
        let sum = self.quotients.iter().cloned().enumerate().filter(|(_, part)| !part.is_zero()).collect();
        let formula = Formula::at_least(sum, self.stairs.edges[0].div_ceil(&self.size));
        Task { formula, names: self.quotients.iter().map(show).collect(), most_reactions }
    }

    fn new(stairs: &'a Staircase<'a>, size: BigInt) -> Self {
        let bound = &stairs.edges[0];
        let least_remainder = bound - bound.div_ceil(&size) * &size;
        let mut base = Self { stairs, size, least_remainder, quotients: Vec::new() };
        // 0 lies between the extreme remainders, and is the worth of an input that the sum lacks.
        let remainders = [base.least_remainder.clone(), BigInt::ZERO, &base.least_remainder + &base.size - 1];
        let worths =
            stairs.quantity.sum.iter().map(|(_, worth)| worth).chain(&remainders).unique().collect_vec();
        let sums = worths.iter().cartesian_product(&worths).map(|(&one, &other)| one + other);
        base.quotients = sums.map(|sum| base.divide(sum).0).sorted().dedup().collect();
        base
    }

    fn divide(&self, value: BigInt) -> (BigInt, BigInt) {
        let (quotient, above_least) = (value - &self.least_remainder).div_mod_floor(&self.size);
        (quotient, above_least + &self.least_remainder)
    }
}

fn root_of_largest_coefficient(stairs: &Staircase) -> Option<BigInt> {
    let largest = stairs.quantity.sum.iter().map(|(_, coefficient)| coefficient.abs()).max()?;
    let applies =
        stairs.quantity.modulus.is_none() && stairs.edges.len() == 1 && largest >= LEAST_COEFFICIENT.into();
    applies.then(|| largest.sqrt())
}

impl Division<'_> {
    fn label_of(&self, state: StateId) -> Label {
        let answer = self.quotient.labels.answer(self.quotient.states[state as usize].label);
        self.base.stairs.label(&(&self.base.stairs.edges[0] - u8::from(answer != Some(true))))
    }
}

impl Construction for Division<'_> {
    type State = State;

    fn start(&self, input: usize) -> State {
        State::Fresh(self.base.stairs.quantity.coefficient(input))
    }

    fn meet(&self, first: &State, second: &State) -> Option<[State; 2]> {
        match (first, second) {
            (
                State::Fresh(one) | State::Remainder(one, _),
                State::Fresh(other) | State::Remainder(other, _),
            ) => {
                let (part, remainder) = self.base.divide(one + other);
                let input = self.base.quotients.binary_search(&part).expect("each part is listed");
                let start = self.quotient.starts[input];
                Some([State::Remainder(remainder, self.label_of(start)), State::Quotient(start)])
            }
            (State::Remainder(held, _), &State::Quotient(state)) => {
                Some([State::Remainder(held.clone(), self.label_of(state)), second.clone()])
            }
            (&State::Quotient(one), &State::Quotient(other)) => {
                Some(self.quotient.transitions.change(one, other)?.map(State::Quotient))
            }
            _ => None,
        }
    }

    fn describe(&self, state: &State) -> Description {
        let Base { stairs, size, .. } = self.base;
        match state {
            State::Fresh(worth) => {
                Description::of_value("Fresh", "a new agent, worth", worth, stairs.label(worth))
            }
            State::Remainder(held, label) => {
                let (shown, told) = (show(held), stairs.labels.name(*label));
                let role = format!("holds the remainder {shown}, and was told {told}");
                Description::busy(format!("Rest {shown} {told}"), role, *label)
            }
            &State::Quotient(state) => {
                let own = &self.quotient.states[state as usize];
                let role = format!("in units of {}, {}", show(size), own.role);
                Description { name: format!("Q {}", own.name), role, label: self.label_of(state), ..*own }
            }
        }
    }
}

//! The `binary` construction for `sum >= k` and `sum == k`, after Blondin, Esparza and Jaax, "Large
//! flocks of small birds: on the minimal size of population protocols", STACS 2018.
//!
//! An agent holds 0, a power of two, or a *stage* on the way from the largest power up to k. Equal
//! powers pool. A stage takes the largest power that it lacks, and may give a smaller one as change,
//! which clears a run of ones in k (after Kozachinskiy, "New bounds for the flock-of-birds problem",
//! 2021). When no two can pool, the others hold less than the stage would take, so the whole sum is
//! below k. Two agents that hold enough between them convert everyone.

use std::collections::BTreeMap;

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::Zero;

use super::quiet::Broadcasting;
use super::table::{Construction, Description};
use crate::compile::synthesis::labels::Staircase;
use crate::compile::synthesis::show;

pub struct Binary<'a> {
    stairs: &'a Staircase<'a>,
    threshold: &'a BigInt,
    /// From this sum on the label stays: k, or for an equality k + 1.
    enough: &'a BigInt,
    /// For each stage, the change that it gives. With none at all, the stages are the leading parts of k.
    changes: BTreeMap<BigInt, BigInt>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum State {
    Holder(BigInt),
    /// An agent that holds 0, and has met an agent with exactly k.
    Told,
    Enough,
}

impl<'a> Binary<'a> {
    /// `None` for any other predicate, or if an input is worth no value that an agent can hold.
    pub fn new(stairs: &'a Staircase<'a>) -> Option<Self> {
        let (threshold, enough) = match &stairs.edges[..] {
            [threshold] => (threshold, threshold),
            [threshold, next] if *next == threshold + 1 => (threshold, next),
            _ => return None,
        };
        let coefficients = || stairs.quantity.sum.iter().map(|(_, coefficient)| coefficient);
        let fits =
            |coefficient: &BigInt| coefficient >= enough || is_power_or_leading_part(coefficient, threshold);
        let binary = Self { stairs, threshold, enough, changes: BTreeMap::new() };
        (stairs.quantity.only_grows() && coefficients().all(fits)).then_some(binary)
    }

    /// Lets the stages give change, unless an input would then be worth no stage.
    pub fn with_change(self) -> Self {
        let mut changes = BTreeMap::new();
        let mut stage = highest_power(self.threshold);
        while stage < *self.threshold {
            let lacking = self.threshold - &stage;
            let taken = highest_power(&lacking);
            let change = start_of_longest_run(&(lacking - &taken));
            let next = &stage + taken - &change;
            changes.insert(std::mem::replace(&mut stage, next), change);
        }
        let is_held = |worth: &BigInt| {
            worth >= self.threshold || *worth == highest_power(worth) || changes.contains_key(worth)
        };
        let saves_stages = (changes.len() as u64) + 1 < self.threshold.magnitude().count_ones();
        let is_useful = saves_stages && self.stairs.quantity.sum.iter().all(|(_, worth)| is_held(worth));
        if is_useful { Self { changes, ..self } } else { self }
    }

    pub fn size_bound(&self) -> BigInt {
        (self.threshold.bits() + self.threshold.magnitude().count_ones() + 3).into()
    }
}

fn is_power_or_leading_part(value: &BigInt, whole: &BigInt) -> bool {
    let zeros = value.trailing_zeros().unwrap_or(0);
    let is_leading_part = value.bits() == whole.bits() && value >> zeros == whole >> zeros;
    value.bits() == zeros + 1 || is_leading_part
}

/// The highest power of two in a number above 0.
fn highest_power(value: &BigInt) -> BigInt {
    BigInt::ONE << (value.bits() - 1)
}

/// The lowest bit of the longest run of two or more ones, or else 0. Adding it leaves one of them.
fn start_of_longest_run(value: &BigInt) -> BigInt {
    let stretches = (0..value.bits()).dedup_by_with_count(|&one, &next| value.bit(one) == value.bit(next));
    let runs = stretches.filter(|&(length, start)| length >= 2 && value.bit(start));
    runs.max().map_or(BigInt::ZERO, |(_, start)| BigInt::ONE << start)
}

impl Construction for Binary<'_> {
    type State = State;

    fn start(&self, input: usize) -> State {
        let value = self.stairs.quantity.coefficient(input);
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
        let change = match self.changes.get(one) {
            Some(change) => (*other == highest_power(&(self.threshold - one))).then(|| change.clone())?,
            None => is_power_or_leading_part(&sum, self.threshold).then_some(BigInt::ZERO)?,
        };
        Some([State::Holder(sum - &change), State::Holder(change)])
    }

    fn describe(&self, state: &State) -> Description {
        match state {
            State::Holder(value) => {
                let holder = Description::of_value("V", "holds", value, self.stairs.label(value));
                Description { is_idle: value.is_zero(), ..holder }
            }
            State::Told => {
                Description::told(&BigInt::ZERO, &self.stairs.labels, self.stairs.label(self.threshold))
            }
            State::Enough => {
                let role = format!("knows that the sum is at least {}", show(self.enough));
                let label = self.stairs.label(self.enough);
                Description { name: "Enough".to_owned(), role, label, is_idle: true }
            }
        }
    }
}

impl Broadcasting for Binary<'_> {
    fn blank(&self) -> State {
        State::Holder(BigInt::ZERO)
    }

    fn untold(&self, state: State) -> State {
        if state == State::Told { self.blank() } else { state }
    }
}

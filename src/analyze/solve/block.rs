//! The part of a chain that one linear system is about.

use super::pivot::Accuracy;
use crate::analyze::ExtendedFloat;
use crate::analyze::chain::{Chain, StateId};
use crate::analyze::scalar::Scalar;

/// Some states, numbered from 0, which every run leaves in the end.
pub struct Block {
    starts: Vec<u32>,
    targets: Vec<u32>,
    rates: Vec<f64>,
    /// For each state, the rate at which it leaves the block.
    pub leaks: Vec<f64>,
    /// For each state, the sum of all its rates.
    pub exit_rates: Vec<f64>,
    /// For each state, how often any of its rates, or a sum of them, may have been rounded.
    pub roundings: Vec<f32>,
}

/// Where a state goes next. The weights from one state add up to [`Scalar::ROW_SUM`].
#[derive(Clone, Copy)]
pub struct Entry<T> {
    pub from: u32,
    pub to: u32,
    pub weight: T,
}

/// The jump chain of a block, or what an elimination has left of it.
pub struct Matrix<T> {
    pub entries: Vec<Entry<T>>,
    pub leaks: Vec<T>,
}

impl Block {
    /// `place_of` gives the place in `states` of each state that is there.
    pub fn new(chain: &Chain, states: &[StateId], place_of: impl Fn(StateId) -> Option<u32>) -> Self {
        let most_transitions = states.iter().map(|&state| chain.transitions(state).len()).sum();
        let mut block = Self {
            starts: vec![0],
            targets: Vec::with_capacity(most_transitions),
            rates: Vec::with_capacity(most_transitions),
            leaks: vec![0.0; states.len()],
            exit_rates: states.iter().map(|&state| chain.exit_rate(state)).collect(),
            roundings: states.iter().map(|&state| chain.roundings_at(state) as f32).collect(),
        };
        for (&state, leak) in states.iter().zip(&mut block.leaks) {
            for (target, rate) in chain.transitions(state) {
                if let Some(place) = place_of(target) {
                    block.targets.push(place);
                    block.rates.push(rate);
                } else {
                    *leak += rate;
                }
            }
            block.starts.push(block.targets.len() as u32);
        }
        block
    }

    pub fn len(&self) -> usize {
        self.leaks.len()
    }

    pub fn transition_count(&self) -> usize {
        self.targets.len()
    }

    /// Whether the block is more like a path or a program than like a grid.
    pub fn is_sparse(&self) -> bool {
        2 * self.transition_count() <= 5 * self.len()
    }

    /// The transitions that stay in the block.
    #[inline]
    pub fn transitions(&self, state: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        let places = self.starts[state] as usize..self.starts[state + 1] as usize;
        self.targets[places.clone()]
            .iter()
            .map(|&target| target as usize)
            .zip(self.rates[places].iter().copied())
    }

    /// The share that a rate has of all that leaves a state.
    #[inline]
    pub fn chance(&self, state: usize, rate: f64) -> ExtendedFloat {
        ExtendedFloat::of(rate) / ExtendedFloat::of(self.exit_rates[state])
    }

    /// Notes the rounding in the weights, and whether one is too small for its type to hold.
    pub fn matrix<T: Scalar>(&self, accuracy: &mut Accuracy) -> Matrix<T> {
        self.roundings.iter().for_each(|&roundings| accuracy.count_row(f64::from(roundings) + 2.0));
        let mut weight_of = |state: usize, rate: f64| {
            let weight = T::nearest(self.chance(state, rate) * T::ROW_SUM.widened());
            accuracy.has_underflow |= rate > 0.0 && weight.is_below(T::ONE);
            weight
        };
        let mut entries = Vec::with_capacity(self.transition_count());
        for state in 0..self.len() {
            for (target, rate) in self.transitions(state) {
                entries.push(Entry { from: state as u32, to: target as u32, weight: weight_of(state, rate) });
            }
        }
        let leaks = self.leaks.iter().enumerate().map(|(state, &leak)| weight_of(state, leak)).collect();
        Matrix { entries, leaks }
    }

    /// The most states at one distance from the first. A cut through the block is about this large.
    pub fn breadth(&self) -> usize {
        let mut is_seen = vec![false; self.len()];
        is_seen[0] = true;
        let (mut level, mut breadth) = (vec![0], 0);
        while !level.is_empty() {
            breadth = breadth.max(level.len());
            let targets = level.iter().flat_map(|&state| self.transitions(state)).map(|(target, _)| target);
            level = targets.filter(|&target| !std::mem::replace(&mut is_seen[target], true)).collect();
        }
        breadth
    }
}

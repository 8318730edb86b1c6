//! Single members of a set.

use itertools::Itertools;
use num_bigint::BigInt;

use super::{Link, Node, NumberDiagram};
use crate::language::claim::linear::Affine;
use crate::support::{Budget, Halt};

impl NumberDiagram {
    pub fn contains(&self, counts: &[BigInt]) -> bool {
        let length = counts.iter().map(BigInt::bits).max().unwrap_or(0);
        let letter = |place| {
            counts.iter().enumerate().map(|(at, count)| usize::from(count.bit(place)) << at).sum::<usize>()
        };
        self.accepts[(0..length).fold(0, |state, place| self.row(state)[letter(place)]) as usize]
    }

    /// The member with the least sum, and among those the first in the order of a dictionary.
    pub fn least(&self, budget: &Budget) -> Result<Option<Vec<BigInt>>, Halt> {
        if self.is_empty() {
            return Ok(None);
        }
        let all = (0..self.dimensions).collect_vec();
        let (mut left, mut values) = (self.clone(), Vec::new());
        for group in [all.clone()].into_iter().chain(all.iter().map(|&dimension| vec![dimension])) {
            let value = Link::FromSums(vec![group.clone()]).preimage(&left, budget)?.least_number(budget)?;
            let has_value = Affine::sum_of(group).equals(value.clone());
            left = left.and(&Self::of_formula(&has_value, self.dimensions, budget)?, budget)?;
            values.push(value);
        }
        Ok(Some(values.split_off(1)))
    }

    /// For a set of one dimension that is not empty.
    fn least_number(&self, budget: &Budget) -> Result<BigInt, Halt> {
        // The states that each number of digits can reach, until one of them accepts.
        let mut layers: Vec<Vec<Node>> = vec![vec![0]];
        let mut held = 0;
        while let Some(last) =
            layers.last().filter(|last| !last.iter().any(|&state| self.accepts[state as usize]))
        {
            held += size_of_val(&last[..]);
            budget.allow_bytes(held)?;
            layers.push(last.iter().flat_map(|&state| self.row(state)).copied().unique().collect());
        }
        // From the most significant digit down, 0 is taken wherever it can still be accepted.
        let mut wanted = layers.pop().expect("there is a first layer");
        wanted.retain(|&state| self.accepts[state as usize]);
        let mut number = BigInt::ZERO;
        while let Some(layer) = layers.pop() {
            let sources = |digit: usize| {
                layer.iter().copied().filter(|&state| wanted.contains(&self.row(state)[digit])).collect_vec()
            };
            let by_zero = sources(0);
            number.set_bit(layers.len() as u64, by_zero.is_empty());
            wanted = if by_zero.is_empty() { sources(1) } else { by_zero };
        }
        Ok(number)
    }
}

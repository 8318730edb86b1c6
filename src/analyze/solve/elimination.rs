//! Solves a block by eliminating its states, without ever subtracting (Grassmann, Taksar and Heyman,
//! "Regenerative analysis and steady state distributions for Markov chains", 1985).
//!
//! To eliminate a state, each way into it is joined to each way out of it. Gaussian elimination would
//! divide by 1 less the chance to come straight back, and lose every digit where that is near 1. Here
//! that number is the sum of the other chances.

use itertools::Itertools;

use super::block::Block;
use super::multifrontal::Multifrontal;
use super::pivot::Accuracy;
use super::sparse::Reduction;
use crate::analyze::ExtendedFloat;
use crate::analyze::scalar::Scalar;
use crate::support::{Budget, Halt};

/// What the order and the plan take, at most.
const BYTES_PER_STATE: usize = 120;
const BYTES_PER_TRANSITION: usize = 40;

pub struct Elimination<'a, T> {
    block: &'a Block,
    reduction: Reduction<T>,
    pub core: Multifrontal<T>,
    pub accuracy: Accuracy,
}

impl<'a, T: Scalar> Elimination<'a, T> {
    /// Takes the cheap steps, and works out the cost of the others.
    pub fn plan(block: &'a Block, room: usize, budget: &Budget) -> Result<Self, Halt> {
        let extra = if block.is_sparse() { Reduction::<T>::BYTES_PER_TRANSITION } else { 0 };
        let planning =
            block.len() * BYTES_PER_STATE + block.transition_count() * (BYTES_PER_TRANSITION + extra);
        let room = room.checked_sub(planning).ok_or(Halt::MEMORY)?;
        let mut accuracy = Accuracy::default();
        let matrix = block.matrix(&mut accuracy);
        let (reduction, core) = match block.is_sparse() {
            true => Reduction::new(matrix, &mut accuracy, budget)?,
            false => (Reduction::none(block.len()), matrix),
        };
        Ok(Self { block, reduction, core: Multifrontal::plan(core, room, budget)?, accuracy })
    }

    /// Takes the other steps, which must come before any solution.
    pub fn carry_out(mut self, budget: &Budget) -> Result<Self, Halt> {
        self.core.factorise(&mut self.accuracy, budget)?;
        Ok(self)
    }

    /// The mean time in each state, if each is entered from outside with this chance.
    pub fn solve(&self, source: &[ExtendedFloat], budget: &Budget) -> Result<Vec<ExtendedFloat>, Halt> {
        budget.spend(self.core.numbers() + self.block.transition_count())?;
        let mut values = source.to_vec();
        self.reduction.pass_on(&mut values);
        let mut of_core = self.reduction.core.iter().map(|&state| values[state as usize]).collect_vec();
        self.core.solve(&mut of_core);
        self.reduction.core.iter().zip(of_core).for_each(|(&state, value)| values[state as usize] = value);
        self.reduction.work_back(&mut values);
        for (value, &exit_rate) in values.iter_mut().zip(&self.block.exit_rates) {
            *value = *value / ExtendedFloat::of(exit_rate);
        }
        Ok(values)
    }
}

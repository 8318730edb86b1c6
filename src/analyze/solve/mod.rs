//! The mean time that a run spends in each state of a block, with a bound on its error.
//!
//! The times solve a linear system: as much flows into each state as out of it.

mod block;
mod elimination;
mod front;
mod iteration;
mod multifrontal;
mod pivot;
mod residual;
mod sparse;
#[cfg(test)]
mod tests;
mod tree;

use itertools::Itertools;

use super::ExtendedFloat;
use super::estimate::{Estimate, ROUNDING};
use super::scalar::{Scalar, sum_in_pairs};
use crate::support::{Budget, Halt};
pub use block::Block;
use elimination::Elimination;
use iteration::Iteration;

/// Even over thousands of components, a relative error of this size adds up to little.
const NEGLIGIBLE_ERROR: f64 = 2e-13;
/// What sweeps aim at.
const SMALL_ERROR: f64 = 1e-11;
/// With a larger one, a slower method is worth a try.
const FAIR_ERROR: f64 = 1e-9;
/// A bound from the residual is about this much for each step that a run takes in the block.
const ERROR_PER_STEP: f64 = 50.0 * ROUNDING;
/// The sweeps that are allowed where an elimination does not fit.
const MOST_SWEEPS: f64 = 20_000.0;
/// Fewer are seldom enough.
const FEWEST_SWEEPS: f64 = 1_000.0;
/// The block, the source, the solution, its errors and its balances.
const BYTES_PER_STATE: usize = 154;
const BYTES_PER_TRANSITION: usize = 12;

/// Which numbers the matrices are held in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Range {
    /// `f64`, unless that loses too much. A share of 10⁻²⁸⁰ of the flow may be lost even so.
    Usual,
    ExtendedFloat,
}

struct Equations<'a> {
    block: &'a Block,
    source: &'a [Estimate],
    inflows: Vec<ExtendedFloat>,
    room: usize,
    budget: &'a Budget<'a>,
}

/// `source` has the chance of entering each state from outside the block. `room` is in bytes.
pub fn mean_times(
    block: &Block,
    source: &[Estimate],
    range: Range,
    room: usize,
    budget: &Budget,
) -> Result<Vec<Estimate>, Halt> {
    let bytes = block.len() * BYTES_PER_STATE + block.transition_count() * BYTES_PER_TRANSITION;
    let room = room.checked_sub(bytes).ok_or(Halt::MEMORY)?;
    let inflows = source.iter().map(|entering| entering.value).collect();
    let equations = Equations { block, source, inflows, room, budget };
    if range == Range::Usual
        && let Some(times) = equations.solve::<f64>()?
    {
        return Ok(times);
    }
    equations.solve::<ExtendedFloat>()?.ok_or(Halt::WORK)
}

impl Equations<'_> {
    /// `None` if these numbers have too little range.
    fn solve<T: Scalar>(&self) -> Result<Option<Vec<Estimate>>, Halt> {
        // A wide block is known to fill in without a plan, which would itself take long.
        let mut swept = 0.0;
        if let Some(times) =
            self.iterate_in_place_of::<T>(self.least_steps_to_eliminate::<T>(), &mut swept)?
        {
            return Ok(Some(times));
        }
        let eliminated = self.plan::<T>().and_then(|planned| {
            match self.iterate_in_place_of::<T>(planned.core.steps(), &mut swept)? {
                Some(times) => Ok(Some(times)),
                None => self.eliminate(planned),
            }
        });
        match eliminated {
            Err(halt) if halt.leaves_hope() && swept < MOST_SWEEPS => {
                self.iterate::<T>(MOST_SWEEPS)?.map(Some).ok_or(halt)
            }
            other => other,
        }
    }

    /// A cut through the block ends as one dense front.
    fn least_steps_to_eliminate<T: Scalar>(&self) -> f64 {
        const FEWEST_STATES: usize = 5_000;
        if self.block.len() < FEWEST_STATES {
            return 0.0;
        }
        (self.block.breadth() as f64).powi(3) / T::PRODUCTS_PER_STEP
    }

    /// Tries as many sweeps as would take these steps, if those are many more than have been `swept`.
    fn iterate_in_place_of<T: Scalar>(
        &self,
        steps: f64,
        swept: &mut f64,
    ) -> Result<Option<Vec<Estimate>>, Halt> {
        let sweeps = (steps / (self.block.len() + self.block.transition_count()) as f64).min(MOST_SWEEPS);
        // A sweep moves the runs of a program only a few of their many steps.
        if self.block.is_sparse() || sweeps < FEWEST_SWEEPS.max(3.0 * *swept) {
            return Ok(None);
        }
        *swept = sweeps;
        Ok(self.iterate::<T>(sweeps)?.filter(|times| total_error(times) <= FAIR_ERROR))
    }

    fn plan<T: Scalar>(&self) -> Result<Elimination<'_, T>, Halt> {
        Elimination::plan(self.block, self.room, self.budget)
    }

    fn eliminate<T: Scalar>(&self, planned: Elimination<T>) -> Result<Option<Vec<Estimate>>, Halt> {
        let elimination = planned.carry_out(self.budget)?;
        let solve = |source: &[ExtendedFloat]| elimination.solve(source, self.budget);
        let times = solve(&self.inflows)?;

        // The count of roundings gives a bound that grows with the block, and the residual gives one
        // that grows with the length of a run.
        let by_roundings = elimination.accuracy.bound();
        let by_residual = ERROR_PER_STEP * self.mean_steps(&times);
        let tries_residual =
            by_roundings.map_or(by_residual <= FAIR_ERROR, |bound| bound > by_residual.max(NEGLIGIBLE_ERROR));
        let floor = if by_roundings.is_some() { ExtendedFloat::ZERO } else { T::FLOOR };
        if tries_residual
            && let Some(errors) =
                residual::bound_errors(self.block, self.source, &times, (floor, 0.0), solve)?
        {
            return Ok(Some(estimates(times, errors)));
        }
        let Some(bound) = by_roundings else { return Ok(None) };
        let inherited = solve(&self.source.iter().map(|entering| entering.slack).collect_vec())?;
        let errors =
            times.iter().zip(inherited).map(|(&time, error)| time * bound + error * (1.0 + bound)).collect();
        Ok(Some(estimates(times, errors)))
    }

    /// `None` if the sweeps do not converge in time, or their error cannot be bounded.
    fn iterate<T: Scalar>(&self, most_sweeps: f64) -> Result<Option<Vec<Estimate>>, Halt> {
        /// The bound on the error needs only a digit or two.
        const GOAL_OF_BOUND: f64 = 1e-4;
        const PADDING: f64 = 0.05;
        let attempt = || {
            let mut iteration = Iteration::<T>::new(self.block, self.room)?;
            let times = iteration.solve(&self.inflows, SMALL_ERROR, most_sweeps, self.budget)?;
            let solve = |surpluses: &[ExtendedFloat]| {
                iteration.solve(surpluses, GOAL_OF_BOUND, most_sweeps, self.budget)
            };
            let errors = residual::bound_errors(self.block, self.source, &times, (T::FLOOR, PADDING), solve)?;
            Ok::<_, Halt>(errors.map(|errors| estimates(times, errors)))
        };
        attempt().or_else(|halt| if halt.leaves_hope() { Ok(None) } else { Err(halt) })
    }

    /// The transitions that a run takes in the block, if it enters.
    fn mean_steps(&self, times: &[ExtendedFloat]) -> f64 {
        let outflows =
            times.iter().zip(&self.block.exit_rates).map(|(&time, &rate)| time * rate).collect_vec();
        let inflow = sum_in_pairs(&self.inflows);
        if inflow.is_zero() { f64::INFINITY } else { (sum_in_pairs(&outflows) / inflow).clamped() }
    }
}

fn estimates(values: Vec<ExtendedFloat>, errors: Vec<ExtendedFloat>) -> Vec<Estimate> {
    values.into_iter().zip(errors).map(|(value, slack)| Estimate { value, slack }).collect()
}

fn total_error(times: &[Estimate]) -> f64 {
    times.iter().copied().sum::<Estimate>().relative_error()
}

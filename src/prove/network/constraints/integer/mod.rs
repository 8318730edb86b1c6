//! The integer arithmetic solver, which decides the constraints without an outside program.
//!
//! The solver learns no clauses, so an outside one is far better at networks with many cases. This one is better at
//! counters and remainders, because it branches on the directions in which a problem is thin.

mod lattice;
pub mod numbers;
mod problem;
mod search;
mod simplex;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;

use super::term::{Command, Name, Rational};
use crate::support::{Budget, Halt};
use numbers::Fraction;
use problem::Problem;

#[derive(Default)]
pub struct IntegerSolver {
    /// The declarations, definitions and assertions that are in force.
    pub commands: Vec<Command>,
    solution: FxHashMap<Name, Fraction>,
}

impl IntegerSolver {
    /// Whether there is a solution in which these conditions hold. Each check begins afresh.
    pub fn check(&mut self, assumed: &[Name], budget: &Budget) -> Result<bool, Halt> {
        let (problem, unknowns) = Problem::new(&self.commands, assumed, budget)?;
        let Some(values) = search::solve(problem, budget)? else { return Ok(false) };
        self.solution = unknowns.into_iter().map(|(name, unknown)| (name, values[unknown])).collect();
        Ok(true)
    }

    /// The value of a declared name in the last solution.
    pub fn value(&self, name: Name) -> Rational {
        let Fraction { numerator, denominator } = self.solution[&name];
        Rational::new(numerator.into(), denominator.into())
    }
}

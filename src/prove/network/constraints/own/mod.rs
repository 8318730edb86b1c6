//! pp2crn's own solver for linear arithmetic, which reads the SMT-LIB that the constraints are written in.
//!
//! It learns no clauses, so an outside solver is far better at networks with many cases. It is better at counters and
//! remainders, because it branches on the directions in which a problem is thin.

mod expression;
mod lattice;
mod numbers;
mod problem;
mod search;
mod simplex;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::time::Duration;

use itertools::Itertools;
use num_rational::Ratio;
use rustc_hash::FxHashMap;

use super::{Solver, smt};
use crate::support::budget::{Budget, Exceeded, Halt};
use expression::Expression;
use numbers::Fraction;
use problem::Problem;

pub struct OwnSolver<'a> {
    budget: &'a Budget<'a>,
    unread: VecDeque<String>,
    commands: VecDeque<Expression>,
    /// The declarations, definitions and assertions that are in force.
    statements: Vec<Expression>,
    /// How many there were at each `push`.
    scopes: Vec<usize>,
    solution: FxHashMap<String, Fraction>,
}

impl<'a> OwnSolver<'a> {
    pub fn new(budget: &'a Budget<'a>) -> Self {
        let (unread, commands, statements, scopes, solution) = Default::default();
        Self { budget, unread, commands, statements, scopes, solution }
    }

    /// The reply to the next command that has one.
    fn reply(&mut self) -> Result<String, Halt> {
        for text in self.unread.drain(..) {
            self.commands.extend(expression::read_all(&text)?);
        }
        while let Some(command) = self.commands.pop_front() {
            match command.application()? {
                ("check-sat", []) => return self.check(&[]),
                ("check-sat-assuming", [Expression::List(assumed)]) => return self.check(assumed),
                ("get-value", [Expression::List(names)]) => return self.values(names),
                ("reset", []) => (self.statements, self.scopes) = Default::default(),
                ("push", _) => self.scopes.push(self.statements.len()),
                ("pop", _) => self.statements.truncate(self.scopes.pop().unwrap_or_default()),
                ("set-option" | "set-logic", _) => {}
                _ => self.statements.push(command),
            }
        }
        Err(Halt::GaveUp("was asked nothing".to_owned()))
    }

    fn check(&mut self, assumed: &[Expression]) -> Result<String, Halt> {
        let (problem, unknowns) = Problem::read(&self.statements, assumed, self.budget)?;
        let Some(values) = search::solve(problem, self.budget)? else { return Ok("unsat".to_owned()) };
        self.solution = unknowns.into_iter().map(|(name, unknown)| (name, values[unknown])).collect();
        Ok("sat".to_owned())
    }

    fn values(&self, names: &[Expression]) -> Result<String, Halt> {
        let entry = |name: &Expression| {
            let name = name.word()?;
            let value = self.solution.get(name).ok_or_else(|| expression::unknown(name))?;
            let (numerator, denominator) = Ratio::new(value.numerator, value.denominator).into_raw();
            Ok(format!("({name} (/ {} {denominator}))", smt::number(numerator)))
        };
        let entries: Vec<String> = names.iter().map(entry).try_collect::<_, _, Halt>()?;
        Ok(format!("({})", entries.join(" ")))
    }
}

impl Solver for OwnSolver<'_> {
    fn send(&mut self, commands: &str) {
        self.unread.push_back(commands.to_owned());
    }

    fn receive(&mut self, _: Duration) -> Result<Option<String>, String> {
        match self.reply() {
            Ok(reply) => Ok(Some(reply)),
            // The caller polls the same budget.
            Err(Halt::Exceeded(Exceeded::Time | Exceeded::Interrupted)) => Ok(None),
            Err(Halt::Exceeded(_)) => Err("is out of memory".to_owned()),
            Err(Halt::Mistake(mistake)) => Err(mistake.message().to_owned()),
            Err(Halt::GaveUp(reason)) => Err(format!("of pp2crn {reason}")),
        }
    }
}

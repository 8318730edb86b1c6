//! The questions that the method asks of a solver, whichever it is.

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;

use super::integer::IntegerSolver;
use super::outside::{Dialogue, Solver};
use super::term::{Command, Family, Logic, Name, Rational, Term};
use crate::support::{Budget, Halt};

/// The solver that is to decide the constraints.
pub enum Backend<'a> {
    /// The integer arithmetic solver of pp2crn.
    BuiltIn,
    Outside(&'a mut dyn Solver),
}

/// The solver on whose `unsat` a proof rests.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SolverKind {
    BuiltIn,
    Outside,
}

pub struct Session<'a> {
    solver: Running<'a>,
    pub budget: &'a Budget<'a>,
    /// How many conditions have been named.
    conditions: usize,
}

enum Running<'a> {
    BuiltIn(IntegerSolver),
    Outside(Dialogue<'a>),
}

impl Backend<'_> {
    pub fn kind(&self) -> SolverKind {
        match self {
            Backend::BuiltIn => SolverKind::BuiltIn,
            Backend::Outside(_) => SolverKind::Outside,
        }
    }
}

impl<'a> Session<'a> {
    pub fn new(backend: &'a mut Backend, budget: &'a Budget<'a>) -> Self {
        let solver = match backend {
            Backend::BuiltIn => Running::BuiltIn(IntegerSolver::default()),
            Backend::Outside(solver) => Running::Outside(Dialogue { solver: *solver, budget }),
        };
        Self { solver, budget, conditions: 0 }
    }

    /// Forgets all that was told.
    pub fn begin(&mut self, logic: Logic) {
        match &mut self.solver {
            Running::BuiltIn(solver) => solver.commands.clear(),
            Running::Outside(dialogue) => dialogue.begin(logic),
        }
    }

    pub fn tell(&mut self, commands: &[Command]) {
        match &mut self.solver {
            Running::BuiltIn(solver) => solver.commands.extend_from_slice(commands),
            Running::Outside(dialogue) => dialogue.send(commands.iter().format("")),
        }
    }

    pub fn assert(&mut self, term: Term) {
        self.tell(&[Command::Assert(term)]);
    }

    /// A name under which the term can be assumed for one check.
    pub fn condition(&mut self, term: Term) -> Name {
        self.conditions += 1;
        let name = Family::Condition.name(self.conditions);
        self.tell(&[Command::Condition(name, term)]);
        name
    }

    /// Whether the assertions have a solution in which these conditions hold.
    pub fn check(&mut self, assumed: &[Name]) -> Result<bool, Halt> {
        self.budget.step()?;
        match &mut self.solver {
            Running::BuiltIn(solver) => solver.check(assumed, self.budget),
            Running::Outside(dialogue) => dialogue.check(assumed),
        }
    }

    /// The values in the last solution, all multiplied by the least number that makes them whole.
    pub fn values(
        &mut self,
        family: Family,
        members: impl IntoIterator<Item = usize>,
    ) -> Result<Vec<BigInt>, Halt> {
        let names = members.into_iter().map(|number| family.name(number)).collect_vec();
        Ok(made_whole(match &mut self.solver {
            Running::BuiltIn(solver) => names.iter().map(|&name| solver.value(name)).collect(),
            Running::Outside(dialogue) => dialogue.values(&names)?,
        }))
    }
}

/// The fractions times their common denominator.
pub fn made_whole(fractions: Vec<Rational>) -> Vec<BigInt> {
    let common = fractions.iter().fold(BigInt::ONE, |common, fraction| common.lcm(fraction.denom()));
    fractions.iter().map(|fraction| fraction.numer() * (&common / fraction.denom())).collect()
}

//! A solver in another process, which is started only when a method is about to need it.

use std::sync::OnceLock;
use std::time::Duration;

use super::network::{Solver, greet};
use crate::support::{Budget, Error, Halt};

const TIME_FOR_GREETING: Duration = Duration::from_secs(5);

type Start<'a> = &'a (dyn Fn() -> Result<Box<dyn Solver>, Error> + Sync);

/// How to start the solver, and what went wrong in that.
pub struct OutsideSolver<'a> {
    pub(super) name: &'a str,
    start: Start<'a>,
    trouble: OnceLock<Trouble>,
}

/// The solver as one thread uses it.
pub struct Process<'a> {
    outside: Option<&'a OutsideSolver<'a>>,
    /// No other method cuts the greeting short, so that a solver that cannot work is always reported.
    patient: &'a Budget<'a>,
    /// Once it was needed: the solver, or why it is of no more use.
    solver: Option<Result<Box<dyn Solver>, Halt>>,
    has_begun: bool,
}

/// Why a solver could not begin.
pub enum Trouble {
    NotStarted(Error),
    /// The solver did not get two easy questions right.
    Failed(String),
}

impl<'a> OutsideSolver<'a> {
    pub fn new(name: &'a str, start: Start<'a>) -> Self {
        Self { name, start, trouble: OnceLock::new() }
    }

    pub fn trouble(&self) -> Option<&Trouble> {
        self.trouble.get()
    }

    fn greeted(&self, budget: &Budget) -> Result<Box<dyn Solver>, Halt> {
        budget.check()?;
        let mut solver = (self.start)().map_err(|cause| {
            _ = self.trouble.set(Trouble::NotStarted(cause));
            Halt::GaveUp("the solver cannot be started".to_owned())
        })?;
        let greeting = greet(solver.as_mut(), &budget.within(TIME_FOR_GREETING));
        if let Err(Halt::GaveUp(fault)) = &greeting {
            _ = self.trouble.set(Trouble::Failed(fault.clone()));
        }
        greeting.map(|()| solver)
    }
}

impl<'a> Process<'a> {
    pub fn new(outside: Option<&'a OutsideSolver<'a>>, patient: &'a Budget<'a>) -> Self {
        Self { outside, patient, solver: None, has_begun: false }
    }

    /// Whether the solver has started and got two easy questions right, whatever has become of it since.
    pub fn works(&mut self) -> bool {
        _ = self.ask(|_| Ok(()));
        self.has_begun
    }

    /// Work that halts may leave a question open, whose answer would be taken for that of the next. So the solver is then
    /// ended, and all later work halts for the same reason.
    pub fn ask<T>(&mut self, work: impl FnOnce(&mut dyn Solver) -> Result<T, Halt>) -> Result<T, Halt> {
        let outside = self.outside.ok_or_else(|| Halt::GaveUp("there is no outside solver".to_owned()))?;
        let solver = self.solver.get_or_insert_with(|| outside.greeted(self.patient));
        let solver = solver.as_mut().map_err(|halt| halt.clone())?;
        self.has_begun = true;
        work(solver.as_mut()).inspect_err(|halt| self.solver = Some(Err(halt.clone())))
    }
}

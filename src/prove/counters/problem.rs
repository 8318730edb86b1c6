//! What to find out about a counter system.

use std::hash::Hash;

use itertools::Itertools;

use super::sets::Sets;
use super::system::System;
use crate::language::claim::linear::Formula;
use crate::prove::inputs::nothing_assumed;
use crate::prove::number_diagrams::{Link, NumberDiagram};
use crate::support::graph::breadth_first::Numbered;
use crate::support::{Budget, Halt};

/// In its formulas, unknown i is counter i.
pub struct Problem {
    pub system: System,
    /// The counts that a run can start with.
    pub starts: Formula,
    /// The counters that add up to each input and its offset: all of them, or one for each.
    pub inputs: Vec<Vec<usize>>,
    pub offsets: Vec<i64>,
    /// Whether the only input is the total, which no step changes.
    pub keeps_total: bool,
    /// The configurations whose output is false, and those whose output is true.
    pub outputs: [Condition; 2],
    pub ensures: Option<Condition>,
    pub always: Option<Condition>,
}

/// A set of configurations.
#[derive(Clone)]
pub struct Condition {
    pub(super) formulas: Vec<Formula>,
    /// Which of them holds the counts of each state, by its label.
    pub(super) of_state: Vec<usize>,
}

/// `decides` and `assumes`. Unknown i is input i.
#[derive(Clone)]
pub struct Goals {
    pub decides: Option<Formula>,
    pub assumes: Formula,
}

impl Goals {
    /// For an analysis of which only the settled inputs are wanted.
    pub const NONE: Self = Self { decides: None, assumes: Formula::Constant(false) };

    /// The inputs that are assumed. It is a mistake if there is none.
    pub fn assumed(&self, inputs: usize, budget: &Budget) -> Result<NumberDiagram, Halt> {
        let assumed = NumberDiagram::of_formula(&self.assumes, inputs, budget)?;
        if assumed.is_empty() { Err(nothing_assumed().into()) } else { Ok(assumed) }
    }
}

impl Problem {
    /// The inputs whose counters do not add up to one of these sums.
    pub(super) fn inputs_without(
        &self,
        sums: &NumberDiagram,
        budget: &Budget,
    ) -> Result<NumberDiagram, Halt> {
        let others = sums.complement();
        if self.offsets.iter().all(|&offset| offset == 0) {
            return Ok(others);
        }
        let sources = (0..self.inputs.len()).collect();
        Link::Moved { sources, offsets: self.offsets.clone() }.preimage(&others, budget)
    }
}

impl Condition {
    /// Takes what matters of each state, in the order of their labels.
    pub fn new<View: Eq + Hash>(
        views: impl IntoIterator<Item = View>,
        formula_for: impl Fn(&View) -> Result<Formula, Halt>,
    ) -> Result<Self, Halt> {
        let mut distinct = Numbered::default();
        let of_state = views.into_iter().map(|view| distinct.insert_full(view).0).collect_vec();
        Ok(Self { formulas: distinct.iter().map(formula_for).try_collect()?, of_state })
    }

    /// The same in every state.
    pub fn on_counts(formula: Formula, states: usize) -> Self {
        Self { formulas: vec![formula], of_state: vec![0; states] }
    }

    /// False and true, by the output of each state.
    pub fn of_outputs(outputs: &[bool]) -> [Self; 2] {
        [false, true].map(|wanted| Self {
            formulas: vec![Formula::Constant(false), Formula::Constant(true)],
            of_state: outputs.iter().map(|&output| usize::from(output == wanted)).collect(),
        })
    }

    /// For each state, by its label, the counts that break the condition.
    pub(super) fn breaking<S: Sets>(&self, sets: &mut S) -> Result<Vec<S::Set>, Halt> {
        let misfits = self.formulas.iter().map(|formula| sets.of_formula(&formula.clone().negated()));
        let misfits: Vec<S::Set> = misfits.try_collect()?;
        Ok(self.of_state.iter().map(|&formula| misfits[formula].clone()).collect())
    }

    pub(super) fn formula_of(&self, label: usize) -> &Formula {
        &self.formulas[self.of_state[label]]
    }

    pub(super) fn never_holds(&self) -> bool {
        self.of_state.iter().all(|&formula| self.formulas[formula] == Formula::Constant(false))
    }
}

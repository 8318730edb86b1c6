//! What holds of a formula over counts in every state of a run.

use index_vec::IndexVec;
use smallvec::SmallVec;

use super::definition::{Definition, Event};
use super::start::Start;
use crate::kinetic::formula::{FormulaId, Formulas, Input, Interval, Node};
use crate::network::{LARGEST_COUNT, SpeciesId};

/// Signs that still change after this many rounds are given up.
const MOST_SIGN_ROUNDS: usize = 10;
/// Small enough for a product with counts to be finite.
const LARGEST_VARIABLE: f64 = 1e100;
/// One count is followed through this many parts of a formula.
const MOST_PARTS: usize = 1_000;

pub struct Bounds<'a> {
    start: &'a Start,
    /// All that each variable can ever be.
    ranges: Vec<Interval>,
    /// Of the first formulas of the table, which grows.
    known: IndexVec<FormulaId, Facts>,
}

#[derive(Clone, Copy)]
pub struct Facts {
    pub bound: Interval,
    /// Whether it reads a species that some reaction changes.
    pub reads_changing_count: bool,
    /// Whether it reads the time, or a variable that an event sets.
    pub is_unsteady: bool,
}

impl<'a> Bounds<'a> {
    /// A variable that events set is taken not to be negative, until one of its values may be.
    pub fn new(definition: &Definition, start: &'a Start, formulas: &Formulas, events: &[Event]) -> Self {
        let mut ranges = Vec::new();
        for (value, is_assigned) in start.variables.iter().zip(definition.assigned_variables()) {
            ranges.push(match value {
                Ok(value) if !is_assigned => Interval::point(*value),
                Ok(0.0..) => Interval::new(0.0, LARGEST_VARIABLE),
                _ => Interval::ANYTHING,
            });
        }
        let mut bounds = Self { start, ranges, known: IndexVec::new() };
        for round in 1.. {
            let before = bounds.ranges.clone();
            for assignment in events.iter().flat_map(|event| &event.assignments) {
                if let Input::Variable(variable) = assignment.target
                    && (round > MOST_SIGN_ROUNDS || bounds.facts(formulas, assignment.value).bound.low < 0.0)
                {
                    bounds.ranges[variable as usize] = Interval::ANYTHING;
                }
            }
            if bounds.ranges == before {
                break;
            }
            bounds.known.clear();
        }
        bounds
    }

    pub fn facts(&mut self, formulas: &Formulas, formula: FormulaId) -> Facts {
        while self.known.next_idx() <= formula {
            let facts = self.work_out(formulas.node(self.known.next_idx()));
            self.known.push(facts);
        }
        self.known[formula]
    }

    /// Bounds over the states in which one species has this count.
    pub fn at_count(
        &mut self,
        formulas: &Formulas,
        formula: FormulaId,
        species: SpeciesId,
        count: f64,
    ) -> Interval {
        self.facts(formulas, formula);
        self.narrowed(formulas, formula, (Input::Amount(species.raw()), count), &mut { MOST_PARTS })
    }

    fn narrowed(
        &self,
        formulas: &Formulas,
        formula: FormulaId,
        fixed: (Input, f64),
        parts_left: &mut usize,
    ) -> Interval {
        match formulas.node(formula) {
            Node::Input(input) if *input == fixed.0 => Interval::point(fixed.1),
            Node::Apply(operator, operands)
                if formulas.reads(formula).amounts && *parts_left >= operands.len() =>
            {
                *parts_left -= operands.len();
                let bounds =
                    operands.iter().map(|&operand| self.narrowed(formulas, operand, fixed, parts_left));
                operator.bound(&bounds.collect::<SmallVec<[_; 4]>>())
            }
            _ => self.known[formula].bound,
        }
    }

    fn work_out(&self, node: &Node) -> Facts {
        let mut facts = Facts { bound: Interval::ANYTHING, reads_changing_count: false, is_unsteady: false };
        match *node {
            Node::Unknown(_) => {}
            Node::Number(bits) => facts.bound = Interval::point(f64::from_bits(bits)),
            Node::Input(Input::Amount(species)) => {
                facts.bound = Interval::new(0.0, LARGEST_COUNT as f64);
                facts.reads_changing_count = !self.start.is_held[species as usize];
            }
            Node::Input(Input::Variable(variable)) => {
                facts.bound = self.ranges[variable as usize];
                facts.is_unsteady = facts.bound.low < facts.bound.high;
            }
            Node::Input(Input::Time) => {
                facts.bound = Interval::new(0.0, f64::MAX);
                facts.is_unsteady = true;
            }
            Node::Apply(operator, ref operands) => {
                let of_operands = || operands.iter().map(|&operand| self.known[operand]);
                facts.bound =
                    operator.bound(&of_operands().map(|own| own.bound).collect::<SmallVec<[_; 4]>>());
                facts.reads_changing_count = of_operands().any(|own| own.reads_changing_count);
                facts.is_unsteady = of_operands().any(|own| own.is_unsteady);
            }
        }
        facts
    }
}

//! Formulas in a flat form: steps of up to three operands, which read and write one array of values.

use std::hint::select_unpredictable;

use rustc_hash::FxHashMap;

use super::{FormulaId, Formulas, Input, Interval, Node, Operator};

/// A position in the array of values.
pub type Slot = u32;

#[derive(Clone, Copy, Debug)]
pub struct Instruction {
    operator: Operator,
    pub target: Slot,
    /// One that is not needed holds the operator's neutral number.
    pub operands: [Slot; 3],
}

pub struct Tape {
    /// The amounts, the variables and the time, which are all 0 here, and then the numbers and the targets.
    pub blank: Vec<f64>,
    /// Each comes after those that write its operands.
    pub steps: Vec<Instruction>,
    slots: FxHashMap<FormulaId, Slot>,
    numbers: FxHashMap<u64, Slot>,
    species: u32,
    variables: u32,
}

impl Tape {
    /// For formulas over this many species and variables. What could not be read is undefined.
    pub fn new(
        formulas: &Formulas,
        roots: impl IntoIterator<Item = FormulaId>,
        species: usize,
        variables: usize,
    ) -> Self {
        let mut tape = Self {
            blank: vec![0.0; species + variables + 1],
            steps: Vec::new(),
            slots: FxHashMap::default(),
            numbers: FxHashMap::default(),
            species: species as u32,
            variables: variables as u32,
        };
        for formula in formulas.parts_of(roots, |_| false) {
            let slot = match formulas.node(formula) {
                Node::Number(bits) => tape.number(f64::from_bits(*bits)),
                Node::Unknown(_) => tape.number(f64::NAN),
                Node::Input(input) => tape.slot_of_input(*input),
                Node::Apply(operator, operands) => {
                    tape.application(*operator, operands.iter().map(|operand| tape.slots[operand]).collect())
                }
            };
            tape.slots.insert(formula, slot);
        }
        tape
    }

    /// Of a root, or of a part of one.
    pub fn slot_of(&self, formula: FormulaId) -> Slot {
        self.slots[&formula]
    }

    pub fn slot_of_input(&self, input: Input) -> Slot {
        match input {
            Input::Amount(species) => species,
            Input::Variable(variable) => self.species + variable,
            Input::Time => self.species + self.variables,
        }
    }

    /// Many operands are combined as a tree, so that a change in one of them takes few steps.
    fn application(&mut self, operator: Operator, mut operands: Vec<Slot>) -> Slot {
        while operands.len() > 3 {
            let combine =
                |group: &[Slot]| if let [only] = *group { only } else { self.step(operator, group) };
            operands = operands.chunks(3).map(combine).collect();
        }
        self.step(operator, &operands)
    }

    fn step(&mut self, operator: Operator, given: &[Slot]) -> Slot {
        let neutral = self.number(operator.neutral());
        let operands = [0, 1, 2].map(|position| given.get(position).copied().unwrap_or(neutral));
        let target = self.blank.len() as Slot;
        self.blank.push(0.0);
        self.steps.push(Instruction { operator, target, operands });
        target
    }

    fn number(&mut self, value: f64) -> Slot {
        *self.numbers.entry(value.to_bits()).or_insert_with(|| {
            self.blank.push(value);
            self.blank.len() as Slot - 1
        })
    }
}

impl Instruction {
    #[inline(always)]
    pub fn run(&self, values: &mut [f64]) {
        let [a, b, c] = self.operands.map(|operand| values[operand as usize]);
        values[self.target as usize] = match self.operator {
            // The commonest two share a branch, which is then seldom mispredicted.
            Operator::Plus | Operator::Times => {
                select_unpredictable(self.operator == Operator::Plus, a + b + c, a * b * c)
            }
            operator => operator.of_three(a, b, c),
        };
    }

    /// Bounds on its target, given those on each slot.
    pub fn bound(&self, of_slot: impl Fn(Slot) -> Interval) -> Interval {
        let arity = (1..=3).rfind(|&arity| self.operator.takes(arity)).expect("it takes up to three");
        self.operator.bound(&self.operands.map(of_slot)[..arity])
    }
}

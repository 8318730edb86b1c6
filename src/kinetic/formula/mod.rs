//! Real-valued formulas over amounts, variables and time, as the models of other tools have them.
//!
//! All formulas of a model share one table, in which each distinct one stands once, after its operands.
//! So inlining a rule or a function copies nothing, and a pass is a loop over the table.

mod interval;
mod kummer;
mod operator;
mod products;
mod tape;
#[cfg(test)]
mod tests;

use index_vec::{IndexVec, define_index_type};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::SmallVec;

use crate::support::Error;
pub use interval::Interval;
pub use operator::Operator;
pub use products::Factors;
pub use tape::{Instruction, Slot, Tape};

define_index_type! { pub struct FormulaId = u32; }

pub type Operands = SmallVec<[FormulaId; 4]>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// The bits of a double.
    Number(u64),
    Input(Input),
    Apply(Operator, Operands),
    /// Something that could not be read. It is a mistake only where it is used.
    Unknown(u32),
}

/// What a formula reads. Species and variables go by their positions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Input {
    Amount(u32),
    Variable(u32),
    Time,
}

/// The kinds of input that a formula reads, directly or not.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Reads {
    pub amounts: bool,
    pub variables: bool,
    pub time: bool,
    /// The first unknown.
    unknown: Option<u32>,
}

#[derive(Clone, Debug, Default)]
pub struct Formulas {
    nodes: IndexSet<Node, FxBuildHasher>,
    reads: IndexVec<FormulaId, Reads>,
    unknowns: Vec<Error>,
}

impl Formulas {
    pub fn number(&mut self, value: f64) -> FormulaId {
        self.add(Node::Number(value.to_bits()))
    }

    pub fn input(&mut self, input: Input) -> FormulaId {
        self.add(Node::Input(input))
    }

    pub fn unknown(&mut self, why: Error) -> FormulaId {
        self.unknowns.push(why);
        self.add(Node::Unknown(self.unknowns.len() as u32 - 1))
    }

    /// The operator must take this many operands. One that is applied to numbers gives a number.
    pub fn apply(&mut self, operator: Operator, operands: impl IntoIterator<Item = FormulaId>) -> FormulaId {
        let mut operands: Operands = operands.into_iter().collect();
        debug_assert!(operator.takes(operands.len()), "{operator:?} of {} operands", operands.len());
        let numbers: Option<SmallVec<[f64; 4]>> =
            operands.iter().map(|&operand| self.as_number(operand)).collect();
        if let Some(numbers) = numbers {
            return self.number(operator.of(&numbers));
        }
        match operator {
            Operator::Plus => operands.retain(|operand| self.as_number(*operand) != Some(0.0)),
            Operator::Times => operands.retain(|operand| self.as_number(*operand) != Some(1.0)),
            _ => {}
        }
        match (operator, &operands[..]) {
            (Operator::Plus | Operator::Times | Operator::Min | Operator::Max, &[only]) => only,
            (Operator::Divide | Operator::Power, &[first, second]) if self.as_number(second) == Some(1.0) => {
                first
            }
            (Operator::Minus, &[first, second]) if self.as_number(second) == Some(0.0) => first,
            (Operator::If, &[condition, then, otherwise]) => match self.as_number(condition) {
                Some(0.0) => otherwise,
                Some(_) => then,
                None => self.add(Node::Apply(operator, operands)),
            },
            _ => self.add(Node::Apply(operator, operands)),
        }
    }

    /// Applies an operator to a formula and a number.
    pub fn with_number(&mut self, operator: Operator, formula: FormulaId, number: f64) -> FormulaId {
        let number = self.number(number);
        self.apply(operator, [formula, number])
    }

    /// To the nearest whole number, and a half upwards.
    pub fn rounded(&mut self, formula: FormulaId) -> FormulaId {
        let raised = self.with_number(Operator::Plus, formula, 0.5);
        self.apply(Operator::Floor, [raised])
    }

    /// Of the amounts of species, each with its weight.
    pub fn weighted_sum(&mut self, members: impl IntoIterator<Item = (u32, u32)>) -> FormulaId {
        let term = |(species, weight): (u32, u32)| {
            let amount = self.input(Input::Amount(species));
            self.with_number(Operator::Times, amount, weight.into())
        };
        let terms: Operands = members.into_iter().map(term).collect();
        self.apply(Operator::Plus, terms)
    }

    pub fn node(&self, formula: FormulaId) -> &Node {
        &self.nodes[formula.index()]
    }

    pub fn operands(&self, formula: FormulaId) -> &[FormulaId] {
        if let Node::Apply(_, operands) = self.node(formula) { operands } else { &[] }
    }

    pub fn as_number(&self, formula: FormulaId) -> Option<f64> {
        if let Node::Number(bits) = *self.node(formula) { Some(f64::from_bits(bits)) } else { None }
    }

    pub fn reads(&self, formula: FormulaId) -> Reads {
        self.reads[formula]
    }

    /// Fails if a part of the formula could not be read.
    pub fn require_known(&self, formula: FormulaId) -> Result<(), Error> {
        self.reads[formula].unknown.map_or(Ok(()), |unknown| Err(self.unknowns[unknown as usize].clone()))
    }

    pub fn is_read(&self, input: Input) -> bool {
        self.nodes.contains(&Node::Input(input))
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// The roots and their parts, each after its operands. Parts that `is_opaque` picks are not looked into.
    pub fn parts_of(
        &self,
        roots: impl IntoIterator<Item = FormulaId>,
        is_opaque: impl Fn(FormulaId) -> bool,
    ) -> Vec<FormulaId> {
        let mut seen = FxHashSet::default();
        let mut pending = Vec::from_iter(roots);
        while let Some(formula) = pending.pop() {
            if seen.insert(formula) && !is_opaque(formula) {
                pending.extend(self.operands(formula));
            }
        }
        let mut parts = Vec::from_iter(seen);
        parts.sort_unstable();
        parts
    }

    pub fn inputs_of(&self, roots: impl IntoIterator<Item = FormulaId>) -> impl Iterator<Item = Input> {
        let parts = self.parts_of(roots, |_| false).into_iter();
        parts.filter_map(|part| if let Node::Input(input) = *self.node(part) { Some(input) } else { None })
    }

    /// For each formula of the table, whether it is or has a part that `is_wanted` picks.
    pub fn containing(&self, is_wanted: impl Fn(&Node) -> bool) -> IndexVec<FormulaId, bool> {
        let mut contains = IndexVec::<FormulaId, bool>::with_capacity(self.len());
        for formula in self.reads.indices() {
            let is_inside = self.operands(formula).iter().any(|&operand| contains[operand]);
            contains.push(is_inside || is_wanted(self.node(formula)));
        }
        contains
    }

    /// What each formula of the table becomes if its inputs are replaced.
    pub fn substitute(
        &mut self,
        mut replace: impl FnMut(&mut Self, Input) -> FormulaId,
    ) -> IndexVec<FormulaId, FormulaId> {
        let mut images = IndexVec::<FormulaId, FormulaId>::with_capacity(self.len());
        for formula in self.reads.indices() {
            let image = match self.node(formula).clone() {
                Node::Input(input) => replace(self, input),
                Node::Apply(operator, operands) => {
                    self.apply(operator, operands.iter().map(|&operand| images[operand]))
                }
                Node::Number(_) | Node::Unknown(_) => formula,
            };
            images.push(image);
        }
        images
    }

    fn add(&mut self, node: Node) -> FormulaId {
        let (position, is_new) = self.nodes.insert_full(node);
        if is_new {
            let none = Reads::default();
            let reads = match &self.nodes[position] {
                Node::Number(_) => none,
                Node::Input(Input::Amount(_)) => Reads { amounts: true, ..none },
                Node::Input(Input::Variable(_)) => Reads { variables: true, ..none },
                Node::Input(Input::Time) => Reads { time: true, ..none },
                Node::Apply(_, operands) => {
                    operands.iter().map(|&part| self.reads[part]).fold(none, Reads::and)
                }
                Node::Unknown(unknown) => Reads { unknown: Some(*unknown), ..none },
            };
            self.reads.push(reads);
        }
        FormulaId::new(position)
    }
}

impl Reads {
    /// Whether it reads anything that a reaction or an event can change.
    pub fn state(self) -> bool {
        self.amounts || self.variables
    }

    fn and(self, other: Self) -> Self {
        Self {
            amounts: self.amounts || other.amounts,
            variables: self.variables || other.variables,
            time: self.time || other.time,
            unknown: self.unknown.or(other.unknown),
        }
    }
}

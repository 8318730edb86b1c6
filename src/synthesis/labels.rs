//! What the value of a quantity tells about a predicate.
//!
//! Two values get one *label* if they leave the same predicate over the other quantities. A part of
//! a network need only find the label. With no other quantity left, a label is true or false.

use indexmap::IndexMap;
use itertools::Itertools;
use num_bigint::BigInt;
use rustc_hash::FxBuildHasher;

use crate::claim::linear::{Formula, Quantity};

pub type Label = usize;
pub type Values<'a> = Vec<(&'a Quantity, BigInt)>;

/// Numbers the labels of some quantities from 0.
#[derive(Clone)]
pub struct Labels<'a> {
    formula: &'a Formula,
    /// What is left to decide under each label, and values that have it.
    known: IndexMap<Formula, Values<'a>, FxBuildHasher>,
}

/// The labels of one quantity.
pub struct Steps<'a> {
    pub quantity: &'a Quantity,
    /// In ascending order: each value whose label differs from that of the value before it.
    pub edges: Vec<BigInt>,
    /// Below the first edge, and from each edge on.
    stretches: Vec<Label>,
    pub labels: Labels<'a>,
}

impl<'a> Labels<'a> {
    pub fn new(formula: &'a Formula) -> Self {
        Self { formula, known: IndexMap::default() }
    }

    pub fn of(&mut self, values: Values<'a>) -> Label {
        let entry = self.known.entry(self.formula.given(&values));
        let label = entry.index();
        entry.or_insert(values);
        label
    }

    pub fn count(&self) -> usize {
        self.known.len()
    }

    pub fn witness(&self, label: Label) -> &Values<'a> {
        &self.known[label]
    }

    /// The predicate's value, if the label settles it.
    pub fn answer(&self, label: Label) -> Option<bool> {
        match self.known.get_index(label) {
            Some((Formula::Constant(answer), _)) => Some(*answer),
            _ => None,
        }
    }

    /// For the name of a species.
    pub fn name(&self, label: Label) -> String {
        self.answer(label).map_or(format!("case {label}"), |answer| answer.to_string())
    }
}

impl<'a> Steps<'a> {
    pub fn new(formula: &'a Formula, quantity: &'a Quantity) -> Self {
        let bounds = bounds_on(formula, quantity);
        let mut labels = Labels::new(formula);
        let mut stretches = vec![labels.of(vec![(quantity, bounds[0] - 1)])];
        let mut edges = Vec::new();
        for bound in bounds {
            let label = labels.of(vec![(quantity, bound.clone())]);
            if stretches.last() != Some(&label) {
                stretches.push(label);
                edges.push(bound.clone());
            }
        }
        Self { quantity, edges, stretches, labels }
    }

    pub fn label(&self, value: &BigInt) -> Label {
        self.stretches[self.edges.partition_point(|edge| edge <= value)]
    }
}

/// In ascending order.
pub fn bounds_on<'a>(formula: &'a Formula, quantity: &Quantity) -> Vec<&'a BigInt> {
    let atoms = formula.atoms().into_iter().filter(|atom| *atom.quantity == *quantity);
    atoms.map(|atom| &atom.bound).sorted().dedup().collect()
}

/// The formula without the quantities whose values all have one label, as in `a > b || a <= b`.
pub fn simplified(mut formula: Formula) -> Formula {
    loop {
        let without = |quantity| without_idle(&formula, quantity);
        let Some(simpler) = formula.quantities().into_iter().find_map(without) else { return formula };
        formula = simpler;
    }
}

/// What is left of the formula, if that is the same for every value of the quantity.
fn without_idle(formula: &Formula, quantity: &Quantity) -> Option<Formula> {
    let bounds = bounds_on(formula, quantity);
    let left_by = |value: BigInt| formula.given(&[(quantity, value)]);
    let below_all = left_by(bounds[0] - 1);
    bounds.into_iter().all(|bound| left_by(bound.clone()) == below_all).then_some(below_all)
}

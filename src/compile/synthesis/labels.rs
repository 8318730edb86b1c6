//! What the value of a quantity tells about a predicate.
//!
//! Two values get one *label* if they leave the same predicate over the other quantities. A part of
//! a network need only find the label. With no other quantity left, a label is true or false.

use std::collections::BTreeMap;
use std::mem::discriminant;

use indexmap::IndexMap;
use itertools::Itertools;
use num_bigint::BigInt;
use rustc_hash::FxBuildHasher;

use crate::language::claim::linear::{Atom, Formula, Quantity};
use crate::support::platform::with_stack;

const MOST_CASES: usize = 4096;
/// More values than this are halved first.
const MOST_VALUES_AT_ONCE: usize = 8;

pub type Label = usize;
pub type Values<'a> = Vec<(&'a Quantity, BigInt)>;

/// Numbers the labels of some quantities from 0.
#[derive(Clone)]
pub struct Labels<'a> {
    formula: &'a Formula,
    /// What is left to decide under each label, and values that have it.
    known: IndexMap<Formula, Values<'a>, FxBuildHasher>,
}

/// The labels of one quantity, as a step function of its value.
pub struct Staircase<'a> {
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

    /// For a protocol that knows all quantities: false is 0, and true is 1. No values are kept for them.
    pub fn of_answers(formula: &'a Formula) -> Self {
        let known = [false, true].map(|answer| (Formula::Constant(answer), Vec::new()));
        Self { formula, known: known.into_iter().collect() }
    }

    pub fn of(&mut self, mut values: Values<'a>) -> Label {
        values.sort();
        self.number(self.formula.given(&values), values)
    }

    /// `left` is what the values leave to decide.
    fn number(&mut self, left: Formula, values: Values<'a>) -> Label {
        let entry = self.known.entry(left);
        let label = entry.index();
        entry.or_insert(values);
        label
    }

    pub fn count(&self) -> usize {
        self.known.len()
    }

    pub fn values_with(&self, label: Label) -> &Values<'a> {
        &self.known[label]
    }

    /// For each label, the inputs that have it. `None` if there are too many cases.
    pub fn regions(&self) -> Option<Vec<Formula>> {
        let quantities = self.values_with(0).iter().map(|&(quantity, _)| quantity);
        let stretches = quantities.map(|quantity| stretches_of(self.formula, quantity)).collect_vec();
        if stretches.iter().map(Vec::len).fold(1, usize::saturating_mul) > MOST_CASES {
            return None;
        }
        let mut cases = vec![Vec::new(); self.count()];
        for case in stretches.into_iter().multi_cartesian_product() {
            let (values, bounds): (Values, Vec<_>) = case.into_iter().unzip();
            if let Some(label) = self.known.get_index_of(&self.formula.given(&values)) {
                cases[label].push(Formula::all(bounds));
            }
        }
        Some(cases.into_iter().map(Formula::any).collect())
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

impl<'a> Staircase<'a> {
    pub fn new(formula: &'a Formula, quantity: &'a Quantity) -> Self {
        Self::within(formula, quantity, &mut { usize::MAX }).expect("there is no limit")
    }

    /// `None` if the formulas that the values leave have more than `atoms_left` atoms. They are taken from that number.
    pub fn within(formula: &'a Formula, quantity: &'a Quantity, atoms_left: &mut usize) -> Option<Self> {
        let bounds = bounds_on(formula, quantity);
        let below_all = bounds[0] - 1;
        let values = [&below_all].into_iter().chain(bounds).collect_vec();
        let mut stairs =
            Self { quantity, edges: Vec::new(), stretches: Vec::new(), labels: Labels::new(formula) };
        stairs.add(formula, &values, atoms_left)?;
        Some(stairs)
    }

    /// Labels ascending values. Each half of them settles the bounds in the other half, so the formula shrinks with the list.
    fn add(&mut self, formula: &Formula, values: &[&BigInt], atoms_left: &mut usize) -> Option<()> {
        if values.len() > MOST_VALUES_AT_ONCE {
            for half in values.chunks(values.len().div_ceil(2)) {
                let narrowed = formula.given_range(self.quantity, half[0], half[half.len() - 1]);
                self.add(&narrowed, half, atoms_left)?;
            }
            return Some(());
        }
        for &value in values {
            let given = vec![(self.quantity, value.clone())];
            let left = formula.given(&given);
            *atoms_left = atoms_left.checked_sub(left.atoms().len())?;
            let label = self.labels.number(left, given);
            if self.stretches.last() != Some(&label) {
                self.edges.extend((!self.stretches.is_empty()).then(|| value.clone()));
                self.stretches.push(label);
            }
        }
        Some(())
    }

    pub fn label(&self, value: &BigInt) -> Label {
        self.stretches[self.edges.partition_point(|edge| edge <= value)]
    }
}

/// In ascending order.
fn bounds_on<'a>(formula: &'a Formula, quantity: &Quantity) -> Vec<&'a BigInt> {
    bounds_on_each(formula, &[quantity]).swap_remove(0)
}

/// Between each bound and the next: a value of the quantity, and that it lies there.
fn stretches_of<'a>(formula: &Formula, quantity: &'a Quantity) -> Vec<((&'a Quantity, BigInt), Formula)> {
    let bounds = bounds_on(formula, quantity);
    let atom = |bound: &BigInt, is_negated| {
        Formula::Atom(Atom { quantity: quantity.clone().into(), bound: bound.clone(), is_negated })
    };
    let ends = [None].into_iter().chain(bounds.iter().copied().map(Some)).chain([None]);
    let stretch = |(from, below): (Option<&BigInt>, Option<&BigInt>)| {
        let value = from.map_or_else(|| bounds[0] - 1, BigInt::clone);
        let limits =
            from.map(|from| atom(from, false)).into_iter().chain(below.map(|below| atom(below, true)));
        ((quantity, value), Formula::all(limits))
    };
    ends.tuple_windows().map(stretch).collect()
}

/// Like [`bounds_on`] for each of these quantities, which are in order, in one pass over the formula.
pub fn bounds_on_each<'a>(formula: &'a Formula, quantities: &[&Quantity]) -> Vec<Vec<&'a BigInt>> {
    let mut bounds = vec![Vec::new(); quantities.len()];
    for atom in formula.atoms() {
        if let Ok(position) = quantities.binary_search(&&*atom.quantity) {
            bounds[position].push(&atom.bound);
        }
    }
    bounds.into_iter().map(|own| own.into_iter().sorted().dedup().collect()).collect()
}

/// The formula without the quantities whose values all have one label, as in `a > b || a <= b`.
///
/// A quantity is looked at only in the operands that have it, so a long formula takes linear time.
pub fn simplified(mut formula: Formula) -> Formula {
    while !formula.operands().is_empty() {
        let mut users = BTreeMap::<&Quantity, Vec<usize>>::new();
        for (position, operand) in formula.operands().iter().enumerate() {
            for quantity in operand.quantities() {
                users.entry(quantity).or_default().push(position);
            }
        }
        let mut shares_quantity = vec![false; formula.operands().len()];
        for &position in users.values().filter(|positions| positions.len() > 1).flatten() {
            shares_quantity[position] = true;
        }
        let mut shared = users.iter().filter(|(_, positions)| shares_quantity[positions[0]]);
        let idle = shared
            .find_map(|(&quantity, positions)| Some((quantity, idle_value(&formula, quantity, positions)?)));
        if let Some(idle) = idle {
            formula = formula.given(&[idle]);
            continue;
        }
        let by_itself = |(operand, is_tied): (&Formula, bool)| {
            if is_tied { operand.clone() } else { with_stack(|| simplified(operand.clone())) }
        };
        return formula.with_operands(formula.operands().iter().zip(shares_quantity).map(by_itself));
    }
    formula
}

/// A value of the quantity, if all leave the same formula. It stands in the operands at these positions.
fn idle_value(formula: &Formula, quantity: &Quantity, positions: &[usize]) -> Option<BigInt> {
    let operands = formula.operands();
    let users = positions.iter().map(|&position| &operands[position]);
    // Under `&&` and `||`, what is left counts for nothing if another operand says the same.
    let is_absorbing = !matches!(formula, Formula::Parity { .. });
    let is_new = |part: &&Formula| !(is_absorbing && operands.binary_search(part).is_ok());
    let left_by = |value: BigInt| {
        let values = [(quantity, value)];
        let left = formula.with_operands(users.clone().map(|operand| operand.given(&values)));
        let is_flattened = discriminant(&left) == discriminant(formula) && is_absorbing;
        let parts = if is_flattened { left.operands() } else { std::slice::from_ref(&left) };
        formula.with_operands(parts.iter().filter(is_new).cloned())
    };
    let bounds =
        users.clone().flat_map(|operand| bounds_on(operand, quantity)).sorted().dedup().collect_vec();
    let lowest: BigInt = bounds[0] - 1;
    let below_all = left_by(lowest.clone());
    bounds.into_iter().all(|bound| left_by(bound.clone()) == below_all).then_some(lowest)
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;
    use crate::language::claim::linear::Affine;

    fn random_formula(depth: u32, random: &mut Xoshiro256PlusPlus) -> Formula {
        if depth == 0 {
            let atom = Affine::sum_of([random.random_range(0..5) / 4]).at_least(random.random_range(1..40));
            return if random.random() { atom } else { atom.negated() };
        }
        let operands = (0..3).map(|_| random_formula(depth - 1, random)).collect_vec();
        match random.random_range(0..3) {
            0 => Formula::all(operands),
            1 => Formula::any(operands),
            _ => Formula::parity(operands, random.random()),
        }
    }

    #[test]
    fn halving_the_values_leaves_the_very_formulas_that_each_value_leaves_alone() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
        for _ in 0..500 {
            let formula = random_formula(4, &mut random);
            let quantity = formula.quantities()[0];
            let stairs = Staircase::new(&formula, quantity);
            for value in (0..41).map(BigInt::from) {
                let (left, _) = stairs.labels.known.get_index(stairs.label(&value)).unwrap();
                assert_eq!(*left, formula.given(&[(quantity, value)]));
            }
        }
    }
}

//! Quick questions about a formula: whether it has one value on all inputs, and the least input on which it holds.

use num_bigint::BigInt;

use super::number_diagrams::{MOST_DIMENSIONS, NumberDiagram};
use crate::language::claim::linear::Formula;
use crate::support::{Budget, Halt, Meter};

/// The answer only serves a warning, so it must cost next to nothing.
const MOST_INPUTS: usize = 8;
const MOST_ATOMS: usize = 200;
/// In transitions of number decision diagrams.
const MOST_WORK: u32 = 200_000;
const MOST_BYTES: u64 = 32 << 20;
/// An input that shows a mistake is worth this many times as much.
const EFFORT_FOR_AN_INPUT: u32 = 20;

/// `None` if it has both values, or if that is not found out with little work.
pub fn constant_value(formula: &Formula, inputs: usize) -> Option<bool> {
    if let Formula::Constant(value) = formula {
        return Some(*value);
    }
    if inputs > MOST_INPUTS || formula.atoms().len() > MOST_ATOMS {
        return None;
    }
    let meter = Meter::counting(MOST_WORK >> inputs);
    let members = NumberDiagram::of_formula(formula, inputs, &Budget::new(&meter, MOST_BYTES)).ok()?;
    [false, true].into_iter().find(|&value| members == NumberDiagram::constant(inputs, value))
}

/// The input with the least total on which the formula holds. Fails unless little work finds that out.
pub fn least_input(formula: &Formula, inputs: usize) -> Result<Option<Vec<BigInt>>, Halt> {
    if inputs >= MOST_DIMENSIONS {
        return if *formula == Formula::Constant(false) { Ok(None) } else { Err(Halt::MEMORY) };
    }
    let meter = Meter::counting((EFFORT_FOR_AN_INPUT * MOST_WORK) >> inputs);
    let budget = &Budget::new(&meter, u64::from(EFFORT_FOR_AN_INPUT) * MOST_BYTES);
    NumberDiagram::of_formula(formula, inputs, budget)?.least(budget)
}

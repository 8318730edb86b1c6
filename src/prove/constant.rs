//! Quick questions about a formula: whether it has one value on all inputs, and the least input on which it holds.

use num_bigint::BigInt;

use super::automata::{Automaton, MOST_DIMENSIONS};
use crate::language::claim::linear::Formula;
use crate::support::budget::{Budget, Halt, Meter};

/// The answer only serves a warning, so it must cost next to nothing.
const MOST_INPUTS: usize = 8;
const MOST_ATOMS: usize = 200;
/// In transitions of automata.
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
    let members = Automaton::of_formula(formula, inputs, &Budget::new(&meter, MOST_BYTES)).ok()?;
    [false, true].into_iter().find(|&value| members == Automaton::constant(inputs, value))
}

/// By its total. It fails if that is not found out with little work.
pub fn least_input(formula: &Formula, inputs: usize) -> Result<Option<Vec<BigInt>>, Halt> {
    if inputs >= MOST_DIMENSIONS {
        return if *formula == Formula::Constant(false) { Ok(None) } else { Err(Halt::MEMORY) };
    }
    let meter = Meter::counting((EFFORT_FOR_AN_INPUT * MOST_WORK) >> inputs);
    let budget = &Budget::new(&meter, u64::from(EFFORT_FOR_AN_INPUT) * MOST_BYTES);
    Automaton::of_formula(formula, inputs, budget)?.least(budget)
}

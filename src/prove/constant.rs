//! Whether a formula has one value on all inputs.

use super::automata::Automaton;
use super::limits::Watch;
use crate::claim::linear::Formula;

/// The answer only serves a warning, so it must cost next to nothing.
const MOST_INPUTS: usize = 8;
const MOST_ATOMS: usize = 200;
/// In transitions of automata.
const MOST_WORK: u32 = 200_000;
const MOST_BYTES: u64 = 32 << 20;

/// `None` if it has both values, or if that is not found out with little work.
pub fn constant_value(formula: &Formula, inputs: usize) -> Option<bool> {
    if let Formula::Constant(value) = formula {
        return Some(*value);
    }
    if inputs > MOST_INPUTS || formula.atoms().len() > MOST_ATOMS {
        return None;
    }
    let watch = Watch::counting(MOST_WORK >> inputs);
    let members = Automaton::of_formula(formula, inputs, &watch.guard(MOST_BYTES)).ok()?;
    [false, true].into_iter().find(|&value| members == Automaton::constant(inputs, value))
}

//! Equations that depend on time, rewritten to hold where their sides cross.
//!
//! Time is a double, and there may be no double at which `time - 1 == 0.1` is true. So an equation also holds at a
//! time if its sides have crossed since the double before. A jump is no crossing. For that reason each part that
//! jumps, such as a `floor`, keeps at both times the value that it has at the jump itself.

use index_vec::IndexVec;
use itertools::Itertools;

use crate::kinetic::formula::Operator::{self, *};
use crate::kinetic::formula::{FormulaId, Formulas, Input, Node};

/// Times this, a positive double is rounded to the one before it.
const JUST_BELOW_ONE: f64 = 1_f64.next_down();

/// A formula over the last step of time.
#[derive(Clone, Copy)]
struct LastStep {
    /// The formula itself, with its equations rewritten.
    value: FormulaId,
    /// The formula's values at both ends of the step, without its jumps.
    ends: [FormulaId; 2],
    /// Whether it passes through infinity in the step.
    has_pole: FormulaId,
}

/// What each formula of the table becomes.
pub fn with_crossings(formulas: &mut Formulas) -> IndexVec<FormulaId, FormulaId> {
    let all = (0..formulas.len()).map(FormulaId::new);
    if !all.clone().any(|formula| may_skip_its_solution(formulas, formula)) {
        return all.collect();
    }
    let no = formulas.number(0.0);
    let mut steps = IndexVec::<FormulaId, LastStep>::new();
    for formula in all {
        let step = match formulas.node(formula).clone() {
            Node::Input(Input::Time) => {
                let before = formulas.with_number(Times, formula, JUST_BELOW_ONE);
                LastStep { value: formula, ends: [before, formula], has_pole: no }
            }
            Node::Apply(operator, operands) if formulas.reads(formula).time => {
                let operands = operands.iter().map(|&operand| steps[operand]).collect_vec();
                let mut value = formulas.apply(operator, operands.iter().map(|operand| operand.value));
                if may_skip_its_solution(formulas, formula) {
                    value = with_crossing(formulas, operator, value, [operands[0], operands[1]]);
                }
                let ends = match operator {
                    Equal | Unequal => [value; 2],
                    _ => ends_of(formulas, operator, &operands),
                };
                LastStep { value, ends, has_pole: has_pole(formulas, operator, &operands) }
            }
            _ => LastStep { value: formula, ends: [formula; 2], has_pole: no },
        };
        steps.push(step);
    }
    steps.iter().map(|step| step.value).collect()
}

/// The time itself takes the value of every double, so `time == x` needs no help.
fn may_skip_its_solution(formulas: &Formulas, formula: FormulaId) -> bool {
    let Node::Apply(Equal | Unequal, sides) = formulas.node(formula) else { return false };
    let timed = sides.iter().filter(|&&side| formulas.reads(side).time).collect_vec();
    match timed[..] {
        [] => false,
        [&only] => *formulas.node(only) != Node::Input(Input::Time),
        _ => true,
    }
}

fn with_crossing(
    formulas: &mut Formulas,
    operator: Operator,
    plain: FormulaId,
    sides: [LastStep; 2],
) -> FormulaId {
    let [left, right] = sides;
    let directions = [(left, right), (right, left)].map(|(rising, other)| {
        let was_below = formulas.apply(AtMost, [rising.ends[0], other.ends[0]]);
        let is_above = formulas.apply(AtMost, [other.ends[1], rising.ends[1]]);
        formulas.apply(And, [was_below, is_above])
    });
    let changes_sides = formulas.apply(Or, directions);
    let has_pole = formulas.apply(Or, [left.has_pole, right.has_pole]);
    let is_continuous = formulas.apply(Not, [has_pole]);
    let crosses = formulas.apply(And, [changes_sides, is_continuous]);
    if operator == Equal {
        return formulas.apply(Or, [plain, crosses]);
    }
    let stays_apart = formulas.apply(Not, [crosses]);
    formulas.apply(And, [plain, stays_apart])
}

fn ends_of(formulas: &mut Formulas, operator: Operator, operands: &[LastStep]) -> [FormulaId; 2] {
    let mut ends =
        [0, 1].map(|end| formulas.apply(operator, operands.iter().map(|operand| operand.ends[end])));
    match operator {
        Floor | AtMost => [formulas.apply(Max, ends); 2],
        Ceiling | Less => [formulas.apply(Min, ends); 2],
        Quotient => {
            let sizes = ends.map(|end| formulas.apply(Abs, [end]));
            let grows = formulas.apply(Less, sizes);
            [formulas.apply(If, [grows, ends[1], ends[0]]); 2]
        }
        Rem => {
            let [quotient, _] = ends_of(formulas, Quotient, operands);
            [0, 1].map(|end| {
                let whole = formulas.apply(Times, [quotient, operands[1].ends[end]]);
                formulas.apply(Minus, [operands[0].ends[end], whole])
            })
        }
        // These touch 0 where their operand crosses it.
        Abs | Power if operator == Abs || is_positive_number(formulas, operands[1].value) => {
            let (touches, zero) = (changes_sign(formulas, operands[0].ends), formulas.number(0.0));
            ends[0] = formulas.apply(If, [touches, zero, ends[0]]);
            ends
        }
        _ => ends,
    }
}

fn has_pole(formulas: &mut Formulas, operator: Operator, operands: &[LastStep]) -> FormulaId {
    let divisor = match operator {
        Divide => Some(operands[1].ends),
        Power if !is_positive_number(formulas, operands[1].value) => Some(operands[0].ends),
        Tan => Some(operands[0].ends.map(|end| formulas.apply(Cos, [end]))),
        _ => None,
    };
    let own = divisor.map(|divisor| changes_sign(formulas, divisor));
    formulas.apply(Or, operands.iter().map(|operand| operand.has_pole).chain(own))
}

fn changes_sign(formulas: &mut Formulas, ends: [FormulaId; 2]) -> FormulaId {
    let are_negative = ends.map(|end| formulas.with_number(Less, end, 0.0));
    formulas.apply(Xor, are_negative)
}

fn is_positive_number(formulas: &Formulas, formula: FormulaId) -> bool {
    formulas.as_number(formula).is_some_and(|number| number > 0.0)
}

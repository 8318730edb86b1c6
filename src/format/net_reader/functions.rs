//! BioNetGen's built-in functions.

use std::f64::consts;

use itertools::Itertools;

use crate::kinetic::formula::Operator::{self, *};
use crate::kinetic::formula::{FormulaId, Formulas, Input, Node};

/// `None` if there is none of this name for this many arguments. `log` is left out: its base differs
/// between the tools that read these files.
pub fn apply(formulas: &mut Formulas, name: &str, arguments: &[FormulaId]) -> Option<FormulaId> {
    Some(match (name, arguments) {
        ("_pi", []) => formulas.number(consts::PI),
        ("_e", []) => formulas.number(consts::E),
        ("time", []) => formulas.input(Input::Time),
        (_, []) => return None,
        ("avg", _) => {
            let sum = formulas.apply(Plus, arguments.iter().copied());
            formulas.with_number(Divide, sum, arguments.len() as f64)
        }
        ("if", &[mut condition, then, otherwise]) => {
            // BioNetGen's simulator takes a number as true if it is above one half.
            if !matches!(formulas.node(condition), Node::Apply(operator, _) if operator.is_condition()) {
                let half = formulas.number(0.5);
                condition = formulas.apply(Less, [half, condition]);
            }
            formulas.apply(If, [condition, then, otherwise])
        }
        ("rint", &[x]) => formulas.rounded(x),
        _ => {
            let operator = operator_named(name).filter(|operator| operator.takes(arguments.len()))?;
            formulas.apply(operator, arguments.iter().copied())
        }
    })
}

fn operator_named(name: &str) -> Option<Operator> {
    match name {
        "sum" => Some(Plus),
        "sqrt" => Some(Sqrt),
        "log10" => Some(Log10),
        "log2" => Some(Log2),
        "mratio" => Some(Mratio),
        "ceil" => Some(Ceiling),
        "min" | "max" | "abs" | "floor" | "exp" | "ln" => Operator::in_mathml(name),
        "sin" | "cos" | "tan" | "sinh" | "cosh" | "tanh" => Operator::in_mathml(name),
        "asin" | "acos" | "atan" | "asinh" | "acosh" | "atanh" => {
            Operator::in_mathml(&format!("arc{}", &name[1..]))
        }
        _ => None,
    }
}

/// A table, which is constant outside its range. `None` unless its arguments are rising numbers, each with a value.
pub fn tabulated(
    formulas: &mut Formulas,
    arguments: &[FormulaId],
    values: &[FormulaId],
    index: FormulaId,
    is_stepped: bool,
) -> Option<FormulaId> {
    let numbers: Vec<f64> =
        arguments.iter().map(|&argument| formulas.as_number(argument)).collect::<Option<_>>()?;
    if numbers.len() != values.len() || !numbers.is_sorted_by(|one, next| one < next) {
        return None;
    }
    let mut pieces = vec![*values.first()?];
    for ((start, end), (&first, &last)) in numbers.iter().tuple_windows().zip(values.iter().tuple_windows()) {
        let rise = formulas.apply(Minus, [last, first]);
        let slope = formulas.with_number(Divide, rise, end - start);
        let distance = formulas.with_number(Minus, index, *start);
        let change = formulas.apply(Times, [slope, distance]);
        pieces.push(if is_stepped { first } else { formulas.apply(Plus, [first, change]) });
    }
    pieces.push(*values.last()?);
    Some(choice(formulas, index, arguments, &pieces))
}

/// Each bound is where the next piece starts. Halving keeps a long table shallow.
fn choice(
    formulas: &mut Formulas,
    index: FormulaId,
    bounds: &[FormulaId],
    pieces: &[FormulaId],
) -> FormulaId {
    if bounds.is_empty() {
        return pieces[0];
    }
    let middle = bounds.len() / 2;
    let is_below = formulas.apply(Less, [index, bounds[middle]]);
    let below = choice(formulas, index, &bounds[..middle], &pieces[..=middle]);
    let above = choice(formulas, index, &bounds[middle + 1..], &pieces[middle + 1..]);
    formulas.apply(If, [is_below, below, above])
}

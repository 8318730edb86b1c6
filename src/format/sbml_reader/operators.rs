//! The operators of SBML's MathML, in terms of those that formulas have.

use itertools::Itertools;

use crate::kinetic::formula::Operator::{self, *};
use crate::kinetic::formula::{FormulaId, Formulas};

/// The `logbase` of a `log` and the `degree` of a `root` come first. `None` if there is no such operator for this many operands.
pub fn apply(formulas: &mut Formulas, name: &str, operands: &[FormulaId]) -> Option<FormulaId> {
    let one = formulas.number(1.0);
    if let Some(operator) = Operator::in_mathml(name).filter(|operator| operator.takes(operands.len())) {
        return Some(formulas.apply(operator, operands.iter().copied()));
    }
    Some(match (name, operands) {
        ("minus", &[x]) => formulas.apply(Negate, [x]),
        ("root", &[degree, x]) => {
            let exponent = formulas.apply(Divide, [one, degree]);
            formulas.apply(Power, [x, exponent])
        }
        ("log", &[base, x]) => logarithm(formulas, base, x),
        ("implies", &[premise, conclusion]) => {
            let is_void = formulas.apply(Not, [premise]);
            formulas.apply(Or, [is_void, conclusion])
        }
        ("eq", _) => chain(formulas, Equal, operands.iter()),
        ("lt", _) => chain(formulas, Less, operands.iter()),
        ("leq", _) => chain(formulas, AtMost, operands.iter()),
        ("gt", _) => chain(formulas, Less, operands.iter().rev()),
        ("geq", _) => chain(formulas, AtMost, operands.iter().rev()),
        (_, &[x]) if let Some(partner) = reciprocal_of(name) => {
            let value = formulas.apply(Operator::in_mathml(partner)?, [x]);
            formulas.apply(Divide, [one, value])
        }
        (_, &[x]) if let Some(partner) = name.strip_prefix("arc").and_then(reciprocal_of) => {
            let reciprocal = formulas.apply(Divide, [one, x]);
            formulas.apply(Operator::in_mathml(&format!("arc{partner}"))?, [reciprocal])
        }
        _ => return None,
    })
}

fn logarithm(formulas: &mut Formulas, base: FormulaId, x: FormulaId) -> FormulaId {
    match formulas.as_number(base) {
        Some(10.0) => formulas.apply(Log10, [x]),
        Some(2.0) => formulas.apply(Log2, [x]),
        _ => {
            let natural = [x, base].map(|operand| formulas.apply(Ln, [operand]));
            formulas.apply(Divide, natural)
        }
    }
}

/// Whether each operand stands in this relation to the next.
fn chain<'a>(
    formulas: &mut Formulas,
    relation: Operator,
    operands: impl Iterator<Item = &'a FormulaId>,
) -> FormulaId {
    let links = operands.tuple_windows().map(|(&first, &second)| formulas.apply(relation, [first, second]));
    match links.collect_vec()[..] {
        [only] => only,
        ref links => formulas.apply(And, links.iter().copied()),
    }
}

/// The function whose reciprocal this one is.
fn reciprocal_of(name: &str) -> Option<&'static str> {
    Some(match name {
        "sec" => "cos",
        "csc" => "sin",
        "cot" => "tan",
        "sech" => "cosh",
        "csch" => "sinh",
        "coth" => "tanh",
        _ => return None,
    })
}

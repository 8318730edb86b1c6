//! The functions that a model's formulas may apply to numbers, by their names in MathML. Truth is 1 or 0.

use itertools::Itertools;

/// The `logbase` of a `log` and the `degree` of a `root` come first.
pub fn apply(operator: &str, operands: &[f64]) -> Option<f64> {
    let all = operands.iter().copied();
    let chain =
        |holds: fn(&f64, &f64) -> bool| f64::from(operands.iter().tuple_windows().all(|(a, b)| holds(a, b)));
    let true_ones = all.clone().filter(|&operand| operand != 0.0).count();
    Some(match (operator, operands) {
        ("plus", _) => all.sum(),
        ("power", [base, exponent]) => base.powf(*exponent),
        ("root", [x]) => x.sqrt(),
        ("root", [degree, x]) => x.powf(degree.recip()),
        ("exp", [x]) => x.exp(),
        ("ln", [x]) => x.ln(),
        ("log", [x] | [10.0, x]) => x.log10(),
        ("log", [2.0, x]) => x.log2(),
        ("log", [base, x]) => x.log(*base),
        ("abs", [x]) => x.abs(),
        ("floor", [x]) => x.floor(),
        ("ceiling", [x]) => x.ceil(),
        ("factorial", [x @ 0.0..=170.0]) if x.fract() == 0.0 => (1..=*x as u32).map(f64::from).product(),
        ("quotient", [a, b]) => (a / b).trunc(),
        ("rem", [a, b]) => a % b,
        ("min", [_, ..]) => all.fold(f64::INFINITY, f64::min),
        ("max", [_, ..]) => all.fold(f64::NEG_INFINITY, f64::max),
        ("sin", [x]) => x.sin(),
        ("cos", [x]) => x.cos(),
        ("tan", [x]) => x.tan(),
        ("sinh", [x]) => x.sinh(),
        ("cosh", [x]) => x.cosh(),
        ("tanh", [x]) => x.tanh(),
        ("arcsin", [x]) => x.asin(),
        ("arccos", [x]) => x.acos(),
        ("arctan", [x]) => x.atan(),
        ("eq", _) => chain(f64::eq),
        ("neq", [_, _]) => chain(f64::ne),
        ("lt", _) => chain(f64::lt),
        ("leq", _) => chain(f64::le),
        ("gt", _) => chain(f64::gt),
        ("geq", _) => chain(f64::ge),
        ("and", _) => f64::from(true_ones == operands.len()),
        ("or", _) => f64::from(true_ones > 0),
        ("xor", _) => f64::from(true_ones % 2 == 1),
        ("not", [_]) => f64::from(true_ones == 0),
        ("implies", [a, b]) => f64::from(*a == 0.0 || *b != 0.0),
        _ => return None,
    })
}

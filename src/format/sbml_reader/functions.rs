//! MathML's numbers, and its operators on constants. Truth is 1 or 0.

use std::f64::consts;

use itertools::Itertools;

use super::xml::Element;

/// The value that SBML Level 3 fixes.
pub const AVOGADRO: f64 = 6.022_141_79e23;

/// A `cn`, or a named constant.
pub fn literal(element: Element) -> Option<f64> {
    let parts = element.text().split_whitespace().collect_vec();
    let base = element.attribute("base").unwrap_or("10");
    match (element.name(), element.attribute("type").unwrap_or("real"), &parts[..]) {
        ("cn", "integer", [digits]) if base != "10" => {
            let radix = base.parse().ok().filter(|radix| (2..=36).contains(radix))?;
            i64::from_str_radix(digits, radix).ok().map(|whole| whole as f64)
        }
        ("cn", ..) if base != "10" => None,
        ("cn", "real" | "integer" | "double", [digits]) => digits.parse().ok(),
        ("cn", "e-notation", [mantissa, exponent]) => format!("{mantissa}e{exponent}").parse().ok(),
        ("cn", "rational", [above, below]) => Some(above.parse::<f64>().ok()? / below.parse::<f64>().ok()?),
        ("true", ..) => Some(1.0),
        ("false", ..) => Some(0.0),
        ("pi", ..) => Some(consts::PI),
        ("exponentiale", ..) => Some(consts::E),
        ("infinity", ..) => Some(f64::INFINITY),
        ("notanumber", ..) => Some(f64::NAN),
        _ => None,
    }
}

/// The `logbase` of a `log` and the `degree` of a `root` come first.
pub fn apply(operator: &str, operands: &[f64]) -> Option<f64> {
    let all = operands.iter().copied();
    let chain =
        |holds: fn(&f64, &f64) -> bool| f64::from(operands.iter().tuple_windows().all(|(a, b)| holds(a, b)));
    let true_ones = all.clone().filter(|&operand| operand != 0.0).count();
    Some(match (operator, operands) {
        ("power", [base, exponent]) => base.powf(*exponent),
        ("root", [x]) => x.sqrt(),
        ("root", [degree, x]) => x.powf(degree.recip()),
        ("exp", [x]) => x.exp(),
        ("ln", [x]) => x.ln(),
        ("log", [x] | [10.0, x]) => x.log10(),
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

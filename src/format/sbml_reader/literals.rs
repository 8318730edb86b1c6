//! MathML's numbers and named constants. Truth is 1 or 0.

use std::f64::consts;

use itertools::Itertools;

use super::xml::Element;

/// The value that SBML Level 3 fixes.
pub const AVOGADRO: f64 = 6.022_141_79e23;

/// A `cn`, or a named constant.
pub fn literal(element: Element) -> Option<f64> {
    let text = element.text();
    let parts = text.split_whitespace().collect_vec();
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

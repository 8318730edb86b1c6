//! Floating-point numbers as text.

/// The shortest text that reads back as this number, with an exponent where that is shorter.
pub fn number(value: f64) -> String {
    let text = format!("{value:?}");
    text.strip_suffix(".0").unwrap_or(&text).to_owned()
}

/// With six digits at most.
pub fn short(value: f64) -> String {
    number(format!("{value:.5e}").parse().unwrap_or(value))
}

//! Numbers for people to read, with no more digits than are known.

use super::Wide;
use super::report::AnalysisRow;

/// Writes the numbers of one row.
#[derive(Clone, Copy)]
pub struct Digits {
    significant: usize,
    unresolved: Wide,
}

impl Digits {
    pub fn new(row: &AnalysisRow, most: usize) -> Self {
        Self { significant: digits_within(row.error).min(most), unresolved: row.unresolved }
    }

    pub fn number(self, value: Wide) -> String {
        if self.unresolved.is_zero() {
            return rounded(value, self.significant);
        }
        if value < self.unresolved * 10.0 {
            return format!("below 1e{}", (value + self.unresolved).log10().ceil());
        }
        rounded(value, self.significant.min(digits_within((self.unresolved / value).clamped())))
    }

    /// A chance is never rounded to 1. `rest` is what it lacks to that.
    pub fn chance(self, value: Wide, rest: Wide) -> String {
        match self.number(value) {
            one if one == "1" && !rest.is_zero() => {
                format!("1 - {}", Self { significant: 3, ..self }.number(rest))
                    .replace("- below", "- less than")
            }
            other => other,
        }
    }
}

fn digits_within(relative_error: f64) -> usize {
    (-relative_error.log10()).max(1.0) as usize
}

/// As `0.00125` or `1.25e-7`, without zeros at the end.
pub fn rounded(value: Wide, significant: usize) -> String {
    let (digits, exponent) = value.scientific(Some(significant - 1));
    let digits =
        if digits.contains('.') { digits.trim_end_matches('0').trim_end_matches('.') } else { &digits };
    let written = format!("{digits}e{exponent}");
    match exponent {
        -4..6 => written.parse::<f64>().expect("it is a number").to_string(),
        _ => written,
    }
}

/// The next number with two digits, so that a bound stays one.
pub fn rounded_up(bound: f64) -> f64 {
    let parse = |text: String| text.parse::<f64>().expect("it is a number");
    let nearest = parse(format!("{bound:.1e}"));
    if nearest >= bound {
        nearest
    } else {
        parse(format!("{:.1e}", nearest + 10_f64.powf(nearest.log10().floor() - 1.0)))
    }
}

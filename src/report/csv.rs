//! Names as cells of a CSV file.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::support::one_line;

/// A header line. A name keeps its place, and gets `s_` in front if it is taken or looks like a formula.
pub fn headings(fixed: &[&str], names: Vec<String>) -> String {
    let names = names.iter().map(|name| one_line(name)).collect_vec();
    let mut used: FxHashSet<String> = fixed.iter().map(|&name| name.to_owned()).collect();
    let wanted: FxHashSet<&String> = names.iter().collect();
    let cells = names.iter().map(|name| {
        let mut heading = name.clone();
        while is_formula(&heading) || used.contains(&heading) || heading != *name && wanted.contains(&heading)
        {
            heading.insert_str(0, "s_");
        }
        used.insert(heading.clone());
        cell(&heading)
    });
    fixed.iter().map(|&name| name.to_owned()).chain(cells).join(",")
}

/// Text from a file can hold anything, and must stay one cell of text.
pub fn cell(text: &str) -> String {
    let guard = if is_formula(text) { "s_" } else { "" };
    let text = format!("{guard}{}", one_line(text));
    if text.contains([',', '"']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}

/// Whether a spreadsheet would run the text.
fn is_formula(text: &str) -> bool {
    text.starts_with(['=', '+', '-', '@'])
}

//! Tables of text.

use itertools::Itertools;

use crate::support::{Wording, wording};

/// The space between two columns.
const GAP: usize = 2;

/// A line for each row, with the cells aligned on the left. No line ends in padding.
pub fn table(rows: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<Wording>>>) -> Wording {
    let rows = rows.into_iter().map(|row| row.into_iter().map_into::<Wording>().collect_vec()).collect_vec();
    let width_of = |cell: &Wording| cell.as_str().chars().count();
    let widest = |column: usize| rows.iter().map(|row| width_of(&row[column])).max().unwrap_or(0);
    let widths = (0..rows.first().map_or(0, Vec::len)).map(widest).collect_vec();
    let mut text = Wording::default();
    for row in rows {
        let mut padding = 0;
        for (cell, width) in row.into_iter().zip(&widths) {
            let rest = width + GAP - width_of(&cell);
            if !cell.as_str().is_empty() {
                text += wording![" ".repeat(padding), cell];
                padding = 0;
            }
            padding += rest;
        }
        text += "\n";
    }
    text
}

//! Leaves out the points of a line that cannot be seen.
//!
//! Of each narrow column of the picture, the first, highest, lowest and last point are kept, so every
//! spike is. This is known as M4 aggregation.

use itertools::Itertools;

use super::svg::Point;

/// In pixels.
const COLUMN_WIDTH: f64 = 0.5;

/// The parts of a line between its gaps. A gap that is too narrow to see is closed, which bounds their number.
pub fn stretches<T>(items: impl Iterator<Item = Option<T>>, x_of: impl Fn(&T) -> f64) -> Vec<Vec<T>> {
    let mut stretches: Vec<Vec<T>> = Vec::new();
    let mut follows_gap = false;
    for item in items {
        let Some(item) = item else {
            follows_gap = true;
            continue;
        };
        let is_near = |last: &T| x_of(&item) - x_of(last) < COLUMN_WIDTH;
        match stretches.last_mut() {
            Some(stretch) if !follows_gap || stretch.last().is_some_and(is_near) => stretch.push(item),
            _ => stretches.push(vec![item]),
        }
        follows_gap = false;
    }
    stretches
}

/// Whether a line through these points would be too short to see.
pub fn is_speck(points: &[Point]) -> bool {
    let distance = |point: &Point| (point.x - points[0].x).hypot(point.y - points[0].y);
    points.iter().all(|point| distance(point) < COLUMN_WIDTH)
}

/// For points from left to right.
pub fn thinned(points: &[Point]) -> Vec<Point> {
    let column_of = |point: &Point| (point.x / COLUMN_WIDTH).floor();
    let columns = points.chunk_by(|one, next| column_of(one) == column_of(next));
    let mut kept: Vec<Point> = Vec::new();
    for point in columns.flat_map(outline) {
        // A level stretch needs only its ends.
        if matches!(kept[..], [.., before, last] if before.y == last.y && last.y == point.y) {
            kept.pop();
        }
        kept.push(point);
    }
    kept
}

fn outline(column: &[Point]) -> impl Iterator<Item = Point> {
    let (top, bottom) =
        column.iter().map(|point| point.y).position_minmax().into_option().unwrap_or_default();
    [0, top, bottom, column.len() - 1].into_iter().sorted().dedup().map(|position| column[position])
}

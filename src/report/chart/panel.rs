//! What a panel shows, in the values of its data.

use itertools::Itertools;

use super::axis::Axis;
use super::palette::Pen;

/// With more curves, the legend would dwarf the plot area.
pub const MOST_CURVES: usize = 100;

pub struct Panel {
    pub across: Axis,
    pub up: Axis,
    pub curves: Vec<Curve>,
    pub heatmap: Option<Heatmap>,
    /// Remarks above the plot area.
    pub notes: Vec<String>,
    /// Whether the panel is a low strip that accompanies the panel above it.
    pub is_strip: bool,
}

pub struct Curve {
    /// The legend lists the curves that have one.
    pub name: Option<String>,
    pub pen: Pen,
    pub shape: Shape,
    /// From left to right. The curve has a gap at a point that an axis has no place for.
    pub points: Vec<(f64, f64)>,
    /// Empty, or a low and a high value for each point. A few dots get error bars, and the rest a band.
    pub intervals: Vec<[f64; 2]>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Line,
    /// Each value holds until the next.
    Steps,
    /// Joined by a line, unless some are above each other. A line of many has no dots.
    Dots,
}

pub struct Heatmap {
    pub cells: Vec<Cell>,
    pub colours: Axis,
}

/// A unit square around a point.
pub struct Cell {
    pub centre: (f64, f64),
    pub value: f64,
}

/// The curves that a panel has room for.
pub struct Selection<T> {
    pub shown: Vec<T>,
    pub note: Option<String>,
}

impl Panel {
    pub fn new(across: Axis, up: Axis, curves: Vec<Curve>) -> Self {
        Self { across, up, curves, heatmap: None, notes: Vec::new(), is_strip: false }
    }

    /// Dots for each named count, against some input. With too many counts, the largest are shown.
    pub fn of_counts<'a>(
        across: Axis,
        title: &str,
        counts: impl Iterator<Item = (&'a String, Vec<(f64, f64)>)>,
        is_logarithmic: bool,
    ) -> Self {
        let peak = |points: &[(f64, f64)]| points.iter().map(|(_, count)| count.abs()).fold(0.0, f64::max);
        let Selection { shown, note } = Selection::of(counts, |(_, points)| peak(points), MOST_CURVES);
        let curves = Curve::dotted(shown);
        let up = Axis::of_counts(title, curves.iter().flat_map(Curve::heights), is_logarithmic);
        Self::new(across, up, curves).with_notes(note)
    }

    pub fn with_notes(mut self, notes: impl IntoIterator<Item = String>) -> Self {
        self.notes.extend(notes);
        self
    }
}

impl Curve {
    pub fn new(pen: Pen, shape: Shape, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self { name: None, pen, shape, points: points.into_iter().collect(), intervals: Vec::new() }
    }

    /// A curve of dots for each name, each with a pen of its own. The points may be in any order.
    pub fn dotted(named: impl IntoIterator<Item = (impl AsRef<str>, Vec<(f64, f64)>)>) -> Vec<Self> {
        let mut curves = Vec::new();
        for (name, mut points) in named {
            points.sort_by(|one, other| one.0.total_cmp(&other.0));
            curves.push(Self::new(Pen::nth(curves.len()), Shape::Dots, points).named(name.as_ref()));
        }
        curves
    }

    pub fn named(self, name: &str) -> Self {
        Self { name: Some(name.to_owned()), ..self }
    }

    pub fn with_intervals(self, intervals: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self { intervals: intervals.into_iter().collect(), ..self }
    }

    pub fn heights(&self) -> impl Iterator<Item = f64> {
        self.points.iter().map(|&(_, height)| height)
    }
}

impl<T> Selection<T> {
    /// Keeps the candidates with the highest peaks, in their order.
    pub fn of(candidates: impl IntoIterator<Item = T>, peak: impl Fn(&T) -> f64, most: usize) -> Self {
        let mut ranked = candidates.into_iter().map(|each| (peak(&each), each)).enumerate().collect_vec();
        let left_out = ranked.len().saturating_sub(most);
        ranked.sort_by(|(_, (one, _)), (_, (other, _))| other.total_cmp(one));
        ranked.truncate(most);
        ranked.sort_by_key(|&(position, _)| position);
        let shown = ranked.into_iter().map(|(_, (_, each))| each).collect();
        Self { shown, note: (left_out > 0).then(|| format!("{left_out} smaller not shown")) }
    }
}

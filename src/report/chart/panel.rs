//! What a panel shows, in the values of its data.

use itertools::Itertools;

use super::axis::Axis;
use super::palette::Pen;

pub struct Panel {
    pub across: Axis,
    pub up: Axis,
    pub curves: Vec<Curve>,
    pub heatmap: Option<Heatmap>,
    /// Remarks above the frame.
    pub notes: Vec<String>,
    /// Whether it is a low strip that accompanies the panel above it.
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
    pub spread: Vec<[f64; 2]>,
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
pub struct Selection {
    /// Their positions among all, in ascending order.
    pub shown: Vec<usize>,
    pub note: Option<String>,
}

impl Panel {
    pub fn new(across: Axis, up: Axis, curves: Vec<Curve>) -> Self {
        Self { across, up, curves, heatmap: None, notes: Vec::new(), is_strip: false }
    }

    pub fn with_notes(mut self, notes: impl IntoIterator<Item = String>) -> Self {
        self.notes.extend(notes);
        self
    }
}

impl Curve {
    pub fn new(pen: Pen, shape: Shape, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self { name: None, pen, shape, points: points.into_iter().collect(), spread: Vec::new() }
    }

    pub fn named(self, name: &str) -> Self {
        Self { name: Some(name.to_owned()), ..self }
    }

    pub fn with_spread(self, spread: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self { spread: spread.into_iter().collect(), ..self }
    }

    pub fn heights(&self) -> impl Iterator<Item = f64> {
        self.points.iter().map(|&(_, height)| height)
    }
}

impl Selection {
    /// With more curves, the legend would dwarf the frame.
    pub const MOST: usize = 100;

    /// Keeps the curves with the highest peaks.
    pub fn of(peaks: impl IntoIterator<Item = f64>, most: usize) -> Self {
        let by_peak = peaks.into_iter().enumerate().sorted_by(|(_, one), (_, other)| other.total_cmp(one));
        let left_out = by_peak.len().saturating_sub(most);
        let shown = by_peak.take(most).map(|(position, _)| position).sorted().collect();
        Self { shown, note: (left_out > 0).then(|| format!("{left_out} smaller not shown")) }
    }
}

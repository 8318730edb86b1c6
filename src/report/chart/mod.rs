//! Plots as SVG. A caller describes each [`Panel`] in the values of its data, and [`figure`] lays the
//! panels out and draws them.
//!
//! Nothing here imports from the rest of the crate, so that a benchmark and the tests can include it.

mod axis;
mod decimal;
mod figure;
mod legend;
mod marks;
mod palette;
mod panel;
mod plot_area;
mod svg;
mod text;
mod thinning;
mod ticks;

pub use axis::Axis;
pub use figure::figure;
pub use palette::Pen;
pub use panel::{Cell, Curve, Heatmap, MOST_CURVES, Panel, Selection, Shape};

/// How a plot is drawn.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PlotOptions {
    /// Replaces the whole title. An empty one leaves the title out.
    pub title: Option<String>,
    /// Whether the axes of counts are logarithmic. A count of 0 is drawn beyond a break in the axis.
    pub log: bool,
}

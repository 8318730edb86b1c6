//! What all SVG pictures share: the frame, the colours and the axes.

mod axis;

use plotters::coord::Shift;
use plotters::prelude::*;

use crate::diagnostic::{Error, one_line};
pub use axis::Axis;

const WIDTH: u32 = 860;
const PANEL_HEIGHT: u32 = 380;
const FRAME_HEIGHT: u32 = 120;
pub const FONT: (&str, u32) = ("sans-serif", 16);
pub const GRID: RGBColor = RGBColor(225, 225, 225);
/// Paul Tol's muted scheme and three greys, which colour-blind readers can tell apart.
pub const COLOURS: [RGBColor; 12] = [
    RGBColor(51, 34, 136),
    RGBColor(204, 102, 119),
    RGBColor(17, 119, 51),
    RGBColor(221, 170, 51),
    RGBColor(136, 204, 238),
    RGBColor(136, 34, 85),
    RGBColor(68, 170, 153),
    RGBColor(153, 153, 51),
    RGBColor(170, 68, 153),
    RGBColor(0, 0, 0),
    RGBColor(110, 110, 110),
    RGBColor(180, 180, 180),
];

/// How a plot is drawn.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PlotOptions {
    /// Replaces the whole title. An empty one leaves the title out.
    pub title: Option<String>,
    /// Whether the axes of counts are logarithmic. A count of 0 is drawn beyond a break in the axis.
    pub log: bool,
}

pub type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// `draw` gets the area under the title, which has room for this many panels, one above the other.
pub fn picture(title: &str, panels: u32, draw: impl FnOnce(&Area) -> Drawn) -> Result<String, Error> {
    let mut svg = String::new();
    let draw_framed = |area: Area| {
        area.fill(&WHITE)?;
        draw(&area.margin(10, 5, 10, 10).titled(&one_line(title), (FONT.0, 20))?)?;
        area.present()
    };
    let size = (WIDTH, FRAME_HEIGHT + panels * PANEL_HEIGHT);
    draw_framed(SVGBackend::with_string(&mut svg, size).into_drawing_area())
        .map_err(|cause| Error::new(format!("cannot draw the plot: {cause}")))?;
    Ok(svg)
}

pub fn chart_on<'a, 'b>(area: &'a Area<'b>) -> ChartBuilder<'a, 'static, SVGBackend<'b>> {
    let mut builder = ChartBuilder::on(area);
    builder.margin(12).x_label_area_size(45).y_label_area_size(75);
    builder
}

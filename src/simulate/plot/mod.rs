//! A simulation as an SVG picture.

mod course;
mod sweep;

use plotters::coord::Shift;
use plotters::prelude::*;

use super::report::{Simulation, UNSAMPLED};
use crate::diagnostic::{Error, one_line};

const SIZE: (u32, u32) = (860, 500);
const FONT: (&str, u32) = ("sans-serif", 16);
/// Paul Tol's muted scheme and three greys, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 12] = [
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

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

impl Simulation {
    /// Draws the output against the input if there are several inputs, and otherwise the time
    /// course: the watched columns, or else the registers, or else the most abundant species.
    pub fn plot(&self, title: &str) -> Result<String, Error> {
        let course = if self.job.inputs.len() > 1 {
            None
        } else {
            Some(self.series.as_ref().ok_or_else(|| Error::new(UNSAMPLED))?)
        };
        let mut svg = String::new();
        let draw = |area: Area| {
            area.fill(&WHITE)?;
            let inner = area.margin(10, 5, 10, 10).titled(&one_line(title), (FONT.0, 20))?;
            match course {
                Some(series) => self.draw_course(&inner, series)?,
                None => self.draw_sweep(&inner)?,
            }
            area.present()
        };
        draw(SVGBackend::with_string(&mut svg, SIZE).into_drawing_area())
            .map_err(|cause| Error::new(format!("cannot draw the plot: {cause}")))?;
        Ok(svg)
    }
}

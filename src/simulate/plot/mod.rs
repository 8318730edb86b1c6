//! A simulation as an SVG picture.

mod axis;
mod course;
mod settling;
mod sweep;

use plotters::coord::Shift;
use plotters::prelude::*;

use super::report::{Simulation, unsampled};
use crate::diagnostic::{Error, one_line};

const SIZE: (u32, u32) = (860, 500);
const SIZE_OF_TWO: (u32, u32) = (860, 880);
const FONT: (&str, u32) = ("sans-serif", 16);
const GRID: RGBColor = RGBColor(225, 225, 225);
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
    /// With several inputs, draws the output or the watched counts against them and the time to settle against the population
    /// size. Otherwise it draws the time course: the watched columns, or else the registers or groups,
    /// or else the most abundant species.
    pub fn plot(&self, title: &str) -> Result<String, Error> {
        let is_sweep = self.job.inputs.len() > 1;
        let course = (!is_sweep).then(|| self.series.as_ref().ok_or_else(unsampled)).transpose()?;
        let settling = if is_sweep { self.settling() } else { None };
        let has_two_panels = settling.is_some() && (self.has_voters || self.sweeps_counts());
        let mut svg = String::new();
        let draw = |area: Area| {
            area.fill(&WHITE)?;
            let inner = area.margin(10, 5, 10, 10).titled(&one_line(title), (FONT.0, 20))?;
            match (course, &settling) {
                (Some(series), _) => self.draw_course(&inner, series)?,
                (None, None) => self.draw_sweep(&inner)?,
                (None, Some(settling)) if has_two_panels => {
                    let (upper, lower) = inner.split_vertically(inner.dim_in_pixel().1 / 2);
                    self.draw_sweep(&upper)?;
                    settling.draw(&lower)?;
                }
                (None, Some(settling)) => settling.draw(&inner)?,
            }
            area.present()
        };
        let size = if has_two_panels { SIZE_OF_TWO } else { SIZE };
        draw(SVGBackend::with_string(&mut svg, size).into_drawing_area())
            .map_err(|cause| Error::new(format!("cannot draw the plot: {cause}")))?;
        Ok(svg)
    }
}

fn chart_on<'a, 'b>(area: &'a Area<'b>) -> ChartBuilder<'a, 'static, SVGBackend<'b>> {
    let mut builder = ChartBuilder::on(area);
    builder.margin(12).x_label_area_size(45).y_label_area_size(75);
    builder
}

//! A simulation as an SVG picture.

mod course;
mod settling;
mod sweep;

use super::report::{Simulation, unsampled};
use crate::chart::{PlotOptions, picture};
use crate::diagnostic::Error;

impl Simulation {
    /// With several inputs, draws the output or the watched counts against them and the time to settle against the population
    /// size. Otherwise it draws the time course: the watched columns, or else the registers or groups,
    /// or else the most abundant species.
    pub fn plot(&self, title: &str) -> Result<String, Error> {
        self.plot_with(title, &PlotOptions::default())
    }

    /// Whether the plot has an axis for [`PlotOptions::log`] to change.
    #[allow(dead_code)]
    pub(crate) fn plot_has_counts(&self) -> bool {
        self.job.inputs.len() <= 1 || self.sweeps_counts()
    }

    /// Draws what [`Self::plot`] does, with these options.
    pub fn plot_with(&self, title: &str, options: &PlotOptions) -> Result<String, Error> {
        let title = options.title.as_deref().unwrap_or(title);
        let is_sweep = self.job.inputs.len() > 1;
        let course = (!is_sweep).then(|| self.series.as_ref().ok_or_else(unsampled)).transpose()?;
        let settling = if is_sweep { self.settling() } else { None };
        let has_two_panels = settling.is_some() && (self.has_voters || self.sweeps_counts());
        picture(title, if has_two_panels { 2 } else { 1 }, |area| match (course, &settling) {
            (Some(series), _) => self.draw_course(area, series),
            (None, None) => self.draw_sweep(area),
            (None, Some(settling)) if has_two_panels => {
                let (upper, lower) = area.split_vertically(area.dim_in_pixel().1 / 2);
                self.draw_sweep(&upper)?;
                settling.draw(&lower)
            }
            (None, Some(settling)) => settling.draw(area),
        })
    }
}

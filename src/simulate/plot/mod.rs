//! A simulation as an SVG picture.

mod course;
mod settling;
mod sweep;

use super::report::{Simulation, unsampled};
use crate::report::chart::{PlotOptions, figure};
use crate::support::Error;

impl Simulation {
    /// With several inputs, draws the output or the watched counts against them, and the time to settle
    /// against the population size. Otherwise it draws the time course: the watched columns, or else the
    /// registers or groups, or else the most abundant species.
    pub(crate) fn plot(&self, title: &str, options: &PlotOptions) -> Result<String, Error> {
        let title = options.title.as_deref().unwrap_or(title);
        let panels = if self.job.inputs.len() > 1 {
            let settling = self.settling();
            let has_outcome = self.has_voters || self.sweeps_counts();
            let sweep = (has_outcome || settling.is_none()).then(|| self.sweep(options));
            sweep.into_iter().chain(settling).collect()
        } else {
            self.course(self.series.as_ref().ok_or_else(unsampled)?, options)
        };
        Ok(figure(title, &panels))
    }

    /// Whether the plot has an axis for [`PlotOptions::log`] to change.
    pub(crate) fn plot_has_counts(&self) -> bool {
        self.job.inputs.len() <= 1 || self.sweeps_counts()
    }
}

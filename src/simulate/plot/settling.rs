//! The time to settle against the population size, on logarithmic axes.

use std::collections::BTreeMap;

use itertools::Itertools;
use plotters::prelude::*;

use crate::chart::{Area, Axis, COLOURS, Drawn, FONT, GRID, chart_on};
use crate::network::Input;
use crate::simulate::spread::quantile;
use crate::simulate::{Run, Simulation, Verdict};

/// The tenth, the half and the nine tenths.
const QUANTILES: [f64; 3] = [0.1, 0.5, 0.9];

pub struct Settling {
    /// Each population size, with the quantiles of its times.
    points: Vec<(f64, [f64; 3])>,
    what: String,
    unsettled_runs: usize,
}

impl Simulation {
    /// `None` if no run settled after time 0, which a logarithmic axis cannot show.
    pub(super) fn settling(&self) -> Option<Settling> {
        let is_parallel = self.runs.iter().all(|run| run.parallel_time.is_some());
        let time_of = |run: &Run| match (self.has_voters, is_parallel) {
            (true, _) if run.verdict == Verdict::Undecided => None,
            (true, true) => run.last_change_parallel_time,
            (true, false) => Some(run.last_change_time),
            (false, true) => run.silence_parallel_time,
            (false, false) => run.silence_time,
        };
        let mut by_size = BTreeMap::<u64, Vec<f64>>::new();
        for run in &self.runs {
            let of_input = || run.input.as_ref().map_or(0, Input::size);
            by_size.entry(run.population.unwrap_or_else(of_input)).or_default().extend(time_of(run));
        }
        let point = |(size, mut times): (u64, Vec<f64>)| {
            times.sort_by(f64::total_cmp);
            let quantiles = (!times.is_empty()).then(|| QUANTILES.map(|share| quantile(&times, share)))?;
            (size > 0 && quantiles[1] > 0.0).then_some((size as f64, quantiles))
        };
        let points = by_size.into_iter().filter_map(point).collect_vec();
        let clock = if is_parallel { "parallel time" } else { "time" };
        let what = format!("{clock} to {}", if self.has_voters { "settle" } else { "silence" });
        let unsettled_runs = self.runs.iter().filter(|run| time_of(run).is_none()).count();
        (!points.is_empty()).then_some(Settling { points, what, unsettled_runs })
    }
}

impl Settling {
    pub fn draw(&self, area: &Area) -> Drawn {
        let sizes = Axis::logarithmic(self.points.iter().map(|(size, _)| *size));
        let times =
            Axis::logarithmic(self.points.iter().flat_map(|(_, times)| *times).filter(|&time| time > 0.0));
        let floor = times.range().start;
        let place = |time: f64| time.log10().max(floor);
        let left_out = match self.unsettled_runs {
            0 => String::new(),
            runs => format!("; {runs} did not"),
        };
        let mut builder = chart_on(area);
        builder.caption(format!("median, and 10% to 90% of the runs that settled{left_out}"), FONT);
        let mut chart = builder.build_cartesian_2d(sizes, times)?;
        let mut mesh = chart.configure_mesh();
        mesh.light_line_style(TRANSPARENT).bold_line_style(GRID).label_style(FONT);
        mesh.x_desc("population size").y_desc(&self.what).draw()?;
        let medians = self.points.iter().map(|(size, [_, median, _])| (size.log10(), place(*median)));
        chart.draw_series(LineSeries::new(medians, COLOURS[2].mix(0.4).stroke_width(2)))?;
        chart.draw_series(self.points.iter().map(|(size, times)| {
            let [low, median, high] = times.map(place);
            ErrorBar::new_vertical(size.log10(), low, median, high, COLOURS[2].filled(), 9)
        }))?;
        Ok(())
    }
}

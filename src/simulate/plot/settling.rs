//! The time to settle against the population size, on logarithmic axes.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::network::Input;
use crate::report::chart::{Axis, Curve, Panel, Pen, Shape};
use crate::simulate::quantiles::quantile;
use crate::simulate::{Run, Simulation, Verdict};

/// The tenth, the half and the nine tenths.
const QUANTILES: [f64; 3] = [0.1, 0.5, 0.9];

impl Simulation {
    /// `None` if no run settled after time 0, which a logarithmic axis cannot show.
    pub(super) fn settling(&self) -> Option<Panel> {
        let is_parallel = self.runs.bare().all(|run| run.parallel_time.is_some());
        let time_of = |run: &Run| match (self.has_voters, is_parallel) {
            (true, _) if run.verdict == Verdict::Undecided => None,
            (true, true) => run.last_change_parallel_time,
            (true, false) => Some(run.last_change_time),
            (false, true) => run.silence_parallel_time,
            (false, false) => run.silence_time,
        };
        let mut by_size = BTreeMap::<u64, Vec<f64>>::new();
        for run in self.runs.iter() {
            let of_input = || run.input.as_ref().map_or(0, Input::size);
            by_size.entry(run.population.unwrap_or_else(of_input)).or_default().extend(time_of(&run));
        }
        let point = |(size, mut times): (u64, Vec<f64>)| {
            times.sort_by(f64::total_cmp);
            let quantiles = (!times.is_empty()).then(|| QUANTILES.map(|share| quantile(&times, share)))?;
            (size > 0 && quantiles[1] > 0.0).then_some((size as f64, quantiles))
        };
        let points = by_size.into_iter().filter_map(point).collect_vec();
        if points.is_empty() {
            return None;
        }
        let clock = if is_parallel { "parallel time" } else { "time" };
        let what = format!("{clock} to {}", if self.has_voters { "settle" } else { "silence" });
        let sizes = Axis::logarithmic("population size", points.iter().map(|&(size, _)| size));
        let times = Axis::logarithmic(&what, points.iter().flat_map(|&(_, times)| times));
        let medians = points.iter().map(|&(size, [_, median, _])| (size, median));
        let intervals = points.iter().map(|&(_, [low, _, high])| [low, high]);
        let curve = Curve::new(Pen::nth(2), Shape::Dots, medians).with_intervals(intervals);
        let unsettled_runs = self.runs.bare().filter(|run| time_of(run).is_none()).count();
        let explanation = "median, and 10% to 90% of the runs that settled".to_owned();
        let left_out = (unsettled_runs > 0).then(|| format!("{unsettled_runs} did not"));
        Some(Panel::new(sizes, times, vec![curve]).with_notes([explanation]).with_notes(left_out))
    }
}

//! The output, or the watched counts, against one or two inputs.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::network::Input;
use crate::report::chart::{Axis, Cell, Curve, Heatmap, Panel, Pen, PlotOptions, Shape};
use crate::simulate::Simulation;
use crate::simulate::summary::{Summary, summaries};
use crate::support::counted;

/// One of the counts of an input.
struct Varied {
    position: usize,
    name: String,
    /// In ascending order.
    values: Vec<u64>,
}

impl Simulation {
    pub(super) fn sweep(&self, options: &PlotOptions) -> Panel {
        let all = self.job.inputs.iter().map(Input::counts).collect_vec();
        let varied_at = |position: usize| {
            let values = all.iter().map(|counts| counts[position].1).sorted().dedup().collect_vec();
            (values.len() > 1).then(|| Varied { position, name: all[0][position].0.to_string(), values })
        };
        let varied = (0..all.iter().map(Vec::len).min().unwrap_or(0)).filter_map(varied_at).collect_vec();
        match &varied[..] {
            [across, up] => self.grid(across, up, options),
            [only] => {
                self.along(Axis::fitting(&only.name, &only.values), |input| only.in_input(input), options)
            }
            _ => {
                let numbers: FxHashMap<&Input, u64> = self.job.inputs.iter().zip(1..).collect();
                let across = Axis::whole("number of the input", &[1, all.len() as u64]);
                self.along(across, |input| numbers.get(input).copied(), options)
            }
        }
    }

    /// Whether a sweep shows what is watched, as there is no true or false to show.
    pub(super) fn sweeps_counts(&self) -> bool {
        !self.has_voters && !self.job.watch.is_empty()
    }

    fn along(&self, across: Axis, number_of: impl Fn(&Input) -> Option<u64>, options: &PlotOptions) -> Panel {
        // An interrupted job or a shard has gaps, so each result finds its own place.
        let placed = summaries(&self.job, &self.runs)
            .into_iter()
            .filter_map(|summary| Some((across.value_of(number_of(summary.input?)?), summary)));
        let placed = placed.sorted_by(|(one, _), (other, _)| one.total_cmp(other)).collect_vec();
        if self.sweeps_counts() {
            let points = |name| placed.iter().map(|(at, summary)| (*at, mean_of(summary, name))).collect();
            let counts = self.job.watch.iter().map(|name| (name, points(name)));
            return Panel::of_counts(across, self.count_caption(), counts, options.log);
        }
        let shares = placed.iter().map(|(at, summary)| (*at, summary.r#true.share));
        let intervals = placed.iter().map(|(_, summary)| [summary.r#true.low, summary.r#true.high]);
        let curve = Curve::new(Pen::nth(0), Shape::Dots, shares).with_intervals(intervals);
        let up = Axis::shares(&self.share_caption());
        Panel::new(across, up, vec![curve]).with_notes(["with 95% intervals".to_owned()])
    }

    fn grid(&self, across: &Varied, up: &Varied, options: &PlotOptions) -> Panel {
        // Of the counts, a grid can show only the first.
        let watched = self.job.watch.first().filter(|_| self.sweeps_counts());
        let cell = |summary: &Summary| {
            let centre = (across.cell_of(summary.input?)?, up.cell_of(summary.input?)?);
            Some(Cell { centre, value: watched.map_or(summary.r#true.share, |name| mean_of(summary, name)) })
        };
        let cells = summaries(&self.job, &self.runs).iter().filter_map(cell).collect_vec();
        let colours = match watched {
            Some(name) => {
                let title = format!("{} of {name}", self.count_caption());
                Axis::of_counts(&title, cells.iter().map(|cell| cell.value), options.log)
            }
            None => Axis::shares(&self.share_caption()),
        };
        let [across, up] = [across, up].map(|varied| Axis::of_cells(&varied.name, &varied.values));
        Panel { heatmap: Some(Heatmap { cells, colours }), ..Panel::new(across, up, Vec::new()) }
    }

    fn count_caption(&self) -> &'static str {
        if self.job.runs == 1 { "final count" } else { "mean final count" }
    }

    fn share_caption(&self) -> String {
        format!("share of {} with output true", counted(self.job.runs, "run"))
    }
}

impl Varied {
    fn in_input(&self, input: &Input) -> Option<u64> {
        input.counts().get(self.position).map(|&(_, count)| count)
    }

    fn cell_of(&self, input: &Input) -> Option<f64> {
        self.values.binary_search(&self.in_input(input)?).ok().map(|position| position as f64)
    }
}

/// A mean that is missing leaves a gap.
fn mean_of(summary: &Summary, watched: &str) -> f64 {
    summary.watched.get(watched).copied().unwrap_or(f64::NAN)
}

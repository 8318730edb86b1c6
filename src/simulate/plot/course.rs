//! Counts and output over time.

use itertools::Itertools;

use crate::report::chart::{Axis, Curve, MOST_CURVES, Panel, Pen, PlotOptions, Selection, Shape};
use crate::simulate::probes::{Column, draws_species};
use crate::simulate::series::{Row, Series};
use crate::simulate::{Simulation, Stop};

/// Of the species or registers, which a compiler makes by the hundred, only this many are shown unasked.
const MOST_UNASKED: usize = 12;

/// Up to this count, a single molecule is a step that can be seen.
const MOST_STEPPED_COUNT: f64 = 100.0;

/// The rows that every run reached, at equal distances from time 0 to `end`.
struct Course<'a> {
    columns: &'a [Column],
    rows: &'a [Row],
    end: f64,
    runs: u64,
}

impl Simulation {
    /// The counts, and below them the output if there ever is one.
    pub(super) fn course(&self, series: &Series, options: &PlotOptions) -> Vec<Panel> {
        let runs = self.runs.len() as u64;
        let rows = series.complete_rows(runs);
        let end = self.job.time_of(rows.len().saturating_sub(1));
        // Up to time 0, all samples are one.
        let rows = if end == 0.0 { &rows[..rows.len().min(1)] } else { rows };
        let course = Course { columns: &series.columns, rows, end, runs };
        let time = Axis::up_to(if self.job.parallel_time.is_some() { "parallel time" } else { "time" }, end);
        let selection = course.selection(!self.job.watch.is_empty(), self.has_voters);
        let has_output = rows.iter().any(|row| row.true_runs + row.false_runs > 0);
        let endings = if runs > 1 { self.until_times(end) } else { Vec::new() };
        // Only the lowest panel labels the time.
        let time_of_panel =
            |has_more_below: bool| if has_more_below { time.unlabelled() } else { time.clone() };

        let counts = course.counts(time_of_panel(has_output || !endings.is_empty()), selection, options);
        let mut panels = vec![counts];
        if has_output {
            panels.push(course.output(time_of_panel(!endings.is_empty())));
        }
        if !endings.is_empty() {
            panels.push(course.ended(time, &endings));
        }
        panels
    }

    /// When each run was ended by its condition, up to a time, in ascending order.
    fn until_times(&self, end: f64) -> Vec<f64> {
        let ended = self.runs.bare().filter(|run| run.stop == Stop::Until);
        let times =
            ended.filter_map(|run| self.job.parallel_time.map_or(Some(run.time), |_| run.parallel_time));
        times.filter(|&time| time <= end).sorted_by(f64::total_cmp).collect()
    }
}

impl Course<'_> {
    /// The watched columns, or else the registers and groups, or else the most abundant species.
    fn selection(&self, is_watched: bool, has_voters: bool) -> Selection<usize> {
        let has_species = draws_species(self.columns, is_watched, has_voters);
        let eligible = self.columns.iter().positions(|column| has_species || column.is_register);
        // Without voters, these are the observables that the author of a model chose.
        let has_observables = !has_voters && self.columns.iter().any(|column| column.is_register);
        let most = if is_watched || has_observables { MOST_CURVES } else { MOST_UNASKED };
        Selection::of(eligible, |&column| self.peak(column), most)
    }

    fn counts(&self, time: Axis, selection: Selection<usize>, options: &PlotOptions) -> Panel {
        let Selection { shown, note } = selection;
        let curves = shown.iter().enumerate().map(|(pen, &column)| self.curve(column, Pen::nth(pen)));
        let curves = curves.collect_vec();
        let means = || curves.iter().flat_map(Curve::heights);
        // The foot of a band can come arbitrarily close to 0, and would stretch a logarithmic axis.
        let edges = curves.iter().flat_map(|curve| &curve.intervals);
        let edges = edges.flat_map(|&[low, high]| [if options.log { high } else { low }, high]);
        let are_counts = shown.iter().all(|&column| !self.columns[column].is_real);
        let up =
            Axis::of_counts(if are_counts { "count" } else { "value" }, means().chain(edges), options.log);
        let bands = (self.runs > 1).then(|| format!("mean ± sd of {} runs", self.runs));
        let hides_values = options.log && means().any(|mean| mean < 0.0);
        let hidden = hides_values.then(|| "negative values not shown".to_owned());
        Panel::new(time, up, curves).with_notes([bands, note, hidden].into_iter().flatten())
    }

    fn curve(&self, column: usize, pen: Pen) -> Curve {
        let means = self.over_time(|row| row.mean(column));
        let shape = self.shape(self.has_visible_jumps(column));
        let curve = Curve::new(pen, shape, means).named(&self.columns[column].name);
        let floor = if self.columns[column].is_real { f64::NEG_INFINITY } else { 0.0 };
        let band = |row: &Row| {
            let (mean, deviation) = (row.mean(column), row.deviation(column));
            [(mean - deviation).max(floor), mean + deviation]
        };
        if self.runs > 1 { curve.with_intervals(self.rows.iter().map(band)) } else { curve }
    }

    fn output(&self, time: Axis) -> Panel {
        let up = match self.runs {
            1 => Axis::of_levels("output", &["false", "none", "true"]),
            _ => Axis::of_levels("share true", &["0", "0.5", "1"]),
        };
        let height = |row: &Row| match (self.runs, row.true_runs + row.false_runs) {
            (1, 0) => 0.5,
            _ => row.true_runs as f64 / self.runs as f64,
        };
        let curve = Curve::new(Pen::BLACK, self.shape(true), self.over_time(height));
        Panel { is_strip: true, ..Panel::new(time, up, vec![curve]) }
    }

    /// Without this strip, the last counts of runs that have ended would look like a steady state.
    fn ended(&self, time: Axis, endings: &[f64]) -> Panel {
        let share_by =
            |time: f64| endings.partition_point(|&ending| ending <= time) as f64 / self.runs as f64;
        let shares = self.times().map(|time| (time, share_by(time)));
        let curve = Curve::new(Pen::BLACK, self.shape(false), shares);
        let up = Axis::of_levels("share ended", &["0", "0.5", "1"]);
        let note = "a run that has ended at the condition stays in the means with its last counts".to_owned();
        Panel { is_strip: true, ..Panel::new(time, up, vec![curve]).with_notes([note]) }
    }

    /// A large count changes between any two samples, so its steps would show only the grid of times.
    fn has_visible_jumps(&self, column: usize) -> bool {
        !self.columns[column].is_real && self.peak(column) <= MOST_STEPPED_COUNT
    }

    fn shape(&self, has_visible_jumps: bool) -> Shape {
        match self.rows {
            [_] => Shape::Dots,
            _ if self.runs == 1 && has_visible_jumps => Shape::Steps,
            _ => Shape::Line,
        }
    }

    /// How far a column and its band get from 0.
    fn peak(&self, column: usize) -> f64 {
        let reach = |row: &Row| row.mean(column).abs() + row.deviation(column);
        self.rows.iter().map(reach).fold(0.0, f64::max)
    }

    fn over_time(&self, read: impl Fn(&Row) -> f64) -> impl Iterator<Item = (f64, f64)> {
        self.times().zip(self.rows.iter().map(read))
    }

    fn times(&self) -> impl Iterator<Item = f64> {
        let intervals = self.rows.len().saturating_sub(1).max(1) as f64;
        (0..self.rows.len()).map(move |position| position as f64 / intervals * self.end)
    }
}

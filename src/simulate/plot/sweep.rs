//! The output, or the watched counts, against one or two inputs.

use itertools::Itertools;
use plotters::prelude::*;

use crate::chart::{Area, Axis, COLOURS, Drawn, FONT, GRID, chart_on};
use crate::diagnostic::{counted, one_line};
use crate::network::Input;
use crate::simulate::Simulation;
use crate::simulate::summary::{Summary, summaries};

const BAR_WIDTH: u32 = 110;
const SHADES: u32 = 50;

/// One of the counts of an input.
struct Varied {
    position: usize,
    name: String,
    values: Vec<u64>,
}

impl Simulation {
    pub(super) fn draw_sweep(&self, area: &Area) -> Drawn {
        let all = self.job.inputs.iter().map(Input::counts).collect_vec();
        let varied_at = |position: usize| {
            let values = all.iter().map(|counts| counts[position].1).sorted().dedup().collect_vec();
            (values.len() > 1).then(|| Varied { position, name: one_line(&all[0][position].0), values })
        };
        let varied = (0..all.iter().map(Vec::len).min().unwrap_or(0)).filter_map(varied_at).collect_vec();
        match &varied[..] {
            [across, up] => self.draw_grid(area, across, up),
            [only] => {
                self.draw_along(area, &only.name, Axis::fitting(&only.values), |input| only.in_input(input))
            }
            _ => {
                let numbers: rustc_hash::FxHashMap<&Input, u64> = self.job.inputs.iter().zip(1..).collect();
                let axis = Axis::linear(&[1, all.len() as u64], 1);
                self.draw_along(area, "number of the input", axis, |input| numbers[input])
            }
        }
    }

    /// Whether a sweep shows what is watched, as there is no true or false to show.
    pub(super) fn sweeps_counts(&self) -> bool {
        !self.has_voters && !self.job.watch.is_empty()
    }

    fn draw_along(&self, area: &Area, name: &str, axis: Axis, value_of: impl Fn(&Input) -> u64) -> Drawn {
        if self.sweeps_counts() {
            self.draw_counts(area, name, axis, value_of)
        } else {
            self.draw_shares(area, name, axis, value_of)
        }
    }

    fn draw_counts(&self, area: &Area, name: &str, axis: Axis, value_of: impl Fn(&Input) -> u64) -> Drawn {
        let summaries = summaries(&self.runs);
        let placed =
            summaries.iter().filter_map(|summary| Some((axis.place_of(value_of(summary.input?)), summary)));
        let placed = placed.sorted_by(|a, b| a.0.total_cmp(&b.0)).collect_vec();
        let most = summaries.iter().flat_map(|summary| summary.watched.values()).copied().fold(1.0, f64::max);
        let mut chart = chart_on(area).build_cartesian_2d(axis, Axis::linear(&[0, most.ceil() as u64], 0))?;
        let mut mesh = chart.configure_mesh();
        mesh.light_line_style(TRANSPARENT)
            .bold_line_style(GRID)
            .label_style(FONT)
            .x_desc(name)
            .y_desc(self.count_caption())
            .draw()?;
        for (watched, colour) in self.job.watch.iter().zip(COLOURS) {
            let points = placed.iter().map(|(at, summary)| (*at, mean_of(summary, watched)));
            let line =
                chart.draw_series(LineSeries::new(points, colour.filled().stroke_width(2)).point_size(3))?;
            line.label(one_line(watched))
                .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], colour.stroke_width(3)));
        }
        chart
            .configure_series_labels()
            .position(SeriesLabelPosition::UpperLeft)
            .label_font(FONT)
            .background_style(WHITE.mix(0.8))
            .draw()
    }

    fn draw_shares(&self, area: &Area, name: &str, axis: Axis, value_of: impl Fn(&Input) -> u64) -> Drawn {
        let summaries = summaries(&self.runs);
        // An interrupted job or a shard has gaps, so each result finds its own place.
        let points = summaries
            .iter()
            .filter_map(|summary| Some((axis.place_of(value_of(summary.input?)), &summary.r#true)));
        let points = points.sorted_by(|a, b| a.0.total_cmp(&b.0)).collect_vec();
        let mut chart = chart_on(area).build_cartesian_2d(axis, Axis::shares(0.05))?;
        let caption = format!("{}, 95% interval", self.share_caption());
        let mut mesh = chart.configure_mesh();
        mesh.light_line_style(TRANSPARENT)
            .bold_line_style(GRID)
            .label_style(FONT)
            .x_desc(name)
            .y_desc(caption)
            .draw()?;
        let line = points.iter().map(|(at, share)| (*at, share.share));
        chart.draw_series(LineSeries::new(line, COLOURS[0].mix(0.4).stroke_width(2)))?;
        chart.draw_series(points.iter().map(|(at, share)| {
            ErrorBar::new_vertical(*at, share.low, share.share, share.high, COLOURS[0].filled(), 9)
        }))?;
        Ok(())
    }

    fn draw_grid(&self, area: &Area, across: &Varied, up: &Varied) -> Drawn {
        let (cells, bar) = area.split_horizontally(area.dim_in_pixel().0 - BAR_WIDTH);
        let [x, y] = [across, up].map(|varied| Axis::linear(&varied.values, 1));
        let mut chart = chart_on(&cells).build_cartesian_2d(x.clone(), y.clone())?;
        chart
            .configure_mesh()
            .disable_mesh()
            .label_style(FONT)
            .x_desc(&across.name)
            .y_desc(&up.name)
            .draw()?;
        let summaries = summaries(&self.runs);
        // Of the counts, a grid can show only the first.
        let counted = self.job.watch.first().filter(|_| self.sweeps_counts());
        let value_of =
            |summary: &Summary| counted.map_or(summary.r#true.share, |name| mean_of(summary, name));
        let most = summaries.iter().map(value_of).fold(1.0, f64::max).ceil();
        let (scale_axis, caption) = match counted {
            Some(name) => (
                Axis::linear(&[0, most as u64], 0),
                format!("{} of {}", self.count_caption(), one_line(name)),
            ),
            None => (Axis::shares(0.0), self.share_caption()),
        };
        chart.draw_series(summaries.iter().filter_map(|summary| {
            let (left, bottom) =
                (x.place_of(across.in_input(summary.input?)), y.place_of(up.in_input(summary.input?)));
            Some(Rectangle::new(
                [(left - 0.47, bottom - 0.47), (left + 0.47, bottom + 0.47)],
                shade(value_of(summary) / most),
            ))
        }))?;

        let mut builder = ChartBuilder::on(&bar);
        builder.margin_top(12).margin_bottom(57).margin_left(10).right_y_label_area_size(75);
        let mut scale = builder.build_cartesian_2d(0.0..1.0, scale_axis)?;
        scale.configure_mesh().disable_mesh().label_style(FONT).y_desc(caption).draw()?;
        let edges = (0..=SHADES).map(|edge| f64::from(edge) / f64::from(SHADES)).tuple_windows();
        scale.draw_series(edges.map(|(low, high)| {
            Rectangle::new([(0.0, low * most), (1.0, high * most)], shade((low + high) / 2.0))
        }))?;
        Ok(())
    }

    fn count_caption(&self) -> &'static str {
        if self.job.runs == 1 { "final count" } else { "mean final count" }
    }

    fn share_caption(&self) -> String {
        format!("share of {} with output true", counted(self.job.runs, "run"))
    }
}

impl Varied {
    fn in_input(&self, input: &Input) -> u64 {
        input.counts()[self.position].1
    }
}

fn mean_of(summary: &Summary, watched: &str) -> f64 {
    summary.watched.get(watched).copied().unwrap_or_default()
}

/// From nearly white to the first colour.
fn shade(share: f64) -> ShapeStyle {
    let RGBColor(red, green, blue) = COLOURS[0];
    let blend = |full: u8| (255.0 - (255.0 - f64::from(full)) * (0.08 + 0.92 * share)) as u8;
    RGBColor(blend(red), blend(green), blend(blue)).filled()
}

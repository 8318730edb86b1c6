//! The output against one or two inputs.

use itertools::Itertools;
use plotters::prelude::*;

use super::{Area, COLOURS, Drawn, FONT};
use crate::diagnostic::{counted, one_line};
use crate::network::Input;
use crate::simulate::Simulation;

const MOST_TICKS: usize = 12;

impl Simulation {
    pub(super) fn draw_sweep(&self, area: &Area) -> Drawn {
        let summaries = self.summaries();
        // An interrupted job or a shard has gaps, so each result finds its own place.
        let results = summaries.iter().filter_map(|summary| Some((summary.input?, &summary.r#true)));
        let values_of = |input: &Input| match input {
            Input::Total(total) => vec![("input".to_owned(), *total)],
            Input::Named(counts) => counts.clone(),
        };
        let all = self.job.inputs.iter().map(values_of).collect_vec();
        let width = all.iter().map(Vec::len).min().unwrap_or(0);
        let varying =
            (0..width).filter(|&at| !all.iter().map(|values| values[at].1).all_equal()).collect_vec();
        let scale = |at: usize| Scale::new(one_line(&all[0][at].0), all.iter().map(|values| values[at].1));
        let caption = format!("share of {} with output true", counted(self.job.runs, "run"));
        let mut builder = ChartBuilder::on(area);
        builder.margin(12).x_label_area_size(45).y_label_area_size(65);

        if let [across, up] = varying[..] {
            let (x, y) = (scale(across), scale(up));
            builder.caption(format!("{caption}: dark is all, pale is none"), FONT);
            let mut chart = builder.build_cartesian_2d(x.range(), y.range())?;
            chart
                .configure_mesh()
                .disable_mesh()
                .label_style(FONT)
                .x_labels(x.ticks())
                .y_labels(y.ticks())
                .x_label_formatter(&|at| x.label(*at))
                .y_label_formatter(&|at| y.label(*at))
                .x_desc(&x.name)
                .y_desc(&y.name)
                .draw()?;
            chart.draw_series(results.map(|(input, share)| {
                let (left, bottom) = (x.place(values_of(input)[across].1), y.place(values_of(input)[up].1));
                Rectangle::new(
                    [(left - 0.47, bottom - 0.47), (left + 0.47, bottom + 0.47)],
                    COLOURS[0].mix(0.08 + 0.85 * share.share).filled(),
                )
            }))?;
            return Ok(());
        }
        // With three or more varying inputs, the axis is their place in the list.
        let only = varying.iter().copied().exactly_one().ok();
        let x = only.map_or_else(|| Scale::new("number of the input".into(), 1..=all.len() as u64), scale);
        let points = (1..).zip(results).map(|(number, (input, share))| {
            (x.place(only.map_or(number, |at| values_of(input)[at].1)), share)
        });
        let points = points.sorted_by(|a, b| a.0.total_cmp(&b.0)).collect_vec();
        let mut chart = builder.build_cartesian_2d(x.range(), -0.05..1.05)?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .label_style(FONT)
            .x_labels(x.ticks())
            .x_label_formatter(&|at| x.label(*at))
            .x_desc(&x.name)
            .y_desc(format!("{caption}, 95% interval"))
            .draw()?;
        chart.draw_series(LineSeries::new(
            points.iter().map(|(at, share)| (*at, share.share)),
            COLOURS[0].mix(0.4).stroke_width(2),
        ))?;
        chart.draw_series(points.iter().map(|(at, share)| {
            ErrorBar::new_vertical(*at, share.low, share.share, share.high, COLOURS[0].filled(), 9)
        }))?;
        Ok(())
    }
}

/// An axis of whole numbers, measured from the least so that large ones keep their differences.
struct Scale {
    name: String,
    least: u64,
    span: u64,
}

impl Scale {
    fn new(name: String, values: impl Iterator<Item = u64>) -> Self {
        let (least, most) = values.minmax().into_option().unwrap_or_default();
        Self { name, least, span: most - least }
    }

    fn place(&self, value: u64) -> f64 {
        (value - self.least) as f64
    }

    fn range(&self) -> std::ops::Range<f64> {
        -0.5..self.span as f64 + 0.5
    }

    fn ticks(&self) -> usize {
        MOST_TICKS.min(self.span.saturating_add(2) as usize)
    }

    fn label(&self, place: f64) -> String {
        if place.fract() == 0.0 { self.least.saturating_add(place as u64).to_string() } else { String::new() }
    }
}

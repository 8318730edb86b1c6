//! The output against one or two inputs.

use itertools::Itertools;
use plotters::prelude::*;

use super::axis::Axis;
use super::{Area, COLOURS, Drawn, FONT, GRID, chart_on};
use crate::diagnostic::{counted, one_line};
use crate::network::Input;
use crate::simulate::Simulation;
use crate::simulate::summary::summaries;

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
        let all = self.job.inputs.iter().map(counts_of).collect_vec();
        let varied_at = |position: usize| {
            let values = all.iter().map(|counts| counts[position].1).sorted().dedup().collect_vec();
            (values.len() > 1).then(|| Varied { position, name: one_line(&all[0][position].0), values })
        };
        let varied = (0..all.iter().map(Vec::len).min().unwrap_or(0)).filter_map(varied_at).collect_vec();
        match &varied[..] {
            [across, up] => self.draw_grid(area, across, up),
            [only] => {
                self.draw_shares(area, &only.name, Axis::fitting(&only.values), |input| only.in_input(input))
            }
            _ => {
                let numbers: rustc_hash::FxHashMap<&Input, u64> = self.job.inputs.iter().zip(1..).collect();
                let axis = Axis::linear(&[1, all.len() as u64], 1);
                self.draw_shares(area, "number of the input", axis, |input| numbers[input])
            }
        }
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
        chart.draw_series(summaries(&self.runs).iter().filter_map(|summary| {
            let (left, bottom) =
                (x.place_of(across.in_input(summary.input?)), y.place_of(up.in_input(summary.input?)));
            Some(Rectangle::new(
                [(left - 0.47, bottom - 0.47), (left + 0.47, bottom + 0.47)],
                shade(summary.r#true.share),
            ))
        }))?;

        let mut builder = ChartBuilder::on(&bar);
        builder.margin_top(12).margin_bottom(57).margin_left(10).right_y_label_area_size(75);
        let mut scale = builder.build_cartesian_2d(0.0..1.0, Axis::shares(0.0))?;
        scale.configure_mesh().disable_mesh().label_style(FONT).y_desc(self.share_caption()).draw()?;
        let edges = (0..=SHADES).map(|edge| f64::from(edge) / f64::from(SHADES)).tuple_windows();
        scale.draw_series(
            edges.map(|(low, high)| Rectangle::new([(0.0, low), (1.0, high)], shade((low + high) / 2.0))),
        )?;
        Ok(())
    }

    fn share_caption(&self) -> String {
        format!("share of {} with output true", counted(self.job.runs, "run"))
    }
}

impl Varied {
    fn in_input(&self, input: &Input) -> u64 {
        counts_of(input)[self.position].1
    }
}

pub fn counts_of(input: &Input) -> Vec<(String, u64)> {
    match input {
        Input::Total(total) => vec![("input".to_owned(), *total)],
        Input::Named(counts) => counts.clone(),
    }
}

/// From nearly white to the first colour.
fn shade(share: f64) -> ShapeStyle {
    let RGBColor(red, green, blue) = COLOURS[0];
    let blend = |full: u8| (255.0 - (255.0 - f64::from(full)) * (0.08 + 0.92 * share)) as u8;
    RGBColor(blend(red), blend(green), blend(blue)).filled()
}

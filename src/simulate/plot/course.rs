//! Counts and output over time.

use itertools::Itertools;
use plotters::prelude::*;

use crate::chart::{Area, COLOURS, Drawn, FONT};
use crate::diagnostic::one_line;
use crate::simulate::Simulation;
use crate::simulate::series::{Row, Series};

const LEGEND_WIDTH: u32 = 150;
const MOST_POINTS: usize = 2_000;

impl Simulation {
    pub(super) fn draw_course(&self, area: &Area, series: &Series) -> Drawn {
        let runs = self.runs.len() as u64;
        let rows = series.complete_rows(runs);
        let time = Axis::up_to(self.job.time_of(rows.len().saturating_sub(1)));
        let rows = rows.iter().enumerate().step_by(rows.len().div_ceil(MOST_POINTS).max(1));
        let rows = rows.map(|(position, row)| (self.job.time_of(position) / time.unit, row)).collect_vec();
        let has_output = rows.iter().any(|(_, row)| row.true_runs + row.false_runs > 0);
        let (charts, legend) = area.split_horizontally(area.dim_in_pixel().0 - LEGEND_WIDTH);
        let (upper, lower) =
            charts.split_vertically(area.dim_in_pixel().1 - if has_output { 130 } else { 0 });

        let peak = |column: usize| {
            rows.iter().map(|(_, row)| row.mean(column) + row.deviation(column)).fold(0.0, f64::max)
        };
        let registers_only =
            self.job.watch.is_empty() && series.columns.iter().any(|column| column.is_register);
        let eligible =
            series.columns.iter().positions(|column| column.is_register || !registers_only).collect_vec();
        let by_size =
            eligible.iter().map(|&column| (peak(column), column)).sorted_by(|a, b| b.0.total_cmp(&a.0));
        let shown = by_size.take(COLOURS.len()).map(|(_, column)| column).sorted().collect_vec();
        let count = Axis::up_to(shown.iter().map(|&column| peak(column)).fold(1.0, f64::max) * 1.05);

        let mut chart = ChartBuilder::on(&upper)
            .margin(8)
            .x_label_area_size(if has_output { 20 } else { 45 })
            .y_label_area_size(65)
            .build_cartesian_2d(0.0..time.end, 0.0..count.end)?;
        let what = if runs > 1 { format!("mean ± sd of {runs} runs") } else { "count".to_owned() };
        let below = if has_output { String::new() } else { time.label("time") };
        chart
            .configure_mesh()
            .max_light_lines(0)
            .label_style(FONT)
            .x_label_formatter(&tick)
            .y_label_formatter(&tick)
            .x_desc(below)
            .y_desc(count.label(&what))
            .draw()?;
        for ((place, &column), colour) in (0..).zip(&shown).zip(COLOURS) {
            let curve = |spread: f64| {
                rows.iter().map(move |(at, row)| {
                    (*at, (row.mean(column) + spread * row.deviation(column)).max(0.0) / count.unit)
                })
            };
            if runs > 1 {
                chart.draw_series([Polygon::new(
                    curve(1.0).chain(curve(-1.0).rev()).collect_vec(),
                    colour.mix(0.15),
                )])?;
            }
            chart.draw_series(LineSeries::new(line(curve(0.0), runs == 1), colour.stroke_width(2)))?;
            let y = 20 + 22 * place;
            legend.draw(&PathElement::new([(5, y), (25, y)], colour.stroke_width(3)))?;
            legend.draw(&Text::new(one_line(&series.columns[column].name), (32, y - 6), FONT))?;
        }
        if eligible.len() > shown.len() {
            legend.draw(&Text::new(
                format!("({} smaller not shown)", eligible.len() - shown.len()),
                (5, 20 + 22 * shown.len() as i32),
                (FONT.0, 14),
            ))?;
        }
        if has_output { draw_output(&lower, &rows, time, runs) } else { Ok(()) }
    }
}

fn draw_output(area: &Area, rows: &[(f64, &Row)], time: Axis, runs: u64) -> Drawn {
    let mut chart = ChartBuilder::on(area)
        .margin(8)
        .x_label_area_size(45)
        .y_label_area_size(65)
        .build_cartesian_2d(0.0..time.end, -0.1..1.1)?;
    let name = |at: &f64| match (runs, (2.0 * at).round() as i32) {
        (1, 0) => "false".to_owned(),
        (1, 1) => "none".to_owned(),
        (1, _) => "true".to_owned(),
        _ => tick(at),
    };
    let what = if runs > 1 { "share true" } else { "output" };
    chart
        .configure_mesh()
        .max_light_lines(0)
        .label_style(FONT)
        .y_labels(3)
        .x_label_formatter(&tick)
        .y_label_formatter(&name)
        .x_desc(time.label("time"))
        .y_desc(what)
        .draw()?;
    let height = |row: &Row| {
        if runs == 1 && row.true_runs + row.false_runs == 0 {
            0.5
        } else {
            row.true_runs as f64 / runs as f64
        }
    };
    chart.draw_series(LineSeries::new(
        line(rows.iter().map(|(at, row)| (*at, height(row))), runs == 1),
        BLACK.stroke_width(2),
    ))?;
    Ok(())
}

/// The count of a single run holds until it jumps, so it is drawn in steps.
fn line(points: impl Iterator<Item = (f64, f64)>, in_steps: bool) -> Vec<(f64, f64)> {
    let mut line: Vec<(f64, f64)> = Vec::new();
    for (x, y) in points {
        match line[..] {
            [.., (_, before), (_, held)] if before == held && held == y => _ = line.pop(),
            [.., (_, held)] if in_steps && held != y => line.push((x, held)),
            _ => {}
        }
        line.push((x, y));
    }
    line
}

fn tick(at: &f64) -> String {
    ((at * 1e6).round() / 1e6 + 0.0).to_string()
}

/// An axis from 0, in a power of ten that keeps its labels short.
#[derive(Clone, Copy)]
struct Axis {
    unit: f64,
    end: f64,
}

impl Axis {
    fn up_to(end: f64) -> Self {
        let end = if end.is_normal() && end > 0.0 { end } else { 1.0 };
        let unit = if (0.01..100_000.0).contains(&end) { 1.0 } else { 10_f64.powf(end.log10().floor()) };
        Self { unit, end: end / unit }
    }

    fn label(self, name: &str) -> String {
        if self.unit == 1.0 { name.to_owned() } else { format!("{name} (×1e{})", self.unit.log10().round()) }
    }
}

//! A simulation as an SVG picture.

use itertools::Itertools;
use plotters::coord::Shift;
use plotters::prelude::*;

use super::report::{Simulation, UNSAMPLED};
use super::series::{Row, Series};
use crate::diagnostic::{Error, counted, one_line};
use crate::network::Input;

const SIZE: (u32, u32) = (860, 500);
const FONT: (&str, u32) = ("sans-serif", 16);
const LEGEND_WIDTH: u32 = 150;
const MOST_POINTS: usize = 2_000;
const MOST_TICKS: usize = 12;
/// Paul Tol's muted scheme and three greys, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 12] = [
    RGBColor(51, 34, 136),
    RGBColor(204, 102, 119),
    RGBColor(17, 119, 51),
    RGBColor(221, 170, 51),
    RGBColor(136, 204, 238),
    RGBColor(136, 34, 85),
    RGBColor(68, 170, 153),
    RGBColor(153, 153, 51),
    RGBColor(170, 68, 153),
    RGBColor(0, 0, 0),
    RGBColor(110, 110, 110),
    RGBColor(180, 180, 180),
];

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

impl Simulation {
    /// Draws the output against the input if there are several inputs, and otherwise the time
    /// course: the watched columns, or else the registers, or else the most abundant species.
    pub fn plot(&self, title: &str) -> Result<String, Error> {
        let course = if self.job.inputs.len() > 1 {
            None
        } else {
            Some(self.series.as_ref().ok_or_else(|| Error::new(UNSAMPLED))?)
        };
        let mut svg = String::new();
        let draw = |area: Area| {
            area.fill(&WHITE)?;
            let inner = area.margin(10, 5, 10, 10).titled(&one_line(title), (FONT.0, 20))?;
            match course {
                Some(series) => self.draw_course(&inner, series)?,
                None => self.draw_sweep(&inner)?,
            }
            area.present()
        };
        draw(SVGBackend::with_string(&mut svg, SIZE).into_drawing_area())
            .map_err(|cause| Error::new(format!("cannot draw the plot: {cause}")))?;
        Ok(svg)
    }

    fn draw_course(&self, area: &Area, series: &Series) -> Drawn {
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

    fn draw_sweep(&self, area: &Area) -> Drawn {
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

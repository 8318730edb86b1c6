//! Draws the data of a panel: lines, dots, bands, error bars and cells.

use itertools::Itertools;

use super::palette::Colour;
use super::panel::{Cell, Curve, Heatmap, Shape};
use super::plot_area::PlotArea;
use super::svg::{Path, Point, Rectangle, Svg};
use super::thinning::{is_speck, stretches, thinned};

/// More dots on a line would run together.
const MOST_DOTS: usize = 80;
/// Half the width of the ends of an error bar.
const CAP: f64 = 3.5;
/// Cells that are at least this many pixels wide and high are set apart by a gap.
const ROOMY_CELL: f64 = 12.0;

pub fn draw_curves(svg: &mut Svg, plot: &PlotArea, curves: &[Curve]) {
    // All intervals come first, so that none tints a line.
    for curve in curves.iter().filter(|curve| !curve.intervals.is_empty()) {
        draw_intervals(svg, plot, curve);
    }
    for curve in curves {
        svg.group("curve", |svg| draw_curve(svg, plot, curve));
    }
}

pub fn draw_cells(svg: &mut Svg, plot: &PlotArea, heatmap: &Heatmap) {
    let tile = |&Cell { centre: (x, y), value }: &Cell| {
        let top_left = plot.point((x - 0.5, y + 0.5))?;
        let bottom_right = plot.point((x + 0.5, y - 0.5))?;
        let (width, height) = (bottom_right.x - top_left.x, bottom_right.y - top_left.y);
        let gap = if width.min(height) >= ROOMY_CELL { 1.0 } else { 0.0 };
        let Point { x: left, y: top } = top_left.moved(gap / 2.0, gap / 2.0);
        let area = Rectangle { left, top, width: width - gap, height: height - gap };
        Some((area, Colour::shade(heatmap.colours.place(value)?)))
    };
    svg.tiles(heatmap.cells.iter().filter_map(tile));
}

pub fn has_dots(curve: &Curve) -> bool {
    curve.shape == Shape::Dots && (curve.points.len() <= MOST_DOTS || !has_line(curve))
}

pub fn has_line(curve: &Curve) -> bool {
    curve.shape != Shape::Dots || curve.points.iter().tuple_windows().all(|(one, next)| one.0 < next.0)
}

fn draw_curve(svg: &mut Svg, plot: &PlotArea, curve: &Curve) {
    let stretches = stretches(curve.points.iter().map(|&values| plot.point(values)), |point| point.x);
    if has_line(curve) {
        let mut path = Path::default();
        for points in stretches.iter().map(|stretch| thinned(stretch)) {
            match curve.shape {
                Shape::Steps => path.steps(&points),
                Shape::Line | Shape::Dots => path.line(points),
            }
        }
        svg.curve(&path, curve.pen);
    }
    let is_dotted = has_dots(curve);
    // A line through one point would not be seen.
    let dots = stretches.iter().filter(|stretch| is_dotted || is_speck(stretch)).flatten();
    for &dot in dots.unique_by(|dot| (dot.x as i64, dot.y as i64)) {
        svg.dot(dot, curve.pen.colour);
    }
}

fn draw_intervals(svg: &mut Svg, plot: &PlotArea, curve: &Curve) {
    let ends = |(&values, &[low, high]): (&(f64, f64), &[f64; 2])| {
        let x = plot.point(values)?.x;
        let end = |value| Some(Point { x, y: plot.up.pixel(plot.up.axis.nearest_place(value)?) });
        Some((end(low)?, end(high)?))
    };
    let intervals = curve.points.iter().zip(&curve.intervals).map(ends);
    let mut path = Path::default();
    if has_dots(curve) {
        for (low, high) in intervals.flatten() {
            path.line([low, high]);
            path.line([low.moved(-CAP, 0.0), low.moved(CAP, 0.0)]);
            path.line([high.moved(-CAP, 0.0), high.moved(CAP, 0.0)]);
        }
        svg.rules(&path, curve.pen.colour);
    } else {
        for stretch in stretches(intervals, |(low, _)| low.x) {
            let (lower, upper): (Vec<Point>, Vec<Point>) = stretch.into_iter().unzip();
            path.line(thinned(&upper).into_iter().chain(thinned(&lower).into_iter().rev()));
        }
        svg.band(&path, curve.pen.colour);
    }
}

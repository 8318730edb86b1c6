//! Lays out panels one above the other. The plot areas have a set width, and the picture grows to fit its text.

use itertools::Itertools;

use super::legend::{ColourBar, Legend};
use super::marks::{draw_cells, draw_curves};
use super::panel::Panel;
use super::plot_area::PlotArea;
use super::svg::{Anchor, Point, Rectangle, Svg};
use super::text::Font;

const AREA_WIDTH: f64 = 600.0;
const AREA_HEIGHT: f64 = 330.0;
const STRIP_HEIGHT: f64 = 96.0;
/// Around the picture, and between its panels.
const MARGIN: f64 = 16.0;
/// Below the title and below the notes.
const HEADING_GAP: f64 = 6.0;

/// The SVG of some panels under a title. A blank title takes no room.
pub fn figure(title: &str, panels: &[Panel]) -> String {
    let (lefts, rights): (Vec<f64>, Vec<f64>) = panels.iter().map(side_room).unzip();
    let [left, right] = [lefts, rights].map(|rooms| MARGIN + rooms.into_iter().fold(0.0, f64::max).ceil());
    let mut svg = Svg::default();
    let mut top = MARGIN;
    svg.group("heading", |svg| top = draw_heading(svg, title, Font::TITLE, left, top));
    for panel in panels {
        svg.group("panel", |svg| top = draw_panel(svg, panel, left, top) + MARGIN);
    }
    svg.finish(title, left + AREA_WIDTH + right, top)
}

/// The room that a panel needs to the left and to the right of its plot area.
fn side_room(panel: &Panel) -> (f64, f64) {
    let plot = area_at(panel, 0.0, 0.0);
    let legend = Legend::of(&panel.curves).depth();
    let bar = panel.heatmap.as_ref().map(|heatmap| ColourBar::beside(plot.area, &heatmap.colours).depth());
    let overhang = plot.across.overhang();
    (plot.up.depth().max(overhang), bar.unwrap_or(legend).max(overhang))
}

fn area_at(panel: &Panel, left: f64, top: f64) -> PlotArea<'_> {
    let usual_height = if panel.is_strip { STRIP_HEIGHT } else { AREA_HEIGHT };
    let height = usual_height.max(Legend::of(&panel.curves).height().ceil());
    // A line one pixel wide is sharp on a screen if it runs through the middle of the pixels.
    let area = Rectangle { left: left.floor() + 0.5, top: top.floor() + 0.5, width: AREA_WIDTH, height };
    PlotArea::new(area, &panel.across, &panel.up)
}

/// Centres text over the plot areas, and gives the height at which it ends.
fn draw_heading(svg: &mut Svg, text: &str, font: Font, left: f64, top: f64) -> f64 {
    let lines = font.wrap(text, AREA_WIDTH + 2.0 * MARGIN);
    svg.paragraph(&lines, font, Point { x: left + AREA_WIDTH / 2.0, y: top }, Anchor::Middle);
    if lines.is_empty() { top } else { top + font.height_of(&lines) + HEADING_GAP }
}

/// Gives the height at which the panel ends.
fn draw_panel(svg: &mut Svg, panel: &Panel, left: f64, top: f64) -> f64 {
    let area_top = draw_heading(svg, &panel.notes.iter().join("; "), Font::LABEL, left, top);
    let plot = area_at(panel, left, area_top);
    match &panel.heatmap {
        Some(heatmap) => {
            draw_cells(svg, &plot, heatmap);
            svg.group("colour-bar", |svg| ColourBar::beside(plot.area, &heatmap.colours).draw(svg));
        }
        None => {
            plot.draw_grid(svg);
            draw_curves(svg, &plot, &panel.curves);
            svg.group("legend", |svg| Legend::of(&panel.curves).draw(svg, plot.area));
        }
    }
    plot.draw_axes(svg);
    plot.area.bottom() + plot.across.depth()
}

//! What stands to the right of a plot area, where it hides no data: the names of the curves, or a colour bar.

use super::axis::Axis;
use super::marks::{has_dots, has_line};
use super::panel::Curve;
use super::plot_area::{INK, Ruler, Side};
use super::svg::{Anchor, Path, Point, Rectangle, Svg};
use super::text::{Font, Label};

/// From the plot area.
const DISTANCE: f64 = 16.0;
const SAMPLE_WIDTH: f64 = 28.0;
const NAME_INDENT: f64 = SAMPLE_WIDTH + 8.0;
/// A longer name takes several lines.
const NAME_WIDTH: f64 = 260.0;
const ENTRY_GAP: f64 = 3.0;
const MOST_ROWS: usize = 20;
const BAR_WIDTH: f64 = 18.0;

pub struct Legend<'a> {
    entries: Vec<Entry<'a>>,
}

struct Entry<'a> {
    curve: &'a Curve,
    name: Vec<Label>,
}

pub struct ColourBar<'a> {
    area: Rectangle,
    ruler: Ruler<'a>,
}

impl<'a> Legend<'a> {
    pub fn of(curves: &'a [Curve]) -> Self {
        let entry = |curve: &'a Curve| {
            let name = Font::LABEL.wrap(curve.name.as_ref()?, NAME_WIDTH);
            Some(Entry { curve, name })
        };
        Self { entries: curves.iter().filter_map(entry).collect() }
    }

    /// How far the legend reaches out from the plot area.
    pub fn depth(&self) -> f64 {
        self.columns().map(column_width).sum()
    }

    pub fn height(&self) -> f64 {
        self.columns().map(|column| column.iter().map(Entry::height).sum()).fold(0.0, f64::max)
    }

    pub fn draw(&self, svg: &mut Svg, plot: Rectangle) {
        let mut left = plot.right() + DISTANCE;
        for column in self.columns() {
            let mut corner = Point { x: left, y: plot.top };
            for entry in column {
                draw_sample(svg, entry.curve, corner.moved(0.0, Font::LABEL.line_height() / 2.0));
                svg.paragraph(&entry.name, Font::LABEL, corner.moved(NAME_INDENT, 0.0), Anchor::Start);
                corner.y += entry.height();
            }
            left += column_width(column);
        }
    }

    /// As few as hold the entries, and evenly filled.
    fn columns(&self) -> impl Iterator<Item = &[Entry<'a>]> {
        let entries = self.entries.len().max(1);
        let columns = entries.div_ceil(MOST_ROWS);
        self.entries.chunks(entries.div_ceil(columns))
    }
}

impl Entry<'_> {
    fn height(&self) -> f64 {
        Font::LABEL.height_of(&self.name).max(Font::LABEL.line_height()) + ENTRY_GAP
    }
}

impl<'a> ColourBar<'a> {
    pub fn beside(plot: Rectangle, colours: &'a Axis) -> Self {
        let area = Rectangle { left: plot.right() + DISTANCE, width: BAR_WIDTH, ..plot };
        Self { area, ruler: Ruler::new(colours, area, Side::Right) }
    }

    /// How far the bar reaches out from the plot area.
    pub fn depth(&self) -> f64 {
        DISTANCE + BAR_WIDTH + self.ruler.depth()
    }

    pub fn draw(&self, svg: &mut Svg) {
        svg.shades(self.area);
        svg.rules(&self.area.outline(), INK);
        self.ruler.draw(svg);
    }
}

/// With the distance to what stands before it.
fn column_width(column: &[Entry]) -> f64 {
    DISTANCE + NAME_INDENT + Font::LABEL.widest(column.iter().flat_map(|entry| &entry.name))
}

fn draw_sample(svg: &mut Svg, curve: &Curve, start: Point) {
    if !curve.intervals.is_empty() && !has_dots(curve) {
        let swatch = Rectangle { left: start.x, top: start.y - 6.0, width: SAMPLE_WIDTH, height: 12.0 };
        svg.band(&swatch.outline(), curve.pen.colour);
    }
    if has_line(curve) {
        let mut path = Path::default();
        path.line([start, start.moved(SAMPLE_WIDTH, 0.0)]);
        svg.curve(&path, curve.pen);
    }
    if has_dots(curve) {
        svg.dot(start.moved(SAMPLE_WIDTH / 2.0, 0.0), curve.pen.colour);
    }
}

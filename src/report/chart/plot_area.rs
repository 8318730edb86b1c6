//! The plot area of a panel, which is the rectangle between its axes: where values lie in it, and its grid, ticks and axis titles.

use super::axis::{Axis, Tick};
use super::svg::{Anchor, Path, Point, Rectangle, Svg};
use super::text::{Font, Label};

pub const INK: &str = "black";
const GRID: &str = "#e6e6e6";
const MAJOR_TICK: f64 = 5.0;
const MINOR_TICK: f64 = 2.5;
/// From the plot area to the labels of the ticks.
const LABEL_DISTANCE: f64 = 9.0;
/// From those labels to the title of the axis.
const TITLE_DISTANCE: f64 = 6.0;
/// From the ends of a padded axis to the corners of the plot area.
const PADDING: f64 = 12.0;

pub struct PlotArea<'a> {
    pub area: Rectangle,
    pub across: Ruler<'a>,
    pub up: Ruler<'a>,
}

/// An axis along one side of a rectangle.
pub struct Ruler<'a> {
    pub axis: &'a Axis,
    area: Rectangle,
    side: Side,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Bottom,
    Left,
    Right,
}

impl<'a> PlotArea<'a> {
    pub fn new(area: Rectangle, across: &'a Axis, up: &'a Axis) -> Self {
        Self { area, across: Ruler::new(across, area, Side::Bottom), up: Ruler::new(up, area, Side::Left) }
    }

    /// `None` if an axis has no place for its value.
    pub fn point(&self, (across, up): (f64, f64)) -> Option<Point> {
        let (x, y) = (self.across.axis.place(across)?, self.up.axis.place(up)?);
        Some(Point { x: self.across.pixel(x), y: self.up.pixel(y) })
    }

    pub fn draw_grid(&self, svg: &mut Svg) {
        let mut grid = Path::default();
        for (ruler, depth) in [(&self.across, self.area.height), (&self.up, self.area.width)] {
            for (place, _) in labelled_ticks(ruler.axis) {
                grid.line([ruler.beside(place, 0.0), ruler.beside(place, -depth)]);
            }
        }
        svg.rules(&grid, GRID);
    }

    pub fn draw_axes(&self, svg: &mut Svg) {
        svg.rules(&self.area.outline(), INK);
        svg.group("x-axis", |svg| self.across.draw(svg));
        svg.group("y-axis", |svg| self.up.draw(svg));
    }
}

impl<'a> Ruler<'a> {
    pub fn new(axis: &'a Axis, area: Rectangle, side: Side) -> Self {
        Self { axis, area, side }
    }

    /// The coordinate of a place, along the ruler.
    pub fn pixel(&self, place: f64) -> f64 {
        // A colour bar ends where its shades do.
        let padding = if self.axis.is_padded && self.side != Side::Right { PADDING } else { 0.0 };
        let distance = padding + place * (self.length() - 2.0 * padding);
        match self.side {
            Side::Bottom => self.area.left + distance,
            Side::Left | Side::Right => self.area.bottom() - distance,
        }
    }

    /// How far the labels and title reach out from the rectangle.
    pub fn depth(&self) -> f64 {
        self.title_distance() + Font::AXIS.height_of(&self.title())
    }

    /// How far a label at an end can reach along the ruler.
    pub fn overhang(&self) -> f64 {
        self.widest_label() / 2.0
    }

    pub fn draw(&self, svg: &mut Svg) {
        let mut marks = Path::default();
        for Tick { place, label } in &self.axis.ticks {
            let length = if label.is_some() { MAJOR_TICK } else { MINOR_TICK };
            marks.line([self.beside(*place, 0.0), self.beside(*place, length)]);
        }
        svg.rules(&marks, INK);
        if let Some(place) = self.axis.break_place() {
            self.draw_break(svg, place);
        }
        let (distance, anchor) = match self.side {
            Side::Bottom => (LABEL_DISTANCE + Font::LABEL.line_height() / 2.0, Anchor::Middle),
            Side::Left => (LABEL_DISTANCE, Anchor::End),
            Side::Right => (LABEL_DISTANCE, Anchor::Start),
        };
        for (place, label) in labelled_ticks(self.axis).filter(|(_, label)| !label.text.is_empty()) {
            svg.text(label, Font::LABEL, self.beside(place, distance), anchor);
        }
        let (distance, anchor) = match self.side {
            Side::Bottom => (self.title_distance(), Anchor::Middle),
            Side::Left => (self.depth(), Anchor::Upwards),
            Side::Right => (self.title_distance(), Anchor::Upwards),
        };
        svg.paragraph(&self.title(), Font::AXIS, self.beside(0.5, distance), anchor);
    }

    /// Two slanted strokes across the side.
    fn draw_break(&self, svg: &mut Svg, place: f64) {
        let at = |along: f64, out: f64| self.beside(place + along / self.length(), out);
        let mut strokes = Path::default();
        strokes.line([at(-4.0, MAJOR_TICK), at(0.0, -MAJOR_TICK)]);
        strokes.line([at(0.0, MAJOR_TICK), at(4.0, -MAJOR_TICK)]);
        svg.rules(&strokes, INK);
    }

    /// The point at a place, this far out from the rectangle.
    fn beside(&self, place: f64, distance: f64) -> Point {
        let along = self.pixel(place);
        match self.side {
            Side::Bottom => Point { x: along, y: self.area.bottom() + distance },
            Side::Left => Point { x: self.area.left - distance, y: along },
            Side::Right => Point { x: self.area.right() + distance, y: along },
        }
    }

    fn length(&self) -> f64 {
        if self.side == Side::Bottom { self.area.width } else { self.area.height }
    }

    fn title(&self) -> Vec<Label> {
        Font::AXIS.wrap(&self.axis.title, self.length())
    }

    fn title_distance(&self) -> f64 {
        match self.side {
            _ if self.widest_label() == 0.0 => 0.0,
            Side::Bottom => LABEL_DISTANCE + Font::LABEL.line_height() + TITLE_DISTANCE,
            Side::Left | Side::Right => LABEL_DISTANCE + self.widest_label() + TITLE_DISTANCE,
        }
    }

    fn widest_label(&self) -> f64 {
        Font::LABEL.widest(labelled_ticks(self.axis).map(|(_, label)| label))
    }
}

fn labelled_ticks(axis: &Axis) -> impl Iterator<Item = (f64, &Label)> {
    axis.ticks.iter().filter_map(|tick| Some((tick.place, tick.label.as_ref()?)))
}

//! Writes the elements of SVG, in hundredths of a pixel.

use std::fmt::{Display, Write};

use super::palette::{Colour, Pen, SHADES};
use super::text::{EXPONENT_SIZE, Font, Label};

const FONTS: &str = "Helvetica, Arial, sans-serif";
const PEN_WIDTH: f64 = 1.75;
const DOT_RADIUS: f64 = 3.0;
const BAND_OPACITY: f64 = 0.18;

#[derive(Default)]
pub struct Svg {
    body: String,
}

/// In pixels, from the top left.
#[derive(Clone, Copy)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

#[derive(Clone, Copy)]
pub struct Rectangle {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

/// The `d` of a `<path>`.
#[derive(Default)]
pub struct Path(String);

/// Which part of a line of text is at its point. Across the line, that is always the middle.
#[derive(Clone, Copy)]
pub enum Anchor {
    Start,
    Middle,
    End,
    /// The middle, of text that reads upwards.
    Upwards,
}

impl Svg {
    pub fn finish(self, title: &str, width: f64, height: f64) -> String {
        let (width, height) = (width.ceil(), height.ceil());
        let size = format!(r#"width="{width}" height="{height}""#);
        let title =
            if title.is_empty() { String::new() } else { format!("<title>{}</title>\n", escaped(title)) };
        let root = format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {width} {height}" font-family="{FONTS}">"#
        );
        format!("{root}\n{title}<rect {size} fill=\"white\"/>\n{}</svg>\n", self.body)
    }

    /// The class lets a style sheet or a drawing program pick out the parts of a plot.
    pub fn group(&mut self, class: &str, draw: impl FnOnce(&mut Self)) {
        self.line(format_args!(r#"<g class="{class}">"#));
        draw(self);
        self.line("</g>");
    }

    pub fn text(&mut self, label: &Label, font: Font, Point { x, y }: Point, anchor: Anchor) {
        let Font(size) = font;
        let alignment = match anchor {
            Anchor::Start => String::new(),
            Anchor::Middle => r#" text-anchor="middle""#.to_owned(),
            Anchor::End => r#" text-anchor="end""#.to_owned(),
            Anchor::Upwards => format!(r#" text-anchor="middle" transform="rotate(-90 {x:.2} {y:.2})""#),
        };
        // Converters to PDF often ignore `dominant-baseline` and `baseline-shift`, but none ignores `dy`.
        let (drop, rise) = (0.35 * size, 0.4 * size);
        let raised = |exponent| {
            format!(r#"<tspan dy="-{rise:.2}" font-size="{}">{exponent}</tspan>"#, EXPONENT_SIZE * size)
        };
        let exponent = label.exponent.as_ref().map(raised).unwrap_or_default();
        let text = escaped(&label.text);
        self.line(format_args!(
            r#"<text x="{x:.2}" y="{y:.2}" dy="{drop:.2}" font-size="{size}"{alignment}>{text}{exponent}</text>"#
        ));
    }

    /// The point is where the lines start: on the top edge of the first, or its left edge if it reads upwards.
    pub fn paragraph(&mut self, lines: &[Label], font: Font, start: Point, anchor: Anchor) {
        for (number, line) in lines.iter().enumerate() {
            let offset = (number as f64 + 0.5) * font.line_height();
            let point = match anchor {
                Anchor::Upwards => start.moved(offset, 0.0),
                _ => start.moved(0.0, offset),
            };
            self.text(line, font, point, anchor);
        }
    }

    pub fn curve(&mut self, Path(path): &Path, Pen { colour, dashes }: Pen) {
        self.line(format_args!(
            r#"<path class="line" fill="none" stroke="{colour}" stroke-width="{PEN_WIDTH}" stroke-dasharray="{dashes}" stroke-linejoin="round" d="{path}"/>"#
        ));
    }

    /// Thin lines, as for a plot area or an error bar.
    pub fn rules(&mut self, Path(path): &Path, colour: impl Display) {
        self.line(format_args!(r#"<path fill="none" stroke="{colour}" d="{path}"/>"#));
    }

    pub fn band(&mut self, Path(path): &Path, colour: Colour) {
        self.line(format_args!(
            r#"<path class="band" fill="{colour}" fill-opacity="{BAND_OPACITY}" d="{path}"/>"#
        ));
    }

    pub fn dot(&mut self, Point { x, y }: Point, colour: Colour) {
        self.line(format_args!(r#"<circle cx="{x:.2}" cy="{y:.2}" r="{DOT_RADIUS}" fill="{colour}"/>"#));
    }

    pub fn rectangle(&mut self, Rectangle { left, top, width, height }: Rectangle, fill: impl Display) {
        self.line(format_args!(
            r#"<rect x="{left:.2}" y="{top:.2}" width="{width:.2}" height="{height:.2}" fill="{fill}"/>"#
        ));
    }

    /// Draws rectangles that touch, with no pale seams between them.
    pub fn tiles(&mut self, tiles: impl Iterator<Item = (Rectangle, Colour)>) {
        self.line(r#"<g class="cells" shape-rendering="crispEdges">"#);
        tiles.for_each(|(tile, colour)| self.rectangle(tile, colour));
        self.line("</g>");
    }

    /// Fills an area with all shades, the darkest on top.
    pub fn shades(&mut self, area: Rectangle) {
        self.line(r#"<defs><linearGradient id="pp2crn-shades" x1="0" y1="1" x2="0" y2="0">"#);
        for (number, colour) in SHADES.iter().enumerate() {
            let offset = number as f64 / (SHADES.len() - 1) as f64;
            self.line(format_args!(r#"<stop offset="{offset:.4}" stop-color="{colour}"/>"#));
        }
        self.line("</linearGradient></defs>");
        self.rectangle(area, "url(#pp2crn-shades)");
    }

    fn line(&mut self, markup: impl Display) {
        writeln!(self.body, "{markup}").expect("a string takes any text");
    }
}

impl Point {
    pub fn moved(self, right: f64, down: f64) -> Self {
        Self { x: self.x + right, y: self.y + down }
    }
}

impl Rectangle {
    pub fn right(self) -> f64 {
        self.left + self.width
    }

    pub fn bottom(self) -> f64 {
        self.top + self.height
    }

    pub fn outline(self) -> Path {
        let Self { left, top, .. } = self;
        Path(format!("M{left:.2} {top:.2}H{:.2}V{:.2}H{left:.2}Z", self.right(), self.bottom()))
    }
}

impl Path {
    /// Adds a line through some points.
    pub fn line(&mut self, points: impl IntoIterator<Item = Point>) {
        for (number, Point { x, y }) in points.into_iter().enumerate() {
            let command = if number == 0 { 'M' } else { 'L' };
            self.push(format_args!("{command}{x:.2} {y:.2}"));
        }
    }

    /// Adds a line that stays level until it is above or below the next point.
    pub fn steps(&mut self, points: &[Point]) {
        self.line(points.first().copied());
        for Point { x, y } in points.iter().skip(1) {
            self.push(format_args!("H{x:.2}V{y:.2}"));
        }
    }

    fn push(&mut self, commands: impl Display) {
        write!(self.0, "{commands}").expect("a string takes any text");
    }
}

/// Text that stays text, without the characters that XML forbids.
fn escaped(text: &str) -> String {
    let is_allowed =
        |character: &char| !character.is_control() && !matches!(character, '\u{fffe}' | '\u{ffff}');
    let spaced = text.chars().map(|character| if character.is_whitespace() { ' ' } else { character });
    let text: String = spaced.filter(is_allowed).collect();
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

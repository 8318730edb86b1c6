//! Reads a plot as a person does: by the numbers on its axes.

use std::collections::HashMap;

use itertools::Itertools;
use regex_lite::Regex;

/// An element of an SVG document.
pub struct Element {
    name: String,
    attributes: HashMap<String, String>,
    /// Without that of its children.
    text: String,
    children: Vec<Element>,
}

/// The numbers on an axis, each with its pixel.
pub struct Scale(pub Vec<(f64, f64)>);

impl Element {
    /// Panics unless the text is well-formed XML whose coordinates are all numbers.
    pub fn parse(svg: &str) -> Self {
        let is_forbidden = |c: char| (c.is_control() && c != '\n') || matches!(c, '\u{fffe}' | '\u{ffff}');
        assert!(!svg.contains(is_forbidden));
        Self::new(roxmltree::Document::parse(svg).unwrap().root_element())
    }

    /// The elements inside it that have this name or class.
    pub fn all(&self, kind: &str) -> Vec<&Self> {
        let mut found = Vec::new();
        for child in &self.children {
            let is_of_class = child.attributes.get("class").is_some_and(|class| class == kind);
            found.extend((child.name == kind || is_of_class).then_some(child));
            found.extend(child.all(kind));
        }
        found
    }

    /// Its lines of text. An exponent follows a `^`.
    pub fn lines(&self) -> Vec<String> {
        self.all("text").into_iter().map(Self::line).collect()
    }

    /// The lines of text of its first part of this class.
    pub fn lines_of(&self, class: &str) -> Vec<String> {
        self.all(class)[0].lines()
    }

    pub fn attribute(&self, name: &str) -> &str {
        &self.attributes[name]
    }

    pub fn number(&self, attribute: &str) -> f64 {
        self.attribute(attribute).parse().unwrap()
    }

    /// Of its first axis along `x` or `y`.
    pub fn scale(&self, coordinate: &str) -> Scale {
        let tick = |label: &Self| {
            let written = label.line().replace('−', "-").replace("×10^", "e").replace("10^", "1e");
            Some((written.parse().ok()?, label.number(coordinate)))
        };
        let labels = self.all(&format!("{coordinate}-axis"))[0].all("text");
        Scale(
            labels
                .into_iter()
                .filter_map(tick)
                .sorted_by(|one: &(f64, f64), other| one.0.total_cmp(&other.0))
                .collect(),
        )
    }

    /// The corners of a path, in pixels.
    pub fn corners(&self) -> Vec<(f64, f64)> {
        let command = Regex::new(r"([MLHV])([-\d.]+) ?([-\d.]*)").unwrap();
        let mut corners: Vec<(f64, f64)> = Vec::new();
        for (_, [letter, first, second]) in command.captures_iter(self.attribute("d")).map(|c| c.extract()) {
            let (x, y) = corners.last().copied().unwrap_or_default();
            let first = first.parse().unwrap();
            corners.push(match letter {
                "H" => (first, y),
                "V" => (x, first),
                _ => (first, second.parse().unwrap()),
            });
        }
        corners
    }

    /// The centres of the circles inside it, in pixels.
    pub fn dots(&self) -> Vec<(f64, f64)> {
        self.all("circle").into_iter().map(|dot| (dot.number("cx"), dot.number("cy"))).collect()
    }

    fn new(node: roxmltree::Node) -> Self {
        let pairs = node.attributes().map(|attribute| (attribute.name().into(), attribute.value().into()));
        let attributes: HashMap<String, String> = pairs.collect();
        assert!(!attributes.values().any(|value| value.contains("NaN") || value.contains("inf")), "{node:?}");
        let (children, texts): (Vec<_>, Vec<_>) = node.children().partition(|child| child.is_element());
        assert!(texts.iter().all(|text| text.is_text()), "a plot has no comments");
        Self {
            name: node.tag_name().name().to_owned(),
            attributes,
            text: texts.iter().filter_map(|text| text.text()).collect(),
            children: children.into_iter().map(Self::new).collect(),
        }
    }

    fn line(&self) -> String {
        let exponents = self.children.iter().map(|exponent| &exponent.text);
        [&self.text].into_iter().chain(exponents).join("^")
    }
}

impl Scale {
    /// Where a value belongs, if the axis is linear.
    pub fn linear(&self, value: f64) -> f64 {
        // The difference of two values may overflow, and that of their quarters cannot.
        self.interpolate(value, |value| value / 4.0)
    }

    /// Where a value belongs, if the axis is logarithmic.
    pub fn logarithmic(&self, value: f64) -> f64 {
        let zero = self.0.iter().find(|&&(number, _)| number == 0.0 && value == 0.0);
        zero.map_or_else(|| self.interpolate(value, f64::ln), |&(_, pixel)| pixel)
    }

    fn interpolate(&self, value: f64, measure: fn(f64) -> f64) -> f64 {
        let measured = self.0.iter().map(|&(number, pixel)| (measure(number), pixel));
        let ticks = measured.filter(|(measure, _)| measure.is_finite()).collect_vec();
        let [(low, start), .., (high, end)] = ticks[..] else { panic!("an axis needs two numbers") };
        start + (measure(value) - low) / (high - low) * (end - start)
    }
}

/// To within the rounding of coordinates, and so far finer than a pixel.
#[track_caller]
pub fn assert_near(drawn: &[(f64, f64)], expected: impl IntoIterator<Item = (f64, f64)>) {
    for (drawn, expected) in drawn.iter().zip_eq(expected) {
        let miss = (drawn.0 - expected.0).hypot(drawn.1 - expected.1);
        assert!(miss < 0.04, "{drawn:?} should be at {expected:?}");
    }
}

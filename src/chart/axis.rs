//! An axis with ticks at round values, on a linear or a logarithmic scale.

use std::ops::Range;

use itertools::Itertools;
use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

const MOST_TICKS: u64 = 12;
/// Whole numbers that are this many times apart get a logarithmic scale.
const WIDE_RATIO: u64 = 100;

/// It works in *places*, which are evenly spaced on the page.
#[derive(Clone)]
pub struct Axis {
    places: Range<f64>,
    ticks: Vec<(f64, String)>,
    /// `None` on a logarithmic scale. Measuring from here keeps large neighbours apart.
    origin: Option<u64>,
}

impl Axis {
    /// For some whole numbers, each with room for a cell of this width around it.
    pub fn linear(values: &[u64], cell: u64) -> Self {
        let (least, most) = values.iter().copied().minmax().into_option().unwrap_or_default();
        let steps = (0..19).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_u64.pow(power)));
        let most_ticks = (60 / (most.to_string().len() as u64 + 2)).min(MOST_TICKS);
        let step = steps.into_iter().find(|step| (most - least) / step < most_ticks).unwrap_or(u64::MAX);
        let multiples = (least.div_ceil(step)..=most / step).map(|times| times * step);
        let margin = (cell as f64 / 2.0).max((most - least) as f64 / 60.0);
        Self {
            places: -margin..(most - least) as f64 + margin,
            ticks: multiples.map(|value| ((value - least) as f64, value.to_string())).collect(),
            origin: Some(least),
        }
    }

    /// Linear, unless the numbers span orders of magnitude.
    pub fn fitting(values: &[u64]) -> Self {
        match values.iter().minmax().into_option() {
            Some((&least, &most)) if least > 0 && most / least >= WIDE_RATIO && values.len() < 100 => {
                Self::logarithmic([least as f64, most as f64])
            }
            _ => Self::linear(values, 1),
        }
    }

    /// For numbers above 0.
    pub fn logarithmic(values: impl IntoIterator<Item = f64>) -> Self {
        Self::of_decades(values.into_iter().map(f64::log10))
    }

    /// A logarithmic scale, for numbers that are given by their logarithms to base 10.
    pub fn of_decades(logarithms: impl IntoIterator<Item = f64>) -> Self {
        let (low, high) = logarithms.into_iter().minmax().into_option().unwrap_or_default();
        let margin = ((high - low) / 30.0).max(0.3 - (high - low) / 2.0).max(0.03);
        let places = low - margin..high + margin;
        let digits: &[u8] = match places.end - places.start {
            ..1.0 => &[1, 2, 3, 5, 7],
            ..2.5 => &[1, 2, 5],
            _ => &[1],
        };
        let powers = places.start.floor() as i32..=places.end.ceil() as i32;
        let stride = powers.clone().count().div_ceil(MOST_TICKS as usize) as i32;
        let are_short = places.start > -3.0 && places.end < 5.0;
        let tick = |(power, &digit): (i32, &u8)| {
            (f64::from(power) + f64::from(digit).log10(), round_number(digit, power, are_short))
        };
        let ticks = powers.filter(|power| power % stride == 0).cartesian_product(digits).map(tick);
        Self { ticks: ticks.filter(|(place, _)| places.contains(place)).collect(), places, origin: None }
    }

    /// From 0 to 1.
    pub fn shares(margin: f64) -> Self {
        let ticks = (0..=4).map(|quarter| f64::from(quarter) / 4.0).map(|share| (share, share.to_string()));
        Self { places: -margin..1.0 + margin, ticks: ticks.collect(), origin: Some(0) }
    }

    /// From 0 to a number above it.
    pub fn up_to(most: f64) -> Self {
        let power = (most / 4.0).log10().floor() as i32;
        let digit =
            [1, 2, 5, 10].into_iter().find(|&digit| most / f64::from(digit) <= 8.0 * 10_f64.powi(power));
        let values = (0..).map(|times| format!("{}e{power}", times * digit.unwrap_or(10)));
        let values = values.map(|written| written.parse::<f64>().expect("it is a number"));
        let ticks = values.take_while(|&value| value <= most * 1.05).map(|value| (value, value.to_string()));
        Self { places: -most / 60.0..most * 1.05, ticks: ticks.collect(), origin: Some(0) }
    }

    pub fn place_of(&self, value: u64) -> f64 {
        match self.origin {
            Some(origin) => value.saturating_sub(origin) as f64,
            None => (value as f64).log10(),
        }
    }
}

/// `200`, or else `2×10²`.
fn round_number(digit: u8, power: i32, in_full: bool) -> String {
    if in_full {
        return format!("{digit}e{power}").parse::<f64>().expect("it is a number").to_string();
    }
    let raise =
        |c: char| c.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize)).unwrap_or('⁻');
    let factor = if digit == 1 { String::new() } else { format!("{digit}×") };
    format!("{factor}10{}", power.to_string().chars().map(raise).format(""))
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, place: &f64, (first, last): (i32, i32)) -> i32 {
        let share = (place - self.places.start) / (self.places.end - self.places.start);
        first + (share * f64::from(last - first)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, _: Hint) -> Vec<f64> {
        self.ticks.iter().map(|(place, _)| *place).collect()
    }

    fn range(&self) -> Range<f64> {
        self.places.clone()
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, place: &f64) -> String {
        self.ticks.iter().find(|(own, _)| own == place).map(|(_, label)| label.clone()).unwrap_or_default()
    }
}

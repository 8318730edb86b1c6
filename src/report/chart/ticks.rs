//! Chooses the round numbers at which an axis has ticks.

use std::ops::RangeInclusive;

use itertools::Itertools;

use super::decimal::Decimal;

const MOST_STEPS: i128 = 7;
/// With more decades, the ticks between the powers of ten would run together.
const MOST_DIVIDED_DECADES: i128 = 9;
/// So that rounding neither loses nor adds a tick at an end.
const SLACK: f64 = 1e-9;

/// The multiples of a power of ten, among which a linear axis finds its ticks. Each tick comes with
/// its measure, which is its value in the unit of the axis.
pub struct DecimalGrid {
    power: i64,
    unit: f64,
    /// How many times the power of ten goes into the unit.
    count_per_unit: f64,
}

impl DecimalGrid {
    /// The unit is the size of the largest value.
    pub fn new(unit: f64, is_whole: bool) -> Self {
        let power = finest_power(unit.log10(), is_whole);
        // By logarithms, as the power of ten itself may be too small for an `f64`.
        let count_per_unit = 10_f64.powf(unit.log10() - power as f64);
        Self { power, unit, count_per_unit }
    }

    /// The first is at most `low`, and the last at least `high`.
    pub fn ticks_around(&self, low: f64, high: f64) -> Vec<(f64, Decimal)> {
        let least = (self.count(low) + SLACK).floor() as i128;
        let most = (self.count(high) - SLACK).ceil() as i128;
        let step = round_step(most - least, MOST_STEPS);
        self.ticks(step, least - step + 1..=most + step - 1)
    }

    pub fn ticks_up_to(&self, end: f64) -> Vec<(f64, Decimal)> {
        let most = (self.count(end) + SLACK).floor() as i128;
        self.ticks(round_step(most, MOST_STEPS), 0..=most)
    }

    fn count(&self, value: f64) -> f64 {
        value / self.unit * self.count_per_unit
    }

    fn ticks(&self, step: i128, counts: RangeInclusive<i128>) -> Vec<(f64, Decimal)> {
        let tick = |count| (count as f64 / self.count_per_unit, Decimal::new(count, self.power));
        multiples(step, counts).map(tick).collect()
    }
}

/// The major and the minor ticks between two logarithms to base 10.
pub fn logarithmic_ticks([start, end]: [f64; 2], is_whole: bool) -> (Vec<Decimal>, Vec<Decimal>) {
    if end - start < 1.0 {
        return even_ticks([start, end], is_whole);
    }
    let powers = start.floor() as i128..=end.floor() as i128;
    let stride = round_step(powers.end() - powers.start(), MOST_DIVIDED_DECADES);
    let (major_digits, minor_digits): (&[i128], &[i128]) = match end - start {
        ..2.5 => (&[1, 2, 5], &[3, 4, 6, 7, 8, 9]),
        _ if stride == 1 => (&[1], &[2, 3, 4, 5, 6, 7, 8, 9]),
        _ => (&[1], &[]),
    };
    let ticks_at = |digits: &[i128]| {
        let pairs = multiples(stride, powers.clone()).cartesian_product(digits);
        let numbers = pairs.map(|(power, &digit)| Decimal::new(digit, power as i64));
        let least = if is_whole { start.max(0.0) } else { start };
        numbers.filter(|number| (least..=end).contains(&number.log10())).collect()
    };
    (ticks_at(major_digits), ticks_at(minor_digits))
}

pub fn whole_ticks(least: u64, most: u64) -> impl Iterator<Item = u64> {
    let step = round_step((most - least).into(), room_for_labels(most) as i128);
    multiples(step, least.into()..=most.into()).map(|number| number as u64)
}

/// The positions of those of some ascending numbers that get a tick: the round ones, if they are regular.
pub fn cell_ticks(numbers: &[u64]) -> Vec<usize> {
    let (Some(&least), Some(&most)) = (numbers.first(), numbers.last()) else { return Vec::new() };
    let is_evenly_spaced = numbers.iter().tuple_windows().map(|(one, next)| next - one).all_equal();
    let round: Option<Vec<usize>> =
        whole_ticks(least, most).map(|number| numbers.binary_search(&number).ok()).collect();
    let stride = numbers.len().div_ceil(room_for_labels(most));
    round.filter(|_| is_evenly_spaced).unwrap_or_else(|| (0..numbers.len()).step_by(stride).collect())
}

/// Within a decade there are too few powers of ten, so the ticks are those of a linear axis.
fn even_ticks([start, end]: [f64; 2], is_whole: bool) -> (Vec<Decimal>, Vec<Decimal>) {
    let power = finest_power(end, is_whole);
    let [low, high] = [start, end].map(|logarithm| 10_f64.powf(logarithm - power as f64));
    let counts = low.ceil() as i128..=high.floor() as i128;
    let step = round_step(counts.end() - counts.start(), MOST_STEPS);
    let minor_step = if step % 2 == 0 { step / 2 } else { 1 };
    let (major, minor): (Vec<_>, Vec<_>) = multiples(minor_step, counts).partition(|count| count % step == 0);
    let numbers = |counts: Vec<i128>| counts.into_iter().map(|count| Decimal::new(count, power)).collect();
    (numbers(major), numbers(minor))
}

/// How many numbers of this length fit side by side.
fn room_for_labels(longest: u64) -> usize {
    const CHARACTERS_PER_AXIS: usize = 66;
    (CHARACTERS_PER_AXIS / (longest.to_string().len() + 2)).clamp(3, 10)
}

/// The power of ten of the third digit of a number with this logarithm.
fn finest_power(logarithm: f64, is_whole: bool) -> i64 {
    let power = logarithm.floor() as i64 - 2;
    if is_whole { power.max(0) } else { power }
}

/// The smallest of 1, 2, 5, 10, 20 and so on that covers a span in this many steps.
fn round_step(span: i128, most_steps: i128) -> i128 {
    let steps = (0..30).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_i128.pow(power)));
    steps.into_iter().find(|step| step * most_steps >= span).unwrap_or(span)
}

fn multiples(step: i128, range: RangeInclusive<i128>) -> impl Iterator<Item = i128> {
    let first = -(-range.start()).div_euclid(step);
    let last = range.end().div_euclid(step);
    (first..=last).map(move |times| times * step)
}

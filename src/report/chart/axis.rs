//! An axis gives each value a *place*, from 0 at its start to 1 at its end, and has ticks at round values.

use itertools::Itertools;

use super::decimal::{Decimal, labels};
use super::text::Label;
use super::ticks::{DecimalGrid, cell_ticks, logarithmic_ticks, whole_ticks};

/// Whole numbers that are this many times apart get a logarithmic scale.
const WIDE_RATIO: u64 = 100;
/// The share of a logarithmic axis that sets 0 apart from the other values.
const ZERO_GAP: f64 = 0.1;
/// A logarithmic axis spans at least this many decades.
const FEWEST_DECADES: f64 = 0.1;

#[derive(Clone)]
pub struct Axis {
    pub title: String,
    pub(super) ticks: Vec<Tick>,
    /// Whether the ends keep clear of the plot area, which would hide a curve there.
    pub(super) is_padded: bool,
    scale: Scale,
    /// In the measure of the scale.
    ends: [f64; 2],
    /// Whether a logarithmic scale has a place for 0.
    has_zero: bool,
}

#[derive(Clone)]
pub(super) struct Tick {
    pub place: f64,
    /// A minor tick has none.
    pub label: Option<Label>,
}

/// How a value is measured along the axis.
#[derive(Clone, Copy)]
enum Scale {
    /// In multiples of a unit near the largest value, so that no difference overflows.
    Linear {
        unit: f64,
    },
    /// From the least of some whole numbers, which keeps large neighbours apart.
    Whole {
        origin: u64,
    },
    Logarithmic,
    /// Logarithmic, for values that are already logarithms to base 10.
    Decades,
}

impl Axis {
    pub fn of_counts(title: &str, values: impl IntoIterator<Item = f64>, is_logarithmic: bool) -> Self {
        if is_logarithmic { Self::logarithmic(title, values) } else { Self::linear(title, values) }
    }

    /// From one tick to another, around 0 and the finite values.
    pub fn linear(title: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let extent = Extent::of(values.into_iter().filter(|value| value.is_finite()));
        let [low, high] = extent.ends.unwrap_or_default();
        let high = if low == 0.0 && high == 0.0 { 1.0 } else { high };
        let unit = high.max(-low);
        let grid = DecimalGrid::new(unit, extent.is_whole);
        let ticks = grid.ticks_around(low.min(0.0), high.max(0.0));
        let ends = [ticks[0], ticks[ticks.len() - 1]].map(|(measure, _)| measure);
        Self::new(title, Scale::Linear { unit }, ends).with_numbers(ticks)
    }

    /// From 0 to exactly this end, as for time.
    pub fn up_to(title: &str, end: f64) -> Self {
        let end = if end.is_finite() && end > 0.0 { end } else { 1.0 };
        let ticks = DecimalGrid::new(end, false).ticks_up_to(end);
        let axis = Self::new(title, Scale::Linear { unit: end }, [0.0, 1.0]);
        Self { is_padded: false, ..axis.with_numbers(ticks) }
    }

    /// A negative value has no place on this axis. If 0 is among the values, it lies beyond a break.
    pub fn logarithmic(title: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let values = values.into_iter().filter(|value| value.is_finite() && *value >= 0.0).collect_vec();
        let positive = Extent::of(values.iter().copied().filter(|&value| value > 0.0));
        let ends = positive.ends.map(|ends| ends.map(f64::log10));
        let decades = Extent { ends, ..positive };
        Self { scale: Scale::Logarithmic, ..Self::over_decades(title, decades, values.contains(&0.0)) }
    }

    /// Logarithmic, for values that are given by their logarithms to base 10, as they may not fit an `f64`.
    pub fn of_decades(title: &str, logarithms: &[f64]) -> Self {
        let finite = Extent::of(logarithms.iter().copied().filter(|logarithm| logarithm.is_finite()));
        let has_zero = logarithms.contains(&f64::NEG_INFINITY);
        Self::over_decades(title, Extent { is_whole: false, ..finite }, has_zero)
    }

    /// Linear, for whole numbers. Their values on the axis are those of [`Self::value_of`].
    pub fn whole(title: &str, numbers: &[u64]) -> Self {
        let (least, most) = numbers.iter().copied().minmax().into_option().unwrap_or_default();
        let ends = if least == most { [-1.0, 1.0] } else { [0.0, (most - least) as f64] };
        let round = whole_ticks(least, most).map(|number| ((number - least) as f64, number.into()));
        Self::new(title, Scale::Whole { origin: least }, ends).with_numbers(round)
    }

    /// Like [`Self::whole`], but logarithmic if a few numbers span orders of magnitude.
    pub fn fitting(title: &str, numbers: &[u64]) -> Self {
        match numbers.iter().minmax().into_option() {
            Some((&least, &most)) if least > 0 && most / least >= WIDE_RATIO && numbers.len() < 100 => {
                Self::logarithmic(title, [least as f64, most as f64])
            }
            _ => Self::whole(title, numbers),
        }
    }

    /// A cell for each of some ascending numbers, however far apart. The value of one is its position.
    pub fn of_cells(title: &str, numbers: &[u64]) -> Self {
        let positions = cell_ticks(numbers);
        let labelled = positions.into_iter().map(|position| (position as f64, numbers[position].into()));
        let axis = Self::new(title, Scale::Linear { unit: 1.0 }, [-0.5, numbers.len() as f64 - 0.5]);
        Self { is_padded: false, ..axis.with_numbers(labelled) }
    }

    /// From 0 to 1.
    pub fn shares(title: &str) -> Self {
        Self::of_levels(title, &["0", "0.25", "0.5", "0.75", "1"])
    }

    /// From 0 to 1, with these names at equal distances.
    pub fn of_levels(title: &str, names: &[&str]) -> Self {
        let tick = |(level, &name): (usize, &&str)| Tick {
            place: level as f64 / (names.len() - 1) as f64,
            label: Some(Label::plain(name)),
        };
        let ticks = names.iter().enumerate().map(tick).collect();
        Self { ticks, ..Self::new(title, Scale::Linear { unit: 1.0 }, [0.0, 1.0]) }
    }

    /// The same axis without words, for a panel above one that has them.
    pub fn unlabelled(&self) -> Self {
        let blank = |tick: &Tick| Tick { label: tick.label.as_ref().map(|_| Label::plain("")), ..*tick };
        Self { title: String::new(), ticks: self.ticks.iter().map(blank).collect(), ..*self }
    }

    /// The value that stands for a whole number on this axis.
    pub fn value_of(&self, number: u64) -> f64 {
        match self.scale {
            Scale::Whole { origin } => number.saturating_sub(origin) as f64,
            _ => number as f64,
        }
    }

    pub(super) fn place(&self, value: f64) -> Option<f64> {
        let measure = self.measure(value);
        if measure == f64::NEG_INFINITY && self.has_zero {
            return Some(0.0);
        }
        measure.is_finite().then(|| self.place_at(measure))
    }

    /// For the edge of an interval, which may reach beyond the axis, or below 0 on a logarithmic one.
    pub(super) fn nearest_place(&self, value: f64) -> Option<f64> {
        value.is_finite().then(|| self.place(value).unwrap_or(0.0).clamp(0.0, 1.0))
    }

    /// The place between 0 and the logarithmic part of the axis.
    pub(super) fn break_place(&self) -> Option<f64> {
        self.has_zero.then_some(ZERO_GAP / 2.0)
    }

    fn new(title: &str, scale: Scale, ends: [f64; 2]) -> Self {
        Self { title: title.to_owned(), ticks: Vec::new(), is_padded: true, scale, ends, has_zero: false }
    }

    fn over_decades(title: &str, decades: Extent, has_zero: bool) -> Self {
        let [low, high] = decades.ends.unwrap_or([0.0, 1.0]);
        // The margin brings in a round number that the values nearly reach.
        let margin = ((high - low) / 50.0).max((FEWEST_DECADES - (high - low)) / 2.0);
        let ends = [low - margin, high + margin];
        let (major, minor) = logarithmic_ticks(ends, decades.is_whole);
        let measured = major.into_iter().map(|number| (number.log10(), number));
        let mut axis = Self { has_zero, ..Self::new(title, Scale::Decades, ends) }.with_numbers(measured);
        let minor =
            minor.into_iter().map(|number| Tick { place: axis.place_at(number.log10()), label: None });
        let zero = has_zero.then(|| Tick { place: 0.0, label: Some(Label::plain("0")) });
        let others = minor.chain(zero).collect_vec();
        axis.ticks.extend(others);
        axis
    }

    /// Gives the axis a tick for each number, which comes with its measure.
    fn with_numbers(self, measured: impl IntoIterator<Item = (f64, Decimal)>) -> Self {
        let (measures, numbers): (Vec<f64>, Vec<Decimal>) = measured.into_iter().unzip();
        let tick = |(measure, label)| Tick { place: self.place_at(measure), label: Some(label) };
        let ticks = measures.into_iter().zip(labels(&numbers)).map(tick).collect();
        Self { ticks, ..self }
    }

    fn measure(&self, value: f64) -> f64 {
        match self.scale {
            Scale::Linear { unit } => value / unit,
            Scale::Logarithmic => value.log10(),
            Scale::Whole { .. } | Scale::Decades => value,
        }
    }

    fn place_at(&self, measure: f64) -> f64 {
        let [start, end] = self.ends;
        let share = (measure - start) / (end - start);
        if self.has_zero { ZERO_GAP + (1.0 - ZERO_GAP) * share } else { share }
    }
}

/// The least and the greatest of some values, if there are any.
struct Extent {
    ends: Option<[f64; 2]>,
    /// Whole values get no ticks at fractions.
    is_whole: bool,
}

impl Extent {
    fn of(values: impl Iterator<Item = f64>) -> Self {
        let mut is_whole = true;
        let ends = values.inspect(|value| is_whole &= value.fract() == 0.0).minmax().into_option();
        Self { ends: ends.map(<[f64; 2]>::from), is_whole }
    }
}

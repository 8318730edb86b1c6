//! The least, the median and the most of a figure over runs, some of which may have ended too soon.

use itertools::Itertools;
use serde::Serialize;
use serde::ser::SerializeMap;
use serde_json::Number;

/// A time, or a bound on one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Time {
    Exactly(f64),
    Over(f64),
}

#[derive(Debug, PartialEq)]
pub struct TimeSpread {
    pub min: Time,
    pub median: Time,
    pub max: Time,
}

#[derive(Serialize)]
pub struct CountSpread {
    pub min: u64,
    /// It is whole, or ends in a half.
    pub median: Number,
    pub max: u64,
}

/// Between two runs it is interpolated, so the median of an even number is the mean of the middle two.
pub fn quantile(sorted: &[f64], share: f64) -> f64 {
    let place = share * (sorted.len() - 1) as f64;
    let (below, above) = (sorted[place.floor() as usize], sorted[place.ceil() as usize]);
    if below == above { below } else { below * (1.0 - place.fract()) + above * place.fract() }
}

impl Time {
    /// The least and the most that it can be.
    fn range(self) -> (f64, f64) {
        match self {
            Time::Exactly(time) => (time, time),
            Time::Over(time) => (time, f64::INFINITY),
        }
    }
}

impl TimeSpread {
    /// A figure is exact if it is the same whenever the unfinished runs would have finished.
    pub fn of(times: &[Time]) -> Self {
        let (mut earliest, mut latest): (Vec<f64>, Vec<f64>) = times.iter().map(|time| time.range()).unzip();
        earliest.sort_by(f64::total_cmp);
        latest.sort_by(f64::total_cmp);
        let [min, median, max] = [0.0, 0.5, 1.0].map(|share| {
            let least = quantile(&earliest, share);
            if least == quantile(&latest, share) { Time::Exactly(least) } else { Time::Over(least) }
        });
        Self { min, median, max }
    }
}

impl Serialize for TimeSpread {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_map(None)?;
        for (name, time) in [("min", self.min), ("median", self.median), ("max", self.max)] {
            match time {
                Time::Exactly(time) => fields.serialize_entry(name, &time)?,
                Time::Over(bound) => {
                    fields.serialize_entry(name, &None::<f64>)?;
                    fields.serialize_entry(&format!("{name}_over"), &bound)?;
                }
            }
        }
        fields.end()
    }
}

impl CountSpread {
    pub fn of(counts: impl Iterator<Item = u64>) -> Self {
        let sorted = counts.sorted().collect_vec();
        let last = sorted.len() - 1;
        let (below, above) = (sorted[last / 2], sorted[last.div_ceil(2)]);
        let middle = below.midpoint(above);
        let with_half = Number::from_f64(middle as f64 + 0.5).filter(|_| (above - below) % 2 == 1);
        Self { min: sorted[0], median: with_half.unwrap_or(middle.into()), max: sorted[last] }
    }
}

#[cfg(test)]
mod tests {
    use super::Time::{Exactly, Over};
    use super::*;

    #[test]
    fn the_median_of_an_even_number_is_between_the_middle_two() {
        assert_eq!(TimeSpread::of(&[Exactly(2.5), Exactly(0.5)]).median, Exactly(1.5));
        assert_eq!(CountSpread::of([9, 1, 2, 3].into_iter()).median.to_string(), "2.5");
        assert_eq!(CountSpread::of([u64::MAX, u64::MAX].into_iter()).median, u64::MAX.into());
    }

    #[test]
    fn an_unfinished_run_leaves_open_only_what_it_could_change() {
        let spread = |times: &[Time]| {
            let TimeSpread { min, median, max } = TimeSpread::of(times);
            [min, median, max]
        };
        assert_eq!(spread(&[Exactly(1.0), Exactly(2.0), Over(4.0)]), [Exactly(1.0), Exactly(2.0), Over(4.0)]);
        assert_eq!(spread(&[Exactly(1.0), Over(4.0), Over(4.0)]), [Exactly(1.0), Over(4.0), Over(4.0)]);
        assert_eq!(spread(&[Over(1.0), Exactly(2.0), Exactly(3.0)]), [Over(1.0), Over(2.0), Over(3.0)]);
    }
}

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
    /// The run has fallen silent, so what it waited for cannot come.
    Never,
}

#[derive(Debug, PartialEq)]
pub struct TimeQuantiles {
    pub min: Time,
    pub median: Time,
    pub max: Time,
}

#[derive(Serialize)]
pub struct CountQuantiles {
    pub min: u64,
    /// A number that is whole, or ends in a half.
    pub median: Number,
    pub max: u64,
}

/// Between two runs it is interpolated, so the median of an even number is the mean of the middle two.
pub fn quantile(sorted: &[f64], share: f64) -> f64 {
    quantile_among(sorted, sorted.len(), share)
}

/// Of this many times, of which all but the given ones are infinite.
fn quantile_among(sorted: &[f64], all: usize, share: f64) -> f64 {
    let place = share * (all - 1) as f64;
    let at = |rank: f64| sorted.get(rank as usize).copied().unwrap_or(f64::INFINITY);
    let (below, above) = (at(place.floor()), at(place.ceil()));
    if below == above { below } else { below * (1.0 - place.fract()) + above * place.fract() }
}

impl TimeQuantiles {
    /// A figure is exact if it is the same whenever the unfinished runs would have finished.
    /// There is none if some run has no time.
    pub fn of(times: impl Iterator<Item = Option<Time>>) -> Option<Self> {
        const SHARES: [f64; 3] = [0.0, 0.5, 1.0];
        let (mut known, mut bounds, mut all) = (Vec::new(), Vec::new(), 0);
        for time in times {
            all += 1;
            match time? {
                Time::Exactly(time) => known.push(time),
                Time::Over(bound) => bounds.push(bound),
                Time::Never => {}
            }
        }
        known.sort_unstable_by(f64::total_cmp);
        let latest = SHARES.map(|share| quantile_among(&known, all, share));
        known.append(&mut bounds);
        known.sort_unstable_by(f64::total_cmp);
        let earliest = SHARES.map(|share| quantile_among(&known, all, share));
        let [min, median, max] = [0, 1, 2].map(|figure| match earliest[figure] {
            f64::INFINITY => Time::Never,
            time if time == latest[figure] => Time::Exactly(time),
            bound => Time::Over(bound),
        });
        Some(Self { min, median, max })
    }
}

impl Serialize for TimeQuantiles {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_map(None)?;
        for (name, time) in [("min", self.min), ("median", self.median), ("max", self.max)] {
            match time {
                Time::Exactly(time) => fields.serialize_entry(name, &time)?,
                Time::Over(bound) => {
                    fields.serialize_entry(name, &None::<f64>)?;
                    fields.serialize_entry(&format!("{name}_over"), &bound)?;
                }
                Time::Never => {
                    fields.serialize_entry(name, &None::<f64>)?;
                    fields.serialize_entry(&format!("{name}_is_infinite"), &true)?;
                }
            }
        }
        fields.end()
    }
}

impl CountQuantiles {
    pub fn of(counts: impl Iterator<Item = u64>) -> Self {
        let sorted = counts.sorted_unstable().collect_vec();
        let last = sorted.len() - 1;
        let (below, above) = (sorted[last / 2], sorted[last.div_ceil(2)]);
        let middle = below.midpoint(above);
        let with_half = Number::from_f64(middle as f64 + 0.5).filter(|_| (above - below) % 2 == 1);
        Self { min: sorted[0], median: with_half.unwrap_or(middle.into()), max: sorted[last] }
    }
}

#[cfg(test)]
mod tests {
    use super::Time::{Exactly, Never, Over};
    use super::*;

    fn quantiles(times: &[Time]) -> [Time; 3] {
        let TimeQuantiles { min, median, max } = TimeQuantiles::of(times.iter().copied().map(Some)).unwrap();
        [min, median, max]
    }

    #[test]
    fn a_run_that_never_gets_there_is_later_than_all_others() {
        assert_eq!(quantiles(&[Never, Exactly(2.0), Exactly(3.0)]), [Exactly(2.0), Exactly(3.0), Never]);
        assert_eq!(quantiles(&[Never, Never, Over(3.0)]), [Over(3.0), Never, Never]);
    }

    #[test]
    fn the_median_of_an_even_number_is_between_the_middle_two() {
        assert_eq!(quantiles(&[Exactly(2.5), Exactly(0.5)])[1], Exactly(1.5));
        assert_eq!(CountQuantiles::of([9, 1, 2, 3].into_iter()).median.to_string(), "2.5");
        assert_eq!(CountQuantiles::of([u64::MAX, u64::MAX].into_iter()).median, u64::MAX.into());
    }

    #[test]
    fn an_unfinished_run_leaves_open_only_what_it_could_change() {
        assert_eq!(
            quantiles(&[Exactly(1.0), Exactly(2.0), Over(4.0)]),
            [Exactly(1.0), Exactly(2.0), Over(4.0)]
        );
        assert_eq!(quantiles(&[Exactly(1.0), Over(4.0), Over(4.0)]), [Exactly(1.0), Over(4.0), Over(4.0)]);
        assert_eq!(quantiles(&[Over(1.0), Exactly(2.0), Exactly(3.0)]), [Over(1.0), Over(2.0), Over(3.0)]);
    }
}

//! The distribution of one watched count, with its mean and its deviation.

use super::ExtendedFloat;
use super::estimate::{Estimate, ROUNDING};

/// An `f64` holds each whole number up to this.
const LARGEST_EXACT: u128 = 1 << f64::MANTISSA_DIGITS;

/// The results for one watched name.
#[derive(Clone, Debug)]
pub struct Count {
    pub name: String,
    /// The count's value, if it can have no other.
    pub only: Option<u128>,
    /// `None` if it is not known.
    pub mean: Option<Estimate>,
    pub sd: Option<Estimate>,
    /// Whether the runs that were not followed have a bound.
    pub has_ceiling: bool,
    pub distribution: Distribution,
}

/// Each count that occurs, in ascending order, with its chance.
#[derive(Clone, Debug)]
pub struct Distribution(pub Vec<(u128, Estimate)>);

impl Count {
    /// The distribution has every value that can occur.
    pub fn new(name: &str, mut distribution: Distribution) -> Self {
        let mut only = None;
        if let [(value, chance)] = &mut distribution.0[..] {
            only = Some(*value);
            *chance = Estimate::ONE;
        }
        let (mean, sd) = (Some(distribution.mean()), Some(distribution.variance().sqrt()));
        Self { name: name.to_owned(), only, mean, sd, has_ceiling: true, distribution }
    }

    /// The count's only value, if an `f64` may not hold that.
    pub fn large_value(&self) -> Option<u128> {
        self.only.filter(|&value| value > LARGEST_EXACT)
    }
}

impl Distribution {
    pub fn mean(&self) -> Estimate {
        match self.0[..] {
            [(only, chance)] if only <= LARGEST_EXACT && chance.slack.is_zero() => {
                Estimate::exact(ExtendedFloat::of(only as f64))
            }
            _ => {
                self.0.iter().map(|&(count, chance)| chance.times(ExtendedFloat::of(count as f64), 1.0)).sum()
            }
        }
    }

    /// Measures from the likeliest count, so that a small deviation of large counts keeps its digits.
    pub fn variance(&self) -> Estimate {
        let mode = self.mode();
        let pull = |(count, chance): &(u128, Estimate)| {
            chance.times(ExtendedFloat::of(count.abs_diff(mode) as f64), 1.0)
        };
        let (below, above) = self.0.split_at(self.0.partition_point(|&(count, _)| count < mode));
        let [down, up] = [below, above].map(|side| side.iter().map(pull).sum::<Estimate>());
        let mean_offset = up.value.clamped() - down.value.clamped();
        let square_at = |&(count, chance): &(u128, Estimate)| {
            let offset = (count as i128 - mode as i128) as f64;
            let value = ExtendedFloat::of((offset - mean_offset).abs());
            let deviation = Estimate { value, slack: (value + ExtendedFloat::of(offset.abs())) * ROUNDING };
            chance * deviation * deviation
        };
        let variance: Estimate = self.0.iter().map(square_at).sum();
        // An error in the mean adds only its square.
        let lost_in_offset = (up.value + down.value).min(ExtendedFloat::NEAR_UNDERFLOW);
        let error_of_mean = up.slack + down.slack + (up.value + down.value) * ROUNDING + lost_in_offset;
        variance.widened(error_of_mean.pow(2))
    }

    fn mode(&self) -> u128 {
        let likeliest =
            self.0.iter().reduce(|best, next| if next.1.value > best.1.value { next } else { best });
        likeliest.map_or(0, |&(count, _)| count)
    }
}

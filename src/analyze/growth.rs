//! A line through the mean times of the larger sizes. It is a fit, and says nothing of other sizes.

use std::collections::BTreeMap;

use itertools::Itertools;
use serde::Serialize;

use super::columns::Clock;
use super::report::Analysis;

const FEWEST_SIZES: usize = 3;
/// An exponential is named only if its squared misses are this many times smaller than the power's.
const CLEARLY_BETTER: f64 = 10.0;

#[derive(Clone, Copy, Serialize)]
pub struct Growth {
    #[serde(skip)]
    pub clock: Clock,
    /// The field that is fitted.
    pub of: &'static str,
    /// The least and the largest size of the fit.
    pub sizes: [u64; 2],
    /// Of the logarithm of the time against that of the size.
    pub slope: f64,
    #[serde(skip)]
    pub intercept: f64,
    /// What one more molecule multiplies the time by, where an exponential fits better.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub factor: Option<f64>,
}

struct Line {
    slope: f64,
    intercept: f64,
    squared_misses: f64,
}

impl Analysis {
    /// For the first kind of time that is finite and not 0 at enough sizes.
    pub(super) fn growth(&self) -> Option<Growth> {
        self.clocks().into_iter().find_map(|clock| Growth::new(clock, &self.longest_times(clock)))
    }

    /// For each size, the logarithm of the longest mean time, unless that is 0 or infinite.
    pub(super) fn longest_times(&self, clock: Clock) -> Vec<(u64, f64)> {
        let mut longest = BTreeMap::new();
        for (size, time) in self.rows.iter().filter_map(|row| Some((row.size, (clock.read)(row)?))) {
            let so_far = longest.entry(size).or_insert(f64::NEG_INFINITY);
            *so_far = time.finite().map_or(f64::INFINITY, |time| time.log10()).max(*so_far);
        }
        longest.into_iter().filter(|&(size, logarithm)| size > 0 && logarithm.is_finite()).collect()
    }
}

impl Growth {
    fn new(clock: Clock, times: &[(u64, f64)]) -> Option<Self> {
        let larger = &times[times.len().checked_sub(times.len().div_ceil(2).max(FEWEST_SIZES))?..];
        let against = |place: fn(f64) -> f64| {
            Line::through(larger.iter().map(|&(size, time)| (place(size as f64), time)))
        };
        let (power, exponential) = (against(f64::log10), against(|size| size));
        let is_exponential = exponential.slope > 0.0
            && power.slope > 2.0
            && exponential.squared_misses * CLEARLY_BETTER < power.squared_misses;
        power.slope.is_finite().then(|| Self {
            clock,
            of: clock.field,
            sizes: [larger[0].0, larger[larger.len() - 1].0],
            slope: power.slope,
            intercept: power.intercept,
            factor: Some(10_f64.powf(exponential.slope))
                .filter(|factor| is_exponential && factor.is_finite()),
        })
    }
}

impl Line {
    /// By least squares.
    fn through(points: impl Iterator<Item = (f64, f64)>) -> Self {
        let points = points.collect_vec();
        let sum_of = |term: &dyn Fn(f64, f64) -> f64| points.iter().map(|&(x, y)| term(x, y)).sum::<f64>();
        let mean_x = sum_of(&|x, _| x) / points.len() as f64;
        let mean_y = sum_of(&|_, y| y) / points.len() as f64;
        let slope = sum_of(&|x, y| (x - mean_x) * (y - mean_y)) / sum_of(&|x, _| (x - mean_x).powi(2));
        let intercept = mean_y - slope * mean_x;
        Self { slope, intercept, squared_misses: sum_of(&|x, y| (intercept + slope * x - y).powi(2)) }
    }
}

//! A lower and an upper bound on each propensity during a step, and the trials between them.

use rand::RngExt;
use rand_distr::Exp1;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::ranges::Ranges;
use crate::network::ReactionId;
use crate::simulate::engine::kernel::Kernel;
use crate::simulate::engine::law::Law;

#[derive(Default)]
pub struct Bounds {
    /// The reactions that fire in bulk, with their lower bounds. Any other has a lower bound of 0.
    pub bulk: Vec<(ReactionId, f64)>,
    /// The sum of the gaps between the bounds.
    pub trial_rate: f64,
    pub gaps: Vec<Gap>,
    /// The sum of the gaps before each.
    gap_starts: Vec<f64>,
    /// Whether an upper bound is 0.
    pub has_disabled: bool,
}

#[derive(Clone, Copy)]
pub struct Gap {
    reaction: ReactionId,
    lower: f64,
    upper: f64,
}

#[derive(Clone, Copy)]
pub struct Trial {
    pub time: f64,
    pub reaction: ReactionId,
    /// A uniform draw between the reaction's bounds.
    pub height: f64,
    pub upper: f64,
}

impl Bounds {
    /// Each reaction comes with its propensity, and fires in bulk if that is above `least_bulk`.
    pub fn set(&mut self, kernel: &Kernel, reactions: &[(Law, f64)], ranges: &Ranges, least_bulk: f64) {
        self.bulk.clear();
        self.gaps.clear();
        self.gap_starts.clear();
        let (mut trial_rate, mut has_disabled) = (0.0, false);
        for (law, propensity) in reactions {
            let reaction = ReactionId::from_raw(law.reaction);
            let upper = kernel.propensity_or_zero(law, &ranges.ceilings);
            let lower =
                if *propensity > least_bulk { kernel.propensity_or_zero(law, &ranges.floors) } else { 0.0 };
            if lower > 0.0 {
                self.bulk.push((reaction, lower));
            }
            if upper > lower {
                self.gaps.push(Gap { reaction, lower, upper });
                self.gap_starts.push(trial_rate);
                trial_rate += upper - lower;
            }
            has_disabled |= upper == 0.0;
        }
        (self.trial_rate, self.has_disabled) = (trial_rate, has_disabled);
    }

    /// The trials before this time. Drawing them all first lets the processor overlap the searches.
    pub fn draw_trials(&self, end: f64, trials: &mut Vec<Trial>, random: &mut Xoshiro256PlusPlus) {
        trials.clear();
        if self.gaps.is_empty() {
            return;
        }
        let mut time = random.sample::<f64, _>(Exp1) / self.trial_rate;
        while time < end {
            let point = random.random::<f64>() * self.trial_rate;
            let place = self.gap_starts[1..].partition_point(|&start| start <= point);
            let Gap { reaction, lower, upper } = self.gaps[place];
            trials.push(Trial { time, reaction, height: lower + (point - self.gap_starts[place]), upper });
            time += random.sample::<f64, _>(Exp1) / self.trial_rate;
        }
    }
}

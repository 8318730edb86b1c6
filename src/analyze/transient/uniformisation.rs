//! Uniformisation (Jensen, "Markoff chains as an aid in the study of Markoff processes", 1953).
//!
//! Let a clock tick faster than any state is left, and let a run sometimes stay where it is at a tick.
//! The chances at a time are then those after k ticks, weighted by the Poisson chance of k. The time is
//! cut into windows, each with a clock that fits the states which then matter, and states are found
//! as the chance reaches them (Mateescu, Wolf, Didier and Henzinger, "Fast adaptive uniformisation of
//! the chemical master equation", 2010).

use std::ops::RangeInclusive;

use itertools::Itertools;

use super::ticking::{Chances, Mixture, Ticking, certain, each};
use super::{Pass, Snapshot};
use crate::analyze::ExtendedFloat;
use crate::analyze::chain::{Chain, START};
use crate::analyze::estimate::ROUNDING;
use crate::analyze::scalar::Scalar;
use crate::support::Halt;

/// The mean ticks of a window. A short one is mostly tail, and a long one is more often outrun.
const WINDOW_TICKS: RangeInclusive<f64> = 250.0..=8_000.0;
/// How much faster the clock is than the fastest state. More is taken while the rates rise.
const HEADROOM: RangeInclusive<f64> = 0.1..=1.0;
const LEAST_HEADROOM: f64 = 0.02;
/// What a tick costs beside its transitions.
const STEPS_PER_TICK: usize = 150;

/// The chance of a number of ticks, and of that many or more.
struct Weight {
    exactly: ExtendedFloat,
    at_least: ExtendedFloat,
}

/// The chances up to some time.
struct Course<T> {
    ticking: Ticking<T>,
    chances: Chances<T>,
    lost: ExtendedFloat,
    ticks: usize,
}

impl Pass<'_> {
    /// Gives up with [`Halt::WORK`] once squaring looks cheaper.
    pub(super) fn uniformise<T: Scalar>(&self, chain: &mut Chain) -> Result<Snapshot, Halt> {
        let &Self { time, budget, .. } = self;
        let (ticking, chances) = (Ticking::<T>::new(), certain(START));
        let mut course = Course { ticking, chances, lost: ExtendedFloat::ZERO, ticks: 0 };
        let (mut elapsed, mut headroom, mut window_ticks) = (0.0, *HEADROOM.start(), *WINDOW_TICKS.start());
        let mut fastest = course.ticking.prepare(chain, &course.chances, 0.0)?;
        let spent_before = budget.work();
        while elapsed < time && fastest > 0.0 {
            let clock = fastest * (1.0 + headroom);
            let end = time.min(elapsed + window_ticks / clock);
            if end == elapsed {
                return Err(Halt::WORK);
            }
            let spent_at_start = budget.work();
            if let Some(too_fast) = self.advance(&mut course, chain, clock, end - elapsed)? {
                fastest = too_fast;
                headroom = HEADROOM.end().min(1.5 * headroom);
                window_ticks = WINDOW_TICKS.start().max(window_ticks / 2.0);
                continue;
            }
            let forecast = (budget.work() - spent_at_start) as f64 * ((time - end) / (end - elapsed));
            if self.is_better_given_up(chain, (budget.work() - spent_before) as f64, forecast) {
                return Err(Halt::WORK);
            }
            elapsed = end;
            headroom = HEADROOM.start().max(0.7 * headroom);
            window_ticks = WINDOW_TICKS.end().min(1.5 * window_ticks);
            fastest = course.ticking.prepare(chain, &course.chances, 0.0)?;
        }
        let mut chances = vec![ExtendedFloat::ZERO; chain.len()];
        each(&course.chances).for_each(|(state, chance)| chances[state as usize] = chance.widened());
        let roundings = course.ticks as f64 * roundings_per_tick(chain, course.ticking.most_ways_in());
        Ok(Snapshot { chances, lost: course.lost, rounding: roundings * ROUNDING })
    }

    /// The forecast assumes that the runs stay as busy as they are. They often calm down, so it is believed
    /// only after some work, and the sooner the further it is past the limit.
    fn is_better_given_up(&self, chain: &Chain, spent: f64, forecast: f64) -> bool {
        const LEAST_PATIENCE: f64 = 1e9;
        let is_squaring_cheaper = self.cost_of_squaring(chain) < forecast.min(4.0 * spent);
        let most = self.budget.most_work as f64;
        let patience = (most / 10.0 / (forecast / most).sqrt()).max(LEAST_PATIENCE);
        is_squaring_cheaper || (self.budget.allow_work(forecast).is_err() && spent > patience)
    }

    /// Takes the course through one window. If some state that matters is left too fast for the clock, the
    /// course stays where it was, and the result is that state's rate.
    fn advance<T: Scalar>(
        &self,
        course: &mut Course<T>,
        chain: &mut Chain,
        clock: f64,
        duration: f64,
    ) -> Result<Option<f64>, Halt> {
        let &Self { cutoff, budget, .. } = self;
        let weights = poisson(ExtendedFloat::of(clock) * duration, cutoff);
        let (mut chances, mut mixture) = (course.chances.clone(), Mixture(Vec::new()));
        // For the two tails of the weights, and for underflow.
        let mut lost = cutoff * (weights.len() + 2) as f64;
        let fastest_allowed = clock / (1.0 + LEAST_HEADROOM);
        for (ticks, weight) in weights.iter().enumerate() {
            if weight.exactly >= cutoff {
                mixture.add(T::nearest(weight.exactly), &chances);
            }
            // The states of the last tick count too: a run would not stay in one that outruns the clock.
            let fastest = course.ticking.prepare(chain, &chances, fastest_allowed)?;
            if fastest > fastest_allowed {
                return Ok(Some(fastest));
            }
            let Some(next) = weights.get(ticks + 1) else { break };
            // Late in the window, a chance has little weight left, so more can be dropped.
            let tick = course.ticking.tick(&chances, clock, T::nearest(cutoff / next.at_least));
            budget.spend((tick.steps + STEPS_PER_TICK) * T::STEPS_PER_PRODUCT)?;
            lost += tick.dropped.widened() * next.at_least;
            chances = tick.chances;
        }
        let mixed = mixture.finish(T::nearest(cutoff));
        course.chances = mixed.chances;
        course.lost += lost + mixed.dropped.widened();
        course.ticks += weights.len();
        Ok(None)
    }
}

/// Up to where the rest is below the cutoff.
fn poisson(mean: ExtendedFloat, cutoff: ExtendedFloat) -> Vec<Weight> {
    let (mut terms, mut total) = (vec![ExtendedFloat::ONE], ExtendedFloat::ONE);
    loop {
        let ratio = mean / ExtendedFloat::of(terms.len() as f64);
        let term = terms[terms.len() - 1] * ratio;
        // From here on each term is at most `ratio` times the one before.
        if term < total * cutoff * ExtendedFloat::ONE.less(ratio) {
            break;
        }
        terms.push(term);
        total += term;
    }
    let mut at_least = ExtendedFloat::ZERO;
    let weight_of = |term: ExtendedFloat| {
        at_least += term / total;
        Weight { exactly: term / total, at_least }
    };
    let mut weights = terms.into_iter().rev().map(weight_of).collect_vec();
    weights.reverse();
    weights
}

/// In the rates out of a state, in the sum into one, and in the weights.
fn roundings_per_tick(chain: &Chain, most_ways_in: usize) -> f64 {
    const OF_PRODUCTS_AND_WEIGHTS: usize = 10;
    let most_ways_out = chain.states().map(|state| chain.transitions(state).len()).max().unwrap_or(0);
    2.0 * chain.roundings + (most_ways_out + most_ways_in + OF_PRODUCTS_AND_WEIGHTS) as f64
}

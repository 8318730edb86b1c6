//! Uniformisation (Jensen, "Markoff chains as an aid in the study of Markoff processes", 1953).
//!
//! Let a clock tick faster than any state is left, and let a run sometimes stay where it is at a tick.
//! The chances at a time are then those after k ticks, weighted by the Poisson chance of k. The time is
//! cut into windows, each with a clock that fits the states which then matter, and states are found
//! as the chance reaches them (Mateescu, Wolf, Didier and Henzinger, "Fast adaptive uniformisation of
//! the chemical master equation", 2010).

use std::ops::RangeInclusive;

use itertools::Itertools;

use super::Snapshot;
use super::ticking::{Chances, Mixture, Ticking, certain, each};
use crate::analyze::ExtendedFloat;
use crate::analyze::chain::{Chain, START};
use crate::analyze::estimate::ROUNDING;
use crate::analyze::scalar::Scalar;
use crate::support::budget::{Budget, Halt};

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

enum Window<T> {
    Done {
        chances: Chances<T>,
        lost: ExtendedFloat,
        ticks: usize,
    },
    /// A state that matters is left at this rate, which is too fast for the clock.
    Outrun(f64),
}

/// It gives up with [`Halt::WORK`] once the other method, whose cost it is told, looks cheaper.
pub fn run<T: Scalar>(
    chain: &mut Chain,
    time: f64,
    cutoff: ExtendedFloat,
    other_cost: impl Fn(&Chain) -> f64,
    budget: &Budget,
) -> Result<Snapshot, Halt> {
    let (mut ticking, mut chances) = (Ticking::<T>::new(), certain(START));
    let (mut lost, mut all_ticks) = (ExtendedFloat::ZERO, 0);
    let (mut elapsed, mut headroom, mut window_ticks) = (0.0, *HEADROOM.start(), *WINDOW_TICKS.start());
    let mut fastest = ticking.prepare(chain, &chances, 0.0)?;
    let spent_before = budget.work();
    while elapsed < time && fastest > 0.0 {
        let clock = fastest * (1.0 + headroom);
        let end = time.min(elapsed + window_ticks / clock);
        if end == elapsed {
            return Err(Halt::WORK);
        }
        let spent_at_start = budget.work();
        match window(
            chain,
            &mut ticking,
            &chances,
            clock,
            ExtendedFloat::of(clock) * (end - elapsed),
            cutoff,
            budget,
        )? {
            Window::Outrun(rate) => {
                fastest = rate;
                headroom = HEADROOM.end().min(1.5 * headroom);
                window_ticks = WINDOW_TICKS.start().max(window_ticks / 2.0);
            }
            Window::Done { chances: later, lost: lost_now, ticks } => {
                (chances, lost, all_ticks) = (later, lost + lost_now, all_ticks + ticks);
                let forecast = (budget.work() - spent_at_start) as f64 * ((time - end) / (end - elapsed));
                if is_better_given_up(
                    (budget.work() - spent_before) as f64,
                    forecast,
                    other_cost(chain),
                    budget,
                ) {
                    return Err(Halt::WORK);
                }
                elapsed = end;
                headroom = HEADROOM.start().max(0.7 * headroom);
                window_ticks = WINDOW_TICKS.end().min(1.5 * window_ticks);
                fastest = ticking.prepare(chain, &chances, 0.0)?;
            }
        }
    }
    let mut by_state = vec![ExtendedFloat::ZERO; chain.len()];
    each(&chances).for_each(|(state, chance)| by_state[state as usize] = chance.widened());
    let rounding = all_ticks as f64 * roundings_per_tick(chain, ticking.most_ways_in()) * ROUNDING;
    Ok(Snapshot { chances: by_state, lost, rounding })
}

/// The forecast assumes that the runs stay as busy as they are. They often calm down, so it is believed
/// only after some work, and the sooner the further it is past the limit.
fn is_better_given_up(spent: f64, forecast: f64, other_cost: f64, budget: &Budget) -> bool {
    const LEAST_PATIENCE: f64 = 1e9;
    let most = budget.most_work as f64;
    let is_other_cheaper = other_cost < forecast && other_cost < 4.0 * spent;
    let patience = (most / 10.0 / (forecast / most).sqrt()).max(LEAST_PATIENCE);
    is_other_cheaper || (budget.allow_work(forecast).is_err() && spent > patience)
}

fn window<T: Scalar>(
    chain: &mut Chain,
    ticking: &mut Ticking<T>,
    start: &Chances<T>,
    clock: f64,
    mean_ticks: ExtendedFloat,
    cutoff: ExtendedFloat,
    budget: &Budget,
) -> Result<Window<T>, Halt> {
    let weights = poisson(mean_ticks, cutoff);
    let (mut chances, mut mixture) = (start.clone(), Mixture::new());
    // For the two tails of the weights, and for underflow.
    let mut lost = cutoff * (weights.len() + 2) as f64;
    let fastest_allowed = clock / (1.0 + LEAST_HEADROOM);
    for (ticks, weight) in weights.iter().enumerate() {
        if weight.exactly >= cutoff {
            mixture.add(T::nearest(weight.exactly), &chances);
        }
        // The states of the last tick count too: a run would not stay in one that outruns the clock.
        let fastest = ticking.prepare(chain, &chances, fastest_allowed)?;
        if fastest > fastest_allowed {
            return Ok(Window::Outrun(fastest));
        }
        let Some(next) = weights.get(ticks + 1) else { break };
        // Late in the window, a chance has little weight left, so more can be dropped.
        let tick = ticking.tick(&chances, clock, T::nearest(cutoff / next.at_least));
        budget.spend((tick.steps + STEPS_PER_TICK) * T::STEPS_PER_PRODUCT)?;
        lost += tick.dropped.widened() * next.at_least;
        chances = tick.chances;
    }
    let (chances, dropped) = mixture.finish(T::nearest(cutoff));
    Ok(Window::Done { chances, lost: lost + dropped.widened(), ticks: weights.len() })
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

//! Uniformisation (Jensen, "Markoff chains as an aid in the study of Markoff processes", 1953).
//!
//! Let a clock tick faster than any state is left, and let a run sometimes stay where it is at a tick.
//! The chances at a time are then those after k ticks, weighted by the Poisson chance of k. The time is
//! cut into windows, each with a clock that fits the states which then matter, and states are found
//! as the chance reaches them (Mateescu, Wolf, Didier and Henzinger, "Fast adaptive uniformisation of
//! the chemical master equation", 2010).

use itertools::Itertools;

use super::Snapshot;
use crate::analyze::Wide;
use crate::analyze::chain::{Chain, START, State};
use crate::analyze::effort::{Effort, Halt};
use crate::analyze::estimate::ROUNDING;
use crate::analyze::scalar::Scalar;

/// The mean for one window. Its tail is then a fifth more.
const TICKS_PER_WINDOW: f64 = 2_000.0;
/// How much faster the clock is than the fastest state, at least.
const LEAST_HEADROOM: f64 = 0.1;
/// States are skipped in chunks of this many where none has a chance.
const CHUNK: usize = 16;
/// What a tick costs beside its transitions.
const STEPS_PER_TICK: usize = 50;

/// A chance for each state, most of which may be 0.
#[derive(Clone)]
struct Chances<T> {
    values: Vec<T>,
    is_chunk_used: Vec<bool>,
}

/// The chance of a number of ticks, and of that many or more.
struct Weight {
    exactly: Wide,
    at_least: Wide,
}

enum Window<T> {
    Done {
        chances: Chances<T>,
        lost: Wide,
        ticks: usize,
    },
    /// A state that matters is left at this rate, which is too fast for the clock.
    Outrun(f64),
}

/// It gives up with [`Halt::Work`] once the other method, whose cost it is told, looks cheaper.
pub fn run<T: Scalar>(
    chain: &mut Chain,
    time: f64,
    cutoff: Wide,
    other_cost: impl Fn(&Chain) -> f64,
    effort: &Effort,
) -> Result<Snapshot, Halt> {
    let mut chances = Chances::zeros(1);
    chances.add(START, T::ONE);
    let (mut lost, mut all_ticks) = (Wide::ZERO, 0);
    let (mut elapsed, mut headroom) = (0.0, LEAST_HEADROOM);
    let mut fastest = fastest_rate(chain, &chances, cutoff)?;
    let spent_before = effort.spent();
    while elapsed < time && fastest > 0.0 {
        let clock = fastest * (1.0 + headroom);
        let end = time.min(elapsed + TICKS_PER_WINDOW / clock);
        if end == elapsed {
            return Err(Halt::Work);
        }
        let spent_at_start = effort.spent();
        match window(chain, &chances, clock, Wide::of(clock) * (end - elapsed), cutoff, effort)? {
            Window::Outrun(rate) => (fastest, headroom) = (rate, (2.0 * headroom).min(1.0)),
            Window::Done { chances: later, lost: lost_now, ticks } => {
                (chances, lost, all_ticks) = (later, lost + lost_now, all_ticks + ticks);
                let forecast = (effort.spent() - spent_at_start) as f64 * ((time - end) / (end - elapsed));
                if is_better_given_up(
                    (effort.spent() - spent_before) as f64,
                    forecast,
                    other_cost(chain),
                    effort,
                ) {
                    return Err(Halt::Work);
                }
                (elapsed, headroom) = (end, (0.8 * headroom).max(LEAST_HEADROOM));
                fastest = fastest_rate(chain, &chances, cutoff)?;
            }
        }
    }
    // States below the cutoff may still have been moving.
    let values = chances.values.into_iter().map(T::widened).collect_vec();
    let is_moving = |&(state, _): &(State, &Wide)| !chain.is_expanded(state) || chain.exit_rate(state) > 0.0;
    if elapsed < time {
        lost = (0..).zip(&values).filter(is_moving).fold(lost, |sum, (_, &chance)| sum + chance);
    }
    Ok(Snapshot { chances: values, lost, rounding: all_ticks as f64 * roundings_per_tick(chain) * ROUNDING })
}

/// The forecast assumes that the runs stay as busy as they are. They often calm down, so it is believed
/// only after some work.
fn is_better_given_up(spent: f64, forecast: f64, other_cost: f64, effort: &Effort) -> bool {
    let most = effort.most() as f64;
    let is_other_cheaper = other_cost < forecast && other_cost < 4.0 * spent;
    let patience = if forecast > 1000.0 * most { most / 200.0 } else { most / 10.0 };
    is_other_cheaper || (effort.allow(forecast).is_err() && spent > patience)
}

fn window<T: Scalar>(
    chain: &mut Chain,
    start: &Chances<T>,
    clock: f64,
    mean_ticks: Wide,
    cutoff: Wide,
    effort: &Effort,
) -> Result<Window<T>, Halt> {
    let weights = poisson(mean_ticks, cutoff);
    let per_tick = T::ONE / T::of(clock);
    let (mut now, mut next, mut sums) =
        (start.clone(), Chances::zeros(chain.len()), Chances::zeros(chain.len()));
    // For the two tails of the weights, and for underflow.
    let mut lost = cutoff * (weights.len() + 2) as f64;
    for Weight { exactly, at_least } in &weights {
        let weight = if *exactly < cutoff { T::ZERO } else { T::nearest(*exactly) };
        let least = T::nearest(cutoff / *at_least);
        let (mut dropped, mut steps) = (T::ZERO, STEPS_PER_TICK + now.is_chunk_used.len() / CHUNK);
        for chunk in 0..now.is_chunk_used.len() {
            if !std::mem::take(&mut now.is_chunk_used[chunk]) {
                continue;
            }
            for state in (chunk * CHUNK) as State..((chunk + 1) * CHUNK) as State {
                let chance = std::mem::replace(&mut now.values[state as usize], T::ZERO);
                if chance < least {
                    dropped += chance;
                    continue;
                }
                if !chain.is_expanded(state) {
                    chain.expand(state)?;
                    [&mut next, &mut sums].into_iter().for_each(|chances| chances.cover(chain.len()));
                }
                let exit_rate = chain.exit_rate(state);
                if exit_rate * (1.0 + LEAST_HEADROOM / 2.0) > clock {
                    return Ok(Window::Outrun(exit_rate));
                }
                sums.add(state, weight * chance);
                let per_rate = chance * per_tick;
                next.add(state, if exit_rate == 0.0 { chance } else { per_rate * T::of(clock - exit_rate) });
                let transitions = chain.transitions(state);
                steps += 2 + transitions.len();
                transitions.for_each(|(target, rate)| next.add(target, per_rate * T::of(rate)));
            }
        }
        effort.spend(steps * T::STEPS_PER_PRODUCT)?;
        lost += dropped.widened() * *at_least;
        std::mem::swap(&mut now, &mut next);
        next.cover(chain.len());
    }
    Ok(Window::Done { chances: sums, lost, ticks: weights.len() })
}

/// Up to where the rest is below the cutoff.
fn poisson(mean: Wide, cutoff: Wide) -> Vec<Weight> {
    let (mut terms, mut total) = (vec![Wide::ONE], Wide::ONE);
    loop {
        let ratio = mean / Wide::of(terms.len() as f64);
        let term = terms[terms.len() - 1] * ratio;
        // From here on each term is at most `ratio` times the one before.
        if term < total * cutoff * Wide::ONE.less(ratio) {
            break;
        }
        terms.push(term);
        total += term;
    }
    let mut at_least = Wide::ZERO;
    let weight_of = |term: Wide| {
        at_least += term / total;
        Weight { exactly: term / total, at_least }
    };
    let mut weights = terms.into_iter().rev().map(weight_of).collect_vec();
    weights.reverse();
    weights
}

fn fastest_rate<T: Scalar>(chain: &mut Chain, chances: &Chances<T>, cutoff: Wide) -> Result<f64, Halt> {
    let (least, mut fastest) = (T::nearest(cutoff), 0.0_f64);
    for chunk in chances.is_chunk_used.iter().positions(|&is_used| is_used) {
        for state in (chunk * CHUNK..(chunk + 1) * CHUNK).filter(|&state| chances.values[state] >= least) {
            chain.expand(state as State)?;
            fastest = fastest.max(chain.exit_rate(state as State));
        }
    }
    Ok(fastest)
}

/// In the rates out of a state, in the sum into one, and in the weights.
fn roundings_per_tick(chain: &Chain) -> f64 {
    const OF_PRODUCTS_AND_WEIGHTS: f64 = 12.0;
    let mut ways_in = vec![0_u32; chain.len()];
    let mut most_out = 0;
    for state in chain.states() {
        most_out = most_out.max(chain.transitions(state).len());
        chain.transitions(state).for_each(|(target, _)| ways_in[target as usize] += 1);
    }
    let most_in = ways_in.into_iter().max().unwrap_or_default();
    2.0 * chain.roundings + most_out as f64 + f64::from(most_in) + OF_PRODUCTS_AND_WEIGHTS
}

impl<T: Scalar> Chances<T> {
    fn zeros(states: usize) -> Self {
        let mut chances = Self { values: Vec::new(), is_chunk_used: Vec::new() };
        chances.cover(states);
        chances
    }

    fn cover(&mut self, states: usize) {
        self.is_chunk_used.resize(states.div_ceil(CHUNK), false);
        self.values.resize(states.next_multiple_of(CHUNK), T::ZERO);
    }

    #[inline]
    fn add(&mut self, state: State, chance: T) {
        self.values[state as usize] += chance;
        self.is_chunk_used[state as usize / CHUNK] = true;
    }
}

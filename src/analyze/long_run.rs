//! Where the runs end, and how long they take to get there.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::chain::Chain;
use super::components::Components;
use super::count::Count;
use super::estimate::{Estimate, summing_to_one};
use super::flow::Flow;
use super::solve::Range;
use super::watched::Watched;
use crate::support::Halt;

/// With a larger error, the chain is solved again in numbers that cannot underflow.
const UNDERFLOW_SUSPECTED: f64 = 1e-6;
/// A bound that is worse than this is no result.
const USELESS_ERROR: f64 = 1e-2;

pub const OUTPUTS: [Option<bool>; 3] = [Some(true), Some(false), None];

/// A mean time is `None` if it is infinite.
pub struct LongRun {
    /// For each of [`OUTPUTS`].
    pub chances: [Estimate; 3],
    pub settle_time: Option<Estimate>,
    pub silence_time: Option<Estimate>,
    pub counts: Vec<Count>,
}

/// What happens up to the first time that a condition holds.
pub struct Passage {
    /// The chances that the condition ever holds, and that it never does.
    pub chances: [Estimate; 2],
    pub time: Option<Estimate>,
}

impl LongRun {
    /// With `is_each_count_shown`, the error also covers the chance of each watched count.
    pub fn of(chain: &mut Chain, watched: &Watched, is_each_count_shown: bool) -> Result<Self, Halt> {
        let components = Components::of(chain)?;
        let chain = &*chain;
        let is_settled = components.keeping(chain, &labels(chain));
        let first_of = |component: usize| components.members(component)[0];
        let ending_in =
            |component: usize| chain.output(first_of(component)).filter(|_| is_settled[component]);
        let settles = components.bottoms().all(|bottom| is_settled[bottom]);
        let falls_silent = components.bottoms().all(|bottom| components.members(bottom).len() == 1);

        // The runs are followed no further than some result needs.
        let has_one_ending = components.bottoms().map(ending_in).all_equal();
        let has_one_bottom = components.bottoms().count() == 1;
        let needs_all = falls_silent || !(watched.is_empty() || has_one_bottom);
        let needs_unsettled = settles || !has_one_ending;
        let passes = |component: usize| {
            !components.is_bottom(component) && (needs_all || (needs_unsettled && !is_settled[component]))
        };
        let is_end = |&component: &usize| {
            components.is_bottom(component) || (is_settled[component] && !passes(component))
        };
        let all = || 0..components.len();
        in_enough_range(|range| {
            let mut flow = Flow::new(chain, &components, passes, range)?;
            let chances = OUTPUTS.map(|output| {
                let mut fitting = all().filter(is_end).filter(|&end| ending_in(end) == output).peekable();
                if has_one_ending && fitting.peek().is_some() { Estimate::ONE } else { flow.total(fitting) }
            });
            let settle_time = settles.then(|| flow.total(all().filter(|&component| !is_settled[component])));
            let silence_time = falls_silent.then(|| flow.total(all().filter(|&component| passes(component))));

            let mut at_the_end = Vec::new();
            for bottom in components.bottoms().filter(|_| !watched.is_empty()) {
                let arrival = if has_one_bottom { Estimate::ONE } else { flow.total([bottom].into_iter()) };
                let chances = flow.stationary(bottom)?.into_iter().map(|share| share * arrival);
                at_the_end.extend(components.members(bottom).iter().copied().zip(chances));
            }
            let distributions = watched.distributions(chain, at_the_end.into_iter())?;
            let named = watched.names.iter().zip(distributions);
            let counts = named.map(|(name, distribution)| Count::new(name, distribution)).collect_vec();
            let moments = counts.iter().flat_map(|count| [count.mean, count.sd]).flatten();
            let shown = counts.iter().filter(|_| is_each_count_shown).flat_map(|count| &count.distribution.0);
            let chances = summing_to_one(chances);
            let numbers = chances.into_iter().chain(settle_time).chain(silence_time).chain(moments);
            let error = worst_error(numbers.chain(shown.map(|&(_, chance)| chance)));
            Ok((Self { chances, settle_time, silence_time, counts }, error))
        })
    }
}

impl Passage {
    /// The chain must end its runs where the condition holds.
    pub fn of(chain: &mut Chain) -> Result<Self, Halt> {
        let components = Components::of(chain)?;
        let chain = &*chain;
        let is_met = |&bottom: &usize| chain.meets_until(components.members(bottom)[0]);
        let (met, missed): (Vec<usize>, Vec<usize>) = components.bottoms().partition(is_met);
        if met.is_empty() {
            return Ok(Self { chances: [Estimate::ZERO, Estimate::ONE], time: None });
        }
        let passes = |component: usize| !components.is_bottom(component);
        in_enough_range(|range| {
            let flow = Flow::new(chain, &components, passes, range)?;
            let chances = summing_to_one([&met, &missed].map(|bottoms| flow.total(bottoms.iter().copied())));
            let passed = (0..components.len()).filter(|&component| passes(component));
            let time = missed.is_empty().then(|| flow.total(passed));
            Ok((Self { chances, time }, worst_error(chances.into_iter().chain(time))))
        })
    }
}

/// `solve` gives a result, and a bound on the relative error of all its numbers.
fn in_enough_range<T>(solve: impl Fn(Range) -> Result<(T, f64), Halt>) -> Result<T, Halt> {
    let (usual, usual_error) = solve(Range::Usual)?;
    if usual_error <= UNDERFLOW_SUSPECTED {
        return Ok(usual);
    }
    match solve(Range::ExtendedFloat) {
        Ok((extended, error)) if error <= USELESS_ERROR => Ok(extended),
        Ok(_) => Err(Halt::WORK),
        Err(halt) if halt.leaves_hope() && usual_error <= USELESS_ERROR => Ok(usual),
        Err(halt) => Err(halt),
    }
}

/// For each state, a number for what must stop changing: the output, or else the counts of the output
/// species, or else all counts.
fn labels(chain: &Chain) -> Vec<u32> {
    let network = chain.network;
    if network.has_voters() {
        return chain.states().map(|state| chain.output(state).map_or(2, u32::from)).collect();
    }
    if network.outputs.is_empty() {
        return chain.states().collect();
    }
    let mut seen = IndexSet::with_hasher(FxBuildHasher);
    let outputs_at =
        |state| chain.counts(state).filter(|(species, _)| network.outputs.contains(species)).collect_vec();
    chain.states().map(|state| seen.insert_full(outputs_at(state)).0 as u32).collect()
}

fn worst_error(numbers: impl Iterator<Item = Estimate>) -> f64 {
    numbers.map(Estimate::relative_error).fold(0.0, f64::max)
}

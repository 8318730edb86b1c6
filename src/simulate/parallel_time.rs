//! Parallel time: the meetings of two agents so far, divided by the number of agents.

use rustc_hash::FxHashMap;

use crate::network::Network;

/// The rate at which each pair meets, if every reaction turns two molecules into two.
///
/// It is that of the fastest pair of reactants. Slower pairs meet as often, and sometimes do nothing.
pub fn meeting_rate(network: &Network) -> Option<f64> {
    let mut rates = FxHashMap::default();
    for reaction in network.reactions().filter(|reaction| reaction.rate > 0.0) {
        let pair = match reaction.reactants[..] {
            [(both, 2)] => (both, both),
            [(one, 1), (other, 1)] => (one.min(other), one.max(other)),
            _ => return None,
        };
        if !matches!(reaction.products[..], [(_, 2)] | [(_, 1), (_, 1)]) {
            return None;
        }
        *rates.entry(pair).or_insert(0.0) += reaction.rate;
    }
    rates.into_values().reduce(f64::max)
}

/// The n(n − 1)/2 pairs meet at this rate each.
pub fn parallel_time(time: f64, meeting_rate: f64, agents: u64) -> Option<f64> {
    let meetings_per_agent = time * meeting_rate * agents.saturating_sub(1) as f64 / 2.0;
    meetings_per_agent.is_finite().then_some(meetings_per_agent)
}

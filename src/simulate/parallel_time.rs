//! Parallel time: the meetings of two agents so far, divided by the number of agents.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use crate::network::Network;

/// The rate at which each pair meets, if every reaction turns two molecules into two.
///
/// The rate is that of the fastest pair of reactants. Slower pairs meet as often, and sometimes do nothing.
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

/// Converts the times of one run, whose number of agents may be changed from outside.
pub struct Pace {
    meeting_rate: Option<f64>,
    /// In order, and never empty.
    stretches: SmallVec<[Stretch; 1]>,
}

/// A part of a run with one number of agents, from this time on.
struct Stretch {
    time: f64,
    parallel_time: Option<f64>,
    agents: Option<u64>,
}

impl Pace {
    pub fn new(meeting_rate: Option<f64>, counts: &[u64]) -> Self {
        let first = Stretch { time: 0.0, parallel_time: Some(0.0), agents: agents_in(counts) };
        Self { meeting_rate, stretches: smallvec![first] }
    }

    /// At the start, if they are fewer than 2⁶⁴.
    pub fn agents(&self) -> Option<u64> {
        self.stretches[0].agents
    }

    /// A parallel time that is known already is kept as it is.
    pub fn change_at(&mut self, time: f64, parallel_time: Option<f64>, counts: &[u64]) {
        let parallel_time = parallel_time.or_else(|| self.parallel_at(time));
        self.stretches.push(Stretch { time, parallel_time, agents: agents_in(counts) });
    }

    pub fn parallel_at(&self, time: f64) -> Option<f64> {
        let stretch = self.stretches.iter().rfind(|stretch| stretch.time <= time)?;
        Some(
            stretch.parallel_time? + parallel_time(time - stretch.time, self.meeting_rate?, stretch.agents?)?,
        )
    }

    /// For a parallel time in the last stretch. With fewer than two agents nothing happens, and no time is counted.
    pub fn time_at(&self, parallel: f64) -> f64 {
        let Stretch { time, parallel_time: before, agents } = *self.stretches.last().expect("there is one");
        let meetings_per_time =
            self.meeting_rate.and_then(|rate| parallel_time(1.0, rate, agents.unwrap_or(u64::MAX)));
        let wait = meetings_per_time
            .filter(|&pace| pace > 0.0)
            .map(|pace| (parallel - before.unwrap_or(0.0)) / pace);
        (time + wait.unwrap_or(0.0)).min(f64::MAX.next_down())
    }
}

fn agents_in(counts: &[u64]) -> Option<u64> {
    counts.iter().copied().try_fold(0, u64::checked_add)
}

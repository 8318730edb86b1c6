//! What the fewest species cost in time.

use std::ops::ControlFlow;

use itertools::Itertools;

use super::goal::Goal;
use crate::analyze::AnalyzeOptions;
use crate::network::{Network, Price};
use crate::support::{Budget, Error};

/// The smaller size of a comparison. The larger is twice that. The first that can be afforded is taken.
const SIZES: [usize; 3] = [10, 6, 3];
const MOST_CONFIGURATIONS: u64 = 100_000;
/// Of each size. The inputs are taken at even intervals.
const MOST_INPUTS: usize = 40;

/// `None` if even the smallest sizes are too large to work out, or after an interrupt.
pub fn price(goal: &Goal, smallest: &Network, budget: &Budget) -> Result<Option<Price>, Error> {
    for size in SIZES.into_iter().filter(|&size| goal.can_list(2 * size + 1)) {
        let mut times = Vec::new();
        for (network, agents) in [goal.usual, smallest].into_iter().cartesian_product([2 * size, size]) {
            let Some(time) = longest_time(goal, network, agents, budget)? else { break };
            times.push(time);
        }
        if let [usual_larger, usual, own_larger, own] = times[..] {
            let sizes = [size as u64 + 1, 2 * size as u64 + 1];
            return Ok(Some(Price {
                sizes,
                settle_times: [own, own_larger],
                default_settle_times: [usual, usual_larger],
            }));
        }
    }
    Ok(None)
}

/// The longest mean time to settle, among the inputs of this size and the next. A close vote may be
/// possible at only one of them.
fn longest_time(
    goal: &Goal,
    network: &Network,
    agents: usize,
    budget: &Budget,
) -> Result<Option<f64>, Error> {
    let mut inputs = Vec::new();
    for all in [goal.inputs_of(agents)?, goal.inputs_of(agents + 1)?] {
        let chosen = all.iter().step_by(all.len().div_ceil(MOST_INPUTS).max(1));
        inputs.extend(chosen.map(|(members, _)| goal.as_input(members)));
    }
    if inputs.is_empty() {
        return Ok(None);
    }
    let options =
        AnalyzeOptions { inputs, max_configurations: MOST_CONFIGURATIONS, ..AnalyzeOptions::default() };
    // The price may be a warning, so it is worked out even once the time is up.
    let monitor = |_| match budget.check() {
        Err(_) if budget.is_interrupted() => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    };
    let analysis = network.analyze(&options, &monitor)?;
    let times = analysis.rows().iter().filter_map(|row| row.settle_time?.finite());
    Ok(times.map(|time| time.clamped()).reduce(f64::max).filter(|_| analysis.is_complete()))
}

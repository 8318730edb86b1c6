//! The places where a run can spread its units anew: a `restart`, or a scatter that stands for one.

use itertools::Itertools;

use super::antichains::MOST_COUNTERS;
use crate::language::claim::linear::Formula;
use crate::prove::counters::problem::Problem;
use crate::prove::counters::scatter::{Scatter, scatters};
use crate::prove::counters::system::{ControlId, System};

pub struct Hubs {
    /// For each state, whether it is part of a hub.
    pub is_inside: Vec<bool>,
    /// The starts, and each state that a run can be in just after a hub. None is inside one.
    pub entrances: Vec<ControlId>,
    /// For each hub, entrances that it can reach with any counts of the same total.
    pub exits: Vec<Vec<ControlId>>,
}

impl Hubs {
    /// `None` if the system has none, or the method does not apply.
    pub fn of(problem: &Problem) -> Option<Self> {
        let system = &problem.system;
        if !problem.keeps_total || problem.always.is_some() || system.counters > MOST_COUNTERS {
            return None;
        }
        let mut is_inside = system.states.iter().map(|state| state.restarts).collect_vec();
        let mut exits = Vec::new();
        if is_inside.contains(&true) {
            exits.extend((problem.starts == Formula::Constant(true)).then(|| system.starts.clone()));
        } else {
            for scatter in scatters(system).into_iter().filter(|scatter| !has_side_door(scatter, system)) {
                scatter.middle.iter().chain([&scatter.entry]).for_each(|&state| is_inside[state] = true);
                exits.push(scatter.exits);
            }
        }
        exits.iter_mut().for_each(|own| own.retain(|&state| !is_inside[state]));
        let follows_hub =
            |&state: &ControlId| system.states[state].incoming.iter().any(|&(source, _)| is_inside[source]);
        let entrances = system.starts.iter().copied().chain((0..system.states.len()).filter(follows_hub));
        let entrances = entrances.filter(|&state| !is_inside[state]).unique().collect_vec();
        (!exits.is_empty() && !entrances.is_empty()).then_some(Self { is_inside, entrances, exits })
    }
}

/// From the middle of a scatter, not every spread can be reached.
fn has_side_door(Scatter { entry, middle, .. }: &Scatter, system: &System) -> bool {
    let mut sources =
        middle.iter().flat_map(|&state| &system.states[state].incoming).map(|(source, _)| source);
    middle.iter().any(|state| system.starts.contains(state))
        || sources.any(|source| source != entry && !middle.contains(source))
}

//! Finds the states from which the counters can be spread in any way, as by a compiled `restart`.
//!
//! Such a state has a loop from each counter into one of them. Steps that touch no counter lead on from it, past a
//! loop from that one into each other. A search needs no scatter to be right, but knowing them saves most of its work.

use itertools::Itertools;

use super::system::{ControlId, System, Update};
use crate::support::graph::breadth_first::BreadthFirst;

/// In states that are looked at behind one that gathers.
const NEIGHBOURHOOD: usize = 400;

pub struct Scatter {
    pub entry: ControlId,
    /// From the entry, each of these can be reached with any counts of the same total.
    pub exits: Vec<ControlId>,
    /// The states on the way there.
    pub middle: Vec<ControlId>,
}

pub fn scatters(system: &System) -> Vec<Scatter> {
    let outgoing = system.outgoing();
    let loops = |state: ControlId| {
        outgoing[state].iter().filter_map(move |&(next, step)| match *step {
            Update::Move { from, to: Some(to) } if next == state && from != to => Some((from, to)),
            _ => None,
        })
    };
    let free_steps = |state: ControlId| {
        outgoing[state].iter().filter(|(_, step)| **step == Update::Go).map(|&(next, _)| next)
    };
    let scatter_from = |entry: ControlId| {
        let (_, store) = loops(entry).next()?;
        let others = || (0..system.counters).filter(|&counter| counter != store);
        if !others().all(|other| loops(entry).contains(&(other, store))) {
            return None;
        }
        // Each state comes with the counters that cannot yet be filled.
        let mut search = BreadthFirst::from([(entry, others().collect_vec())]);
        let mut parents = vec![None];
        for position in 0..NEIGHBOURHOOD {
            let (state, mut unfilled) = search.next()?;
            unfilled.retain(|&counter| !loops(state).contains(&(store, counter)));
            if unfilled.is_empty() {
                let way = std::iter::successors(Some(position), |&position| parents[position]);
                let middle = way.map(|position| search[position].0).filter(|&state| state != entry).collect();
                return Some(Scatter { entry, exits: free_steps(state).collect(), middle });
            }
            free_steps(state).for_each(|next| _ = search.number((next, unfilled.clone())));
            parents.resize(search.len(), Some(position));
        }
        None
    };
    (0..system.states.len()).filter_map(scatter_from).collect()
}

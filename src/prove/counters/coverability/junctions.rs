//! The control as junctions, where a run has a choice or changes the counts, and with the ways into the hubs set apart.
//!
//! A row of tests that each lead to a hub becomes one set of tests, whose order no longer tells two copies of a control apart.

use smallvec::SmallVec;

use super::hubs::Hubs;
use crate::language::claim::linear::Formula;
use crate::prove::counters::problem::Problem;
use crate::prove::counters::system::{ControlId, Update};
use crate::support::{Budget, Halt};

/// A row may also be a cycle.
const LONGEST_ROW: usize = 256;

#[derive(Clone, Default)]
pub struct Junction<'a> {
    pub steps: SmallVec<[(ControlId, &'a Update); 2]>,
    /// The steps into a hub, each once.
    pub exits: SmallVec<[&'a Update; 2]>,
}

/// What the conditions ask of the counts in a state.
pub fn demands(problem: &Problem, state: ControlId) -> impl Iterator<Item = &Formula> {
    let Problem { system, outputs, ensures, .. } = problem;
    outputs.iter().chain(ensures).map(move |condition| condition.formula_of(system.states[state].label))
}

/// For each state. Those inside a hub have no steps.
pub fn junctions<'a>(problem: &'a Problem, hubs: &Hubs, budget: &Budget) -> Result<Vec<Junction<'a>>, Halt> {
    let mut junctions = vec![Junction::default(); problem.system.states.len()];
    for (target, state) in problem.system.states.iter().enumerate() {
        budget.check_round(target)?;
        for (source, step) in state.incoming.iter().filter(|(source, _)| !hubs.is_inside[*source]) {
            match hubs.is_inside[target] {
                true => junctions[*source].add_exit(step),
                false => junctions[*source].steps.push((target, step)),
            }
        }
    }
    // Most states come before those that lead to them, so most rows are short by then.
    for state in 0..junctions.len() {
        budget.check_round(state)?;
        let mut junction = junctions[state].clone();
        for position in 0..junction.steps.len() {
            for _ in 0..LONGEST_ROW {
                let (next, step) = junction.steps[position];
                let Junction { steps, exits } = &junctions[next];
                let [(after, Update::Go)] = steps[..] else { break };
                let can_take_exits = *step == Update::Go || exits.is_empty();
                if !can_take_exits || !demands(problem, next).eq(demands(problem, after)) {
                    break;
                }
                exits.iter().for_each(|exit| junction.add_exit(exit));
                junction.steps[position].0 = after;
            }
        }
        junctions[state] = junction;
    }
    Ok(junctions)
}

impl<'a> Junction<'a> {
    fn add_exit(&mut self, step: &'a Update) {
        if !self.exits.contains(&step) {
            self.exits.push(step);
        }
    }
}

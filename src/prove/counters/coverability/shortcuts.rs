//! Takes out the states that a run only passes through, and joins each step into one with each step out of it.
//!
//! A state goes only if, however it is entered, some step is sure to lead on to a state that every condition judges alike.
//! Then no run is stuck there, and whatever is stable or doomed there shows in a state that stays.

use std::collections::VecDeque;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::symmetry::{Folded, HUB};
use crate::language::claim::linear::Formula;
use crate::prove::counters::problem::{Condition, Problem};
use crate::prove::counters::system::{ControlId, Effect, System, Update};
use crate::support::graph::breadth_first::{BreadthFirst, Numbered};
use crate::support::{Budget, Halt};

/// A state costs a search about as much as this many steps.
const STEPS_PER_STATE: usize = 6;
const MOST_STEPS_OUT: usize = 24;

/// The system between its hubs. They have become one state, which restarts.
pub struct Shortened {
    pub system: System,
    /// What each entrance has become. These are the starts.
    pub entrances: Vec<ControlId>,
    /// By the label of each state, the state that it was. The hubs have none.
    pub origins: Vec<Option<ControlId>>,
}

/// A step by its number, with the state at its other end.
type Edge = (u32, u32);

struct Graph<'a> {
    problem: &'a Problem,
    steps: Numbered<Update>,
    joined: FxHashMap<[u32; 2], Option<u32>>,
    outgoing: Vec<SmallVec<[Edge; 2]>>,
    incoming: Vec<SmallVec<[Edge; 2]>>,
    origins: Vec<Option<ControlId>>,
}

pub fn shortened(problem: &Problem, folded: Folded, budget: &Budget) -> Result<Shortened, Halt> {
    let Folded { outgoing, origins, entrances } = folded;
    let mut stays = vec![false; outgoing.len()];
    entrances.iter().chain([&HUB]).for_each(|&state| stays[state] = true);
    let mut graph = Graph::new(problem, outgoing, origins, budget)?;
    let mut is_waiting = stays.iter().map(|stays| !stays).collect_vec();
    let mut waiting: VecDeque<ControlId> = is_waiting.iter().positions(|&is_waiting| is_waiting).collect();
    while let Some(state) = waiting.pop_front() {
        budget.check_round(waiting.len())?;
        is_waiting[state] = false;
        for neighbour in graph.bypass(state).into_iter().flatten() {
            let is_new = !stays[neighbour] && !std::mem::replace(&mut is_waiting[neighbour], true);
            waiting.extend(is_new.then_some(neighbour));
        }
    }
    Ok(graph.into_system(&entrances))
}

impl<'a> Graph<'a> {
    fn new(
        problem: &'a Problem,
        outgoing: Vec<Vec<(ControlId, Update)>>,
        origins: Vec<Option<ControlId>>,
        budget: &Budget,
    ) -> Result<Self, Halt> {
        let no_edges = vec![SmallVec::new(); outgoing.len()];
        let (steps, joined) = Default::default();
        let mut graph =
            Self { problem, steps, joined, outgoing: no_edges.clone(), incoming: no_edges, origins };
        for (source, steps) in outgoing.into_iter().enumerate() {
            budget.check_round(source)?;
            for (target, step) in steps {
                let step = graph.steps.insert_full(step).0 as u32;
                graph.connect(source, step, target);
            }
        }
        Ok(graph)
    }

    /// A loop that changes nothing is left out, and so is a step that another makes needless.
    fn connect(&mut self, source: ControlId, step: u32, target: ControlId) {
        let parallel = self.outgoing[source].iter().filter(|&&(_, other)| other as usize == target);
        let parallel: SmallVec<[u32; 4]> = parallel.map(|&(other, _)| other).collect();
        if source == target && self.steps[step as usize].changes_nothing()
            || parallel.iter().any(|&other| self.replaces(other, step, target))
        {
            return;
        }
        for other in parallel {
            if self.replaces(step, other, target) {
                self.disconnect(source, other, target);
            }
        }
        self.outgoing[source].push((step, target as u32));
        if target != HUB {
            self.incoming[target].push((step, source as u32));
        }
    }

    fn disconnect(&mut self, source: ControlId, step: u32, target: ControlId) {
        self.outgoing[source].retain(|edge| *edge != (step, target as u32));
        self.incoming[target].retain(|edge| *edge != (step, source as u32));
    }

    /// Whether one step can always be taken for the other. At a hub, only the total matters.
    fn replaces(&self, one: u32, other: u32, target: ControlId) -> bool {
        let (Some(one), Some(other)) = (self.effect(one), self.effect(other)) else { return one == other };
        (target == HUB || one.change == other.change)
            && one.needs.iter().zip(&other.needs).all(|(one, other)| one <= other)
    }

    fn effect(&self, step: u32) -> Option<Effect> {
        self.steps[step as usize].effect(self.problem.system.counters)
    }

    /// `None` if no single step does what both do.
    fn in_turn(&mut self, first: u32, second: u32) -> Option<u32> {
        if let Some(&known) = self.joined.get(&[first, second]) {
            return known;
        }
        let both = match [first, second].map(|step| &self.steps[step as usize]) {
            [Update::Go, only] | [only, Update::Go] => Some(only.clone()),
            _ => self
                .effect(first)
                .zip(self.effect(second))
                .map(|(first, second)| Update::with(first.then(&second))),
        };
        let number = both.map(|step| self.steps.insert_full(step).0 as u32);
        self.joined.insert([first, second], number);
        number
    }

    /// Takes the state out if it can, and then returns its neighbours.
    fn bypass(&mut self, state: ControlId) -> Option<Vec<ControlId>> {
        let (incoming, outgoing) = (self.incoming[state].clone(), self.outgoing[state].clone());
        let is_cheap = incoming.len() * outgoing.len() <= incoming.len() + outgoing.len() + STEPS_PER_STATE;
        if !is_cheap || outgoing.iter().any(|&(_, target)| target as usize == state) {
            return None;
        }
        let mut shortcuts = Vec::new();
        for &(first, source) in &incoming {
            let mut leads_on = false;
            for &(second, target) in &outgoing {
                let both = self.in_turn(first, second)?;
                leads_on = leads_on
                    || self.needs_no_more(both, first)
                        && self.is_judged_alike(state, second, target as usize);
                shortcuts.push((source as usize, both, target as usize));
            }
            if !leads_on || self.outgoing[source as usize].len() + outgoing.len() > MOST_STEPS_OUT {
                return None;
            }
        }
        incoming.iter().for_each(|&(step, source)| self.disconnect(source as usize, step, state));
        outgoing.iter().for_each(|&(step, target)| self.disconnect(state, step, target as usize));
        shortcuts.into_iter().for_each(|(source, step, target)| self.connect(source, step, target));
        Some(incoming.iter().chain(&outgoing).map(|&(_, neighbour)| neighbour as usize).collect())
    }

    fn needs_no_more(&self, both: u32, first: u32) -> bool {
        let needs =
            |step| self.effect(step).map_or(vec![0; self.problem.system.counters], |effect| effect.needs);
        both == first || needs(both) == needs(first)
    }

    /// What can reach a hub is neither stable nor doomed, so it needs no judging.
    fn is_judged_alike(&self, state: ControlId, step: u32, target: ControlId) -> bool {
        let Problem { system, outputs, ensures, .. } = self.problem;
        let Some(origins) = self.origins[state].zip(self.origins[target]).map(<[_; 2]>::from) else {
            return true;
        };
        let is_alike = |condition: &Condition| {
            let [before, after] = origins.map(|origin| condition.formula_of(system.states[origin].label));
            before == after
                && (matches!(before, Formula::Constant(_)) || self.steps[step as usize].changes_nothing())
        };
        outputs.iter().chain(ensures).all(is_alike)
    }

    fn into_system(self, entrances: &[ControlId]) -> Shortened {
        let (mut states, mut outgoing) = (BreadthFirst::from(entrances.iter().copied()), Vec::new());
        let starts = states.len();
        while let Some(state) = states.next() {
            let numbered =
                |&(step, target): &Edge| (states.number(target as usize), self.steps[step as usize].clone());
            outgoing.push(self.outgoing[state].iter().map(numbered).collect_vec());
        }
        let origins = states.iter().map(|&state| self.origins[state]).collect_vec();
        let mut system = System::new(&outgoing, starts, self.problem.system.counters);
        system.states.iter_mut().for_each(|state| state.restarts = origins[state.label].is_none());
        let entrances = entrances.iter().map(|&entrance| system.starts[states.number(entrance)]).collect();
        Shortened { system, entrances, origins }
    }
}

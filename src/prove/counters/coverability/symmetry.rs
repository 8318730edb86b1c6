//! Folds the copies of a control that differ only in the names of the counters.
//!
//! A network swaps two registers by swapping pointers to them, so it has a copy of its control for each way that they can
//! point. Two entrances are followed side by side, while a renaming of the counters is worked out, as in the test of
//! Hopcroft and Karp ("A linear algorithm for testing equivalence of finite automata", 1971). If every step has its match,
//! the states that were paired are alike. One of each class is kept, and a step to any other swaps the counters instead.

use std::collections::VecDeque;
use std::hash::BuildHasher;

use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::hubs::Hubs;
use super::junctions::{Junction, demands, junctions};
use super::renaming::{Guess, Renaming};
use crate::language::claim::linear::Formula;
use crate::prove::counters::problem::Problem;
use crate::prove::counters::system::{ControlId, Update};
use crate::support::{Budget, Halt};

/// In steps. States that differ only further ahead may be paired wrongly, and then a symmetry is missed.
const LOOKAHEAD: usize = 32;
/// The number that all hubs have in a [`Folded`].
pub const HUB: ControlId = 0;

/// The system between its hubs, with one state for each class.
pub struct Folded {
    pub outgoing: Vec<Vec<(ControlId, Update)>>,
    /// For each state but the hub, one that every condition judges alike.
    pub origins: Vec<Option<ControlId>>,
    /// What each entrance has become. Its counters may have other names.
    pub entrances: Vec<ControlId>,
}

struct Classes<'a> {
    problem: &'a Problem,
    junctions: Vec<Junction<'a>>,
    /// States that are alike have one colour.
    colours: Vec<u64>,
    /// A forest. Each state acts as its parent does once the counters are renamed.
    parents: Vec<(ControlId, Renaming)>,
}

pub fn folded(problem: &Problem, hubs: &Hubs, budget: &Budget) -> Result<Folded, Halt> {
    let junctions = junctions(problem, hubs, budget)?;
    let parents = (0..junctions.len()).map(|state| (state, Renaming::NONE)).collect();
    let mut classes = Classes { problem, junctions, colours: Vec::new(), parents };
    if hubs.entrances.len() > 1 && !counts_are_judged(problem) {
        classes.colour(budget)?;
        let mut distinct = Vec::new();
        'entrances: for &entrance in &hubs.entrances {
            for &earlier in &distinct {
                if classes.join_if_alike([earlier, entrance], budget)? {
                    continue 'entrances;
                }
            }
            distinct.push(entrance);
        }
    }
    classes.fold(&hubs.entrances, budget)
}

fn counts_are_judged(problem: &Problem) -> bool {
    let mut formulas =
        problem.outputs.iter().chain(&problem.ensures).flat_map(|condition| &condition.formulas);
    formulas.any(|formula| !matches!(formula, Formula::Constant(_)))
}

impl Classes<'_> {
    fn colour(&mut self, budget: &Budget) -> Result<(), Halt> {
        let first_colour = |(state, junction): (ControlId, &Junction)| {
            FxBuildHasher.hash_one((demands(self.problem, state).collect_vec(), junction.exits.len()))
        };
        self.colours = self.junctions.iter().enumerate().map(first_colour).collect();
        let edges_of = |state: ControlId| {
            self.junctions[state]
                .steps
                .iter()
                .map(move |&(next, step)| (state, FxBuildHasher.hash_one(shape(step)), next))
        };
        let edges = (0..self.junctions.len()).flat_map(edges_of).collect_vec();
        for _ in 0..LOOKAHEAD {
            budget.check()?;
            let earlier = self.colours.clone();
            for &(state, shape, next) in &edges {
                self.colours[state] =
                    self.colours[state].wrapping_add(FxBuildHasher.hash_one((shape, earlier[next])));
            }
        }
        Ok(())
    }

    /// The root of its tree, and the renaming that leads there.
    fn root(&self, mut state: ControlId) -> (ControlId, Renaming) {
        let mut renaming = Renaming::NONE;
        while self.parents[state].0 != state {
            renaming = renaming.then(self.parents[state].1);
            state = self.parents[state].0;
        }
        (state, renaming)
    }

    /// From the one to the other, if they are in one class.
    fn known_renaming(&self, pair: [ControlId; 2]) -> Option<Renaming> {
        let [(root, to_root), (other_root, from_other)] = pair.map(|state| self.root(state));
        (root == other_root).then(|| to_root.then(from_other.inverse()))
    }

    fn join_if_alike(&mut self, first: [ControlId; 2], budget: &Budget) -> Result<bool, Halt> {
        let Some((twins, renaming)) = self.twins_from(first, budget)? else { return Ok(false) };
        for (one, other) in twins {
            let [(root, to_root), (other_root, to_other_root)] = [one, other].map(|state| self.root(state));
            if root != other_root {
                self.parents[other_root] =
                    (root, to_other_root.inverse().then(renaming.inverse()).then(to_root));
            }
        }
        Ok(true)
    }

    /// Each state that follows the first, with one that acts alike under the renaming. `None` if that fails somewhere.
    fn twins_from(&self, first: [ControlId; 2], budget: &Budget) -> Result<Option<(Twins, Renaming)>, Halt> {
        let (mut twins, mut guess, mut waiting) =
            (Twins::default(), Guess::default(), VecDeque::from([first]));
        while let Some(pair @ [one, other]) = waiting.pop_front() {
            budget.check_round(twins.len())?;
            if let Some(whole) = self
                .known_renaming(pair)
                .and_then(|known| guess.with(&Renaming::NONE.places(), &known.places()))
            {
                guess = whole;
                continue;
            }
            let is_match = match twins.insert(one, other) {
                Some(earlier) => earlier == other,
                None => self.match_steps(pair, &mut guess, &mut waiting).is_some(),
            };
            if !is_match {
                return Ok(None);
            }
        }
        let renaming = guess.completed();
        let has_same_exits = |(&one, &other): (&ControlId, &ControlId)| {
            let [own, others] = [one, other].map(|state| &self.junctions[state].exits);
            own.len() == others.len()
                && own.iter().all(|exit| others.contains(&&exit.renamed(&renaming.places())))
        };
        Ok(twins.iter().all(has_same_exits).then_some((twins, renaming)))
    }

    /// Adds where the steps that match lead. `None` unless all do.
    fn match_steps(
        &self,
        [one, other]: [ControlId; 2],
        guess: &mut Guess,
        waiting: &mut VecDeque<[ControlId; 2]>,
    ) -> Option<()> {
        let mut unmatched = self.junctions[other].steps.clone();
        for &(next, step) in &self.junctions[one].steps {
            let fitting = |(position, &(other_next, other_step)): (usize, &(ControlId, &Update))| {
                let may_fit =
                    self.colours[next] == self.colours[other_next] && shape(step) == shape(other_step);
                Some((position, may_fit.then(|| guess.with(&step.counters(), &other_step.counters()))??))
            };
            let (position, longer) = unmatched.iter().enumerate().find_map(fitting)?;
            *guess = longer;
            waiting.push_back([next, unmatched.swap_remove(position).0]);
        }
        (unmatched.is_empty() && demands(self.problem, one).eq(demands(self.problem, other))).then_some(())
    }

    /// The first state of a class that a run gets to is the one that is kept, so that few steps need swaps.
    fn fold(&self, entrances: &[ControlId], budget: &Budget) -> Result<Folded, Halt> {
        let mut fold = Fold {
            classes: self,
            outgoing: vec![Vec::new()],
            origins: vec![None],
            kept: FxHashMap::default(),
            waiting: VecDeque::new(),
        };
        let entrances = entrances.iter().map(|&entrance| fold.kept_for(entrance).0).collect();
        while let Some((number, origin)) = fold.waiting.pop_front() {
            budget.check_round(number)?;
            let Junction { steps, exits } = &self.junctions[origin];
            let steps = steps.iter().map(|&(next, step)| (fold.way_into(next), step.clone()));
            fold.outgoing[number] = steps.chain(exits.iter().map(|&exit| (HUB, exit.clone()))).collect();
        }
        Ok(Folded { outgoing: fold.outgoing, origins: fold.origins, entrances })
    }
}

type Twins = FxHashMap<ControlId, ControlId>;

struct Fold<'c, 'a> {
    classes: &'c Classes<'a>,
    outgoing: Vec<Vec<(ControlId, Update)>>,
    origins: Vec<Option<ControlId>>,
    /// For each root, the new state of its class and the renaming that leads there.
    kept: FxHashMap<ControlId, (ControlId, Renaming)>,
    /// The new states that have no steps yet, with their origins.
    waiting: VecDeque<(ControlId, ControlId)>,
}

impl Fold<'_, '_> {
    fn add(&mut self, origin: ControlId, steps: Vec<(ControlId, Update)>) -> ControlId {
        self.outgoing.push(steps);
        self.origins.push(Some(origin));
        self.origins.len() - 1
    }

    fn kept_for(&mut self, state: ControlId) -> (ControlId, Renaming) {
        let (root, to_root) = self.classes.root(state);
        if !self.kept.contains_key(&root) {
            let number = self.add(state, Vec::new());
            self.kept.insert(root, (number, to_root.inverse()));
            self.waiting.push_back((number, state));
        }
        let (number, from_root) = self.kept[&root];
        (number, to_root.then(from_root))
    }

    fn way_into(&mut self, state: ControlId) -> ControlId {
        let (kept, renaming) = self.kept_for(state);
        renaming.swaps().into_iter().rfold(kept, |next, swap| self.add(state, vec![(next, swap)]))
    }
}

/// The step without the names of its counters. A reaction on many counters keeps them.
fn shape(step: &Update) -> Update {
    match *step {
        Update::Move { from, to } => Update::Move { from: 0, to: to.map(|to| usize::from(to != from)) },
        Update::Swap(..) => Update::Swap(0, 1),
        Update::Go | Update::Fire(_) => step.clone(),
    }
}

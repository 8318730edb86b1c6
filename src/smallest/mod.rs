//! The protocol with the fewest species for a predicate, and a proof that none has fewer.
//!
//! A SAT solver is asked for a protocol with a given number of states. "None" for each smaller number
//! gives the lower bound. That covers protocols with several reactions for a pair, with one state for two
//! inputs, or that never fall silent. Any protocol that is given out has been proved.

mod clauses;
mod goal;
mod price;
mod question;
mod space;
#[cfg(test)]
mod tests;

use std::time::Duration;

use itertools::Itertools;

use crate::network::{Minimality, Network};
use crate::support::budget::Budget;
use crate::support::diagnostic::Error;
use goal::Goal;
use question::{Finding, Question};
use space::{Protocol, Space, State};

/// With more, the solver finds nothing in any usual time.
const MOST_STATES: usize = 6;
/// For each question in the first round. Each round has half as many again.
const FIRST_CONFLICTS: u64 = 2_000;
/// How long to look for a protocol with one reaction less.
const CONFLICTS_FOR_A_REACTION: u64 = 30_000;
const TIME_FOR_REACTIONS: Duration = Duration::from_secs(10);
/// The share of the time that is kept for that.
const SPARE_TIME: f64 = 0.1;

/// `usual` is a protocol that decides its claim. The result is that one, unless one with fewer species is found.
pub fn search(usual: &Network, budget: &Budget) -> Result<Network, Error> {
    let goal = Goal::new(usual);
    let spaces = (0..=MOST_STATES).map(Space::new).collect();
    let early = budget.within(budget.time_left().mul_f64(1.0 - SPARE_TIME));
    let mut search =
        Search { goal: &goal, spaces, budget: early, bound: Bound::new(1), hunts: Vec::new(), best: None };
    search.run()?;

    let mut network = usual.clone();
    let mut price = None;
    if let Some(found) = &search.best {
        let space = &mut search.spaces[found.votes.len()];
        let protocol = with_fewer_reactions(found.clone(), space, &goal, &budget.within(TIME_FOR_REACTIONS))?;
        network = goal.network(space, &protocol, &own_states(&goal))?;
        price = price::price(&goal, &network, budget)?;
    }
    let (species, default_species) = (network.species_count(), usual.species_count());
    network.minimality = Some(Box::new(Minimality {
        species_lower_bound: search.bound.states,
        species,
        default_species,
        price,
    }));
    Ok(network)
}

struct Search<'a> {
    goal: &'a Goal<'a>,
    /// By their number of states.
    spaces: Vec<Space>,
    budget: Budget<'a>,
    bound: Bound<'a>,
    /// Questions that can only find a protocol, each with its number of states.
    hunts: Vec<(usize, Question<'a>)>,
    best: Option<Protocol>,
}

/// Every protocol with fewer states is ruled out.
struct Bound<'a> {
    states: usize,
    /// The question in hand for that number.
    open: Option<Question<'a>>,
    /// How the inputs started in the last question that was settled.
    settled: Option<Vec<State>>,
    /// Some protocol with that number may be right.
    is_final: bool,
}

impl Bound<'_> {
    fn new(states: usize) -> Self {
        Self { states, open: None, settled: None, is_final: false }
    }
}

impl Search<'_> {
    fn run(&mut self) -> Result<(), Error> {
        // A protocol with one reaction for each pair is far quicker to find, so it is asked for as well.
        for states in self.goal.input_count()..self.fewest().min(MOST_STATES + 1) {
            for is_deterministic in [true, false] {
                let mut question =
                    Question::new(&self.spaces[states], own_states(self.goal), self.budget.clone());
                if is_deterministic {
                    question.clauses.require_determinism(&self.spaces[states]);
                }
                self.hunts.push((states, question));
            }
        }
        let mut conflicts = FIRST_CONFLICTS;
        while self.budget.check().is_ok() && (self.can_raise_bound() || !self.hunts.is_empty()) {
            self.raise_bound(2 * conflicts)?;
            self.hunt(conflicts)?;
            conflicts += conflicts / 2;
        }
        Ok(())
    }

    fn fewest(&self) -> usize {
        self.best.as_ref().map_or(self.goal.usual.species_count(), |best| best.votes.len())
    }

    fn can_raise_bound(&self) -> bool {
        !self.bound.is_final && self.bound.states < self.fewest().min(MOST_STATES + 1)
    }

    /// Goes on until a question is not settled within these conflicts.
    fn raise_bound(&mut self, conflicts: u64) -> Result<(), Error> {
        while self.can_raise_bound() {
            let (states, inputs) = (self.bound.states, self.goal.input_count());
            let space = &mut self.spaces[states];
            let next = || {
                Some(Question::new(
                    space,
                    next_starts(self.bound.settled.as_deref(), inputs, states)?,
                    self.budget.clone(),
                ))
            };
            let Some(mut question) = self.bound.open.take().or_else(next) else {
                self.bound = Bound::new(states + 1);
                continue;
            };
            match question.work(space, self.goal, conflicts, &self.budget)? {
                Finding::NoneLeft if !question.has_doubt => self.bound.settled = Some(question.starts),
                Finding::NoneLeft => self.bound.is_final = true,
                Finding::Right(protocol) => {
                    self.bound.is_final = true;
                    self.best = question.starts.iter().all_unique().then_some(protocol).or(self.best.take());
                }
                Finding::Open => {
                    self.bound.open = Some(question);
                    break;
                }
            }
        }
        Ok(())
    }

    /// The fewer the states, the more work a question gets.
    fn hunt(&mut self, conflicts: u64) -> Result<(), Error> {
        let fewest_open =
            self.hunts.iter().map(|&(states, _)| states).find(|&states| states >= self.bound.states);
        for (states, mut question) in std::mem::take(&mut self.hunts) {
            if !(self.bound.states..self.fewest()).contains(&states) {
                continue;
            }
            // The bound is at work on that very question.
            let is_asked_already =
                !question.clauses.is_deterministic && states == self.bound.states && self.can_raise_bound();
            let share = if is_asked_already {
                0
            } else {
                conflicts >> (2 * (states - fewest_open.unwrap_or(states)))
            };
            match question.work(&mut self.spaces[states], self.goal, share, &self.budget)? {
                Finding::Right(protocol) => self.best = Some(protocol),
                Finding::NoneLeft => {}
                Finding::Open => self.hunts.push((states, question)),
            }
        }
        Ok(())
    }
}

fn with_fewer_reactions(
    mut best: Protocol,
    space: &mut Space,
    goal: &Goal,
    budget: &Budget,
) -> Result<Protocol, Error> {
    let mut question = Question::new(space, own_states(goal), budget.clone());
    while let Some(most) = best.reaction_count().checked_sub(1) {
        question.clauses.allow_reactions(most);
        let Finding::Right(fewer) = question.work(space, goal, CONFLICTS_FOR_A_REACTION, budget)? else {
            break;
        };
        best = fewer;
    }
    Ok(best)
}

/// Each input starts in a state of its own, as in every network.
fn own_states(goal: &Goal) -> Vec<State> {
    (0..goal.input_count() as State).collect()
}

/// Goes through the ways for the inputs to share up to so many states, numbered as they first occur.
fn next_starts(last: Option<&[State]>, inputs: usize, states: usize) -> Option<Vec<State>> {
    let Some(last) = last else { return Some(vec![0; inputs]) };
    let can_rise = |&input: &usize| {
        usize::from(last[input]) + 1 < states && last[..input].iter().any(|&earlier| earlier >= last[input])
    };
    let risen = (0..inputs).rev().find(can_rise)?;
    Some(last[..risen].iter().copied().chain([last[risen] + 1]).pad_using(inputs, |_| 0).collect())
}

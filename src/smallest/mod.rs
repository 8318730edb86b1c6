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
use crate::support::{Budget, Error};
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
    let goal = &Goal::new(usual);
    let spaces = &(0..=MOST_STATES).map(Space::new).collect_vec();
    let early = &budget.within(budget.time_left().mul_f64(1.0 - SPARE_TIME));
    let open = Some(Question::new(&spaces[1], goal, vec![0; goal.input_count()], early));
    let mut search = Search { goal, spaces, budget: early, bound: 1, open, hunts: Vec::new(), best: None };
    search.run()?;

    let mut network = usual.clone();
    let mut price = None;
    if let Some(found) = search.best {
        let (space, late) = (&spaces[found.votes.len()], &budget.within(TIME_FOR_REACTIONS));
        let protocol = with_fewer_reactions(found, Question::new(space, goal, own_states(goal), late))?;
        network = goal.network(space, &protocol, &own_states(goal))?;
        price = price::price(goal, &network, budget)?;
    }
    let (species, default_species) = (network.species_count(), usual.species_count());
    let minimality = Minimality { species_lower_bound: search.bound, species, default_species, price };
    network.minimality = Some(Box::new(minimality));
    Ok(network)
}

struct Search<'a> {
    goal: &'a Goal<'a>,
    /// By their number of states.
    spaces: &'a [Space],
    budget: &'a Budget<'a>,
    /// Every protocol with fewer states is ruled out.
    bound: usize,
    /// The question in hand for that number, unless some protocol with that number may be right.
    open: Option<Question<'a>>,
    /// Questions that can only find a protocol.
    hunts: Vec<Question<'a>>,
    best: Option<Protocol>,
}

impl Search<'_> {
    fn run(&mut self) -> Result<(), Error> {
        // A protocol with one reaction for each pair is far quicker to find, so it is asked for as well.
        for space in self.spaces.iter().take(self.fewest()).skip(self.goal.input_count()) {
            let question = || Question::new(space, self.goal, own_states(self.goal), self.budget);
            let mut deterministic = question();
            deterministic.clauses.require_determinism();
            self.hunts.extend([deterministic, question()]);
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
        self.open.is_some() && self.bound < self.fewest()
    }

    /// Goes on until a question is not settled within these conflicts.
    fn raise_bound(&mut self, conflicts: u64) -> Result<(), Error> {
        while self.can_raise_bound() {
            let mut question = self.open.take().expect("the bound can rise");
            match question.work(conflicts)? {
                Finding::Open => {
                    self.open = Some(question);
                    break;
                }
                Finding::NoneLeft if !question.has_doubt => {
                    let starts = next_starts(&question.starts, self.bound).unwrap_or_else(|| {
                        self.bound += 1;
                        vec![0; self.goal.input_count()]
                    });
                    let space = self.spaces.get(self.bound);
                    self.open = space.map(|space| Question::new(space, self.goal, starts, self.budget));
                }
                Finding::Right(protocol) if question.starts.iter().all_unique() => self.best = Some(protocol),
                Finding::NoneLeft | Finding::Right(_) => {}
            }
        }
        Ok(())
    }

    /// The fewer the states, the more work a question gets.
    fn hunt(&mut self, conflicts: u64) -> Result<(), Error> {
        let fewest_open =
            self.hunts.iter().map(|hunt| hunt.space.states).find(|&states| states >= self.bound);
        for mut question in std::mem::take(&mut self.hunts) {
            let states = question.space.states;
            if !(self.bound..self.fewest()).contains(&states) {
                continue;
            }
            // The bound is at work on that very question.
            let is_asked =
                !question.clauses.is_deterministic && states == self.bound && self.can_raise_bound();
            let share = conflicts >> (2 * (states - fewest_open.unwrap_or(states)));
            match question.work(if is_asked { 0 } else { share })? {
                Finding::Right(protocol) => self.best = Some(protocol),
                Finding::NoneLeft => {}
                Finding::Open => self.hunts.push(question),
            }
        }
        Ok(())
    }
}

fn with_fewer_reactions(mut best: Protocol, mut question: Question) -> Result<Protocol, Error> {
    while let Some(most) = best.reaction_count().checked_sub(1) {
        question.clauses.allow_reactions(most);
        let Finding::Right(fewer) = question.work(CONFLICTS_FOR_A_REACTION)? else { break };
        best = fewer;
    }
    Ok(best)
}

/// Each input starts in a state of its own, as in every network.
fn own_states(goal: &Goal) -> Vec<State> {
    (0..goal.input_count() as State).collect()
}

/// The next way for the inputs to share up to so many states, which are numbered as they first occur.
fn next_starts(last: &[State], states: usize) -> Option<Vec<State>> {
    let can_rise = |&input: &usize| {
        usize::from(last[input]) + 1 < states && last[..input].iter().any(|&earlier| earlier >= last[input])
    };
    let risen = (0..last.len()).rev().find(can_rise)?;
    Some(last[..risen].iter().copied().chain([last[risen] + 1]).pad_using(last.len(), |_| 0).collect())
}

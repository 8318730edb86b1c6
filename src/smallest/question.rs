//! Is there a right protocol with these states, if each input starts in this one of them?
//!
//! The solver proposes a protocol. A search of small populations finds where it is wrong, and each such
//! place becomes a clause. What passes goes to the prover.

use itertools::Itertools;

use super::clauses::{Answer, Clauses};
use super::goal::{Goal, Judgement};
use super::space::{Population, Protocol, Space, State};
use crate::search::for_each_component;
use crate::support::{Budget, Error};

/// Sizes up to these limits are searched before a proof is tried.
const MOST_SEARCHED_AGENTS: usize = 30;
const MOST_SEARCHED_CONFIGURATIONS: f64 = 2_500.0;
/// A size that the prover refutes is covered too, if its configurations times the reactions are within this.
const MOST_COVERED_STEPS: f64 = 1e6;
/// Each configuration lists its agents, and all of them together may have this many.
const MOST_COVERED_AGENTS: f64 = 1e6;
/// With a size up to this, all smaller ones are covered. They cost little, and tell much.
const MOST_AGENTS_WITHOUT_GAP: usize = 10;
/// A proposal and a proof take about as long as so many conflicts.
const CONFLICTS_PER_PROPOSAL: u64 = 5;
const CONFLICTS_PER_PROOF: u64 = 3_000;

pub struct Question<'a> {
    pub space: &'a Space,
    goal: &'a Goal<'a>,
    budget: &'a Budget<'a>,
    /// For each input. The states that occur are the lowest.
    pub starts: Vec<State>,
    pub clauses: Clauses<'a>,
    /// Whether a protocol has been ruled out that may be right.
    pub has_doubt: bool,
    /// Beyond the searched sizes, those at which the prover has found a fault.
    larger_sizes: Vec<usize>,
}

pub enum Finding {
    /// The protocol is proved.
    Right(Protocol),
    NoneLeft,
    Open,
}

impl<'a> Question<'a> {
    pub fn new(space: &'a Space, goal: &'a Goal, starts: Vec<State>, budget: &'a Budget) -> Self {
        let clauses = Clauses::new(space, starts.iter().unique().count(), budget);
        Self { space, goal, budget, starts, clauses, has_doubt: false, larger_sizes: Vec::new() }
    }

    /// Goes on for about this many conflicts.
    pub fn work(&mut self, mut conflicts: u64) -> Result<Finding, Error> {
        let &mut Self { space, goal, budget, .. } = self;
        while conflicts > 0 && budget.step().is_ok() {
            let protocol = match self.clauses.solve(&mut conflicts) {
                Answer::Some(protocol) => protocol,
                Answer::None => return Ok(Finding::NoneLeft),
                Answer::OutOfWork => break,
            };
            conflicts = conflicts.saturating_sub(CONFLICTS_PER_PROPOSAL);
            if self.learn_from_faults(&protocol)? {
                continue;
            }
            conflicts = conflicts.saturating_sub(CONFLICTS_PER_PROOF);
            match goal.judge(space, &protocol, &self.starts, budget)? {
                Judgement::Proved => return Ok(Finding::Right(protocol)),
                Judgement::Refuted { agents } => {
                    self.larger_sizes.extend(agents.filter(|&agents| self.can_cover(agents)));
                    self.learn_from_faults(&protocol)?;
                }
                Judgement::Undecided => self.has_doubt = true,
            }
            self.clauses.exclude(&protocol);
        }
        Ok(Finding::Open)
    }

    fn can_cover(&self, agents: usize) -> bool {
        let configurations = self.space.count(agents);
        configurations * self.space.reactions.len() as f64 <= MOST_COVERED_STEPS
            && configurations * agents as f64 <= MOST_COVERED_AGENTS
            && self.goal.can_list(agents)
    }

    /// Says whether there was a fault. Learns from the first size that has any, and from all that are covered.
    fn learn_from_faults(&mut self, protocol: &Protocol) -> Result<bool, Error> {
        let &mut Self { space, goal, .. } = self;
        let is_searched =
            |&agents: &usize| space.count(agents) <= MOST_SEARCHED_CONFIGURATIONS && goal.can_list(agents);
        let sizes =
            (1..=MOST_SEARCHED_AGENTS).take_while(is_searched).chain(self.larger_sizes.iter().copied());
        let mut is_wrong = false;
        for agents in sizes.collect_vec() {
            if is_wrong && !self.clauses.covers(agents) {
                continue;
            }
            let (population, starts) = (space.population(agents), self.starts_of(agents)?);
            let wrong = [false, true]
                .map(|answer| wrong_bottoms(&population, protocol, &starts[usize::from(answer)], answer));
            if wrong.iter().all(Vec::is_empty) {
                continue;
            }
            let first_covered = if agents <= MOST_AGENTS_WITHOUT_GAP { 1 } else { agents };
            (first_covered..=agents).try_for_each(|size| self.cover(size))?;
            wrong.iter().flatten().for_each(|bottom| self.clauses.require_way_out(&population, bottom));
            is_wrong = true;
        }
        Ok(is_wrong)
    }

    fn cover(&mut self, agents: usize) -> Result<(), Error> {
        if self.clauses.covers(agents) {
            return Ok(());
        }
        self.clauses.cover(agents, &self.starts_of(agents)?);
        if self.clauses.covers(agents - 1) {
            for (input, answers) in self.goal.bystanders(agents - 1)? {
                self.clauses.add_bystander(agents - 1, self.starts[input], answers);
            }
        }
        Ok(())
    }

    /// For each answer, the configurations of its inputs of this size.
    fn starts_of(&self, agents: usize) -> Result<[Vec<u32>; 2], Error> {
        let (population, mut starts) = (self.space.population(agents), [Vec::new(), Vec::new()]);
        for (members, answer) in self.goal.inputs_of(agents)?.iter() {
            let start = population.number_of(members.iter().map(|&input| self.starts[input]).collect());
            starts[usize::from(*answer)].push(start as u32);
        }
        Ok(starts)
    }
}

/// The members of each bottom component in which some agent votes against the answer, in ascending order.
fn wrong_bottoms(
    population: &Population,
    protocol: &Protocol,
    starts: &[u32],
    answer: bool,
) -> Vec<Vec<u32>> {
    let targets_of = |from: u32| {
        let steps = population.steps[from as usize].iter();
        steps.filter(|(reaction, _)| protocol.has[*reaction as usize]).map(|&(_, to)| to)
    };
    let mut wrong = Vec::new();
    let note = |members: &[u32], leaks: bool| {
        let mut agents = members.iter().flat_map(|&member| &population.configurations[member as usize]);
        if !leaks && agents.any(|&state| protocol.votes[state as usize] != answer) {
            wrong.push(members.iter().copied().sorted_unstable().collect());
        }
    };
    let unlimited = Budget::unwatched(u64::MAX / 2);
    _ = for_each_component(population.configurations.len(), starts, targets_of, unlimited, note);
    wrong
}

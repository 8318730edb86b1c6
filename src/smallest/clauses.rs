//! Clauses that every right protocol satisfies, for a SAT solver.
//!
//! There is a variable for each possible reaction and each vote. For each configuration and answer, one
//! more says that it is *reached* from an input with that answer, and one that it is *stable* on it. A
//! protocol is right if every reached configuration leads to a stable one. That is added a set at a
//! time: a set with a reached member has a stable member, or some reaction leaves it (as in Lin and
//! Zhao, "ASSAT: computing answer sets of a logic program by SAT solvers", 2004).

use std::collections::BTreeMap;

use batsat::{Callbacks, ClauseKind, Lit, Solver, SolverInterface, SolverOpts, lbool};
use itertools::Itertools;

use super::space::{Population, Protocol, Space, State};
use crate::support::Budget;

/// The clock is read once in so many.
const CONFLICTS_PER_POLL: u64 = 64;

pub struct Clauses<'a> {
    space: &'a Space,
    solver: Solver<Patience<'a>>,
    votes: Vec<Lit>,
    reactions: Vec<Lit>,
    /// By the number of agents, and then by the answer.
    sizes: BTreeMap<usize, [Marks; 2]>,
    /// Entry k is true if there are more than k reactions. The entries are made when first needed.
    more_than: Vec<Lit>,
    pub is_deterministic: bool,
}

/// For each configuration of one size.
struct Marks {
    reached: Vec<Lit>,
    stable: Vec<Lit>,
}

pub enum Answer {
    Some(Protocol),
    None,
    OutOfWork,
}

struct Patience<'a> {
    budget: &'a Budget<'a>,
    conflicts_left: u64,
}

impl Callbacks for Patience<'_> {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        if matches!(kind, ClauseKind::Learnt) {
            let is_late =
                self.conflicts_left.is_multiple_of(CONFLICTS_PER_POLL) && self.budget.step().is_err();
            self.conflicts_left = if is_late { 0 } else { self.conflicts_left.saturating_sub(1) };
        }
    }

    fn stop(&self) -> bool {
        self.conflicts_left == 0
    }
}

impl<'a> Clauses<'a> {
    /// The first `input_states` are those of the inputs.
    pub fn new(space: &'a Space, input_states: usize, budget: &'a Budget<'a>) -> Self {
        let solver = Solver::new(SolverOpts::default(), Patience { budget, conflicts_left: 0 });
        let (votes, reactions, sizes, more_than) = Default::default();
        let mut clauses = Self { space, solver, votes, reactions, sizes, more_than, is_deterministic: false };
        clauses.reactions = clauses.fresh(space.reactions.len());
        clauses.votes = clauses.fresh(space.states);
        clauses.number_states_as_made(input_states as State);
        clauses
    }

    /// Lets each pair of reactants have one reaction at most.
    pub fn require_determinism(&mut self) {
        self.is_deterministic = true;
        for [one, other] in (0..self.space.reactions.len()).array_combinations() {
            if self.space.reactions[one][0] == self.space.reactions[other][0] {
                self.add([!self.reactions[one], !self.reactions[other]]);
            }
        }
    }

    /// May be called again with a lower number.
    pub fn allow_reactions(&mut self, most: usize) {
        if self.more_than.is_empty() {
            // A sequential counter (Sinz, "Towards an optimal CNF encoding of Boolean cardinality constraints", 2005).
            for reaction in self.reactions.clone() {
                let (before, after) = (std::mem::take(&mut self.more_than), self.fresh(most + 1));
                self.add([!reaction, after[0]]);
                before.iter().zip(&after).for_each(|(&was, &is)| self.add([!was, is]));
                before.iter().zip(&after[1..]).for_each(|(&was, &is)| self.add([!was, !reaction, is]));
                self.more_than = after;
            }
        }
        self.add([!self.more_than[most]]);
    }

    pub fn covers(&self, agents: usize) -> bool {
        self.sizes.contains_key(&agents)
    }

    /// `starts` has the configurations of the inputs of this size, for each answer.
    pub fn cover(&mut self, agents: usize, starts: &[Vec<u32>; 2]) {
        let population = self.space.population(agents);
        let count = population.configurations.len();
        let marks = [(); 2].map(|()| Marks { reached: self.fresh(count), stable: self.fresh(count) });
        for (answer, Marks { reached, stable }) in [false, true].into_iter().zip(&marks) {
            starts[usize::from(answer)].iter().for_each(|&start| self.add([reached[start as usize]]));
            // Without an input, nothing need be reached or stable.
            let has_input = !starts[usize::from(answer)].is_empty();
            for (from, steps) in population.steps.iter().enumerate() {
                for &(reaction, to) in steps.iter().filter(|_| has_input) {
                    let (lacks, to) = (!self.reactions[reaction as usize], to as usize);
                    self.add([!reached[from], lacks, reached[to]]);
                    self.add([!stable[from], lacks, stable[to]]);
                }
                for &state in population.configurations[from].iter().dedup() {
                    self.add([!stable[from], self.votes[state as usize].apply_sign(answer)]);
                }
            }
        }
        (0..count).for_each(|both| self.add([!marks[0].reached[both], !marks[1].reached[both]]));
        self.sizes.insert(agents, marks);
        (0..count as u32).for_each(|alone| self.require_way_out(&population, &[alone]));
        for larger in [agents, agents + 1].into_iter().filter(|&larger| larger > 1) {
            self.link_stability(larger);
        }
    }

    /// If one more agent in this state turns each input of this size with the first answer into one with
    /// the second, it may stand by while the others react. This follows from the other clauses, but helps.
    pub fn add_bystander(&mut self, agents: usize, state: State, [before, after]: [bool; 2]) {
        let [smaller, larger] = [agents, agents + 1].map(|size| self.space.population(size));
        for (part, configuration) in smaller.configurations.iter().enumerate() {
            let whole = larger.number_of(configuration.iter().copied().chain([state]).collect());
            let reached = |size: usize, answer: bool| &self.sizes[&size][usize::from(answer)].reached;
            self.add([!reached(agents, before)[part], reached(agents + 1, after)[whole]]);
        }
    }

    /// The members are in ascending order, and their size is covered.
    pub fn require_way_out(&mut self, population: &Population, members: &[u32]) {
        let steps = members.iter().flat_map(|&member| &population.steps[member as usize]);
        let leaving =
            steps.filter(|(_, to)| members.binary_search(to).is_err()).map(|&(reaction, _)| reaction);
        let exits =
            leaving.sorted_unstable().dedup().map(|reaction| self.reactions[reaction as usize]).collect_vec();
        for answer in 0..2 {
            let marks = &self.sizes[&population.configurations[0].len()][answer];
            let [reached, stable] = [&marks.reached, &marks.stable]
                .map(|all| members.iter().map(|&member| all[member as usize]).collect_vec());
            let is_entered = if let [only] = reached[..] { only } else { self.fresh(1)[0] };
            reached.into_iter().for_each(|member| self.add([!member, is_entered]));
            self.add([!is_entered].into_iter().chain(stable).chain(exits.iter().copied()));
        }
    }

    /// Rules out this very protocol.
    pub fn exclude(&mut self, protocol: &Protocol) {
        let values = self.votes.iter().zip(&protocol.votes).chain(self.reactions.iter().zip(&protocol.has));
        let differences = values.map(|(variable, &value)| variable.apply_sign(!value)).collect_vec();
        self.add(differences);
    }

    /// Subtracts the conflicts that were used from `conflicts`.
    pub fn solve(&mut self, conflicts: &mut u64) -> Answer {
        self.solver.cb_mut().conflicts_left = *conflicts;
        let outcome = self.solver.solve_limited(&[]);
        *conflicts = self.solver.cb().conflicts_left;
        let values = |variables: &[Lit]| {
            variables.iter().map(|&one| self.solver.value_lit(one) == lbool::TRUE).collect()
        };
        match outcome {
            found if found == lbool::TRUE => {
                Answer::Some(Protocol { votes: values(&self.votes), has: values(&self.reactions) })
            }
            found if found == lbool::FALSE => Answer::None,
            _ => Answer::OutOfWork,
        }
    }

    /// Taking an agent from a stable configuration leaves a stable one.
    fn link_stability(&mut self, agents: usize) {
        if !(self.covers(agents) && self.covers(agents - 1)) {
            return;
        }
        let [smaller, larger] = [agents - 1, agents].map(|size| self.space.population(size));
        for (whole, configuration) in larger.configurations.iter().enumerate() {
            for (place, _) in configuration.iter().enumerate().dedup_by(|one, other| one.1 == other.1) {
                let mut rest = configuration.clone();
                rest.remove(place);
                let part = smaller.number_of(rest);
                for answer in 0..2 {
                    let stable = |size: usize| &self.sizes[&size][answer].stable;
                    self.add([!stable(agents)[whole], stable(agents - 1)[part]]);
                }
            }
        }
    }

    /// Renaming states changes nothing, so they may be numbered as they are first made, going through the
    /// pairs of reactants in order. A state that is never made is of no use, and a protocol with one
    /// belongs to a smaller self.space.
    fn number_states_as_made(&mut self, input_states: State) {
        let reactions = self.reactions.iter().copied().zip(&self.space.reactions).collect_vec();
        let making =
            |state: State| reactions.iter().filter(move |(_, [_, products])| products.contains(&state));
        for state in input_states..self.space.states as State {
            self.add(making(state).filter(|(_, [reactants, _])| reactants[1] < state).map(|&(has, _)| has));
            for &(makes_next, [[low, high], _]) in making(state + 1) {
                let no_later =
                    making(state).filter(|(_, [[own_low, own_high], _])| (own_high, own_low) <= (high, low));
                self.add([!makes_next].into_iter().chain(no_later.map(|&(has, _)| has)));
            }
        }
    }

    /// The solver tries false first: few reactions, and little reached.
    fn fresh(&mut self, count: usize) -> Vec<Lit> {
        (0..count).map(|_| Lit::new(self.solver.new_var(lbool::FALSE, true), true)).collect()
    }

    fn add(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.solver.add_clause_reuse(&mut clause.into_iter().collect());
    }
}

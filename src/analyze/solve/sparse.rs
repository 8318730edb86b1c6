//! Eliminates the states that cost nothing: those whose removal adds no more transitions than it takes.
//!
//! A compiled program is mostly such states, because its leader mostly has one way to go on.

use itertools::Itertools;
use smallvec::SmallVec;

use super::block::{Entry, Matrix};
use super::pivot::Accuracy;
use crate::analyze::ExtendedFloat;
use crate::analyze::scalar::Scalar;
use crate::support::{Budget, Halt};

/// A longer row is slow to search, so nothing more is added to it.
const LONGEST_ROW: usize = 64;

/// The states that were eliminated, in order.
pub struct Reduction<T> {
    pivots: Vec<Pivot<T>>,
    /// For each pivot, the chances to go on to each follower, and then those of each leader to go there.
    links: Vec<(u32, T)>,
    /// The states that are left.
    pub core: Vec<u32>,
}

struct Pivot<T> {
    state: u32,
    followers: u32,
    leaders: u32,
    /// The chance not to come straight back.
    leaving: T,
}

struct Graph<T> {
    rows: Vec<SmallVec<[(u32, T); 2]>>,
    leaks: Vec<T>,
    /// The states that lead to each one, and some that did until they were eliminated.
    leaders: Vec<SmallVec<[u32; 4]>>,
    leader_counts: Vec<u32>,
}

impl<T: Scalar> Reduction<T> {
    pub const BYTES_PER_TRANSITION: usize = 160;

    /// Eliminates no state.
    pub fn none(states: usize) -> Self {
        Self { pivots: Vec::new(), links: Vec::new(), core: (0..states as u32).collect() }
    }

    /// Also gives the matrix of the core.
    pub fn new(
        matrix: Matrix<T>,
        accuracy: &mut Accuracy,
        budget: &Budget,
    ) -> Result<(Self, Matrix<T>), Halt> {
        const STEPS_PER_STATE: usize = 50;
        let mut reduction = Self::none(matrix.leaks.len());
        let mut graph = Graph::new(matrix);
        loop {
            let candidates = std::mem::take(&mut reduction.core);
            budget.spend(candidates.len() * STEPS_PER_STATE)?;
            for &state in &candidates {
                if graph.is_free(state as usize) {
                    reduction.eliminate(&mut graph, state, accuracy);
                } else {
                    reduction.core.push(state);
                }
            }
            let is_worth_repeating = reduction.core.len() * 20 < candidates.len() * 19;
            if !is_worth_repeating {
                let core = graph.matrix_of(&reduction.core);
                return Ok((reduction, core));
            }
        }
    }

    /// Moves what enters an eliminated state on to where it goes next.
    pub fn pass_on(&self, flows: &mut [ExtendedFloat]) {
        let mut links = &self.links[..];
        for pivot in &self.pivots {
            let flow = flows[pivot.state as usize];
            for &(follower, chance) in &links[..pivot.followers as usize] {
                flows[follower as usize] += flow * chance.widened();
            }
            links = &links[(pivot.followers + pivot.leaders) as usize..];
        }
    }

    /// Given the solution on the core, replaces the flows of the other states with theirs.
    pub fn work_back(&self, values: &mut [ExtendedFloat]) {
        let mut links = &self.links[..];
        for pivot in self.pivots.iter().rev() {
            let mut inflow = values[pivot.state as usize];
            for &(leader, weight) in &links[links.len() - pivot.leaders as usize..] {
                inflow += values[leader as usize] * weight.widened();
            }
            values[pivot.state as usize] = inflow / pivot.leaving.widened();
            links = &links[..links.len() - (pivot.followers + pivot.leaders) as usize];
        }
    }

    fn eliminate(&mut self, graph: &mut Graph<T>, state: u32, accuracy: &mut Accuracy) {
        let place = state as usize;
        let row = std::mem::take(&mut graph.rows[place]);
        let mut chances: SmallVec<[T; 8]> = row.iter().map(|&(_, weight)| weight).collect();
        chances.push(graph.leaks[place]);
        let sum = accuracy.normalise(&mut chances);
        let followers = || row.iter().zip(&chances).map(|(&(follower, _), &chance)| (follower, chance));
        self.links.extend(followers());
        followers().for_each(|(follower, _)| graph.leader_counts[follower as usize] -= 1);

        for leader in std::mem::take(&mut graph.leaders[place]) {
            let Some(found) = graph.rows[leader as usize].iter().position(|&(to, _)| to == state) else {
                continue;
            };
            let weight = accuracy.factor(graph.rows[leader as usize].swap_remove(found).1);
            self.links.push((leader, weight / T::ROW_SUM));
            graph.leaks[leader as usize] += weight * chances[row.len()];
            followers()
                .for_each(|(to, chance)| graph.add(Entry { from: leader, to, weight: weight * chance }));
        }
        let leaders = graph.leader_counts[place];
        accuracy.count_step(chances.len(), leaders as usize);
        self.pivots.push(Pivot { state, followers: row.len() as u32, leaders, leaving: sum / T::ROW_SUM });
    }
}

impl<T: Scalar> Graph<T> {
    fn new(Matrix { entries, leaks }: Matrix<T>) -> Self {
        let states = leaks.len();
        let mut graph = Self {
            rows: vec![SmallVec::new(); states],
            leaks,
            leaders: vec![SmallVec::new(); states],
            leader_counts: vec![0; states],
        };
        entries.into_iter().for_each(|entry| graph.add(entry));
        graph
    }

    /// A way back to the same state is left out: only the ways to leave it matter.
    fn add(&mut self, Entry { from, to, weight }: Entry<T>) {
        if from == to {
            return;
        }
        let row = &mut self.rows[from as usize];
        match row.iter_mut().find(|(follower, _)| *follower == to) {
            Some((_, sum)) => *sum += weight,
            None => {
                row.push((to, weight));
                self.leaders[to as usize].push(from);
                self.leader_counts[to as usize] += 1;
            }
        }
    }

    fn is_free(&self, state: usize) -> bool {
        let (followers, leaders) = (self.rows[state].len(), self.leader_counts[state] as usize);
        let has_room = |&leader: &u32| self.rows[leader as usize].len() <= LONGEST_ROW;
        followers * leaders <= followers + leaders && self.leaders[state].iter().all(has_room)
    }

    fn matrix_of(&self, core: &[u32]) -> Matrix<T> {
        let mut place_of = vec![0; self.rows.len()];
        (0..).zip(core).for_each(|(place, &state)| place_of[state as usize] = place);
        let mut entries = Vec::new();
        for (from, &state) in (0..).zip(core) {
            let entry = |&(to, weight): &(u32, T)| Entry { from, to: place_of[to as usize], weight };
            entries.extend(self.rows[state as usize].iter().map(entry));
        }
        Matrix { entries, leaks: core.iter().map(|&state| self.leaks[state as usize]).collect_vec() }
    }
}

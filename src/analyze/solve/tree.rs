//! Plans a multifrontal elimination (Duff and Reid, "The multifrontal solution of indefinite sparse
//! symmetric linear equations", 1983).
//!
//! States are eliminated in the order of approximate minimum degree (Amestoy, Davis and Duff, 1996),
//! which keeps the matrix sparse. A *front* is a few states that are eliminated together, its *pivots*,
//! with all later states that they are linked to, its *boundary*. It is a dense matrix. What is left of
//! it is added to the front that has the first state of its boundary, so the fronts form a tree.

use std::ops::Range;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::block::Entry;
use crate::support::graph::adjacency::Adjacency;
use crate::support::{Budget, Halt};

/// So few states are one front.
const MOST_UNORDERED: usize = 24;

/// A tree names a state by its *position* in the order.
pub struct Tree {
    /// The state at each position.
    pub order: Vec<u32>,
    /// For each position, the entries that link it to a later one.
    pub entries_at: Adjacency,
    /// Each comes before its parent.
    pub fronts: Vec<Front>,
    boundaries: Vec<u32>,
}

pub struct Front {
    pub pivots: Range<u32>,
    boundary: Range<usize>,
    pub parent: Option<usize>,
}

/// The front that may still take in the next position.
#[derive(Default)]
struct OpenFront {
    first: u32,
    /// With the pivots after the first, in no order.
    members: Vec<u32>,
    /// The entries that are stored only because the pivots share one front.
    padding: usize,
}

impl Tree {
    /// Renames the states of the entries to their positions. Fails if the factors would have more
    /// than `most_numbers` numbers.
    pub fn new<T>(
        states: usize,
        entries: &mut [Entry<T>],
        most_numbers: usize,
        budget: &Budget,
    ) -> Result<Self, Halt> {
        let order = match states {
            ..=MOST_UNORDERED => (0..states as u32).collect(),
            _ => minimum_degree_order(states, entries, most_numbers)?,
        };
        let mut position_of = vec![0; states];
        (0..).zip(&order).for_each(|(position, &state)| position_of[state as usize] = position);
        for Entry { from, to, .. } in entries.iter_mut() {
            (*from, *to) = (position_of[*from as usize], position_of[*to as usize]);
        }
        let earlier_ends = entries.iter().map(|entry| entry.from.min(entry.to) as usize);
        let entries_at = Adjacency::new(states, earlier_ends.zip(0..));
        let mut tree = Self { order, entries_at, fronts: Vec::new(), boundaries: Vec::new() };
        let last_first = if states <= MOST_UNORDERED { 0 } else { tree.find_fronts(entries, budget)? };
        tree.close(last_first..states as u32, &[]);
        for number in 0..tree.fronts.len() {
            let front_of =
                |&position: &u32| tree.fronts.partition_point(|front| front.pivots.end <= position);
            tree.fronts[number].parent = tree.boundary(&tree.fronts[number]).first().map(front_of);
        }
        Ok(tree)
    }

    /// In ascending order.
    pub fn boundary(&self, front: &Front) -> &[u32] {
        &self.boundaries[front.boundary.clone()]
    }

    /// Closes all fronts but the last, and gives the first pivot of that one.
    fn find_fronts<T>(&mut self, entries: &[Entry<T>], budget: &Budget) -> Result<u32, Halt> {
        // The closed fronts, each under the first position of its boundary.
        let mut children = FxHashMap::<u32, Vec<usize>>::default();
        // For each position, the first pivot of the last front that had it.
        let mut last_front = vec![u32::MAX; self.order.len()];
        let mut open = OpenFront::default();
        let mut linked = Vec::new();
        for position in 0..self.order.len() as u32 {
            linked.clear();
            let later_end = |entry: usize| entries[entry].from.max(entries[entry].to);
            linked.extend(self.entries_at.of(position as usize).map(later_end));
            for child in children.remove(&position).unwrap_or_default() {
                linked.extend(&self.boundary(&self.fronts[child])[1..]);
            }
            budget.spend(linked.len())?;

            let is_parent = last_front[position as usize] == open.first;
            let members_before = open.members.len();
            if is_parent {
                open.take_in(&linked, &mut last_front);
                if open.pads_little(position, open.members.len() - members_before) {
                    continue;
                }
            }
            let mut members = std::mem::take(&mut open.members);
            if position > 0 {
                let first_of_boundary = self.close(open.first..position, &members[..members_before]);
                if let Some(first) = first_of_boundary.filter(|_| !is_parent) {
                    children.entry(first).or_default().push(self.fronts.len() - 1);
                }
            }
            linked.extend(members.drain(..).filter(|&member| is_parent && member > position));
            open = OpenFront { first: position, members, padding: 0 };
            open.take_in(&linked, &mut last_front);
        }
        Ok(open.first)
    }

    /// Gives the first position of the new front's boundary.
    fn close(&mut self, pivots: Range<u32>, members: &[u32]) -> Option<u32> {
        let start = self.boundaries.len();
        self.boundaries.extend(members.iter().filter(|&&member| member >= pivots.end));
        self.boundaries[start..].sort_unstable();
        self.fronts.push(Front { pivots, boundary: start..self.boundaries.len(), parent: None });
        self.boundaries.get(start).copied()
    }
}

impl Front {
    /// The number of pivots and members of the boundary.
    pub fn size(&self) -> usize {
        self.pivots.len() + self.boundary.len()
    }

    /// How many numbers the front's factors have: each pivot's row and column, and their sum.
    pub fn numbers(&self) -> usize {
        self.size().pow(2) - self.boundary.len().pow(2)
    }

    /// How many numbers the front passes to its parent.
    pub fn numbers_left(&self) -> usize {
        self.boundary.len() * (self.boundary.len() + 1)
    }

    pub fn products(&self) -> f64 {
        ((self.size() as f64).powi(3) - (self.boundary.len() as f64).powi(3)) / 3.0
    }
}

impl OpenFront {
    fn take_in(&mut self, positions: &[u32], last_front: &mut [u32]) {
        let is_new = |&&position: &&u32| {
            std::mem::replace(&mut last_front[position as usize], self.first) != self.first
        };
        self.members.extend(positions.iter().filter(is_new));
    }

    /// Whether to accept the zeros that a new pivot's new members put into the rows of the earlier
    /// pivots. A few are worth it, because large blocks multiply faster.
    fn pads_little(&mut self, position: u32, new_members: usize) -> bool {
        const ALWAYS_ACCEPTED: usize = 8;
        const ENTRIES_PER_ZERO: usize = 12;
        let earlier_pivots = (position - self.first) as usize;
        self.padding += earlier_pivots * new_members;
        self.padding <= ALWAYS_ACCEPTED + earlier_pivots * self.members.len() / ENTRIES_PER_ZERO
    }
}

fn minimum_degree_order<T>(
    states: usize,
    entries: &[Entry<T>],
    most_numbers: usize,
) -> Result<Vec<u32>, Halt> {
    // The ordering takes a little more than twice the entries, and counts them in 32 bits.
    i32::try_from(3 * entries.len() + 10 * states).map_err(|_| Halt::MEMORY)?;
    let links = entries.iter().map(|entry| (entry.from as usize, entry.to as usize));
    let followers = Adjacency::new(states, links.chain((0..states).map(|state| (state, state))));
    let (mut starts, mut columns, mut row) = (vec![0], Vec::new(), Vec::new());
    for state in 0..states {
        row.extend(followers.of(state).map(|follower| follower as i32));
        row.sort_unstable();
        columns.extend(row.drain(..).dedup());
        starts.push(columns.len() as i32);
    }
    drop(followers);
    let (order, _, forecast) =
        amd::order(states as i32, &starts, &columns, &amd::Control::default()).expect("the matrix is square");
    if forecast.lnz > most_numbers / 2 {
        return Err(Halt::MEMORY);
    }
    Ok(order.into_iter().map(|state| state as u32).collect())
}

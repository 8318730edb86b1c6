//! Number decision diagrams: sets of vectors of counts, as minimal automata over their binary digits.
//!
//! After Wolper and Boigelot, "On the construction of automata from linear arithmetic constraints",
//! TACAS 2000. A letter has one bit of each count, and the least significant letter comes first.
//! Zero letters at the end change nothing. Every Presburger set has such an automaton, and with the
//! states numbered breadth first, equal sets have equal automata.

mod members;
mod relation;

use std::hash::Hash;

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Signed;

use crate::language::claim::linear::{Atom, Formula};
use crate::support::graph::breadth_first::BreadthFirst;
use crate::support::graph::partition;
use crate::support::{Budget, Halt};
pub use relation::{Link, Relation};

/// The alphabet doubles with each count.
pub const MOST_DIMENSIONS: usize = 14;
/// Building an automaton takes a few copies of its table, and a key for each state.
const BYTES_PER_TRANSITION: usize = 20;
const BYTES_PER_STATE: usize = 160;

type Node = u32;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NumberDiagram {
    dimensions: usize,
    /// Row by row, each state's successor for each letter. Node 0 is the first.
    next: Vec<Node>,
    accepts: Vec<bool>,
}

impl NumberDiagram {
    /// The set of all vectors, or of none.
    pub fn constant(dimensions: usize, accepts: bool) -> Self {
        Self { dimensions, next: vec![0; 1 << dimensions], accepts: vec![accepts] }
    }

    /// Unknown i is count i.
    pub fn of_formula(formula: &Formula, dimensions: usize, budget: &Budget) -> Result<Self, Halt> {
        let (neutral, connective): (bool, fn(bool, bool) -> bool) = match formula {
            Formula::Constant(value) => return Ok(Self::constant(dimensions, *value)),
            Formula::Atom(atom) => return Self::of_atom(atom, dimensions, budget),
            Formula::All(_) => (true, |left, right| left && right),
            Formula::Any(_) => (false, |left, right| left || right),
            Formula::Parity { is_odd, .. } => (!is_odd, |left, right| left != right),
        };
        formula.operands().iter().try_fold(Self::constant(dimensions, neutral), |so_far, operand| {
            so_far.combine(&Self::of_formula(operand, dimensions, budget)?, connective, budget)
        })
    }

    /// The counts for which so many of each generator add up to an accepted element of a finite commutative monoid.
    pub fn of_monoid(
        is_accepted: Vec<bool>,
        zero: usize,
        generators: &[usize],
        add: impl Fn(usize, usize) -> usize,
        budget: &Budget,
    ) -> Result<Self, Halt> {
        let (dimensions, elements) = (generators.len(), is_accepted.len());
        budget.allow_bytes((elements << dimensions) * size_of::<usize>())?;
        // What the counts add up to, by their last digits and by what the digits before those add up to.
        let sums_with = |letter: usize| {
            let present = generators.iter().enumerate().filter(|(count, _)| letter >> count & 1 == 1);
            let last = present.fold(zero, |sum, (_, &generator)| add(sum, generator));
            Vec::from_iter((0..elements).map(|higher| add(add(higher, higher), last)))
        };
        let sums = Vec::from_iter((0..1 << dimensions).map(sums_with));
        let successors = |wanted: &Vec<bool>, row: &mut Vec<Vec<bool>>| {
            row.extend(sums.iter().map(|sums| sums.iter().map(|&sum| wanted[sum]).collect()))
        };
        // A key has a byte for each element.
        let budget = budget.with_share(BYTES_PER_STATE as u64, (BYTES_PER_STATE + elements) as u64);
        Self::explore(dimensions, is_accepted, successors, |wanted| wanted[zero], &budget)
    }

    pub fn dimensions(&self) -> usize {
        self.dimensions
    }

    pub fn is_empty(&self) -> bool {
        self.accepts == [false]
    }

    pub fn states(&self) -> usize {
        self.accepts.len()
    }

    pub fn bytes(&self) -> usize {
        self.next.len() * size_of::<Node>()
    }

    pub fn complement(&self) -> Self {
        Self { accepts: self.accepts.iter().map(|accepts| !accepts).collect(), ..self.clone() }
    }

    pub fn and(&self, other: &Self, budget: &Budget) -> Result<Self, Halt> {
        self.combine(other, |left, right| left && right, budget)
    }

    pub fn or(&self, other: &Self, budget: &Budget) -> Result<Self, Halt> {
        self.combine(other, |left, right| left || right, budget)
    }

    pub fn without(&self, other: &Self, budget: &Budget) -> Result<Self, Halt> {
        self.combine(other, |left, right| left && !right, budget)
    }

    fn combine(&self, other: &Self, accepts: fn(bool, bool) -> bool, budget: &Budget) -> Result<Self, Halt> {
        let successors = |&(left, right): &(Node, Node), row: &mut Vec<_>| {
            row.extend(self.row(left).iter().copied().zip(other.row(right).iter().copied()));
        };
        let is_accepting = |&(left, right): &(Node, Node)| {
            accepts(self.accepts[left as usize], other.accepts[right as usize])
        };
        Self::explore(self.dimensions, (0, 0), successors, is_accepting, budget)
    }

    fn of_atom(atom: &Atom, dimensions: usize, budget: &Budget) -> Result<Self, Halt> {
        let Atom { quantity, bound, is_negated } = atom;
        let worth = |letter: usize| -> BigInt {
            let present = quantity.sum.iter().filter(|(unknown, _)| letter >> unknown & 1 == 1);
            present.map(|(_, factor)| factor).sum()
        };
        let worths = (0..1 << dimensions).map(worth).collect_vec();
        // A state holds numbers as long as the atom's.
        let longest =
            worths.iter().chain([bound]).chain(&quantity.modulus).map(BigInt::bits).max().unwrap_or(0);
        let mut budget = budget.clone();
        budget.bytes /= 1 + longest / 256;
        let automaton = match &quantity.modulus {
            // The state is what the higher digits must still add up to.
            None => {
                let halved = |needed: &BigInt, row: &mut Vec<_>| {
                    row.extend(worths.iter().map(|worth| (needed - worth + 1) >> 1))
                };
                let is_enough = |needed: &BigInt| !needed.is_positive();
                Self::explore(dimensions, bound.clone(), halved, is_enough, &budget)?
            }
            // The state is the remainder so far, and that of the next digit's weight.
            Some(modulus) => {
                let added = |(sum, weight): &(BigInt, BigInt), row: &mut Vec<_>| {
                    let doubled = (weight * 2_u8).mod_floor(modulus);
                    let sums = worths.iter().map(|worth| (sum + worth * weight).mod_floor(modulus));
                    row.extend(sums.map(|sum| (sum, doubled.clone())));
                };
                let first = (BigInt::ZERO, BigInt::ONE);
                Self::explore(dimensions, first, added, |(sum, _)| sum >= bound, &budget)?
            }
        };
        Ok(if *is_negated { automaton.complement() } else { automaton })
    }

    fn row(&self, state: Node) -> &[Node] {
        &self.next[(state as usize) << self.dimensions..][..1 << self.dimensions]
    }

    /// Lists the states from `first` on. A state also accepts if zero letters lead to one that does.
    fn explore<Key: Clone + Eq + Hash>(
        dimensions: usize,
        first: Key,
        mut successors: impl FnMut(&Key, &mut Vec<Key>),
        is_accepting: impl Fn(&Key) -> bool,
        budget: &Budget,
    ) -> Result<Self, Halt> {
        let mut keys = BreadthFirst::from([first]);
        let (mut next, mut row) = (Vec::new(), Vec::new());
        while let Some(key) = keys.next() {
            successors(&key, &mut row);
            next.extend(row.drain(..).map(|key| keys.number(key) as Node));
            budget.allow_bytes(next.len() * BYTES_PER_TRANSITION + keys.len() * BYTES_PER_STATE)?;
        }
        let mut automaton = Self { dimensions, next, accepts: keys.iter().map(is_accepting).collect() };
        automaton.accept_before_zeros();
        automaton.minimal(budget)
    }

    fn accept_before_zeros(&mut self) {
        let mut is_settled = self.accepts.clone();
        let mut path = Vec::new();
        for first in 0..self.accepts.len() {
            let mut state = first;
            while !std::mem::replace(&mut is_settled[state], true) {
                path.push(state);
                state = self.row(state as Node)[0] as usize;
            }
            let accepts = self.accepts[state];
            path.drain(..).for_each(|passed| self.accepts[passed] = accepts);
        }
    }

    /// Classes are numbered by their first state, which keeps the order breadth first.
    fn minimal(self, budget: &Budget) -> Result<Self, Halt> {
        let by_acceptance =
            self.accepts.iter().map(|&accepts| usize::from(accepts != self.accepts[0])).collect();
        let successors = |state: usize| self.row(state as Node).iter().map(|&next| next as usize);
        let blocks = partition::try_refine(by_acceptance, successors, || budget.check())?;

        let (mut classes, mut kept) = (vec![None; blocks.len()], Vec::new());
        for (state, &block) in blocks.iter().enumerate() {
            if classes[block].is_none() {
                classes[block] = Some(kept.len() as Node);
                kept.push(state);
            }
        }
        let class_of = |state: usize| classes[blocks[state]].expect("each block has a first state");
        let next = kept.iter().flat_map(|&state| successors(state)).map(class_of).collect();
        let accepts = kept.iter().map(|&state| self.accepts[state]).collect();
        Ok(Self { dimensions: self.dimensions, next, accepts })
    }
}

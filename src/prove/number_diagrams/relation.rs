//! Linear relations between two vectors, as automata that add with carries.

use itertools::Itertools;

use super::{BYTES_PER_TRANSITION, Node, NumberDiagram};
use crate::support::budget::{Budget, Halt};
use crate::support::graph::adjacency::Adjacency;
use crate::support::graph::breadth_first::BreadthFirst;

/// Relates a vector v to vectors w. It reads a letter of each, and accepts when no carry is left.
pub struct Relation {
    /// The number of counts in v.
    dimensions: usize,
    /// For each state of the carries, the first being the start.
    edges: Vec<Vec<Edge>>,
    is_final: Vec<bool>,
    /// Whether each state has one edge for each letter of v, in their order.
    is_function: bool,
}

#[derive(Clone, Copy)]
struct Edge {
    own: u32,
    related: u32,
    next: Node,
}

fn bit(letter: usize, dimension: usize) -> i64 {
    (letter >> dimension & 1) as i64
}

impl Relation {
    /// w\[i\] = v\[sources\[i\]\] + offsets\[i\].
    pub fn moved(sources: &[usize], offsets: &[i64], budget: &Budget) -> Result<Self, Halt> {
        let added = |letter| sources.iter().map(|&source| bit(letter, source)).collect();
        Self::adding(
            sources.len(),
            offsets.to_vec(),
            1 << sources.len(),
            added,
            |letter, sum| (letter, sum),
            budget,
        )
    }

    /// w = v + k · step, for any k from 0.
    pub fn ray(step: &[i64], budget: &Budget) -> Result<Self, Halt> {
        let dimensions = step.len();
        // The bit of k is guessed as one more bit of the letter.
        let added =
            |letter| (0..dimensions).map(|at| bit(letter, at) + step[at] * bit(letter, dimensions)).collect();
        let letters = |letter, sum| (letter % (1 << dimensions), sum);
        Self::adding(dimensions, vec![0; dimensions], 2 << dimensions, added, letters, budget)
    }

    /// Each count of w is the sum of a group of the counts of v.
    pub fn to_sums(dimensions: usize, groups: &[Vec<usize>], budget: &Budget) -> Result<Self, Halt> {
        let added = |letter| group_sums(groups, letter);
        Self::adding(
            dimensions,
            vec![0; groups.len()],
            1 << dimensions,
            added,
            |letter, sum| (letter, sum),
            budget,
        )
    }

    /// Each count of v is the sum of a group of the counts of w, which has these dimensions.
    pub fn from_sums(dimensions: usize, groups: &[Vec<usize>], budget: &Budget) -> Result<Self, Halt> {
        let added = |letter| group_sums(groups, letter);
        Self::adding(
            groups.len(),
            vec![0; groups.len()],
            1 << dimensions,
            added,
            |letter, sum| (sum, letter),
            budget,
        )
    }

    /// Each of `choices` letters adds something to the carries, whose low bits are the letter of the
    /// sum. `letters` says which of the two belongs to v and which to w.
    fn adding(
        dimensions: usize,
        first: Vec<i64>,
        choices: usize,
        added: impl Fn(usize) -> Vec<i64>,
        letters: impl Fn(usize, usize) -> (usize, usize),
        budget: &Budget,
    ) -> Result<Self, Halt> {
        let additions = (0..choices).map(added).collect_vec();
        let mut carries = BreadthFirst::from([first]);
        let mut edges: Vec<Vec<Edge>> = Vec::new();
        while let Some(carry) = carries.next() {
            let edge_for = |(choice, addition): (usize, &Vec<i64>)| {
                let sums = carry.iter().zip(addition).map(|(carried, added)| carried + added);
                let low_bits = sums.clone().enumerate().map(|(at, sum)| ((sum & 1) as usize) << at).sum();
                let (own, related) = letters(choice, low_bits);
                let next = carries.number(sums.map(|sum| sum >> 1).collect()) as Node;
                Edge { own: own as u32, related: related as u32, next }
            };
            edges.push(additions.iter().enumerate().map(edge_for).collect());
            budget.allow_bytes(carries.len() * choices * size_of::<Edge>())?;
        }
        let is_function = edges.iter().all(|edges| edges.iter().map(|edge| edge.own).eq(0..1 << dimensions));
        let is_final = carries.iter().map(|carry| carry.iter().all(|&carried| carried == 0)).collect();
        Ok(Self { dimensions, edges, is_final, is_function })
    }

    pub fn bytes(&self) -> usize {
        self.edges.iter().map(Vec::len).sum::<usize>() * size_of::<Edge>()
    }

    /// The vectors v that are related to some member w.
    pub fn preimage(&self, set: &NumberDiagram, budget: &Budget) -> Result<NumberDiagram, Halt> {
        if self.is_function {
            let successors =
                |&pair: &Pair, row: &mut Vec<Pair>| row.extend(self.moves(set, pair).map(|(_, next)| next));
            return NumberDiagram::explore(
                self.dimensions,
                (0, 0),
                successors,
                |&pair| self.accepts(set, pair),
                budget,
            );
        }
        let Guessing { moves, accepts } = self.guessing(set, budget)?;
        let (letters, held) = (1 << self.dimensions, std::cell::Cell::new(0));
        let successors = |subset: &Vec<Node>, row: &mut Vec<Vec<Node>>| {
            row.resize(letters, Vec::new());
            // Out of memory or time, the rows stay empty, so that the search soon ends.
            held.set(held.get() + 2 * size_of_val(&subset[..]));
            if budget.allow_bytes(held.get()).is_err() {
                return;
            }
            for &(letter, next) in subset.iter().flat_map(|&state| &moves[state as usize]) {
                row[letter as usize].push(next);
            }
            for next in row {
                next.sort_unstable();
                next.dedup();
                next.shrink_to_fit();
            }
        };
        let is_accepting = |subset: &Vec<Node>| subset.iter().any(|&state| accepts[state as usize]);
        let preimage = NumberDiagram::explore(self.dimensions, vec![0], successors, is_accepting, budget)?;
        budget.allow_bytes(held.get())?;
        Ok(preimage)
    }

    fn moves(&self, set: &NumberDiagram, (carry, state): Pair) -> impl Iterator<Item = (u32, Pair)> {
        self.edges[carry as usize]
            .iter()
            .map(move |edge| (edge.own, (edge.next, set.row(state)[edge.related as usize])))
    }

    fn accepts(&self, set: &NumberDiagram, (carry, state): Pair) -> bool {
        self.is_final[carry as usize] && set.accepts[state as usize]
    }

    /// The automaton that guesses w, without the moves to states that can never accept.
    fn guessing(&self, set: &NumberDiagram, budget: &Budget) -> Result<Guessing, Halt> {
        let mut pairs = BreadthFirst::from([(0, 0)]);
        let mut moves = Vec::<Vec<(u32, Node)>>::new();
        while let Some(pair) = pairs.next() {
            let own = self
                .moves(set, pair)
                .map(|(letter, next)| (letter, pairs.number(next) as Node))
                .collect_vec();
            budget.allow_bytes(pairs.len() * own.len() * 2 * BYTES_PER_TRANSITION)?;
            moves.push(own);
        }
        let accepts = pairs.iter().map(|&pair| self.accepts(set, pair)).collect_vec();
        let edges = moves
            .iter()
            .enumerate()
            .flat_map(|(source, own)| own.iter().map(move |&(_, next)| (next as usize, source)));
        let sources = Adjacency::new(pairs.len(), edges);
        let mut can_accept = vec![false; pairs.len()];
        let mut pending = accepts.iter().positions(|&accepts| accepts).collect_vec();
        while let Some(state) = pending.pop() {
            if !std::mem::replace(&mut can_accept[state], true) {
                pending.extend(sources.of(state));
            }
        }
        moves.iter_mut().for_each(|own| own.retain(|&(_, next)| can_accept[next as usize]));
        Ok(Guessing { moves, accepts })
    }
}

/// A state of the carries, and one of the set's automaton.
type Pair = (Node, Node);

struct Guessing {
    /// For each state, letters with where they may lead.
    moves: Vec<Vec<(u32, Node)>>,
    accepts: Vec<bool>,
}

fn group_sums(groups: &[Vec<usize>], letter: usize) -> Vec<i64> {
    groups.iter().map(|group| group.iter().map(|&dimension| bit(letter, dimension)).sum()).collect()
}

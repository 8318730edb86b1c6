//! Linear relations between two vectors, as automata that add with carries.

use itertools::Itertools;

use super::{BYTES_PER_TRANSITION, Node, NumberDiagram};
use crate::support::graph::adjacency::Adjacency;
use crate::support::graph::breadth_first::BreadthFirst;
use crate::support::{Budget, Halt};

/// How a vector w depends on a vector v.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Link {
    /// w\[i\] = v\[sources\[i\]\] + offsets\[i\].
    Moved { sources: Vec<usize>, offsets: Vec<i64> },
    /// w = v + k · step, for any k from 0.
    Ray { step: Vec<i64> },
    /// The one count of w is the sum of v, which has this many counts.
    ToTotal(usize),
    /// Each count of v is the sum of a group of the counts of w.
    FromSums(Vec<Vec<usize>>),
}

/// A link as an automaton, which reads a letter of v and one of w, and accepts when no carry is left.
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

impl Link {
    /// The relation to vectors w with this many counts.
    pub fn relation(&self, related_dimensions: usize, budget: &Budget) -> Result<Relation, Halt> {
        // An adder reads the bits of its summands, and writes those of the sums.
        let (dimensions, summands) = match self {
            Link::Moved { .. } => (related_dimensions, related_dimensions),
            // The bit of k is guessed as one more summand.
            Link::Ray { .. } => (related_dimensions, related_dimensions + 1),
            Link::ToTotal(dimensions) => (*dimensions, *dimensions),
            Link::FromSums(groups) => (groups.len(), related_dimensions),
        };
        let additions = (0..1 << summands).map(|bits| self.added_by(bits)).collect_vec();
        let first = match self {
            Link::Moved { offsets, .. } => offsets.clone(),
            _ => vec![0; additions[0].len()],
        };
        let mut carries = BreadthFirst::from([first]);
        let mut edges: Vec<Vec<Edge>> = Vec::new();
        while let Some(carry) = carries.next() {
            let edge_for = |(read, addition): (usize, &Vec<i64>)| {
                let sums = carry.iter().zip(addition).map(|(carried, added)| carried + added);
                let written: usize =
                    sums.clone().enumerate().map(|(at, sum)| ((sum & 1) as usize) << at).sum();
                let (own, related) = match self {
                    Link::FromSums(_) => (written, read),
                    _ => (read % (1 << dimensions), written),
                };
                let next = carries.number(sums.map(|sum| sum >> 1).collect()) as Node;
                Edge { own: own as u32, related: related as u32, next }
            };
            edges.push(additions.iter().enumerate().map(edge_for).collect());
            budget.allow_bytes(carries.len() * additions.len() * size_of::<Edge>())?;
        }
        let is_function = edges.iter().all(|edges| edges.iter().map(|edge| edge.own).eq(0..1 << dimensions));
        let is_final = carries.iter().map(|carry| carry.iter().all(|&carried| carried == 0)).collect();
        Ok(Relation { dimensions, edges, is_final, is_function })
    }

    /// The vectors v that are linked to some member w.
    pub fn preimage(&self, set: &NumberDiagram, budget: &Budget) -> Result<NumberDiagram, Halt> {
        self.relation(set.dimensions, budget)?.preimage(set, budget)
    }

    /// What these bits of the summands add to each sum.
    fn added_by(&self, bits: usize) -> Vec<i64> {
        let bit = |&summand: &usize| (bits >> summand & 1) as i64;
        match self {
            Link::Moved { sources, .. } => sources.iter().map(bit).collect(),
            Link::Ray { step } => (0..step.len()).map(|at| bit(&at) + step[at] * bit(&step.len())).collect(),
            Link::ToTotal(_) => vec![bits.count_ones().into()],
            Link::FromSums(groups) => groups.iter().map(|group| group.iter().map(bit).sum()).collect(),
        }
    }
}

impl Relation {
    pub fn bytes(&self) -> usize {
        self.edges.iter().map(Vec::len).sum::<usize>() * size_of::<Edge>()
    }

    /// The vectors v that are related to some member w.
    pub fn preimage(&self, set: &NumberDiagram, budget: &Budget) -> Result<NumberDiagram, Halt> {
        if self.is_function {
            let successors =
                |&pair: &Pair, row: &mut Vec<Pair>| row.extend(self.moves(set, pair).map(|(_, next)| next));
            let is_accepting = |&pair: &Pair| self.accepts(set, pair);
            return NumberDiagram::explore(self.dimensions, (0, 0), successors, is_accepting, budget);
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

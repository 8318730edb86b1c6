//! Shared decision diagrams (Bryant, "Graph-based algorithms for Boolean function
//! manipulation", 1986), with a child for each count up to some bound and one for all counts beyond.
//!
//! A diagram is a union of boxes, or *counting set*. Such sets cannot compare two counts or take a remainder, but their size
//! hardly depends on the number of registers, and a program that decides a threshold needs no others.

use itertools::Itertools;
use num_bigint::BigInt;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::nodes::{ALL, Id, NONE, Nodes, Results};
use super::sets::Sets;
use super::system::{Effect, Update};
use crate::language::claim::linear::{Affine, Atom, Formula};
use crate::prove::number_diagrams::{MOST_DIMENSIONS, NumberDiagram};
use crate::support::graph::breadth_first::BreadthFirst;
use crate::support::platform::with_stack;
use crate::support::{Budget, Halt};

/// A node has a child for each count, so a larger bound is left to number decision diagrams.
const LARGEST_BOUND: usize = 2_000;
const LONGEST_STEP: u64 = 100_000;
/// In operations on nodes.
const WORK_PER_POLL: u32 = 16;

type Children = SmallVec<[Id; 12]>;

pub struct Diagrams<'a> {
    counters: usize,
    budget: &'a Budget<'a>,
    /// A node's counter comes before those of its children. Its last two children differ.
    nodes: Nodes,
    results: Results<(Operation, Id, Id)>,
    work: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Operation {
    Or,
    And,
    Not,
    At(u32, Edit),
    Swap(u32, u32),
}

/// What is done along one counter.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Edit {
    /// The vectors that are members once this is added.
    Before(i32),
    Upwards,
    Downwards,
    /// The vectors that are members once the count is set to this.
    Fix(u32),
}

impl<'a> Diagrams<'a> {
    pub fn new(counters: usize, budget: &'a Budget<'a>) -> Self {
        Self { counters, budget, nodes: Nodes::new(), results: Results::new(), work: 0 }
    }

    fn node(&mut self, counter: usize, mut children: Children) -> Result<Id, Halt> {
        while let [.., before, last] = children[..]
            && before == last
        {
            children.pop();
        }
        if let [only] = children[..] {
            return Ok(only);
        }
        self.work = self.work.wrapping_add(1);
        if self.work.is_multiple_of(WORK_PER_POLL) {
            self.budget.allow_bytes(self.bytes(&[]))?;
        }
        self.nodes.intern(counter, &children).ok_or(Halt::MEMORY)
    }

    fn counter(&self, id: Id) -> usize {
        self.nodes.counter(id)
    }

    /// For a counter that does not come after the node's own.
    fn children(&self, id: Id, counter: usize) -> Children {
        if self.counter(id) == counter {
            Children::from_slice(self.nodes.children(id))
        } else {
            smallvec![id]
        }
    }

    fn remembered(
        &mut self,
        key: (Operation, Id, Id),
        compute: impl FnOnce(&mut Self) -> Result<Id, Halt>,
    ) -> Result<Id, Halt> {
        if let Some(known) = self.results.get(key) {
            return Ok(known);
        }
        let result = with_stack(|| compute(self))?;

        self.results.insert(key, result);
        Ok(result)
    }

    /// The node with an operation applied to each child.
    fn map(
        &mut self,
        id: Id,
        mut operation: impl FnMut(&mut Self, Id) -> Result<Id, Halt>,
    ) -> Result<Id, Halt> {
        let (counter, children) = (self.counter(id), Children::from_slice(self.nodes.children(id)));
        let mapped = children.into_iter().map(|child| operation(self, child)).try_collect()?;
        self.node(counter, mapped)
    }

    fn join(&mut self, operation: Operation, one: Id, other: Id) -> Result<Id, Halt> {
        let (low, high) = (one.min(other), one.max(other));
        let neutral = if operation == Operation::Or { NONE } else { ALL };
        if low == high || low == neutral {
            return Ok(high);
        }
        if low <= ALL {
            return Ok(low);
        }
        self.remembered((operation, low, high), |this| {
            let counter = this.counter(low).min(this.counter(high));
            let (left, right) = (this.children(low, counter), this.children(high, counter));
            let counts = 0..left.len().max(right.len());
            let joined = counts
                .map(|count| this.join(operation, child(&left, count), child(&right, count)))
                .try_collect()?;
            this.node(counter, joined)
        })
    }

    fn edit(&mut self, id: Id, counter: usize, edit: Edit) -> Result<Id, Halt> {
        self.remembered((Operation::At(counter as u32, edit), id, NONE), |this| {
            if this.counter(id) < counter {
                return this.map(id, |this, child| this.edit(child, counter, edit));
            }
            let mut children = this.children(id, counter);
            match edit {
                Edit::Before(taken @ ..0) => {
                    children.insert_from_slice(0, &vec![NONE; taken.unsigned_abs() as usize])
                }
                Edit::Before(added) => drop(children.drain(..(added as usize).min(children.len() - 1))),
                Edit::Fix(count) => return Ok(child(&children, count as usize)),
                Edit::Upwards => {
                    for count in 1..children.len() {
                        children[count] = this.join(Operation::Or, children[count], children[count - 1])?;
                    }
                }
                Edit::Downwards => {
                    for count in (1..children.len()).rev() {
                        children[count - 1] =
                            this.join(Operation::Or, children[count], children[count - 1])?;
                    }
                }
            }
            this.node(counter, children)
        })
    }

    fn before_adding(&mut self, id: Id, counter: usize, added: i64) -> Result<Id, Halt> {
        match added.unsigned_abs() {
            0 => Ok(id),
            1..=LONGEST_STEP => self.edit(id, counter, Edit::Before(added as i32)),
            _ => Err(Halt::GaveUp("a step moves too many molecules for counting sets".to_owned())),
        }
    }

    /// The vectors that are at least this one, which may have zeros beyond the counters.
    pub fn counts_at_least(&mut self, least: &[u8]) -> Result<Id, Halt> {
        least.iter().enumerate().rev().try_fold(ALL, |later, (counter, &count)| {
            let mut children = Children::from_elem(NONE, count.into());
            children.push(later);
            self.node(counter, children)
        })
    }

    fn at_least(&mut self, id: Id, counter: usize, bound: i64) -> Result<Id, Halt> {
        let enough = self.before_adding(ALL, counter, -bound.max(0))?;
        self.join(Operation::And, id, enough)
    }

    fn swapped(&mut self, id: Id, first: usize, second: usize) -> Result<Id, Halt> {
        self.remembered((Operation::Swap(first as u32, second as u32), id, NONE), |this| {
            if this.counter(id) < first {
                return this.map(id, |this, child| this.swapped(child, first, second));
            }
            let by_first = this.children(id, first);
            let mut children = Children::new();
            for new_first in 0..this.width(id, second) {
                let mut union = NONE;
                for (new_second, &rest) in by_first.iter().enumerate() {
                    let mut only = Children::from_elem(NONE, new_second);
                    only.extend([ALL].into_iter().chain((new_second + 1 < by_first.len()).then_some(NONE)));
                    let (only, rest) =
                        (this.node(second, only)?, this.edit(rest, second, Edit::Fix(new_first as u32))?);
                    let part = this.join(Operation::And, only, rest)?;
                    union = this.join(Operation::Or, union, part)?;
                }
                children.push(union);
            }
            this.node(first, children)
        })
    }

    /// The most children that a node of this counter has in a diagram.
    fn width(&self, id: Id, counter: usize) -> usize {
        let above =
            |id: Id| self.nodes.children(id).iter().copied().filter(move |_| self.counter(id) < counter);
        let own = BreadthFirst::closure([id], above).into_iter().filter(|&id| self.counter(id) == counter);
        own.map(|id| self.nodes.children(id).len()).max().unwrap_or(1)
    }

    /// Whether each sum of the counters from `first` on is that of a member. The last stands for all beyond.
    fn totals(
        &self,
        id: Id,
        first: usize,
        known: &mut FxHashMap<(Id, usize), Vec<bool>>,
    ) -> Result<Vec<bool>, Halt> {
        if id == NONE || first == self.counters {
            return Ok(vec![id == ALL, false]);
        }
        if let Some(totals) = known.get(&(id, first)) {
            return Ok(totals.clone());
        }
        self.budget.check()?;
        let children = self.children(id, first);
        let rests: Vec<Vec<bool>> =
            with_stack(|| children.iter().map(|&rest| self.totals(rest, first + 1, known)).try_collect())?;
        let length = rests.iter().enumerate().map(|(count, rest)| count + rest.len()).max().unwrap_or(0);
        let mut totals = vec![false; length];
        for (count, rest) in rests.iter().enumerate() {
            let mut has_smaller = false;
            for (total, is_member) in totals.iter_mut().enumerate().skip(count) {
                let is_exact = rest[(total - count).min(rest.len() - 1)];
                has_smaller |= is_exact;
                *is_member |= if count + 1 == rests.len() { has_smaller } else { is_exact };
            }
        }
        while let [.., before, last] = totals[..]
            && before == last
        {
            totals.pop();
        }
        known.insert((id, first), totals.clone());
        Ok(totals)
    }

    /// The vectors whose weighted sum is among the `totals`, of which the last stands for all beyond.
    fn with_totals(&mut self, weights: &[(usize, usize)], totals: &[bool]) -> Result<Id, Halt> {
        // For each sum of the earlier counters, what is asked of the later ones.
        let mut later: Children =
            totals.iter().map(|&is_member| if is_member { ALL } else { NONE }).collect();
        for &(counter, weight) in weights.iter().rev() {
            let last = later.len() - 1;
            let children_from =
                |sum: usize| (sum..last).step_by(weight).chain([last]).map(|sum| later[sum]).collect();
            later = (0..=last).map(|sum| self.node(counter, children_from(sum))).try_collect()?;
        }
        Ok(later[0])
    }

    /// The counts that these counters have in some member.
    fn projected(
        &self,
        id: Id,
        kept: &[usize],
        known: &mut FxHashMap<Id, NumberDiagram>,
    ) -> Result<NumberDiagram, Halt> {
        if id <= ALL {
            return Ok(NumberDiagram::constant(kept.len(), id == ALL));
        }
        if let Some(projection) = known.get(&id) {
            return Ok(projection.clone());
        }
        let (counter, children) = (self.counter(id), self.nodes.children(id));
        let mut union = NumberDiagram::constant(kept.len(), false);
        for (count, &child) in children.iter().enumerate().filter(|&(_, &child)| child != NONE) {
            let mut part = with_stack(|| self.projected(child, kept, known))?;
            if let Some(dimension) = kept.iter().position(|&own| own == counter) {
                let relation = if count + 1 == children.len() { Formula::at_least } else { Formula::equal };
                let has_count = relation(vec![(dimension, BigInt::ONE)], count.into());
                part =
                    part.and(&NumberDiagram::of_formula(&has_count, kept.len(), self.budget)?, self.budget)?;
            }
            union = union.or(&part, self.budget)?;
        }
        known.insert(id, union.clone());
        Ok(union)
    }

    fn of_atom(&mut self, Atom { quantity, bound, is_negated }: &Atom) -> Result<Id, Halt> {
        let small = |number: &BigInt| usize::try_from(number).ok().filter(|&number| number <= LARGEST_BOUND);
        let weights: Option<Vec<_>> =
            quantity.sum.iter().map(|(counter, weight)| Some((*counter, small(weight)?))).collect();
        let Some((weights, bound)) = weights.zip(small(bound)).filter(|_| quantity.only_grows()) else {
            return Err(Halt::GaveUp("a claim is no counting set".to_owned()));
        };
        self.with_totals(&weights, &(0..=bound).map(|sum| (sum == bound) != *is_negated).collect_vec())
    }
}

fn child(children: &[Id], count: usize) -> Id {
    children[count.min(children.len() - 1)]
}

impl Sets for Diagrams<'_> {
    type Set = Id;

    const TAKES_ANY_CYCLE: bool = false;

    fn constant(&self, has_all: bool) -> Id {
        if has_all { ALL } else { NONE }
    }

    fn of_formula(&mut self, formula: &Formula) -> Result<Id, Halt> {
        let (operands, operation, neutral) = match formula {
            Formula::Constant(value) => return Ok(self.constant(*value)),
            Formula::Atom(atom) => return self.of_atom(atom),
            Formula::All(operands) => (operands, Operation::And, ALL),
            Formula::Any(operands) => (operands, Operation::Or, NONE),
            Formula::Parity { operands, is_odd } => {
                return operands.iter().try_fold(self.constant(!is_odd), |so_far, operand| {
                    let operand = self.of_formula(operand)?;
                    let (either, both) = (self.or(&so_far, &operand)?, self.and(&so_far, &operand)?);
                    self.without(&either, &both)
                });
            }
        };
        operands.iter().try_fold(neutral, |so_far, operand| {
            let operand = self.of_formula(operand)?;
            self.join(operation, so_far, operand)
        })
    }

    fn or(&mut self, one: &Id, other: &Id) -> Result<Id, Halt> {
        self.join(Operation::Or, *one, *other)
    }

    fn and(&mut self, one: &Id, other: &Id) -> Result<Id, Halt> {
        self.join(Operation::And, *one, *other)
    }

    fn not(&mut self, &id: &Id) -> Result<Id, Halt> {
        if id <= ALL {
            return Ok(ALL - id);
        }
        self.remembered((Operation::Not, id, NONE), |this| this.map(id, |this, child| this.not(&child)))
    }

    fn before(&mut self, &id: &Id, step: &Update) -> Result<Id, Halt> {
        match *step {
            Update::Go => Ok(id),
            Update::Move { from, to } => {
                let before_giving = to.map_or(Ok(id), |to| self.before_adding(id, to, 1))?;
                self.before_adding(before_giving, from, -1)
            }
            Update::Swap(first, second) => self.swapped(id, first.min(second), first.max(second)),
            Update::Fire(ref effect) => (0..self.counters).try_fold(id, |id, counter| {
                let moved = self.before_adding(id, counter, effect.change[counter])?;
                self.at_least(moved, counter, effect.needs[counter])
            }),
        }
    }

    /// If one counter falls by k in a round, then from k neighbouring members every larger count
    /// comes down to one of them, provided that they stay members however the others grow.
    fn before_rounds(&mut self, &id: &Id, Effect { needs, change }: &Effect) -> Result<Id, Halt> {
        let Ok(falling) = change.iter().positions(|&change| change < 0).exactly_one() else {
            return Ok(NONE);
        };
        let mut outside = self.not(&id)?;
        for rising in change.iter().positions(|&change| change > 0) {
            outside = self.edit(outside, rising, Edit::Downwards)?;
        }
        let mut lasting = self.not(&outside)?;
        for (counter, &needed) in needs.iter().enumerate() {
            lasting = self.at_least(lasting, counter, needed + change[counter].min(0))?;
        }
        let mut stretch = lasting;
        for above in 1..-change[falling] {
            let neighbour = self.before_adding(lasting, falling, above)?;
            stretch = self.and(&stretch, &neighbour)?;
        }
        self.edit(stretch, falling, Edit::Upwards)
    }

    fn with_same_total(&mut self, &id: &Id) -> Result<Id, Halt> {
        let totals = self.totals(id, 0, &mut FxHashMap::default())?;
        self.with_totals(&(0..self.counters).map(|counter| (counter, 1)).collect_vec(), &totals)
    }

    fn sums(&mut self, &id: &Id, groups: &[Vec<usize>]) -> Result<NumberDiagram, Halt> {
        if !matches!(groups, [all] if all.len() == self.counters) {
            let kept = groups
                .iter()
                .map(|group| *group.iter().exactly_one().expect("an input is a counter"))
                .collect_vec();
            if kept.len() > MOST_DIMENSIONS {
                return Err(Halt::GaveUp(format!("sets of inputs can have {MOST_DIMENSIONS} counts")));
            }
            return self.projected(id, &kept, &mut FxHashMap::default());
        }
        let totals = self.totals(id, 0, &mut FxHashMap::default())?;
        let reaches = |total: usize| Affine::sum_of([0]).at_least(total);
        let edges = (0..totals.len())
            .filter(|&total| totals[total] != (total > 0 && totals[total - 1]))
            .collect_vec();
        let range = |ends: &[usize]| {
            Formula::all([reaches(ends[0])].into_iter().chain(ends.get(1).map(|&end| reaches(end).negated())))
        };
        NumberDiagram::of_formula(&Formula::any(edges.chunks(2).map(range)), 1, self.budget)
    }

    fn member(&mut self, &(mut id): &Id, mut total: u64) -> Result<Option<Vec<u64>>, Halt> {
        let (mut counts, mut known) = (Vec::new(), FxHashMap::default());
        for counter in 0..self.counters {
            let children = self.children(id, counter);
            let mut found = None;
            for (least, &rest) in (0..=total).zip(&children) {
                let totals = self.totals(rest, counter + 1, &mut known)?;
                let fits = |left: &u64| totals[(*left).min(totals.len() as u64 - 1) as usize];
                let smaller =
                    (0..total - least).take(totals.len()).filter(|_| least + 1 == children.len() as u64);
                found = found.or(smaller.chain([total - least]).find(fits).map(|left| (rest, left)));
            }
            let Some((rest, left)) = found else { return Ok(None) };
            counts.push(total - left);
            (id, total) = (rest, left);
        }
        Ok(Some(counts))
    }

    fn size(&self, &id: &Id) -> usize {
        let children = |id: Id| self.nodes.children(id).iter().copied();
        BreadthFirst::closure([id], children).into_iter().map(|id| children(id).len()).sum()
    }

    fn bytes(&self, _: &[Id]) -> usize {
        self.nodes.bytes() + self.results.bytes()
    }
}

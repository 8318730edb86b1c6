//! What the backward search needs of sets of counts, and how number decision diagrams provide it.

use std::collections::hash_map::Entry;
use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::system::{Effect, Update};
use crate::language::claim::linear::{Affine, Formula};
use crate::prove::number_diagrams::{Link, MOST_DIMENSIONS, NumberDiagram, Relation};
use crate::support::{Budget, Halt};

/// Sets of vectors with one count for each counter. Equal sets compare equal.
pub trait Sets {
    type Set: Clone + PartialEq;

    /// Whether `before_rounds` gives all the vectors.
    const TAKES_ANY_CYCLE: bool;

    fn constant(&self, has_all: bool) -> Self::Set;
    /// Unknown i is counter i.
    fn of_formula(&mut self, formula: &Formula) -> Result<Self::Set, Halt>;
    fn or(&mut self, one: &Self::Set, other: &Self::Set) -> Result<Self::Set, Halt>;
    fn and(&mut self, one: &Self::Set, other: &Self::Set) -> Result<Self::Set, Halt>;
    fn not(&mut self, set: &Self::Set) -> Result<Self::Set, Halt>;

    /// The vectors from which the step leads into the set.
    fn before(&mut self, set: &Self::Set, step: &Update) -> Result<Self::Set, Halt>;
    /// Some or all of the vectors from which rounds of the cycle lead into the set, and no others.
    fn before_rounds(&mut self, set: &Self::Set, cycle: &Effect) -> Result<Self::Set, Halt>;
    /// The vectors whose sum is that of a member.
    fn with_same_total(&mut self, set: &Self::Set) -> Result<Self::Set, Halt>;

    /// For each member, the sum of each group of counters.
    fn sums(&mut self, set: &Self::Set, groups: &[Vec<usize>]) -> Result<NumberDiagram, Halt>;
    /// A member with this sum.
    fn member(&mut self, set: &Self::Set, total: u64) -> Result<Option<Vec<u64>>, Halt>;
    /// How intricate it is, in nodes or states.
    fn size(&self, set: &Self::Set) -> usize;
    /// The memory that these sets take.
    fn bytes(&self, sets: &[Self::Set]) -> usize;

    fn complements(&mut self, sets: &[Self::Set]) -> Result<Vec<Self::Set>, Halt> {
        sets.iter().map(|set| self.not(set)).collect()
    }

    /// The union of the sets at these places.
    fn union(&mut self, sets: &[Self::Set], places: &[usize]) -> Result<Self::Set, Halt> {
        places.iter().try_fold(self.constant(false), |union, &place| self.or(&union, &sets[place]))
    }

    fn without(&mut self, set: &Self::Set, other: &Self::Set) -> Result<Self::Set, Halt> {
        let outside = self.not(other)?;
        self.and(set, &outside)
    }
}

/// Number decision diagrams hold every Presburger set, and take all rounds of any cycle at once.
pub struct NumberDiagrams<'a> {
    counters: usize,
    budget: &'a Budget<'a>,
    relations: FxHashMap<Link, Relation>,
    lower_bounds: FxHashMap<Vec<i64>, Rc<NumberDiagram>>,
}

impl<'a> NumberDiagrams<'a> {
    pub fn new(counters: usize, budget: &'a Budget<'a>) -> Result<Self, Halt> {
        if counters > MOST_DIMENSIONS {
            let reason = format!(
                "there are {counters} counts without a small bound, and general sets can have {MOST_DIMENSIONS}"
            );
            return Err(Halt::GaveUp(reason));
        }
        Ok(Self { counters, budget, relations: FxHashMap::default(), lower_bounds: FxHashMap::default() })
    }

    fn preimage(&mut self, set: &NumberDiagram, link: Link) -> Result<NumberDiagram, Halt> {
        let relation = match self.relations.entry(link) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                let relation = new.key().relation(set.dimensions(), self.budget)?;
                new.insert(relation)
            }
        };
        relation.preimage(set, self.budget)
    }

    fn at_least(&mut self, set: &NumberDiagram, bounds: Vec<i64>) -> Result<NumberDiagram, Halt> {
        if !self.lower_bounds.contains_key(&bounds) {
            let atoms = (0..self.counters).map(|counter| Affine::sum_of([counter]).at_least(bounds[counter]));
            let bounded = self.of_formula(&Formula::all(atoms))?;
            self.lower_bounds.insert(bounds.clone(), bounded);
        }
        set.and(&self.lower_bounds[&bounds], self.budget)
    }

    fn all_counters(&self) -> Vec<usize> {
        (0..self.counters).collect()
    }
}

impl Sets for NumberDiagrams<'_> {
    type Set = Rc<NumberDiagram>;

    const TAKES_ANY_CYCLE: bool = true;

    fn constant(&self, has_all: bool) -> Self::Set {
        NumberDiagram::constant(self.counters, has_all).into()
    }

    fn of_formula(&mut self, formula: &Formula) -> Result<Self::Set, Halt> {
        NumberDiagram::of_formula(formula, self.counters, self.budget).map(Rc::new)
    }

    fn or(&mut self, one: &Self::Set, other: &Self::Set) -> Result<Self::Set, Halt> {
        match () {
            _ if one == other || other.is_empty() => Ok(one.clone()),
            _ if one.is_empty() => Ok(other.clone()),
            _ => one.or(other, self.budget).map(Rc::new),
        }
    }

    fn and(&mut self, one: &Self::Set, other: &Self::Set) -> Result<Self::Set, Halt> {
        one.and(other, self.budget).map(Rc::new)
    }

    fn not(&mut self, set: &Self::Set) -> Result<Self::Set, Halt> {
        Ok(set.complement().into())
    }

    fn before(&mut self, set: &Self::Set, step: &Update) -> Result<Self::Set, Halt> {
        let (mut sources, mut offsets) = (self.all_counters(), vec![0; self.counters]);
        match *step {
            Update::Go => return Ok(set.clone()),
            Update::Move { from, to } if to == Some(from) => {
                offsets[from] = 1;
                return self.at_least(set, offsets).map(Rc::new);
            }
            // No member has a negative count, so the unit is there.
            Update::Move { from, to } => {
                offsets[from] = -1;
                to.inspect(|&to| offsets[to] = 1);
            }
            Update::Swap(first, second) => sources.swap(first, second),
            Update::Fire(ref effect) => {
                let moved = self.preimage(set, Link::Moved { sources, offsets: effect.change.clone() })?;
                return self.at_least(&moved, effect.needs.clone()).map(Rc::new);
            }
        }
        self.preimage(set, Link::Moved { sources, offsets }).map(Rc::new)
    }

    /// The counts change along a line, so if the first and the last round can be taken, all can.
    fn before_rounds(&mut self, set: &Self::Set, cycle: &Effect) -> Result<Self::Set, Halt> {
        let Effect { needs, change } = cycle;
        let after_last =
            self.at_least(set, needs.iter().zip(change).map(|(needed, change)| needed + change).collect())?;
        let on_line = self.preimage(&after_last, Link::Ray { step: change.clone() })?;
        self.at_least(&on_line, needs.clone()).map(Rc::new)
    }

    fn with_same_total(&mut self, set: &Self::Set) -> Result<Self::Set, Halt> {
        let totals = self.sums(set, &[self.all_counters()])?;
        self.preimage(&totals, Link::ToTotal(self.counters)).map(Rc::new)
    }

    fn sums(&mut self, set: &Self::Set, groups: &[Vec<usize>]) -> Result<NumberDiagram, Halt> {
        self.preimage(set, Link::FromSums(groups.into()))
    }

    fn member(&mut self, set: &Self::Set, total: u64) -> Result<Option<Vec<u64>>, Halt> {
        let with_total = self.of_formula(&Affine::sum_of(0..self.counters).equals(total))?;
        let member = set.and(&with_total, self.budget)?.least(self.budget)?;
        Ok(member.and_then(|counts| counts.iter().map(u64::try_from).try_collect().ok()))
    }

    fn size(&self, set: &Self::Set) -> usize {
        set.states()
    }

    fn bytes(&self, sets: &[Self::Set]) -> usize {
        // A few such lists are alive at once.
        let held: usize = sets.iter().map(|set| set.bytes()).sum();
        4 * held + self.relations.values().map(Relation::bytes).sum::<usize>()
    }
}

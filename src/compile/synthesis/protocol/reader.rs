//! The `reader` construction, for several quantities: quiet parts, and one opinion for them all.
//!
//! Each agent has a state of each [quiet](super::quiet) part. A *witness* is a state whose label is
//! not the usual one. An elected *reader* goes through the parts in order, takes a part's label to be
//! the usual one until it meets a witness, and tells everyone the answer that follows. A reaction that
//! removes a witness makes a new reader, and two readers that meet become one that starts afresh. So
//! the last reader has seen only witnesses that are still there.

use std::cell::RefCell;

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::table::{Construction, Description, Table};
use crate::compile::synthesis::labels::{Label, Labels};
use crate::language::claim::linear::Formula;
use crate::network::transition_function::StateId;

type Parts = SmallVec<[StateId; 8]>;
/// In ascending order, parts with a label that is not their usual one.
type Witnesses = SmallVec<[(usize, Label); 4]>;

pub struct Reader<'t, 'a> {
    formula: &'a Formula,
    /// The last start of each is its blank state.
    parts: &'t [Table<'a>],
    pub labels: Labels<'a>,
    pub keeping: Keeping,
    memory: RefCell<Memory>,
}

/// Which agent gets the work that is left of a part. The choice decides which states can appear.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keeping {
    /// One that had work with the same label.
    ByLabel,
    /// The one that has more work.
    Gathered,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct State {
    parts: Parts,
    mind: Mind,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Mind {
    Told(bool),
    /// The number of its reading.
    Reading(usize),
}

#[derive(Default)]
struct Memory {
    /// The witnesses that a reader has needed, and its answer.
    readings: IndexMap<Witnesses, bool, FxBuildHasher>,
    reading_after: FxHashMap<Witnesses, usize>,
    settled_by: FxHashMap<Witnesses, Option<bool>>,
}

impl<'t, 'a> Reader<'t, 'a> {
    pub fn new(formula: &'a Formula, parts: &'t [Table<'a>], keeping: Keeping) -> Self {
        Self { formula, parts, labels: Labels::of_answers(formula), keeping, memory: RefCell::default() }
    }

    /// An agent's state in each part. For a reader, also the label of the witness that it has seen for each.
    pub fn taken_apart(&self, State { parts, mind }: &State) -> (Vec<StateId>, Option<Vec<Option<Label>>>) {
        let Mind::Reading(reading) = *mind else { return (parts.to_vec(), None) };
        let witnesses = self.needed_by(reading);
        let seen_for = |part: usize| witnesses.iter().find(|(own, _)| *own == part).map(|&(_, label)| label);
        (parts.to_vec(), Some((0..parts.len()).map(seen_for).collect()))
    }

    fn needed_by(&self, reading: usize) -> Witnesses {
        self.memory.borrow().readings.get_index(reading).expect("it is known").0.clone()
    }

    fn blank(&self, part: usize) -> StateId {
        *self.parts[part].starts.last().expect("the blank state is a start")
    }

    fn label(&self, part: usize, state: StateId) -> Label {
        self.parts[part].states[state as usize].label
    }

    fn work(&self, parts: &Parts) -> usize {
        parts.iter().enumerate().filter(|&(part, &state)| state != self.blank(part)).count()
    }

    fn witnesses(&self, parts: &Parts) -> impl Iterator<Item = (usize, Label)> {
        let labels = parts.iter().enumerate().map(|(part, &state)| (part, self.label(part, state)));
        labels.filter(|&(part, label)| label != self.label(part, self.blank(part)))
    }

    fn given(&self, formula: &Formula, part: usize, label: Label) -> Formula {
        formula.given(self.parts[part].labels.values_with(label))
    }

    /// What a reader makes of these witnesses. Of two for one part it takes the later, so that its
    /// readings only rise in the order of a dictionary.
    fn read(&self, mut seen: Witnesses) -> usize {
        seen.sort_unstable();
        seen.dedup();
        if let Some(&known) = self.memory.borrow().reading_after.get(&seen) {
            return known;
        }
        let (mut left, mut needed) = (self.formula.clone(), Witnesses::new());
        for part in 0..self.parts.len() {
            let usually = self.given(&left, part, self.label(part, self.blank(part)));
            let witness = seen.iter().rfind(|&&(own, _)| own == part);
            let matters = || {
                (0..self.parts[part].labels.count()).any(|label| self.given(&left, part, label) != usually)
            };
            left = match witness.filter(|_| matters()) {
                Some(&(_, label)) => {
                    needed.push((part, label));
                    self.given(&left, part, label)
                }
                None => usually,
            };
        }
        let mut memory = self.memory.borrow_mut();
        let (reading, _) = memory.readings.insert_full(needed, left == Formula::Constant(true));
        memory.reading_after.insert(seen, reading);
        reading
    }

    fn answer(&self, mind: Mind) -> bool {
        match mind {
            Mind::Told(answer) => answer,
            Mind::Reading(reading) => self.memory.borrow().readings[reading],
        }
    }

    /// An agent whose own witnesses settle the answer needs no opinion.
    fn told(&self, parts: Parts, answer: bool) -> State {
        let settle = |own: &Witnesses| {
            let left =
                own.iter().fold(self.formula.clone(), |left, &(part, label)| self.given(&left, part, label));
            if let Formula::Constant(answer) = left { Some(answer) } else { None }
        };
        let own = self.witnesses(&parts).collect();
        let settled = *self.memory.borrow_mut().settled_by.entry(own).or_insert_with_key(settle);
        State { parts, mind: Mind::Told(settled.unwrap_or(answer)) }
    }

    /// What the parts of two agents become, if any changes.
    fn react(&self, agents: [&Parts; 2]) -> Option<[Parts; 2]> {
        let mut after = None;
        for (part, table) in self.parts.iter().enumerate() {
            let before = agents.map(|agent| agent[part]);
            let Some([one, other]) = table.transitions.change(before[0], before[1]) else { continue };
            let works = agents.map(|agent| self.work(agent));
            let fit = |products: &[StateId; 2]| {
                let busy = || (0..2).filter(|&agent| products[agent] != self.blank(part));
                let keeps_label = |&agent: &usize| {
                    before[agent] != self.blank(part)
                        && self.label(part, before[agent]) == self.label(part, products[agent])
                };
                let kept =
                    if self.keeping == Keeping::ByLabel { busy().filter(keeps_label).count() } else { 0 };
                let busiest = busy().map(|agent| (works[agent], agent)).max();
                (kept, busiest, busy().filter(|&agent| products[agent] == before[agent]).count())
            };
            let products = [[one, other], [other, one]].into_iter().max_by_key(fit).expect("there are two");
            let after = after.get_or_insert_with(|| agents.map(Parts::clone));
            [after[0][part], after[1][part]] = products;
        }
        after
    }
}

impl Construction for Reader<'_, '_> {
    type State = State;

    fn start(&self, input: usize) -> State {
        let parts = self.parts.iter().map(|part| part.starts[input]).collect();
        State { mind: Mind::Reading(self.read(self.witnesses(&parts).collect())), parts }
    }

    fn meet(&self, first: &State, second: &State) -> Option<[State; 2]> {
        let (before, minds) = ([&first.parts, &second.parts], [first.mind, second.mind]);
        let reacted = self.react(before);
        let readers = minds.iter().enumerate().filter_map(|(agent, mind)| match mind {
            Mind::Reading(reading) => Some((agent, *reading)),
            Mind::Told(_) => None,
        });
        let readers: SmallVec<[_; 2]> = readers.collect();
        if reacted.is_none() && readers.is_empty() {
            return None;
        }
        let after = reacted.unwrap_or_else(|| before.map(Parts::clone));
        let mut seen: Witnesses = after.iter().flat_map(|parts| self.witnesses(parts)).collect();
        let is_witness_lost =
            before.iter().flat_map(|parts| self.witnesses(parts)).any(|witness| !seen.contains(&witness));
        let reader = match readers[..] {
            [] if !is_witness_lost => {
                let [one, other] = after;
                let [first, second] = minds.map(|mind| self.answer(mind));
                return Some([self.told(one, first), self.told(other, second)]);
            }
            [(agent, reading)] if !is_witness_lost => {
                seen.extend(self.needed_by(reading));
                agent
            }
            // A reader has more states, so that role goes to the agent that has fewer.
            _ => usize::from(self.work(&after[1]) < self.work(&after[0])),
        };
        let mind = Mind::Reading(self.read(seen));
        let told = self.told(after[1 - reader].clone(), self.answer(mind));
        Some([State { parts: after[reader].clone(), mind }, told])
    }

    fn describe(&self, State { parts, mind }: &State) -> Description {
        let busy = || parts.iter().enumerate().filter(|&(part, &state)| state != self.blank(part));
        let own = |(part, &state): (usize, &StateId)| (part + 1, &self.parts[part].states[state as usize]);
        let answer = self.answer(*mind);
        let (name, role) = match *mind {
            Mind::Told(_) => (format!("F {answer}"), format!("takes the answer to be {answer}")),
            Mind::Reading(reading) => {
                let seen = match &self.needed_by(reading)[..] {
                    [] => "no witness".to_owned(),
                    needed => {
                        format!("a witness for part {}", needed.iter().map(|(part, _)| part + 1).join(", "))
                    }
                };
                (format!("Reader {reading}"), format!("a reader that has seen {seen}"))
            }
        };
        let names = busy().map(own).map(|(part, state)| format!("P{part} {}", state.name));
        let roles = busy().map(own).map(|(part, state)| format!("in part {part} {}", state.role));
        let name = [name].into_iter().chain(names).join(" ");
        Description::busy(name, [role].into_iter().chain(roles).join(" | "), Label::from(answer))
    }
}

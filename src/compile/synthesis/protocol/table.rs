//! A population protocol with its states listed, in which every state has a label.

use std::hash::{Hash, Hasher};

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::Zero;
use rustc_hash::{FxHashMap, FxHasher};

use super::Builder;
use crate::compile::synthesis::labels::{Label, Labels};
use crate::compile::synthesis::show;
use crate::network::transition_function::{StateId, TransitionFunction, sorted};
use crate::support::graph::breadth_first::{BreadthFirst, Numbered};
use crate::support::graph::partition;

/// A protocol by its rules. Every fair run from one or more inputs falls silent, and then each agent
/// has the label of the inputs' quantities.
pub trait Construction {
    type State: Clone + Eq + Hash;

    fn start(&self, input: usize) -> Self::State;

    /// What two agents become. A pair is tried in both orders, and the first answer holds.
    fn meet(&self, first: &Self::State, second: &Self::State) -> Option<[Self::State; 2]>;

    fn describe(&self, state: &Self::State) -> Description;
}

#[derive(Clone)]
pub struct Description {
    pub name: String,
    pub role: String,
    pub label: Label,
    /// Whether it holds nothing but its label.
    pub is_idle: bool,
}

pub struct Table<'a> {
    pub states: Vec<Description>,
    /// The state of each input.
    pub starts: Vec<StateId>,
    pub transitions: TransitionFunction,
    pub labels: Labels<'a>,
}

impl Description {
    pub fn busy(name: String, role: String, label: Label) -> Self {
        Self { name, role, label, is_idle: false }
    }

    /// An agent that is named by its kind and a number.
    pub fn of_value(kind: &str, role: &str, value: &BigInt, label: Label) -> Self {
        let shown = show(value);
        Self::busy(format!("{kind} {shown}"), format!("{role} {shown}"), label)
    }

    /// An agent that holds a value, which may be 0, and was told a label.
    pub fn told(value: &BigInt, labels: &Labels, label: Label) -> Self {
        let (shown, told) = (show(value), labels.name(label));
        if value.is_zero() {
            let role = format!("holds nothing, and was told {told}");
            return Self { name: format!("F {told}"), role, label, is_idle: true };
        }
        Self::busy(format!("V {shown} {told}"), format!("holds {shown}, and was told {told}"), label)
    }
}

impl<'a> Builder<'a> {
    /// Lists the states that can appear, and merges equivalent ones. `None` if there are more than `most`.
    pub fn list(
        &self,
        construction: &impl Construction,
        labels: &Labels<'a>,
        most: usize,
    ) -> Option<Table<'a>> {
        self.list_unmerged(construction, labels, most).map(|(table, _)| table.merged())
    }

    /// With what each state is to the construction.
    pub fn list_unmerged<C: Construction>(
        &self,
        construction: &C,
        labels: &Labels<'a>,
        most: usize,
    ) -> Option<(Table<'a>, Numbered<C::State>)> {
        // A quiet table has one more start, which is blank.
        let inputs = self.task.names.len() + usize::from(self.is_quiet);
        let mut states = BreadthFirst::from([]);
        let starts = (0..inputs).map(|input| states.number(construction.start(input)) as StateId).collect();
        let mut outcomes: Vec<Vec<[StateId; 2]>> = Vec::new();
        while let Some(newest) = states.next() {
            let mut row = Vec::with_capacity(outcomes.len() + 1);
            for earlier in 0..=outcomes.len() {
                let partner = &states[earlier];
                let products =
                    construction.meet(&newest, partner).or_else(|| construction.meet(partner, &newest));
                row.push(match products {
                    Some(products) => products.map(|product| states.number(product) as StateId),
                    None => [outcomes.len() as StateId, earlier as StateId],
                });
            }
            if states.len() > most || !(self.is_wanted)() {
                return None;
            }
            outcomes.push(row);
        }
        let described = states.iter().map(|state| construction.describe(state)).collect();
        let transitions = TransitionFunction { rows: outcomes };
        Some((Table { states: described, starts, transitions, labels: labels.clone() }, states.into_found()))
    }
}

impl Table<'_> {
    pub fn reaction_count(&self) -> u64 {
        let reacts = |&[one, other]: &[StateId; 2]| self.transitions.change(one, other).is_some();
        self.transitions.pairs().filter(reacts).count() as u64
    }

    fn merged(self) -> Self {
        let classes = self.classes();
        if class_count(&classes) == self.states.len() { self } else { self.quotient(&classes) }
    }

    /// What each state is once merged. Two are equivalent if they have one label, and give equivalent pairs with every partner.
    pub fn classes(&self) -> Vec<StateId> {
        let mut classes = renumbered(self.states.iter().map(|state| state.label));
        while class_count(&classes) < self.states.len() {
            let finer = self.split(&classes);
            if class_count(&finer) == class_count(&classes) {
                break;
            }
            classes = finer;
        }
        classes
    }

    fn split(&self, classes: &[StateId]) -> Vec<StateId> {
        let all = 0..classes.len() as StateId;
        let signature = |state: StateId| {
            all.clone().map(move |partner| {
                sorted(self.transitions.outcome(state, partner).map(|product| classes[product as usize]))
            })
        };
        let class_sizes = classes.iter().counts();
        let mut representatives = FxHashMap::<(StateId, u64), Vec<StateId>>::default();
        let representative_of = |state: StateId| {
            let class = classes[state as usize];
            if class_sizes[&class] == 1 {
                return state;
            }
            let mut hasher = FxHasher::default();
            signature(state).for_each(|pair| pair.hash(&mut hasher));
            let candidates = representatives.entry((class, hasher.finish())).or_default();
            let alike =
                candidates.iter().copied().find(|&candidate| signature(candidate).eq(signature(state)));
            candidates.extend(alike.is_none().then_some(state));
            alike.unwrap_or(state)
        };
        renumbered(all.clone().map(representative_of))
    }

    fn quotient(self, classes: &[StateId]) -> Self {
        let class_of = |state: StateId| classes[state as usize];
        let kept = (0..classes.len() as StateId).unique_by(|&state| class_of(state)).collect_vec();
        let row = |length: usize| {
            let outcome =
                |&partner: &StateId| self.transitions.outcome(kept[length - 1], partner).map(class_of);
            kept[..length].iter().map(outcome).collect()
        };
        Self {
            transitions: TransitionFunction { rows: (1..=kept.len()).map(row).collect() },
            states: kept.iter().map(|&state| self.states[state as usize].clone()).collect(),
            starts: self.starts.iter().copied().map(class_of).collect(),
            labels: self.labels,
        }
    }
}

fn class_count(classes: &[StateId]) -> usize {
    classes.iter().max().map_or(0, |&last| last as usize + 1)
}

fn renumbered(keys: impl Iterator<Item = impl Hash + Eq>) -> Vec<StateId> {
    partition::numbered(keys).map(|class| class as StateId).collect()
}

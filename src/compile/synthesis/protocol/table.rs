//! A population protocol with its states listed, in which every state has a label.

use std::hash::{Hash, Hasher};

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHasher};

use crate::compile::synthesis::labels::{Label, Labels};
use crate::network::transition_function::{StateId, TransitionFunction, sorted};
use crate::support::graph::breadth_first::BreadthFirst;

/// A protocol by its rules. Every fair run from one or more inputs falls silent, and then each agent
/// has the label of the inputs' quantities.
pub trait Construction {
    type State: Clone + Eq + Hash;

    fn start(&self, input: usize) -> Self::State;

    /// It is asked in both orders, and the first answer holds.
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

/// How far the listing of a table may go.
#[derive(Clone, Copy)]
pub struct Room<'a> {
    pub states: usize,
    pub is_wanted: &'a dyn Fn() -> bool,
}

pub struct Table<'a> {
    pub states: Vec<Description>,
    /// The state of each input.
    pub starts: Vec<StateId>,
    pub meetings: TransitionFunction,
    pub labels: Labels<'a>,
}

impl Description {
    pub fn busy(name: String, role: String, label: Label) -> Self {
        Self { name, role, label, is_idle: false }
    }

    pub fn follower(labels: &Labels, label: Label) -> Self {
        let name = labels.name(label);
        Self {
            name: format!("F {name}"),
            role: format!("holds nothing, and was told {name}"),
            label,
            is_idle: true,
        }
    }
}

impl<'a> Table<'a> {
    /// Lists the states that can appear, and merges equivalent ones. `None` if there is no room for them.
    pub fn new(
        construction: &impl Construction,
        labels: &Labels<'a>,
        inputs: usize,
        room: Room,
    ) -> Option<Self> {
        Self::unmerged(construction, labels, inputs, room).map(|(table, _)| table.merged())
    }

    /// With what each state is to the construction.
    pub fn unmerged<C: Construction>(
        construction: &C,
        labels: &Labels<'a>,
        inputs: usize,
        room: Room,
    ) -> Option<(Self, Vec<C::State>)> {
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
            if states.len() > room.states || !(room.is_wanted)() {
                return None;
            }
            outcomes.push(row);
        }
        let described = states.iter().map(|state| construction.describe(state)).collect();
        let table = Self {
            states: described,
            starts,
            meetings: TransitionFunction { rows: outcomes },
            labels: labels.clone(),
        };
        Some((table, states.into_found().into_iter().collect()))
    }

    pub fn reaction_count(&self) -> u64 {
        self.meetings.pairs().filter(|&[one, other]| self.meetings.change(one, other).is_some()).count()
            as u64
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
                sorted(self.meetings.outcome(state, partner).map(|product| classes[product as usize]))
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
            kept[..length]
                .iter()
                .map(|&partner| self.meetings.outcome(kept[length - 1], partner).map(class_of))
                .collect()
        };
        Self {
            meetings: TransitionFunction { rows: (1..=kept.len()).map(row).collect() },
            states: kept.iter().map(|&state| self.states[state as usize].clone()).collect(),
            starts: self.starts.iter().copied().map(class_of).collect(),
            labels: self.labels,
        }
    }
}

fn class_count(classes: &[StateId]) -> usize {
    classes.iter().max().map_or(0, |&last| last as usize + 1)
}

/// From 0, in the order of first appearance.
fn renumbered<Key: Hash + Eq>(keys: impl Iterator<Item = Key>) -> Vec<StateId> {
    let mut seen = IndexSet::<Key, FxBuildHasher>::default();
    keys.map(|key| seen.insert_full(key).0 as StateId).collect()
}

//! Two protocols at once: each agent has a state of each (Angluin et al., "Computation in networks of
//! passively mobile finite-state sensors", PODC 2004).

use itertools::Itertools;

use super::table::{Construction, Description, Table};
use crate::compile::synthesis::labels::{Label, Labels};
use crate::language::claim::linear::Formula;
use crate::network::transition_function::StateId;

pub struct Product<'t, 'a> {
    factors: [&'t Table<'a>; 2],
    /// By the labels of the two factors.
    joint_labels: Vec<Vec<Label>>,
    pub labels: Labels<'a>,
    pub sharing: Sharing,
}

/// Either agent may take either product of a factor. The choice decides which pairs can appear.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sharing {
    /// The work of a factor stays with an agent that had some.
    Stay,
    /// One agent gets the work of both factors.
    Gather,
}

impl<'t, 'a> Product<'t, 'a> {
    pub fn new(formula: &'a Formula, factors: [&'t Table<'a>; 2]) -> Self {
        let [left, right] = factors.map(|factor| &factor.labels);
        let mut labels = Labels::new(formula);
        let mut joint =
            |one, other| labels.of([&left.values_with(one)[..], right.values_with(other)].concat());
        let joint_labels = (0..left.count())
            .map(|one| (0..right.count()).map(|other| joint(one, other)).collect())
            .collect();
        Self { factors, joint_labels, labels, sharing: Sharing::Stay }
    }
}

impl Construction for Product<'_, '_> {
    type State = [StateId; 2];

    fn start(&self, input: usize) -> Self::State {
        self.factors.map(|factor| factor.starts[input])
    }

    fn meet(&self, first: &Self::State, second: &Self::State) -> Option<[Self::State; 2]> {
        let changes = [0, 1].map(|side| self.factors[side].transitions.change(first[side], second[side]));
        if changes == [None, None] {
            return None;
        }
        let [left, right] = [0, 1].map(|side| {
            let is_idle = |state: StateId| self.factors[side].states[state as usize].is_idle;
            let mut products = changes[side].unwrap_or([first[side], second[side]]);
            let second_works =
                self.sharing == Sharing::Stay && is_idle(first[side]) && !is_idle(second[side]);
            products.sort_by_key(|&product| is_idle(product) != second_works);
            products
        });
        Some([[left[0], right[0]], [left[1], right[1]]])
    }

    fn describe(&self, state: &Self::State) -> Description {
        let sides = [0, 1].map(|side| &self.factors[side].states[state[side] as usize]);
        Description {
            name: sides.iter().map(|side| &side.name).join(" "),
            role: sides.iter().map(|side| &side.role).join(" | "),
            label: self.joint_labels[sides[0].label][sides[1].label],
            is_idle: sides.iter().all(|side| side.is_idle),
        }
    }
}

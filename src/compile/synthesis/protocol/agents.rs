//! A table of states as species and reactions.

use index_vec::IndexVec;
use itertools::Itertools;

use super::table::Table;
use crate::network::transition_function::{StateId, TransitionFunction};
use crate::network::{Reaction, Species, SpeciesId};

/// The species of a table: its states, and a copy of one for each further input that starts in it.
pub struct Agents {
    pub states: Vec<StateId>,
    pub inputs: Vec<SpeciesId>,
}

impl Agents {
    pub fn of(transitions: &TransitionFunction, starts: &[StateId]) -> Self {
        let mut states = (0..transitions.states() as StateId).collect_vec();
        let mut is_taken = vec![false; states.len()];
        let mut species_for = |&start: &StateId| {
            if !std::mem::replace(&mut is_taken[start as usize], true) {
                return SpeciesId::from_raw(start);
            }
            states.push(start);
            SpeciesId::new(states.len() - 1)
        };
        let inputs = starts.iter().map(&mut species_for).collect();
        Self { states, inputs }
    }

    pub(super) fn species(&self, table: &Table) -> IndexVec<SpeciesId, Species> {
        let described = self.states.iter().map(|&state| &table.states[state as usize]);
        let voters = described.map(|state| Species {
            vote: Some(table.labels.answer(state.label).expect("every quantity has its part")),
            ..Species::from_source(state.name.clone(), state.role.clone(), None)
        });
        voters.collect()
    }

    pub fn reactions(&self, transitions: &TransitionFunction) -> impl Iterator<Item = Reaction> {
        let pairs =
            (0..self.states.len()).flat_map(|one| (one..self.states.len()).map(move |other| [one, other]));
        pairs.filter_map(|pair| {
            let products = transitions.change(self.states[pair[0]], self.states[pair[1]])?;
            Some(Reaction::between(&pair.map(SpeciesId::new), &products.map(SpeciesId::from_raw), 1.0))
        })
    }
}

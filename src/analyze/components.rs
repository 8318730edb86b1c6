//! The strongly connected components of a chain. A run passes through some, and ends in a bottom one.

use super::chain::{Chain, START, StateId};
use crate::search::for_each_component;
use crate::support::Halt;

/// Each component comes after all that it leads to.
pub struct Components {
    /// The members of one component are in ascending order.
    members: Vec<StateId>,
    starts: Vec<u32>,
    is_bottom: Vec<bool>,
    component_of: Vec<u32>,
}

impl Components {
    /// First finds all states of the chain.
    pub fn of(chain: &mut Chain) -> Result<Self, Halt> {
        chain.explore()?;
        let states = chain.len();
        chain.room.charge(states * (3 * size_of::<u32>() + 1))?;
        let (mut members, mut component_of) = (Vec::with_capacity(states), vec![0; states]);
        let (mut starts, mut is_bottom) = (vec![0], Vec::new());
        let note = |own: &[StateId], leaks: bool| {
            let first = members.len();
            members.extend(own);
            members[first..].sort_unstable();
            own.iter().for_each(|&state| component_of[state as usize] = is_bottom.len() as u32);
            starts.push(members.len() as u32);
            is_bottom.push(!leaks);
        };
        let targets_of = |state| chain.transitions(state).map(|(target, _)| target);
        for_each_component(states, &[START], targets_of, chain.room.for_search(u64::MAX), note)?;
        Ok(Self { members, starts, is_bottom, component_of })
    }

    pub fn len(&self) -> usize {
        self.is_bottom.len()
    }

    pub fn members(&self, component: usize) -> &[StateId] {
        &self.members[self.starts[component] as usize..self.starts[component + 1] as usize]
    }

    pub fn is_bottom(&self, component: usize) -> bool {
        self.is_bottom[component]
    }

    pub fn bottoms(&self) -> impl Iterator<Item = usize> {
        (0..self.len()).filter(|&component| self.is_bottom(component))
    }

    pub fn containing(&self, state: StateId) -> usize {
        self.component_of[state as usize] as usize
    }

    /// For each component, whether all states that it leads to, its own included, have one label.
    pub fn keeping(&self, chain: &Chain, labels: &[u32]) -> Vec<bool> {
        let mut keeps = Vec::with_capacity(self.len());
        for component in 0..self.len() {
            let members = self.members(component);
            let label = labels[members[0] as usize];
            let is_kept_at = |target: StateId| {
                let own = self.containing(target);
                labels[target as usize] == label && (own == component || keeps[own])
            };
            let mut transitions = members.iter().flat_map(|&member| chain.transitions(member));
            let is_kept = transitions.all(|(target, _)| is_kept_at(target));
            keeps.push(is_kept);
        }
        keeps
    }
}

//! Follows the chance of a run through the components of a chain, from the start to the bottoms.

use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::ExtendedFloat;
use super::chain::{Chain, START, StateId};
use super::components::Components;
use super::estimate::Estimate;
use super::solve::{Block, Range, mean_times};
use crate::support::Halt;

/// What one transition costs, with the bound on its error.
const STEPS_PER_TRANSITION: usize = 10;

pub struct Flow<'a> {
    chain: &'a Chain<'a>,
    components: &'a Components,
    range: Range,
    /// The bytes that are left for the solver.
    room: usize,
    /// For a state that the runs have passed, the mean time in it. For another, the chance that a run
    /// gets there straight from those.
    amounts: Vec<Estimate>,
    /// The place of each state in its block.
    places: Vec<u32>,
}

impl<'a> Flow<'a> {
    /// Passes through the components that `passes` accepts. None of them is a bottom, or follows one
    /// that is not accepted.
    pub fn new(
        chain: &'a Chain<'a>,
        components: &'a Components,
        passes: impl Fn(usize) -> bool,
        range: Range,
    ) -> Result<Self, Halt> {
        let bytes_left = usize::try_from(chain.room.bytes).unwrap_or(usize::MAX);
        let room = bytes_left
            .checked_sub(chain.len() * (size_of::<Estimate>() + size_of::<u32>()))
            .ok_or(Halt::MEMORY)?;
        let (amounts, places) = (vec![Estimate::ZERO; chain.len()], vec![0; chain.len()]);
        let mut flow = Self { chain, components, range, room, amounts, places };
        flow.amounts[START as usize] = Estimate::ONE;
        for component in (0..components.len()).rev().filter(|&component| passes(component)) {
            flow.pass_through(component)?;
        }
        Ok(flow)
    }

    /// The mean time in these components if they were passed, and else the chance of arriving in one.
    pub fn total(&self, components: impl Iterator<Item = usize>) -> Estimate {
        let states = components.flat_map(|component| self.components.members(component));
        states.map(|&state| self.amounts[state as usize]).sum()
    }

    /// For each member of a bottom, the share of the time that a run in it spends there.
    ///
    /// A run comes back to one member again and again, so the shares are those between two visits.
    pub fn stationary(&mut self, bottom: usize) -> Result<Vec<Estimate>, Halt> {
        let members = self.components.members(bottom);
        if members.len() == 1 {
            return Ok(vec![Estimate::ONE]);
        }
        let home = self.often_visited(members)?;
        let others = members.iter().copied().filter(|&member| member != members[home]).collect_vec();
        let block = self.block_of(&others, |state| state != members[home]);
        let mut source = vec![Estimate::ZERO; others.len()];
        for (target, rate) in self.chain.transitions(members[home]) {
            source[self.places[target as usize] as usize] +=
                Estimate::ONE.times(ExtendedFloat::of(rate), self.chain.roundings);
        }
        let mut times = mean_times(&block, &source, self.range, self.room, self.chain.budget)?;
        times.insert(home, Estimate::ONE);
        let between_visits: Estimate = times.iter().copied().sum();
        times.into_iter().map(|time| time.share_of(between_visits).ok_or(Halt::WORK)).collect()
    }

    fn pass_through(&mut self, component: usize) -> Result<(), Halt> {
        let (chain, components) = (self.chain, self.components);
        let members = components.members(component);
        if let &[only] = members {
            let stay = ExtendedFloat::ONE / ExtendedFloat::of(chain.exit_rate(only));
            self.amounts[only as usize] = self.amounts[only as usize].times(stay, chain.roundings_at(only));
        } else {
            let block = self.block_of(members, |state| components.containing(state) == component);
            let source = members.iter().map(|&member| self.amounts[member as usize]).collect_vec();
            let times = mean_times(&block, &source, self.range, self.room, chain.budget)?;
            members.iter().zip(times).for_each(|(&member, time)| self.amounts[member as usize] = time);
        }
        let mut transitions = 0;
        for &member in members {
            let time = self.amounts[member as usize];
            transitions += chain.transitions(member).len();
            for (target, rate) in
                chain.transitions(member).filter(|&(target, _)| components.containing(target) != component)
            {
                self.amounts[target as usize] += time.times(ExtendedFloat::of(rate), chain.roundings);
            }
        }
        Ok(self.chain.budget.spend(transitions * STEPS_PER_TRANSITION)?)
    }

    /// `is_inside` tells the states from their other targets.
    fn block_of(&mut self, states: &[StateId], is_inside: impl Fn(StateId) -> bool) -> Block {
        self.note_places(states);
        Block::new(self.chain, states, |state| is_inside(state).then(|| self.places[state as usize]))
    }

    fn note_places(&mut self, states: &[StateId]) {
        (0..).zip(states).for_each(|(place, &state)| self.places[state as usize] = place);
    }

    /// The place of the member that one run visits most. Any member would do, but the sooner a run is
    /// back, the smaller the bound on the error.
    fn often_visited(&mut self, members: &[StateId]) -> Result<usize, Halt> {
        const STEPS_PER_MEMBER: usize = 4;
        self.chain.budget.spend(members.len() * STEPS_PER_MEMBER * STEPS_PER_TRANSITION)?;
        self.note_places(members);
        let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
        let mut visits = vec![0_u32; members.len()];
        let mut state = members[0];
        for _ in 0..members.len() * STEPS_PER_MEMBER {
            let mut rest = random.random::<f64>() * self.chain.exit_rate(state);
            let chosen = self.chain.transitions(state).find_or_last(|(_, rate)| {
                rest -= rate;
                rest < 0.0
            });
            state = chosen.map_or(state, |(target, _)| target);
            visits[self.places[state as usize] as usize] += 1;
        }
        Ok(visits.iter().position_max().unwrap_or_default())
    }
}

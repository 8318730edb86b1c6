//! Settles a population protocol whose agents pool what they hold, as the first ones of Angluin et al. do ("Computation in
//! networks of passively mobile finite-state sensors", PODC 2004).
//!
//! Two *holders* that meet leave at most one, and what that holds is their *sum*. If this addition is associative, the sum
//! of all agents never changes, so the inputs tell what the last holder has. The others, the *followers*, come to keep
//! what it makes of them. A holder that turns every partner into a copy of itself absorbs any sum, and ends alone too.

use itertools::Itertools;

use crate::network::meetings::{Meetings, StateId};
use crate::prove::automata::Automaton;
use crate::prove::limits::{Guard, Halt};

/// What a holder is, or `None` for nothing.
type Sum = Option<StateId>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Holder,
    Converter,
    Follower,
}

/// A protocol that meets the premises. It falls silent on every fair run.
pub struct Pooling<'a> {
    meetings: &'a Meetings,
    starts: &'a [StateId],
    roles: Vec<Role>,
}

impl<'a> Pooling<'a> {
    pub fn find(meetings: &'a Meetings, starts: &'a [StateId], guard: &Guard) -> Result<Option<Self>, Halt> {
        let states = 0..meetings.states() as StateId;
        let role_of = |state: StateId| match meetings.change(state, state) {
            Some(_) => Role::Holder,
            None if states.clone().all(|other| meetings.outcome(state, other) == [state; 2]) => {
                Role::Converter
            }
            None => Role::Follower,
        };
        let pooling = Self { meetings, starts, roles: states.clone().map(role_of).collect() };
        for (number, pair) in meetings.pairs().enumerate() {
            guard.poll(number)?;
            if !pooling.pools(pair) || !pooling.is_associative(pair) {
                return Ok(None);
            }
        }
        Ok(Some(pooling))
    }

    /// The inputs with a molecule on which the end is right. `is_right` gets states that the end has, and all that it can have.
    pub fn inputs_where(
        &self,
        is_right: impl Fn(&[StateId], &[StateId]) -> bool,
        guard: &Guard,
    ) -> Result<Automaton, Halt> {
        // An element after the states stands for no molecule at all, and one after that for molecules that hold nothing.
        let (empty, nothing) = (self.roles.len(), self.roles.len() + 1);
        let element_of = |sum: Sum| sum.map_or(nothing, |holder| holder as usize);
        let sum_of = |element: usize| self.held_by((element < empty).then_some(element as StateId)?);
        let add = |one: usize, other: usize| match (one, other) {
            (only, absent) | (absent, only) if absent == empty => only,
            _ => element_of(self.add(sum_of(one), sum_of(other))),
        };
        let is_accepted = |element: usize| {
            element != empty && is_right(sum_of(element).as_slice(), &self.last_states(sum_of(element)))
        };
        let generators = self.starts.iter().map(|&start| element_of(self.held_by(start))).collect_vec();
        Automaton::of_monoid((0..=nothing).map(is_accepted).collect(), empty, &generators, add, guard)
    }

    fn last_states(&self, sum: Sum) -> Vec<StateId> {
        let followers = (0..self.roles.len() as StateId).filter(|&state| self.held_by(state).is_none());
        let Some(holder) = sum else { return followers.collect() };
        followers.map(|follower| self.products(holder, follower)[1]).chain([holder]).collect()
    }

    fn held_by(&self, state: StateId) -> Sum {
        (self.roles[state as usize] != Role::Follower).then_some(state)
    }

    /// A holder comes first.
    fn products(&self, one: StateId, other: StateId) -> [StateId; 2] {
        let [first, second] = self.meetings.outcome(one, other);
        if self.held_by(first).is_some() { [first, second] } else { [second, first] }
    }

    fn add(&self, one: Sum, other: Sum) -> Sum {
        one.zip(other).map_or(one.or(other), |(one, other)| self.held_by(self.products(one, other)[0]))
    }

    fn pools(&self, [one, other]: [StateId; 2]) -> bool {
        let [kept, told] = self.products(one, other);
        let converts = kept == told && self.roles[kept as usize] == Role::Converter;
        let leaves_follower = self.held_by(told).is_none();
        match [one, other].map(|state| self.held_by(state)) {
            [Some(_), Some(_)] => converts || leaves_follower,
            [None, None] => self.meetings.change(one, other).is_none(),
            [Some(holder), None] | [None, Some(holder)] => {
                kept == holder
                    && (converts || leaves_follower && self.meetings.change(holder, told).is_none())
            }
        }
    }

    /// It is enough to try each start in the middle (Light's test).
    fn is_associative(&self, pair: [StateId; 2]) -> bool {
        let [left, right] = pair.map(|state| self.held_by(state));
        let mut middles = self.starts.iter().map(|&start| self.held_by(start));
        middles
            .all(|middle| self.add(self.add(left, middle), right) == self.add(left, self.add(middle, right)))
    }
}

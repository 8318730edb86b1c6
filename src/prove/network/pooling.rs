//! Settles a population protocol whose agents pool what they hold, as the first ones of Angluin et al. do ("Computation in
//! networks of passively mobile finite-state sensors", PODC 2004).
//!
//! Two *holders* that meet leave at most one, and what that holds is their *sum*. If this addition is associative, the sum
//! of all agents never changes, so the inputs tell what the last holder has. The others, the *followers*, come to keep
//! what it makes of them. A holder that turns every partner into a copy of itself absorbs any sum, and ends alone too.

use itertools::Itertools;

use crate::network::transition_function::{StateId, TransitionFunction};
use crate::prove::number_diagrams::NumberDiagram;
use crate::support::{Budget, Halt};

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
    meetings: &'a TransitionFunction,
    starts: &'a [StateId],
    roles: Vec<Role>,
    /// What each state holds. An input may be a copy of a holder, which it becomes with the first follower that it changes.
    held: Vec<Sum>,
}

impl<'a> Pooling<'a> {
    pub fn find(
        meetings: &'a TransitionFunction,
        starts: &'a [StateId],
        budget: &Budget,
    ) -> Result<Option<Self>, Halt> {
        let states = 0..meetings.states() as StateId;
        let role_of = |state: StateId| match meetings.change(state, state) {
            Some(_) => Role::Holder,
            None if states.clone().all(|other| meetings.outcome(state, other) == [state; 2]) => {
                Role::Converter
            }
            None => Role::Follower,
        };
        let roles = states.clone().map(role_of).collect_vec();
        let held =
            states.clone().map(|state| (roles[state as usize] != Role::Follower).then_some(state)).collect();
        let mut pooling = Self { meetings, starts, roles, held };
        for &start in starts.iter().filter(|&&start| role_of(start) == Role::Holder) {
            let original = pooling
                .followers()
                .map(|follower| pooling.products(start, follower)[0])
                .find(|&kept| kept != start);
            pooling.held[start as usize] = original.or(Some(start));
        }
        for (number, pair) in meetings.pairs().enumerate() {
            budget.check_round(number)?;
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
        budget: &Budget,
    ) -> Result<NumberDiagram, Halt> {
        // An element after the states stands for no molecule at all, and one after that for molecules that hold nothing.
        let (empty, nothing) = (self.roles.len(), self.roles.len() + 1);
        let element_of = |sum: Sum| sum.map_or(nothing, |holder| holder as usize);
        let sum_of = |element: usize| self.held_by((element < empty).then_some(element as StateId)?);
        let add = |one: usize, other: usize| match (one, other) {
            (only, absent) | (absent, only) if absent == empty => only,
            _ => element_of(self.add(sum_of(one), sum_of(other))),
        };
        let is_accepted = |element: usize| {
            let holders = self.holders_of(sum_of(element));
            let certain = if holders.len() == 1 { &holders[..] } else { &[] };
            element != empty && is_right(certain, &self.last_states(&holders))
        };
        let generators = self.starts.iter().map(|&start| element_of(self.held_by(start))).collect_vec();
        NumberDiagram::of_monoid((0..=nothing).map(is_accepted).collect(), empty, &generators, add, budget)
    }

    /// With one of these holders, or with none if there is none.
    fn last_states(&self, holders: &[StateId]) -> Vec<StateId> {
        if holders.is_empty() {
            return self.followers().collect();
        }
        let told = self
            .followers()
            .cartesian_product(holders)
            .map(|(follower, &holder)| self.products(holder, follower)[1]);
        told.chain(holders.iter().copied()).collect()
    }

    fn followers(&self) -> impl Iterator<Item = StateId> {
        self.held.iter().positions(Option::is_none).map(|state| state as StateId)
    }

    fn holders_of(&self, sum: Sum) -> Vec<StateId> {
        self.held
            .iter()
            .positions(|&held| held.is_some() && held == sum)
            .map(|state| state as StateId)
            .collect()
    }

    fn held_by(&self, state: StateId) -> Sum {
        self.held[state as usize]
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
        let held @ [left, right] = [one, other].map(|state| self.held_by(state));
        let has_the_shape = match held {
            [Some(_), Some(_)] => converts || leaves_follower,
            [None, None] => self.meetings.change(one, other).is_none(),
            [Some(original), None] | [None, Some(original)] => {
                let settles = leaves_follower && self.meetings.change(kept, told).is_none();
                [one, other, original].contains(&kept) && (converts || settles)
            }
        };
        has_the_shape && self.held_by(kept) == self.add(left, right)
    }

    /// The starts generate every sum that a run can have, so only they are tried in the middle (Light's test).
    fn is_associative(&self, pair: [StateId; 2]) -> bool {
        let [left, right] = pair.map(|state| self.held_by(state));
        let mut middles = self.starts.iter().map(|&start| self.held_by(start));
        middles
            .all(|middle| self.add(self.add(left, middle), right) == self.add(left, self.add(middle, right)))
    }
}

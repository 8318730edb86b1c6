//! A finite control over counters.

use std::sync::Arc;

use itertools::Itertools;
use smallvec::SmallVec;

use crate::support::graph::breadth_first::BreadthFirst;

/// What a control state takes, with its steps and what a search notes of it.
pub const BYTES_PER_STATE: usize = 400;

/// In states that the search for plain cycles looks at.
const NEIGHBOURHOOD: usize = 2_000;
const MOST_CHAINS: usize = 150;

pub type ControlId = usize;

pub struct System {
    /// In an order in which most states come before the states that lead to them.
    pub states: Vec<ControlState>,
    pub starts: Vec<ControlId>,
    pub counters: usize,
}

#[derive(Default)]
pub struct ControlState {
    /// The number that its maker gave it.
    pub label: usize,
    /// Whether the state goes to any start with the same total.
    pub restarts: bool,
    /// Every cycle has such a state.
    pub is_head: bool,
    pub incoming: Vec<(ControlId, Update)>,
}

/// What a step does to the counters.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Update {
    Go,
    /// Needs a unit. With both ends the same, it is a `detect` that hits.
    Move {
        from: usize,
        to: Option<usize>,
    },
    Swap(usize, usize),
    /// Any other reaction.
    Fire(Arc<Effect>),
}

/// What a reaction, or one round of a cycle, does to the counters.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Effect {
    /// The least counts with which it can be taken.
    pub needs: Vec<i64>,
    pub change: Vec<i64>,
}

impl System {
    /// `outgoing` has the steps of each state. The first states are the starts, and reach all others.
    pub fn new(outgoing: &[Vec<(ControlId, Update)>], starts: usize, counters: usize) -> Self {
        let mut states =
            (0..outgoing.len()).map(|label| ControlState { label, ..ControlState::default() }).collect_vec();
        let (mut is_seen, mut numbers) = (vec![false; states.len()], vec![None; states.len()]);
        let mut finished = Vec::new();
        for start in 0..starts {
            let is_new = !std::mem::replace(&mut is_seen[start], true);
            let mut path = Vec::from_iter(is_new.then(|| (start, outgoing[start].iter())));
            while let Some((state, remaining)) = path.last_mut() {
                match remaining.next() {
                    Some(&(next, _)) if is_seen[next] => states[next].is_head |= numbers[next].is_none(),
                    Some(&(next, _)) => {
                        is_seen[next] = true;
                        path.push((next, outgoing[next].iter()));
                    }
                    None => {
                        numbers[*state] = Some(finished.len());
                        finished.push(*state);
                        path.pop();
                    }
                }
            }
        }
        let numbers = numbers.into_iter().map(|number| number.expect("each state is reached")).collect_vec();
        for (state, steps) in outgoing.iter().enumerate() {
            steps.iter().for_each(|(next, step)| states[*next].incoming.push((numbers[state], step.clone())));
        }
        let states = finished.into_iter().map(|state| std::mem::take(&mut states[state])).collect();
        Self { states, starts: numbers[..starts].to_vec(), counters }
    }

    /// Whether some step raises the sum of the counters.
    pub fn can_grow(&self) -> bool {
        let mut steps = self.states.iter().flat_map(|state| &state.incoming);
        steps.any(|(_, step)| matches!(step, Update::Fire(effect) if effect.change.iter().sum::<i64>() > 0))
    }

    /// For each state, its steps with where they lead.
    pub fn outgoing(&self) -> Vec<Vec<(ControlId, &Update)>> {
        let mut outgoing = vec![Vec::new(); self.states.len()];
        for (id, state) in self.states.iter().enumerate() {
            state.incoming.iter().for_each(|(source, step)| outgoing[*source].push((id, step)));
        }
        outgoing
    }

    /// The nearby cycles through a state that repeat one step on the counters, and otherwise only test them.
    pub fn plain_cycles(&self, head: ControlId) -> Vec<Effect> {
        // Backwards, with the step that the way repeats. Each entry has the step and the entry that it leads to.
        let mut search = BreadthFirst::from([(head, None::<&Update>)]);
        let (mut onwards, mut cycles) = (vec![None], Vec::new());
        for entry in 0..NEIGHBOURHOOD {
            let Some((state, repeated)) = search.next() else { break };
            for (source, step) in &self.states[state].incoming {
                let repeated = match step {
                    Update::Go => repeated,
                    Update::Move { from, to } if *to == Some(*from) => repeated,
                    _ if repeated.is_none_or(|earlier| earlier == step) => Some(step),
                    _ => continue,
                };
                if search.number((*source, repeated)) < onwards.len() {
                    continue;
                }
                onwards.push(Some((step, entry)));
                if *source == head {
                    let way = std::iter::successors(Some((step, entry)), |&(_, later)| onwards[later]);
                    cycles.extend(Effect::of_cycle(
                        &way.map(|(step, _)| step.clone()).collect_vec(),
                        self.counters,
                    ));
                }
            }
        }
        cycles
    }

    /// Each way to take this many of a state's loops in turn, unless they are too many.
    pub fn chains_of_loops(&self, head: ControlId, length: u32) -> Vec<Effect> {
        let incoming = self.states[head].incoming.iter();
        let loops = incoming
            .filter(|(source, step)| *source == head && matches!(step, Update::Fire(_)))
            .map(|(_, step)| step);
        if loops.clone().count().saturating_pow(length) > MOST_CHAINS {
            return Vec::new();
        }
        let chains = (0..length).map(|_| loops.clone().cloned()).multi_cartesian_product();
        chains
            .filter(|chain| !chain.iter().all_equal())
            .filter_map(|chain| Effect::of_cycle(&chain, self.counters))
            .unique()
            .collect()
    }
}

impl Update {
    /// `None` for a swap.
    pub fn effect(&self, counters: usize) -> Option<Effect> {
        let mut effect = Effect { needs: vec![0; counters], change: vec![0; counters] };
        match *self {
            Update::Go => {}
            Update::Move { from, to } => {
                (effect.needs[from], effect.change[from]) = (1, -1);
                to.inspect(|&to| effect.change[to] += 1);
            }
            Update::Swap(..) => return None,
            Update::Fire(ref own) => effect.clone_from(own),
        }
        Some(effect)
    }

    /// The counters that the update tests or changes.
    pub fn counters(&self) -> SmallVec<[usize; 2]> {
        match self {
            Update::Go => SmallVec::new(),
            Update::Move { from, to } => [*from].into_iter().chain(*to).dedup().collect(),
            Update::Swap(first, second) => [*first, *second].into(),
            Update::Fire(effect) => {
                effect.needs.iter().zip(&effect.change).positions(|amounts| amounts != (&0, &0)).collect()
            }
        }
    }

    /// With each counter in a new place.
    pub fn renamed(&self, places: &[usize]) -> Self {
        let rearranged = |amounts: &[i64]| {
            let mut moved = vec![0; amounts.len()];
            amounts.iter().zip(places).for_each(|(&amount, &place)| moved[place] = amount);
            moved
        };
        match self {
            Update::Go => Update::Go,
            Update::Move { from, to } => Update::Move { from: places[*from], to: to.map(|to| places[to]) },
            Update::Swap(first, second) => Update::Swap(places[*first], places[*second]),
            Update::Fire(effect) => {
                Update::with(Effect { needs: rearranged(&effect.needs), change: rearranged(&effect.change) })
            }
        }
    }

    pub fn changes_nothing(&self) -> bool {
        match self {
            Update::Fire(effect) => effect.change.iter().all(|&change| change == 0),
            Update::Go => true,
            Update::Move { from, to } => *to == Some(*from),
            Update::Swap(..) => false,
        }
    }

    /// The simplest step with this effect.
    pub fn with(effect: Effect) -> Self {
        let needed = effect.needs.iter().copied().enumerate().filter(|&(_, count)| count != 0).collect_vec();
        let left = effect.needs.iter().zip(&effect.change).map(|(needed, change)| needed + change);
        let left = left.enumerate().filter(|&(_, count)| count != 0).collect_vec();
        match (&needed[..], &left[..]) {
            ([], []) => Update::Go,
            (&[(from, 1)], []) => Update::Move { from, to: None },
            (&[(from, 1)], &[(to, 1)]) => Update::Move { from, to: Some(to) },
            _ => Update::Fire(effect.into()),
        }
    }
}

impl Effect {
    /// The effect of both in turn.
    pub fn then(mut self, next: &Self) -> Self {
        for (counter, (needed, change)) in self.needs.iter_mut().zip(&mut self.change).enumerate() {
            *needed = (next.needs[counter] - *change).max(*needed);
            *change += next.change[counter];
        }
        self
    }

    /// Goes round until the swaps have undone each other. `None` if that takes long, or changes nothing.
    pub fn of_cycle(steps: &[Update], counters: usize) -> Option<Self> {
        const MOST_ROUNDS: usize = 12;
        // What each counter holds: the first count of some counter, and a change.
        let mut held = (0..counters).map(|counter| (counter, 0)).collect_vec();
        let mut needs = vec![0; counters];
        for _ in 0..MOST_ROUNDS {
            for step in steps {
                match *step {
                    Update::Go => {}
                    Update::Move { from, to } => {
                        let (source, change) = held[from];
                        needs[source] = needs[source].max(1 - change);
                        held[from].1 -= 1;
                        to.inspect(|&to| held[to].1 += 1);
                    }
                    Update::Swap(first, second) => held.swap(first, second),
                    Update::Fire(ref effect) => {
                        for (counter, (source, change)) in held.iter_mut().enumerate() {
                            needs[*source] = needs[*source].max(effect.needs[counter] - *change);
                            *change += effect.change[counter];
                        }
                    }
                }
            }
            if held.iter().map(|&(source, _)| source).eq(0..counters) {
                let change = held.iter().map(|&(_, change)| change).collect_vec();
                return change.iter().any(|&change| change != 0).then_some(Self { needs, change });
            }
        }
        None
    }
}

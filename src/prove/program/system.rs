//! A program as a finite control over counters. The call stack and the flag are part of the control.

use itertools::Itertools;

use crate::breadth_first::BreadthFirst;
use crate::flow::{Graph, Operation};
use crate::program::{Program, RegisterId};
use crate::prove::limits::{Guard, Halt};
use crate::verify::{Action, Control, ProgramControl};

const BYTES_PER_STATE: usize = 400;

pub type StateId = usize;

pub struct System {
    /// In an order in which most states come before the states that lead to them.
    pub states: Vec<State>,
    pub starts: Vec<StateId>,
    /// The counter of each register. One whose count never matters has none.
    pub counter_of: Vec<Option<usize>>,
    pub counters: usize,
}

#[derive(Default)]
pub struct State {
    pub output: bool,
    pub restarts: bool,
    /// Every cycle has such a state.
    pub is_head: bool,
    pub incoming: Vec<(StateId, Step)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    Go,
    /// Needs a unit. With both ends the same, it is a `detect` that hits.
    Move {
        from: usize,
        to: Option<usize>,
    },
    Swap(usize, usize),
}

/// What one round of a cycle does to the counters.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Cycle {
    /// The least counts with which it can be taken.
    pub needs: Vec<i64>,
    pub change: Vec<i64>,
}

impl System {
    /// `is_observed` tells the registers that matter even if the program only ever fills them.
    pub fn new(
        program: &Program,
        is_observed: impl Fn(RegisterId) -> bool,
        guard: &Guard,
    ) -> Result<Self, Halt> {
        let graph = Graph::new(program);
        let mut matters = program.registers.indices().map(is_observed).collect_vec();
        for node in &graph.nodes {
            match node.operation {
                Operation::Transfer { from, .. } => matters[from.index()] = true,
                Operation::Swap { first, second, .. } => {
                    [first, second].iter().for_each(|read| matters[read.index()] = true)
                }
                _ => {}
            }
        }
        let mut counters = 0..;
        let counter_of =
            matters.iter().map(|&matters| matters.then(|| counters.next()).flatten()).collect_vec();
        let counter = |register: RegisterId| counter_of[register.index()].expect("it is read");

        let mut control = ProgramControl::new(program, &graph);
        let mut positions = BreadthFirst::from(control.starts());
        let starts = positions.len();
        let (mut states, mut outgoing) = (Vec::new(), Vec::new());
        while let Some(position) = positions.next() {
            guard.allow(positions.len() * BYTES_PER_STATE)?;
            let action = control.action(&position);
            states.push(State {
                output: control.output(&position),
                restarts: matches!(action, Action::Restart),
                ..State::default()
            });
            let steps = match action {
                Action::Go(next) => vec![(next, Step::Go)],
                Action::Transfer { from, to, next, miss } => {
                    let hit = Step::Move { from: counter(from), to: counter_of[to.index()] };
                    [(next, hit)].into_iter().chain(miss.map(|miss| (miss, Step::Go))).collect()
                }
                Action::Swap { first, second, next } => {
                    vec![(next, Step::Swap(counter(first), counter(second)))]
                }
                Action::Restart | Action::Halt => Vec::new(),
            };
            outgoing.push(steps.into_iter().map(|(next, step)| (positions.number(next), step)).collect_vec());
        }
        let (states, numbers) = in_postorder(states, &outgoing, starts);
        Ok(Self { states, starts: numbers[..starts].to_vec(), counters: counters.start, counter_of })
    }
}

/// Also marks the heads, fills in the incoming steps, and returns each state's new number.
fn in_postorder(
    mut states: Vec<State>,
    outgoing: &[Vec<(StateId, Step)>],
    starts: usize,
) -> (Vec<State>, Vec<StateId>) {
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
        steps.iter().for_each(|&(next, step)| states[next].incoming.push((numbers[state], step)));
    }
    (finished.into_iter().map(|state| std::mem::take(&mut states[state])).collect(), numbers)
}

impl Cycle {
    /// Goes round until the swaps have undone each other. `None` if that takes long, or changes nothing.
    pub fn of(steps: &[Step], counters: usize) -> Option<Self> {
        const MOST_ROUNDS: usize = 12;
        // What each counter holds: the first count of some counter, and a change.
        let mut held = (0..counters).map(|counter| (counter, 0)).collect_vec();
        let mut needs = vec![0; counters];
        for _ in 0..MOST_ROUNDS {
            for &step in steps {
                match step {
                    Step::Go => {}
                    Step::Move { from, to } => {
                        let (source, change) = held[from];
                        needs[source] = needs[source].max(1 - change);
                        held[from].1 -= 1;
                        to.inspect(|&to| held[to].1 += 1);
                    }
                    Step::Swap(first, second) => held.swap(first, second),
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

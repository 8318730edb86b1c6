//! A program as a finite control over counters. The call stack and the flag are part of the control.

use itertools::Itertools;

use crate::compile::flow::{Graph, Operation};
use crate::language::program::{Program, RegisterId};
use crate::prove::counters::{BYTES_PER_STATE, System, Update};
use crate::support::graph::breadth_first::BreadthFirst;
use crate::support::{Budget, Halt};
use crate::verify::{Action, Control, ProgramControl};

pub struct Unfolded {
    pub system: System,
    /// The flag in each state, by its label.
    pub outputs: Vec<bool>,
    /// The counter of each register. One whose count never matters has none.
    pub counter_of: Vec<Option<usize>>,
}

impl Unfolded {
    /// `is_observed` tells the registers that matter even if the program only ever fills them.
    pub fn new(
        program: &Program,
        is_observed: impl Fn(RegisterId) -> bool,
        budget: &Budget,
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
        let (mut outputs, mut restarts, mut outgoing) = (Vec::new(), Vec::new(), Vec::new());
        while let Some(position) = positions.next() {
            budget.allow_bytes(positions.len() * BYTES_PER_STATE)?;
            let action = control.action(&position);
            outputs.push(control.output(&position));
            restarts.push(matches!(action, Action::Restart));
            let steps = match action {
                Action::Go(next) => vec![(next, Update::Go)],
                Action::Transfer { from, to, next, miss } => {
                    let hit = Update::Move { from: counter(from), to: counter_of[to.index()] };
                    [(next, hit)].into_iter().chain(miss.map(|miss| (miss, Update::Go))).collect()
                }
                Action::Swap { first, second, next } => {
                    vec![(next, Update::Swap(counter(first), counter(second)))]
                }
                Action::Restart | Action::End => Vec::new(),
            };
            outgoing.push(steps.into_iter().map(|(next, step)| (positions.number(next), step)).collect_vec());
        }
        let mut system = System::new(&outgoing, starts, counters.start);
        system.states.iter_mut().for_each(|state| state.restarts = restarts[state.label]);
        Ok(Self { system, outputs, counter_of })
    }
}

//! The finite part of a program's or a machine's configuration, and its next step.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::registers::{Action, Control};
use crate::compile::flow::{self, Exit, Graph, NodeId};
use crate::compile::machine::{self, CONDITION_FLAG, Machine, OUTPUT_FLAG, PointerId, Value, map_pointer};
use crate::language::program::{Program, RegisterId};
use crate::support::Line;

/// Calls and returns are folded into the step before them, up to this many in a row.
const MOST_FOLDED: usize = 64;

/// Runs the graph of the program as written.
pub struct ProgramControl<'a> {
    program: &'a Program,
    graph: &'a Graph,
    /// Call stacks, each as the stack below and the last call. Stack 0 is empty.
    stacks: IndexSet<(u32, NodeId), FxBuildHasher>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Position {
    node: NodeId,
    stack: u32,
    output: bool,
}

impl<'a> ProgramControl<'a> {
    pub fn new(program: &'a Program, graph: &'a Graph) -> Self {
        Self { program, graph, stacks: IndexSet::default() }
    }

    /// The position at `node`, or after the calls and returns that start there.
    fn arrive(&mut self, mut at: Position, node: NodeId) -> Position {
        at.node = node;
        for _ in 0..MOST_FOLDED {
            match self.graph.nodes[at.node].operation {
                flow::Operation::Call { entry, .. } => {
                    (at.stack, at.node) = (self.stacks.insert_full((at.stack, at.node)).0 as u32 + 1, entry);
                }
                flow::Operation::Exit(exit @ (Exit::False | Exit::True)) => {
                    let (below, site) = self.stacks[at.stack as usize - 1];
                    (at.stack, at.node) =
                        (below, self.graph.call_at(site).1[exit as usize].expect("the graph is verified"));
                }
                _ => break,
            }
        }
        at
    }
}

impl Control for ProgramControl<'_> {
    type Point = Position;

    fn starts(&mut self) -> Vec<Position> {
        let node = self.graph.entry;
        [false, true].map(|output| self.arrive(Position { node, stack: 0, output }, node)).into()
    }

    fn action(&mut self, &at: &Position) -> Action<Position> {
        match self.graph.nodes[at.node].operation {
            flow::Operation::Transfer { from, to, next, miss } => Action::Transfer {
                from,
                to,
                next: self.arrive(at, next),
                miss: miss.map(|miss| self.arrive(at, miss)),
            },
            flow::Operation::Swap { first, second, next } => {
                Action::Swap { first, second, next: self.arrive(at, next) }
            }
            flow::Operation::Output { value, next } => {
                Action::Go(self.arrive(Position { output: value, ..at }, next))
            }
            flow::Operation::Exit(Exit::Restart) => Action::Restart,
            flow::Operation::Call { .. } | flow::Operation::Exit(_) => Action::Go(self.arrive(at, at.node)),
            flow::Operation::End => Action::End,
            flow::Operation::Jump(_)
            | flow::Operation::Switch { .. }
            | flow::Operation::Enter { .. }
            | flow::Operation::TellApart(_) => {
                unreachable!("a fresh graph has none")
            }
        }
    }

    fn output(&self, at: &Position) -> bool {
        at.output
    }

    fn extra_bytes(&self) -> usize {
        // A step seldom makes more than one stack, and a stack takes about this much.
        64
    }

    fn instruction(&self, at: &Position) -> (Option<Line>, String) {
        let node = &self.graph.nodes[at.node];
        (Some(self.program.source.line_at(node.offset)), self.graph.describe(&node.operation, self.program))
    }

    fn location(&self, _: &Position, register: RegisterId) -> RegisterId {
        register
    }

    fn remark(&self, _: &Position) -> String {
        String::new()
    }
}

/// Runs a machine by Appendix B.1 of the paper, with every pointer in the point.
pub(super) struct MachineControl<'a>(pub &'a Machine);

type Pointers = index_vec::IndexVec<PointerId, Value>;

impl Control for MachineControl<'_> {
    type Point = Pointers;

    /// The other pointers that the paper leaves arbitrary are written before they are read.
    fn starts(&mut self) -> Vec<Pointers> {
        let flags = itertools::iproduct!(0..2, 0..2).map(|(output, condition)| {
            let mut pointers: Pointers = self.0.pointers.iter().map(|pointer| pointer.initial).collect();
            (pointers[OUTPUT_FLAG], pointers[CONDITION_FLAG]) = (output, condition);
            pointers
        });
        flags.collect()
    }

    fn action(&mut self, pointers: &Pointers) -> Action<Pointers> {
        let counter = self.0.instruction_pointer();
        let advanced = |change: Option<(PointerId, Value)>| {
            let mut next = pointers.clone();
            next[counter] += 1;
            change.inspect(|&(pointer, value)| next[pointer] = value);
            next
        };
        match self.0.instructions[pointers[counter] as usize].operation {
            machine::Operation::Move(from, to) => Action::Transfer {
                from: self.location(pointers, from),
                to: self.location(pointers, to),
                next: advanced(None),
                miss: None,
            },
            machine::Operation::Detect(register) => {
                let (register, [missed, found]) = (
                    self.location(pointers, register),
                    [0, 1].map(|flag| advanced(Some((CONDITION_FLAG, flag)))),
                );
                Action::Transfer { from: register, to: register, next: found, miss: Some(missed) }
            }
            machine::Operation::Assign { target, source, function } => {
                Action::Go(advanced(Some((target, self.0.apply(function, target, pointers[source])))))
            }
        }
    }

    fn output(&self, pointers: &Pointers) -> bool {
        pointers[OUTPUT_FLAG] == 1
    }

    fn extra_bytes(&self) -> usize {
        self.0.pointers.len() * size_of::<Value>() + 16
    }

    fn instruction(&self, pointers: &Pointers) -> (Option<Line>, String) {
        let address = pointers[self.0.instruction_pointer()];
        let instruction = &self.0.instructions[address as usize];
        (
            instruction.line.clone(),
            format!("{}: {}", address + 1, self.0.show_operation(instruction.operation)),
        )
    }

    fn location(&self, pointers: &Pointers, register: RegisterId) -> RegisterId {
        RegisterId::from_raw(pointers[map_pointer(register)])
    }

    fn remark(&self, pointers: &Pointers) -> String {
        format!(", CF {}", pointers[CONDITION_FLAG] == 1)
    }
}

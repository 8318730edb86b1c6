//! What the procedures hold: their calls, their swap classes, and the paper's measure of size.

use index_vec::index_vec;
use itertools::Itertools;
use serde::Serialize;

use super::{Condition, Procedure, ProcedureId, Program, RegisterId, Statement, StatementKind};
use crate::support::Span;
use crate::support::graph::breadth_first::BreadthFirst;

/// The size of a program by the paper's measure.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct ProgramSize {
    /// The sum of the registers, the instructions and the swap size.
    pub size: u64,
    /// Registers.
    pub registers: u64,
    /// Moves, detects, swaps, outputs, restarts, calls and returns.
    pub instructions: u64,
    /// Ordered pairs of registers that some sequence of swaps can exchange.
    pub swap_size: u64,
    /// Procedures, with one for each argument list.
    pub procedures: u64,
}

/// The instructions of one procedure, in the order of its text.
#[derive(Default)]
pub struct Census {
    pub calls: Vec<Call>,
    /// For each detect, the number of `while` loops around it.
    pub detects: Vec<i32>,
    swaps: Vec<[RegisterId; 2]>,
    /// The number of all other instructions.
    others: usize,
}

pub struct Call {
    pub callee: ProcedureId,
    pub span: Span,
    pub is_condition: bool,
    /// The number of `while` loops around it.
    pub loops: i32,
}

impl Program {
    /// Measures the expanded program.
    pub fn size(&self) -> ProgramSize {
        let length = |all: Census| all.calls.len() + all.detects.len() + all.swaps.len() + all.others;
        let instructions = self.procedures.iter().map(Census::of).map(length).sum::<usize>() as u64;
        let swap_size =
            self.swap_classes().iter().map(|class| (class.len() * (class.len() - 1)) as u64).sum();
        let (registers, procedures) = (self.registers.len() as u64, self.procedures.len() as u64);
        let size = registers + instructions + swap_size;
        ProgramSize { size, registers, instructions, swap_size, procedures }
    }

    /// The sets of two or more registers that swaps connect, each in order.
    pub(crate) fn swap_classes(&self) -> Vec<Vec<RegisterId>> {
        let mut partners = index_vec![Vec::new(); self.registers.len()];
        for [one, other] in self.procedures.iter().flat_map(|procedure| Census::of(procedure).swaps) {
            partners[one].push(other);
            partners[other].push(one);
        }
        // The search takes the partners away, so only the first register of a class finds the others.
        let class_of = |first| BreadthFirst::closure([first], |member| std::mem::take(&mut partners[member]));
        let classes = self.registers.indices().map(class_of).filter(|class| class.len() > 1);
        classes.map(|class| class.into_iter().sorted().collect()).collect()
    }
}

impl Census {
    pub fn of(procedure: &Procedure) -> Self {
        let mut census = Self::default();
        census.add_block(&procedure.body, 0);
        census
    }

    fn add_block(&mut self, block: &[Statement], loops: i32) {
        for &Statement { ref kind, span } in block {
            match kind {
                StatementKind::If { arms, otherwise } => {
                    for (condition, body) in arms {
                        self.add_condition(condition, loops);
                        self.add_block(body, loops);
                    }
                    self.add_block(otherwise, loops);
                }
                StatementKind::While(condition, body) => {
                    self.add_condition(condition, loops + 1);
                    self.add_block(body, loops + 1);
                }
                StatementKind::Block(_, body) => self.add_block(body, loops),
                StatementKind::Return(Some(condition)) => {
                    self.add_condition(condition, loops);
                    self.others += 1;
                }
                &StatementKind::Call(callee) => {
                    self.calls.push(Call { callee, span, is_condition: false, loops })
                }
                &StatementKind::Swap(one, other) => self.swaps.push([one, other]),
                _ => self.others += 1,
            }
        }
    }

    fn add_condition(&mut self, condition: &Condition, loops: i32) {
        match condition {
            Condition::Constant(_) => {}
            Condition::Detect(..) => self.detects.push(loops),
            &Condition::Call(callee, span) => {
                self.calls.push(Call { callee, span, is_condition: true, loops })
            }
            Condition::Not(inner) => self.add_condition(inner, loops),
            Condition::Logic(_, operands) => operands.iter().for_each(|each| self.add_condition(each, loops)),
        }
    }
}

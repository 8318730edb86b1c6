//! The paper's size measure, and the swap classes that it counts.

use index_vec::{IndexVec, index_vec};
use serde::Serialize;

use super::{Instruction, Program, RegisterId, Statement, StatementKind};

/// The size of a program by the paper's measure.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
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

impl Program {
    /// Measures the expanded program.
    pub fn size(&self) -> ProgramSize {
        let mut instructions = 0;
        self.for_each_instruction(|_| instructions += 1);
        let swap_size =
            self.swap_classes().iter().map(|class| (class.len() * (class.len() - 1)) as u64).sum();
        let (registers, procedures) = (self.registers.len() as u64, self.procedures.len() as u64);
        ProgramSize {
            size: registers + instructions + swap_size,
            registers,
            instructions,
            swap_size,
            procedures,
        }
    }

    /// The sets of two or more registers that swaps connect, each in order.
    pub(crate) fn swap_classes(&self) -> Vec<Vec<RegisterId>> {
        let mut neighbours: IndexVec<RegisterId, Vec<RegisterId>> =
            index_vec![Vec::new(); self.registers.len()];
        self.for_each_instruction(|instruction| {
            if let Instruction::Statement(&Statement { kind: StatementKind::Swap(a, b), .. }) = instruction {
                neighbours[a].push(b);
                neighbours[b].push(a);
            }
        });
        let mut classes = Vec::new();
        for register in self.registers.indices() {
            let (mut class, mut pending) = (Vec::new(), vec![register]);
            while let Some(member) = pending.pop() {
                if !neighbours[member].is_empty() {
                    class.push(member);
                    pending.append(&mut neighbours[member]);
                }
            }
            class.sort();
            classes.extend((!class.is_empty()).then_some(class));
        }
        classes
    }
}

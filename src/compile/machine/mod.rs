//! The population machine of Section 7.1 of the paper: registers, pointers with finite domains,
//! and three kinds of instruction.

mod lower;
mod print;

use std::sync::Arc;

use index_vec::{IndexVec, define_index_type};
use serde::Serialize;

use crate::language::program::RegisterId;
use crate::support::Line;

define_index_type! { pub(crate) struct PointerId = u32; }

/// A program lowered as in Appendix B.2 of the paper. It prints as a listing.
#[derive(Debug)]
pub struct Machine {
    pub(crate) registers: IndexVec<RegisterId, String>,
    /// In the order of the election: `OF`, `CF`, the `V_x`, `V_□`, the procedures, `IP`.
    pub(crate) pointers: IndexVec<PointerId, Pointer>,
    pub(crate) instructions: Vec<Instruction>,
}

/// The size of a machine by the paper's measure.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct MachineSize {
    /// The sum of the other four.
    pub size: u64,
    /// Registers.
    pub registers: u64,
    /// Pointers.
    pub pointers: u64,
    /// The sizes of the pointers' domains, added up.
    pub pointer_values: u64,
    /// Instructions.
    pub instructions: u64,
}

/// A truth value, a register's number or an instruction's position, as the pointer's kind says.
pub(crate) type Value = u32;

#[derive(Debug)]
pub(crate) struct Pointer {
    pub name: String,
    pub kind: PointerKind,
    /// In ascending order. The registers of a swap class share one.
    pub domain: Arc<[Value]>,
    pub initial: Value,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PointerKind {
    Flag,
    Register,
    Address,
}

#[derive(Debug)]
pub(crate) struct Instruction {
    pub operation: Operation,
    /// The source line, unless the lowering added the instruction.
    pub line: Option<Line>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Operation {
    /// Between two different registers.
    Move(RegisterId, RegisterId),
    Detect(RegisterId),
    Assign {
        target: PointerId,
        source: PointerId,
        function: Function,
    },
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Function {
    Constant(Value),
    /// The identity. A value outside the target's domain becomes the target's initial value.
    Copy,
    Branch {
        if_true: Value,
        if_false: Value,
    },
}

pub(crate) const OUTPUT_FLAG: PointerId = PointerId::from_raw_unchecked(0);
pub(crate) const CONDITION_FLAG: PointerId = PointerId::from_raw_unchecked(1);

/// The pointer `V_x` of the register map.
pub(crate) fn map_pointer(register: RegisterId) -> PointerId {
    CONDITION_FLAG + 1 + register.index()
}

impl Machine {
    /// Measures the machine.
    pub fn size(&self) -> MachineSize {
        let [registers, pointers, instructions] =
            [self.registers.len(), self.pointers.len(), self.instructions.len()].map(|count| count as u64);
        let pointer_values = self.pointers.iter().map(|pointer| pointer.domain.len() as u64).sum();
        let size = registers + pointers + pointer_values + instructions;
        MachineSize { size, registers, pointers, pointer_values, instructions }
    }

    pub(crate) fn instruction_pointer(&self) -> PointerId {
        self.pointers.last_idx()
    }

    /// The value that an assignment to `target` gives it when the source holds `value`.
    pub(crate) fn apply(&self, function: Function, target: PointerId, value: Value) -> Value {
        let target = &self.pointers[target];
        match function {
            Function::Constant(constant) => constant,
            Function::Copy if target.domain.binary_search(&value).is_ok() => value,
            Function::Copy => target.initial,
            Function::Branch { if_true, .. } if value != 0 => if_true,
            Function::Branch { if_false, .. } => if_false,
        }
    }
}

//! The machine as text. Addresses count from 1, as in the paper.

use std::fmt;

use itertools::Itertools;

use super::{Function, Machine, Operation, PointerId, PointerKind, Value};

impl fmt::Display for Machine {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "registers {}", self.registers.iter().format(", "))?;
        for (id, pointer) in self.pointers.iter_enumerated().dropping_back(1) {
            let values = pointer.domain.iter().map(|&value| self.show_value(id, value));
            writeln!(f, "pointer {} in {{{}}}", pointer.name, values.format(", "))?;
        }
        writeln!(f, "pointer IP in {{1, ..., {}}}\n", self.instructions.len())?;
        for (address, instruction) in (1..).zip(&self.instructions) {
            let operation = self.show_operation(instruction.operation);
            match &instruction.line {
                Some(line) => writeln!(f, "{address:4}: {operation:36} // {line}")?,
                None => writeln!(f, "{address:4}: {operation}")?,
            }
        }
        Ok(())
    }
}

impl Machine {
    pub(crate) fn show_value(&self, pointer: PointerId, value: Value) -> String {
        match self.pointers[pointer].kind {
            PointerKind::Flag => (value != 0).to_string(),
            PointerKind::Register => self.registers[value as usize].clone(),
            PointerKind::Address => (value + 1).to_string(),
        }
    }

    pub(crate) fn show_operation(&self, operation: Operation) -> String {
        match operation {
            Operation::Move(from, to) => format!("{} -> {}", self.registers[from], self.registers[to]),
            Operation::Detect(register) => format!("detect {}", self.registers[register]),
            Operation::Assign { target, source, function } => {
                let (show, source) = (|value| self.show_value(target, value), &self.pointers[source].name);
                let value = match function {
                    Function::Constant(value) => show(value),
                    Function::Copy => source.clone(),
                    Function::Branch { if_true, if_false } => {
                        format!("if {source} then {} else {}", show(if_true), show(if_false))
                    }
                };
                format!("{} := {value}", self.pointers[target].name)
            }
        }
    }
}

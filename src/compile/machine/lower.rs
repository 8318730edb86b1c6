//! Program to machine, following Appendix B.2 of Czerner, "Population Protocols Decide
//! Double-exponential Thresholds", DISC 2024.
//!
//! Branches test the condition flag, each procedure has a pointer for its return address, a swap
//! exchanges two entries of the register map, and `restart` is a routine that scatters the units.

use std::sync::Arc;

use index_vec::IndexVec;
use itertools::Itertools;

use super::{
    CONDITION_FLAG, Function, Instruction, Machine, OUTPUT_FLAG, Operation, Pointer, PointerId, PointerKind,
    Value, map_pointer,
};
use crate::language::program::{
    self, Condition, MAIN, ProcedureId, Program, RegisterId, Statement, StatementKind,
};
use crate::support::{Line, Span};

/// Stands for an address until all code is placed. Label `p` is the entry of procedure `p`.
type Label = Value;

impl Program {
    /// Lowers the program to the paper's population machine.
    pub fn to_machine(&self) -> Machine {
        let mut assembler = Assembler {
            program: self,
            instructions: Vec::new(),
            addresses: vec![0; self.procedures.len()],
            returns: self.procedures.iter().map(|_| Vec::new()).collect(),
            restart: None,
            line: None,
            ends: Vec::new(),
        };
        assembler.call(MAIN);
        let halt = assembler.label_here();
        assembler.jump(halt);
        for (id, procedure) in self.procedures.iter_enumerated() {
            assembler.place(id.raw());
            if assembler.block(&procedure.body, id) {
                assembler.at(procedure.span);
                assembler.leave(id);
            }
        }
        assembler.restart_routine();
        assembler.finish()
    }
}

struct Assembler<'a> {
    program: &'a Program,
    instructions: Vec<Instruction>,
    addresses: Vec<Value>,
    returns: IndexVec<ProcedureId, Vec<Label>>,
    restart: Option<Label>,
    line: Option<Line>,
    /// The end of each open labelled block, and whether anything jumps there.
    ends: Vec<(program::Label, Label, bool)>,
}

impl Assembler<'_> {
    fn swap_pointer(&self) -> PointerId {
        map_pointer(self.program.registers.next_idx())
    }

    fn return_pointer(&self, procedure: ProcedureId) -> PointerId {
        self.swap_pointer() + 1 + procedure.index()
    }

    fn instruction_pointer(&self) -> PointerId {
        self.return_pointer(self.program.procedures.next_idx())
    }

    fn label(&mut self) -> Label {
        self.addresses.push(0);
        self.addresses.len() as Label - 1
    }

    fn place(&mut self, label: Label) {
        self.addresses[label as usize] = self.instructions.len() as Value;
    }

    fn label_here(&mut self) -> Label {
        let label = self.label();
        self.place(label);
        label
    }

    fn at(&mut self, span: Span) {
        self.line = Some(self.program.source.line_at(span.start));
    }

    fn emit(&mut self, operation: Operation) {
        self.instructions.push(Instruction { operation, line: self.line.clone() });
    }

    fn set(&mut self, target: PointerId, value: Value) {
        self.emit(Operation::Assign { target, source: target, function: Function::Constant(value) });
    }

    fn copy(&mut self, target: PointerId, source: PointerId) {
        self.emit(Operation::Assign { target, source, function: Function::Copy });
    }

    /// The paper's transitions need a second pointer, so even a constant jump reads the flag.
    fn jump_by(&mut self, function: Function) {
        self.emit(Operation::Assign { target: self.instruction_pointer(), source: CONDITION_FLAG, function });
    }

    fn jump(&mut self, label: Label) {
        self.jump_by(Function::Constant(label));
    }

    fn call(&mut self, callee: ProcedureId) {
        let back = self.label();
        self.returns[callee].push(back);
        self.set(self.return_pointer(callee), back);
        self.jump(callee.raw());
        self.place(back);
    }

    fn leave(&mut self, procedure: ProcedureId) {
        self.copy(self.instruction_pointer(), self.return_pointer(procedure));
    }

    /// Returns whether control can fall out of the last instruction.
    fn block(&mut self, block: &[Statement], procedure: ProcedureId) -> bool {
        block.iter().all(|statement| self.statement(statement, procedure))
    }

    fn statement(&mut self, statement: &Statement, procedure: ProcedureId) -> bool {
        self.at(statement.span);
        match &statement.kind {
            // The machine has no such move. In a fair run, waiting for a unit does the same.
            StatementKind::Move(from, to) if from == to => {
                let (wait, done) = (self.label_here(), self.label());
                self.emit(Operation::Detect(*from));
                self.jump_by(Function::Branch { if_true: done, if_false: wait });
                self.place(done);
            }
            StatementKind::Move(from, to) => self.emit(Operation::Move(*from, *to)),
            StatementKind::Swap(a, b) => {
                self.copy(self.swap_pointer(), map_pointer(*a));
                self.copy(map_pointer(*a), map_pointer(*b));
                self.copy(map_pointer(*b), self.swap_pointer());
            }
            StatementKind::Output(value) => self.set(OUTPUT_FLAG, Value::from(*value)),
            StatementKind::Call(callee) => self.call(*callee),
            StatementKind::Restart => {
                let routine = self.restart.unwrap_or_else(|| self.label());
                self.restart = Some(routine);
                self.jump(routine);
                return false;
            }
            StatementKind::Return(value) => {
                self.return_with(value.as_ref(), procedure);
                return false;
            }
            StatementKind::If { arms, otherwise } => {
                let (end, mut reaches_end) = (self.label(), false);
                for (position, (condition, body)) in arms.iter().enumerate() {
                    let (taken, skipped) = (self.label(), self.label());
                    self.branch(condition, taken, skipped);
                    self.place(taken);
                    let completes = self.block(body, procedure);
                    if completes && (position + 1 < arms.len() || !otherwise.is_empty()) {
                        self.jump(end);
                    }
                    reaches_end |= completes;
                    self.place(skipped);
                }
                reaches_end |= self.block(otherwise, procedure);
                self.place(end);
                return reaches_end;
            }
            StatementKind::Block(label, body) => {
                let end = self.label();
                self.ends.push((*label, end, false));
                let completes = self.block(body, procedure);
                self.place(end);
                return self.ends.pop().is_some_and(|(.., is_reached)| is_reached) || completes;
            }
            StatementKind::Break(label) => {
                let (_, end, is_reached) =
                    self.ends.iter_mut().rfind(|(own, ..)| own == label).expect("its block is open");
                *is_reached = true;
                let end = *end;
                self.jump(end);
                return false;
            }
            StatementKind::While(condition, body) => {
                let (top, taken, end) = (self.label_here(), self.label(), self.label());
                let is_endless = matches!(condition, Condition::Constant(true));
                if !is_endless {
                    self.branch(condition, taken, end);
                }
                self.place(taken);
                if self.block(body, procedure) {
                    self.at(statement.span);
                    self.jump(top);
                }
                self.place(end);
                return !is_endless;
            }
        }
        true
    }

    fn return_with(&mut self, value: Option<&Condition>, procedure: ProcedureId) {
        match value {
            None => {}
            Some(Condition::Constant(value)) => self.set(CONDITION_FLAG, Value::from(*value)),
            Some(Condition::Detect(register, _)) => self.emit(Operation::Detect(*register)),
            Some(Condition::Call(callee, _)) => self.call(*callee),
            Some(compound) => {
                let (if_true, if_false) = (self.label(), self.label());
                self.branch(compound, if_true, if_false);
                self.place(if_true);
                self.return_with(Some(&Condition::Constant(true)), procedure);
                self.place(if_false);
                self.set(CONDITION_FLAG, 0);
            }
        }
        self.leave(procedure);
    }

    fn branch(&mut self, condition: &Condition, if_true: Label, if_false: Label) {
        match condition {
            Condition::Constant(value) => return self.jump(if *value { if_true } else { if_false }),
            Condition::Not(inner) => return self.branch(inner, if_false, if_true),
            Condition::Logic(connective, operands) => {
                let (last, others) = operands.split_last().expect("a connective has operands");
                for operand in others {
                    let next = self.label();
                    match connective.decisive() {
                        true => self.branch(operand, if_true, next),
                        false => self.branch(operand, next, if_false),
                    }
                    self.place(next);
                }
                return self.branch(last, if_true, if_false);
            }
            Condition::Detect(register, span) => {
                self.at(*span);
                self.emit(Operation::Detect(*register));
            }
            Condition::Call(callee, span) => {
                self.at(*span);
                self.call(*callee);
            }
        }
        self.jump_by(Function::Branch { if_true, if_false });
    }

    /// Moves any units into the first register, then any from there to each of the others.
    fn restart_routine(&mut self) {
        let Some(routine) = self.restart else { return };
        self.line = None;
        self.place(routine);
        let hub = RegisterId::new(0);
        let others = self.program.registers.indices().skip(1);
        for (from, to) in others.clone().map(|other| (other, hub)).chain(others.map(|other| (hub, other))) {
            let (top, taken, end) = (self.label_here(), self.label(), self.label());
            self.emit(Operation::Detect(from));
            self.jump_by(Function::Branch { if_true: taken, if_false: end });
            self.place(taken);
            self.emit(Operation::Move(from, to));
            self.jump(top);
            self.place(end);
        }
        let first_instruction = self.label();
        self.jump(first_instruction);
    }

    fn finish(mut self) -> Machine {
        let first_address_pointer = self.return_pointer(MAIN);
        let address = |label: &mut Label| *label = self.addresses[*label as usize];
        for instruction in &mut self.instructions {
            if let Operation::Assign { target, function, .. } = &mut instruction.operation
                && *target >= first_address_pointer
            {
                match function {
                    Function::Constant(label) => address(label),
                    Function::Branch { if_true, if_false } => {
                        [if_true, if_false].into_iter().for_each(address)
                    }
                    Function::Copy => {}
                }
            }
        }
        self.returns.iter_mut().flatten().for_each(address);
        Machine {
            pointers: self.pointers(),
            registers: self.program.registers.clone(),
            instructions: self.instructions,
        }
    }

    fn pointers(&self) -> IndexVec<PointerId, Pointer> {
        let pointer = |name: &str, kind, domain: Vec<Value>| {
            let domain: Arc<[Value]> = if domain.is_empty() { [0].into() } else { domain.into() };
            Pointer { name: name.to_owned(), kind, initial: domain[0], domain }
        };
        let mut pointers =
            IndexVec::from_iter(["OF", "CF"].map(|name| pointer(name, PointerKind::Flag, vec![0, 1])));
        for (register, name) in self.program.registers.iter_enumerated() {
            pointers.push(pointer(&format!("V[{name}]"), PointerKind::Register, vec![register.raw()]));
        }
        let classes = self.program.swap_classes();
        for class in &classes {
            let domain: Arc<[Value]> = class.iter().map(|register| register.raw()).collect();
            class.iter().for_each(|&register| pointers[map_pointer(register)].domain = domain.clone());
        }
        let swapped = classes.iter().flatten().map(|register| register.raw()).sorted().collect();
        pointers.push(pointer("Vswap", PointerKind::Register, swapped));
        for (procedure, returns) in self.program.procedures.iter().zip(&self.returns) {
            pointers.push(pointer(&procedure.name, PointerKind::Address, returns.clone()));
        }
        pointers.push(pointer("IP", PointerKind::Address, (0..self.instructions.len() as Value).collect()));
        pointers
    }
}

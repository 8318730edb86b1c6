//! The program as text.

use std::fmt::{self, Formatter};

use itertools::Itertools;

use super::{Condition, Program, Statement, StatementKind};

impl fmt::Display for Program {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let (inputs, others): (Vec<_>, Vec<_>) =
            self.registers.iter_enumerated().partition(|(id, _)| self.inputs.binary_search(id).is_ok());
        for (keyword, registers) in [("inputs", inputs), ("registers", others)] {
            if !registers.is_empty() {
                writeln!(f, "{keyword} {};", registers.iter().map(|(_, name)| name).format(", "))?;
            }
        }
        if let Some(claim) = &self.claims.decides {
            writeln!(f, "decides {claim};")?;
        }
        for procedure in &self.procedures {
            write!(f, "\nproc {} ", procedure.name)?;
            self.write_block(f, &procedure.body, 0)?;
            writeln!(f)?;
        }
        Ok(())
    }
}

impl Program {
    fn write_block(&self, f: &mut Formatter, block: &[Statement], indent: usize) -> fmt::Result {
        if block.is_empty() {
            return write!(f, "{{}}");
        }
        writeln!(f, "{{")?;
        for statement in block {
            write!(f, "{:1$}", "", indent + 4)?;
            self.write_statement(f, &statement.kind, indent + 4)?;
            writeln!(f)?;
        }
        write!(f, "{:indent$}}}", "")
    }

    fn write_statement(&self, f: &mut Formatter, statement: &StatementKind, indent: usize) -> fmt::Result {
        let registers = &self.registers;
        match statement {
            StatementKind::Move(from, to) => write!(f, "{} -> {};", registers[*from], registers[*to]),
            StatementKind::Swap(a, b) => write!(f, "swap {}, {};", registers[*a], registers[*b]),
            StatementKind::Output(value) => write!(f, "output {value};"),
            StatementKind::Restart => write!(f, "restart;"),
            StatementKind::Return(None) => write!(f, "return;"),
            StatementKind::Return(Some(value)) => write!(f, "return {};", self.show(value, false)),
            StatementKind::Call(callee) => write!(f, "{};", self.procedures[*callee].name),
            StatementKind::If { arms, otherwise } => {
                for (position, (condition, body)) in arms.iter().enumerate() {
                    let keywords = if position == 0 { "if" } else { " else if" };
                    write!(f, "{keywords} {} ", self.show(condition, false))?;
                    self.write_block(f, body, indent)?;
                }
                if otherwise.is_empty() {
                    return Ok(());
                }
                write!(f, " else ")?;
                self.write_block(f, otherwise, indent)
            }
            StatementKind::Break(label) => write!(f, "break 'l{};", label.index()),
            StatementKind::Block(label, body) => {
                write!(f, "'l{}: ", label.index())?;
                self.write_block(f, body, indent)
            }
            StatementKind::While(condition, body) => {
                write!(f, "while {} ", self.show(condition, false))?;
                self.write_block(f, body, indent)
            }
        }
    }

    fn show(&self, condition: &Condition, is_operand: bool) -> String {
        match condition {
            Condition::Constant(value) => value.to_string(),
            Condition::Detect(register, _) => format!("detect {}", self.registers[*register]),
            Condition::Call(callee, _) => self.procedures[*callee].name.clone(),
            Condition::Not(inner) => format!("!{}", self.show(inner, true)),
            Condition::Logic(connective, operands) => {
                let sign = &format!(" {} ", connective.sign());
                let joined = operands.iter().map(|operand| self.show(operand, true)).join(sign);
                if is_operand { format!("({joined})") } else { joined }
            }
        }
    }
}

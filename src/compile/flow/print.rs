//! The graph as text.

use itertools::Itertools;

use super::{Exit, Graph, Operation};
use crate::language::program::Program;

impl Graph {
    pub fn listing(&self, program: &Program) -> String {
        let mut text = format!("entry n{}\n", self.entry.index());
        for (id, map) in self.maps.iter_enumerated() {
            let registers = map.registers.iter().map(|&register| &program.registers[register]);
            text += &format!("map m{} for {}\n", id.index(), registers.format(", "));
        }
        let by_frame = self.nodes.iter_enumerated().sorted_by_key(|(_, node)| node.frame);
        for (frame, nodes) in &by_frame.chunk_by(|(_, node)| node.frame) {
            text += &format!("\nframe {}\n", self.frames[frame]);
            for (id, node) in nodes {
                let labels: Vec<String> = match &node.operation {
                    Operation::Transfer { .. } => vec![String::new(), "miss ".into()],
                    Operation::Switch { cases, .. } => {
                        cases.iter().enumerate().map(|(old, (new, _))| format!("{old}:={new} ")).collect()
                    }
                    Operation::Call { exits, .. } => {
                        let taken = Exit::ALL.iter().zip(exits).filter(|(_, exit)| exit.is_some());
                        let taken = taken.map(|(exit, _)| format!("on {exit:?} ").to_lowercase());
                        ["enter ".into()].into_iter().chain(taken).collect()
                    }
                    Operation::TellApart(cases) => (0..cases.len()).map(|copy| format!("{copy}: ")).collect(),
                    _ => vec![String::new()],
                };
                let targets = labels.iter().zip(node.operation.targets());
                let targets = targets.map(|(label, target)| format!("{label}n{}", target.index())).join(", ");
                let (name, action) = (format!("n{}:", id.index()), self.describe(&node.operation, program));
                let line = program.source.line_at(node.offset);
                text += &format!("  {name:6} {action:32} {targets:32} // {line}\n");
            }
        }
        text
    }

    /// What an operation does, without its successors.
    pub fn describe(&self, operation: &Operation, program: &Program) -> String {
        let registers = &program.registers;
        match *operation {
            Operation::Jump(_) => "jump".into(),
            Operation::Transfer { from, to, miss: None, .. } => {
                format!("{} -> {}", registers[from], registers[to])
            }
            Operation::Transfer { from, to, .. } if from == to => format!("detect {}", registers[from]),
            Operation::Transfer { from, to, .. } => {
                format!("detect and move {} -> {}", registers[from], registers[to])
            }
            Operation::Swap { first, second, .. } => {
                format!("swap {}, {}", registers[first], registers[second])
            }
            Operation::Output { value, .. } => format!("output {value}"),
            Operation::Switch { map, ref cases } => {
                let is_read = (0..).zip(cases).all(|(old, &(new, _))| old == new);
                let located = self.maps[map].registers.iter().map(|&register| &registers[register]);
                format!("{} {}", if is_read { "locate" } else { "swap" }, located.format(", "))
            }
            Operation::Call { entry, .. } => {
                format!("call {}", program.procedures[self.nodes[entry].procedure].name)
            }
            Operation::Enter { copy, .. } => format!("enter copy {copy}"),
            Operation::TellApart(_) => "tell the copies apart".into(),
            Operation::Exit(Exit::False) => "return (false)".into(),
            Operation::Exit(Exit::True) => "return true".into(),
            Operation::Exit(Exit::Restart) => "restart".into(),
            Operation::End => "halt".into(),
        }
    }
}

//! Program to graph. Each block is built from its end, so that successors exist when needed.

use index_vec::{IndexVec, index_vec};

use super::{Exit, FrameId, Graph, IDENTITY, Node, NodeId, Operation};
use crate::language::program::{Condition, Label, MAIN, ProcedureId, Program, Statement, StatementKind};
use crate::support::Span;

impl Graph {
    /// The graph of a program as written, with one frame for each procedure.
    pub fn new(program: &Program) -> Self {
        let mut builder =
            Builder { nodes: IndexVec::new(), procedure: MAIN, restart: NodeId::new(0), ends: Vec::new() };
        // Node p is the entry of procedure p, so that calls can name it before it is built.
        for (id, procedure) in program.procedures.iter_enumerated() {
            builder.procedure = id;
            builder.add(Operation::End, procedure.span);
        }
        for (id, procedure) in program.procedures.iter_enumerated() {
            builder.procedure = id;
            builder.restart = builder.add(Operation::Exit(Exit::Restart), procedure.span);
            let end = builder.leave(Exit::False, procedure.span);
            let first = builder.block(&procedure.body, end);
            builder.nodes[id.index()].operation = Operation::Jump(first);
        }
        let mut graph = Graph {
            nodes: builder.nodes,
            entry: NodeId::new(MAIN.index()),
            frames: program.procedures.iter().map(|procedure| procedure.name.clone()).collect(),
            swap_classes: program.swap_classes(),
            maps: IndexVec::new(),
            layouts: index_vec![Vec::new()],
            is_compact: false,
        };
        super::passes::tidy(&mut graph);
        graph
    }
}

struct Builder {
    nodes: IndexVec<NodeId, Node>,
    procedure: ProcedureId,
    /// Where this procedure goes when a callee restarts.
    restart: NodeId,
    /// What follows each open labelled block.
    ends: Vec<(Label, NodeId)>,
}

impl Builder {
    fn add(&mut self, operation: Operation, span: Span) -> NodeId {
        let (procedure, frame) = (self.procedure, FrameId::new(self.procedure.index()));
        self.nodes.push(Node { operation, frame, layout: IDENTITY, procedure, offset: span.start })
    }

    fn leave(&mut self, exit: Exit, span: Span) -> NodeId {
        self.add(if self.procedure == MAIN { Operation::End } else { Operation::Exit(exit) }, span)
    }

    fn block(&mut self, block: &[Statement], next: NodeId) -> NodeId {
        block.iter().rev().fold(next, |next, statement| self.statement(statement, next))
    }

    fn statement(&mut self, statement: &Statement, next: NodeId) -> NodeId {
        let span = statement.span;
        match &statement.kind {
            &StatementKind::Move(from, to) => {
                self.add(Operation::Transfer { from, to, next, miss: None }, span)
            }
            &StatementKind::Swap(first, second) => self.add(Operation::Swap { first, second, next }, span),
            &StatementKind::Output(value) => self.add(Operation::Output { value, next }, span),
            &StatementKind::Call(callee) => self.branch(&Condition::Call(callee, span), next, next),
            StatementKind::Restart => self.add(Operation::Exit(Exit::Restart), span),
            StatementKind::Return(None) => self.leave(Exit::False, span),
            StatementKind::Return(Some(value)) => {
                let (if_true, if_false) = (self.leave(Exit::True, span), self.leave(Exit::False, span));
                self.branch(value, if_true, if_false)
            }
            StatementKind::If { arms, otherwise } => {
                let last = self.block(otherwise, next);
                arms.iter().rev().fold(last, |skipped, (condition, body)| {
                    let taken = self.block(body, next);
                    self.branch(condition, taken, skipped)
                })
            }
            StatementKind::Block(label, body) => {
                self.ends.push((*label, next));
                let first = self.block(body, next);
                self.ends.pop();
                first
            }
            StatementKind::Break(label) => {
                self.ends.iter().rfind(|(own, _)| own == label).expect("its block is open").1
            }
            StatementKind::While(condition, body) => {
                let top = self.add(Operation::End, span);
                let taken = self.block(body, top);
                self.nodes[top].operation = Operation::Jump(self.branch(condition, taken, next));
                top
            }
        }
    }

    fn branch(&mut self, condition: &Condition, if_true: NodeId, if_false: NodeId) -> NodeId {
        match condition {
            Condition::Constant(true) => if_true,
            Condition::Constant(false) => if_false,
            Condition::Not(inner) => self.branch(inner, if_false, if_true),
            Condition::Logic(connective, operands) if connective.decisive() => {
                operands.iter().rev().fold(if_false, |rest, operand| self.branch(operand, if_true, rest))
            }
            Condition::Logic(_, operands) => {
                operands.iter().rev().fold(if_true, |rest, operand| self.branch(operand, rest, if_false))
            }
            &Condition::Detect(from, span) => {
                self.add(Operation::Transfer { from, to: from, next: if_true, miss: Some(if_false) }, span)
            }
            &Condition::Call(callee, span) => {
                let exits = [if_false, if_true, self.restart].map(Some);
                self.add(Operation::Call { entry: NodeId::new(callee.index()), exits }, span)
            }
        }
    }
}

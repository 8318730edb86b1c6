//! Turns `break` and `continue` into jumps out of labelled blocks.
//!
//! Each loop is one block, and each of its rounds another. Only a block that something leaves is kept.

use super::{Label, Statement, StatementKind};
use crate::support::source::Span;

#[derive(Default)]
pub struct Loops {
    /// A loop, one of its rounds, a loop inside that, and so on. Each has the jumps out of it so far.
    open: Vec<(Option<Label>, usize)>,
    labels: usize,
}

/// Where a block starts among the statements.
pub struct Start(usize);

impl Loops {
    pub fn open(&mut self, statements: &[Statement]) -> Start {
        self.open.push((None, 0));
        Start(statements.len())
    }

    /// The label to jump to, if a loop is open.
    pub fn leave(&mut self, is_break: bool) -> Option<Label> {
        let [.., whole, round] = &mut self.open[..] else { return None };
        let (label, jumps) = if is_break { whole } else { round };
        *jumps += 1;
        Some(*label.get_or_insert_with(|| {
            self.labels += 1;
            Label::new(self.labels)
        }))
    }

    /// Returns whether anything jumps to the end of the block.
    pub fn close(&mut self, Start(start): Start, span: Span, statements: &mut Vec<Statement>) -> bool {
        let Some((Some(label), mut jumps)) = self.open.pop() else { return false };
        // A jump that a compile-time condition chose is the last statement, and is not needed.
        let is_own_jump =
            |last: &mut Statement| matches!(last.kind, StatementKind::Break(own) if own == label);
        jumps -= usize::from(statements.pop_if(is_own_jump).is_some());
        if jumps > 0 {
            let body = statements.split_off(start);
            statements.push(Statement { kind: StatementKind::Block(label, body), span });
        }
        true
    }
}

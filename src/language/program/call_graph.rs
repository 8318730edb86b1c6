//! Checks on the expanded calls: there is no cycle, and a procedure that serves as a condition
//! always ends with a value.

use index_vec::{IndexVec, index_vec};
use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::census::{Call, Census};
use super::{Label, MAIN, ProcedureId, Program, Statement, StatementKind};
use crate::support::graph::post_order;
use crate::support::{Error, MOST_MISTAKES, Span};

/// How a procedure can end. One that is in a cycle counts as never returning until its turn comes.
#[derive(Clone, Copy, Default)]
struct Endings {
    can_return: bool,
    without_value: Option<Valueless>,
}

#[derive(Clone, Copy)]
enum Valueless {
    Return(Span),
    End,
}

pub fn check(Program { source, procedures, .. }: &Program, mistakes: &mut Vec<Error>) {
    if procedures.is_empty() {
        return;
    }
    let calls: IndexVec<ProcedureId, _> = procedures.iter().map(|each| Census::of(each).calls).collect();
    let mut cycles = Vec::new();
    let report_cycle = |path: &[ProcedureId], call: &Call| {
        if cycles.len() < MOST_MISTAKES {
            let cycle = path.iter().skip_while(|&&id| id != call.callee).chain([&call.callee]);
            let title = format!("call cycle: {}", cycle.map(|&id| &procedures[id].name).join(" -> "));
            let hint =
                "there is no call stack: use `while`, or end the recursion with a compile-time condition";
            cycles.push(source.error(call.span, title).with_hint(hint));
        }
    };
    let mut endings = index_vec![Endings::default(); procedures.len()];
    for id in post_order(&calls, [MAIN], |call| call.callee, report_cycle) {
        let mut finder =
            Finder { callees: &endings, endings: Endings::default(), broken: FxHashSet::default() };
        if finder.completes(&procedures[id].body) {
            finder.endings = Endings { can_return: true, without_value: Some(Valueless::End) };
        }
        endings[id] = finder.endings;
    }
    mistakes.extend(cycles);

    let conditions = calls.iter().flatten().filter(|call| call.is_condition);
    let valueless = conditions.filter_map(|call| Some((call, endings[call.callee].without_value?)));
    for (call, way) in valueless.unique_by(|(call, _)| call.span).take(MOST_MISTAKES) {
        let name = &procedures[call.callee].name;
        let hint = match way {
            Valueless::Return(span) => {
                format!("give the `return` on {} a value", source.line_seen_from(span.start, call.span.start))
            }
            Valueless::End => {
                format!("end every path through `{name}` with `return true;` or `return false;`")
            }
        };
        let title = format!("`{name}` is used as a condition, but can end without a value");
        mistakes.push(source.error(call.span, title).with_hint(hint));
    }
}

struct Finder<'a> {
    callees: &'a IndexVec<ProcedureId, Endings>,
    endings: Endings,
    /// The blocks that a reachable statement leaves.
    broken: FxHashSet<Label>,
}

impl Finder<'_> {
    fn completes(&mut self, block: &[Statement]) -> bool {
        block.iter().all(|statement| match &statement.kind {
            StatementKind::Move(..) | StatementKind::Swap(..) | StatementKind::Output(_) => true,
            StatementKind::Restart => false,
            StatementKind::Break(label) => {
                self.broken.insert(*label);
                false
            }
            StatementKind::Block(label, body) => self.completes(body) || self.broken.contains(label),
            StatementKind::Return(value) => {
                self.endings.can_return = true;
                if value.is_none() {
                    self.endings.without_value.get_or_insert(Valueless::Return(statement.span));
                }
                false
            }
            StatementKind::Call(callee) => self.callees[*callee].can_return,
            StatementKind::If { arms, otherwise } => {
                let taken = arms.iter().filter(|(condition, _)| condition.can_be(true)).map(|(_, body)| body);
                taken.chain([otherwise]).filter(|body| self.completes(body)).count() > 0
            }
            StatementKind::While(condition, body) => {
                self.completes(body);
                condition.can_be(false)
            }
        })
    }
}

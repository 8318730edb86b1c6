//! Checks on the expanded calls: there is no cycle, and a procedure that serves as a condition
//! always ends with a value.

use index_vec::{IndexSlice, IndexVec, index_vec};
use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::{
    Condition, Instruction, Label, MAIN, Procedure, ProcedureId, Statement, StatementKind, visit_block,
};
use crate::support::diagnostic::{Error, MOST_MISTAKES};
use crate::support::source::{Source, Span};

type Procedures = IndexSlice<ProcedureId, [Procedure]>;

#[derive(Clone, Copy)]
struct Call {
    callee: ProcedureId,
    span: Span,
    is_condition: bool,
}

#[derive(Clone, Copy)]
enum Visit {
    Ahead,
    Open,
    Done(Endings),
}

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

pub fn check(source: &Source, procedures: &Procedures, mistakes: &mut Vec<Error>) {
    if procedures.is_empty() {
        return;
    }
    let calls: IndexVec<ProcedureId, Vec<Call>> = procedures.iter().map(calls_in).collect();
    let mut visits = index_vec![Visit::Ahead; procedures.len()];
    let mut path = vec![(MAIN, calls[MAIN].iter())];
    let mut found = Vec::new();
    visits[MAIN] = Visit::Open;
    while let Some((caller, remaining)) = path.last_mut().filter(|_| found.len() < MOST_MISTAKES) {
        let Some(&Call { callee, span, .. }) = remaining.next() else {
            visits[*caller] = Visit::Done(endings(&procedures[*caller], &visits));
            path.pop();
            continue;
        };
        match visits[callee] {
            Visit::Ahead => {
                visits[callee] = Visit::Open;
                path.push((callee, calls[callee].iter()));
            }
            Visit::Open => {
                let cycle = path.iter().map(|(id, _)| *id).skip_while(|&id| id != callee).chain([callee]);
                let title = format!("call cycle: {}", cycle.map(|id| &procedures[id].name).join(" -> "));
                let hint =
                    "there is no call stack: use `while`, or end the recursion with a compile-time condition";
                found.push(source.error(span, title).with_hint(hint));
            }
            Visit::Done(_) => {}
        }
    }
    let valueless = calls.iter().flatten().filter_map(|call| match visits[call.callee] {
        Visit::Done(Endings { without_value: Some(way), .. }) if call.is_condition => Some((call, way)),
        _ => None,
    });
    mistakes.extend(found);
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

fn calls_in(procedure: &Procedure) -> Vec<Call> {
    let mut calls = Vec::new();
    visit_block(&procedure.body, &mut |instruction| match instruction {
        Instruction::Statement(&Statement { kind: StatementKind::Call(callee), span }) => {
            calls.push(Call { callee, span, is_condition: false });
        }
        Instruction::Condition(&Condition::Call(callee, span)) => {
            calls.push(Call { callee, span, is_condition: true })
        }
        _ => {}
    });
    calls
}

fn endings(procedure: &Procedure, visits: &IndexSlice<ProcedureId, [Visit]>) -> Endings {
    let mut walk = Walk { visits, endings: Endings::default(), broken: FxHashSet::default() };
    let reaches_end = walk.completes(&procedure.body);
    if reaches_end { Endings { can_return: true, without_value: Some(Valueless::End) } } else { walk.endings }
}

struct Walk<'a> {
    visits: &'a IndexSlice<ProcedureId, [Visit]>,
    endings: Endings,
    /// The blocks that a reachable statement leaves.
    broken: FxHashSet<Label>,
}

impl Walk<'_> {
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
            StatementKind::Call(callee) => {
                matches!(self.visits[*callee], Visit::Done(Endings { can_return: true, .. }))
            }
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

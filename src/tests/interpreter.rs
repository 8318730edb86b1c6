//! Section 4 of the paper as a small-step interpreter on the program's tree. It shares no code
//! with either lowering.

use std::hash::{Hash, Hasher};

use itertools::Itertools;

use crate::language::program::{Condition, Label, MAIN, ProcedureId, Program, Statement, StatementKind};
use crate::language::syntax::Connective;

/// A part of the tree, compared by where it is.
pub struct At<'a, T>(&'a [T]);

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Task<'a> {
    Run(At<'a, Statement>),
    Test(At<'a, Condition>),
    Negate,
    /// Tests the remaining operands unless the value in hand is this one.
    UnlessValueIs(bool, At<'a, Condition>),
    Choose(At<'a, (Condition, Vec<Statement>)>, At<'a, Statement>),
    Repeat(At<'a, Statement>),
    Return,
    EndOfBlock(Label),
    EndOfProcedure,
    Restart,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct State<'a> {
    pub tasks: Vec<Task<'a>>,
    pub value: bool,
    pub output: bool,
    pub registers: Vec<u8>,
}

impl<'a> State<'a> {
    pub fn calling(program: &'a Program, procedure: ProcedureId, registers: Vec<u8>, output: bool) -> Self {
        let tasks = vec![Task::EndOfProcedure, Task::Run(At(&program.procedures[procedure].body))];
        Self { tasks, value: false, output, registers }
    }

    /// Every spread of the total, with both outputs.
    pub fn starts(program: &'a Program, total: u8) -> Vec<Self> {
        let places = 0..program.registers.len();
        let spreads = places.clone().combinations_with_replacement(total.into());
        let spreads = spreads.map(|units| {
            places
                .clone()
                .map(|place| units.iter().filter(|&&unit| unit == place).count() as u8)
                .collect_vec()
        });
        spreads
            .cartesian_product([false, true])
            .map(|(spread, output)| Self::calling(program, MAIN, spread, output))
            .collect()
    }

    pub fn is_restarting(&self) -> bool {
        self.tasks == [Task::Restart]
    }

    /// A state that is restarting has none here: the caller says what a restart does.
    pub fn successors(&self, program: &'a Program) -> Vec<Self> {
        let one = |item| At(std::slice::from_ref(item));
        let body =
            |callee: &ProcedureId| [Task::EndOfProcedure, Task::Run(At(&program.procedures[*callee].body))];
        let mut next = self.clone();
        let tasks = &mut next.tasks;
        match tasks.pop() {
            None | Some(Task::Restart) => return Vec::new(),
            Some(
                Task::EndOfProcedure
                | Task::EndOfBlock(_)
                | Task::Run(At([]))
                | Task::Test(At([]))
                | Task::UnlessValueIs(_, At([])),
            ) => {}
            Some(Task::Negate) => next.value = !next.value,
            Some(Task::Return) => while tasks.pop().is_some_and(|task| task != Task::EndOfProcedure) {},
            Some(Task::UnlessValueIs(decisive, _)) if next.value == decisive => {}
            Some(Task::UnlessValueIs(decisive, At([first, rest @ ..]))) => {
                tasks.extend([Task::UnlessValueIs(decisive, At(rest)), Task::Test(one(first))]);
            }
            Some(Task::Choose(At(arms), otherwise)) => match arms {
                [(_, taken), ..] if next.value => tasks.push(Task::Run(At(taken))),
                [_, (condition, _), ..] => {
                    tasks.extend([Task::Choose(At(&arms[1..]), otherwise), Task::Test(one(condition))])
                }
                _ => tasks.push(Task::Run(otherwise)),
            },
            Some(Task::Repeat(whole)) => {
                let StatementKind::While(_, body) = &whole.0[0].kind else { unreachable!() };
                tasks.extend([Task::Run(whole), Task::Run(At(body))].into_iter().filter(|_| next.value));
            }
            Some(Task::Test(At([condition, ..]))) => match condition {
                Condition::Constant(value) => next.value = *value,
                Condition::Call(callee, _) => tasks.extend(body(callee)),
                Condition::Not(inner) => tasks.extend([Task::Negate, Task::Test(one(inner))]),
                Condition::Logic(connective, operands) => {
                    next.value = *connective == Connective::And;
                    tasks.push(Task::UnlessValueIs(!next.value, At(operands)));
                }
                Condition::Detect(register, _) => {
                    let values = [false, next.registers[register.index()] > 0];
                    return values.map(|value| Self { value, ..next.clone() }).into();
                }
            },
            Some(Task::Run(At([statement, rest @ ..]))) => {
                tasks.extend((!rest.is_empty()).then_some(Task::Run(At(rest))));
                next.value = false;
                match &statement.kind {
                    StatementKind::Move(from, _) if next.registers[from.index()] == 0 => return Vec::new(),
                    StatementKind::Move(from, to) => {
                        next.registers[from.index()] -= 1;
                        next.registers[to.index()] += 1;
                    }
                    StatementKind::Swap(a, b) => next.registers.swap(a.index(), b.index()),
                    StatementKind::Output(value) => next.output = *value,
                    StatementKind::Restart => *tasks = vec![Task::Restart],
                    StatementKind::Return(value) => {
                        tasks.extend(
                            [Task::Return]
                                .into_iter()
                                .chain(value.iter().map(|value| Task::Test(one(value)))),
                        );
                    }
                    StatementKind::Call(callee) => tasks.extend(body(callee)),
                    StatementKind::Block(label, body) => {
                        tasks.extend([Task::EndOfBlock(*label), Task::Run(At(body))])
                    }
                    StatementKind::Break(label) => while tasks.pop().unwrap() != Task::EndOfBlock(*label) {},
                    StatementKind::If { arms, otherwise } => {
                        tasks.extend([Task::Choose(At(arms), At(otherwise)), Task::Test(one(&arms[0].0))]);
                    }
                    StatementKind::While(condition, _) => {
                        tasks.extend([
                            Task::Repeat(At(std::slice::from_ref(statement))),
                            Task::Test(one(condition)),
                        ]);
                    }
                }
            }
        }
        vec![next]
    }
}

impl<T> Clone for At<'_, T> {
    fn clone(&self) -> Self {
        Self(self.0)
    }
}

impl<T> PartialEq for At<'_, T> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl<T> Eq for At<'_, T> {}

impl<T> Hash for At<'_, T> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        std::ptr::hash(self.0, hasher);
    }
}

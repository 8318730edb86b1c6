//! Unrolls loops, drops the branches that compile-time conditions rule out, and copies each
//! procedure for every argument list that reaches it.

use std::sync::Arc;

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::declarations::Declarations;
use super::evaluate::Evaluator;
use super::lint::outside_loop;
use super::value::{RegisterName, Value};
use super::{Condition, Label, MAIN, Procedure, ProcedureId, Program, RegisterId, Statement, StatementKind};
use crate::language::syntax::{self, Call, Expression, ExpressionKind, Item, RegisterKind, Values};
use crate::support::platform::with_stack;
use crate::support::{Error, MOST_MISTAKES, Setting, Span, Warning, wording};

/// A mistake in a loop recurs on every round, so more are tolerated than are shown.
const MOST_FAILURES: usize = 10 * MOST_MISTAKES;
const LONGEST_ARGUMENT_LIST: usize = 12;

/// After a mistake the result is partial, and only good for finding further mistakes.
pub fn expand(
    declarations: &Arc<Declarations>,
    warnings: Vec<Warning>,
    mistakes: &mut Vec<Error>,
) -> Program {
    let (registers, inputs, procedures, claims) = Default::default();
    let (source, shared) = (declarations.source.clone(), declarations.clone());
    let mut expander = Expander {
        declarations,
        evaluator: Evaluator::new(declarations, &declarations.source, None),
        mistakes,
        result: Program { source, registers, inputs, procedures, declarations: shared, claims, warnings },
        register_ids: FxHashMap::default(),
        copies: IndexMap::default(),
        current: None,
        instructions: 0,
        self_moves: FxHashSet::default(),
        statements: Vec::new(),
        open_blocks: Vec::new(),
        labels: 0,
    };
    for (position, item) in declarations.items.iter().enumerate() {
        let outcome = match item {
            _ if expander.should_stop() => break,
            Item::Registers(registers) => expander.declare(position, registers),
            Item::Parameter(parameter) => {
                expander.evaluator.apply(position, Vec::new(), parameter.name.span).map(drop)
            }
            _ => Ok(()),
        };
        expander.mistakes.extend(outcome.err());
    }
    match declarations.main() {
        Err(_) if declarations.states_predicate => {}
        Ok(main) => expander.procedures_from(main),
        Err(mistake) => expander.mistakes.push(mistake),
    }
    expander.result
}

struct Expander<'a> {
    declarations: &'a Declarations,
    evaluator: Evaluator<'a>,
    mistakes: &'a mut Vec<Error>,
    result: Program,
    register_ids: FxHashMap<RegisterName, RegisterId>,
    /// Each copy of a procedure, in the order of its id, with the first call of it.
    copies: IndexMap<(usize, Vec<Value>), Span, FxBuildHasher>,
    /// The name and first call of the copy in hand, if it has arguments.
    current: Option<(String, Span)>,
    instructions: u64,
    self_moves: FxHashSet<Span>,
    /// The statements of all blocks that are not finished, the innermost last.
    statements: Vec<Statement>,
    /// A loop, one of its rounds, a loop inside that, and so on. Each has the jumps out of it so far.
    open_blocks: Vec<(Option<Label>, usize)>,
    labels: usize,
}

impl<'a> Expander<'a> {
    fn should_stop(&self) -> bool {
        self.evaluator.is_exhausted() || self.mistakes.len() >= MOST_FAILURES
    }

    fn declare(&mut self, item: usize, declared: &'a syntax::RegisterDeclaration) -> Result<(), Error> {
        let length = match &declared.indices {
            Some(range) => self.evaluator.indices(item, range)?.1,
            None => 1,
        };
        let sides: &[bool] = if declared.kind == RegisterKind::Paired { &[false, true] } else { &[false] };
        let limit = self.declarations.limits.registers.min(i32::MAX as u64);
        if length.saturating_mul(sides.len() as u64) > limit - self.result.registers.len() as u64 {
            let title = format!("the program has more than {limit} registers");
            let hint = wording!["raise the limit with ", Setting::MaxRegisters];
            return Err(self.evaluator.exhaust(declared.name.span, title, hint));
        }
        for (offset, &is_partner) in (0..length).cartesian_product(sides) {
            let name = RegisterName { item, offset, is_partner };
            let id = self.result.registers.push(self.evaluator.show(&Value::Register(name)));
            self.register_ids.insert(name, id);
            if declared.kind == RegisterKind::Input {
                self.result.inputs.push(id);
            }
        }
        Ok(())
    }

    /// Works through a list, so that a long chain of calls needs no stack.
    fn procedures_from(&mut self, main: usize) {
        self.copies.insert((main, Vec::new()), Span::default());
        while let Some(((item, arguments), &first_call)) = self.copies.get_index(self.result.procedures.len())
        {
            if self.should_stop() {
                return self.result.procedures.clear();
            }
            let Item::Procedure(definition) = &self.declarations.items[*item] else {
                unreachable!("only procedures are copied");
            };
            let shown = arguments.iter().take(LONGEST_ARGUMENT_LIST).map(|value| self.evaluator.show(value));
            let more = (arguments.len() > LONGEST_ARGUMENT_LIST).then(|| "...".to_owned());
            let name = format!("{}({})", definition.name.text, shown.chain(more).join(", "));
            self.current = (!arguments.is_empty()).then(|| (name.clone(), first_call));
            let parameters = definition.parameters.iter().map(|name| name.text.as_str());
            self.evaluator.locals = parameters.zip(arguments.iter().cloned()).collect();
            let (body, _) = self.block(&definition.body);
            self.result.procedures.push(Procedure { name, span: definition.name.span, body });
        }
        if self.result.registers.is_empty() && self.mistakes.is_empty() {
            let (span, hint) =
                (self.result.procedures[MAIN].span, "the input needs one: write `registers x;`");
            self.mistakes.push(self.declarations.mistake(span, "the program has no register", hint));
        }
    }

    /// The statements of a block, and whether control can reach its end.
    fn block(&mut self, block: &'a [syntax::Statement]) -> (Vec<Statement>, bool) {
        let start = self.statements.len();
        let completes = self.append(block);
        (self.statements.split_off(start), completes)
    }

    /// Stops where control does, so that an early `return` can end a recursion.
    fn append(&mut self, block: &'a [syntax::Statement]) -> bool {
        block.iter().all(|statement| {
            !self.should_stop()
                && with_stack(|| self.statement(statement)).unwrap_or_else(|mistake| {
                    self.report(mistake, statement.span);
                    // A stand-in that never returns sets off no further complaints.
                    self.statements.push(Statement { kind: StatementKind::Restart, span: statement.span });
                    true
                })
        })
    }

    fn report(&mut self, mistake: Error, statement: Span) {
        self.mistakes.push(match &self.current {
            Some((name, call)) => {
                let line = self.declarations.source.line_seen_from(call.start, statement.start);
                mistake.with_note(format!("in `{name}`, called on {line}"))
            }
            None => mistake,
        });
    }

    fn statement(&mut self, statement: &'a syntax::Statement) -> Result<bool, Error> {
        use syntax::StatementKind as Written;
        let span = statement.span;
        self.evaluator.charge(1, span)?;
        let (kind, completes) = match &statement.kind {
            Written::Move(from, to) => {
                let (from, to) = (self.register(from)?, self.register(to)?);
                if from == to {
                    self.warn_of_self_move(from, span);
                }
                (StatementKind::Move(from, to), true)
            }
            Written::Swap(first, second) => match (self.register(first)?, self.register(second)?) {
                (first, second) if first == second => return Ok(true),
                (first, second) => (StatementKind::Swap(first, second), true),
            },
            Written::Output(value) => (StatementKind::Output(self.evaluator.boolean(value)?), true),
            Written::Restart if !self.result.inputs.is_empty() => {
                let title = "a program with `inputs` cannot `restart`";
                let hint =
                    "a restart would mix the inputs; the other registers start empty, so none is needed";
                return Err(self.declarations.mistake(span, title, hint));
            }
            Written::Restart => (StatementKind::Restart, false),
            Written::Return(value) => {
                let value = value.as_ref().map(|value| self.condition(value)).transpose()?;
                (StatementKind::Return(value), false)
            }
            Written::Call(call) => (StatementKind::Call(self.copy_for(call, span)?), true),
            Written::If { arms, otherwise } => return self.branches(arms, otherwise, span),
            Written::Break | Written::Continue => {
                let [.., whole, round] = &mut self.open_blocks[..] else {
                    return Err(outside_loop(self.declarations, statement));
                };
                let (label, jumps) = if matches!(statement.kind, Written::Break) { whole } else { round };
                *jumps += 1;
                self.labels += usize::from(label.is_none());
                (StatementKind::Break(*label.get_or_insert(Label::new(self.labels))), false)
            }
            Written::While(condition, body) => return self.repeat(condition, body, span),
            Written::For { variable, values, body } => {
                return self.unroll(&variable.text, values, body, span);
            }
        };
        self.count_instruction(span)?;
        self.statements.push(Statement { kind, span });
        Ok(completes)
    }

    fn branches(
        &mut self,
        arms: &'a [(Expression, syntax::Block)],
        mut otherwise: &'a [syntax::Statement],
        span: Span,
    ) -> Result<bool, Error> {
        let (mut kept, mut completes) = (Vec::new(), false);
        for (condition, body) in arms {
            match self.condition(condition)? {
                Condition::Constant(false) => {}
                Condition::Constant(true) => {
                    otherwise = body;
                    break;
                }
                condition if !condition.can_be(true) => kept.push((condition, Vec::new())),
                condition if !condition.can_be(false) => {
                    kept.push((Condition::Not(condition.into()), Vec::new()));
                    otherwise = body;
                    break;
                }
                condition => {
                    let (body, body_completes) = self.block(body);
                    completes |= body_completes;
                    kept.push((condition, body));
                }
            }
        }
        if kept.is_empty() {
            return Ok(self.append(otherwise));
        }
        let (otherwise, otherwise_completes) = self.block(otherwise);
        kept.shrink_to_fit();
        self.statements.push(Statement { kind: StatementKind::If { arms: kept, otherwise }, span });
        Ok(completes || otherwise_completes)
    }

    fn repeat(
        &mut self,
        condition: &'a Expression,
        body: &'a [syntax::Statement],
        span: Span,
    ) -> Result<bool, Error> {
        let condition = self.condition(condition)?;
        if matches!(condition, Condition::Constant(false)) {
            return Ok(true);
        }
        self.count_instruction(span)?;
        Ok(self.labelled(span, |this| {
            let start = this.statements.len();
            if condition.can_be(true) {
                this.labelled(span, |this| this.append(body));
            }
            let (completes, round) = (condition.can_be(false), this.statements.split_off(start));
            this.statements.push(Statement { kind: StatementKind::While(condition, round), span });
            completes
        }))
    }

    /// Expands a loop, which `break` leaves, or one of its rounds, which `continue` leaves. Only one that
    /// something leaves becomes a labelled block. Returns whether control can reach its end.
    fn labelled(&mut self, span: Span, expand: impl FnOnce(&mut Self) -> bool) -> bool {
        let start = self.statements.len();
        self.open_blocks.push((None, 0));
        let completes = expand(self);
        let Some((Some(label), mut jumps)) = self.open_blocks.pop() else { return completes };
        // A jump that a compile-time condition chose is the last statement, and is not needed.
        let is_own_jump =
            |last: &mut Statement| matches!(last.kind, StatementKind::Break(own) if own == label);
        jumps -= usize::from(self.statements.pop_if(is_own_jump).is_some());
        if jumps > 0 {
            let body = self.statements.split_off(start);
            self.statements.push(Statement { kind: StatementKind::Block(label, body), span });
        }
        true
    }

    fn unroll(
        &mut self,
        variable: &'a str,
        values: &'a Values,
        body: &'a [syntax::Statement],
        span: Span,
    ) -> Result<bool, Error> {
        let mut values: Box<dyn Iterator<Item = Value>> = match values {
            Values::List(list) => {
                let values: Vec<Value> =
                    list.iter().map(|value| self.evaluator.value(value)).try_collect()?;
                Box::new(values.into_iter())
            }
            Values::Range(range) => {
                let (first, length) = self.evaluator.range(range)?;
                self.evaluator.charge(length.saturating_mul(1 + first.bits() / 128), span)?;
                Box::new((0..length).map(move |offset| Value::Integer(&first + offset)))
            }
        };
        let round = |this: &mut Self, value| {
            this.evaluator.locals.push((variable, value));
            let goes_on = this.labelled(span, |this| this.append(body));
            this.evaluator.locals.pop();
            goes_on
        };
        Ok(self.labelled(span, |this| values.all(|value| round(this, value))))
    }

    fn condition(&mut self, expression: &'a Expression) -> Result<Condition, Error> {
        let span = expression.span;
        self.evaluator.charge(1, span)?;
        Ok(match &expression.kind {
            ExpressionKind::Detect(register) => {
                self.count_instruction(span)?;
                Condition::Detect(self.register(register)?, span)
            }
            ExpressionKind::Call(call) if self.procedure_called(call)?.is_some() => {
                self.count_instruction(span)?;
                Condition::Call(self.copy_for(call, span)?, span)
            }
            ExpressionKind::Not(inner) => match with_stack(|| self.condition(inner))? {
                Condition::Constant(value) => Condition::Constant(!value),
                Condition::Not(twice) => *twice,
                other => Condition::Not(other.into()),
            },
            ExpressionKind::Logic(connective, operands) => {
                let neutral = !connective.decisive();
                let mut kept = Vec::new();
                for operand in operands {
                    let operand = with_stack(|| self.condition(operand))?;
                    let goes_on = operand.can_be(neutral);
                    if !matches!(operand, Condition::Constant(value) if value == neutral) {
                        kept.push(operand);
                    }
                    if !goes_on {
                        break;
                    }
                }
                match kept.len() {
                    0 | 1 => kept.pop().unwrap_or(Condition::Constant(neutral)),
                    _ => Condition::Logic(*connective, kept),
                }
            }
            ExpressionKind::If { arms, otherwise } => {
                for (condition, then) in arms {
                    if self.evaluator.boolean(condition)? {
                        return with_stack(|| self.condition(then));
                    }
                }
                with_stack(|| self.condition(otherwise))?
            }
            _ => Condition::Constant(self.evaluator.boolean(expression)?),
        })
    }

    /// `None` for a function.
    fn procedure_called(&self, call: &Call) -> Result<Option<usize>, Error> {
        if self.declarations.built_in(call).is_some() {
            return Ok(None);
        }
        let item = self.declarations.callee(&self.declarations.source, call)?;
        Ok(matches!(self.declarations.items[item], Item::Procedure(_)).then_some(item))
    }

    fn copy_for(&mut self, call: &'a Call, span: Span) -> Result<ProcedureId, Error> {
        let Some(item) = self.procedure_called(call)? else {
            let title =
                format!("`{}` is a function, and a statement can only call a procedure", call.callee.text);
            let hint = "use its value in an argument or a condition";
            return Err(self.declarations.mistake(span, title, hint));
        };
        let arguments = self.evaluator.arguments(call)?;
        let copy = self.copies.entry((item, arguments));
        let (id, is_new) = (copy.index(), matches!(copy, indexmap::map::Entry::Vacant(_)));
        copy.or_insert(span);
        if is_new {
            self.count_instruction(span)?;
        }
        Ok(id.into())
    }

    fn register(&mut self, expression: &'a Expression) -> Result<RegisterId, Error> {
        let name = self.evaluator.register(expression)?;
        Ok(self.register_ids[&name])
    }

    fn count_instruction(&mut self, span: Span) -> Result<(), Error> {
        self.instructions += 1;
        let limit = self.declarations.limits.instructions;
        if self.instructions <= limit {
            return Ok(());
        }
        let title = format!("the program expands to more than {limit} instructions");
        Err(self.evaluator.runaway(span, title, Setting::MaxInstructions))
    }

    fn warn_of_self_move(&mut self, register: RegisterId, span: Span) {
        if self.self_moves.len() < MOST_MISTAKES && self.self_moves.insert(span) {
            let title = format!("this moves a unit from `{}` to itself", self.result.registers[register]);
            let hint = "it hangs if the register is empty, and does nothing otherwise";
            self.result.warnings.push(self.declarations.mistake(span, title, hint).into_warning());
        }
    }
}

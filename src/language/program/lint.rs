//! Checks on the text as written, which also cover the branches that expansion skips: unknown
//! names, argument counts, unreachable code and unused names.

use indexmap::IndexMap;
use itertools::Itertools;

use super::declarations::{Declarations, duplicate, name_of, parameters_of};
use crate::language::claim::TOTAL;
use crate::language::syntax::{
    Call, Expression, ExpressionKind, Item, Name, Range, RegisterKind, Statement, StatementKind, Values,
};
use crate::support::graph::breadth_first::BreadthFirst;
use crate::support::platform::with_stack;
use crate::support::{Error, MOST_MISTAKES, Span, Warning};

pub fn check(declarations: &Declarations, mistakes: &mut Vec<Error>) -> Vec<Warning> {
    let (findings, locals, uses, loops) = Default::default();
    let mut linter = Linter { declarations, mistakes, findings, locals, uses, loops };
    // A bundled procedure may call one that its importer has to declare, so it counts only once it is used.
    let items = &declarations.items;
    let is_bundled = |item| name_of(item).is_some_and(|name: &Name| declarations.is_bundled(name.span));
    let mut uses: Vec<Option<Vec<usize>>> =
        items.iter().map(|item| (!is_bundled(item)).then(|| linter.item(item))).collect();
    linter.unused_items(&mut uses);
    linter.findings.retain(|(span, ..)| !declarations.is_bundled(*span));
    linter.findings.sort_by_key(|(span, ..)| *span);
    let warning = |(span, title, hint)| declarations.mistake(span, title, hint).into_warning();
    linter.findings.into_iter().take(MOST_MISTAKES).map(warning).collect()
}

pub fn outside_loop(declarations: &Declarations, statement: &Statement) -> Error {
    let keyword = if matches!(statement.kind, StatementKind::Break) { "break" } else { "continue" };
    let hint = "it applies to a `while` or `for` of its own procedure; `return` leaves the procedure";
    declarations.mistake(statement.span, format!("`{keyword}` outside a loop"), hint)
}

struct Linter<'a> {
    declarations: &'a Declarations,
    mistakes: &'a mut Vec<Error>,
    findings: Vec<(Span, String, &'static str)>,
    /// Whether each name in scope has been used.
    locals: IndexMap<&'a str, bool>,
    /// The items that the current one names.
    uses: Vec<usize>,
    /// Whether each open loop has a `break`.
    loops: Vec<bool>,
}

impl<'a> Linter<'a> {
    fn item(&mut self, item: &'a Item) -> Vec<usize> {
        let parameters = parameters_of(item);
        self.locals.clear();
        for parameter in parameters {
            if self.locals.insert(&parameter.text, false).is_some() && !self.has_enough() {
                let first = parameters.iter().find(|first| first.text == parameter.text).unwrap_or(parameter);
                self.mistakes.push(duplicate(&self.declarations.source, parameter, first));
            }
        }
        match item {
            Item::Registers(registers) => registers.indices.iter().for_each(|range| self.range(range)),
            Item::Parameter(definition) | Item::Function(definition) => self.expression(&definition.body),
            Item::Procedure(definition) => drop(self.block(&definition.body)),
            Item::Claim(_, claim) => self.over_inputs([&**claim]),
            Item::Computes(outputs) => {
                let names =
                    self.declarations.outputs().filter_map(|output| Some(&*output.name.as_ref()?.text));
                let undeclared = names.filter(|name| !self.declarations.values.contains_key(*name));
                self.locals.extend(undeclared.map(|name| (name, false)));
                self.over_inputs(outputs.iter().map(|output| &output.value));
            }
        }
        for parameter in parameters {
            if !self.locals[parameter.text.as_str()] {
                self.unused("parameter", parameter);
            }
        }
        std::mem::take(&mut self.uses)
    }

    /// For expressions that may name `total`, which uses every input.
    fn over_inputs(&mut self, expressions: impl IntoIterator<Item = &'a Expression>) {
        self.locals.insert(TOTAL, false);
        expressions.into_iter().for_each(|expression| self.expression(expression));
        if self.locals[TOTAL] {
            let is_input = |item: &Item| matches!(item, Item::Registers(declared) if declared.kind == RegisterKind::Input);
            self.uses.extend(self.declarations.items.iter().positions(is_input));
        }
    }

    fn unused_items(&mut self, uses: &mut [Option<Vec<usize>>]) {
        let items = &self.declarations.items;
        let is_root = |item: &Item| match item {
            Item::Claim(..) | Item::Computes(_) => true,
            Item::Procedure(procedure) => procedure.name.text == "main",
            _ => false,
        };
        let named_by = |at: usize| uses[at].take().unwrap_or_else(|| self.item(&items[at]));
        let used = BreadthFirst::closure(items.iter().positions(is_root), named_by);
        for (_, item) in items.iter().enumerate().filter(|(position, _)| !used.contains(position)) {
            let kind = match item {
                Item::Registers(registers) if registers.kind == RegisterKind::Input => "input",
                Item::Registers(_) => "register",
                Item::Parameter(_) => "parameter",
                Item::Function(_) => "function",
                _ => "procedure",
            };
            let name = name_of(item).expect("a claim is a root");
            if !self.declarations.source.is_imported(name.span.start) {
                self.unused(kind, name);
            }
        }
    }

    fn unused(&mut self, kind: &str, name: &Name) {
        if !name.text.starts_with('_') {
            let title = format!("unused {kind} `{}`", name.text);
            self.findings.push((name.span, title, "remove it, or start its name with `_`"));
        }
    }

    /// Returns whether control can reach the end of the block.
    fn block(&mut self, block: &'a [Statement]) -> bool {
        let (mut reachable, mut warned) = (true, false);
        for statement in block {
            if !reachable && !std::mem::replace(&mut warned, true) {
                self.unreachable(statement, "the statement before it never lets control through");
            }
            reachable &= with_stack(|| self.statement(statement));
        }
        reachable
    }

    fn unreachable(&mut self, statement: &Statement, why: &'static str) {
        self.findings.push((statement.span, "unreachable code".to_owned(), why));
    }

    fn guarded(&mut self, condition: &'a Expression, body: &'a [Statement]) -> bool {
        self.expression(condition);
        if let (ExpressionKind::Boolean(false), Some(first)) = (&condition.kind, body.first()) {
            self.unreachable(first, "its condition is `false`");
        }
        self.block(body)
    }

    fn statement(&mut self, statement: &'a Statement) -> bool {
        match &statement.kind {
            StatementKind::Move(first, second) | StatementKind::Swap(first, second) => {
                self.expression(first);
                self.expression(second);
            }
            StatementKind::Output(value) => self.expression(value),
            StatementKind::Call(call) => self.call(call),
            StatementKind::Restart => return false,
            StatementKind::Break | StatementKind::Continue => {
                match self.loops.last_mut() {
                    Some(has_break) => *has_break |= matches!(statement.kind, StatementKind::Break),
                    None => self.mistakes.push(outside_loop(self.declarations, statement)),
                }
                return false;
            }
            StatementKind::Return(value) => {
                value.iter().for_each(|value| self.expression(value));
                return false;
            }
            StatementKind::If { arms, otherwise } => {
                let completing =
                    arms.iter().filter(|(condition, body)| self.guarded(condition, body)).count();
                return self.block(otherwise) || completing > 0;
            }
            StatementKind::While(condition, body) => {
                self.loops.push(false);
                self.guarded(condition, body);
                return self.loops.pop() == Some(true)
                    || !matches!(condition.kind, ExpressionKind::Boolean(true));
            }
            StatementKind::For { variable, values, body } => {
                match values {
                    Values::Range(range) => self.range(range),
                    Values::List(list) => list.iter().for_each(|value| self.expression(value)),
                }
                // An unused loop variable is how one writes "n times".
                let shadowed = self.locals.insert(&variable.text, true);
                self.loops.push(false);
                self.block(body);
                self.loops.pop();
                match shadowed {
                    Some(used) => self.locals.insert(&variable.text, used),
                    None => self.locals.swap_remove(variable.text.as_str()),
                };
            }
        }
        true
    }

    fn range(&mut self, range: &'a Range) {
        self.expression(&range.first);
        self.expression(&range.bound);
    }

    fn expression(&mut self, expression: &'a Expression) {
        with_stack(|| match &expression.kind {
            ExpressionKind::Integer(_) | ExpressionKind::Decimal(..) | ExpressionKind::Boolean(_) => {}
            ExpressionKind::Name(name) => self.name(name),
            ExpressionKind::Index(name, index) => {
                self.name(name);
                self.expression(index);
            }
            ExpressionKind::Call(call) => self.call(call),
            ExpressionKind::Partner(inner)
            | ExpressionKind::Negate(inner)
            | ExpressionKind::Not(inner)
            | ExpressionKind::Detect(inner) => self.expression(inner),
            ExpressionKind::Count(counted) => match &counted.kind {
                // Here `total` can only be a register of that name.
                ExpressionKind::Name(name) if name.text == TOTAL => self.declared_name(name),
                // A predicate has no registers, so this is a species of its network.
                ExpressionKind::Name(_) if self.declarations.states_predicate => {}
                _ => self.expression(counted),
            },
            ExpressionKind::Chain(first, others) | ExpressionKind::Ladder(first, others) => {
                self.expression(first);
                others.iter().for_each(|(_, operand)| self.expression(operand));
            }
            ExpressionKind::Logic(_, operands) => {
                operands.iter().for_each(|operand| self.expression(operand))
            }
            ExpressionKind::If { arms, otherwise } => {
                arms.iter()
                    .flat_map(|(condition, value)| [condition, value])
                    .for_each(|part| self.expression(part));
                self.expression(otherwise);
            }
        })
    }

    fn name(&mut self, name: &Name) {
        if let Some(used) = self.locals.get_mut(name.text.as_str()) {
            *used = true;
        } else {
            self.declared_name(name);
        }
    }

    fn declared_name(&mut self, name: &Name) {
        if !self.has_enough() && !self.declarations.is_implicit_input(&name.text) {
            let found = self.declarations.value(&self.declarations.source, name, self.locals.keys().copied());
            self.record(found);
        }
    }

    fn call(&mut self, call: &'a Call) {
        let source = &self.declarations.source;
        match self.declarations.built_in(call) {
            _ if self.has_enough() => {}
            Some(function) => {
                let arity = function.check_arity(call.arguments.len());
                self.mistakes.extend(arity.err().map(|mistake| mistake.at(source, call.callee.span)));
            }
            None => self.record(self.declarations.callee(source, call)),
        }
        call.arguments.iter().for_each(|argument| self.expression(argument));
    }

    fn record(&mut self, found: Result<usize, Error>) {
        match found {
            Ok(position) => self.uses.push(position),
            Err(mistake) => self.mistakes.push(mistake),
        }
    }

    fn has_enough(&self) -> bool {
        self.mistakes.len() >= MOST_MISTAKES
    }
}

//! Evaluation of compile-time expressions, within the limits.

mod counts;
mod operators;
mod sharing;

use std::mem::replace;

use num_bigint::BigInt;
use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

use super::declarations::{Declarations, name_of};
use super::value::{RegisterName, Rounded, Value};
use crate::language::claim::arithmetic::{self, abbreviate, in_message};
use crate::language::claim::{TOTAL, Term};
use crate::language::syntax::{
    Call, Connective, Expression, ExpressionKind, Item, Name, Range, RegisterKind,
};
use crate::support::platform::{deepest, with_stack};
use crate::support::{Error, ErrorKind, Setting, Source, Span, Wording, wording};
pub use counts::Counts;
pub use sharing::Sharing;

const DEEPEST_EVALUATION: usize = deepest(100_000);
/// Folding takes both branches of an open condition, so a recursion on a count would not end.
const DEEPEST_OPEN_CALL: usize = 1_000;
/// A remembered call takes memory, so it costs more than a plain step.
const STEPS_PER_CALL: u64 = 8;

/// Later entries hide earlier ones.
type Locals<'a> = Vec<(&'a str, Value)>;

/// Why evaluation failed, where that is more than a mistake at one place.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Setback {
    /// A limit was reached: nothing more should be evaluated.
    Exhausted,
    /// A function's result outgrew the integer limit, as a fast-growing family's will.
    Outgrown,
    /// The operands are at fault, and other values of `total` may do.
    Undefined,
}

/// What a place in the text needs.
#[derive(Clone, Copy)]
enum Sort {
    Integer,
    Condition,
    Register,
}

pub struct Evaluator<'a> {
    declarations: &'a Declarations,
    /// Where the expression in hand is written: a claim may come from the command line.
    source: &'a Source,
    pub locals: Locals<'a>,
    /// Only a claim has them.
    counts: Option<Counts<'a>>,
    /// Whether the whole is a claim that is being folded, even where `counts` is set aside.
    is_folding: bool,
    steps: u64,
    depth: usize,
    open_calls: usize,
    /// `None` while being computed. Functions are pure, so each call is evaluated once
    /// by the rules of a program, and once by those of a claim.
    results: FxHashMap<(usize, Vec<Value>, bool), Option<Value>>,
    arrays: FxHashMap<usize, (BigInt, u64)>,
    /// For a function: the terms that were set apart, because a call may use them several times.
    pub sharing: Option<Sharing>,
    /// For a function: the earlier outputs that a later one may name. There can be too many for [`Locals`].
    pub outputs: FxHashMap<&'a str, Value>,
    pub setback: Option<Setback>,
}

impl<'a> Evaluator<'a> {
    pub fn new(declarations: &'a Declarations, source: &'a Source, counts: Option<Counts<'a>>) -> Self {
        Self {
            declarations,
            source,
            locals: Vec::new(),
            counts,
            is_folding: matches!(counts, Some(Counts::Open)),
            steps: 0,
            depth: 0,
            open_calls: 0,
            results: FxHashMap::default(),
            arrays: FxHashMap::default(),
            sharing: None,
            outputs: FxHashMap::default(),
            setback: None,
        }
    }

    pub fn is_exhausted(&self) -> bool {
        matches!(self.setback, Some(Setback::Exhausted | Setback::Outgrown))
    }

    pub fn exhaust(&mut self, span: Span, title: String, hint: impl Into<Wording>) -> Error {
        self.setback = Some(Setback::Exhausted);
        Error::limit(title).at(self.source, span).with_hint(hint)
    }

    /// For work that has passed the limit of this setting.
    pub fn runaway(&mut self, span: Span, title: String, limit: Setting) -> Error {
        let hint = wording!["look for a loop or recursion without end, or raise the limit with ", limit];
        self.exhaust(span, title, hint)
    }

    pub fn charge(&mut self, steps: u64, span: Span) -> Result<(), Error> {
        self.steps = self.steps.saturating_add(steps);
        let limit = self.declarations.limits.expansion;
        if self.steps <= limit {
            return Ok(());
        }
        Err(self.runaway(span, format!("expansion takes more than {limit} steps"), Setting::MaxExpansion))
    }

    pub fn value(&mut self, expression: &'a Expression) -> Result<Value, Error> {
        if self.depth == DEEPEST_EVALUATION {
            let title = format!("evaluation is nested more than {DEEPEST_EVALUATION} levels deep");
            let hint = "look for a `fn` that calls itself without end";
            return Err(self.exhaust(expression.span, title, hint));
        }
        self.depth += 1;
        let result = with_stack(|| self.compute(expression));
        self.depth -= 1;
        let value = result?;
        self.charge(1 + value.weight() + self.locals.len() as u64 / 16, expression.span)?;
        Ok(value)
    }

    pub fn integer(&mut self, expression: &'a Expression) -> Result<BigInt, Error> {
        let value = self.value(expression)?;
        let counted = self.counted(value, expression.span)?;
        self.as_integer(counted, expression.span)
    }

    pub fn boolean(&mut self, expression: &'a Expression) -> Result<bool, Error> {
        let value = self.value(expression)?;
        self.as_boolean(value, expression.span)
    }

    pub fn register(&mut self, expression: &'a Expression) -> Result<RegisterName, Error> {
        match self.value(expression)? {
            Value::Register(register) => Ok(register),
            other => Err(self.wrong_kind(expression.span, Sort::Register, &other)),
        }
    }

    pub fn arguments(&mut self, call: &'a Call) -> Result<Vec<Value>, Error> {
        call.arguments.iter().map(|argument| self.value(argument)).collect()
    }

    /// The first value and the number of values, which saturates.
    pub fn range(&mut self, range: &'a Range) -> Result<(BigInt, u64), Error> {
        let first = self.integer(&range.first)?;
        let length = self.integer(&range.bound)? + u8::from(range.inclusive) - &first;
        Ok((first, length.max(BigInt::ZERO).to_u64().unwrap_or(u64::MAX)))
    }

    /// The indices of a register array.
    pub fn indices(&mut self, item: usize, range: &'a Range) -> Result<(BigInt, u64), Error> {
        if let Some(known) = self.arrays.get(&item) {
            return Ok(known.clone());
        }
        let indices = self.without_counts(|this| this.in_program(Vec::new(), |this| this.range(range)))?;
        self.arrays.insert(item, indices.clone());
        Ok(indices)
    }

    /// The value of a `param`, or of a `fn` on these arguments.
    pub fn apply(&mut self, item: usize, arguments: Vec<Value>, span: Span) -> Result<Value, Error> {
        if let Some(given) = self.declarations.overrides.get(&item) {
            return self.number(given, span);
        }
        let (Item::Parameter(definition) | Item::Function(definition)) = &self.declarations.items[item]
        else {
            unreachable!("callers pass a parameter or a function");
        };
        let arguments = arguments.into_iter().map(|argument| self.shared(argument)).collect();
        let key = (item, arguments, self.counts.is_some());
        match self.results.get(&key) {
            Some(Some(known)) => return Ok(known.clone()),
            Some(None) => {
                let title = format!("`{}` is defined by itself", definition.name.text);
                return Err(self.mistake(span, title, "a recursion needs a case that ends it"));
            }
            None => self.charge(STEPS_PER_CALL, span)?,
        }
        let names = definition.parameters.iter().map(|name| name.text.as_str());
        let scope = names.zip(key.1.iter().cloned()).collect();
        if self.open_calls > DEEPEST_OPEN_CALL && key.1.iter().any(|value| matches!(value, Value::Open(_))) {
            let title = format!("the recursion of `{}` depends on the input", definition.name.text);
            return Err(self.source.error(span, title).with_kind(ErrorKind::NotLinear));
        }
        self.results.insert(key.clone(), None);
        self.open_calls += 1;
        let result = self.in_program(scope, |this| this.value(&definition.body));
        self.open_calls -= 1;
        let result = result.map(|value| self.shared(value));
        match &result {
            Ok(value) => self.results.insert(key, Some(value.clone())),
            Err(_) => self.results.remove(&key),
        };
        result
    }

    /// A value as the source would write it.
    pub fn show(&self, value: &Value) -> String {
        match value {
            Value::Integer(integer) | Value::Rounded(Rounded { value: integer, .. }) => abbreviate(integer),
            Value::Boolean(boolean) => boolean.to_string(),
            Value::Open(term) => term.shown(),
            Value::Register(RegisterName { item, offset, is_partner }) => {
                let name = &name_of(&self.declarations.items[*item]).expect("registers have names").text;
                let index =
                    self.arrays.get(item).map(|(first, _)| format!("[{}]", abbreviate(&(first + offset))));
                format!("{}{name}{}", if *is_partner { "~" } else { "" }, index.unwrap_or_default())
            }
        }
    }

    /// Evaluates a part of a declaration, which sees only these locals.
    fn in_program<T>(&mut self, scope: Locals<'a>, evaluate: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (replace(&mut self.source, &self.declarations.source), replace(&mut self.locals, scope));
        let result = evaluate(self);
        (self.source, self.locals) = outer;
        result
    }

    /// A `param` or an array's bounds have one value, which no claim changes.
    fn without_counts<T>(&mut self, evaluate: impl FnOnce(&mut Self) -> T) -> T {
        let counts = self.counts.take();
        let result = evaluate(self);
        self.counts = counts;
        result
    }

    fn compute(&mut self, expression: &'a Expression) -> Result<Value, Error> {
        let span = expression.span;
        match &expression.kind {
            number @ (ExpressionKind::Integer(digits) | ExpressionKind::Decimal(digits, _)) => {
                self.within_limit(digits.bits(), span)?;
                self.number(number, span)
            }
            ExpressionKind::Boolean(boolean) => Ok(Value::Boolean(*boolean)),
            ExpressionKind::Name(name) => self.named(name, None),
            ExpressionKind::Index(name, index) => self.named(name, Some(index)),
            ExpressionKind::Call(call) if let Some(function) = self.declarations.built_in(call) => {
                self.built_in(function, call, span)
            }
            ExpressionKind::Call(call) => {
                let item = self.declarations.callee(self.source, call)?;
                if matches!(self.declarations.items[item], Item::Procedure(_)) {
                    return Err(self.not_constant(span, &format!("the procedure `{}`", call.callee.text)));
                }
                let arguments = self.arguments(call)?;
                self.apply(item, arguments, span)
            }
            ExpressionKind::Partner(inner) => self.partner(inner, span),
            ExpressionKind::Negate(inner) => self.negate(inner, span),
            ExpressionKind::Not(inner) => match self.value(inner)? {
                Value::Open(term) => Term::not(term, self.place(span)).map(Value::Open),
                known => Ok(Value::Boolean(!self.as_boolean(known, inner.span)?)),
            },
            ExpressionKind::Detect(_) => Err(self.not_constant(span, "`detect`")),
            ExpressionKind::Count(counted) => self.count(counted, span),
            ExpressionKind::Chain(first, others) => {
                let mut left = self.value(first)?;
                let mut left_span = first.span;
                for (operator, operand) in others {
                    let right = self.value(operand)?;
                    left = self.binary(*operator, (left, left_span), (right, operand.span))?;
                    left_span = left_span.to(operand.span);
                }
                Ok(left)
            }
            ExpressionKind::Ladder(first, links) => self.ladder(first, links, span),
            ExpressionKind::Logic(connective, operands) => self.logic(*connective, operands, span),
            ExpressionKind::If { arms, otherwise } => self.choice(arms, otherwise, span),
        }
    }

    fn number(&self, literal: &ExpressionKind, span: Span) -> Result<Value, Error> {
        match literal {
            ExpressionKind::Decimal(digits, places) => {
                Term::decimal(digits.clone(), *places, self.place(span)).map(Value::Open)
            }
            ExpressionKind::Integer(integer) => Ok(Value::Integer(integer.clone())),
            _ => unreachable!("callers pass a number"),
        }
    }

    fn logic(
        &mut self,
        connective: Connective,
        operands: &'a [Expression],
        span: Span,
    ) -> Result<Value, Error> {
        let mut open = Vec::new();
        for operand in operands {
            match self.value(operand)? {
                Value::Open(term) => open.push(term),
                known => {
                    if self.as_boolean(known, operand.span)? == connective.decisive() {
                        return Ok(Value::Boolean(connective.decisive()));
                    }
                }
            }
        }
        if open.is_empty() {
            return Ok(Value::Boolean(!connective.decisive()));
        }
        Term::logic(connective, open, self.place(span)).map(Value::Open)
    }

    fn choice(
        &mut self,
        arms: &'a [(Expression, Expression)],
        otherwise: &'a Expression,
        span: Span,
    ) -> Result<Value, Error> {
        for (position, (condition, then)) in arms.iter().enumerate() {
            match self.value(condition)? {
                Value::Open(condition) => {
                    let then = self.value(then)?;
                    let later = with_stack(|| self.choice(&arms[position + 1..], otherwise, span))?;
                    let (then, later) = (self.as_term(then, span)?, self.as_term(later, span)?);
                    return Term::choice(condition, then, later, self.place(span)).map(Value::Open);
                }
                known => {
                    if self.as_boolean(known, condition.span)? {
                        return self.value(then);
                    }
                }
            }
        }
        self.value(otherwise)
    }

    /// The body of a `fn` or a `param` sees no output.
    fn local(&self, name: &str) -> Option<&Value> {
        let innermost = self.locals.iter().rev().find(|(local, _)| *local == name).map(|(_, value)| value);
        innermost.or_else(|| self.outputs.get(name).filter(|_| self.open_calls == 0))
    }

    fn named(&mut self, name: &Name, index: Option<&'a Expression>) -> Result<Value, Error> {
        let Name { text, span } = name;
        let single = match self.local(text) {
            Some(value) => value.clone(),
            None if text == TOTAL && self.counts.is_some() => self.input(text, *span)?,
            None if self.counts.is_some() && self.declarations.is_implicit_input(text) => {
                let index = index.map(|index| self.integer(index)).transpose()?;
                let subscript = index.map(|index| format!("[{}]", abbreviate(&index))).unwrap_or_default();
                return self.input(&format!("{text}{subscript}"), *span);
            }
            None => {
                let local_names =
                    self.locals.iter().map(|(local, _)| *local).chain(self.outputs.keys().copied());
                let nearby = local_names.chain(self.counts.map(|_| TOTAL));
                let item = self.declarations.value(self.source, name, nearby)?;
                match &self.declarations.items[item] {
                    Item::Registers(registers) => match &registers.indices {
                        Some(range) => return self.element(item, range, name, index),
                        None => Value::Register(RegisterName { item, offset: 0, is_partner: false }),
                    },
                    _ => self.without_counts(|this| this.apply(item, Vec::new(), *span))?,
                }
            }
        };
        if index.is_none() {
            return Ok(single);
        }
        let title = format!("`{text}` is {} and takes no index", single.kind());
        Err(self.mistake(*span, title, "an array is declared as in `registers x[1..=3];`"))
    }

    fn element(
        &mut self,
        item: usize,
        range: &'a Range,
        Name { text, span }: &Name,
        index: Option<&'a Expression>,
    ) -> Result<Value, Error> {
        let (first, length) = self.indices(item, range)?;
        let Some(index) = index else {
            let hint = format!("pick one, as in `{text}[{}]`", abbreviate(&first));
            return Err(self.mistake(*span, format!("`{text}` is an array of registers"), &hint));
        };
        let wanted = self.integer(index)?;
        let Some(offset) = (&wanted - &first).to_u64().filter(|&offset| offset < length) else {
            let hint = match length {
                0 => format!("`{text}` has no elements"),
                _ => {
                    format!("its indices are {}..={}", in_message(&first), in_message(&(&first + length - 1)))
                }
            };
            let title = format!("index {} is out of range for `{text}`", in_message(&wanted));
            self.setback = Some(Setback::Undefined);
            return Err(self.source.error(index.span, title).with_hint(hint));
        };
        Ok(Value::Register(RegisterName { item, offset, is_partner: false }))
    }

    fn partner(&mut self, inner: &'a Expression, span: Span) -> Result<Value, Error> {
        let register = self.register(inner)?;
        match &self.declarations.items[register.item] {
            Item::Registers(declared) if declared.kind != RegisterKind::Paired => {
                let name = self.show(&Value::Register(register));
                let hint = format!("declare `{}` with `paired registers`", declared.name.text);
                Err(self.mistake(span, format!("`~` on `{name}`, which is not a paired register"), &hint))
            }
            _ => Ok(Value::Register(RegisterName { is_partner: !register.is_partner, ..register })),
        }
    }

    fn within_limit(&mut self, bits: u64, span: Span) -> Result<(), Error> {
        arithmetic::allow_bits(bits, self.declarations.limits.integer_bits).map_err(|too_long| {
            self.setback = Some(if self.open_calls > 0 { Setback::Outgrown } else { Setback::Exhausted });
            too_long.at(self.source, span)
        })
    }

    fn as_integer(&self, value: Value, span: Span) -> Result<BigInt, Error> {
        match value {
            Value::Integer(integer) | Value::Rounded(Rounded { value: integer, .. }) => Ok(integer),
            Value::Open(term) if !term.is_constant() => {
                let open = self.source.error(span, "this index depends on the input");
                Err(open.with_kind(ErrorKind::NotLinear))
            }
            other => Err(self.wrong_kind(span, Sort::Integer, &other)),
        }
    }

    fn as_boolean(&self, value: Value, span: Span) -> Result<bool, Error> {
        match value {
            Value::Boolean(boolean) => Ok(boolean),
            other => Err(self.wrong_kind(span, Sort::Condition, &other)),
        }
    }

    fn wrong_kind(&self, span: Span, sort: Sort, found: &Value) -> Error {
        let shown = if let Value::Integer(integer) = found { in_message(integer) } else { self.show(found) };
        let wanted = ["an integer", "a condition", "a register"][sort as usize];
        let hint = match (found, sort) {
            (Value::Register(_), _) if self.counts.is_some() => {
                &format!("a claim can name `total` and `inputs`; in `ensures`, `[{shown}]` is a count")
            }
            (Value::Register(_), _) => {
                &format!("a register's count cannot be read; test it with `detect {shown}`")
            }
            (Value::Open(_), Sort::Integer) => "a decimal can be added, multiplied and compared",
            (_, Sort::Condition) => "compare it, as in `i > 0`",
            _ => &format!("give {wanted} here, or check the arguments of the call"),
        };
        self.mistake(span, format!("expected {wanted}, but `{shown}` is {}", found.kind()), hint)
    }

    fn not_constant(&self, span: Span, what: &str) -> Error {
        let hint = "use it in the condition of an `if`, `while` or `return` statement";
        self.mistake(span, format!("{what} has no value at compile time"), hint)
    }

    fn mistake(&self, span: Span, title: String, hint: &str) -> Error {
        self.source.error(span, title).with_hint(hint)
    }
}

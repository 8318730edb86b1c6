//! What a claim can read and a program cannot: `total`, the inputs, and `[x]`.

use super::{Evaluator, Sort};
use crate::language::claim::{Place, Term, Valuation, Variable};
use crate::language::program::value::{Rounded, Value};
use crate::language::syntax::{Expression, ExpressionKind, Item, RegisterKind};
use crate::support::{Error, Span};

#[derive(Clone, Copy)]
pub enum Counts<'a> {
    /// The counts stay variables, so that evaluating a claim folds it into a term.
    Open,
    Given(Valuation<'a>),
}

impl<'a> Evaluator<'a> {
    /// A value as part of a claim.
    pub fn as_term(&self, value: Value, span: Span) -> Result<Term, Error> {
        match self.counted(value, span)? {
            Value::Integer(integer) => Ok(Term::integer(integer, self.place(span))),
            Value::Boolean(boolean) => Ok(Term::boolean(boolean, self.place(span))),
            Value::Open(term) => Ok(term),
            Value::Rounded(Rounded { value, unfolded }) => Ok(Term::folded_from(value, unfolded)),
            register => Err(self.wrong_kind(span, Sort::Integer, &register)),
        }
    }

    /// In a claim, an input register stands for its count at the start.
    pub(super) fn counted(&self, value: Value, span: Span) -> Result<Value, Error> {
        let Value::Register(register) = value else { return Ok(value) };
        let declared = &self.declarations.items[register.item];
        let is_input =
            matches!(declared, Item::Registers(registers) if registers.kind == RegisterKind::Input);
        if is_input && self.counts.is_some() { self.input(&self.show(&value), span) } else { Ok(value) }
    }

    pub(super) fn input(&self, name: &str, span: Span) -> Result<Value, Error> {
        self.variable(Variable::Input(name.to_owned()), span)
    }

    /// The value of `[counted]`.
    pub(super) fn count(&mut self, counted: &'a Expression, span: Span) -> Result<Value, Error> {
        let is_local = |name: &str| self.local(name).is_some();
        let is_declared = |name: &str| self.declarations.values.contains_key(name);
        let register = match &counted.kind {
            // It may be a species of the compiled network.
            ExpressionKind::Name(name) if !is_local(&name.text) && !is_declared(&name.text) => {
                return self.variable(Variable::Count(name.text.clone()), span);
            }
            // A register may be named `total`, and here that is the one meant.
            ExpressionKind::Name(_) => self.without_counts(|this| this.register(counted))?,
            _ => self.register(counted)?,
        };
        self.variable(Variable::Count(self.show(&Value::Register(register))), span)
    }

    pub(super) fn place(&self, span: Span) -> Place {
        Place::new(self.source, span)
    }

    fn variable(&self, variable: Variable, span: Span) -> Result<Value, Error> {
        match self.counts {
            Some(Counts::Open) => Ok(Value::Open(Term::variable(variable, self.place(span)))),
            Some(Counts::Given(counts)) => {
                let count = counts(&variable).map_err(|error| error.at(self.source, span))?;
                Ok(Value::Integer(count.into()))
            }
            None => {
                let title = format!("`{variable}` has no value at compile time");
                Err(self.mistake(span, title, "only `ensures` and `always` can read a count"))
            }
        }
    }
}

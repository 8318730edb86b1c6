//! Operators and built-in functions, on values that are known and on those that are still open.

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;

use super::{Evaluator, Setback};
use crate::language::claim::{Function, Term, arithmetic};
use crate::language::program::value::{Rounded, Value};
use crate::language::syntax::{Call, Expression, Operator, Precedence};
use crate::support::{Error, Span};

/// A longer way to a number is no fraction that somebody typed, and is not kept.
const LARGEST_UNFOLDED: u64 = 32;

/// A value and where it is written.
pub type Operand = (Value, Span);

impl<'a> Evaluator<'a> {
    pub fn negate(&mut self, inner: &'a Expression, span: Span) -> Result<Value, Error> {
        let (value, inner) = (self.value(inner)?, inner.span);
        Ok(match self.counted(value, inner)? {
            Value::Open(term) => Value::Open(Term::negate(term, self.place(span))?),
            Value::Rounded(Rounded { value, unfolded }) => {
                rounded(-value, Term::negate(unfolded, self.place(span))?)
            }
            known => Value::Integer(-self.as_integer(known, inner)?),
        })
    }

    pub fn binary(&mut self, operator: Operator, left: Operand, right: Operand) -> Result<Value, Error> {
        let span = left.1.to(right.1);
        let compares_as_is = match (&left.0, &right.0) {
            (Value::Boolean(_), Value::Boolean(_)) => true,
            (Value::Register(_), Value::Register(_)) => self.counts.is_none(),
            _ => false,
        };
        if compares_as_is && matches!(operator, Operator::Equal | Operator::NotEqual) {
            return Ok(Value::Boolean((left.0 == right.0) == (operator == Operator::Equal)));
        }
        let ((left, left_span), (right, right_span)) = (left, right);
        let (left, right) = (self.counted(left, left_span)?, self.counted(right, right_span)?);
        let as_term = |this: &Self, left, right| {
            let (left, right) = (this.as_term(left, left_span)?, this.as_term(right, right_span)?);
            Term::binary(operator, left, right, this.place(span))
        };
        if matches!(left, Value::Open(_)) || matches!(right, Value::Open(_)) {
            return self.settled(as_term(self, left, right)?, span);
        }
        let is_rounded = self.is_folding && is_rounded(operator, &left, &right);
        let unfolded = is_rounded.then(|| as_term(self, left.clone(), right.clone())).transpose()?;
        let (left, right) = (self.as_integer(left, left_span)?, self.as_integer(right, right_span)?);
        Ok(match (self.arithmetic(operator, left, right, span)?, unfolded) {
            (Value::Integer(value), Some(unfolded)) => rounded(value, unfolded),
            (result, _) => result,
        })
    }

    pub fn ladder(
        &mut self,
        first: &'a Expression,
        links: &'a [(Operator, Expression)],
        span: Span,
    ) -> Result<Value, Error> {
        let first = self.term(first)?;
        let link = |(operator, operand): &'a (_, _)| self.term(operand).map(|term| (*operator, term));
        let links = links.iter().map(link).try_collect()?;
        self.settled(Term::ladder(first, links, self.place(span))?, span)
    }

    pub fn built_in(&mut self, function: Function, call: &'a Call, span: Span) -> Result<Value, Error> {
        let arguments = call.arguments.iter().map(|argument| self.term(argument)).try_collect()?;
        self.settled(Term::call(function, arguments, self.place(span))?, span)
    }

    pub fn term(&mut self, expression: &'a Expression) -> Result<Term, Error> {
        let value = self.value(expression)?;
        self.as_term(value, expression.span)
    }

    /// The value of a term, unless it has a count in it or is a decimal.
    fn settled(&mut self, term: Term, span: Span) -> Result<Value, Error> {
        if !term.is_constant() || (term.places() > 0 && !term.is_condition()) {
            return Ok(Value::Open(term));
        }
        self.charge(term.size(), span)?;
        term.value(self.declarations.limits).map(Value::from)
    }

    fn arithmetic(
        &mut self,
        operator: Operator,
        left: BigInt,
        right: BigInt,
        span: Span,
    ) -> Result<Value, Error> {
        let (bits, steps) = arithmetic::forecast(operator, &left, &right);
        self.within_limit(bits, span)?;
        self.charge(steps + left.bits() / 128, span)?;
        let result = arithmetic::apply(operator, left, right).map_err(|undefined| {
            self.setback = Some(Setback::Undefined);
            undefined.at(self.source, span)
        })?;
        let result = Value::from(result);
        if let Value::Integer(integer) = &result {
            self.within_limit(integer.bits(), span)?;
        }
        Ok(result)
    }
}

/// Whether the result owes something to a division that lost a remainder.
fn is_rounded(operator: Operator, left: &Value, right: &Value) -> bool {
    match (left, right) {
        _ if operator.precedence() == Precedence::Comparison => false,
        (Value::Integer(dividend), Value::Integer(divisor)) => {
            operator == Operator::Divide && !dividend.is_multiple_of(divisor)
        }
        _ => matches!(left, Value::Rounded(_)) || matches!(right, Value::Rounded(_)),
    }
}

fn rounded(value: BigInt, unfolded: Term) -> Value {
    if unfolded.size() > LARGEST_UNFOLDED {
        Value::Integer(value)
    } else {
        Value::Rounded(Rounded { value, unfolded })
    }
}

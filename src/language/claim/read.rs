//! Syntax to term, for a claim that has no program to look names up in.

use itertools::Itertools;

use super::arithmetic::abbreviate;
use super::evaluate::Calculator;
use super::term::{Function, Place, Term, Variable};
use crate::language::syntax::{Expression, ExpressionKind};
use crate::support::platform::with_stack;
use crate::support::{Error, Limits, Source};

pub struct Reader<'a> {
    source: &'a Source,
    calculator: Calculator,
}

impl<'a> Reader<'a> {
    pub fn new(source: &'a Source, limits: Limits) -> Self {
        Self { source, calculator: Calculator::new(limits) }
    }

    pub fn term(&mut self, expression: &Expression) -> Result<Term, Error> {
        let place = Place::new(self.source, expression.span);
        with_stack(|| match &expression.kind {
            ExpressionKind::Integer(value) => Ok(Term::integer(value.clone(), place)),
            ExpressionKind::Decimal(digits, places) => Term::decimal(digits.clone(), *places, place),
            ExpressionKind::Boolean(value) => Ok(Term::boolean(*value, place)),
            ExpressionKind::Name(_) | ExpressionKind::Index(..) => {
                Ok(Term::variable(Variable::Input(self.name(expression)?), place))
            }
            ExpressionKind::Count(counted) => Ok(Term::variable(Variable::Count(self.name(counted)?), place)),
            ExpressionKind::Negate(inner) => Term::negate(self.term(inner)?, place),
            ExpressionKind::Not(inner) => Term::not(self.term(inner)?, place),
            ExpressionKind::Chain(first, links) => {
                let mut left = self.term(first)?;
                for (operator, operand) in links {
                    let so_far = Place::new(self.source, first.span.to(operand.span));
                    left = Term::binary(*operator, left, self.term(operand)?, so_far)?;
                }
                Ok(left)
            }
            ExpressionKind::Ladder(first, links) => {
                let first = self.term(first)?;
                let link = |(operator, operand): &(_, _)| self.term(operand).map(|term| (*operator, term));
                let links = links.iter().map(link).try_collect()?;
                Term::ladder(first, links, place)
            }
            ExpressionKind::Logic(connective, operands) => {
                let operands = operands.iter().map(|operand| self.term(operand)).try_collect()?;
                Term::logic(*connective, operands, place)
            }
            ExpressionKind::If { arms, otherwise } => {
                let mut later = self.term(otherwise)?;
                for (condition, then) in arms.iter().rev() {
                    later = Term::choice(self.term(condition)?, self.term(then)?, later, place.clone())?;
                }
                Ok(later)
            }
            ExpressionKind::Call(call) if let Some(function) = Function::named(&call.callee.text) => {
                let arguments = call.arguments.iter().map(|argument| self.term(argument)).try_collect()?;
                Term::call(function, arguments, place)
            }
            ExpressionKind::Call(call) => {
                let unknown = Error::new(format!("unknown function `{}`", call.callee.text));
                let hint = "there are `min`, `max` and `abs`; a .pp file can declare others with `fn`";
                Err(place.locate(unknown).with_hint(hint))
            }
            ExpressionKind::Partner(_) | ExpressionKind::Detect(_) => {
                let misplaced = Error::new("a claim cannot use a register like this");
                Err(place.locate(misplaced).with_hint("in `ensures`, `[x]` is the count of the register x"))
            }
        })
    }

    /// As a program prints it: `x`, `a[1]` or `~x[-1]`.
    fn name(&mut self, expression: &Expression) -> Result<String, Error> {
        match &expression.kind {
            ExpressionKind::Name(name) => Ok(name.text.clone()),
            ExpressionKind::Index(name, index) => Ok(format!("{}[{}]", name.text, self.index(index)?)),
            ExpressionKind::Partner(inner) => {
                let name = self.name(inner)?;
                Ok(name.strip_prefix('~').map_or_else(|| format!("~{name}"), str::to_owned))
            }
            _ => Err(self
                .source
                .error(expression.span, "expected a species or a register")
                .with_hint("write its name in the brackets, as in `[L]`")),
        }
    }

    fn index(&mut self, expression: &Expression) -> Result<String, Error> {
        let index = self.term(expression)?;
        index.require_integer()?;
        let no_counts =
            |_: &Variable| Err(Error::new("an index must be a constant").with_hint("write `a[1]`"));
        Ok(abbreviate(&self.calculator.integer(&index, &no_counts)?))
    }
}

//! The value of a claim for given counts.

use itertools::Itertools;
use num_bigint::BigInt;

use super::arithmetic::{self, Constant};
use super::term::{Place, Term, TermKind, Variable};
use crate::language::syntax::Operator;
use crate::support::platform::with_stack;
use crate::support::{Error, Limits, Setting};

/// The count that each variable stands for. An error is given the variable's place.
pub type Valuation<'a> = &'a dyn Fn(&Variable) -> Result<u128, Error>;

/// Does arithmetic within the limits on its length and its cost.
pub struct Calculator {
    limits: Limits,
    pub(super) steps: u64,
}

impl Term {
    /// For a term that has no variable.
    pub fn value(&self, limits: Limits) -> Result<Constant, Error> {
        Calculator::new(limits).value(self, &|_| unreachable!("it is constant"))
    }
}

impl Calculator {
    pub fn new(limits: Limits) -> Self {
        Self { limits, steps: 0 }
    }

    /// From the left, and no further than needed.
    pub fn value(&mut self, term: &Term, counts: Valuation) -> Result<Constant, Error> {
        with_stack(|| {
            Ok(match term.kind() {
                TermKind::Integer(value) => Constant::Integer(value.clone()),
                TermKind::Boolean(value) => Constant::Boolean(*value),
                TermKind::Variable(variable) => {
                    let count = counts(variable).map_err(|error| term.place().locate(error))?;
                    Constant::Integer(count.into())
                }
                TermKind::Negate(inner) => Constant::Integer(-self.integer(inner, counts)?),
                TermKind::Not(inner) => Constant::Boolean(!self.holds(inner, counts)?),
                TermKind::Chain(first, links) => {
                    let mut left = self.value(first, counts)?;
                    for (operator, operand) in links {
                        let right = self.value(operand, counts)?;
                        left = self.apply(*operator, left, right, term.place())?;
                    }
                    left
                }
                TermKind::Logic(connective, operands) => {
                    for operand in operands {
                        if self.holds(operand, counts)? == connective.decisive() {
                            return Ok(Constant::Boolean(connective.decisive()));
                        }
                    }
                    Constant::Boolean(!connective.decisive())
                }
                TermKind::Call(function, arguments) => {
                    let values: Vec<BigInt> =
                        arguments.iter().map(|argument| self.integer(argument, counts)).try_collect()?;
                    Constant::Integer(function.apply(values.into_iter()))
                }
                TermKind::If { condition, then, otherwise } => {
                    let chosen = if self.holds(condition, counts)? { then } else { otherwise };
                    self.value(chosen, counts)?
                }
            })
        })
    }

    pub fn holds(&mut self, condition: &Term, counts: Valuation) -> Result<bool, Error> {
        Ok(self.value(condition, counts)? == Constant::Boolean(true))
    }

    pub fn integer(&mut self, term: &Term, counts: Valuation) -> Result<BigInt, Error> {
        match self.value(term, counts)? {
            Constant::Integer(value) => Ok(value),
            Constant::Boolean(_) => unreachable!("a term's operands are of the right sort"),
        }
    }

    pub fn apply(
        &mut self,
        operator: Operator,
        left: Constant,
        right: Constant,
        place: &Place,
    ) -> Result<Constant, Error> {
        let (left, right) = match (left, right) {
            (Constant::Integer(left), Constant::Integer(right)) => (left, right),
            (left, right) => return Ok(Constant::Boolean((left == right) == (operator == Operator::Equal))),
        };
        let locate = |error| place.locate(error);
        let (bits, steps) = arithmetic::forecast(operator, &left, &right);
        arithmetic::allow_bits(bits, self.limits.integer_bits).map_err(locate)?;
        self.steps = self.steps.saturating_add(steps + left.bits() / 128);
        if self.steps > self.limits.expansion {
            let title = format!("the claim takes more than {} steps to evaluate", self.limits.expansion);
            return Err(locate(Error::limit(title)).raised_by(Setting::MaxExpansion));
        }
        let result = arithmetic::apply(operator, left, right).map_err(locate)?;
        if let Constant::Integer(value) = &result {
            arithmetic::allow_bits(value.bits(), self.limits.integer_bits).map_err(locate)?;
        }
        Ok(result)
    }
}

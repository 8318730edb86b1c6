//! Term to formula.

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::cases::Cases;
use super::sums::Linear;
use super::{Affine, Formula};
use crate::language::claim::arithmetic::{Constant, division_by_zero};
use crate::language::claim::evaluate::Calculator;
use crate::language::claim::term::{Function, Place, Term, TermKind, Variable};
use crate::language::syntax::{Connective, Operator};
use crate::support::platform::with_stack;
use crate::support::{Error, ErrorKind, Limits};

/// `meaning` says which sum of unknowns each variable is. Its errors get the variable's place.
pub fn linearize(
    condition: &Term,
    limits: Limits,
    meaning: &mut dyn FnMut(&Variable) -> Result<Affine, Error>,
) -> Result<Formula, Error> {
    Converter { calculator: Calculator::new(limits), meaning, cases: Cases::default() }.formula(condition)
}

struct Converter<'a> {
    calculator: Calculator,
    meaning: &'a mut dyn FnMut(&Variable) -> Result<Affine, Error>,
    cases: Cases,
}

impl Converter<'_> {
    fn formula(&mut self, term: &Term) -> Result<Formula, Error> {
        let locate = |error| term.place().locate(error);
        with_stack(|| match term.kind() {
            TermKind::Boolean(value) => Ok(Formula::Constant(*value)),
            TermKind::Not(inner) => Ok(self.formula(inner)?.negated()),
            TermKind::Logic(connective, operands) => {
                let operands: Vec<Formula> =
                    operands.iter().map(|operand| self.formula(operand)).try_collect()?;
                Ok(if *connective == Connective::And {
                    Formula::all(operands)
                } else {
                    Formula::any(operands)
                })
            }
            TermKind::Chain(left, links) => {
                let (operator, right) = &links[0];
                if left.is_condition() {
                    let sides = [self.formula(left)?, self.formula(right)?];
                    return Ok(Formula::parity(sides, *operator == Operator::NotEqual));
                }
                let difference = self.linear(left)?.minus(self.linear(right)?);
                self.cases.comparison(*operator, difference).map_err(locate)
            }
            TermKind::If { condition, then, otherwise } => match self.formula(condition)? {
                Formula::Constant(holds) => self.formula(if holds { then } else { otherwise }),
                condition => {
                    let (then, otherwise) = (self.formula(then)?, self.formula(otherwise)?);
                    self.cases.either(condition, then, otherwise).map_err(locate)
                }
            },
            _ => unreachable!("the other kinds are integers"),
        })
    }

    fn linear(&mut self, term: &Term) -> Result<Linear, Error> {
        with_stack(|| match term.kind() {
            TermKind::Integer(value) => Ok(Linear::constant(value.clone())),
            TermKind::Variable(variable) => {
                let Affine { sum, constant } =
                    (self.meaning)(variable).map_err(|error| term.place().locate(error))?;
                Ok(Linear { constant, ..Linear::of_terms(sum) })
            }
            TermKind::Negate(inner) => Ok(self.linear(inner)?.opposite()),
            TermKind::Chain(first, links) => {
                let mut left = self.linear(first)?;
                for (operator, operand) in links {
                    let right = self.linear(operand)?;
                    left = self.combine(*operator, left, right, &term.place().up_to(operand.place()))?;
                }
                Ok(left)
            }
            TermKind::Call(function, arguments) => {
                let arguments: Vec<Linear> =
                    arguments.iter().map(|argument| self.linear(argument)).try_collect()?;
                let opposites = || arguments.iter().cloned().map(Linear::opposite).collect_vec();
                Ok(match function {
                    Function::Max => self.cases.largest(arguments),
                    Function::Min => self.cases.largest(opposites()).opposite(),
                    Function::Abs => self.cases.largest([opposites(), arguments].concat()),
                })
            }
            // A branch that is ruled out may be undefined.
            TermKind::If { condition, then, otherwise } => match self.formula(condition)? {
                Formula::Constant(holds) => self.linear(if holds { then } else { otherwise }),
                condition => {
                    let (then, otherwise) = (self.linear(then)?, self.linear(otherwise)?);
                    Ok(self.cases.choice(condition, then, otherwise))
                }
            },
            _ => unreachable!("the other kinds are conditions"),
        })
    }

    fn combine(
        &mut self,
        operator: Operator,
        left: Linear,
        right: Linear,
        place: &Place,
    ) -> Result<Linear, Error> {
        match (operator, left.parts.is_empty(), right.parts.is_empty()) {
            (_, true, true) => {
                self.calculate(operator, left.constant, right.constant, place).map(Linear::constant)
            }
            (Operator::Add, ..) => Ok(left.plus(right)),
            (Operator::Subtract, ..) => Ok(left.minus(right)),
            (Operator::Multiply, true, _) => self.scale(right, left.constant, place),
            (Operator::Multiply, _, true) => self.scale(left, right.constant, place),
            (Operator::Remainder | Operator::Divide, _, true) if right.constant.is_zero() => {
                Err(place.locate(division_by_zero()))
            }
            (Operator::Remainder, _, true) => {
                self.cases.remainder(left, &right.constant.abs()).map_err(|error| place.locate(error))
            }
            (Operator::Divide, _, true) => {
                Ok(self.cases.quotient(left, right.constant.abs()).times(&right.constant.signum()))
            }
            _ => Err(not_linear(operator, place)),
        }
    }

    /// Like [`Linear::times`], within the limits on arithmetic.
    fn scale(&mut self, mut linear: Linear, factor: BigInt, place: &Place) -> Result<Linear, Error> {
        for number in linear.parts.values_mut().chain([&mut linear.constant]) {
            *number = self.calculate(Operator::Multiply, std::mem::take(number), factor.clone(), place)?;
        }
        linear.parts.retain(|_, coefficient| !coefficient.is_zero());
        Ok(linear)
    }

    fn calculate(
        &mut self,
        operator: Operator,
        left: BigInt,
        right: BigInt,
        place: &Place,
    ) -> Result<BigInt, Error> {
        match self.calculator.apply(operator, Constant::Integer(left), Constant::Integer(right), place)? {
            Constant::Integer(value) => Ok(value),
            Constant::Boolean(_) => unreachable!("a comparison is no integer term"),
        }
    }
}

/// For an operator that has a count where it takes only a constant.
pub fn not_linear(operator: Operator, place: &Place) -> Error {
    let what = match operator {
        Operator::Multiply => "a product of two counts",
        Operator::Remainder => "a remainder modulo a count",
        Operator::Divide => "a division by a count",
        _ => "a power",
    };
    let allowed = "networks decide and compute only what is linear: a count can be multiplied or divided by a constant, and no more";
    place
        .locate(Error::new(format!("{what} is not linear")))
        .with_kind(ErrorKind::NotLinear)
        .with_hint(allowed)
}

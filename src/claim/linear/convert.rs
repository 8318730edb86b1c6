//! Term to formula.

use std::collections::BTreeMap;

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::{Affine, Formula, Sum};
use crate::claim::arithmetic::{Constant, division_by_zero};
use crate::claim::evaluate::Calculator;
use crate::claim::term::{Place, Term, TermKind, Variable};
use crate::diagnostic::{Error, ErrorKind};
use crate::limits::Limits;
use crate::platform::with_stack;
use crate::syntax::{Connective, Operator};

/// A comparison of remainders with other terms has a case for each remainder.
const MOST_CASES: usize = 2_000;

/// `meaning` says which sum of unknowns each variable is. Its errors get the variable's place.
pub fn linearize(
    condition: &Term,
    limits: Limits,
    meaning: &mut dyn FnMut(&Variable) -> Result<Affine, Error>,
) -> Result<Formula, Error> {
    Converter { calculator: Calculator::new(limits), meaning, cases: 0 }.formula(condition)
}

/// A constant plus multiples of unknowns and of remainders. No coefficient is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Linear {
    parts: BTreeMap<Part, BigInt>,
    constant: BigInt,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    Unknown(usize),
    Remainder(Remainder),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Remainder {
    modulus: BigInt,
    dividend: Box<Linear>,
}

struct Converter<'a> {
    calculator: Calculator,
    meaning: &'a mut dyn FnMut(&Variable) -> Result<Affine, Error>,
    cases: usize,
}

impl Converter<'_> {
    fn formula(&mut self, term: &Term) -> Result<Formula, Error> {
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
                let difference = self.linear(left)?.plus(self.linear(right)?.times(&-BigInt::ONE));
                self.compare_with_zero(*operator, difference, term.place())
            }
            TermKind::If { .. } => {
                let chosen = self.chosen_branch(term)?;
                self.formula(chosen)
            }
            _ => unreachable!("the other kinds are integers"),
        })
    }

    fn linear(&mut self, term: &Term) -> Result<Linear, Error> {
        with_stack(|| match term.kind() {
            TermKind::Integer(value) => Ok(Linear::constant(value.clone())),
            TermKind::Variable(variable) => {
                let Affine { sum, constant } =
                    (self.meaning)(variable).map_err(|error| term.place().locate(error))?;
                let parts =
                    sum.into_iter().map(|(unknown, factor)| (Part::Unknown(unknown), factor)).collect();
                Ok(Linear { parts, constant })
            }
            TermKind::Negate(inner) => Ok(self.linear(inner)?.times(&-BigInt::ONE)),
            TermKind::Chain(first, links) => {
                let mut left = self.linear(first)?;
                for (operator, operand) in links {
                    let right = self.linear(operand)?;
                    left = self.combine(*operator, left, right, &term.place().up_to(operand.place()))?;
                }
                Ok(left)
            }
            TermKind::If { .. } => {
                let chosen = self.chosen_branch(term)?;
                self.linear(chosen)
            }
            _ => unreachable!("the other kinds are conditions"),
        })
    }

    fn chosen_branch<'t>(&mut self, choice: &'t Term) -> Result<&'t Term, Error> {
        let TermKind::If { condition, then, otherwise } = choice.kind() else {
            unreachable!("it is an `if`")
        };
        match self.formula(condition)? {
            Formula::Constant(holds) => Ok(if holds { then } else { otherwise }),
            _ => {
                Err(not_linear(choice.place(), "an `if` on the input", "write the cases with `&&` and `||`"))
            }
        }
    }

    fn combine(
        &mut self,
        operator: Operator,
        left: Linear,
        right: Linear,
        place: &Place,
    ) -> Result<Linear, Error> {
        const ALLOWED: &str =
            "a linear claim has sums of constant multiples, `% m` of such a sum, and comparisons";
        match (operator, left.parts.is_empty(), right.parts.is_empty()) {
            (_, true, true) => {
                self.calculate(operator, left.constant, right.constant, place).map(Linear::constant)
            }
            (Operator::Add, ..) => Ok(left.plus(right)),
            (Operator::Subtract, ..) => Ok(left.plus(right.times(&-BigInt::ONE))),
            (Operator::Multiply, true, _) => self.scale(right, left.constant, place),
            (Operator::Multiply, _, true) => self.scale(left, right.constant, place),
            (Operator::Remainder, _, true) if right.constant.is_zero() => {
                Err(place.locate(division_by_zero()))
            }
            (Operator::Remainder, _, true) => Ok(left.remainder(right.constant.abs())),
            (Operator::Multiply, ..) => Err(not_linear(place, "a product of two counts", ALLOWED)),
            (Operator::Remainder, ..) => Err(not_linear(place, "a remainder modulo a count", ALLOWED)),
            (Operator::Divide, ..) => Err(not_linear(place, "a quotient", "multiply the other side instead")),
            _ => Err(not_linear(place, "a power", ALLOWED)),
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

    fn compare_with_zero(
        &mut self,
        operator: Operator,
        linear: Linear,
        place: &Place,
    ) -> Result<Formula, Error> {
        let opposite = |linear: Linear| linear.times(&-BigInt::ONE);
        match operator {
            Operator::AtLeast => self.not_negative(linear, place),
            Operator::AtMost => self.not_negative(opposite(linear), place),
            Operator::Less => Ok(self.not_negative(linear, place)?.negated()),
            Operator::Greater => Ok(self.not_negative(opposite(linear), place)?.negated()),
            Operator::NotEqual => Ok(self.compare_with_zero(Operator::Equal, linear, place)?.negated()),
            _ => {
                let linear = linear.as_congruence().unwrap_or(linear);
                Ok(Formula::all([
                    self.not_negative(linear.clone(), place)?,
                    self.not_negative(opposite(linear), place)?,
                ]))
            }
        }
    }

    fn not_negative(&mut self, linear: Linear, place: &Place) -> Result<Formula, Error> {
        let Some(remainder) = linear.simplest_remainder().cloned() else {
            return Ok(Formula::at_least(linear.sum(), -linear.constant));
        };
        if let Ok((Part::Remainder(only), factor)) = linear.parts.iter().exactly_one()
            && *only == remainder
        {
            return Ok(match factor.is_positive() {
                true => remainder.at_least((-&linear.constant).div_ceil(factor)),
                false => remainder.at_least(linear.constant.div_floor(&-factor) + 1).negated(),
            });
        }
        let count = usize::try_from(&remainder.modulus).unwrap_or(usize::MAX);
        self.charge(count, place)?;
        let mut cases = Vec::new();
        for value in (0..count).map(BigInt::from) {
            let rest = with_stack(|| self.not_negative(linear.with_value(&remainder, &value), place))?;
            cases.push(Formula::all([
                remainder.at_least(&value + 1).negated(),
                remainder.at_least(value),
                rest,
            ]));
        }
        Ok(Formula::any(cases))
    }

    fn charge(&mut self, cases: usize, place: &Place) -> Result<(), Error> {
        self.cases = self.cases.saturating_add(cases);
        if self.cases <= MOST_CASES {
            return Ok(());
        }
        let too_many = Error::limit(format!("this comparison splits into more than {MOST_CASES} cases"));
        Err(place.locate(too_many).with_hint("compare a remainder with a constant, as in `(a - b) % 7 == 0`"))
    }
}

fn not_linear(place: &Place, what: &str, hint: &str) -> Error {
    place.locate(Error::new(format!("{what} is not linear"))).with_kind(ErrorKind::NotLinear).with_hint(hint)
}

impl Linear {
    fn constant(constant: BigInt) -> Self {
        Self { parts: BTreeMap::new(), constant }
    }

    fn plus(mut self, other: Linear) -> Self {
        self.constant += other.constant;
        for (part, added) in other.parts {
            let coefficient = self.parts.remove(&part).unwrap_or_default() + added;
            if !coefficient.is_zero() {
                self.parts.insert(part, coefficient);
            }
        }
        self
    }

    /// The factor is not zero.
    fn times(mut self, factor: &BigInt) -> Self {
        self.parts.values_mut().chain([&mut self.constant]).for_each(|number| *number *= factor);
        self
    }

    fn of_part(part: Part) -> Self {
        Self { parts: [(part, BigInt::ONE)].into(), constant: BigInt::ZERO }
    }

    fn remainder(self, modulus: BigInt) -> Self {
        let mut dividend = Self::constant(self.constant);
        for (part, coefficient) in self.parts {
            let term = match part {
                // What the inner `%` takes away is a multiple of this modulus too.
                Part::Remainder(inner) if (&inner.modulus * &coefficient).is_multiple_of(&modulus) => {
                    *inner.dividend
                }
                part => Self::of_part(part),
            };
            dividend = dividend.plus(term.times(&coefficient));
        }
        dividend.constant = dividend.constant.mod_floor(&modulus);
        dividend.parts.values_mut().for_each(|coefficient| *coefficient = coefficient.mod_floor(&modulus));
        dividend.parts.retain(|_, coefficient| !coefficient.is_zero());
        if dividend.parts.is_empty() {
            return dividend;
        }
        Self::of_part(Part::Remainder(Remainder { modulus, dividend: dividend.into() }))
    }

    /// `a % m - b % m` is zero exactly if `(a - b) % m` is, which needs no cases.
    fn as_congruence(&self) -> Option<Self> {
        let [(Part::Remainder(one), factor), (Part::Remainder(other), opposite)] =
            self.parts.iter().collect_array()?
        else {
            return None;
        };
        let is_difference = self.constant.is_zero() && *factor == -opposite && one.modulus == other.modulus;
        let difference = || one.dividend.clone().plus(other.dividend.clone().times(&-BigInt::ONE));
        is_difference.then(|| difference().remainder(one.modulus.clone()))
    }

    /// Of the remainders that have no other inside, the one with the fewest values.
    fn simplest_remainder(&self) -> Option<&Remainder> {
        let innermost = self.parts.keys().filter_map(|part| match part {
            Part::Unknown(_) => None,
            Part::Remainder(remainder) => remainder.dividend.simplest_remainder().or(Some(remainder)),
        });
        innermost.min()
    }

    fn with_value(&self, known: &Remainder, value: &BigInt) -> Self {
        let mut result = Self::constant(self.constant.clone());
        for (part, coefficient) in &self.parts {
            let term = match part {
                Part::Remainder(remainder) if remainder == known => Self::constant(value.clone()),
                Part::Remainder(Remainder { modulus, dividend }) => {
                    dividend.with_value(known, value).remainder(modulus.clone())
                }
                Part::Unknown(_) => Self::of_part(part.clone()),
            };
            result = result.plus(term.times(coefficient));
        }
        result
    }

    fn sum(&self) -> Sum {
        let unknowns = self.parts.iter().map(|(part, coefficient)| match part {
            Part::Unknown(unknown) => (*unknown, coefficient.clone()),
            Part::Remainder(_) => unreachable!("the remainders are split off first"),
        });
        unknowns.collect()
    }
}

impl Remainder {
    /// Its dividend has no remainder inside. The dividend's constant turns the range of values round.
    fn at_least(&self, bound: BigInt) -> Formula {
        if !bound.is_positive() || bound >= self.modulus {
            return Formula::Constant(!bound.is_positive());
        }
        let (sum, shift) = (self.dividend.sum(), &self.dividend.constant);
        let reaches = |least: BigInt| Formula::remainder_at_least(&sum, &self.modulus, least);
        let does_not_wrap = reaches(&self.modulus - shift).negated();
        if bound >= *shift {
            Formula::all([reaches(bound - shift), does_not_wrap])
        } else {
            Formula::any([reaches(&self.modulus + bound - shift), does_not_wrap])
        }
    }
}

//! Turns a comparison of sums with maxima, choices, quotients and remainders into bounds on plain sums.
//!
//! This is quantifier elimination in the few forms that need no search:
//!
//! - `max(x, y) + r ≥ 0` holds if `x + r ≥ 0` or `y + r ≥ 0`, and `r − max(x, y) ≥ 0` if both of its cases do.
//! - `⌊x / d⌋ + r ≥ 0` is `x + d·r ≥ 0`, because r is whole.
//! - Any other quotient is `(x − x % d) / d`, and a remainder beside other terms has a case for each value.

use indexmap::IndexSet;
use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed};

use super::Formula;
use super::sums::{Linear, Part};
use crate::language::syntax::Operator;
use crate::support::Error;
use crate::support::platform::with_stack;

const MOST_CASES_OF_A_COMPARISON: usize = 2_000;
/// Over a whole claim, in atoms that are made or copied.
const MOST_WORK: usize = 200_000;
const PARTS_PER_ATOM: usize = 8;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Definition {
    Largest(Vec<Linear>),
    Choice {
        condition: Formula,
        then: Linear,
        otherwise: Linear,
    },
    /// The divisor is above 1.
    Quotient {
        dividend: Linear,
        divisor: BigInt,
    },
}

/// Splits the comparisons of one claim. The errors have no place yet.
#[derive(Default)]
pub struct Cases {
    /// Sums refer to these by number, so that `abs`, which names its operand twice, does not double it.
    definitions: IndexSet<Definition>,
    /// Since the last comparison was finished.
    cases: usize,
    work: usize,
}

impl Cases {
    pub fn largest(&mut self, operands: Vec<Linear>) -> Linear {
        // Of those that differ only by a constant, the last in this order is the largest.
        let descending = operands.into_iter().sorted().rev();
        let mut kept = descending.dedup_by(|one, other| one.parts == other.parts).collect_vec();
        if kept.len() == 1 { kept.swap_remove(0) } else { self.define(Definition::Largest(kept)) }
    }

    pub fn choice(&mut self, condition: Formula, then: Linear, otherwise: Linear) -> Linear {
        match condition {
            Formula::Constant(false) => otherwise,
            _ if condition == Formula::Constant(true) || then == otherwise => then,
            _ => self.define(Definition::Choice { condition, then, otherwise }),
        }
    }

    /// Rounds down. The divisor is positive.
    pub fn quotient(&mut self, dividend: Linear, divisor: BigInt) -> Linear {
        if dividend.parts.values().all(|coefficient| coefficient.is_multiple_of(&divisor)) {
            return dividend.divided(&divisor);
        }
        self.define(Definition::Quotient { dividend, divisor })
    }

    /// The modulus is positive. The defined parts of the dividend move out of the remainder.
    pub fn remainder(&mut self, mut dividend: Linear, modulus: &BigInt) -> Result<Linear, Error> {
        dividend.parts.retain(|_, coefficient| !coefficient.is_multiple_of(modulus));
        let Some(number) = dividend.defined_parts().next_back() else {
            return Ok(dividend.remainder(modulus.clone()));
        };
        self.charge(1, &dividend)?;
        let (factor, rest) = dividend.without(number);
        with_stack(|| {
            let (condition, then, otherwise) = match self.definitions[number].clone() {
                Definition::Choice { condition, then, otherwise } => (condition, then, otherwise),
                Definition::Largest(mut operands) => {
                    let last = operands.pop().expect("there are several");
                    let others = self.largest(operands);
                    (self.not_negative(last.clone().minus(others.clone()))?, last, others)
                }
                // ⌊y / d⌋ % m is ⌊(y % d·m) / d⌋.
                Definition::Quotient { dividend, divisor } => {
                    let multiple =
                        if factor.is_one() { dividend } else { self.rounded_down(dividend, &divisor)? };
                    let scaled = rest.times(&divisor).plus(multiple.times(&factor));
                    let remainder = self.remainder(scaled, &(&divisor * modulus))?;
                    return Ok(self.quotient(remainder, divisor));
                }
            };
            let then = self.remainder(rest.clone().plus(then.times(&factor)), modulus)?;
            let otherwise = self.remainder(rest.plus(otherwise.times(&factor)), modulus)?;
            Ok(self.choice(condition, then, otherwise))
        })
    }

    /// `difference` is the left side less the right one.
    pub fn comparison(&mut self, operator: Operator, difference: Linear) -> Result<Formula, Error> {
        let formula = match operator {
            Operator::AtLeast => self.not_negative(difference)?,
            Operator::AtMost => self.not_negative(difference.opposite())?,
            Operator::Less => self.not_negative(difference)?.negated(),
            Operator::Greater => self.not_negative(difference.opposite())?.negated(),
            Operator::NotEqual => self.is_zero(difference)?.negated(),
            _ => self.is_zero(difference)?,
        };
        self.cases = 0;
        Ok(formula)
    }

    pub fn either(
        &mut self,
        condition: Formula,
        then: Formula,
        otherwise: Formula,
    ) -> Result<Formula, Error> {
        let atoms = [&condition, &condition, &then, &otherwise].map(|formula| formula.atoms().len());
        self.charge_work(atoms.iter().sum())?;
        Ok(Formula::either(condition, then, otherwise))
    }

    fn is_zero(&mut self, linear: Linear) -> Result<Formula, Error> {
        if let Some(formula) = self.by_choice(&linear, Self::is_zero)? {
            return Ok(formula);
        }
        let linear = linear.as_congruence().unwrap_or(linear);
        Ok(Formula::all([self.not_negative(linear.clone())?, self.not_negative(linear.opposite())?]))
    }

    fn not_negative(&mut self, linear: Linear) -> Result<Formula, Error> {
        with_stack(|| {
            if let Some(formula) = self.by_choice(&linear, Self::not_negative)? {
                return Ok(formula);
            }
            let as_largest = |number: usize| match &self.definitions[number] {
                Definition::Largest(operands) => Some((number, operands.clone())),
                _ => None,
            };
            if let Some((number, operands)) = linear.defined_parts().rev().find_map(as_largest) {
                self.charge(operands.len(), &linear)?;
                let (factor, rest) = linear.without(number);
                let case = |operand: Linear| self.not_negative(rest.clone().plus(operand.times(&factor)));
                let cases: Vec<Formula> = operands.into_iter().map(case).try_collect()?;
                return Ok(if factor.is_positive() { Formula::any(cases) } else { Formula::all(cases) });
            }
            if linear.defined_parts().next().is_none() {
                return self.by_remainders(linear);
            }
            self.charge(1, &linear)?;
            let simpler = self.with_one_quotient_less(linear.in_lowest_terms())?;
            self.not_negative(simpler)
        })
    }

    /// Applies the test to each branch of a choice, if the sum has one.
    fn by_choice(
        &mut self,
        linear: &Linear,
        test: fn(&mut Self, Linear) -> Result<Formula, Error>,
    ) -> Result<Option<Formula>, Error> {
        let as_choice = |number: usize| match &self.definitions[number] {
            Definition::Choice { condition, then, otherwise } => {
                Some((number, condition.clone(), [then.clone(), otherwise.clone()]))
            }
            _ => None,
        };
        let Some((number, condition, [then, otherwise])) = linear.defined_parts().rev().find_map(as_choice)
        else {
            return Ok(None);
        };
        self.charge(1, linear)?;
        let (factor, rest) = linear.clone().without(number);
        let then = with_stack(|| test(self, rest.clone().plus(then.times(&factor))))?;
        let otherwise = with_stack(|| test(self, rest.plus(otherwise.times(&factor))))?;
        self.either(condition, then, otherwise).map(Some)
    }

    /// A sum that is negative exactly if this one is. Its only defined parts are quotients.
    fn with_one_quotient_less(&mut self, linear: Linear) -> Result<Linear, Error> {
        let quotients = linear.defined_parts().map(|number| match &self.definitions[number] {
            Definition::Quotient { dividend, divisor } => (number, dividend, divisor),
            _ => unreachable!("the other parts are split first"),
        });
        // One with the factor ±1 goes at no cost, so it should be the one with most cases.
        let cost = |&(number, _, divisor): &(usize, &Linear, &BigInt)| {
            if linear.parts[&Part::Defined(number)].magnitude().is_one() { -divisor } else { divisor.clone() }
        };
        let (number, dividend, divisor) = quotients.min_by_key(cost).expect("there is a quotient");
        let (dividend, divisor) = (dividend.clone(), divisor.clone());
        let (mut factor, mut rest) = linear.without(number);
        // `c·q + r ≥ 0` is `q + ⌊r / c⌋ ≥ 0`, whose new divisor may be the smaller one.
        if factor.abs() < divisor && rest.defined_parts().next().is_none() {
            rest = self.quotient(rest, factor.abs());
            factor = factor.signum();
        }
        let multiple = match factor.magnitude().is_one() {
            true if factor.is_positive() => dividend,
            true => dividend.minus(Linear::constant(&divisor - 1)),
            false => self.rounded_down(dividend, &divisor)?,
        };
        Ok(rest.times(&divisor).plus(multiple.times(&factor)))
    }

    /// The largest multiple of the divisor that is no larger.
    fn rounded_down(&mut self, dividend: Linear, divisor: &BigInt) -> Result<Linear, Error> {
        Ok(dividend.clone().minus(self.remainder(dividend, divisor)?))
    }

    fn by_remainders(&mut self, linear: Linear) -> Result<Formula, Error> {
        let Some(remainder) = linear.simplest_remainder().cloned() else {
            return Ok(Formula::at_least(linear.sum(), -linear.constant));
        };
        if let Ok((Part::Remainder(only), factor)) = linear.parts.iter().exactly_one()
            && *only == remainder
        {
            return Ok(remainder.multiple_at_least(factor, &-&linear.constant));
        }
        let count = usize::try_from(&remainder.modulus).unwrap_or(usize::MAX);
        self.charge(count, &linear)?;
        let mut cases = Vec::new();
        for value in (0..count).map(BigInt::from) {
            let rest = with_stack(|| self.by_remainders(linear.with_value(&remainder, &value)))?;
            cases.push(Formula::all([
                remainder.at_least(&value + 1).negated(),
                remainder.at_least(value),
                rest,
            ]));
        }
        Ok(Formula::any(cases))
    }

    fn define(&mut self, definition: Definition) -> Linear {
        Linear::of_part(Part::Defined(self.definitions.insert_full(definition).0))
    }

    /// Each case gets a copy of the sum.
    fn charge(&mut self, cases: usize, copied: &Linear) -> Result<(), Error> {
        self.cases = self.cases.saturating_add(cases);
        if self.cases > MOST_CASES_OF_A_COMPARISON {
            return Err(too_many(format!(
                "this comparison splits into more than {MOST_CASES_OF_A_COMPARISON} cases"
            )));
        }
        self.charge_work(cases * (1 + copied.parts.len() / PARTS_PER_ATOM))
    }

    fn charge_work(&mut self, atoms: usize) -> Result<(), Error> {
        self.work += atoms;
        if self.work > MOST_WORK {
            return Err(too_many(format!(
                "up to here, the cases of this claim take more than {MOST_WORK} comparisons"
            )));
        }
        Ok(())
    }
}

fn too_many(title: String) -> Error {
    Error::limit(title)
        .with_note("the cases of each `min`, `max`, `abs` and `if` in a sum multiply, and `% m` or `/ m` beside another such term has m")
        .with_hint("use fewer in one sum, or compare each with a constant, as in `(a - b) % 7 == 0`")
}

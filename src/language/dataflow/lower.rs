//! Terms to gates.
//!
//! An `if` can be a [switch](super::Gate::Switch) where it stands. But what a switch has sent on, it can only
//! cancel by sending more, so the counts have no bound while its condition wavers. At an output, a switch can take its
//! tokens back. So each `if` is moved there, with a copy of the gates behind it for each of its cases, unless that
//! makes the network several times as large.

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{Signed, Zero};
use rustc_hash::FxHashMap;

use super::{Dataflow, Terms, Value, streams_of};
use crate::language::claim::arithmetic::{self, Constant};
use crate::language::claim::linear::{Affine, Formula, Linear, not_linear};
use crate::language::claim::{Calculator, Function, Place, Term, TermKind, Variable};
use crate::language::syntax::Operator;
use crate::support::platform::with_stack;
use crate::support::{Error, Limits, Setting};

/// Moving the switches to the outputs may take this many times the work of leaving them, and this much more.
const WORK_FACTOR: u64 = 4;
const SPARE_WORK: u64 = 1_500;

/// With no names there is one input. It fails at the first part that is not linear.
pub fn lower(terms: &Terms, inputs: &[String], limits: Limits) -> Result<Dataflow, Error> {
    let meaning = &Affine::of_inputs(inputs);
    let lower_with = |moves_switches, most_work| {
        let mut lowering = Lowering {
            dataflow: Dataflow::new(inputs.len().max(1)),
            meaning,
            calculator: Calculator::new(limits),
            limits,
            moves_switches,
            shared: Vec::new(),
            remainders: FxHashMap::default(),
            work: 0,
            most_work,
        };
        lowering.add_outputs(terms).map(|()| (lowering.dataflow, lowering.work))
    };
    let (in_place, work) = lower_with(false, limits.expansion)?;
    if in_place.conditions.is_empty() {
        return Ok(in_place);
    }
    Ok(lower_with(true, WORK_FACTOR * work + SPARE_WORK).map_or(in_place, |(moved, _)| moved))
}

struct Lowering<'a> {
    dataflow: Dataflow,
    meaning: &'a dyn Fn(&Variable) -> Result<Affine, Error>,
    calculator: Calculator,
    limits: Limits,
    moves_switches: bool,
    /// The value of each shared term, and how many of its uses are still to come.
    shared: Vec<(Value, usize)>,
    /// The dividend and the modulus of each gate that holds a remainder.
    remainders: FxHashMap<usize, (Linear, BigInt)>,
    /// In terms of sums, and comparisons, that were copied or given to a gate.
    work: u64,
    most_work: u64,
}

impl Lowering<'_> {
    fn add_outputs(&mut self, terms: &Terms) -> Result<(), Error> {
        for (term, uses) in terms.shared.iter().zip(terms.uses()) {
            let value = if uses == 0 { Value::default() } else { self.value(term)? };
            let value = if uses > 1 { self.shortened(value, term.place()) } else { value };
            self.shared.push((value, uses));
        }
        self.dataflow.outputs = terms.outputs.iter().map(|output| self.value(output)).try_collect()?;
        Ok(())
    }

    fn value(&mut self, term: &Term) -> Result<Value, Error> {
        let place = term.place();
        with_stack(|| match term.kind() {
            TermKind::Integer(value) => Ok(Value::constant(value.clone())),
            TermKind::Variable(variable) => self.variable(variable, place),
            TermKind::Negate(inner) => Ok(self.value(inner)?.opposite()),
            TermKind::Chain(first, links) => {
                let mut left = self.value(first)?;
                for (operator, operand) in links {
                    let right = self.value(operand)?;
                    left = self.combine(*operator, left, right, &place.up_to(operand.place()))?;
                }
                Ok(left)
            }
            TermKind::Call(function, arguments) => {
                let mut result = self.value(&arguments[0])?;
                if *function == Function::Abs {
                    result = self.extreme(Function::Max, result.clone(), result.opposite(), place)?;
                }
                for argument in &arguments[1..] {
                    let next = self.value(argument)?;
                    result = self.extreme(*function, result, next, place)?;
                }
                Ok(result)
            }
            TermKind::If { condition, then, otherwise } => self.choice(condition, [then, otherwise], place),
            _ => unreachable!("the other kinds are conditions"),
        })
    }

    fn variable(&mut self, variable: &Variable, place: &Place) -> Result<Value, Error> {
        let value = match Terms::position_of(variable).map(|position| &mut self.shared[position]) {
            Some((value, 1)) => return Ok(std::mem::take(value)),
            Some((value, uses)) => {
                *uses -= 1;
                value.clone()
            }
            None => {
                let inputs = (self.meaning)(variable)?.sum.into_iter();
                let sum = Linear::of_terms(inputs.map(|(input, factor)| (streams_of(input)[0], factor)));
                self.dataflow.shortened(sum, place).into()
            }
        };
        self.charge(value.size(), place).map(|()| value)
    }

    fn combine(
        &mut self,
        operator: Operator,
        left: Value,
        right: Value,
        place: &Place,
    ) -> Result<Value, Error> {
        match (operator, left.as_constant(), right.as_constant()) {
            (_, Some(left), Some(right)) => {
                let [left, right] = [left, right].map(Constant::Integer);
                match self.calculator.apply(operator, left, right, place)? {
                    Constant::Integer(result) => Ok(Value::constant(result)),
                    Constant::Boolean(_) => unreachable!("a comparison is no integer term"),
                }
            }
            (Operator::Add, ..) => Ok(left.plus(right)),
            (Operator::Subtract, ..) => Ok(left.minus(right)),
            (Operator::Multiply, Some(factor), _) => self.scaled(right, &factor, place),
            (Operator::Multiply, _, Some(factor)) => self.scaled(left, &factor, place),
            (Operator::Divide | Operator::Remainder, _, Some(divisor)) if divisor.is_zero() => {
                Err(place.locate(arithmetic::division_by_zero()))
            }
            (Operator::Divide, _, Some(divisor)) => {
                let quotient = self.by_cases(left, place, &|this, dividend| {
                    this.dataflow.quotient(dividend, &divisor.abs(), place)
                })?;
                Ok(self.shortened(quotient.times(&divisor.signum()), place))
            }
            (Operator::Remainder, _, Some(modulus)) => {
                self.by_cases(left, place, &|this, dividend| this.remainder(dividend, modulus.abs(), place))
            }
            _ => Err(not_linear(operator, place)),
        }
    }

    fn scaled(&mut self, value: Value, factor: &BigInt, place: &Place) -> Result<Value, Error> {
        let mut steps = 0;
        for number in value.numbers() {
            let (bits, cost) = arithmetic::forecast(Operator::Multiply, number, factor);
            arithmetic::allow_bits(bits, self.limits.integer_bits).map_err(|error| place.locate(error))?;
            steps += cost;
        }
        self.charge(steps, place).map(|()| value.times(factor))
    }

    /// The two large parts of a remainder cancel in a gate, so that later gates see little of them.
    fn remainder(&mut self, dividend: Linear, modulus: BigInt, place: &Place) -> Linear {
        let multiple = self.dataflow.quotient(dividend.clone(), &modulus, place).times(&modulus);
        let rest = dividend.clone().minus(multiple);
        if rest.parts.is_empty() {
            return rest;
        }
        let remainder = self.dataflow.difference(rest, place);
        if let Some((_, gate, _)) = self.dataflow.difference_in(&remainder.sum()) {
            self.remainders.insert(gate, (dividend, modulus));
        }
        remainder
    }

    /// The larger or the smaller of two.
    fn extreme(&mut self, which: Function, one: Value, other: Value, place: &Place) -> Result<Value, Error> {
        let lead = self.positive_part(one.clone().minus(other.clone()), place)?;
        let extreme = if which == Function::Max { other.plus(lead) } else { one.minus(lead) };
        Ok(self.shortened(extreme, place))
    }

    fn positive_part(&mut self, value: Value, place: &Place) -> Result<Value, Error> {
        self.by_cases(value, place, &|this, linear| this.dataflow.positive_part(linear, place))
    }

    fn choice(&mut self, condition: &Term, branches: [&Term; 2], place: &Place) -> Result<Value, Error> {
        let margin = self.margin_of(condition)?;
        let formula = match &margin {
            Some(margin) => self.not_negative(margin.clone(), place)?,
            None => self.formula(condition)?,
        };
        // A branch that is ruled out may be undefined.
        if let Formula::Constant(holds) = formula {
            return self.value(branches[usize::from(!holds)]);
        }
        let (then, otherwise) = (self.value(branches[0])?, self.value(branches[1])?);
        let gap = then.clone().minus(otherwise.clone());
        let chosen = match margin.and_then(|margin| as_multiple(&gap, margin)) {
            Some((factor, margin)) => otherwise.plus(self.positive_part(margin, place)?.times(&factor)),
            None if gap == Value::default() => then,
            None => {
                let (condition, is_itself) = self.dataflow.condition(formula);
                let branches = if is_itself { [then, otherwise] } else { [otherwise, then] };
                self.either(condition, branches, place)?
            }
        };
        Ok(self.shortened(chosen, place))
    }

    fn either(&mut self, condition: usize, branches: [Value; 2], place: &Place) -> Result<Value, Error> {
        let [then, otherwise] = branches;
        self.charge(then.size() + otherwise.size(), place)?;
        if !self.moves_switches {
            let gap = then.minus(otherwise.clone()).unguarded();
            return Ok(otherwise.plus(self.dataflow.switched(gap, condition, place).into()));
        }
        let (then, otherwise) = (then.given(condition, true), otherwise.given(condition, false));
        let common = Value::from(common_part(&then.unguarded(), &otherwise.unguarded()));
        let if_true = then.minus(common.clone()).only_if(condition, true);
        let if_false = otherwise.minus(common.clone()).only_if(condition, false);
        Ok(common.plus(if_true).plus(if_false))
    }

    /// Applies an operation on sums to each case of the value.
    fn by_cases(
        &mut self,
        value: Value,
        place: &Place,
        operation: &dyn Fn(&mut Self, Linear) -> Linear,
    ) -> Result<Value, Error> {
        self.charge(value.size(), place)?;
        let Some(condition) = value.last_condition() else {
            return Ok(operation(self, value.unguarded()).into());
        };
        let mut case = |holds| with_stack(|| self.by_cases(value.given(condition, holds), place, operation));
        let branches = [case(true)?, case(false)?];
        self.either(condition, branches, place)
    }

    fn shortened(&mut self, value: Value, place: &Place) -> Value {
        value.into_parts().map(|(guard, linear)| (guard, self.dataflow.shortened(linear, place))).collect()
    }

    fn formula(&mut self, term: &Term) -> Result<Formula, Error> {
        let place = term.place();
        if let Some(margin) = with_stack(|| self.margin_of(term))? {
            return self.not_negative(margin, place);
        }
        with_stack(|| match term.kind() {
            TermKind::Boolean(value) => Ok(Formula::Constant(*value)),
            TermKind::Not(inner) => Ok(self.formula(inner)?.negated()),
            TermKind::Logic(connective, operands) => {
                let operands: Vec<Formula> =
                    operands.iter().map(|operand| self.formula(operand)).try_collect()?;
                Ok(if connective.decisive() { Formula::any(operands) } else { Formula::all(operands) })
            }
            TermKind::Chain(left, links) => {
                let (operator, right) = &links[0];
                let is_equal = if left.is_condition() {
                    Formula::parity([self.formula(left)?, self.formula(right)?], false)
                } else {
                    let difference = self.value(left)?.minus(self.value(right)?);
                    let opposite = difference.clone().opposite();
                    Formula::all([self.not_negative(difference, place)?, self.not_negative(opposite, place)?])
                };
                Ok(if *operator == Operator::Equal { is_equal } else { is_equal.negated() })
            }
            TermKind::If { condition, then, otherwise } => match self.formula(condition)? {
                Formula::Constant(holds) => self.formula(if holds { then } else { otherwise }),
                condition => {
                    let (then, otherwise) = (self.formula(then)?, self.formula(otherwise)?);
                    self.charged(Formula::either(condition, then, otherwise), place)
                }
            },
            _ => unreachable!("the other kinds are integers"),
        })
    }

    /// For an inequality, the value that is at least 0 exactly if it holds.
    fn margin_of(&mut self, condition: &Term) -> Result<Option<Value>, Error> {
        let TermKind::Chain(left, links) = condition.kind() else { return Ok(None) };
        let (operator, right) = &links[0];
        let (larger, smaller, least) = match operator {
            Operator::AtLeast => (left, right, 0),
            Operator::Greater => (left, right, 1),
            Operator::AtMost => (right, left, 0),
            Operator::Less => (right, left, 1),
            _ => return Ok(None),
        };
        let lead = self.value(larger)?.minus(self.value(smaller)?);
        Ok(Some(lead.minus(Value::constant(least.into()))))
    }

    fn not_negative(&mut self, value: Value, place: &Place) -> Result<Formula, Error> {
        self.charge(value.size(), place)?;
        if let Some(condition) = value.last_condition() {
            let mut case = |holds| with_stack(|| self.not_negative(value.given(condition, holds), place));
            let (then, otherwise) = (case(true)?, case(false)?);
            let condition = self.dataflow.conditions[condition].clone();
            return self.charged(Formula::either(condition, then, otherwise), place);
        }
        let linear = value.unguarded();
        let sum = linear.sum();
        // A bound on a remainder needs none of its gates.
        if let Some((_, gate, factor)) = self.dataflow.difference_in(&sum)
            && let Some((dividend, modulus)) = self.remainders.get(&gate)
        {
            return Ok(dividend.remainder_is_not_below(modulus, &factor, &-linear.constant));
        }
        Ok(Formula::at_least(sum, -linear.constant))
    }

    fn charged(&mut self, formula: Formula, place: &Place) -> Result<Formula, Error> {
        let terms: usize = formula.atoms().iter().map(|atom| atom.quantity.sum.len()).sum();
        self.charge(terms as u64, place).map(|()| formula)
    }

    fn charge(&mut self, work: u64, place: &Place) -> Result<(), Error> {
        self.work = self.work.saturating_add(work);
        if self.work <= self.most_work {
            return Ok(());
        }
        let title = format!("up to here, the function takes more than {} steps to build", self.most_work);
        Err(place.locate(Error::limit(title)).raised_by(Setting::MaxExpansion))
    }
}

/// If the branches of an `if` differ by a multiple of its margin, they meet where it turns, and it needs no switch.
/// Returns the factor and the margin. As the margin is whole, one more than it does as well.
fn as_multiple(gap: &Value, margin: Value) -> Option<(BigInt, Value)> {
    let (factor, unit) = gap.factorised();
    let opposite = unit.clone().opposite();
    let margins =
        [margin.clone(), margin.plus(Value::constant(BigInt::ONE))].map(|margin| margin.factorised().1);
    [(-&factor, opposite), (factor, unit)].into_iter().find(|(_, unit)| margins.contains(unit))
}

/// As much of each term as both have.
fn common_part(one: &Linear, other: &Linear) -> Linear {
    let lesser = |own: &BigInt, other: &BigInt| {
        own.clone().clamp(other.clone().min(BigInt::ZERO), other.clone().max(BigInt::ZERO))
    };
    let parts =
        one.parts.iter().filter_map(|(part, own)| Some((part.clone(), lesser(own, other.parts.get(part)?))));
    let parts = parts.filter(|(_, factor)| !factor.is_zero()).collect();
    Linear { parts, constant: lesser(&one.constant, &other.constant) }
}

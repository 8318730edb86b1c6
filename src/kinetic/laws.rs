//! Turns the rate law of a reaction into propensities, one for each direction.
//!
//! A reversible law is a difference. Where its two parts are plainly those of a forward and a backward reaction,
//! each fires by itself, as under mass action. Any other law fires in the direction of its sign. The drift is
//! the same either way.

use itertools::Itertools;

use crate::formula::{Factors, FormulaId, Formulas, Input, Interval, Node, Operator};
use crate::network::{LARGEST_COUNT, SpeciesId};

/// A longer law is left whole.
const MOST_PARTS: u32 = 1_000;

/// Its formulas are over counts.
pub struct Laws<'a> {
    pub formulas: &'a mut Formulas,
    /// All that each variable can ever be.
    pub ranges: &'a [Interval],
    /// For each species, whether no reaction changes it.
    pub is_held: &'a [bool],
}

/// What is added, and what is subtracted.
type Parts = [FormulaId; 2];

impl Laws<'_> {
    /// The forward and the backward propensity. `sides` has the reactants and the products that can run out.
    pub fn directions(&mut self, law: FormulaId, sides: [&[SpeciesId]; 2]) -> Parts {
        let zero = self.formulas.number(0.0);
        if self.bound(law, None).low >= 0.0 {
            return [law, zero];
        }
        let parts = self.parts(law, &mut { MOST_PARTS }).map(|part| self.cancelled(part));
        let is_reaction = |direction: usize| {
            let (part, own, others) = (parts[direction], sides[direction], sides[1 - direction]);
            let stops_without = |species: &SpeciesId| {
                let bound = self.bound(part, Some(*species));
                bound.low == 0.0 && bound.high == 0.0
            };
            let is_catalyst = |species: &&SpeciesId| own.contains(species) && others.contains(species);
            self.bound(part, None).low >= 0.0
                && own.iter().filter(|species| !is_catalyst(species)).all(stops_without)
                && !others.iter().filter(|species| !is_catalyst(species)).any(stops_without)
        };
        if is_reaction(0) && is_reaction(1) {
            return parts;
        }
        let negated = self.formulas.apply(Operator::Negate, [law]);
        [law, negated].map(|net| self.formulas.apply(Operator::Max, [net, zero]))
    }

    /// In a law of deterministic mass action, xⁿ becomes x(x − 1)⋯, as it does in a network. Any other law is kept.
    pub fn counting_pairs(&mut self, law: FormulaId) -> FormulaId {
        self.with_falling_powers(law, &mut { MOST_PARTS }).unwrap_or(law)
    }

    /// Whether the law is 0 by itself, and not undefined, when this species has run out.
    pub fn vanishes_without(&self, law: FormulaId, species: SpeciesId) -> bool {
        self.bound(law, Some(species)) == Interval::point(0.0)
    }

    /// Over all states, or those without one species.
    pub fn bound(&self, formula: FormulaId, absent: Option<SpeciesId>) -> Interval {
        self.formulas.bound(formula, &|input| match input {
            Input::Amount(species) if absent == Some(SpeciesId::from_raw(species)) => Interval::point(0.0),
            Input::Amount(_) => Interval::new(0.0, LARGEST_COUNT as f64),
            Input::Variable(variable) => self.ranges[variable as usize],
            Input::Time => Interval::new(0.0, f64::MAX),
        })
    }

    fn parts(&mut self, formula: FormulaId, parts_left: &mut u32) -> Parts {
        let zero = self.formulas.number(0.0);
        let bound = self.bound(formula, None);
        if bound.low < 0.0 && bound.high <= 0.0 {
            return [zero, self.formulas.apply(Operator::Negate, [formula])];
        }
        let Node::Apply(operator, operands) = self.formulas.node(formula).clone() else {
            return [formula, zero];
        };
        if bound.low >= 0.0 || (*parts_left as usize) < operands.len() {
            return [formula, zero];
        }
        *parts_left -= operands.len() as u32;
        let mut of_operands =
            |this: &mut Self| operands.iter().map(|&operand| this.parts(operand, parts_left)).collect_vec();
        let sum = |this: &mut Self, terms: &[Parts]| {
            [0, 1].map(|sign| this.formulas.apply(Operator::Plus, terms.iter().map(|parts| parts[sign])))
        };
        match operator {
            Operator::Plus => {
                let terms = of_operands(self);
                sum(self, &terms)
            }
            Operator::Minus | Operator::Negate => {
                let mut terms = of_operands(self);
                terms.last_mut().expect("it has an operand").reverse();
                sum(self, &terms)
            }
            Operator::Times => of_operands(self)
                .into_iter()
                .reduce(|one, other| self.times(one, other))
                .expect("it has operands"),
            Operator::Divide => self.parts(operands[0], parts_left).map(|part| match part == zero {
                true => zero,
                false => self.formulas.apply(Operator::Divide, [part, operands[1]]),
            }),
            _ => [formula, zero],
        }
    }

    /// In A · (1 − B / (A · K)) the backward part is B / K, which has a value when A has run out.
    fn cancelled(&mut self, part: FormulaId) -> FormulaId {
        let Factors { mut above, mut below } = self.formulas.factors(part);
        let divisors = below.len();
        below.retain(|divisor| {
            let same = above
                .iter()
                .position(|factor| factor == divisor)
                .filter(|_| self.formulas.reads(*divisor).amounts);
            same.map(|position| above.remove(position)).is_none()
        });
        if below.len() == divisors { part } else { self.formulas.product(Factors { above, below }) }
    }

    fn times(&mut self, one: Parts, other: Parts) -> Parts {
        let zero = self.formulas.number(0.0);
        [0, 1].map(|sign| {
            let pairs = [[one[0], other[sign]], [one[1], other[1 - sign]]]
                .into_iter()
                .filter(|pair| !pair.contains(&zero));
            let products = pairs.map(|pair| self.formulas.apply(Operator::Times, pair)).collect_vec();
            self.formulas.apply(Operator::Plus, products)
        })
    }

    /// `None` unless it is a sum of products of counts.
    fn with_falling_powers(&mut self, formula: FormulaId, parts_left: &mut u32) -> Option<FormulaId> {
        *parts_left = parts_left.checked_sub(1)?;
        if !self.reads_changing_count(formula) {
            return Some(formula);
        }
        if let Node::Apply(Operator::Plus, terms) = self.formulas.node(formula).clone() {
            let terms: Vec<_> = terms
                .iter()
                .map(|&term| self.with_falling_powers(term, parts_left))
                .collect::<Option<_>>()?;
            return Some(self.formulas.apply(Operator::Plus, terms));
        }
        let Factors { above, below } = self.formulas.factors(formula);
        let (varying, mut above): (Vec<_>, Vec<_>) =
            above.into_iter().partition(|&factor| self.reads_changing_count(factor));
        let is_count = |&factor: &FormulaId| matches!(self.formulas.node(factor), Node::Input(_));
        match varying[..] {
            _ if below.iter().any(|&divisor| self.reads_changing_count(divisor)) => return None,
            _ if varying.iter().all(is_count) && varying.iter().all_unique() => return Some(formula),
            _ if varying.iter().all(is_count) => {
                for (times, count) in varying.into_iter().sorted().dedup_with_count() {
                    above.extend(falling_factors(self.formulas, count, times as u32, 1.0));
                }
            }
            [sum] if sum != formula => above.push(self.with_falling_powers(sum, parts_left)?),
            _ => return None,
        }
        Some(self.formulas.product(Factors { above, below }))
    }

    /// A very long formula is taken to.
    fn reads_changing_count(&self, formula: FormulaId) -> bool {
        let mut pending = vec![formula];
        for _ in 0..MOST_PARTS {
            let Some(part) = pending.pop() else { return false };
            if matches!(*self.formulas.node(part), Node::Input(Input::Amount(species)) if !self.is_held[species as usize])
            {
                return true;
            }
            pending.extend(
                self.formulas.operands(part).iter().filter(|&&operand| self.formulas.reads(operand).amounts),
            );
        }
        true
    }
}

/// x, x − step, x − 2 · step, and so on.
pub fn falling_factors(formulas: &mut Formulas, amount: FormulaId, times: u32, step: f64) -> Vec<FormulaId> {
    let factor = |taken: u32| match taken {
        0 => amount,
        _ => formulas.with_number(Operator::Minus, amount, f64::from(taken) * step),
    };
    (0..times).map(factor).collect()
}

//! Turns the rate law of a reaction into propensities, one for each direction.
//!
//! A reversible law is a difference. Where its two parts are plainly those of a forward and a backward reaction,
//! each fires by itself, as under mass action. Any other law fires in the direction of its sign. The drift is
//! the same either way.

use itertools::Itertools;

use super::bounds::{Bounds, Facts};
use super::definition::Definition;
use super::expansion::{Expander, Folding};
use super::start::Start;
use crate::kinetic::formula::{Factors, FormulaId, Formulas, Interval, Node, Operator};
use crate::network::SpeciesId;

/// A longer law is left whole.
pub const MOST_PARTS: u32 = 1_000;
/// The parts of a formula that are tried as polynomials to find its sign, and the steps for each.
const MOST_SIGN_TRIALS: u32 = 30;
const MOST_SIGN_STEPS: u64 = 2_000;

/// The formulas of a model over counts.
pub struct Laws<'a> {
    pub definition: &'a Definition,
    pub start: &'a Start,
    pub formulas: Formulas,
    pub bounds: Bounds<'a>,
}

/// What is added, and what is subtracted.
type Parts = [FormulaId; 2];

impl Laws<'_> {
    /// The forward and the backward propensity. `sides` has the reactants and the products that can run out.
    pub fn directions(&mut self, law: FormulaId, sides: [&[SpeciesId]; 2]) -> Parts {
        let zero = self.formulas.number(0.0);
        let negated = self.formulas.apply(Operator::Negate, [law]);
        if self.is_never_negative(law) {
            return [law, zero];
        }
        if self.is_never_negative(negated) {
            return [zero, negated];
        }
        let parts = self.parts(law, &mut { MOST_PARTS }).map(|part| self.cancelled(part));
        if self.are_two_reactions(law, parts, sides) {
            return parts;
        }
        [law, negated].map(|net| self.formulas.apply(Operator::Max, [net, zero]))
    }

    /// Whether the law is 0 wherever it has a value, once this species has run out.
    pub fn stops_without(&mut self, law: FormulaId, species: SpeciesId) -> bool {
        let bound = self.at_count(law, species, 0.0);
        bound.low == 0.0 && bound.high == 0.0
    }

    pub fn facts(&mut self, formula: FormulaId) -> Facts {
        self.bounds.facts(&self.formulas, formula)
    }

    /// Over all states.
    pub fn bound(&mut self, formula: FormulaId) -> Interval {
        self.facts(formula).bound
    }

    /// Bounds over the states in which one species has this count.
    pub fn at_count(&mut self, formula: FormulaId, species: SpeciesId, count: f64) -> Interval {
        self.bounds.at_count(&self.formulas, formula, species, count)
    }

    /// The value of a formula that has the same one in all states.
    pub fn constant(&mut self, formula: FormulaId) -> Option<f64> {
        let bound = self.bound(formula);
        (bound == Interval::point(bound.low)).then_some(bound.low)
    }

    /// Whether the parts of a law are the rates of a forward and of a backward reaction.
    fn are_two_reactions(&mut self, law: FormulaId, rates: Parts, sides: [&[SpeciesId]; 2]) -> bool {
        let taken = [0, 1].map(|side| {
            sides[side].iter().copied().filter(|own| !sides[1 - side].contains(own)).collect_vec()
        });
        let mut needed_products = [Vec::new(), Vec::new()];
        for (direction, rate) in rates.into_iter().enumerate() {
            if !(self.is_never_negative(rate)
                && taken[direction].iter().all(|&species| self.stops_without(rate, species)))
            {
                return false;
            }
            let made = taken[1 - direction].iter().copied();
            needed_products[direction].extend(made.filter(|&species| self.stops_without(rate, species)));
        }
        // One reaction may need what it makes, as infection does in b · S · I − g · I. In b · I · (N − I) the
        // difference is only a factor that slows one reaction down.
        let Factors { above: mut factors, .. } = self.formulas.factors(law);
        factors.retain(|&factor| self.is_never_negative(factor));
        for direction in 0..2 {
            for &species in &needed_products[direction] {
                let is_factor = factors.iter().any(|&factor| self.stops_without(factor, species));
                if is_factor || taken[direction].is_empty() || !needed_products[1 - direction].is_empty() {
                    return false;
                }
            }
        }
        true
    }

    pub fn is_never_negative(&mut self, formula: FormulaId) -> bool {
        self.is_never_negative_within(formula, &mut { MOST_SIGN_TRIALS })
    }

    /// Bounds cannot tell that x(x − 1) is never negative for a count. Its expansion in binomials can.
    fn is_never_negative_within(&mut self, formula: FormulaId, trials_left: &mut u32) -> bool {
        if self.bound(formula).low >= 0.0 {
            return true;
        }
        if *trials_left == 0 {
            return false;
        }
        *trials_left -= 1;
        let Factors { above, below } = self.formulas.factors(formula);
        let (mut others, steady): (Vec<_>, Vec<_>) =
            above.into_iter().partition(|&factor| self.facts(factor).is_unsteady);
        others.extend(below);
        let mut expander = Expander::new(self.definition, &self.formulas, self.start, &[], MOST_SIGN_STEPS);
        let mut polynomials = Vec::new();
        for factor in steady {
            match expander.expand(factor, Folding::Fractional) {
                Ok(polynomial) => polynomials.push(polynomial),
                Err(_) => others.push(factor),
            }
        }
        let product = expander.product(polynomials.iter());
        if !product.is_ok_and(|product| product.0.values().all(|&coefficient| coefficient > 0.0)) {
            return false;
        }
        if others == [formula] {
            others = match self.formulas.node(formula) {
                Node::Apply(Operator::Plus, terms) => terms.to_vec(),
                Node::Apply(Operator::If, operands) => operands[1..].to_vec(),
                _ => return false,
            };
        }
        others.into_iter().all(|part| self.is_never_negative_within(part, trials_left))
    }

    fn parts(&mut self, formula: FormulaId, parts_left: &mut u32) -> Parts {
        let zero = self.formulas.number(0.0);
        if self.is_never_negative(formula) {
            return [formula, zero];
        }
        if self.bound(formula).high <= 0.0 {
            return [zero, self.formulas.apply(Operator::Negate, [formula])];
        }
        let Node::Apply(operator, operands) = self.formulas.node(formula).clone() else {
            return [formula, zero];
        };
        if (*parts_left as usize) < operands.len() {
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
            Operator::If => {
                let branches = of_operands(self);
                [0, 1].map(|sign| {
                    self.formulas.apply(Operator::If, [operands[0], branches[1][sign], branches[2][sign]])
                })
            }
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
}

//! Counts the ways to pick molecules, where a law of deterministic mass action has a power of an amount.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::laws::{Laws, MOST_PARTS};
use crate::kinetic::formula::{FormulaId, Input, Node, Operator};
use crate::network::SpeciesId;

/// A polynomial in the amounts that reactions change. Each term has its species in ascending order, once for
/// each degree, and a coefficient that may read anything else.
type Terms = BTreeMap<Vec<SpeciesId>, FormulaId>;

impl Laws<'_> {
    /// In a polynomial without a negative term, xⁿ becomes x(x − 1)⋯. Any other law is kept.
    pub fn counting_pairs(&mut self, law: FormulaId) -> FormulaId {
        let Some(terms) = self.terms(law, &mut { MOST_PARTS }) else { return law };
        let has_power = terms.keys().any(|molecules| !molecules.iter().all_unique());
        if !has_power || terms.values().any(|&coefficient| self.bound(coefficient).low < 0.0) {
            return law;
        }
        let mut products = Vec::new();
        for (molecules, coefficient) in terms {
            let mut factors = vec![coefficient];
            for (degree, species) in molecules.into_iter().dedup_with_count() {
                factors.extend(self.falling_factors(species, degree as u32, 1.0));
            }
            products.push(self.formulas.apply(Operator::Times, factors));
        }
        self.formulas.apply(Operator::Plus, products)
    }

    /// The amounts that x, x − step, x − 2 · step and so on molecules stand for.
    pub fn falling_factors(&mut self, species: SpeciesId, times: u32, step: f64) -> Vec<FormulaId> {
        let count = self.formulas.input(Input::Amount(species.raw()));
        let mut factors = Vec::new();
        for taken in (0..times).map(|before| f64::from(before) * step) {
            let left = self.formulas.with_number(Operator::Minus, count, taken);
            factors.push(self.formulas.with_number(Operator::Divide, left, self.definition.scale.factor()));
        }
        factors
    }

    fn terms(&mut self, formula: FormulaId, steps_left: &mut u32) -> Option<Terms> {
        *steps_left = steps_left.checked_sub(1)?;
        if !self.facts(formula).reads_changing_count {
            return Some(Terms::from([(Vec::new(), formula)]));
        }
        match self.formulas.node(formula).clone() {
            Node::Input(Input::Amount(species)) => {
                let scale = self.formulas.number(self.definition.scale.factor());
                Some(Terms::from([(vec![SpeciesId::from_raw(species)], scale)]))
            }
            Node::Apply(operator @ (Operator::Plus | Operator::Minus | Operator::Negate), operands) => {
                let mut sum = Terms::new();
                for (position, &operand) in (1..).zip(&operands) {
                    for (molecules, mut coefficient) in self.terms(operand, steps_left)? {
                        if operator != Operator::Plus && position == operands.len() {
                            coefficient = self.formulas.apply(Operator::Negate, [coefficient]);
                        }
                        self.add_term(&mut sum, molecules, coefficient);
                    }
                }
                Some(sum)
            }
            Node::Apply(Operator::Times, factors) => self.product(factors, steps_left),
            Node::Apply(Operator::Power, operands) => {
                let exponent =
                    self.constant(operands[1]).filter(|times| *times >= 0.0 && times.fract() == 0.0)?;
                self.product(std::iter::repeat_n(operands[0], exponent as usize), steps_left)
            }
            Node::Apply(Operator::Divide, operands) if !self.facts(operands[1]).reads_changing_count => {
                let mut terms = self.terms(operands[0], steps_left)?;
                for coefficient in terms.values_mut() {
                    *coefficient = self.formulas.apply(Operator::Divide, [*coefficient, operands[1]]);
                }
                Some(terms)
            }
            Node::Apply(Operator::If, operands) if !self.facts(operands[0]).reads_changing_count => {
                self.choice(operands[0], [operands[1], operands[2]], steps_left)
            }
            _ => None,
        }
    }

    fn product(
        &mut self,
        factors: impl IntoIterator<Item = FormulaId>,
        steps_left: &mut u32,
    ) -> Option<Terms> {
        let mut product = Terms::from([(Vec::new(), self.formulas.number(1.0))]);
        for factor in factors {
            let factor = self.terms(factor, steps_left)?;
            for ((own, first), (others, second)) in
                std::mem::take(&mut product).iter().cartesian_product(&factor)
            {
                *steps_left = steps_left.checked_sub(1)?;
                let coefficient = self.formulas.apply(Operator::Times, [*first, *second]);
                self.add_term(&mut product, own.iter().merge(others).copied().collect(), coefficient);
            }
        }
        Some(product)
    }

    /// The condition goes into the coefficients.
    fn choice(
        &mut self,
        condition: FormulaId,
        branches: [FormulaId; 2],
        steps_left: &mut u32,
    ) -> Option<Terms> {
        if let Some(holds) = self.bound(condition).truth() {
            return self.terms(branches[usize::from(!holds)], steps_left);
        }
        let zero = self.formulas.number(0.0);
        let branches = [self.terms(branches[0], steps_left)?, self.terms(branches[1], steps_left)?];
        let mut terms = Terms::new();
        for molecules in branches.iter().flat_map(Terms::keys) {
            let [then, otherwise] =
                branches.each_ref().map(|own| own.get(molecules).copied().unwrap_or(zero));
            terms.insert(molecules.clone(), self.formulas.apply(Operator::If, [condition, then, otherwise]));
        }
        Some(terms)
    }

    fn add_term(&mut self, terms: &mut Terms, molecules: Vec<SpeciesId>, coefficient: FormulaId) {
        let earlier = terms.remove(&molecules);
        terms
            .insert(molecules, self.formulas.apply(Operator::Plus, earlier.into_iter().chain([coefficient])));
    }
}

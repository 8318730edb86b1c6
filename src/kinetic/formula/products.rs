//! A formula as a product, and the cheapest way to work one out.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{FormulaId, Formulas, Input, Node, Operator};

/// A formula is taken apart this many times at most, since a shared part is met once for each use.
const MOST_FACTORS: usize = 64;
/// Up to here, multiplying is faster than `powf`.
const HIGHEST_UNROLLED_POWER: f64 = 6.0;
const MOST_DEPTH: usize = 100;

/// A product divided by a product. A small whole power is a repeated factor.
#[derive(Default)]
pub struct Factors {
    pub above: Vec<FormulaId>,
    pub below: Vec<FormulaId>,
}

impl Formulas {
    pub fn factors(&self, product: FormulaId) -> Factors {
        let mut factors = Factors::default();
        let mut pending = vec![(product, false)];
        let mut taken_apart = 0..MOST_FACTORS;
        while let Some((factor, is_below)) = pending.pop() {
            let may_take_apart = taken_apart.next().is_some();
            match self.node(factor) {
                Node::Apply(Operator::Times, operands) if may_take_apart => {
                    pending.extend(operands.iter().rev().map(|&operand| (operand, is_below)))
                }
                Node::Apply(Operator::Divide, operands) if may_take_apart => {
                    pending.extend([(operands[1], !is_below), (operands[0], is_below)])
                }
                Node::Apply(Operator::Power, operands)
                    if may_take_apart && let Some(times) = self.small_whole(operands[1]) =>
                {
                    pending.extend(std::iter::repeat_n((operands[0], is_below), times))
                }
                _ if is_below => factors.below.push(factor),
                _ => factors.above.push(factor),
            }
        }
        factors
    }

    pub fn product(&mut self, Factors { above, below }: Factors) -> FormulaId {
        let [above, below] = [above, below].map(|factors| self.apply(Operator::Times, factors));
        self.apply(Operator::Divide, [above, below])
    }

    /// The same values but for rounding, in fewer steps. Conditions and steps such as `floor` are left exactly as they are.
    pub fn regrouped(&mut self, roots: &[FormulaId]) -> Vec<FormulaId> {
        let mut known = FxHashMap::default();
        roots.iter().map(|&root| self.regroup(root, 0, &mut known)).collect()
    }

    fn regroup(
        &mut self,
        formula: FormulaId,
        depth: usize,
        known: &mut FxHashMap<FormulaId, FormulaId>,
    ) -> FormulaId {
        use Operator::*;
        let (Node::Apply(operator, operands), ..MOST_DEPTH) = (self.node(formula).clone(), depth) else {
            return formula;
        };
        if let Some(&regrouped) = known.get(&formula) {
            return regrouped;
        }
        let mut each = |this: &mut Self, parts: &[FormulaId]| {
            parts.iter().map(|&part| this.regroup(part, depth + 1, known)).collect_vec()
        };
        let is_product = matches!(operator, Times | Divide)
            || operator == Power && self.small_whole(operands[1]).is_some();
        let regrouped = match operator {
            _ if is_product => {
                let Factors { above, below } = self.factors(formula);
                let factors = Factors { above: each(self, &above), below: each(self, &below) };
                // A factor may have become a product itself.
                let product = self.product(factors);
                self.cheapest_product(self.factors(product))
            }
            Plus => {
                let terms = each(self, &operands);
                self.with_common_factor(&terms).unwrap_or_else(|| self.apply(Plus, terms))
            }
            // A root is far cheaper than a power.
            Power if let Some(times) = self.small_whole_and_half(operands[1]) => {
                let base = each(self, &operands[..1])[0];
                let root = self.apply(Sqrt, [base]);
                self.apply(Times, std::iter::repeat_n(base, times).chain([root]))
            }
            Minus | Negate | Min | Max | Power | Exp => {
                let operands = each(self, &operands);
                self.apply(operator, operands)
            }
            If => {
                let branches = each(self, &operands[1..]);
                self.apply(If, [operands[0], branches[0], branches[1]])
            }
            _ => formula,
        };
        known.insert(formula, regrouped);
        regrouped
    }

    /// The numbers become one. What reads the time comes last, so that the rest stays valid while time passes.
    fn cheapest_product(&mut self, Factors { above, below }: Factors) -> FormulaId {
        let [(factor, mut above, timed_above), (divisor, mut below, timed_below)] =
            [above, below].map(|factors| {
                let number: f64 = factors.iter().filter_map(|&factor| self.as_number(factor)).product();
                let others = factors.into_iter().filter(|&factor| self.as_number(factor).is_none());
                let (timed, untimed): (Vec<_>, Vec<_>) = others.partition(|&factor| self.reads(factor).time);
                (number, untimed, timed)
            });
        // 3 / 10 is the double 0.3, and 3 · 0.1 is not. That matters where a law subtracts the two.
        let is_bare_quotient = factor == 1.0 && above.len() == 1 && below.is_empty();
        match is_bare_quotient {
            true => below.push(self.number(divisor)),
            false => above.insert(0, self.number(factor / divisor)),
        }
        let untimed = self.product(Factors { above, below });
        let timed = self.product(Factors { above: timed_above, below: timed_below });
        self.apply(Operator::Times, [untimed, timed])
    }

    /// K + x / n + y / n as (K · n + x + y) / n, whose divisor may then join the other numbers of a law.
    /// All numbers must be above 0, so that no cancelling is at stake.
    fn with_common_factor(&mut self, terms: &[FormulaId]) -> Option<FormulaId> {
        let (numbers, others): (Vec<FormulaId>, Vec<_>) =
            terms.iter().partition(|&&term| self.as_number(term).is_some());
        let as_quotient = |&term: &FormulaId| match self.node(term) {
            Node::Apply(Operator::Divide, parts)
                if matches!(self.node(parts[0]), Node::Input(Input::Amount(_))) =>
            {
                Some((parts[0], parts[1]))
            }
            _ => None,
        };
        let (mut dividends, divisors): (Vec<_>, Vec<_>) =
            others.iter().map(as_quotient).collect::<Option<_>>()?;
        let divisor = divisors.into_iter().all_equal_value().ok()?;
        let is_positive = |&number: &FormulaId| self.as_number(number).is_some_and(|value| value > 0.0);
        if !numbers.iter().chain([&divisor]).all(is_positive) {
            return None;
        }
        dividends.extend(
            numbers.into_iter().map(|number| self.apply(Operator::Times, [number, divisor])).collect_vec(),
        );
        let sum = self.apply(Operator::Plus, dividends);
        Some(self.apply(Operator::Divide, [sum, divisor]))
    }

    fn small_whole_and_half(&self, exponent: FormulaId) -> Option<usize> {
        let is_small = |value: &f64| (0.0..HIGHEST_UNROLLED_POWER).contains(value) && value.fract() == 0.5;
        self.as_number(exponent).filter(is_small).map(|value| value as usize)
    }

    fn small_whole(&self, exponent: FormulaId) -> Option<usize> {
        let is_small_whole =
            |times: &f64| (1.0..=HIGHEST_UNROLLED_POWER).contains(times) && times.fract() == 0.0;
        self.as_number(exponent).filter(is_small_whole).map(|times| times as usize)
    }
}

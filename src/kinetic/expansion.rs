//! Expands a formula into a polynomial in the counts, so that it does not matter how a law is written.

use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::smallvec;

use super::definition::Definition;
use super::polynomial::Polynomial;
use super::start::{MOST_DEPTH, Start};
use crate::kinetic::formula::{FormulaId, Formulas, Input, Node, Operator};
use crate::network::SpeciesId;
use crate::support::platform::with_stack;
use crate::support::{Error, Limits, Setting, wording};

/// The limit on expansion is for what a formula takes beyond its own length.
const STEPS_PER_PART: u64 = 100;

/// Which amounts are taken as numbers, and so end up inside a rate constant. Each takes in those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Folding {
    None,
    /// The amounts that never change and are not whole molecules.
    Fractional,
    Boundary,
    /// All that no reaction changes.
    Held,
}

pub struct Expander<'a> {
    definition: &'a Definition,
    formulas: &'a Formulas,
    start: &'a Start,
    /// A user gives these another count for each run.
    inputs: &'a [SpeciesId],
    /// Only those that are used several times are worth their memory.
    known: FxHashMap<(FormulaId, Folding), Option<Expanded>>,
    steps_left: u64,
    depth: usize,
    /// The species that have been taken as numbers.
    pub folded: BTreeSet<SpeciesId>,
}

/// The error says why it is no polynomial.
type Expanded = Result<Polynomial, Error>;

impl<'a> Expander<'a> {
    pub fn new(
        definition: &'a Definition,
        formulas: &'a Formulas,
        start: &'a Start,
        inputs: &'a [SpeciesId],
        steps: u64,
    ) -> Self {
        let (known, folded) = Default::default();
        Self { definition, formulas, start, inputs, known, steps_left: steps, depth: 0, folded }
    }

    /// The steps that all the formulas of a model may take together.
    pub fn steps_for(definition: &Definition, limits: Limits) -> u64 {
        let parts = definition.formulas.len() + definition.reactions.len();
        limits.expansion.saturating_add(STEPS_PER_PART * parts as u64)
    }

    /// Whether a species is taken as a number. If so, it is recorded.
    pub fn fold(&mut self, species: SpeciesId, folding: Folding) -> bool {
        let least = match () {
            _ if self.inputs.contains(&species) => return false,
            _ if self.start.fractional_count(species).is_some() => Folding::Fractional,
            _ if self.definition.species[species].is_boundary => Folding::Boundary,
            _ if self.start.is_held[species] => Folding::Held,
            _ => return false,
        };
        if folding >= least {
            self.folded.insert(species);
        }
        folding >= least
    }

    pub fn constant(&mut self, formula: FormulaId) -> Result<f64, Error> {
        if let Some(number) = self.formulas.as_number(formula) {
            return Ok(number);
        }
        self.expand(formula, Folding::Held)?
            .as_constant()
            .ok_or_else(|| Error::new("it depends on the species"))
    }

    pub fn expand(&mut self, formula: FormulaId, folding: Folding) -> Expanded {
        let key = (formula, folding);
        let is_leaf = self.formulas.operands(formula).is_empty();
        let expanded = match self.known.get(&key) {
            Some(Some(expanded)) => expanded.clone(),
            _ if self.depth == MOST_DEPTH => return Err(Error::limit("it is nested too deeply")),
            seen => {
                let is_shared = seen.is_some();
                self.depth += 1;
                let expanded = with_stack(|| self.expand_node(formula, folding));
                self.depth -= 1;
                if !is_leaf {
                    self.known.insert(key, is_shared.then(|| expanded.clone()));
                }
                expanded
            }
        }?;
        self.steps_left = self.steps_left.checked_sub(1 + expanded.size()).ok_or_else(too_large)?;
        Ok(expanded)
    }

    fn expand_node(&mut self, formula: FormulaId, folding: Folding) -> Expanded {
        let formulas = self.formulas;
        match *formulas.node(formula) {
            Node::Number(bits) => Ok(Polynomial::constant(f64::from_bits(bits))),
            Node::Unknown(_) => formulas.require_known(formula).map(|()| Polynomial::default()),
            Node::Input(Input::Time) => Err(Error::new("it depends on `time`")),
            Node::Input(Input::Variable(variable)) => {
                self.start.variables[variable as usize].clone().map(Polynomial::constant)
            }
            Node::Input(Input::Amount(species)) => {
                let species = SpeciesId::from_raw(species);
                Ok(match self.fold(species, folding) {
                    true => Polynomial::constant(self.start.molecules(species)),
                    false => Polynomial::term(smallvec![(species, 1)], 1.0),
                })
            }
            Node::Apply(Operator::If, ref operands) => {
                let condition = self.expand(operands[0], folding)?.as_constant();
                let holds = condition.ok_or_else(|| Error::new("it has a condition on a species"))? != 0.0;
                self.expand(if holds { operands[1] } else { operands[2] }, folding)
            }
            Node::Apply(operator, ref operands) => {
                let operands: Vec<Polynomial> =
                    operands.iter().map(|&operand| self.expand(operand, folding)).try_collect()?;
                self.apply(operator, operands)
            }
        }
    }

    fn apply(&mut self, operator: Operator, operands: Vec<Polynomial>) -> Expanded {
        use Operator::*;
        let constants = operands.iter().map(Polynomial::as_constant).collect_vec();
        let negated = |polynomial: &Polynomial| polynomial.clone().map(|value| -value);
        match (operator, &operands[..], &constants[..]) {
            (Plus, ..) => Ok(sum(operands)),
            (Negate, [only], _) => Ok(negated(only)),
            (Minus, [first, second], _) => Ok(sum([first.clone(), negated(second)])),
            (Times, ..) => self.product(operands.iter()),
            (Divide, [above, _], &[None, Some(below)]) => Ok(above.clone().map(|value| value / below)),
            (Divide, _, [_, None]) => Err(Error::new("it divides by a species")),
            (Power, [base, _], &[None, Some(exponent)]) if exponent >= 0.0 && exponent.fract() == 0.0 => {
                self.product(std::iter::repeat_n(base, exponent as usize))
            }
            (Power, _, [None, Some(exponent)]) => {
                Err(Error::new(format!("it has a species to the power {exponent}")))
            }
            _ => match (constants.into_iter().collect::<Option<Vec<f64>>>(), operator) {
                (Some(constants), _) => Ok(Polynomial::constant(operator.of(&constants))),
                (None, _) if operator.is_condition() => Err(Error::new("it has a condition on a species")),
                (None, _) => Err(Error::new(format!(
                    "it has `{}` of a species",
                    format!("{operator:?}").to_lowercase()
                ))),
            },
        }
    }

    pub fn product<'p>(&mut self, mut factors: impl Iterator<Item = &'p Polynomial>) -> Expanded {
        factors.try_fold(Polynomial::constant(1.0), |product, factor| {
            self.steps_left = self.steps_left.checked_sub(1).ok_or_else(too_large)?;
            product.times(factor, &mut self.steps_left).ok_or_else(too_large)
        })
    }
}

fn too_large() -> Error {
    Error::limit("it expands too far")
        .with_hint(wording![Setting::MaxExpansion, " raises the limit on its steps"])
}

fn sum(terms: impl IntoIterator<Item = Polynomial>) -> Polynomial {
    let mut sum = Polynomial::default();
    terms.into_iter().for_each(|term| sum.add(term));
    sum
}

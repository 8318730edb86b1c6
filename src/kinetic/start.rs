//! The amounts and variables at time 0. One may be given by a formula of the others.

use index_vec::IndexVec;
use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::definition::{Amount, Definition, Label, Pinned};
use super::scale::{Scale, is_whole};
use crate::kinetic::formula::{FormulaId, Formulas, Input, Node, Operator};
use crate::network::SpeciesId;
use crate::support::platform::{deepest, with_stack};
use crate::support::{Error, ErrorKind};

/// A chain of rules or of initial assignments is one deep formula.
pub const MOST_DEPTH: usize = deepest(200_000);

pub struct Start {
    pub amounts: IndexVec<SpeciesId, f64>,
    pub counts: IndexVec<SpeciesId, u64>,
    /// A variable without a value is a mistake only where it is used.
    pub variables: Vec<Result<f64, Error>>,
    /// For each species, whether no reaction changes it.
    pub is_held: IndexVec<SpeciesId, bool>,
    /// Whether some variable has no value.
    lacks_values: bool,
    scale: Scale,
}

impl Start {
    pub fn new(definition: &Definition, pinned: &Pinned) -> Result<Self, Error> {
        let mut evaluator = Evaluator { definition, pinned, values: FxHashMap::default(), depth: 0 };
        let variables =
            (0..definition.variables.len() as u32).map(|variable| evaluator.input(Input::Variable(variable)));
        let variables = variables.collect_vec();
        let amounts =
            definition.species.indices().map(|species| evaluator.input(Input::Amount(species.raw())));
        let amounts: IndexVec<SpeciesId, f64> = amounts.try_collect()?;
        let count_of = |(species, &amount): (SpeciesId, &f64)| {
            let Amount { label, written_count, is_boundary, .. } = &definition.species[species];
            let written_count = written_count.filter(|_| definition.scale == Scale::Molecules);
            let counted = || definition.scale.count(&label.id, amount, *is_boundary);
            let count = pinned.get(&species).copied().or(written_count).map_or_else(counted, Ok);
            count.map_err(|error| error.at(&definition.source, label.span))
        };
        let counts = amounts.iter_enumerated().map(count_of).try_collect()?;
        let lacks_values = variables.iter().any(Result::is_err);
        Ok(Self {
            amounts,
            counts,
            variables,
            is_held: definition.held_species(),
            lacks_values,
            scale: definition.scale,
        })
    }

    /// Fails if one of these formulas has a part that could not be read, or a variable without a value.
    pub fn require_values(
        &self,
        formulas: &Formulas,
        roots: impl IntoIterator<Item = FormulaId>,
    ) -> Result<(), Error> {
        let roots = Vec::from_iter(roots);
        roots.iter().try_for_each(|&root| formulas.require_known(root))?;
        if !self.lacks_values {
            return Ok(());
        }
        formulas.inputs_of(roots).try_for_each(|input| match input {
            Input::Variable(variable) => self.variables[variable as usize].clone().map(drop),
            _ => Ok(()),
        })
    }

    /// The molecules of a species that no reaction changes, if they are not whole. The laws see them unrounded.
    pub fn fractional_count(&self, species: SpeciesId) -> Option<f64> {
        let molecules = self.amounts[species] * self.scale.factor();
        (self.is_held[species] && !is_whole(molecules)).then_some(molecules)
    }

    /// What the laws see of a species at the start.
    pub fn molecules(&self, species: SpeciesId) -> f64 {
        self.fractional_count(species).unwrap_or(self.counts[species] as f64)
    }

    /// Whether a species stands for a fixed level, not for molecules to pick from. Its square is then no x(x − 1).
    pub fn is_concentration(&self, species: SpeciesId) -> bool {
        self.is_held[species] && (self.scale != Scale::Molecules || self.fractional_count(species).is_some())
    }
}

struct Evaluator<'a> {
    definition: &'a Definition,
    pinned: &'a Pinned,
    /// `None` while the value is being worked out.
    values: FxHashMap<FormulaId, Option<Result<f64, Error>>>,
    depth: usize,
}

impl Evaluator<'_> {
    fn input(&mut self, input: Input) -> Result<f64, Error> {
        let Definition { species, variables, scale, .. } = self.definition;
        match input {
            Input::Time => Ok(0.0),
            Input::Amount(position) => match self.pinned.get(&SpeciesId::from_raw(position)) {
                Some(&count) => Ok(count as f64 / scale.factor()),
                None => self.value(species[position as usize].start, &species[position as usize].label),
            },
            Input::Variable(position) => {
                self.value(variables[position as usize].start, &variables[position as usize].label)
            }
        }
    }

    /// `owner` is what the formula is the start of, or a part of the start of.
    fn value(&mut self, formula: FormulaId, owner: &Label) -> Result<f64, Error> {
        let definition = self.definition;
        if let Some(number) = definition.formulas.as_number(formula) {
            return Ok(number);
        }
        let fault = |why: &str| definition.error(owner, format!("the initial value of `{}` {why}", owner.id));
        match self.values.get(&formula) {
            Some(Some(value)) => return value.clone(),
            Some(None) => return Err(fault("is defined by itself")),
            None if self.depth == MOST_DEPTH => {
                return Err(fault("is nested too deeply").with_kind(ErrorKind::Limit));
            }
            None => self.values.insert(formula, None),
        };
        self.depth += 1;
        let value = with_stack(|| self.work_out(formula, owner));
        self.depth -= 1;
        self.values.insert(formula, Some(value.clone()));
        value
    }

    fn work_out(&mut self, formula: FormulaId, owner: &Label) -> Result<f64, Error> {
        let formulas = &self.definition.formulas;
        match formulas.node(formula) {
            Node::Number(bits) => Ok(f64::from_bits(*bits)),
            Node::Unknown(_) => formulas.require_known(formula).map(|()| f64::NAN),
            Node::Input(input) => self.input(*input),
            Node::Apply(Operator::If, operands) => {
                let holds = self.value(operands[0], owner)? != 0.0;
                self.value(if holds { operands[1] } else { operands[2] }, owner)
            }
            Node::Apply(operator, operands) => {
                let values: SmallVec<[f64; 4]> =
                    operands.iter().map(|&operand| self.value(operand, owner)).try_collect()?;
                Ok(operator.of(&values))
            }
        }
    }
}

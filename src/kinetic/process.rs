//! A model as a stochastic process: every amount is a count, and every law is the propensity of one direction.

use index_vec::IndexVec;

use super::channels::{Channel, Lowering};
use super::definition::{Constraint, Definition, Event, Label, Pinned, Rule};
use super::laws::Laws;
use super::scale::Scale;
use super::start::Start;
use crate::kinetic::formula::{FormulaId, Formulas, Operator};
use crate::network::SpeciesId;
use crate::support::{Error, Source, Warning};

pub struct Process {
    pub source: Source,
    /// Whether it stands for a deterministic model, so that it may round.
    pub is_scaled: bool,
    pub formulas: Formulas,
    pub species: IndexVec<SpeciesId, Population>,
    pub variables: Vec<Quantity>,
    pub rules: Vec<Rule>,
    pub channels: Vec<Channel>,
    pub events: Vec<Event>,
    pub constraints: Vec<Constraint>,
    pub warnings: Vec<Warning>,
}

pub struct Population {
    pub label: Label,
    /// No reaction changes it, so it need not be a whole number of molecules.
    pub is_held: bool,
    /// The count at the start, if that is not whole.
    pub fractional_count: Option<f64>,
    /// The count at the start, unrounded, if variables alone give that.
    pub start: Option<FormulaId>,
}

pub struct Quantity {
    pub label: Label,
    /// At the start. It is undefined for one that nothing uses.
    pub value: f64,
    /// What gives that value, if it is not just a number.
    pub start: Option<FormulaId>,
    /// Whether an event sets it.
    pub is_assigned: bool,
}

impl Process {
    pub fn new(definition: &Definition, pinned: &Pinned) -> Result<Self, Error> {
        let start = Start::new(definition, pinned)?;
        let mut lowering = Lowering::new(definition, &start);
        let mut channels = Vec::new();
        for reaction in &definition.reactions {
            channels.extend(lowering.channels_of(reaction)?);
        }
        // A firing without a species does nothing, and the tools would refuse it in an export.
        channels.retain(|channel| !(channel.changes.is_empty() && channel.reactants.is_empty()));
        let Lowering { laws: Laws { mut formulas, .. }, in_counts, events, warnings } = lowering;
        let (scale, is_scaled) = (definition.scale.factor(), definition.scale != Scale::Molecules);
        let mut species = IndexVec::new();
        for (id, amount) in definition.species.iter_enumerated() {
            let reads = formulas.reads(amount.start);
            let is_derived = reads.variables && !reads.amounts && !pinned.contains_key(&id);
            species.push(Population {
                label: amount.label.clone(),
                is_held: start.is_held[id],
                fractional_count: start.fractional_count(id),
                start: is_derived.then(|| formulas.with_number(Operator::Times, amount.start, scale)),
            });
        }
        let mut variables = Vec::new();
        for ((variable, value), is_assigned) in
            definition.variables.iter().zip(&start.variables).zip(definition.assigned_variables())
        {
            // Rounded counts would give another value.
            let reads = formulas.reads(variable.start);
            let is_derived = reads.state() && !(reads.amounts && is_scaled) && value.is_ok();
            let (label, value) = (variable.label.clone(), value.clone().unwrap_or(f64::NAN));
            variables.push(Quantity {
                label,
                value,
                start: is_derived.then_some(variable.start),
                is_assigned,
            });
        }
        let in_molecules = |rule: &Rule| {
            let factor = if rule.is_in_molecules { scale } else { 1.0 };
            Rule {
                value: formulas.with_number(Operator::Times, in_counts[rule.value], factor),
                ..rule.clone()
            }
        };
        let rules = definition.rules.iter().map(in_molecules).collect();
        let mut constraints = definition.constraints.clone();
        for constraint in &mut constraints {
            constraint.condition = in_counts[constraint.condition];
        }
        let source = definition.source.clone();
        let process = Process {
            source,
            is_scaled,
            formulas,
            species,
            variables,
            rules,
            channels,
            events,
            constraints,
            warnings,
        };
        start.require_values(&process.formulas, process.roots())?;
        Ok(process)
    }

    /// All that a run has to work out.
    pub fn roots(&self) -> impl Iterator<Item = FormulaId> {
        let of_channels = self.channels.iter().flat_map(|channel| {
            let changes = channel.changes.iter().map(|&(_, change)| change);
            [channel.propensity, channel.law].into_iter().chain(changes)
        });
        let conditions = self.constraints.iter().map(|constraint| constraint.condition);
        of_channels.chain(self.events.iter().flat_map(Event::formulas)).chain(conditions)
    }
}

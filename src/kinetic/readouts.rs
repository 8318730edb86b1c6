//! The values of a model's rules and variables, read off a run.

use itertools::Itertools;

use super::definition::{Definition, Pinned};
use super::start::Start;
use crate::kinetic::formula::{Input, Slot, Tape};
use crate::support::Error;

pub struct Readouts {
    tape: Tape,
    /// Each with the factor that turns it into what is shown.
    slots: Vec<(Slot, f64)>,
    scale: f64,
    /// The tape's inputs at the start, in molecules.
    start: Vec<f64>,
    counts_at_start: Vec<u64>,
}

impl Readouts {
    /// Each name must be that of a rule or a variable.
    pub fn new(definition: &Definition, pinned: &Pinned, names: &[&str]) -> Result<Self, Error> {
        let (start, scale) = (Start::new(definition, pinned)?, definition.scale.factor());
        let mut formulas = definition.formulas.clone();
        let formula_of = |name: &&str| match definition.rules.iter().find(|rule| rule.label.id == *name) {
            Some(rule) => Ok((rule.value, if rule.is_in_molecules { scale } else { 1.0 })),
            None => definition
                .variable_named(name)
                .map(|variable| (formulas.input(Input::Variable(variable as u32)), 1.0)),
        };
        let shown: Vec<_> = names.iter().map(formula_of).try_collect()?;
        let roots = || shown.iter().map(|&(formula, _)| formula);
        start.require_values(&formulas, roots())?;
        let tape = Tape::new(&formulas, roots(), definition.species.len(), definition.variables.len());
        let molecules = start.counts.indices().map(|species| start.molecules(species));
        let variables = start.variables.iter().map(|value| value.clone().unwrap_or(f64::NAN));
        Ok(Self {
            slots: shown.iter().map(|&(formula, factor)| (tape.slot_of(formula), factor)).collect(),
            tape,
            scale,
            start: molecules.chain(variables).collect(),
            counts_at_start: start.counts.raw,
        })
    }

    /// `state` has the molecules and then the variables. A run of a network has no such thing, but only its counts.
    pub fn read(&self, counts: &[u64], state: Option<&[f64]>, time: f64) -> Vec<f64> {
        let mut values = self.tape.blank.clone();
        values[..self.start.len()].copy_from_slice(state.unwrap_or(&self.start));
        for ((amount, &count), &at_start) in values.iter_mut().zip(counts).zip(&self.counts_at_start) {
            let molecules = if state.is_none() && count != at_start { count as f64 } else { *amount };
            *amount = molecules / self.scale;
        }
        values[self.tape.slot_of_input(Input::Time) as usize] = time;
        self.tape.steps.iter().for_each(|step| step.run(&mut values));
        self.slots.iter().map(|&(slot, factor)| values[slot as usize] * factor).collect()
    }
}

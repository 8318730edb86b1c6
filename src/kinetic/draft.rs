//! From what a reader has found to a model.

use std::sync::Arc;

use super::definition::Pinned;
use super::model::Laws;
use super::start::Start;
use super::{Definition, KineticModel, Process, Scale, sums};
use crate::network::{Names, NetworkBuilder};
use crate::support::{Error, MOST_MISTAKES, Warning};

/// What a reader gives.
pub struct Draft {
    pub definition: Definition,
    /// The species, and anything else but counts and reactions.
    pub builder: NetworkBuilder,
    /// The names that the builder has taken.
    pub names: Names,
}

impl Draft {
    pub fn finish(self) -> Result<KineticModel, Error> {
        let Self { mut definition, mut builder, mut names } = self;
        builder.limits.allow_reactions(definition.reactions.len() as u64)?;
        let start = Start::new(&definition, &Pinned::new())?;
        let mut vanished = Vec::new();
        for (id, species) in builder.species.iter_mut_enumerated() {
            species.initial = start.counts[id];
            if start.amounts[id] > 0.0 && species.initial == 0 && !start.is_held[id] {
                vanished.push(species.name.clone());
            }
        }
        builder.warnings.extend(Scale::warn_of_vanished(&vanished));
        drop_unreadable_constraints(&mut definition, &start, &mut builder.warnings);
        let sums = sums::sort_out(&mut definition, &start, &mut builder, &mut names)?;

        let mut interface =
            builder.build_interface().map_err(|error| error.in_file(definition.source.name()))?;
        let rules = definition.rules.iter().map(|rule| &rule.label);
        let values = rules.chain(definition.variables.iter().map(|variable| &variable.label));
        interface.value_names = values.map(|label| label.id.clone()).collect();
        let (laws, mut of_laws) = Laws::of(&definition, &start, interface);
        if matches!(laws, Laws::General { .. }) {
            of_laws = Process::new(&definition, &Pinned::new())?.warnings;
        }

        let mut model = KineticModel { definition: Arc::new(definition), sums, listed: Vec::new(), laws };
        let mut warnings = model.warnings.clone();
        model.listed = listed_rules(&model, &start, &mut warnings);
        warnings.extend(of_laws.into_iter().take(MOST_MISTAKES));
        model.interface_mut().warnings = warnings;
        Ok(model)
    }
}

/// A constraint has no effect on the process, so one without a value is no reason to refuse the model.
fn drop_unreadable_constraints(definition: &mut Definition, start: &Start, warnings: &mut Vec<Warning>) {
    definition.constraints.retain(|constraint| {
        let Err(why) = start.require_values(&definition.formulas, [constraint.condition]) else {
            return true;
        };
        if warnings.len() < MOST_MISTAKES {
            warnings.push(why.after("a constraint is left out: ").into_warning());
        }
        false
    });
}

/// The species that a formula other than a sum defines. It warns of each one that has no value.
fn listed_rules(model: &KineticModel, start: &Start, warnings: &mut Vec<Warning>) -> Vec<String> {
    let mut listed = Vec::new();
    for rule in model.other_rules().filter(|rule| rule.is_species) {
        let id = &rule.label.id;
        match start.require_values(&model.definition.formulas, [rule.value]) {
            Ok(()) => listed.push(id.clone()),
            Err(_) if warnings.len() >= MOST_MISTAKES => {}
            Err(why) => {
                warnings.push(why.after(&format!("`{id}` is left out of the results: ")).into_warning())
            }
        }
    }
    listed
}

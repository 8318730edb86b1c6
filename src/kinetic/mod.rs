//! The models of other tools, with any rate law, time and events.
//!
//! A reader gives a [`Definition`]. It becomes a mass-action network if that is the same process, and
//! otherwise a [`Process`], which only the simulator and the SBML writer take. Either way it is kept as the
//! *origin* of a [`Network`]. In the second case that network is a mere *frame*: it has the species, groups
//! and votes, and no reactions. A frame never leaves the library but inside a `KineticModel`.

mod bounds;
mod channels;
mod definition;
mod expansion;
pub(crate) mod formula;
mod laws;
mod mass_action;
mod pairs;
mod polynomial;
mod process;
mod readouts;
mod scale;
mod start;
mod sums;
mod terms;

use std::any::Any;
use std::collections::BTreeSet;
use std::sync::Arc;

use itertools::Itertools;

use crate::kinetic::formula::Input;
use crate::network::{Names, Network, NetworkBuilder, Origin, SpeciesId};
use crate::support::diagnostic::{Error, ErrorKind, MOST_MISTAKES, Warning};
use crate::support::wording::{Setting, wording};
pub use channels::Channel;
use definition::Pinned;
pub use definition::{Amount, Assignment, Constraint, Definition, Event, Label, Law, Reaction, Rule};
pub use process::Process;
pub use readouts::Readouts;
pub use scale::Scale;
use scale::scale_hint;
use start::Start;

/// The origin of a network that was read from SBML or `.net`.
#[derive(Clone, Debug)]
pub struct Kinetics {
    pub definition: Arc<Definition>,
    /// The species whose counts are inside the network's rate constants.
    pub folded: BTreeSet<SpeciesId>,
    /// For a frame: the first law or event that is not mass action.
    pub obstacle: Option<Error>,
    /// The rules that the network has as groups, by their ids, each with its group.
    pub sums: Vec<(String, usize)>,
    /// The species that another rule defines, which a table of all species has.
    pub listed: Vec<String>,
}

/// What a reader gives.
pub struct Draft {
    pub definition: Definition,
    /// The species, and anything else but counts and reactions.
    pub frame: NetworkBuilder,
    /// Those that the frame has taken.
    pub names: Names,
}

impl Draft {
    pub fn into_network(self) -> Result<Network, Error> {
        let Self { mut definition, mut frame, mut names } = self;
        frame.limits.allow_reactions(definition.reactions.len() as u64)?;
        let start = Start::new(&definition, &Pinned::new())?;
        let mut vanished = Vec::new();
        for (id, species) in frame.species.iter_mut_enumerated() {
            species.initial = start.counts[id];
            let is_lost = start.amounts[id] > 0.0 && species.initial == 0 && !start.is_held[id];
            vanished.extend(is_lost.then(|| species.name.clone()));
        }
        frame.warnings.extend(Scale::warn_of_vanished(&vanished));
        drop_unreadable_constraints(&mut definition, &start, &mut frame.warnings);
        let sums = sums::sort_out(&mut definition, &start, &mut frame, &mut names)?;
        let listed = listed_rules(&definition, &start, &sums, &mut frame.warnings);
        let inputs = frame.inputs.iter().map(|port| port.species).collect_vec();
        let (folded, obstacle, warnings) = match mass_action::read(&definition, &start, &inputs, frame.limits)
        {
            Ok(read) => {
                (frame.reactions, frame.reaction_origins) = (read.reactions, read.origins);
                (read.folded, None, read.warnings)
            }
            Err(obstacle) => {
                (BTreeSet::new(), Some(obstacle), Process::new(&definition, &Pinned::new())?.warnings)
            }
        };
        frame.warnings.extend(warnings.into_iter().take(MOST_MISTAKES));
        let mut network = frame.build().map_err(|error| error.in_file(definition.source.name()))?;
        network.origin =
            Some(Arc::new(Kinetics { definition: Arc::new(definition), folded, obstacle, sums, listed }));
        Ok(network)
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
fn listed_rules(
    definition: &Definition,
    start: &Start,
    sums: &[(String, usize)],
    warnings: &mut Vec<Warning>,
) -> Vec<String> {
    let mut listed = Vec::new();
    for rule in other_rules(definition, sums).filter(|rule| rule.is_species) {
        match start.require_values(&definition.formulas, [rule.value]) {
            Ok(()) => listed.push(rule.label.id.clone()),
            Err(_) if warnings.len() >= MOST_MISTAKES => {}
            Err(why) => warnings
                .push(why.after(&format!("`{}` is left out of the results: ", rule.label.id)).into_warning()),
        }
    }
    listed
}

fn other_rules<'a>(
    definition: &'a Definition,
    sums: &'a [(String, usize)],
) -> impl Iterator<Item = &'a Rule> {
    let sums: BTreeSet<&String> = sums.iter().map(|(id, _)| id).collect();
    definition.rules.iter().filter(move |rule| !sums.contains(&rule.label.id))
}

impl Kinetics {
    /// The rules that are no groups.
    pub fn other_rules(&self) -> impl Iterator<Item = &Rule> {
        other_rules(&self.definition, &self.sums)
    }

    /// Whether the reactions of its network leave out a part of the model.
    pub fn exceeds_network(&self) -> bool {
        let Definition { rules, constraints, .. } = &*self.definition;
        self.obstacle.is_some() || !(rules.is_empty() && constraints.is_empty() && self.folded.is_empty())
    }
}

impl Origin for Kinetics {
    fn has_value(&self, name: &str) -> bool {
        self.definition.rules.iter().any(|rule| rule.label.id == name)
            || self.definition.variable_named(name).is_ok()
    }

    fn follow(&self, network: &mut Network, species: SpeciesId, count: u64) -> Result<(), Error> {
        let definition = &*self.definition;
        let of_species = definition.species.iter().map(|amount| amount.start);
        let starts = of_species.chain(definition.variables.iter().map(|variable| variable.start));
        let is_in_start = definition.formulas.inputs_of(starts).contains(&Input::Amount(species.raw()));
        if !is_in_start && !self.folded.contains(&species) {
            return Ok(());
        }
        let mut pinned = network.pinned.clone();
        pinned.insert(species, count);
        let start = Start::new(definition, &pinned)?;
        let inputs = network.input_species();
        if self.obstacle.is_none() {
            let read = mass_action::read(definition, &start, &inputs, network.limits)?;
            network.replace_reactions(read.reactions, read.origins);
            network.origin = Some(Arc::new(Kinetics { folded: read.folded, ..self.clone() }));
        }
        for (id, species) in network.species.iter_mut_enumerated().filter(|(id, _)| !inputs.contains(id)) {
            species.initial = start.counts[id];
        }
        Ok(())
    }
}

impl Network {
    pub(crate) fn kinetics(&self) -> Option<&Kinetics> {
        (self.origin.as_deref()? as &dyn Any).downcast_ref()
    }

    /// The line of the reaction at this position, if the network was read from a file of reactions.
    pub(crate) fn line_of_reaction(&self, position: usize) -> Option<u32> {
        let origin = *self.reaction_origins.get(position)?;
        let definition = self.kinetics().map(|kinetics| &kinetics.definition);
        Some(
            definition.map_or(origin, |definition| {
                definition.line_of(&definition.reactions[origin as usize].label)
            }),
        )
    }

    /// The model that it stands for, if it is only a frame.
    pub(crate) fn framed_kinetics(&self) -> Option<&Kinetics> {
        self.kinetics().filter(|kinetics| kinetics.obstacle.is_some())
    }

    pub(crate) fn is_frame(&self) -> bool {
        self.framed_kinetics().is_some()
    }

    /// The frame of the same model, for when this has come in the way of mass action.
    pub(crate) fn to_frame(&self, obstacle: Error) -> Option<Network> {
        let kinetics =
            Kinetics { folded: BTreeSet::new(), obstacle: Some(obstacle), ..self.kinetics()?.clone() };
        let mut frame = self.clone();
        frame.origin = Some(Arc::new(kinetics));
        frame.replace_reactions(Vec::new(), Vec::new());
        Some(frame)
    }

    /// Fails for a frame, at the first law or event that is not mass action.
    pub(crate) fn require_mass_action(&self) -> Result<(), Error> {
        let Some(Kinetics { definition, obstacle: Some(obstacle), .. }) = self.kinetics() else {
            return Ok(());
        };
        if obstacle.kind() == ErrorKind::Limit {
            return Err(obstacle.clone());
        }
        let is_scaled = definition.scale != Scale::Molecules;
        let scale = if is_scaled { Scale::Molecules } else { Scale::PerUnit(1.0) };
        let otherwise = Definition { scale, ..Definition::clone(definition) };
        let read = Start::new(&otherwise, &self.pinned)
            .and_then(|start| mass_action::read(&otherwise, &start, &self.input_species(), self.limits));
        Err(obstacle.clone().with_hint(match read {
            Ok(_) if is_scaled => wording!["its laws are propensities, so read it without ", Setting::Scale],
            Ok(_) => scale_hint(),
            Err(_) => {
                "this needs mass action; such a model can be simulated, checked, and written as SBML".into()
            }
        }))
    }

    /// What a file of its reactions lacks of the model that it comes from.
    pub(crate) fn warn_of_losses(&self) -> Vec<Warning> {
        let Some(kinetics) = self.kinetics().filter(|_| !self.is_frame()) else { return Vec::new() };
        let first_few = |names: Vec<&String>| {
            let more = if names.len() > 1 { format!(" and {} more", names.len() - 1) } else { String::new() };
            Some(format!("`{}`{more}", names.first()?))
        };
        let folded = first_few(kinetics.folded.iter().map(|&species| &self.species[species].name).collect())
            .map(|names| {
                let hint = wording![
                    "another count in the file will not change them; set it here, with ",
                    Setting::Init
                ];
                Warning::new(format!("the file has the count of {names} inside its rate constants"), hint)
            });
        let left_out = first_few(kinetics.listed.iter().collect()).map(|names| {
            Warning::new(
                format!("the file lacks {names}"),
                "a network has no species that a formula defines, but for sums",
            )
        });
        let constraints = (!kinetics.definition.constraints.is_empty())
            .then(|| Warning::new("the file lacks the model's constraints", "SBML keeps them"));
        folded.into_iter().chain(left_out).chain(constraints).collect()
    }

    fn input_species(&self) -> Vec<SpeciesId> {
        self.inputs.iter().map(|port| port.species).collect()
    }
}

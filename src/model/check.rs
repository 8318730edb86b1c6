//! The size of a model at each stage.

use std::fmt;

use serde::Serialize;

use super::{Model, Settings};
use crate::compile::machine::MachineSize;
use crate::compile::synthesis::Part;
use crate::kinetic::ReactionSystem;
use crate::language::program::ProgramSize;
use crate::network::{Minimality, Network, Target};
use crate::support::{Budget, Error, counted, one_line};

/// Sizes. It prints and serialises as `pp2crn check` does.
#[derive(Clone, Debug, Serialize)]
pub struct Check {
    program: Option<ProgramSize>,
    machine: Option<MachineSize>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    parts: Vec<Part>,
    target: Option<Target>,
    species: usize,
    reactions: u64,
    offset: u64,
    #[serde(flatten)]
    outputs: Option<Outputs>,
    #[serde(flatten)]
    kinetics: Option<OtherKinetics>,
    #[serde(flatten)]
    minimality: Option<Minimality>,
    warnings: Vec<String>,
}

/// What the reactions say of a network's output species.
#[derive(Clone, Debug, Serialize)]
struct Outputs {
    outputs: Vec<String>,
    rate_independent: bool,
    consumes_output: bool,
}

/// Of a model that is not mass action.
#[derive(Clone, Debug, Serialize)]
struct OtherKinetics {
    events: usize,
    /// The first law or event that is not.
    not_mass_action: String,
}

impl Model {
    /// Makes the network, and measures each stage on the way.
    pub(super) fn check(&self, settings: &Settings) -> Result<(Check, ReactionSystem), Error> {
        let built = self.build(settings, &Budget::unwatched(0))?;
        let program = if let Model::Program(program) = self { Some(program) } else { None };
        let check = Check {
            program: program.map(|program| program.size()),
            machine: program.map(|program| program.to_machine().size()),
            parts: built.parts,
            outputs: built.system.mass_action().and_then(Outputs::of),
            ..Check::of(&built.system).warned_by(self)
        };
        Ok((check, built.system))
    }
}

impl Check {
    /// Of the reactions alone.
    pub fn of(system: &ReactionSystem) -> Self {
        let kinetics = system.kinetic().and_then(|model| {
            let not_mass_action = model.obstacle()?.message().to_owned();
            Some(OtherKinetics { events: model.definition.events.len(), not_mass_action })
        });
        Self {
            program: None,
            machine: None,
            parts: Vec::new(),
            target: system.target(),
            species: system.species_count(),
            reactions: system.reaction_count(),
            kinetics,
            offset: system.offset(),
            outputs: None,
            minimality: system.mass_action().and_then(|network| network.minimality.as_deref().cloned()),
            warnings: Vec::new(),
        }
    }

    pub(super) fn warned_by(self, model: &Model) -> Self {
        Self { warnings: model.warnings().iter().map(ToString::to_string).collect(), ..self }
    }
}

impl Outputs {
    fn of(network: &Network) -> Option<Self> {
        let outputs: Vec<String> = network.outputs().map(|output| output.name.clone()).collect();
        (!outputs.is_empty()).then(|| Self {
            outputs,
            rate_independent: network.is_rate_independent(),
            consumes_output: network.consumes_output(),
        })
    }
}

impl fmt::Display for Outputs {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let consumption = match self.consumes_output {
            true => "some reaction consumes output, so it cannot feed another network",
            false => "no reaction consumes output, so it can feed another network",
        };
        let rates = match self.rate_independent {
            true => {
                "yes; under any rate constants, the differential equation ends on the same amounts as the molecules"
            }
            false => "not guaranteed; simulate it with molecules, and not as a differential equation",
        };
        writeln!(f, "output: {} ({consumption})\nrate-independent: {rates}", self.outputs.join(" "))
    }
}

impl fmt::Display for Check {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(ProgramSize { size, registers, instructions, swap_size, .. }) = self.program {
            writeln!(
                f,
                "program: size {size} (registers {registers}, instructions {instructions}, swap size {swap_size})"
            )?;
        }
        if let Some(MachineSize { size, registers, pointers, pointer_values, instructions, .. }) =
            self.machine
        {
            writeln!(
                f,
                "machine: size {size} (registers {registers}, pointers {pointers}, pointer values {pointer_values}, instructions {instructions})"
            )?;
        }
        for (number, Part { predicate, construction, species, reactions, .. }) in (1..).zip(&self.parts) {
            writeln!(
                f,
                "part {number}: {predicate} ({construction}: {species} species, {reactions} reactions)"
            )?;
        }
        self.outputs.iter().try_for_each(|outputs| outputs.fmt(f))?;
        self.minimality.iter().try_for_each(|minimality| minimality.fmt(f))?;
        let Self { target, species, reactions, offset, .. } = self;
        if let Some(OtherKinetics { events, not_mass_action }) = &self.kinetics {
            let (reactions, events) = (counted(reactions, "reaction"), counted(events, "event"));
            return writeln!(
                f,
                "model: {species} species, {reactions}, {events}\n  {}",
                one_line(not_mass_action)
            );
        }
        let target = target.map(|target| format!(" (target {target})")).unwrap_or_default();
        writeln!(f, "network: {species} species, {reactions} reactions, offset {offset}{target}")
    }
}

//! `pp2crn check`.

use std::fmt;

use pp2crn::{Error, MachineSize, Network, Part, ProgramSize, Target};
use serde::Serialize;

use crate::arguments::Check;
use crate::destination::Destination;
use crate::load::Loaded;
use crate::typed::Typed;

#[derive(Serialize)]
struct Report {
    program: Option<ProgramSize>,
    machine: Option<MachineSize>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    parts: Vec<Part>,
    #[serde(flatten)]
    network: Size,
    warnings: Vec<String>,
}

#[derive(Serialize)]
pub struct Size {
    target: Option<Target>,
    species: usize,
    reactions: u64,
    offset: u64,
}

pub fn run(arguments: &Check, typed: &Typed) -> Result<(), Error> {
    let loaded = arguments.model.load(typed)?;
    let (mut network, parts) = arguments.model.network_and_parts(&loaded)?;
    arguments.model.set_input(&mut network)?;
    typed.warn_of_unused(&["--input", "--init", "--miss-rate"], "no size depends on counts or rates");
    let (program, warnings) = match &loaded {
        Loaded::Program(program) => (Some(program), program.warnings()),
        Loaded::Predicate(predicate) => (None, predicate.warnings()),
        Loaded::Network(network) => (None, network.warnings()),
    };
    let report = Report {
        program: program.map(|program| program.size()),
        machine: program.map(|program| program.to_machine().size()),
        parts,
        network: Size::of(&network),
        warnings: warnings.iter().map(ToString::to_string).collect(),
    };
    Destination::StandardOutput.write_report(&report, arguments.json)
}

impl Size {
    pub fn of(network: &Network) -> Self {
        Self {
            target: network.target(),
            species: network.species_count(),
            reactions: network.reaction_count(),
            offset: network.offset(),
        }
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { target, species, reactions, offset } = self;
        let target = target.map(|target| format!(" (target {target})")).unwrap_or_default();
        writeln!(f, "network: {species} species, {reactions} reactions, offset {offset}{target}")
    }
}

impl fmt::Display for Report {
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
        write!(f, "{}", self.network)
    }
}

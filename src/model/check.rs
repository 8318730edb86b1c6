//! The size of a model at each stage.

use std::fmt;

use serde::Serialize;

use super::{BuildOptions, Model};
use crate::diagnostic::Error;
use crate::machine::MachineSize;
use crate::network::{Network, Target};
use crate::program::ProgramSize;
use crate::synthesis::Part;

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
    warnings: Vec<String>,
}

impl Model {
    /// Makes the network, and measures each stage on the way.
    pub fn check(&self, options: &BuildOptions) -> Result<(Check, Network), Error> {
        let built = self.build_with_parts(options)?;
        let program = if let Model::Program(program) = self { Some(program) } else { None };
        let check = Check {
            program: program.map(|program| program.size()),
            machine: program.map(|program| program.to_machine().size()),
            parts: built.parts,
            warnings: self.warnings().iter().map(ToString::to_string).collect(),
            ..Check::of(&built.network)
        };
        Ok((check, built.network))
    }
}

impl Check {
    /// Of the network alone.
    pub fn of(network: &Network) -> Self {
        Self {
            program: None,
            machine: None,
            parts: Vec::new(),
            target: network.target(),
            species: network.species_count(),
            reactions: network.reaction_count(),
            offset: network.offset(),
            warnings: Vec::new(),
        }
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
        let Self { target, species, reactions, offset, .. } = self;
        let target = target.map(|target| format!(" (target {target})")).unwrap_or_default();
        writeln!(f, "network: {species} species, {reactions} reactions, offset {offset}{target}")
    }
}

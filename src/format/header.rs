//! The `key: value` lines that make a network a decider. `.crn` files have them after `#!`, and
//! other text formats as comments.

use std::io::{self, Write};

use itertools::Itertools;

use crate::network::{Group, Interface, NetworkBuilder, SpeciesId, Target, Total, is_input_name};

const SPECIES_PER_LINE: usize = 8;

pub struct Header<'a> {
    pub network: &'a Interface,
    /// What the file calls each species.
    pub id_of: &'a dyn Fn(SpeciesId) -> &'a str,
    /// What opens each line.
    pub prefix: &'a str,
}

impl Header<'_> {
    /// The target, the inputs, the outputs and the votes.
    pub fn write_interface(&self, out: &mut dyn Write) -> io::Result<()> {
        let Self { network, id_of, prefix } = self;
        if let Some(target) = network.target {
            writeln!(out, "{prefix} target: {target}")?;
        }
        if !network.inputs.is_empty() {
            let ports = network.inputs.iter().map(|port| match &port.name {
                Some(name) => format!("{name}={}", id_of(port.species)),
                None => id_of(port.species).to_owned(),
            });
            writeln!(out, "{prefix} input: {}", ports.format(" "))?;
        }
        if !network.inputs.is_empty() || network.offset > 0 {
            writeln!(out, "{prefix} offset: {}", network.offset)?;
        }
        self.write_species("output:", network.outputs.iter().copied(), out)?;
        for answer in [true, false] {
            self.write_species(&format!("{answer}:"), voters(network, answer), out)?;
        }
        Ok(())
    }

    /// The claims, and the rule for the `total` in them.
    pub fn write_claims(&self, out: &mut dyn Write) -> io::Result<()> {
        let Self { network, prefix, .. } = self;
        let is_hand_written = network.target.is_none() && network.registers.is_empty();
        match &network.total {
            usual if is_hand_written && *usual == Total::usual(&network.inputs) => {}
            Total::Inputs => writeln!(out, "{prefix} total: (inputs)")?,
            Total::All => writeln!(out, "{prefix} total: *")?,
            Total::Species(listed) if listed.is_empty() => writeln!(out, "{prefix} total:")?,
            Total::Species(listed) => self.write_species("total:", listed.iter().copied(), out)?,
        }
        for (kind, text) in network.claims().written_out().0 {
            writeln!(out, "{prefix} {}: {text}", kind.keyword())?;
        }
        Ok(())
    }

    pub fn write_registers(&self, out: &mut dyn Write) -> io::Result<()> {
        let Self { network: Interface { registers, midway, .. }, id_of, prefix } = self;
        if !has_plain_registers(self.network) {
            return Ok(());
        }
        for register in registers {
            let units: String = register.units.iter().flat_map(|&unit| [" ", id_of(unit)]).collect();
            writeln!(out, "{prefix} register: {} ={units}", register.name)?;
        }
        for register in registers {
            for same_location in register.displaced.chunk_by(|one, other| one.1 == other.1) {
                let opening =
                    format!("displaced: {} = {} while", register.name, registers[same_location[0].1].name);
                self.write_species(&opening, same_location.iter().map(|&(when, _)| when), out)?;
            }
        }
        for register in registers {
            for same_bit in register.flipped.chunk_by(|one, other| one.1 == other.1) {
                let opening = format!("flipped: {} bit {} while", register.name, same_bit[0].1);
                self.write_species(&opening, same_bit.iter().map(|&(when, _)| when), out)?;
            }
        }
        self.write_species("midway:", midway.iter().copied(), out)
    }

    pub fn write_groups(&self, out: &mut dyn Write) -> io::Result<()> {
        self.network.groups.iter().try_for_each(|group| {
            let members = show_members(group, |species| (self.id_of)(species).to_owned())
                .map(|term| format!(" {term}"));
            writeln!(out, "{} group: {} ={}", self.prefix, group.name, members.format(""))
        })
    }

    fn write_species(
        &self,
        opening: &str,
        species: impl Iterator<Item = SpeciesId>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        for line in &species.chunks(SPECIES_PER_LINE) {
            writeln!(out, "{} {opening} {}", self.prefix, line.map(self.id_of).format(" "))?;
        }
        Ok(())
    }
}

/// Each as `A`, or with a weight as `2*A`.
pub fn show_members(group: &Group, id_of: impl Fn(SpeciesId) -> String) -> impl Iterator<Item = String> {
    group.members.iter().map(move |&(species, weight)| match weight {
        1 => id_of(species),
        _ => format!("{weight}*{}", id_of(species)),
    })
}

/// Reads a member of a group as [`show_members`] writes it.
pub fn weighted(term: &str) -> Option<(u32, &str)> {
    term.split_once('*')
        .map_or(Some((1, term)), |(weight, name)| Some((weight.trim().parse().ok()?, name.trim())))
}

pub fn voters(network: &Interface, answer: bool) -> impl Iterator<Item = SpeciesId> {
    network.species.indices().filter(move |&species| network.species[species].vote == Some(answer))
}

/// The rule for `total` in a file that names a target and gives none.
pub fn implied_total(file: &NetworkBuilder) -> Option<Total> {
    if matches!(file.target, Some(Target::Protocol | Target::Paper)) {
        return Some(Total::All);
    }
    let mut units = file.registers.iter().flat_map(|register| register.units.iter().copied()).collect_vec();
    if file.registers.is_empty() && file.target == Some(Target::Leader) {
        // That release named its units so, and nothing else.
        let named_as_units =
            file.species.indices().filter(|&species| file.species[species].name.starts_with("R_"));
        units.extend(named_as_units.chain(file.inputs.iter().map(|port| port.species)));
    }
    (!units.is_empty()).then_some(Total::Species(units))
}

/// A JSON file can give a register a name that neither a line nor a claim can hold.
pub fn has_plain_registers(network: &Interface) -> bool {
    let names = || network.registers.iter().map(|register| register.name.as_str());
    names().all(|name| is_input_name(name.trim_start_matches('~'))) && names().all_unique()
}

//! The `.crn` writer.

use std::io::{self, Write};

use super::header::Header;
use super::model::PROPENSITY;
use crate::network::Network;
use crate::support::Warning;

pub const VERSION: u64 = 1;

pub fn write(network: &Network, out: &mut dyn Write) -> io::Result<()> {
    let header = Header { network, id_of: &|species| &network.species[species].name, prefix: "#!" };
    write_opening(&header, out)?;
    header.write_claims(out)?;
    header.write_registers(out)?;
    header.write_groups(out)?;
    write_body(network, out)
}

pub fn write_opening(header: &Header, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "#! format: {VERSION}")?;
    header.write_interface(out)
}

pub fn write_body(network: &Network, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "# Written by pp2crn. Initial values are molecule counts.\n# {PROPENSITY}")?;
    // Listing the empty species too keeps their order, and with it every seeded run.
    for species in &network.species {
        writeln!(out, "{} @initial {}", species.name, species.initial)?;
    }
    for reaction in network.reactions() {
        writeln!(out, "{} [k = {}]", network.display_reaction(&reaction), reaction.rate)?;
    }
    Ok(())
}

/// Nuskell keeps names that start so for its fuels, intermediates and wastes.
pub fn warn_of_nuskell(network: &Network) -> Option<Warning> {
    let refused = network.species.iter().find(|species| species.name.starts_with(['f', 'i', 'w']))?;
    let title =
        format!("Nuskell refuses a species whose name starts with f, i or w, such as `{}`", refused.name);
    Some(Warning::new(title, "rename it for Nuskell; pp2crn and crnsimulator read it as it is"))
}

//! The `.crn` writer.

use std::io::{self, Write};

use super::model::{PROPENSITY, write_decider};
use crate::network::Network;

pub const VERSION: u64 = 1;

pub fn write(network: &Network, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "#! format: {VERSION}")?;
    write_decider(network, |species| &network.species[species].name, "#!", out)?;
    writeln!(out, "# Written by pp2crn. Initial values are molecule counts.\n# {PROPENSITY}")?;
    // Listing the empty species too keeps their order, and with it every seeded run.
    for species in &network.species {
        writeln!(out, "{} @initial {}", species.name, species.initial)?;
    }
    for reaction in network.reactions() {
        writeln!(out, "{} [k = {}]", network.show_reaction(&reaction), reaction.rate)?;
    }
    Ok(())
}

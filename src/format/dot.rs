//! Graphviz: the network as a Petri net, with a box for each reaction.

use std::io::{self, Write};

use super::header::Header;
use super::model::PROPENSITY;
use crate::network::{Network, Species};
use crate::report::numbers::number;
use crate::support::one_line;

pub fn write(network: &Network, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "// Written by pp2crn.\n// {PROPENSITY}")?;
    let header = Header { network, id_of: &|species| &network.species[species].name, prefix: "//" };
    header.write_interface(out)?;
    header.write_claims(out)?;
    writeln!(out, "digraph crn {{\n  rankdir=LR;\n  node [style=filled, fillcolor=white];")?;
    for Species { name, initial, vote, role, .. } in &network.species {
        let count = if *initial > 0 { format!("\\n{initial}") } else { String::new() };
        let colour = match vote {
            Some(true) => ", fillcolor=lightblue",
            Some(false) => ", fillcolor=wheat",
            None => "",
        };
        // Graphviz takes the escapes out of a tooltip twice.
        let role = one_line(role).replace('\\', r"\\\\").replace('"', "\\\"").replace('&', "&amp;");
        let tooltip = if role.is_empty() { role } else { format!(", tooltip=\"{role}\"") };
        writeln!(out, "  \"{name}\" [label=\"{name}{count}\"{colour}{tooltip}];")?;
    }
    // No species name has a space, so these cannot clash.
    for (position, reaction) in network.reactions().enumerate() {
        let node = format!("\"reaction {position}\"");
        writeln!(out, "  {node} [shape=box, label=\"k = {}\"];", number(reaction.rate))?;
        for (side, is_taken) in [(&reaction.reactants, true), (&reaction.products, false)] {
            for &(species, count) in side {
                let species = format!("\"{}\"", network.species[species].name);
                let (from, to) = if is_taken { (&species, &node) } else { (&node, &species) };
                let label = if count > 1 { format!(" [label=\"{count}\"]") } else { String::new() };
                writeln!(out, "  {from} -> {to}{label};")?;
            }
        }
    }
    writeln!(out, "}}")
}

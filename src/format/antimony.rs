//! Antimony, with each law written out.

use std::io::{self, Write};

use itertools::Itertools;

use super::model::ToolModel;
use crate::network::{Side, SpeciesId};
use crate::report::numbers::number;
use crate::support::one_line;

pub fn write(model: &ToolModel, out: &mut dyn Write) -> io::Result<()> {
    model.write_header("//", out)?;
    let cell = model.own("cell");
    writeln!(out, "model *{}()\n  compartment {cell} = 1;", model.own("crn"))?;
    for (species, id) in model.network.species.iter().zip(&model.ids) {
        writeln!(out, "  substanceOnly species {id} in {cell} = {};", species.initial)?;
    }
    for (species, id) in model.ids.iter_enumerated() {
        if let Some(name) = model.role_of(species) {
            writeln!(out, "  {id} is \"{}\";", one_line(name).replace(['"', '\\'], "'"))?;
        }
    }
    for (id, value, _) in model.constants() {
        writeln!(out, "  const {id} = {};", number(value))?;
    }
    let side = |side: &Side| {
        let term = |&(species, count): &(SpeciesId, u32)| match count {
            1 => model.ids[species].clone(),
            _ => format!("{count} {}", model.ids[species]),
        };
        side.iter().map(term).join(" + ")
    };
    for (position, reaction) in model.reactions().enumerate() {
        let (id, law) = (model.own(format!("r{position}")), model.law(&reaction));
        writeln!(out, "  {id}: {} => {}; {law};", side(&reaction.reactants), side(&reaction.products))?;
    }
    writeln!(out, "end")
}

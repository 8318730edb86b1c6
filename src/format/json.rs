//! The JSON format, which alone keeps the source map and the registers.

use std::io::{self, Write};

use index_vec::IndexVec;
use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::model::PROPENSITY;
use super::{faulty_input, is_species_name, parse_versioned};
use crate::diagnostic::Error;
use crate::network::{
    InputPort, LARGEST_COUNT, Network, Reaction, RegisterView, Side, Species, SpeciesId, Target,
};
use crate::source::Source;

const FORMAT: &str = "pp2crn-network";
const VERSION: u64 = 1;

#[derive(Deserialize)]
struct File {
    target: Option<Target>,
    #[serde(default)]
    inputs: Vec<InputEntry<String>>,
    #[serde(default)]
    offset: u64,
    #[serde(default)]
    registers: Vec<RegisterEntry<String>>,
    species: Vec<Species>,
    reactions: Vec<ReactionEntry<String>>,
}

#[derive(Serialize, Deserialize)]
struct InputEntry<Name> {
    name: Option<Name>,
    species: Name,
}

#[derive(Serialize, Deserialize)]
struct RegisterEntry<Name: std::hash::Hash + Eq> {
    name: Name,
    units: Vec<Name>,
    /// From a species to the register whose units this one has while that species is present.
    displaced: IndexMap<Name, Name>,
}

#[derive(Serialize, Deserialize)]
struct ReactionEntry<Name: std::hash::Hash + Eq> {
    reactants: IndexMap<Name, u32>,
    products: IndexMap<Name, u32>,
    rate: f64,
}

pub fn write(network: &Network, out: &mut dyn Write) -> io::Result<()> {
    let name = |species: SpeciesId| network.species[species].name.as_str();
    let side = |side: &Side| side.iter().map(|&(species, count)| (name(species), count)).collect();
    writeln!(
        out,
        "{{\n  \"format\": \"{FORMAT}\",\n  \"version\": {VERSION},\n  \"propensity\": \"{PROPENSITY}\","
    )?;
    write!(
        out,
        "  \"target\": {},\n  \"offset\": {}",
        serde_json::to_string(&network.target)?,
        network.offset
    )?;
    write_list(
        "inputs",
        network
            .inputs
            .iter()
            .map(|port| InputEntry { name: port.name.as_deref(), species: name(port.state) }),
        out,
    )?;
    let registers = network.registers.iter().map(|register| RegisterEntry {
        name: register.name.as_str(),
        units: register.units.iter().copied().map(name).collect(),
        displaced: register
            .displaced
            .iter()
            .map(|&(when, other)| (name(when), &*network.registers[other].name))
            .collect(),
    });
    write_list("registers", registers, out)?;
    write_list("species", network.species.iter(), out)?;
    let reactions = network.reactions().map(|reaction| ReactionEntry {
        reactants: side(&reaction.reactants),
        products: side(&reaction.products),
        rate: reaction.rate,
    });
    write_list("reactions", reactions, out)?;
    writeln!(out, "\n}}")
}

/// One entry a line, which suits `grep` and `diff`.
fn write_list(
    key: &str,
    entries: impl Iterator<Item = impl Serialize>,
    out: &mut dyn Write,
) -> io::Result<()> {
    write!(out, ",\n  \"{key}\": [")?;
    for (position, entry) in entries.enumerate() {
        write!(out, "{}\n    {}", if position == 0 { "" } else { "," }, serde_json::to_string(&entry)?)?;
    }
    write!(out, "\n  ]")
}

pub fn read(source: &Source) -> Result<Network, Error> {
    let file: File = parse_versioned(source, FORMAT, VERSION)?;
    convert(file).map_err(|cause| Error::new(format!("{}: {cause}", source.name())))
}

fn convert(file: File) -> Result<Network, String> {
    let mut ids = FxHashMap::default();
    for (position, Species { name, initial, .. }) in file.species.iter().enumerate() {
        let fault = match ids.insert(name.as_str(), SpeciesId::new(position)) {
            Some(_) => "is listed twice",
            None if !is_species_name(name) => "is not a name: a letter, then letters, digits and _",
            None if *initial > LARGEST_COUNT => "has an initial count above 2^63 - 1",
            None => continue,
        };
        return Err(format!("species[{position}], `{name}`, {fault}"));
    }
    if ids.is_empty() {
        return Err("the network has no species".into());
    }
    let id = |name: &String| {
        ids.get(name.as_str()).copied().ok_or_else(|| format!("`{name}` is not in the species list"))
    };
    let side = |terms: &IndexMap<String, u32>| -> Result<Side, String> {
        terms.iter().filter(|(_, count)| **count > 0).map(|(name, &count)| Ok((id(name)?, count))).collect()
    };
    let reactions =
        each("reactions", &file.reactions, |&ReactionEntry { ref reactants, ref products, rate }| {
            if rate.is_sign_negative() || rate.is_subnormal() {
                return Err(format!("the rate {rate:?} is out of range"));
            }
            Ok(Reaction { reactants: side(reactants)?, products: side(products)?, rate })
        })?;
    let inputs = each("inputs", &file.inputs, |entry| {
        Ok(InputPort { name: entry.name.clone(), state: id(&entry.species)? })
    })?;
    if let Some(position) = faulty_input(&inputs) {
        return Err(format!("inputs[{position}]: each input needs a plain name and a species of its own"));
    }
    let places: FxHashMap<&String, usize> =
        file.registers.iter().map(|register| &register.name).zip(0..).collect();
    let place = |name: &String| {
        places.get(name).copied().ok_or_else(|| format!("`{name}` is not in the register list"))
    };
    let registers = each("registers", &file.registers, |entry| {
        let displaced = entry.displaced.iter().map(|(when, other)| Ok((id(when)?, place(other)?)));
        let displaced = displaced.collect::<Result<_, String>>()?;
        Ok(RegisterView {
            name: entry.name.clone(),
            units: entry.units.iter().map(id).try_collect()?,
            displaced,
        })
    })?;
    let mut network = Network::new(IndexVec::from_vec(file.species), reactions);
    (network.target, network.offset, network.inputs, network.registers) =
        (file.target, file.offset, inputs, registers);
    Ok(network)
}

/// Converts a list, and names the entry that fails.
fn each<T, U>(
    list: &str,
    entries: &[T],
    mut convert: impl FnMut(&T) -> Result<U, String>,
) -> Result<Vec<U>, String> {
    let numbered = entries.iter().enumerate();
    numbered
        .map(|(position, entry)| convert(entry).map_err(|cause| format!("{list}[{position}]: {cause}")))
        .collect()
}

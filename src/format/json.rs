//! The JSON format, which alone keeps the source map.

use std::collections::BTreeMap;
use std::fmt;
use std::hash::Hash;
use std::io::{self, Write};

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::FxHashMap;
use serde::de::{self, Deserializer, IgnoredAny, MapAccess, Visitor};
use serde::{Deserialize, Serialize};

use super::header::implied_total;
use super::model::PROPENSITY;
use super::versioned::parse_with_notes;
use crate::language::claim::{Claim, ClaimKind};
use crate::network::{
    Group, InputPort, Network, NetworkBuilder, Reaction, RegisterView, Side, Species, SpeciesId, Total,
    whole_number,
};
use crate::support::{Error, Limits, Source, nearest};

const FORMAT: &str = "pp2crn-network";
const VERSION: u64 = 1;
/// Without one of these, a species is still read, but means something else.
const OPTIONAL_FIELDS_OF_SPECIES: [&str; 2] = ["initial", "vote"];

/// The fields that are serialised are the optional ones, which is how [`check_spelling`] knows their names.
#[derive(Default, Serialize, Deserialize)]
struct File {
    target: Option<String>,
    #[serde(default)]
    inputs: Vec<InputEntry<String>>,
    #[serde(default)]
    outputs: Vec<String>,
    #[serde(default, deserialize_with = "whole_number")]
    offset: u64,
    total: Option<TotalEntry<String>>,
    decides: Option<String>,
    assumes: Option<String>,
    ensures: Option<String>,
    always: Option<String>,
    #[serde(default)]
    registers: Vec<RegisterEntry<String>>,
    #[serde(default)]
    midway: Vec<String>,
    #[serde(default)]
    groups: Vec<GroupEntry<String>>,
    #[serde(skip_serializing)]
    species: Vec<SpeciesEntry>,
    #[serde(skip_serializing)]
    reactions: Vec<ReactionEntry<String>>,
    #[serde(flatten, skip_serializing)]
    unknown: Fields,
}

impl File {
    fn declared_names(&self) -> impl Iterator<Item = &String> {
        let species = self.species.iter().flat_map(|entry| [&entry.species.name, &entry.species.role]);
        let inputs = self.inputs.iter().flat_map(|input| &input.name);
        let registers = self.registers.iter().map(|register| &register.name);
        species.chain(inputs).chain(registers).chain(self.groups.iter().map(|group| &group.name))
    }
}

#[derive(Deserialize)]
struct SpeciesEntry {
    #[serde(flatten)]
    species: Species,
    #[serde(flatten)]
    unknown: Fields,
}

type Fields = BTreeMap<String, IgnoredAny>;

#[derive(Serialize, Deserialize)]
struct InputEntry<Name> {
    name: Option<Name>,
    species: Name,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase", expecting = r#""total" must be "all", "inputs" or a list of species"#)]
enum TotalEntry<Name> {
    All,
    Inputs,
    #[serde(untagged)]
    Species(Vec<Name>),
}

#[derive(Serialize, Deserialize)]
struct RegisterEntry<Name: Hash + Eq> {
    name: Name,
    units: Vec<Name>,
    /// From a species to the register whose units this one has while that species is present.
    displaced: IndexMap<Name, Name>,
    /// From a species to the bit in which that register's position then differs.
    #[serde(default = "IndexMap::new", skip_serializing_if = "IndexMap::is_empty")]
    flipped: IndexMap<Name, u32>,
}

#[derive(Serialize, Deserialize)]
struct ReactionEntry<Name: Hash + Eq> {
    reactants: Terms<Name>,
    products: Terms<Name>,
    rate: f64,
}

#[derive(Serialize, Deserialize)]
struct GroupEntry<Name: Hash + Eq> {
    name: Name,
    species: Terms<Name>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
struct Weight(#[serde(deserialize_with = "whole_number")] u32);

/// A weight for each species. A plain map would keep only the last entry of one that is repeated.
#[derive(Serialize)]
struct Terms<Name: Hash + Eq>(IndexMap<Name, Weight>);

impl<'de, Name: Deserialize<'de> + Hash + Eq> Deserialize<'de> for Terms<Name> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self(IndexMap::new()))
    }
}

impl<'de, Name: Deserialize<'de> + Hash + Eq> Visitor<'de> for Terms<Name> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<Entries: MapAccess<'de>>(mut self, mut entries: Entries) -> Result<Self, Entries::Error> {
        while let Some((name, weight)) = entries.next_entry()? {
            if self.0.insert(name, weight).is_some() {
                return Err(de::Error::custom("a species is here twice; give it once, with the sum"));
            }
        }
        Ok(self)
    }
}

pub fn write(network: &Network, out: &mut dyn Write) -> io::Result<()> {
    let name = |species: SpeciesId| network.species[species].name.as_str();
    write!(out, "{{\n  \"format\": \"{FORMAT}\"")?;
    write_field("version", &VERSION, out)?;
    write_field("propensity", &PROPENSITY, out)?;
    write_field("target", &network.target, out)?;
    write_field("offset", &network.offset, out)?;
    let total = match &network.total {
        Total::All => TotalEntry::All,
        Total::Inputs => TotalEntry::Inputs,
        Total::Species(listed) => TotalEntry::Species(listed.iter().copied().map(name).collect()),
    };
    write_field("total", &total, out)?;
    for (kind, text) in network.claims().written_out().0 {
        write_field(kind.keyword(), &text, out)?;
    }

    let inputs = network.inputs().map(|(name, species)| InputEntry { name, species: &species.name });
    write_list("inputs", inputs, out)?;
    if !network.outputs.is_empty() {
        write_field("outputs", &network.outputs.iter().copied().map(name).collect_vec(), out)?;
    }
    let displacement = |&(when, other): &(SpeciesId, usize)| (name(when), &*network.registers[other].name);
    let registers = network.registers.iter().map(|register| RegisterEntry {
        name: register.name.as_str(),
        units: register.units.iter().copied().map(name).collect(),
        displaced: register.displaced.iter().map(displacement).collect(),
        flipped: register.flipped.iter().map(|&(when, bit)| (name(when), bit)).collect(),
    });
    write_list("registers", registers, out)?;
    if !network.midway.is_empty() {
        write_field("midway", &network.midway.iter().copied().map(name).collect_vec(), out)?;
    }

    let side = |side: &[(SpeciesId, u32)]| {
        Terms(side.iter().map(|&(species, count)| (name(species), Weight(count))).collect())
    };
    if !network.groups.is_empty() {
        let groups = network.groups.iter();
        let groups = groups.map(|group| GroupEntry { name: &*group.name, species: side(&group.members) });
        write_list("groups", groups, out)?;
    }

    write_list("species", network.species.iter(), out)?;
    let reactions = network.reactions().map(|reaction| ReactionEntry {
        reactants: side(&reaction.reactants),
        products: side(&reaction.products),
        rate: reaction.rate,
    });
    write_list("reactions", reactions, out)?;
    writeln!(out, "\n}}")
}

fn write_field(key: &str, value: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    write!(out, ",\n  \"{key}\": {}", serde_json::to_string(value)?)
}

/// One entry a line, which suits `grep` and `diff`.
fn write_list(
    key: &str,
    entries: impl Iterator<Item = impl Serialize>,
    out: &mut dyn Write,
) -> io::Result<()> {
    write!(out, ",\n  \"{key}\": [")?;
    for (position, entry) in entries.enumerate() {
        let separator = if position == 0 { "" } else { "," };
        write!(out, "{separator}\n    {}", serde_json::to_string(&entry)?)?;
    }
    write!(out, "\n  ]")
}

pub fn read(source: &Source, limits: Limits) -> Result<Network, Error> {
    let mut file: File = parse_with_notes(source, FORMAT, VERSION)?;
    if let Some(name) = file.declared_names().find(|name| source.has_lost_bytes_in(name)) {
        // A name that is written with escapes is not found, and the first lost byte is marked instead.
        let written = source.text().matches(&format!("\"{name}\"")).next();
        source.require_decoded(written.unwrap_or(source.text()))?;
    }
    let mut builder = NetworkBuilder::with_limits(limits);
    let target = file.target.as_deref().map(str::parse).transpose();
    builder.target = target.map_err(|error: Error| error.in_file(source.name()))?;
    let claims = [file.decides.take(), file.assumes.take(), file.ensures.take(), file.always.take()];
    for (kind, text) in ClaimKind::ALL.into_iter().zip(claims) {
        let Some(text) = text else { continue };
        let field = Source::new(format!("{}, field \"{}\"", source.name(), kind.keyword()), text);
        *builder.claims.slot(kind) = Some(Claim::parse_at(&field, field.whole(), limits)?);
    }
    let filled = fill(&mut builder, file).map_err(Error::new);
    let renamed = filled.and_then(|()| builder.make_names_plain());
    renamed.and_then(|()| builder.build()).map_err(|error| error.in_file(source.name()))
}

/// A script may add fields of its own, so only a near miss is a mistake.
fn check_spelling(unknown: &Fields, known: &[&str]) -> Result<(), String> {
    for name in unknown.keys() {
        let alike = known.iter().copied().filter(|field| name.to_lowercase().starts_with(&field[..1]));
        if let Some(meant) = nearest(name, alike) {
            return Err(format!("unknown field \"{name}\"; did you mean \"{meant}\"?"));
        }
    }
    Ok(())
}

fn fill(builder: &mut NetworkBuilder, file: File) -> Result<(), String> {
    let blank = serde_json::to_value(File::default()).expect("a blank file is plain data");
    let optional = blank.as_object().into_iter().flat_map(|fields| fields.keys()).map(String::as_str);
    check_spelling(&file.unknown, &optional.collect_vec())?;
    each("species", &file.species, |entry| check_spelling(&entry.unknown, &OPTIONAL_FIELDS_OF_SPECIES))?;
    for entry in file.species {
        builder.add_species(entry.species);
    }
    let id = |name: &String| builder.find(name).ok_or_else(|| format!("`{name}` is not in the species list"));
    let side = |terms: &Terms<String>| -> Result<Side, String> {
        let present = terms.0.iter().filter(|(_, count)| count.0 > 0);
        present.map(|(name, count)| Ok((id(name)?, count.0))).collect()
    };
    let groups = each("groups", &file.groups, |entry| {
        Group::new(entry.name.clone(), side(&entry.species)?).map_err(|error| error.message().to_owned())
    })?;
    let reactions = each("reactions", &file.reactions, |entry| {
        let (reactants, products) = (side(&entry.reactants)?, side(&entry.products)?);
        Ok(Reaction { reactants, products, rate: entry.rate })
    })?;
    let inputs = each("inputs", &file.inputs, |entry| {
        Ok(InputPort { name: entry.name.clone(), species: id(&entry.species)? })
    })?;
    let registers = read_registers(&file.registers, id)?;
    let outputs = each("outputs", &file.outputs, id)?;
    let midway = each("midway", &file.midway, id)?;
    let total = match &file.total {
        None => None,
        Some(TotalEntry::All) => Some(Total::All),
        Some(TotalEntry::Inputs) => Some(Total::Inputs),
        Some(TotalEntry::Species(names)) => Some(Total::Species(each("total", names, id)?)),
    };
    builder.reactions = reactions;
    builder.inputs = inputs;
    builder.outputs = outputs;
    builder.registers = registers;
    builder.midway = midway;
    builder.groups = groups;
    builder.offset = file.offset;
    builder.total = total.or_else(|| implied_total(builder));
    Ok(())
}

fn read_registers(
    entries: &[RegisterEntry<String>],
    id: impl Fn(&String) -> Result<SpeciesId, String>,
) -> Result<Vec<RegisterView>, String> {
    let places: FxHashMap<&String, usize> = entries.iter().map(|register| &register.name).zip(0..).collect();
    let place = |name: &String| {
        places.get(name).copied().ok_or_else(|| format!("`{name}` is not in the register list"))
    };
    each("registers", entries, |entry| {
        let displaced = entry.displaced.iter().map(|(when, other)| Ok((id(when)?, place(other)?)));
        let flipped = entry.flipped.iter().map(|(when, &bit)| Ok((id(when)?, bit)));
        Ok(RegisterView {
            name: entry.name.clone(),
            units: entry.units.iter().map(&id).try_collect()?,
            displaced: displaced.collect::<Result<_, String>>()?,
            flipped: flipped.collect::<Result<_, String>>()?,
        })
    })
}

/// Converts a list, and names the entry that fails.
fn each<T, U>(
    list: &str,
    entries: &[T],
    convert: impl Fn(&T) -> Result<U, String>,
) -> Result<Vec<U>, String> {
    let convert_at =
        |(position, entry)| convert(entry).map_err(|cause| format!("{list}[{position}]: {cause}"));
    entries.iter().enumerate().map(convert_at).collect()
}

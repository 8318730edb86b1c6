//! The `#! key: value` lines of a `.crn` file.

use itertools::Itertools;

use super::Reader;
use crate::diagnostic::{Error, ErrorKind, MOST_MISTAKES, Warning, nearest};
use crate::format::crn_writer::VERSION;
use crate::format::{faulty_input, is_species_name};
use crate::network::{InputPort, LARGEST_COUNT, Network, SpeciesId};

const KEYS: [&str; 6] = ["format", "target", "input", "offset", "true", "false"];

pub struct Directive<'a> {
    key: &'a str,
    value: &'a str,
}

/// Runs before anything else is read, because a newer version may have other syntax.
pub fn collect<'a>(reader: &Reader<'a>) -> Result<Vec<Directive<'a>>, Error> {
    let lines = reader.source.text().lines().filter_map(|line| line.trim_start().strip_prefix("#!"));
    let directives = lines.filter_map(|line| {
        let line = line.split('#').next()?;
        let (key, value) = line.split_once(':')?;
        Some(Directive { key: key.trim(), value: value.trim() })
    });
    let directives = directives.collect_vec();
    for &Directive { value, .. } in directives.iter().filter(|directive| directive.key == "format") {
        if value.parse() != Ok(VERSION) {
            let title =
                format!("this file has .crn format version {value}, and this pp2crn reads version {VERSION}");
            let newer = reader.mistake(value, title, "a newer format needs a newer pp2crn");
            return Err(newer.with_kind(ErrorKind::Version));
        }
    }
    Ok(directives)
}

pub fn apply<'a>(mut reader: Reader<'a>, directives: &[Directive<'a>]) -> Result<Network, Error> {
    let (mut target, mut offset, mut inputs, mut warnings) = (None, None, Vec::new(), Vec::new());
    for &Directive { key, value } in directives {
        let words = value.split(|c: char| c.is_whitespace() || c == ',').filter(|word| !word.is_empty());
        let is_repeated = match key {
            "format" => false,
            "target" => target
                .replace(value.parse().map_err(|error: Error| error.at(reader.source, reader.span(value)))?)
                .is_some(),
            "offset" => {
                let count = value.parse().ok().filter(|&count| count <= LARGEST_COUNT);
                offset
                    .replace(count.ok_or_else(|| {
                        reader.mistake(value, "the offset is not a count", "write `#! offset: 0`")
                    })?)
                    .is_some()
            }
            "input" => {
                for word in words {
                    let (name, species) =
                        word.split_once('=').map_or((None, word), |(name, species)| (Some(name), species));
                    let port = InputPort {
                        name: name.map(str::to_owned),
                        state: mention(&mut reader, species, &mut warnings)?,
                    };
                    inputs.push((port, word));
                }
                false
            }
            "true" | "false" => {
                for name in words {
                    let species = mention(&mut reader, name, &mut warnings)?;
                    if reader.species[species].vote.replace(key == "true") == Some(key != "true") {
                        return Err(reader.mistake(
                            name,
                            format!("`{name}` votes both true and false"),
                            "list it once",
                        ));
                    }
                }
                false
            }
            // Other tools may have `#!` lines of their own, so only a near miss is a mistake.
            _ => match nearest(key, KEYS.into_iter()) {
                Some(meant) => {
                    return Err(reader.mistake(
                        key,
                        format!("unknown key `{key}`"),
                        format!("did you mean `{meant}`?"),
                    ));
                }
                None => false,
            },
        };
        if is_repeated {
            return Err(reader.mistake(key, format!("a second `{key}` line"), "keep one"));
        }
    }
    let (inputs, words): (Vec<InputPort>, Vec<&str>) = inputs.into_iter().unzip();
    if let Some(position) = faulty_input(&inputs) {
        let hint = "give one species, or several as in `#! input: a=A b=B`";
        return Err(reader.mistake(
            words[position],
            "each input needs a name and a species of its own",
            hint,
        ));
    }
    let mut network = Network::new(reader.species, reader.reactions);
    (network.target, network.offset, network.inputs, network.warnings) =
        (target, offset.unwrap_or(0), inputs, warnings);
    Ok(network)
}

fn mention<'a>(
    reader: &mut Reader<'a>,
    name: &'a str,
    warnings: &mut Vec<Warning>,
) -> Result<SpeciesId, Error> {
    if !is_species_name(name) {
        return Err(reader.mistake(
            name,
            format!("`{name}` is not a species name"),
            "a name is a letter, then letters, digits and _",
        ));
    }
    if !reader.ids.contains_key(name) && warnings.len() < MOST_MISTAKES {
        let title = format!("`{name}` has no reaction and no initial count");
        warnings.push(reader.mistake(name, title, "check its spelling").into_warning());
    }
    Ok(reader.id(name))
}

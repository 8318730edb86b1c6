//! What pp2crn's own SBML says beyond the reactions: votes, inputs, outputs, claims, registers and names.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::structure::{flag, own_child};
use super::symbols::Symbols;
use super::xml::Element;
use crate::format::header::{implied_total, weighted};
use crate::language::claim::{Claim, ClaimKind};
use crate::network::{Group, InputPort, NetworkBuilder, RegisterView, SpeciesId, Total};
use crate::support::diagnostic::{Error, ErrorKind};
use crate::support::source::Source;

const FAMILY: &str = "urn:pp2crn:decider:";

pub fn find(model: Element<'_>) -> Result<Option<Element<'_>>, Error> {
    let mut annotations = own_child(model, "annotation").into_iter().flat_map(Element::children);
    let Some(decider) = annotations.find(|child| child.namespace().starts_with(FAMILY)) else {
        return Ok(None);
    };
    match &decider.namespace()[FAMILY.len()..] {
        "1" => decider.subtree().try_for_each(Element::check_text).map(|()| Some(decider)),
        version => {
            let newer = decider
                .error(format!("this annotation has version {version}, and this pp2crn reads version 1"));
            Err(newer.with_kind(ErrorKind::Version).with_hint("a newer format needs a newer pp2crn"))
        }
    }
}

/// The name that each id stands for, where the name was reserved.
pub fn original_names(decider: Option<Element<'_>>) -> Result<FxHashMap<&str, &str>, Error> {
    let renamings = decider.into_iter().flat_map(Element::children).filter(|child| child.name() == "renamed");
    renamings.map(|renamed| Ok((renamed.required("species")?, renamed.required("from")?))).collect()
}

pub fn apply(
    decider: Element,
    symbols: &Symbols,
    file: &str,
    network: &mut NetworkBuilder,
) -> Result<(), Error> {
    network.target =
        decider.attribute("target").map(str::parse).transpose().map_err(|error| decider.locate(error))?;
    let offset = decider.attribute("offset").unwrap_or("0").parse();
    network.offset = offset.map_err(|_| decider.error("the offset is not a count"))?;
    for entry in decider.children() {
        let species = |id: &str| {
            symbols
                .species
                .get(id)
                .map(|counted| counted.id)
                .ok_or_else(|| entry.error(format!("`{id}` is not a species")))
        };
        let listed = |attribute| -> Result<Vec<SpeciesId>, Error> {
            entry.required(attribute)?.split_whitespace().map(species).collect()
        };
        if let Some(kind) = ClaimKind::ALL.into_iter().find(|kind| kind.keyword() == entry.name()) {
            let text =
                Source::new(format!("{file}, line {}, `{}`", entry.line(), entry.name()), entry.text());
            *network.claims.slot(kind) = Some(Claim::parse_at(&text, text.whole(), network.limits)?);
            continue;
        }
        let place_of = |attribute| {
            let name = entry.required(attribute)?;
            let place = network.registers.iter().position(|register| register.name == name);
            place.ok_or_else(|| entry.error(format!("unknown register `{name}`")))
        };
        match (entry.name(), entry.attribute("of")) {
            ("renamed", _) => {}
            ("input", _) => {
                let name = entry.decoded("name")?.map(str::to_owned);
                network.inputs.push(InputPort { name, species: species(entry.required("species")?)? });
            }
            ("voters", _) => {
                let vote = entry.required("output").and_then(|_| flag(entry, "output", false))?;
                for voter in listed("species")? {
                    if network.species[voter].vote.replace(vote) == Some(!vote) {
                        return Err(entry
                            .error(format!("`{}` votes both true and false", network.species[voter].name)));
                    }
                }
            }
            ("total", Some("all")) => network.total = Some(Total::All),
            ("total", Some("inputs")) => network.total = Some(Total::Inputs),
            ("total", None) => network.total = Some(Total::Species(listed("species")?)),
            ("output", _) => network.outputs.extend(listed("species")?),
            ("midway", _) => network.midway.extend(listed("species")?),
            ("register", _) => {
                let name = entry.required("name")?.to_owned();
                network.registers.push(RegisterView {
                    name,
                    units: listed("units")?,
                    ..RegisterView::default()
                });
            }
            ("displaced", _) => {
                let (register, holder) = (place_of("register")?, place_of("holder")?);
                network.registers[register]
                    .displaced
                    .extend(listed("while")?.into_iter().map(|when| (when, holder)));
            }
            ("flipped", _) => {
                let bit: u32 =
                    entry.required("bit")?.parse().map_err(|_| entry.error("the bit is not a number"))?;
                let register = place_of("register")?;
                network.registers[register]
                    .flipped
                    .extend(listed("while")?.into_iter().map(|when| (when, bit)));
            }
            ("group", _) => {
                let member = |term| {
                    let (weight, id) =
                        weighted(term).ok_or_else(|| entry.error(format!("`{term}` has no whole weight")))?;
                    Ok::<_, Error>((species(id)?, weight))
                };
                let members: Vec<_> =
                    entry.required("species")?.split_whitespace().map(member).try_collect()?;
                let group = Group::new(entry.required("name")?.to_owned(), members);
                network.groups.push(group.map_err(|error| entry.locate(error))?);
            }
            (other, _) => return Err(entry.error(format!("this `{other}` cannot be read"))),
        }
    }
    network.total = network.total.take().or_else(|| implied_total(network));
    Ok(())
}

//! What pp2crn's own SBML says beyond the reactions: votes, inputs, outputs, claims, registers and names.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::structure::{flag, own_child};
use super::symbols::Symbols;
use super::xml::Element;
use crate::format::header::{implied_total, weighted};
use crate::language::claim::{Claim, ClaimKind};
use crate::network::{Group, InputPort, NetworkBuilder, RegisterView, SpeciesId, Total};
use crate::support::{Error, Source};

const FAMILY: &str = "urn:pp2crn:decider:";

pub fn find(model: Element<'_>) -> Result<Option<Element<'_>>, Error> {
    let mut annotations = own_child(model, "annotation").into_iter().flat_map(Element::children);
    let Some(decider) = annotations.find(|child| child.namespace().starts_with(FAMILY)) else {
        return Ok(None);
    };
    let version = &decider.namespace()[FAMILY.len()..];
    if version != "1" {
        let title = format!("this annotation has version {version}, and this pp2crn reads version 1");
        return Err(decider.locate(Error::newer(title)));
    }
    decider.subtree().try_for_each(Element::check_text)?;
    Ok(Some(decider))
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
        let species = |id: &str| match symbols.species.get(id) {
            Some(counted) => Ok(counted.id),
            None => Err(entry.error(format!("`{id}` is not a species"))),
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
                        let name = &network.species[voter].name;
                        return Err(entry.error(format!("`{name}` votes both true and false")));
                    }
                }
            }
            ("total", Some("all")) => network.total = Some(Total::All),
            ("total", Some("inputs")) => network.total = Some(Total::Inputs),
            ("total", None) => network.total = Some(Total::Species(listed("species")?)),
            ("output", _) => network.outputs.extend(listed("species")?),
            ("midway", _) => network.midway.extend(listed("species")?),
            ("register", _) => {
                let (name, units) = (entry.required("name")?.to_owned(), listed("units")?);
                network.registers.push(RegisterView { name, units, ..RegisterView::default() });
            }
            ("displaced", _) => {
                let (register, location) = (place_of("register")?, place_of("holder")?);
                let cases = listed("while")?.into_iter().map(|when| (when, location));
                network.registers[register].displaced.extend(cases);
            }
            ("flipped", _) => {
                let bit =
                    entry.required("bit")?.parse().map_err(|_| entry.error("the bit is not a number"))?;
                let register = place_of("register")?;
                let cases = listed("while")?.into_iter().map(|when| (when, bit));
                network.registers[register].flipped.extend(cases);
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

//! SBML Level 3 Version 2, in the one form that libsbml accepts without a warning and that
//! libRoadRunner, COPASI and GillesPy2 all run as the same process.
//!
//! Amounts are items, under a unit named `substance`: without that name COPASI applies the
//! n(n − 1) correction a second time. Numbers in laws are parameters, because a bare `<cn>` has
//! no unit and GillesPy2 fails on a `<cn>` that has one.

use std::borrow::Borrow;
use std::fmt::Display;
use std::io::{self, Write};

use itertools::Itertools;

use super::header::{show_members, voters};
use super::model::{PROPENSITY, ToolModel};
use crate::network::{Group, Interface, Reaction, Side, SpeciesId, Total};
use crate::report::numbers::number;
use crate::support::one_line;

pub const END: &str = "</model>\n</sbml>";

pub fn write(model: &ToolModel, out: &mut dyn Write) -> io::Result<()> {
    let species = model.network.species.iter_enumerated().map(|(id, species)| {
        species_element(model, &model.ids[id], model.role_of(id), &species.initial.to_string(), false)
    });
    write_opening(model, PROPENSITY, &model.network.groups, species, out)?;
    write_list("listOfParameters", parameters(model), out)?;
    let reactions = model.reactions().enumerate().map(|(position, each)| reaction(model, position, &each));
    write_list("listOfReactions", reactions, out)?;
    writeln!(out, "{END}")
}

/// The document up to the end of its list of species. `groups` go into the annotation.
pub fn write_opening(
    model: &ToolModel,
    comment: &str,
    groups: &[Group],
    mut species: impl Iterator<Item = String>,
    out: &mut dyn Write,
) -> io::Result<()> {
    const UNITS: &str =
        r#"substanceUnits="substance" extentUnits="substance" timeUnits="second" volumeUnits="litre""#;
    const SIZE: &str = r#"spatialDimensions="3" size="1" units="litre" constant="true""#;
    let (id, cell) = (model.own("crn"), model.own("cell"));
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, "<!-- Written by pp2crn. {comment} -->")?;
    writeln!(out, r#"<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">"#)?;
    writeln!(out, r#"<model id="{id}" name="{id}" {UNITS}>"#)?;
    write_annotation(model, groups, out)?;
    write_list("listOfUnitDefinitions", unit_definitions(model), out)?;
    writeln!(
        out,
        r#"<listOfCompartments><compartment id="{cell}" name="{cell}" {SIZE}/></listOfCompartments>"#
    )?;
    writeln!(out, "<listOfSpecies>")?;
    species.try_for_each(|element| writeln!(out, "{element}"))?;
    writeln!(out, "</listOfSpecies>")
}

/// An item to a line. An empty list is left out.
pub fn write_list(name: &str, items: impl Iterator<Item = String>, out: &mut dyn Write) -> io::Result<()> {
    let mut items = items.peekable();
    if items.peek().is_none() {
        return Ok(());
    }
    writeln!(out, "<{name}>\n{}\n</{name}>", items.format("\n"))
}

/// A list on a line of its own, after the line before it. An empty list is left out.
pub fn inner_list(name: &str, items: impl Iterator<Item = String>) -> String {
    let items: String = items.collect();
    if items.is_empty() { items } else { format!("\n<{name}>{items}</{name}>") }
}

pub fn species_element(
    model: &ToolModel,
    id: &str,
    name: Option<&str>,
    amount: &str,
    is_held: bool,
) -> String {
    let (name, cell) = (name_attribute(name), model.own("cell"));
    format!(
        r#"<species id="{id}"{name} compartment="{cell}" initialAmount="{amount}" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="{is_held}" constant="false"/>"#
    )
}

pub fn species_reference(id: &str, stoichiometry: impl Display) -> String {
    format!(r#"<speciesReference species="{id}" stoichiometry="{stoichiometry}" constant="true"/>"#)
}

pub fn in_math(formula: &str) -> String {
    format!(r#"<math xmlns="http://www.w3.org/1998/Math/MathML">{formula}</math>"#)
}

fn write_annotation(model: &ToolModel, groups: &[Group], out: &mut dyn Write) -> io::Result<()> {
    let Interface { target, offset, inputs, outputs, .. } = model.network;
    let target = target.map(|target| format!(r#" target="{target}""#)).unwrap_or_default();
    writeln!(out, "<annotation>")?;
    writeln!(out, r#"<pp2crn:decider xmlns:pp2crn="urn:pp2crn:decider:1"{target} offset="{offset}">"#)?;
    for port in inputs {
        let name = name_attribute(port.name.as_deref());
        writeln!(out, r#"<pp2crn:input{name} species="{}"/>"#, model.ids[port.species])?;
    }
    if !outputs.is_empty() {
        writeln!(out, r#"<pp2crn:output species="{}"/>"#, ids(model, outputs))?;
    }
    for answer in [true, false] {
        let species = ids(model, voters(model.network, answer));
        writeln!(out, r#"<pp2crn:voters output="{answer}" species="{species}"/>"#)?;
    }
    write_claims(model, out)?;
    write_registers(model, out)?;
    for group in groups {
        let members = show_members(group, |species| model.ids[species].clone()).format(" ");
        writeln!(out, r#"<pp2crn:group name="{}" species="{members}"/>"#, group.name)?;
    }
    for (species, id) in model.renamed() {
        writeln!(out, r#"<pp2crn:renamed from="{species}" species="{id}"/>"#)?;
    }
    writeln!(out, "</pp2crn:decider>\n</annotation>")
}

fn ids(model: &ToolModel, species: impl IntoIterator<Item = impl Borrow<SpeciesId>>) -> String {
    species.into_iter().map(|species| &model.ids[*species.borrow()]).join(" ")
}

/// A claim calls a species by its own name, even where its id differs.
fn write_claims(model: &ToolModel, out: &mut dyn Write) -> io::Result<()> {
    match &model.network.total {
        Total::All => writeln!(out, r#"<pp2crn:total of="all"/>"#)?,
        Total::Inputs => writeln!(out, r#"<pp2crn:total of="inputs"/>"#)?,
        Total::Species(listed) => writeln!(out, r#"<pp2crn:total species="{}"/>"#, ids(model, listed))?,
    }
    for (kind, text) in model.network.claims().written_out().0 {
        writeln!(out, "<pp2crn:{0}>{1}</pp2crn:{0}>", kind.keyword(), escape(&text))?;
    }
    Ok(())
}

fn write_registers(model: &ToolModel, out: &mut dyn Write) -> io::Result<()> {
    let Interface { registers, midway, .. } = model.network;
    let names = registers.iter().map(|register| escape(&one_line(&register.name))).collect_vec();
    for (register, name) in registers.iter().zip(&names) {
        writeln!(out, r#"<pp2crn:register name="{name}" units="{}"/>"#, ids(model, &register.units))?;
    }
    for (register, name) in registers.iter().zip(&names) {
        for same_location in register.displaced.chunk_by(|one, other| one.1 == other.1) {
            let location = &names[same_location[0].1];
            let species = ids(model, same_location.iter().map(|(when, _)| when));
            writeln!(out, r#"<pp2crn:displaced register="{name}" holder="{location}" while="{species}"/>"#)?;
        }
    }
    for (register, name) in registers.iter().zip(&names) {
        for &(when, bit) in &register.flipped {
            writeln!(out, r#"<pp2crn:flipped register="{name}" bit="{bit}" while="{}"/>"#, model.ids[when])?;
        }
    }
    if !midway.is_empty() {
        writeln!(out, r#"<pp2crn:midway species="{}"/>"#, ids(model, midway))?;
    }
    Ok(())
}

fn unit_definitions(model: &ToolModel) -> impl Iterator<Item = String> {
    let unit =
        |kind, power: i64| format!(r#"<unit kind="{kind}" exponent="{power}" scale="0" multiplier="1"/>"#);
    let mut definitions = vec![("substance".to_owned(), unit("item", 1))];
    for order in model.constants().map(|(.., order)| order).unique().sorted() {
        let items = if order == 1 { String::new() } else { unit("item", 1 - order as i64) };
        definitions.push((rate_unit(order), items + &unit("second", -1)));
    }
    definitions.into_iter().map(|(id, units)| {
        format!(r#"<unitDefinition id="{id}"><listOfUnits>{units}</listOfUnits></unitDefinition>"#)
    })
}

/// Text for an attribute or an element.
pub fn escape(text: &str) -> String {
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    text.replace('\'', "&apos;").replace('"', "&quot;")
}

pub fn name_attribute(name: Option<&str>) -> String {
    name.map(|name| format!(r#" name="{}""#, escape(&one_line(name)))).unwrap_or_default()
}

fn rate_unit(order: u64) -> String {
    match order {
        0 => "item_per_second".into(),
        1 => "per_second".into(),
        2 => "per_item_per_second".into(),
        _ => format!("per_item{}_per_second", order - 1),
    }
}

fn parameters(model: &ToolModel) -> impl Iterator<Item = String> {
    let parameter = |id: String, value: f64, units: &str| {
        format!(r#"<parameter id="{id}" value="{}" units="{units}" constant="true"/>"#, number(value))
    };
    let highest_order = model.constants().map(|(.., order)| order).max().unwrap_or(0);
    let numbers = (1..highest_order).flat_map(move |taken| {
        let [items, divisor] = numbers_for(model, taken);
        [parameter(items, taken as f64, "substance"), parameter(divisor, (taken + 1) as f64, "dimensionless")]
    });
    numbers.chain(model.constants().map(move |(id, value, order)| parameter(id, value, &rate_unit(order))))
}

/// The ids of `taken` and of `taken + 1` in the factor (X − taken) / (taken + 1).
fn numbers_for(model: &ToolModel, taken: u64) -> [String; 2] {
    match taken {
        1 => ["one_item".to_owned(), "two".to_owned()],
        _ => [format!("items_{taken}"), format!("number_{}", taken + 1)],
    }
    .map(|id| model.own(id))
}

fn reaction(model: &ToolModel, position: usize, reaction: &Reaction) -> String {
    let side = |list, side: &Side| {
        inner_list(list, side.iter().map(|&(species, count)| species_reference(&model.ids[species], count)))
    };
    [
        format!(r#"<reaction id="{}" reversible="false">"#, model.own(format!("r{position}"))),
        side("listOfReactants", &reaction.reactants),
        side("listOfProducts", &reaction.products),
        format!("\n<kineticLaw>{}</kineticLaw>\n</reaction>", in_math(&law(model, reaction))),
    ]
    .concat()
}

fn law(model: &ToolModel, reaction: &Reaction) -> String {
    let mut factors = format!("<ci>{}</ci>", model.constant_of(reaction));
    let has_one_divisor = reaction.order() == 2 && reaction.reactants.len() == 1;
    for &(species, count) in &reaction.reactants {
        let id = &model.ids[species];
        factors += &format!("<ci>{id}</ci>");
        for [items, divisor] in (1..count.into()).map(|taken| numbers_for(model, taken)) {
            let rest = format!("<apply><minus/><ci>{id}</ci><ci>{items}</ci></apply>");
            if has_one_divisor {
                let product = format!("<apply><times/>{factors}{rest}</apply>");
                return format!("<apply><divide/>{product}<ci>{divisor}</ci></apply>");
            }
            factors += &format!("<apply><divide/>{rest}<ci>{divisor}</ci></apply>");
        }
    }
    if reaction.reactants.is_empty() { factors } else { format!("<apply><times/>{factors}</apply>") }
}

//! SBML Level 3 Version 2, in the one form that libsbml accepts without a warning and that
//! libRoadRunner, COPASI and GillesPy2 all run as the same process.
//!
//! Amounts are items, under a unit named `substance`: without that name COPASI applies the
//! n(n − 1) correction a second time. Numbers in laws are parameters, because a bare `<cn>` has
//! no unit and GillesPy2 fails on a `<cn>` that has one.

use std::io::{self, Write};

use itertools::Itertools;

use super::header::{show_members, voters};
use super::model::{Model, PROPENSITY, number};
use crate::network::{Group, Reaction, Side, Total};
use crate::support::diagnostic::one_line;

const ITEM: &str = r#"kind="item" exponent="1" scale="0" multiplier="1""#;

pub fn write(model: &Model, out: &mut dyn Write) -> io::Result<()> {
    write_opening(model, PROPENSITY, out)?;
    write_annotation(model, &model.network.groups, out)?;
    write_units(model, out)?;
    write_compartment(model, out)?;
    writeln!(out, "<listOfSpecies>")?;
    for (id, species) in model.network.species.iter_enumerated() {
        write_species(model, &model.ids[id], model.role_of(id), &species.initial.to_string(), false, out)?;
    }
    writeln!(out, "</listOfSpecies>")?;
    if model.reactions().next().is_some() {
        write_parameters(model, out)?;
        writeln!(out, "<listOfReactions>")?;
        for (position, reaction) in model.reactions().enumerate() {
            writeln!(out, r#"<reaction id="{}" reversible="false">"#, model.own(format!("r{position}")))?;
            write_side(model, "listOfReactants", &reaction.reactants, out)?;
            write_side(model, "listOfProducts", &reaction.products, out)?;
            let law = law(model, &reaction);
            writeln!(
                out,
                r#"<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML">{law}</math></kineticLaw>"#
            )?;
            writeln!(out, "</reaction>")?;
        }
        writeln!(out, "</listOfReactions>")?;
    }
    writeln!(out, "</model>\n</sbml>")
}

pub fn write_opening(model: &Model, comment: &str, out: &mut dyn Write) -> io::Result<()> {
    let id = model.own("crn");
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, "<!-- Written by pp2crn. {comment} -->")?;
    writeln!(out, r#"<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">"#)?;
    writeln!(
        out,
        r#"<model id="{id}" name="{id}" substanceUnits="substance" extentUnits="substance" timeUnits="second" volumeUnits="litre">"#
    )
}

pub fn write_compartment(model: &Model, out: &mut dyn Write) -> io::Result<()> {
    let cell = model.own("cell");
    writeln!(
        out,
        r#"<listOfCompartments><compartment id="{cell}" name="{cell}" spatialDimensions="3" size="1" units="litre" constant="true"/></listOfCompartments>"#
    )
}

pub fn write_species(
    model: &Model,
    id: &str,
    name: Option<&str>,
    amount: &str,
    is_boundary: bool,
    out: &mut dyn Write,
) -> io::Result<()> {
    let name = name_attribute(name);
    let cell = model.own("cell");
    writeln!(
        out,
        r#"<species id="{id}"{name} compartment="{cell}" initialAmount="{amount}" substanceUnits="substance" hasOnlySubstanceUnits="true" boundaryCondition="{is_boundary}" constant="false"/>"#
    )
}

pub fn write_annotation(model: &Model, groups: &[Group], out: &mut dyn Write) -> io::Result<()> {
    let network = model.network;
    let target = network.target.map(|target| format!(r#" target="{target}""#)).unwrap_or_default();
    writeln!(out, "<annotation>")?;
    writeln!(
        out,
        r#"<pp2crn:decider xmlns:pp2crn="urn:pp2crn:decider:1"{target} offset="{}">"#,
        network.offset
    )?;
    for port in &network.inputs {
        let name = name_attribute(port.name.as_deref());
        writeln!(out, r#"<pp2crn:input{name} species="{}"/>"#, model.ids[port.species])?;
    }
    if !network.outputs.is_empty() {
        let species = network.outputs.iter().map(|&output| &model.ids[output]).format(" ");
        writeln!(out, r#"<pp2crn:output species="{species}"/>"#)?;
    }
    for answer in [true, false] {
        let species = voters(network, answer).map(|species| &model.ids[species]).format(" ");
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

/// A claim calls a species by its own name, even where its id differs.
fn write_claims(model: &Model, out: &mut dyn Write) -> io::Result<()> {
    match &model.network.total {
        Total::All => writeln!(out, r#"<pp2crn:total of="all"/>"#)?,
        Total::Inputs => writeln!(out, r#"<pp2crn:total of="inputs"/>"#)?,
        Total::Species(listed) => {
            let ids = listed.iter().map(|&species| &model.ids[species]).format(" ");
            writeln!(out, r#"<pp2crn:total species="{ids}"/>"#)?;
        }
    }
    for (kind, text) in model.network.claims().written_out().0 {
        writeln!(out, "<pp2crn:{0}>{1}</pp2crn:{0}>", kind.keyword(), escape(&text))?;
    }
    Ok(())
}

fn write_registers(model: &Model, out: &mut dyn Write) -> io::Result<()> {
    let registers = &model.network.registers;
    let name_of = |register: usize| escape(&one_line(&registers[register].name));
    for (position, register) in registers.iter().enumerate() {
        let units = register.units.iter().map(|&unit| &model.ids[unit]).format(" ");
        writeln!(out, r#"<pp2crn:register name="{}" units="{units}"/>"#, name_of(position))?;
    }
    for (position, register) in registers.iter().enumerate() {
        for same_holder in register.displaced.chunk_by(|one, other| one.1 == other.1) {
            let (name, holder) = (name_of(position), name_of(same_holder[0].1));
            let species = same_holder.iter().map(|&(when, _)| &model.ids[when]).format(" ");
            writeln!(out, r#"<pp2crn:displaced register="{name}" holder="{holder}" while="{species}"/>"#)?;
        }
    }
    for (position, register) in registers.iter().enumerate() {
        for &(when, bit) in &register.flipped {
            writeln!(
                out,
                r#"<pp2crn:flipped register="{}" bit="{bit}" while="{}"/>"#,
                name_of(position),
                model.ids[when]
            )?;
        }
    }
    if !model.network.midway.is_empty() {
        let species = model.network.midway.iter().map(|&when| &model.ids[when]).format(" ");
        writeln!(out, r#"<pp2crn:midway species="{species}"/>"#)?;
    }
    Ok(())
}

pub fn write_units(model: &Model, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "<listOfUnitDefinitions>")?;
    writeln!(
        out,
        r#"<unitDefinition id="substance"><listOfUnits><unit {ITEM}/></listOfUnits></unitDefinition>"#
    )?;
    for order in model.constants().map(|(.., order)| order).unique().sorted() {
        let unit = |kind, exponent: i64| {
            format!(r#"<unit kind="{kind}" exponent="{exponent}" scale="0" multiplier="1"/>"#)
        };
        let items = if order == 1 { String::new() } else { unit("item", 1 - order as i64) };
        let (id, seconds) = (rate_unit(order), unit("second", -1));
        writeln!(
            out,
            r#"<unitDefinition id="{id}"><listOfUnits>{items}{seconds}</listOfUnits></unitDefinition>"#
        )?;
    }
    writeln!(out, "</listOfUnitDefinitions>")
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

fn write_parameters(model: &Model, out: &mut dyn Write) -> io::Result<()> {
    let highest_order = model.constants().map(|(.., order)| order).max().unwrap_or(0);
    let numbers = (1..highest_order).flat_map(|taken| {
        let [items, divisor] = numbers_for(model, taken);
        [
            (items, taken as f64, "substance".to_owned()),
            (divisor, (taken + 1) as f64, "dimensionless".to_owned()),
        ]
    });
    writeln!(out, "<listOfParameters>")?;
    for (id, value, units) in
        numbers.chain(model.constants().map(|(id, value, order)| (id, value, rate_unit(order))))
    {
        writeln!(out, r#"<parameter id="{id}" value="{}" units="{units}" constant="true"/>"#, number(value))?;
    }
    writeln!(out, "</listOfParameters>")
}

/// The ids of `taken` and of `taken + 1` in the factor (X − taken) / (taken + 1).
fn numbers_for(model: &Model, taken: u64) -> [String; 2] {
    match taken {
        1 => ["one_item".to_owned(), "two".to_owned()],
        _ => [format!("items_{taken}"), format!("number_{}", taken + 1)],
    }
    .map(|id| model.own(id))
}

fn write_side(model: &Model, list: &str, side: &Side, out: &mut dyn Write) -> io::Result<()> {
    if side.is_empty() {
        return Ok(());
    }
    write!(out, "<{list}>")?;
    for &(species, count) in side {
        write!(
            out,
            r#"<speciesReference species="{}" stoichiometry="{count}" constant="true"/>"#,
            model.ids[species]
        )?;
    }
    writeln!(out, "</{list}>")
}

fn law(model: &Model, reaction: &Reaction) -> String {
    let mut factors = format!("<ci>{}</ci>", model.constant_of(reaction));
    let has_one_divisor = reaction.order() == 2 && reaction.reactants.len() == 1;
    for &(species, count) in &reaction.reactants {
        let id = &model.ids[species];
        factors += &format!("<ci>{id}</ci>");
        for [items, divisor] in (1..count.into()).map(|taken| numbers_for(model, taken)) {
            let rest = format!("<apply><minus/><ci>{id}</ci><ci>{items}</ci></apply>");
            if has_one_divisor {
                return format!(
                    "<apply><divide/><apply><times/>{factors}{rest}</apply><ci>{divisor}</ci></apply>"
                );
            }
            factors += &format!("<apply><divide/>{rest}<ci>{divisor}</ci></apply>");
        }
    }
    if reaction.reactants.is_empty() { factors } else { format!("<apply><times/>{factors}</apply>") }
}

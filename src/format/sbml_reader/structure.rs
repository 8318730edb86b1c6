//! Which elements a model may have, and which of them cannot be honoured.

use itertools::Itertools;

use super::xml::Element;
use crate::diagnostic::{Error, ErrorKind};

/// Each element with those that may stand in it.
const CONTENTS: [(&str, &str); 23] = [
    ("sbml", "model"),
    (
        "model",
        "listOfFunctionDefinitions listOfCompartments listOfSpecies listOfParameters listOfInitialAssignments \
         listOfRules listOfConstraints listOfReactions listOfEvents",
    ),
    ("listOfFunctionDefinitions", "functionDefinition"),
    ("functionDefinition", "math"),
    ("listOfCompartments", "compartment"),
    ("listOfSpecies", "species"),
    ("listOfParameters", "parameter"),
    ("listOfLocalParameters", "localParameter"),
    ("listOfInitialAssignments", "initialAssignment"),
    ("initialAssignment", "math"),
    ("listOfRules", "assignmentRule"),
    ("assignmentRule", "math"),
    ("listOfConstraints", "constraint"),
    ("constraint", "math message"),
    ("listOfReactions", "reaction"),
    ("reaction", "listOfReactants listOfProducts listOfModifiers kineticLaw"),
    ("listOfReactants", "speciesReference"),
    ("listOfProducts", "speciesReference"),
    ("listOfModifiers", "modifierSpeciesReference"),
    ("speciesReference", "stoichiometryMath"),
    ("stoichiometryMath", "math"),
    ("kineticLaw", "math listOfParameters listOfLocalParameters"),
    ("listOfEvents", ""),
];
/// These have no bearing on the process. SBML never converts between units.
const IGNORED: [&str; 5] =
    ["notes", "annotation", "listOfUnitDefinitions", "listOfCompartmentTypes", "listOfSpeciesTypes"];

/// The model of a document in which nothing that changes the process would be lost.
pub fn checked_model(root: Element<'_>) -> Result<Element<'_>, Error> {
    if root.name() != "sbml" {
        return Err(root
            .error(format!("this is not SBML: its root is `{}`", root.name()))
            .with_kind(ErrorKind::Syntax));
    }
    root.check_entities()?;
    match root.required("level")? {
        "2" | "3" => {}
        level => {
            let refusal = root.error(format!("this is SBML Level {level}, and pp2crn reads Levels 2 and 3"));
            return Err(refusal.with_kind(ErrorKind::Version));
        }
    }
    for (space, name, value) in root.attributes() {
        // libSBML declares this one for Level 3 Version 2's own operators.
        if name == "required" && is_true(value) && !space.contains("/l3v2extendedmath/") {
            let package = space.rsplit('/').nth(1).unwrap_or(space);
            let refusal = root.error(format!("the required package `{package}` cannot be honoured"));
            return Err(refusal.with_hint("give a model in core SBML; libSBML can flatten `comp`"));
        }
    }
    check(root)?;
    own_child(root, "model").ok_or_else(|| root.error("there is no `model`"))
}

fn check(parent: Element) -> Result<(), Error> {
    parent.check_entities()?;
    if parent.name() == "reaction" && flag(parent, "fast", false)? {
        return Err(refusal(parent, "is `fast`, which cannot be honoured"));
    }
    let allowed = CONTENTS.iter().find(|(name, _)| *name == parent.name()).map_or("", |(_, allowed)| allowed);
    let children = parent.children().filter(|child| !IGNORED.contains(&child.name()));
    // What a package that is not required adds cannot change the mathematics.
    let is_foreign =
        |child: &Element| child.namespace() != parent.namespace() && child.namespace().contains(':');
    let children = children.filter(|child| child.name() == "math" || !is_foreign(child)).collect_vec();
    if let Some(&again) = children.iter().duplicates_by(|child| child.name()).next()
        && !parent.name().starts_with("listOf")
    {
        return Err(again.error(format!("a second `{}`", again.name())));
    }
    for child in children {
        match child.name() {
            "event" | "rateRule" | "algebraicRule" => {
                let refusal = refusal(child, "cannot be honoured");
                return Err(refusal.with_hint("in a network, only mass-action reactions change the counts"));
            }
            name if !allowed.split_whitespace().contains(&name) => {
                return Err(child.error(format!("`{name}` is not known in `{}`", parent.name())));
            }
            _ if child.namespace() != parent.namespace() && child.name() != "math" => {
                return Err(child.error(format!("this `{}` is not in the namespace of SBML", child.name())));
            }
            "math" | "message" => {}
            _ => check(child)?,
        }
    }
    Ok(())
}

/// Such as "the reaction `r1`".
pub fn title_of(element: Element) -> String {
    let target = element.attribute("variable").or(element.attribute("symbol"));
    match (target, element.attribute("id").or(element.attribute("name"))) {
        (Some(target), _) => format!("the {} for `{target}`", element.name()),
        (None, Some(id)) => format!("the {} `{id}`", element.name()),
        (None, None) => format!("this {}", element.name()),
    }
}

pub fn refusal(element: Element, why: &str) -> Error {
    element.error(format!("{} {why}", title_of(element)))
}

pub fn own_child<'a>(parent: Element<'a>, name: &str) -> Option<Element<'a>> {
    parent.children().find(|child| child.name() == name && child.namespace() == parent.namespace())
}

/// The members of a `listOf…`.
pub fn items<'a>(parent: Element<'a>, list: &str) -> impl Iterator<Item = Element<'a>> + use<'a> {
    let members = own_child(parent, list).into_iter().flat_map(Element::children);
    members.filter(move |item| item.namespace() == parent.namespace() && !IGNORED.contains(&item.name()))
}

pub fn flag(element: Element, name: &str, default: bool) -> Result<bool, Error> {
    match element.attribute(name) {
        None => Ok(default),
        Some(value @ ("true" | "false" | "1" | "0")) => Ok(is_true(value)),
        Some(other) => Err(element.error(format!("`{name}` is `{other}`, and not true or false"))),
    }
}

pub fn number(element: Element, name: &str) -> Result<Option<f64>, Error> {
    let parse =
        |text: &str| text.parse().map_err(|_| element.error(format!("`{name}` is `{text}`, and no number")));
    element.attribute(name).map(parse).transpose()
}

fn is_true(value: &str) -> bool {
    matches!(value, "true" | "1")
}

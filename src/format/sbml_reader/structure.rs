//! Which elements a model may have, and which of them cannot be honoured.

use itertools::Itertools;

use super::xml::Element;
use crate::kinetic::Label;
use crate::support::{Error, ErrorKind};

/// Elements that have no bearing on the process. SBML never converts between units.
const IGNORED: [&str; 5] =
    ["notes", "annotation", "listOfUnitDefinitions", "listOfCompartmentTypes", "listOfSpeciesTypes"];
/// Of the package `comp`, only these bring other models in. Its ports merely offer parts of this one.
const OF_COMPOSITION: [&str; 3] = ["submodel", "replacedElement", "replacedBy"];

pub const FOR_DIFFERENTIAL_EQUATIONS: &str = "COPASI and libRoadRunner integrate such a model";
pub const FOR_RARER_EQUATIONS: &str =
    "libSBMLSim and the Systems Biology Simulation Core Library integrate such a model";

/// The model of a document in which nothing that changes the process would be lost.
pub fn checked_model(root: Element<'_>) -> Result<Element<'_>, Error> {
    refuse_required_packages(root)?;
    if root.name() != "sbml" {
        let title = format!("this is not SBML: its root is `{}`", root.name());
        return Err(root.error(title).with_kind(ErrorKind::Syntax));
    }
    root.check_text()?;
    match root.required("level")? {
        "2" | "3" => {}
        level => {
            let refusal = root.error(format!("this is SBML Level {level}, and pp2crn reads Levels 2 and 3"));
            return Err(refusal.with_kind(ErrorKind::Version));
        }
    }
    check(root)?;
    own_child(root, "model").ok_or_else(|| root.error("there is no `model`"))
}

/// Fails at the first use of a package of Level 3 that is `required`, and so may change the mathematics.
fn refuse_required_packages(root: Element) -> Result<(), Error> {
    let required = root.attributes().filter(|&(_, name, value)| name == "required" && is_true(value));
    for (space, ..) in required {
        let package = space.rsplit('/').nth(1).unwrap_or(space);
        let uses_it = |element: &Element| match package {
            "comp" => element.namespace() == space && OF_COMPOSITION.contains(&element.name()),
            _ => element.namespace() == space || element.attributes().any(|(own, ..)| own == space),
        };
        if let Some(user) = root.subtree().skip(1).find(uses_it) {
            let refusal = user.error(format!("the required package `{package}` cannot be honoured"));
            return Err(refusal.with_hint("give a model in core SBML; libSBML can flatten `comp`"));
        }
    }
    Ok(())
}

fn check(parent: Element) -> Result<(), Error> {
    parent.check_text()?;
    if parent.name() == "reaction" && flag(parent, "fast", false)? {
        let refusal = refusal(parent, "is `fast`, which needs an algebraic equation");
        return Err(refusal.with_hint(FOR_RARER_EQUATIONS));
    }
    let allowed = contents_of(parent.name());
    let children = parent.children().filter(|child| !IGNORED.contains(&child.name()));
    // What a package that is not required adds cannot change the mathematics.
    let is_foreign =
        |child: &Element| child.namespace() != parent.namespace() && child.namespace().contains(':');
    let is_of_package = |child: &Element| is_foreign(child) && !is_of_core(child, allowed);
    let children = children.filter(|child| child.name() == "math" || !is_of_package(child)).collect_vec();
    if let Some(&again) = children.iter().duplicates_by(|child| child.name()).next()
        && !parent.name().starts_with("listOf")
    {
        return Err(again.error(format!("a second `{}`", again.name())));
    }
    for child in children {
        match child.name() {
            "algebraicRule" if !has_math(child) => child.subtree().try_for_each(Element::check_text)?,
            "algebraicRule" => {
                return Err(refusal(child, "needs a solver of equations").with_hint(FOR_RARER_EQUATIONS));
            }
            name if !allowed.split_whitespace().contains(&name) => {
                return Err(child.error(format!("`{name}` is not known in `{}`", parent.name())));
            }
            _ if child.namespace() != parent.namespace() && child.name() != "math" => {
                return Err(
                    child.error(format!("this `{}` is not in the namespace of the model", child.name()))
                );
            }
            "math" => child.subtree().try_for_each(Element::check_text)?,
            "message" => {}
            _ => check(child)?,
        }
    }
    Ok(())
}

/// The elements that may stand in an element.
fn contents_of(element: &str) -> &'static str {
    match element {
        "sbml" => "model",
        "model" => {
            "listOfFunctionDefinitions listOfCompartments listOfSpecies listOfParameters \
             listOfInitialAssignments listOfRules listOfConstraints listOfReactions listOfEvents"
        }
        "listOfFunctionDefinitions" => "functionDefinition",
        "listOfCompartments" => "compartment",
        "listOfSpecies" => "species",
        "listOfParameters" => "parameter",
        "listOfLocalParameters" => "localParameter",
        "listOfInitialAssignments" => "initialAssignment",
        "listOfRules" => "assignmentRule rateRule",
        "listOfConstraints" => "constraint",
        "constraint" => "math message",
        "listOfReactions" => "reaction",
        "reaction" => "listOfReactants listOfProducts listOfModifiers kineticLaw",
        "listOfReactants" | "listOfProducts" => "speciesReference",
        "listOfModifiers" => "modifierSpeciesReference",
        "speciesReference" => "stoichiometryMath",
        "kineticLaw" => "math listOfParameters listOfLocalParameters",
        "listOfEvents" => "event",
        "event" => "trigger delay priority listOfEventAssignments",
        "listOfEventAssignments" => "eventAssignment",
        "functionDefinition" | "initialAssignment" | "assignmentRule" | "rateRule" => "math",
        "stoichiometryMath" | "trigger" | "delay" | "priority" | "eventAssignment" => "math",
        _ => "",
    }
}

/// Whether an element is meant as a part of core SBML, whatever its namespace. `allowed` is what may stand in its place.
fn is_of_core(element: &Element, allowed: &str) -> bool {
    let version = element.namespace().strip_prefix("http://www.sbml.org/sbml/level");
    version.is_some_and(|version| !version.starts_with('3') || version.ends_with("/core"))
        || allowed.split_whitespace().chain(["algebraicRule"]).contains(&element.name())
}

/// Level 3 Version 2 lets a rule, an assignment or a part of an event go without. It then has no effect.
pub fn has_math(element: Element) -> bool {
    element.child("math").is_some_and(|math| math.children().next().is_some())
}

pub fn label_of(kind: &'static str, element: Element) -> Label {
    let id = element.attribute("id").or(element.attribute("name")).unwrap_or_default();
    Label { kind, id: id.to_owned(), span: element.span() }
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

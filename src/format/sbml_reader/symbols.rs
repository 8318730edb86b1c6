//! What each id of a model stands for.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::structure::{flag, has_math, items, refusal};
use super::xml::Element;
use crate::network::SpeciesId;
use crate::support::Error;

pub struct Symbols<'a> {
    /// The element that declares each id.
    declared: FxHashMap<&'a str, Element<'a>>,
    /// The assignment rules and the rate rules. What a rate rule sets is a *clock*.
    pub rules: IndexMap<&'a str, Element<'a>>,
    pub initial_assignments: IndexMap<&'a str, Element<'a>>,
    /// In the order of the network's species.
    pub species: IndexMap<&'a str, Counted<'a>>,
    /// The compartments, parameters and stoichiometries that no rule sets, and the clocks as they were last set.
    pub variables: IndexMap<&'a str, Element<'a>>,
    pub is_level_2: bool,
}

/// A species that no rule sets.
#[derive(Clone, Copy)]
pub struct Counted<'a> {
    pub id: SpeciesId,
    pub element: Element<'a>,
    /// Whether no reaction changes it.
    pub is_fixed: bool,
}

impl<'a> Symbols<'a> {
    pub fn new(model: Element<'a>, is_level_2: bool) -> Result<Self, Error> {
        let lists = [
            "listOfFunctionDefinitions",
            "listOfCompartments",
            "listOfSpecies",
            "listOfParameters",
            "listOfReactions",
        ];
        let references = items(model, "listOfReactions")
            .flat_map(|reaction| items(reaction, "listOfReactants").chain(items(reaction, "listOfProducts")));
        let named_references = references.filter(|reference| reference.attribute("id").is_some());
        let declarations = lists.into_iter().flat_map(|list| items(model, list)).chain(named_references);
        let declared = by_attribute(declarations, "id")?;
        let with_math = |list| items(model, list).filter(|&element| has_math(element));
        let rules = by_attribute(with_math("listOfRules"), "variable")?;
        let is_variable = |(id, element): &(&str, Element)| match rules.get(id) {
            Some(&rule) => is_rate_rule(rule),
            None => matches!(element.name(), "compartment" | "parameter" | "speciesReference"),
        };
        let mut symbols = Self {
            variables: declared.iter().map(|(&id, &element)| (id, element)).filter(is_variable).collect(),
            declared: declared.into_iter().collect(),
            rules,
            initial_assignments: by_attribute(with_math("listOfInitialAssignments"), "symbol")?,
            species: IndexMap::new(),
            is_level_2,
        };
        for (id, &assignment) in symbols.rules.iter().chain(&symbols.initial_assignments) {
            symbols.declaration(id, assignment)?;
        }
        for element in items(model, "listOfSpecies") {
            let name = element.required("id")?;
            if !symbols.rules.contains_key(name) {
                let is_fixed =
                    flag(element, "boundaryCondition", false)? || flag(element, "constant", false)?;
                let id = SpeciesId::new(symbols.species.len());
                symbols.species.insert(name, Counted { id, element, is_fixed });
            }
        }
        Ok(symbols)
    }

    /// The rules, each after those that it names, so that a chain of them can be read without recursion.
    pub fn rules_in_order(&self) -> Vec<(&'a str, Element<'a>)> {
        let (mut ordered, mut seen) = (Vec::new(), FxHashSet::default());
        let mut pending: Vec<_> = self.rules.keys().rev().map(|&id| (id, false)).collect();
        while let Some((id, is_ready)) = pending.pop() {
            let Some(&rule) = self.rules.get(id) else { continue };
            if is_ready {
                ordered.push((id, rule));
            } else if seen.insert(id) {
                pending.push((id, true));
                let names = rule.subtree().filter(|part| part.name() == "ci");
                pending.extend(names.map(|name| (name.word(), false)));
            }
        }
        ordered
    }

    /// `user` is the place for an error.
    pub fn declaration(&self, id: &str, user: Element) -> Result<Element<'a>, Error> {
        self.declared.get(id).copied().ok_or_else(|| user.error(format!("`{id}` is not declared")))
    }

    pub fn declaration_of_kind(&self, kind: &str, id: &str, user: Element) -> Result<Element<'a>, Error> {
        let element = self.declaration(id, user)?;
        if element.name() == kind { Ok(element) } else { Err(user.error(format!("`{id}` is not a {kind}"))) }
    }
}

pub fn is_rate_rule(rule: Element) -> bool {
    rule.name() == "rateRule"
}

pub fn by_attribute<'a>(
    elements: impl Iterator<Item = Element<'a>>,
    attribute: &str,
) -> Result<IndexMap<&'a str, Element<'a>>, Error> {
    let mut found = IndexMap::new();
    for element in elements {
        if let Some(first) = found.insert(element.required(attribute)?, element) {
            return Err(refusal(element, &format!("repeats the {attribute} of line {}", first.line())));
        }
    }
    Ok(found)
}

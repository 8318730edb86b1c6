//! Sums of species. One is a group of the network only if the counts give its very value.

use super::definition::{Definition, Label, Rule};
use super::expansion::{Expander, Folding};
use super::polynomial::Polynomial;
use super::scale::Scale;
use super::start::Start;
use crate::kinetic::formula::{Input, Node, Reads};
use crate::network::{Group, Names, NetworkBuilder, SpeciesId};
use crate::support::{Error, Limits, Span};

/// A weight that was computed may miss a whole number by this share.
const ROUNDING: f64 = 1e-12;

/// Makes groups of the rules that are such sums, and rules of the groups that are not.
/// Returns the id of each rule that has become a group, with the position of the group.
pub fn sort_out(
    definition: &mut Definition,
    start: &Start,
    builder: &mut NetworkBuilder,
    names: &mut Names,
) -> Result<Vec<(String, usize)>, Error> {
    let is_count = are_counts(definition, start);
    let are_all_counts =
        |members: &[(SpeciesId, u32)]| members.iter().all(|&(species, _)| is_count[species.index()]);
    let of_rules = members_of_rules(definition, start, builder.limits);
    for group in builder.groups.extract_if(.., |group| !are_all_counts(&group.members)) {
        let value =
            definition.formulas.weighted_sum(group.members.iter().map(|&(own, weight)| (own.raw(), weight)));
        let label = Label { kind: "group", id: group.name, span: Span::default() };
        definition.rules.push(Rule {
            label,
            value,
            is_species: true,
            is_in_molecules: true,
            may_be_group: false,
        });
    }

    let may_vary = varying_variables(definition);
    let varies = definition
        .formulas
        .containing(|node| matches!(*node, Node::Input(Input::Variable(own)) if may_vary[own as usize]));
    let mut sums = Vec::new();
    for (rule, members) in definition.rules.iter_mut().zip(of_rules) {
        let Some(members) = members else { continue };
        // The unit of a rule must not turn on the value of a parameter, as that of A / V would.
        rule.is_in_molecules |= !definition.formulas.reads(rule.value).variables;
        let is_counted = rule.is_in_molecules || definition.scale == Scale::Molecules;
        if is_counted && are_all_counts(&members) && !varies[rule.value] {
            let group = Group::new(names.fresh_for(&rule.label.id), members);
            let group = group.map_err(|error| error.at(&definition.source, rule.label.span))?;
            sums.push((rule.label.id.clone(), builder.groups.len()));
            builder.groups.push(Group { is_listed: rule.is_species, ..group });
        }
    }
    Ok(sums)
}

/// For each rule that is a sum of species with whole weights, those.
fn members_of_rules(
    definition: &Definition,
    start: &Start,
    limits: Limits,
) -> Vec<Option<Vec<(SpeciesId, u32)>>> {
    let steps = Expander::steps_for(definition, limits);
    let mut expander = Expander::new(definition, &definition.formulas, start, &[], steps);
    let members_of = |rule: &Rule| {
        if !rule.may_be_group {
            return None;
        }
        let members = whole_weights(&expander.expand(rule.value, Folding::None).ok()?)?;
        (rule.is_species || !members.is_empty()).then_some(members)
    };
    definition.rules.iter().map(members_of).collect()
}

fn whole_weights(sum: &Polynomial) -> Option<Vec<(SpeciesId, u32)>> {
    let mut members = Vec::new();
    for (degrees, &weight) in &sum.0 {
        let whole = weight.round() as u32;
        let is_whole = (weight - f64::from(whole)).abs() < ROUNDING * weight;
        match degrees[..] {
            [(species, 1)] if is_whole => members.push((species, whole)),
            _ => return None,
        }
    }
    Some(members)
}

/// For each species, whether its amount is always a whole number of molecules.
fn are_counts(definition: &Definition, start: &Start) -> Vec<bool> {
    let mut is_count: Vec<bool> =
        start.counts.indices().map(|species| start.fractional_count(species).is_none()).collect();
    for assignment in definition.events.iter().flat_map(|event| &event.assignments) {
        if let Input::Amount(species) = assignment.target {
            is_count[species as usize] &= !start.is_held[species as usize];
        }
    }
    is_count
}

/// For each variable, whether an event or another initial count may give it another value.
fn varying_variables(definition: &Definition) -> Vec<bool> {
    let reads = || definition.variables.iter().map(|variable| definition.formulas.reads(variable.start));
    let any_follows_counts = reads().any(|reads| reads.amounts);
    let may_vary = |(is_assigned, reads): (bool, Reads)| is_assigned || any_follows_counts && reads.state();
    definition.assigned_variables().into_iter().zip(reads()).map(may_vary).collect()
}

//! A model that is more than a mass-action network, as SBML Level 3 Version 2, in molecules.
//!
//! Each direction of a reaction is an irreversible reaction of its own, whose law is its propensity. There is
//! one compartment of size 1, and those of the model become parameters.

mod mathml;
mod plain;

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use index_vec::IndexVec;
use itertools::Itertools;

use super::Format;
use super::model::ToolModel;
use super::reserved::Reserved;
use super::sbml::{
    END, escape, inner_list, name_attribute, species_element, species_reference, write_list, write_opening,
};
use crate::kinetic::formula::{FormulaId, Input, Node, Operator};
use crate::kinetic::{Channel, Constraint, Event, KineticModel, Process};
use crate::network::{Group, Names, Network, SpeciesId};
use crate::report::numbers::number;
use crate::support::{Error, MOST_MISTAKES, Warning};
use Declaration::*;
use mathml::{Printer, Sort};
use plain::make_plain;

/// All that is written, with an id for each part.
pub struct Document<'a> {
    model: ToolModel<'a>,
    process: Process,
    rules: Vec<AssignmentRule>,
    starts: Vec<(String, FormulaId)>,
    variable_ids: Vec<String>,
    reaction_ids: Vec<String>,
    event_ids: Vec<String>,
    /// For each channel and species whose change varies.
    reference_ids: BTreeMap<(usize, SpeciesId), String>,
    printer: Printer,
    /// A warning for each rule that SBML cannot say.
    pub losses: Vec<Warning>,
}

struct AssignmentRule {
    id: String,
    value: FormulaId,
    declared_as: Declaration,
}

#[derive(PartialEq)]
enum Declaration {
    Species,
    Parameter,
    SpeciesReference,
}

impl<'a> Document<'a> {
    /// Fails for the little that SBML cannot say.
    pub fn new(kinetics: &'a KineticModel, mass_action: Option<&'a Network>) -> Result<Self, Error> {
        let model = ToolModel::of(kinetics, mass_action, Format::Sbml);
        let mut process = Process::new(&kinetics.definition, &kinetics.pinned)?;
        if mass_action.is_some() {
            // A law of mass action needs no guard, and with one it would not be read as mass action again.
            for channel in &mut process.channels {
                (channel.propensity, channel.may_overshoot) = (channel.law, false);
            }
        }
        make_plain(&mut process)?;
        let is_unwritable = process
            .formulas
            .containing(|node| matches!(node, Node::Unknown(_) | Node::Apply(Operator::Mratio, _)));
        if let Some(channel) = process.channels.iter().find(|channel| is_unwritable[channel.propensity]) {
            let title = format!("the law of {} has `mratio`, which SBML lacks", channel.label.title());
            return Err(process.source.error(channel.label.span, title));
        }
        let (mut names, reserved) = (Names::default(), Reserved::in_format(Format::Sbml));
        let own_ids = [model.own("crn"), model.own("cell")];
        model.ids.iter().chain(&model.group_ids).chain(&own_ids).for_each(|id| _ = names.fresh_for(id));
        let mut fresh =
            |wanted: &str| names.fresh_for(&reserved.replacement(wanted).unwrap_or(wanted.to_owned()));

        let mut rules = rules_for_groups(&model, &mut process, kinetics, &is_unwritable);
        let sums: BTreeSet<&String> = kinetics.sums.iter().map(|(id, _)| id).collect();
        let mut losses = Vec::new();
        for rule in process.rules.iter().filter(|rule| !sums.contains(&rule.label.id)) {
            if !is_unwritable[rule.value] {
                let declared_as = if rule.is_species { Species } else { Parameter };
                rules.push(AssignmentRule { id: fresh(&rule.label.id), value: rule.value, declared_as });
            } else if losses.len() < MOST_MISTAKES {
                let title = format!("the file lacks `{}`", rule.label.id);
                losses.push(Warning::new(title, "its formula cannot be read, or has `mratio`"));
            }
        }
        let variable_ids = process.variables.iter().map(|variable| fresh(&variable.label.id)).collect_vec();
        let reaction_ids = process.channels.iter().map(|channel| fresh(&name_of(channel))).collect_vec();
        let event_ids = process.events.iter().map(|event| &*event.label.id);
        let event_ids = event_ids.map(|id| fresh(if id.is_empty() { "event" } else { id })).collect();
        let mut reference_ids = BTreeMap::new();
        for (position, channel) in process.channels.iter().enumerate() {
            for &(species, value) in
                channel.changes.iter().filter(|(_, change)| process.formulas.as_number(*change).is_none())
            {
                let id = fresh(&format!("{}_{}", reaction_ids[position], model.ids[species]));
                reference_ids.insert((position, species), id.clone());
                rules.push(AssignmentRule { id, value, declared_as: SpeciesReference });
            }
        }

        let is_input = |species| kinetics.inputs.iter().any(|port| port.species == species);
        let of_species = process.species.iter_enumerated().filter(|&(id, _)| !is_input(id));
        let of_species = of_species.map(|(id, species)| (&model.ids[id], species.start));
        let of_variables = variable_ids.iter().zip(process.variables.iter().map(|variable| variable.start));
        let starts = of_species.chain(of_variables).filter_map(|(id, start)| Some((id.clone(), start?)));
        let starts = starts.filter(|&(_, start)| !is_unwritable[start]).collect_vec();

        let mut printer = Printer::new(model.ids.raw.clone(), variable_ids.clone());
        for rule in rules.iter().filter(|rule| rule.declared_as == Parameter) {
            printer.name(rule.value, &rule.id);
        }
        let mut roots = process.channels.iter().map(|channel| channel.propensity).collect_vec();
        roots.extend(process.events.iter().flat_map(Event::formulas));
        roots.extend(process.constraints.iter().map(|constraint| constraint.condition));
        roots.extend(rules.iter().map(|rule| rule.value).chain(starts.iter().map(|&(_, start)| start)));
        for value in printer.parts_to_name(&process.formulas, roots) {
            let id = fresh("part");
            printer.name(value, &id);
            rules.push(AssignmentRule { id, value, declared_as: Parameter });
        }
        // Some tools want each rule after those that it uses.
        rules.sort_by_key(|rule| rule.value);
        Ok(Self {
            model,
            process,
            rules,
            starts,
            variable_ids,
            reaction_ids,
            event_ids,
            reference_ids,
            printer,
            losses,
        })
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let Self { model, process, .. } = self;
        let empty_groups = model.network.groups.iter().filter(|group| is_empty(group)).cloned().collect_vec();
        let comment = "Amounts are molecules, and each law is a propensity.";
        write_opening(model, comment, &empty_groups, self.species(), out)?;
        write_list("listOfParameters", self.parameters(), out)?;
        let starts = self.starts.iter().map(|(id, start)| {
            let math = self.math(*start, Sort::Number);
            format!(r#"<initialAssignment symbol="{id}">{math}</initialAssignment>"#)
        });
        write_list("listOfInitialAssignments", starts, out)?;
        let rules = self.rules.iter().map(|AssignmentRule { id, value, .. }| {
            let math = self.printer.definition(&process.formulas, *value, id);
            format!(r#"<assignmentRule variable="{id}">{math}</assignmentRule>"#)
        });
        write_list("listOfRules", rules, out)?;
        let constraints = process.constraints.iter().map(|constraint| self.constraint(constraint));
        write_list("listOfConstraints", constraints, out)?;
        let reactions = (0..process.channels.len()).map(|position| self.reaction(position));
        write_list("listOfReactions", reactions, out)?;
        let events = process.events.iter().zip(&self.event_ids).map(|(event, id)| self.event(event, id));
        write_list("listOfEvents", events, out)?;
        writeln!(out, "{END}")
    }

    fn species(&self) -> impl Iterator<Item = String> {
        let model = &self.model;
        let counted = self.process.species.iter_enumerated().map(|(id, own)| {
            let amount = own.fractional_count.map_or(model.network.species[id].initial.to_string(), number);
            species_element(model, &model.ids[id], model.role_of(id), &amount, own.is_held)
        });
        let rules = self.rules.iter().filter(|rule| rule.declared_as == Species);
        counted.chain(rules.map(|rule| species_element(model, &rule.id, None, "0", true)))
    }

    fn parameters(&self) -> impl Iterator<Item = String> {
        let variables = self.process.variables.iter().zip(&self.variable_ids).map(|(variable, id)| {
            let value = number(variable.value).replace("inf", "INF");
            format!(r#"<parameter id="{id}" value="{value}" constant="{}"/>"#, !variable.is_assigned)
        });
        let rules = self.rules.iter().filter(|rule| rule.declared_as == Parameter);
        variables.chain(rules.map(|rule| format!(r#"<parameter id="{}" constant="false"/>"#, rule.id)))
    }

    fn constraint(&self, Constraint { label, condition, message }: &Constraint) -> String {
        let name = name_attribute(Some(label.id.as_str()).filter(|id| !id.is_empty()));
        let paragraph = |text| format!(r#"<p xmlns="http://www.w3.org/1999/xhtml">{}</p>"#, escape(text));
        let message = message.as_ref().map(|text| format!("<message>{}</message>", paragraph(text)));
        let math = self.math(*condition, Sort::Truth);
        format!("<constraint{name}>{math}{}</constraint>", message.unwrap_or_default())
    }

    fn reaction(&self, position: usize) -> String {
        let channel = &self.process.channels[position];
        let (formulas, ids) = (&self.process.formulas, &self.model.ids);
        let constant =
            |&(species, formula): &(SpeciesId, FormulaId)| Some((species, formulas.as_number(formula)?));
        let varies = |species: &SpeciesId| self.reference_ids.contains_key(&(position, *species));
        let declared = channel.reactants.iter().filter_map(constant).filter(|(species, _)| !varies(species));
        let mut taken: BTreeMap<_, _> = declared.map(|(species, count)| (species, count.ceil())).collect();
        let changes: BTreeMap<_, _> = channel.changes.iter().filter_map(constant).collect();
        for (&species, change) in &changes {
            let needed = taken.entry(species).or_default();
            *needed = needed.max(-change);
        }
        let made =
            taken.iter().map(|(&species, taken)| (species, taken + changes.get(&species).unwrap_or(&0.0)));
        let reference = |(species, count): (SpeciesId, f64)| {
            (count > 0.0).then(|| species_reference(&ids[species], number(count)))
        };
        let varying = channel.changes.iter().filter_map(|&(species, _)| {
            let id = self.reference_ids.get(&(position, species))?;
            Some(format!(r#"<speciesReference id="{id}" species="{}" constant="false"/>"#, ids[species]))
        });
        let read = formulas.inputs_of([channel.propensity]).filter_map(|input| match input {
            Input::Amount(species) => Some(SpeciesId::from_raw(species)),
            _ => None,
        });
        let modifiers = read.filter(|species| !taken.contains_key(species) && !varies(species));
        let modifiers =
            modifiers.map(|species| format!(r#"<modifierSpeciesReference species="{}"/>"#, ids[species]));
        [
            format!(r#"<reaction id="{}" reversible="false">"#, self.reaction_ids[position]),
            inner_list("listOfReactants", taken.clone().into_iter().filter_map(reference)),
            inner_list("listOfProducts", made.filter_map(reference).chain(varying)),
            inner_list("listOfModifiers", modifiers),
            format!("\n<kineticLaw>{}</kineticLaw></reaction>", self.math(channel.propensity, Sort::Number)),
        ]
        .concat()
    }

    fn event(&self, event: &Event, id: &str) -> String {
        let part = |name: &str, formula: Option<FormulaId>| {
            let math = formula.map(|formula| self.math(formula, Sort::Number));
            math.map(|math| format!("\n<{name}>{math}</{name}>")).unwrap_or_default()
        };
        let assignments = event.assignments.iter().map(|assignment| {
            let (target, value) =
                (self.printer.id_of(assignment.target), self.math(assignment.value, Sort::Number));
            format!(r#"<eventAssignment variable="{target}">{value}</eventAssignment>"#)
        });
        let Event { holds_before_start, is_persistent, uses_trigger_values, .. } = event;
        [
            format!(r#"<event id="{id}" useValuesFromTriggerTime="{uses_trigger_values}">"#),
            format!(r#"<trigger initialValue="{holds_before_start}" persistent="{is_persistent}">"#),
            self.math(event.trigger, Sort::Truth) + "</trigger>",
            part("priority", event.priority),
            part("delay", event.delay),
            inner_list("listOfEventAssignments", assignments),
            "</event>".to_owned(),
        ]
        .concat()
    }

    fn math(&self, formula: FormulaId, sort: Sort) -> String {
        self.printer.math(&self.process.formulas, formula, sort)
    }
}

/// A group that comes from a rule with parameters keeps that formula, so that they can still be set.
fn rules_for_groups(
    model: &ToolModel,
    process: &mut Process,
    kinetics: &KineticModel,
    is_unwritable: &IndexVec<FormulaId, bool>,
) -> Vec<AssignmentRule> {
    let values: BTreeMap<_, _> = process.rules.iter().map(|rule| (&rule.label.id, rule.value)).collect();
    let mut of_groups: BTreeMap<_, _> =
        kinetics.sums.iter().map(|(id, group)| (*group, values[id])).collect();
    of_groups.retain(|_, value| process.formulas.reads(*value).variables && !is_unwritable[*value]);
    let mut rules = Vec::new();
    for (position, group) in model.network.groups.iter().enumerate().filter(|(_, group)| !is_empty(group)) {
        let members = group.members.iter().map(|&(species, weight)| (species.raw(), weight));
        let value =
            of_groups.get(&position).copied().unwrap_or_else(|| process.formulas.weighted_sum(members));
        let declared_as = if group.is_listed { Species } else { Parameter };
        rules.push(AssignmentRule { id: model.group_ids[position].clone(), value, declared_as });
    }
    rules
}

/// An empty group goes into the annotation, as a rule of 0 would not be read as a group.
fn is_empty(group: &Group) -> bool {
    group.members.is_empty() && !group.is_listed
}

fn name_of(channel: &Channel) -> String {
    let prefix = if channel.label.id.starts_with(|first: char| first.is_ascii_digit()) { "r" } else { "" };
    format!("{prefix}{}{}", channel.label.id, if channel.is_backward { "_backward" } else { "" })
}

//! BioNetGen's rules (`.bngl`) and its expanded networks (`.net`).
//!
//! A `.net` line fires at k · A(A − 1)⋯, so it needs k divided by each stoichiometry's factorial.
//! A rule fires once for each way to match it, and tells a molecule that it keeps from one that it
//! deletes. So `A() + A() -> B()` needs k, but `A() + A() -> A() + B()` needs k/2.

use std::io::{self, Write};

use itertools::Itertools;

use super::header::{show_members, voters};
use super::model::{ToolModel, with_equal_ones_added};
use crate::network::{Group, Network, Reaction, Side, SpeciesId};
use crate::report::numbers::number;
use crate::support::{Error, Warning, one_line};

pub fn check_rates(network: &Network) -> Result<(), Error> {
    for reaction in with_equal_ones_added(network) {
        if reaction.rate > 0.0 && !(reaction.rate / orderings(&reaction)).is_normal() {
            let title = format!("BioNetGen cannot hold the rate of `{}`", network.show_reaction(&reaction));
            let hint =
                "it needs the rate divided by the factorial of each stoichiometry, and that is out of range";
            return Err(Error::new(title).with_hint(hint));
        }
    }
    Ok(())
}

pub fn warn_of_no_reaction(network: &Network) -> Option<Warning> {
    let title = "BioNetGen aborts on this file, because the network has no reaction that changes a count";
    let is_idle = network.reactions().all(|reaction| reaction.changes().is_empty());
    is_idle.then(|| Warning::new(title, "add a reaction, or use another format"))
}

pub fn write_rules(model: &ToolModel, out: &mut dyn Write) -> io::Result<()> {
    model.write_header("#", out)?;
    let species = || model.network.species.iter().zip(&model.ids);
    writeln!(out, "begin model")?;
    block("parameters", parameters(model), out)?;
    block("molecule types", model.ids.iter().map(|id| format!("{id}()")), out)?;
    block("seed species", species().map(|(species, id)| format!("{id}() {}", species.initial)), out)?;
    let observables = groups(model).filter(|group| !group.members.is_empty()).map(|group| {
        let pattern = |&(member, weight): &(SpeciesId, u32)| {
            format!(" {}()", model.ids[member]).repeat(weight as usize)
        };
        format!("Molecules {}{}", group.name, group.members.iter().map(pattern).format(""))
    });
    block("observables", observables, out)?;
    let side = |side: &Side| molecules(side, " + ", |species| format!("{}()", model.ids[species]));
    let rules = model.reactions().filter(|reaction| !reaction.changes().is_empty()).map(|reaction| {
        let rate = divided(model, &reaction, survivor_choices(&reaction));
        format!("{} -> {} {rate}", side(&reaction.reactants), side(&reaction.products))
    });
    block("reaction rules", rules, out)?;
    writeln!(out, "end model")
}

pub fn write_network(model: &ToolModel, out: &mut dyn Write) -> io::Result<()> {
    model.write_header("#", out)?;
    let index = |species: SpeciesId| (species.index() + 1).to_string();
    let species = model.network.species.iter().zip(&model.ids);
    block("parameters", numbered(parameters(model)), out)?;
    let species = species.map(|(species, id)| match model.network.has_patterns {
        true => format!("{} {}", one_line(&species.role), species.initial),
        false => format!("{id}() {}", species.initial),
    });
    block("species", numbered(species), out)?;
    let reactions = model.reactions().map(|reaction| {
        let [reactants, products] =
            [&reaction.reactants, &reaction.products].map(|side| molecules(side, ",", index));
        format!("{reactants} {products} {}", divided(model, &reaction, orderings(&reaction)))
    });
    block("reactions", numbered(reactions), out)?;
    let groups =
        groups(model).map(|group| format!("{} {}", group.name, show_members(&group, index).format(",")));
    block("groups", numbered(groups), out)
}

fn parameters(model: &ToolModel) -> impl Iterator<Item = String> {
    model.constants().map(|(id, value, _)| format!("{id} {}", number(value)))
}

/// Each species alone, the voters for each answer, and the network's own groups.
fn groups(model: &ToolModel) -> impl Iterator<Item = Group> {
    let singles = model.ids.iter_enumerated().map(|(species, id)| Group::of_each(id.clone(), [species]));
    let tallies = [true, false]
        .map(|answer| Group::of_each(model.own(format!("Votes_{answer}")), voters(model.network, answer)));
    let own = model.network.groups.iter().zip(&model.group_ids);
    let own = own.map(|(group, id)| Group { name: id.clone(), ..group.clone() });
    singles.chain(tallies.into_iter().filter(|tally| !tally.members.is_empty())).chain(own)
}

/// The ways to order the reactants that leave them looking the same.
fn orderings(reaction: &Reaction) -> f64 {
    reaction.reactants.iter().flat_map(|&(_, count)| 1..=count).map(f64::from).product()
}

/// The ways to pick, among equal reactants, those that are also products.
fn survivor_choices(reaction: &Reaction) -> f64 {
    let choices = reaction.reactants.iter().map(|&(species, count)| {
        let made =
            reaction.products.iter().find(|(product, _)| *product == species).map_or(0, |(_, made)| *made);
        (0..made.min(count))
            .fold(1.0, |ways, picked| ways * f64::from(count - picked) / f64::from(picked + 1))
    });
    choices.product()
}

fn divided(model: &ToolModel, reaction: &Reaction, divisor: f64) -> String {
    let constant = model.constant_of(reaction);
    if divisor == 1.0 { constant } else { format!("{}*{constant}", number(1.0 / divisor)) }
}

fn molecules(side: &Side, separator: &str, show: impl Fn(SpeciesId) -> String) -> String {
    let mut all =
        side.iter().flat_map(|&(species, count)| std::iter::repeat_n(show(species), count as usize));
    if side.is_empty() { "0".to_owned() } else { all.join(separator) }
}

fn numbered(lines: impl Iterator<Item = String>) -> impl Iterator<Item = String> {
    (1_u64..).zip(lines).map(|(number, line)| format!("{number} {line}"))
}

fn block(name: &str, mut lines: impl Iterator<Item = String>, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "begin {name}")?;
    lines.try_for_each(|line| writeln!(out, "  {line}"))?;
    writeln!(out, "end {name}")
}

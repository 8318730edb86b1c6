//! SBML Levels 2 and 3. A model is read exactly, or refused at the element that cannot be honoured.

mod annotation;
mod literals;
mod math;
mod polynomial;
mod reactions;
mod structure;
mod symbols;
mod xml;

use std::collections::BTreeMap;

use indexmap::IndexMap;
use itertools::Itertools;

use super::kinetics::{Kinetics, scale_hint};
use crate::diagnostic::{Error, ErrorKind, MOST_MISTAKES};
use crate::limits::Limits;
use crate::network::{Group, LARGEST_COUNT, Names, Network, NetworkBuilder, Species, SpeciesId};
use crate::source::Source;
use crate::wording::{Setting, wording};
use math::{Expander, Known};
use polynomial::{Basis, Polynomial};
use reactions::{Declared, Misfit};
use structure::{checked_model, flag, items, refusal, title_of};
use symbols::Symbols;
use xml::{Document, Element};

/// The limit on expansion is for what a formula takes beyond its own length.
const STEPS_PER_ELEMENT: u64 = 30;

pub fn read(source: &Source, kinetics: Kinetics, limits: Limits) -> Result<Network, Error> {
    let document = Document::parse(source)?;
    let model = checked_model(document.root())?;
    let symbols = Symbols::new(model)?;
    let steps = limits.expansion.saturating_add(STEPS_PER_ELEMENT * document.element_count() as u64);
    let read_as = |kinetics| {
        let basis = if kinetics == Kinetics::Stochastic { Basis::Binomials } else { Basis::Powers };
        let expander = Expander::new(&symbols, basis, steps);
        let network = NetworkBuilder::with_limits(limits);
        Reader { model, symbols: &symbols, kinetics, expander, network, names: Names::default() }
            .read(source.name())
    };
    match read_as(kinetics) {
        Err(error) if kinetics == Kinetics::Stochastic && error.kind() != ErrorKind::Limit => {
            // If a scale would not help, what it leaves is the more useful thing to hear of.
            Err(read_as(Kinetics::Scaled(1.0))
                .map_or_else(|deeper| deeper, |_| error.with_hint(scale_hint())))
        }
        Err(error) if error.kind() != ErrorKind::Limit && read_as(Kinetics::Stochastic).is_ok() => {
            Err(error.with_hint(wording!["its laws are propensities, so read it without ", Setting::Scale]))
        }
        result => result,
    }
}

struct Reader<'a> {
    model: Element<'a>,
    symbols: &'a Symbols<'a>,
    kinetics: Kinetics,
    expander: Expander<'a>,
    network: NetworkBuilder,
    names: Names,
}

impl<'a> Reader<'a> {
    fn read(mut self, file: &str) -> Result<Network, Error> {
        let decider = annotation::find(self.model)?;
        self.add_species(decider)?;
        for reaction in items(self.model, "listOfReactions") {
            self.add_reaction(reaction)?;
            self.network.limits.allow_reactions(self.network.reactions.len() as u64)?;
        }
        if let Some(decider) = decider {
            annotation::apply(decider, self.symbols, file, &mut self.network)?;
        }
        self.symbols.rules.iter().try_for_each(|(id, &rule)| self.add_group(id, rule))?;
        for compartment in std::mem::take(&mut self.expander.without_size) {
            self.warn(refusal(compartment, "has no size").with_hint("it is taken to be 1"));
        }
        for constraint in items(self.model, "listOfConstraints") {
            self.warn(refusal(constraint, "is not checked").with_hint("it has no effect on the process"));
        }
        self.network.build().map_err(|error| error.in_file(file))
    }

    fn add_species(&mut self, decider: Option<Element>) -> Result<(), Error> {
        let originals = annotation::original_names(decider)?;
        let wanted =
            self.symbols.species.keys().map(|id| originals.get(id).unwrap_or(id)).copied().collect_vec();
        let names = self.names.fresh_for_all(&wanted);
        self.network.warnings.extend(Names::warn_of_changes(&wanted, &names));
        let mut vanished = Vec::new();
        for ((id, state), name) in self.symbols.species.iter().zip(names) {
            let amount = self
                .expander
                .amount(state.element, Known::All)?
                .as_constant()
                .expect("all amounts are known");
            let counted =
                self.written_count(id, state.element).map_or_else(|| self.kinetics.count(id, amount), Ok);
            let initial = counted.map_err(|error| state.element.locate(error))?;
            vanished.extend((amount > 0.0 && initial == 0).then(|| name.clone()));
            let role =
                state.element.attribute("name").filter(|role| *role != name).unwrap_or_default().to_owned();
            self.network.add_species(Species { initial, role, ..Species::named(name) });
        }
        self.network.warnings.extend(Kinetics::warn_of_vanished(&vanished));
        Ok(())
    }

    /// A double would round a count above 2⁵³.
    fn written_count(&self, id: &str, species: Element) -> Option<u64> {
        let holds =
            self.kinetics == Kinetics::Stochastic && !self.symbols.initial_assignments.contains_key(id);
        species.attribute("initialAmount")?.parse().ok().filter(|&count| holds && count <= LARGEST_COUNT)
    }

    fn add_reaction(&mut self, element: Element<'a>) -> Result<(), Error> {
        let in_reaction = |error: Error| error.within(&title_of(element));
        let declared = self.declared(element).map_err(in_reaction)?;
        let as_written = self.expander.law(element, Known::None);
        let mut reading = as_written.map(|law| declared.read(&law, self.kinetics));
        // A law may have any form in the species that never change.
        if !matches!(reading, Ok(Ok(_))) && self.symbols.species.values().any(|state| state.is_fixed) {
            reading = self.expander.law(element, Known::Fixed).map(|law| declared.read(&law, self.kinetics));
        }
        let reading = reading.map_err(in_reaction)?.map_err(|misfit| self.explain(misfit, element))?;
        if reading.is_averaged {
            let hint = "its stoichiometries are not whole, or exceed the order of its law";
            self.warn(refusal(element, "is kept in its mean effect only").with_hint(hint));
        }
        self.network.reactions.extend(reading.reactions);
        Ok(())
    }

    fn declared(&mut self, reaction: Element<'a>) -> Result<Declared, Error> {
        let mut sides = [IndexMap::<SpeciesId, f64>::new(), IndexMap::new()];
        let mut changes = BTreeMap::new();
        for (side, (list, sign)) in sides.iter_mut().zip([("listOfReactants", -1.0), ("listOfProducts", 1.0)])
        {
            for reference in items(reaction, list) {
                let id = reference.required("species")?;
                let species = self.symbols.declaration_of_kind("species", id, reference)?;
                let Some(state) = self.symbols.species.get(id) else {
                    match flag(species, "boundaryCondition", false)? {
                        true => continue,
                        false => return Err(refusal(self.symbols.rules[id], "sets a species that reacts")),
                    }
                };
                let stoichiometry = self.expander.stoichiometry(reference)?;
                *side.entry(state.id).or_default() += stoichiometry;
                if !state.is_fixed {
                    *changes.entry(state.id).or_default() +=
                        sign * stoichiometry * self.conversion_factor(species)?;
                }
            }
        }
        let is_reversible = flag(reaction, "reversible", true)?;
        Ok(Declared { sides: sides.map(|side| side.into_iter().collect()), changes, is_reversible })
    }

    fn conversion_factor(&mut self, species: Element<'a>) -> Result<f64, Error> {
        let stated = [species, self.model]
            .into_iter()
            .find_map(|holder| Some((holder.attribute("conversionFactor")?, holder)));
        stated.map_or(Ok(1.0), |(id, holder)| self.expander.constant(id, holder))
    }

    fn explain(&self, misfit: Misfit, reaction: Element) -> Error {
        let law = reaction.child("kineticLaw").unwrap_or(reaction);
        let why = match misfit {
            Misfit::Other(error) => return law.locate(error).within(&title_of(reaction)),
            Misfit::Fractional => return refusal(reaction, "does not change the counts by whole molecules"),
            Misfit::NotPropensity => "is not a constant times n(n − 1)… for each reactant".to_owned(),
            Misfit::Lacks(species) => {
                format!(
                    "is not mass action: a term of it takes `{}` and does not depend on it",
                    self.network.species[species].name
                )
            }
        };
        law.error(format!("the kineticLaw of {} {why}", title_of(reaction)))
    }

    /// The laws have inlined the rules that they use. A rule that counts species can also be watched.
    fn add_group(&mut self, id: &'a str, rule: Element<'a>) -> Result<(), Error> {
        let variable = self.symbols.declaration(id, rule)?;
        let is_species = variable.name() == "species";
        let value = match is_species {
            true => self.expander.amount(variable, Known::None),
            false => self.expander.symbol(id, rule, Known::None),
        };
        match value.as_ref().ok().and_then(weights_in) {
            Some(members) if is_species || !members.is_empty() => {
                let name = self.names.fresh_for(id);
                let group = Group::new(name, members).map_err(|error| rule.locate(error))?;
                self.network.groups.push(Group { is_listed: is_species, ..group });
            }
            _ if !is_species && value.is_ok_and(|value| value.as_constant().is_some()) => {}
            _ => {
                let hint =
                    "no count depends on it but through the laws, and only a sum of species can be watched";
                self.warn(refusal(rule, "is left out of the results").with_hint(hint));
            }
        }
        Ok(())
    }

    fn warn(&mut self, doubt: Error) {
        if self.network.warnings.len() < MOST_MISTAKES {
            self.network.warnings.push(doubt.into_warning());
        }
    }
}

/// `None` unless it is a sum of species with whole weights.
fn weights_in(sum: &Polynomial) -> Option<Vec<(SpeciesId, u32)>> {
    let member = |(degrees, &weight): (&crate::network::Side, &f64)| {
        let whole = weight.round() as u32;
        let is_whole = (weight - f64::from(whole)).abs() < 1e-12 * weight;
        if let ([(species, 1)], true) = (&degrees[..], is_whole) { Some((*species, whole)) } else { None }
    };
    sum.0.iter().map(member).collect()
}

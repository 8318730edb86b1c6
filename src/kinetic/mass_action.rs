//! Reads a model as a mass-action network, if that is the very same process.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::definition::{self, Definition, Law, Rule};
use super::expansion::{Expander, Folding};
use super::polynomial::Polynomial;
use super::scale::Scale;
use super::start::Start;
use super::terms::{Declared, Misfit, Reading};
use crate::diagnostic::{Error, ErrorKind, Warning};
use crate::formula::{FormulaId, Input};
use crate::limits::Limits;
use crate::network::{Reaction, Side, SpeciesId};

pub struct MassAction {
    pub reactions: Vec<Reaction>,
    /// For each, the position in the definition of the reaction that it comes from.
    pub origins: Vec<u32>,
    /// The species whose counts are inside rate constants.
    pub folded: BTreeSet<SpeciesId>,
    pub warnings: Vec<Warning>,
}

/// The error names the first law or event that is not mass action.
pub fn read(
    definition: &Definition,
    start: &Start,
    inputs: &[SpeciesId],
    limits: Limits,
) -> Result<MassAction, Error> {
    let expander = Expander::new(definition, start, inputs, limits);
    let mut reader = Reader { definition, start, expander, constants: FxHashMap::default() };
    let (mut reactions, mut warnings) = (Vec::with_capacity(definition.reactions.len()), Vec::new());
    let mut origins = Vec::with_capacity(reactions.capacity());
    for (position, reaction) in (0..).zip(&definition.reactions) {
        let explain = |misfit| explain(definition, reaction, misfit);
        match reaction.law {
            Law::Elementary(constant) => {
                reactions.push(reader.elementary(reaction, constant).map_err(explain)?)
            }
            Law::Whole(law) => {
                let reading = reader.whole(reaction, law).map_err(explain)?;
                warnings.extend(reading.is_averaged.then(|| warn_of_averaging(definition, reaction)));
                reactions.extend(reading.reactions);
            }
        }
        origins.resize(reactions.len(), position);
        limits.allow_reactions(reactions.len() as u64)?;
    }
    match definition.events.first() {
        Some(event) => {
            Err(definition.error(&event.label, format!("{} is not mass action", event.label.title())))
        }
        None => Ok(MassAction { reactions, origins, folded: reader.expander.folded, warnings }),
    }
}

pub fn warn_of_averaging(definition: &Definition, reaction: &definition::Reaction) -> Warning {
    let title = format!("{} is kept in its mean effect only", reaction.label.title());
    let hint = "its stoichiometries are not whole, or exceed the order of its law";
    definition.error(&reaction.label, title).with_hint(hint).into_warning()
}

/// The rules that are sums of species with whole weights, each with those.
pub fn sums<'a>(
    definition: &'a Definition,
    start: &Start,
    limits: Limits,
) -> Vec<(&'a Rule, Vec<(SpeciesId, u32)>)> {
    let mut expander = Expander::new(definition, start, &[], limits);
    let is_assigned = definition.assigned_variables();
    let varies = |input| matches!(input, Input::Variable(variable) if is_assigned[variable as usize]);
    let member = |(degrees, &weight): (&Side, &f64)| {
        let whole = weight.round() as u32;
        let is_whole = (weight - f64::from(whole)).abs() < 1e-12 * weight;
        if let ([(species, 1)], true) = (&degrees[..], is_whole) { Some((*species, whole)) } else { None }
    };
    let as_sum = |rule: &'a Rule| {
        let sum = expander.expand(rule.value, Folding::None).ok()?;
        let members: Vec<_> = sum.0.iter().map(member).collect::<Option<_>>()?;
        let is_steady =
            definition.events.is_empty() || !definition.formulas.inputs_of([rule.value]).any(varies);
        (is_steady && (rule.is_species || !members.is_empty())).then_some((rule, members))
    };
    definition.rules.iter().filter(|rule| rule.may_be_group).filter_map(as_sum).collect()
}

struct Reader<'a> {
    definition: &'a Definition,
    start: &'a Start,
    expander: Expander<'a>,
    /// Thousands of elementary reactions share a few rate constants.
    constants: FxHashMap<FormulaId, f64>,
}

impl Reader<'_> {
    fn elementary(
        &mut self,
        reaction: &definition::Reaction,
        constant: FormulaId,
    ) -> Result<Reaction, Misfit> {
        let Definition { formulas, species, scale, .. } = self.definition;
        let mut constant = match self.constants.get(&constant) {
            Some(&value) => value,
            None => *self
                .constants
                .entry(constant)
                .or_insert(self.expander.constant(constant).map_err(Misfit::Other)?),
        };
        let whole = |&(own, count): &(SpeciesId, FormulaId)| {
            (own, formulas.as_number(count).expect("it is whole") as u32)
        };
        let [mut reactants, mut products]: [Side; 2] =
            reaction.sides.each_ref().map(|side| side.iter().map(whole).collect());
        products.retain(|(product, _)| !species[*product].is_boundary);
        products.extend(reactants.iter().copied().filter(|(reactant, _)| species[*reactant].is_boundary));
        for (reactant, count) in reaction.sides[0].iter().map(whole) {
            let folding =
                if self.is_biased(reactant, count) { Folding::Boundary } else { Folding::Fractional };
            if let Some(amount) = self.expander.fold(reactant, folding) {
                constant *= amount.powi(count as i32);
                reactants.retain(|(own, _)| *own != reactant);
                products.retain(|(own, _)| *own != reactant);
            }
        }
        let rate = scale.rate(constant, &reactants).map_err(Misfit::Other)?;
        if rate < 0.0 { Err(Misfit::NegativeTerm) } else { Ok(Reaction { reactants, products, rate }) }
    }

    /// A law may have any form in the species that never change. As few of those as possible are taken as numbers.
    fn whole(&mut self, reaction: &definition::Reaction, law: FormulaId) -> Result<Reading, Misfit> {
        self.read_with(reaction, law, Folding::Fractional)
            .or_else(|_| self.read_with(reaction, law, Folding::Boundary))
            .or_else(|_| self.read_with(reaction, law, Folding::Held))
    }

    fn read_with(
        &mut self,
        reaction: &definition::Reaction,
        law: FormulaId,
        folding: Folding,
    ) -> Result<Reading, Misfit> {
        let mut declared = self.declared(reaction)?;
        let mut law = self.expander.expand(law, folding).map_err(Misfit::Other)?;
        if law.0.keys().flatten().any(|&(species, degree)| self.is_biased(species, degree)) {
            return Err(Misfit::NotPropensity);
        }
        for (needs, direction) in declared.needs.iter_mut().zip([1.0, -1.0]) {
            for (species, count) in std::mem::take(needs) {
                match self.expander.fold(species, folding) {
                    None => needs.push((species, count)),
                    Some(_) if self.is_present(species, count) => {}
                    Some(_) => law = without_direction(law, direction),
                }
            }
        }
        declared.read(&law, self.definition.scale)
    }

    /// Taking x² as x(x − 1) makes up for the noise in x, and a boundary species has none.
    fn is_biased(&self, species: SpeciesId, degree: u32) -> bool {
        degree > 1
            && self.definition.scale != Scale::Molecules
            && self.definition.species[species].is_boundary
    }

    /// Of a catalyst that never changes.
    fn is_present(&self, species: SpeciesId, needed: f64) -> bool {
        let amount = self.start.amounts[species];
        amount >= needed || amount > 0.0 && self.definition.scale != Scale::Molecules
    }

    fn declared(&mut self, reaction: &definition::Reaction) -> Result<Declared, Misfit> {
        let species = &self.definition.species;
        let mut constant = |formula| {
            self.expander
                .constant(formula)
                .map_err(|_| Misfit::Other(Error::new("a stoichiometry is not constant")))
        };
        let mut sides = [Vec::new(), Vec::new()];
        let mut changes = BTreeMap::new();
        for ((side, written), sign) in sides.iter_mut().zip(&reaction.sides).zip([-1.0, 1.0]) {
            for &(own, stoichiometry) in written {
                let stoichiometry = constant(stoichiometry)?;
                side.push((own, stoichiometry));
                if !species[own].is_boundary {
                    *changes.entry(own).or_default() +=
                        sign * stoichiometry * constant(species[own].conversion)?;
                }
            }
        }
        let needs = sides
            .each_ref()
            .map(|side| side.iter().copied().filter(|(own, _)| !species[*own].is_boundary).collect_vec());
        Ok(Declared { sides, needs, changes, is_reversible: reaction.is_reversible })
    }
}

fn without_direction(law: Polynomial, direction: f64) -> Polynomial {
    law.map(|coefficient| if coefficient * direction > 0.0 { 0.0 } else { coefficient })
}

fn explain(definition: &Definition, reaction: &definition::Reaction, misfit: Misfit) -> Error {
    let why = match misfit {
        Misfit::Other(error) => error,
        Misfit::Fractional => Error::new("it does not change the counts by whole molecules"),
        Misfit::NegativeTerm => Error::new("a term of it is negative, and the reaction is irreversible"),
        Misfit::NotPropensity => Error::new("it is not a constant times n(n − 1)… for each reactant"),
        Misfit::Lacks(species) => Error::new(format!(
            "a term of it needs `{}` and does not depend on it",
            definition.species[species].label.id
        )),
    };
    let verdict = if why.kind() == ErrorKind::Limit { "cannot be read as" } else { "is not" };
    why.after(&format!("the law of {} {verdict} mass action: ", reaction.label.title()))
        .at(&definition.source, reaction.label.span)
}

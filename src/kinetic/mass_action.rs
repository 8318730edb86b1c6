//! Reads a model as a mass-action network, if that is the very same process.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::channels::{Channel, Lowering};
use super::definition::{self, Definition, Law};
use super::expansion::{Expander, Folding};
use super::polynomial::Polynomial;
use super::start::Start;
use super::terms::{Misfit, reactions_of};
use crate::kinetic::formula::{FormulaId, Formulas, Node, Operator};
use crate::network::{Reaction, Side, SpeciesId};
use crate::support::{Error, ErrorKind, Limits, Warning};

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
    let mut lowering = Lowering::new(definition, start);
    let mut channels = Vec::new();
    for reaction in definition.reactions.iter().filter(|reaction| matches!(reaction.law, Law::Whole(_))) {
        channels.push(lowering.channels_of(reaction)?);
    }
    let mut channels = channels.into_iter();
    let formulas = &lowering.laws.formulas;
    let expander =
        Expander::new(definition, formulas, start, inputs, Expander::steps_for(definition, limits));
    let mut reader = Reader { definition, formulas, start, expander, constants: FxHashMap::default() };
    let mut reactions = Vec::with_capacity(definition.reactions.len());
    let mut origins = Vec::with_capacity(reactions.capacity());
    for (position, reaction) in (0..).zip(&definition.reactions) {
        let explain = |misfit| explain(definition, reaction, misfit);
        match reaction.law {
            Law::Elementary(constant) => {
                reactions.push(reader.elementary(reaction, constant).map_err(explain)?)
            }
            Law::Whole(_) => {
                let channels = channels.next().expect("each whole law was lowered");
                reactions.extend(reader.whole(reaction, &channels).map_err(explain)?);
            }
        }
        origins.resize(reactions.len(), position);
        limits.allow_reactions(reactions.len() as u64)?;
    }
    match definition.events.first() {
        Some(event) => {
            Err(definition.error(&event.label, format!("{} is not mass action", event.label.title())))
        }
        None => {
            Ok(MassAction { reactions, origins, folded: reader.expander.folded, warnings: lowering.warnings })
        }
    }
}

struct Reader<'a> {
    definition: &'a Definition,
    /// The table of the channels' formulas.
    formulas: &'a Formulas,
    start: &'a Start,
    expander: Expander<'a>,
    /// Thousands of elementary reactions share a few rate constants.
    constants: FxHashMap<FormulaId, f64>,
}

impl Reader<'_> {
    /// A shortcut past the channel, as a network may have a great many such reactions.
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
                if self.is_power_of_level(reactant, count) { Folding::Held } else { Folding::Fractional };
            if self.expander.fold(reactant, folding) {
                constant *= self.start.amounts[reactant].powi(count as i32);
                reactants.retain(|(own, _)| *own != reactant);
                products.retain(|(own, _)| *own != reactant);
            }
        }
        let rate = scale.rate(constant, &reactants).map_err(Misfit::Other)?;
        if rate < 0.0 { Err(Misfit::NegativeTerm) } else { Ok(Reaction { reactants, products, rate }) }
    }

    /// A law may have any form in the species that never change. As few of those as possible are taken as numbers.
    fn whole(
        &mut self,
        reaction: &definition::Reaction,
        channels: &[Channel],
    ) -> Result<Vec<Reaction>, Misfit> {
        let mut reactions = Vec::new();
        for channel in channels {
            let mut terms = self
                .terms(reaction, channel, Folding::Fractional)
                .or_else(|_| self.terms(reaction, channel, Folding::Boundary))
                .or_else(|_| self.terms(reaction, channel, Folding::Held))?;
            for term in &mut terms {
                sort_as_declared(&mut term.reactants, &reaction.sides[usize::from(channel.is_backward)]);
                sort_as_declared(&mut term.products, &reaction.sides[usize::from(!channel.is_backward)]);
            }
            reactions.extend(terms);
        }
        if reactions.is_empty() {
            reactions.extend(self.at_rate_zero(reaction));
        }
        Ok(reactions)
    }

    fn terms(
        &mut self,
        reaction: &definition::Reaction,
        channel: &Channel,
        folding: Folding,
    ) -> Result<Vec<Reaction>, Misfit> {
        let mut changes = Vec::new();
        for &(species, change) in &channel.changes {
            let varies = || Misfit::Other(Error::new("a stoichiometry is not constant"));
            changes.push((species, self.formulas.as_number(change).ok_or_else(varies)?));
        }
        let law = match (self.polynomial(channel.law, folding), self.formulas.node(channel.law)) {
            (Ok(law), _) => law,
            // The `max` that picks a direction by the sign is none of the model's own.
            (Err(_), Node::Apply(Operator::Max, operands)) if reaction.is_reversible => {
                self.polynomial(operands[0], folding)?;
                return Err(Misfit::NoDifference);
            }
            (Err(misfit), _) => return Err(misfit),
        };
        if law.0.keys().flatten().any(|&(species, degree)| self.is_power_of_level(species, degree)) {
            return Err(Misfit::NotPropensity);
        }
        reactions_of(&law, &changes, self.definition.scale)
    }

    fn polynomial(&mut self, law: FormulaId, folding: Folding) -> Result<Polynomial, Misfit> {
        let law = self.expander.expand(law, folding).map_err(Misfit::Other)?;
        if !law.0.values().all(|coefficient| coefficient.is_finite()) {
            return Err(Misfit::Other(Error::new("a constant has no finite value")));
        }
        Ok(law)
    }

    /// Such a power belongs in the rate constant.
    fn is_power_of_level(&self, species: SpeciesId, degree: u32) -> bool {
        degree > 1 && self.start.is_concentration(species)
    }

    /// A reaction that never fires is kept, so that a network comes back as it was written.
    fn at_rate_zero(&mut self, reaction: &definition::Reaction) -> Option<Reaction> {
        let mut sides = [Side::new(), Side::new()];
        for (side, declared) in sides.iter_mut().zip(&reaction.sides) {
            for &(species, stoichiometry) in declared {
                let count = self.expander.constant(stoichiometry).ok()?;
                if count < 1.0 || count.fract() != 0.0 {
                    return None;
                }
                side.push((species, count as u32));
            }
        }
        let [reactants, products] = sides;
        Some(Reaction { reactants, products, rate: 0.0 })
    }
}

fn sort_as_declared(side: &mut Side, declared: &[(SpeciesId, FormulaId)]) {
    let places: BTreeMap<SpeciesId, usize> = declared.iter().map(|&(species, _)| species).zip(0..).collect();
    side.sort_by_key(|(species, _)| places.get(species).copied().unwrap_or(usize::MAX));
}

fn explain(definition: &Definition, reaction: &definition::Reaction, misfit: Misfit) -> Error {
    let why = match misfit {
        Misfit::Other(error) => error,
        Misfit::NoDifference => {
            Error::new("it is not the rate of a forward reaction less that of a backward one")
        }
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

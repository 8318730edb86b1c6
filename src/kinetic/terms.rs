//! Turns the terms of a kinetic law into mass-action reactions.
//!
//! A positive term runs the reaction forwards, and a negative one backwards. Its species are the
//! reactants, so one that the reaction does not change is a catalyst.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::polynomial::Polynomial;
use super::scale::Scale;
use crate::diagnostic::Error;
use crate::network::{Reaction, Side, SpeciesId};

/// A stoichiometry that was computed may miss a whole number by this much.
const ROUNDING: f64 = 1e-12;

/// A reaction as the model declares it.
pub struct Declared {
    /// The reactants, and the products, each with its stoichiometry.
    pub sides: [Vec<(SpeciesId, f64)>; 2],
    /// Those of them that a term must have, to run forwards and to run backwards.
    pub needs: [Vec<(SpeciesId, f64)>; 2],
    /// What one firing adds to each species that is not fixed, with its conversion factor.
    pub changes: BTreeMap<SpeciesId, f64>,
    pub is_reversible: bool,
}

/// Why a law is not mass action.
pub enum Misfit {
    /// It would fire where none of this species is left.
    Lacks(SpeciesId),
    /// An irreversible reaction would run backwards.
    NegativeTerm,
    NotPropensity,
    Fractional,
    Other(Error),
}

pub struct Reading {
    pub reactions: Vec<Reaction>,
    /// Whether only the mean of the changes is the declared one.
    pub is_averaged: bool,
}

impl Declared {
    pub fn read(&self, law: &Polynomial, scale: Scale) -> Result<Reading, Misfit> {
        if law.0.values().chain(self.changes.values()).any(|number| !number.is_finite()) {
            return Err(Misfit::Other(Error::new("a constant has no finite value")));
        }
        let mut reading = Reading { reactions: Vec::new(), is_averaged: false };
        if law.0.is_empty() {
            reading.reactions.extend(self.at_rate_zero());
        }
        self.check_terms(law, scale)?;
        for (reactants, &coefficient) in law.0.iter().sorted_by_key(|(_, coefficient)| **coefficient < 0.0) {
            let is_backward = coefficient < 0.0;
            let mut changes = self
                .changes
                .iter()
                .map(|(&species, change)| (species, change * coefficient.signum()))
                .collect_vec();
            let parts = parts_needed(reactants, &changes)?;
            changes.iter_mut().for_each(|(_, change)| *change /= parts);
            let outcomes = whole_outcomes(&changes);
            let is_averaged = parts > 1.0 || outcomes.len() > 1;
            let rate = match scale {
                Scale::Molecules if is_averaged => return Err(Misfit::Fractional),
                Scale::Molecules => Scale::checked_rate(coefficient.abs()),
                Scale::PerUnit(_) => scale.rate(coefficient.abs() * parts, reactants),
            };
            let rate = rate.map_err(Misfit::Other)?;
            reading.is_averaged |= is_averaged;
            for (share, changes) in outcomes {
                let [reactants, products] =
                    self.in_declared_order([reactants.clone(), after(reactants, &changes)?], is_backward);
                let reaction = Reaction { reactants, products, rate: rate * share };
                if !(is_averaged && reaction.changes().is_empty()) {
                    reading.reactions.push(reaction);
                }
            }
        }
        Ok(reading)
    }

    fn check_terms(&self, law: &Polynomial, scale: Scale) -> Result<(), Misfit> {
        for (reactants, &coefficient) in &law.0 {
            let is_backward = coefficient < 0.0;
            if is_backward && !self.is_reversible {
                return Err(Misfit::NegativeTerm);
            }
            for &(species, count) in
                self.needs[usize::from(is_backward)].iter().filter(|(_, count)| *count > 0.0)
            {
                match f64::from(degree_of(reactants, species)) {
                    0.0 => return Err(Misfit::Lacks(species)),
                    degree if degree < count && scale == Scale::Molecules => {
                        return Err(Misfit::NotPropensity);
                    }
                    _ => {}
                }
            }
        }
        if scale != Scale::Molecules {
            return Ok(());
        }
        // A power such as A² is a sum of binomials in A.
        let kinds = law.0.iter().map(|(reactants, &coefficient)| {
            (coefficient < 0.0, reactants.iter().map(|&(species, _)| species).collect_vec())
        });
        if kinds.into_iter().all_unique() { Ok(()) } else { Err(Misfit::NotPropensity) }
    }

    /// It never fires, and is kept so that a network comes back as it was written.
    fn at_rate_zero(&self) -> Option<Reaction> {
        let whole = |side: &Vec<(SpeciesId, f64)>| -> Option<Side> {
            side.iter()
                .map(|&(species, count)| {
                    (count >= 1.0 && count.fract() == 0.0).then_some((species, count as u32))
                })
                .collect()
        };
        Some(Reaction { reactants: whole(&self.sides[0])?, products: whole(&self.sides[1])?, rate: 0.0 })
    }

    fn in_declared_order(&self, mut sides: [Side; 2], is_backward: bool) -> [Side; 2] {
        for (position, side) in sides.iter_mut().enumerate() {
            let declared = &self.sides[position ^ usize::from(is_backward)];
            let places: BTreeMap<SpeciesId, usize> =
                declared.iter().map(|&(species, _)| species).zip(0..).collect();
            side.sort_by_key(|(species, _)| places.get(species).copied().unwrap_or(usize::MAX));
        }
        sides
    }
}

fn degree_of(reactants: &Side, species: SpeciesId) -> u32 {
    reactants.binary_search_by_key(&species, |&(own, _)| own).map_or(0, |position| reactants[position].1)
}

/// A firing that takes more of a species than the term has is done in smaller parts, which come faster.
fn parts_needed(reactants: &Side, changes: &[(SpeciesId, f64)]) -> Result<f64, Misfit> {
    let mut losses = changes.iter().filter(|(_, change)| *change < -ROUNDING);
    losses.try_fold(1.0_f64, |parts, &(species, change)| match degree_of(reactants, species) {
        0 => Err(Misfit::Lacks(species)),
        degree => Ok(parts.max(-change / f64::from(degree))),
    })
}

/// Whole changes, each with its share of the firings, whose mean is the given ones.
pub fn whole_outcomes(changes: &[(SpeciesId, f64)]) -> Vec<(f64, Vec<(SpeciesId, f64)>)> {
    let snapped = |change: f64| {
        if (change - change.round()).abs() <= ROUNDING * change.abs() { change.round() } else { change }
    };
    let fraction = |change: f64| snapped(change) - snapped(change).floor();
    let cuts = changes
        .iter()
        .map(|&(_, change)| fraction(change))
        .chain([0.0, 1.0])
        .sorted_by(f64::total_cmp)
        .dedup();
    let outcome = |(low, high): (f64, f64)| {
        let rounded = |change: f64| snapped(change).floor() + f64::from(fraction(change) >= high);
        (high - low, changes.iter().map(|&(species, change)| (species, rounded(change))).collect())
    };
    cuts.tuple_windows().map(outcome).collect()
}

fn after(reactants: &Side, changes: &[(SpeciesId, f64)]) -> Result<Side, Misfit> {
    let mut counts: BTreeMap<SpeciesId, f64> =
        reactants.iter().map(|&(species, count)| (species, count.into())).collect();
    changes.iter().for_each(|&(species, change)| *counts.entry(species).or_default() += change);
    let product = |(species, count): (SpeciesId, f64)| match count {
        ..0.0 => Err(Misfit::Lacks(species)),
        _ if count > f64::from(u32::MAX) => {
            Err(Misfit::Other(Error::limit("a stoichiometry is above 2^32 - 1")))
        }
        _ => Ok((species, count as u32)),
    };
    counts.into_iter().filter(|&(_, count)| count != 0.0).map(product).collect()
}

//! Turns the terms of a propensity into mass-action reactions.
//!
//! The species of a term are its reactants, so one that the firing does not change is a catalyst.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::polynomial::Polynomial;
use super::scale::Scale;
use crate::network::{Reaction, Side, SpeciesId};
use crate::support::Error;

/// Why a law is not mass action.
pub enum Misfit {
    /// The law would fire where none of this species is left.
    Lacks(SpeciesId),
    NegativeTerm,
    /// The reaction is reversible, and fires in the direction of its sign.
    NoDifference,
    NotPropensity,
    Other(Error),
}

/// One reaction for each term. `changes` is what a firing adds to each species, in whole molecules.
pub fn reactions_of(
    law: &Polynomial,
    changes: &[(SpeciesId, f64)],
    scale: Scale,
) -> Result<Vec<Reaction>, Misfit> {
    let mut reactions = Vec::new();
    for (reactants, &coefficient) in &law.0 {
        if coefficient < 0.0 {
            return Err(Misfit::NegativeTerm);
        }
        let products = after(reactants, changes)?;
        let rate = Scale::checked_rate(coefficient).map_err(Misfit::Other)?;
        reactions.push(Reaction { reactants: reactants.clone(), products, rate });
    }
    // A power such as A² is a sum of binomials in A.
    let mut kinds = law.0.keys().map(|reactants| reactants.iter().map(|&(species, _)| species).collect_vec());
    if scale == Scale::Molecules && !kinds.all_unique() {
        return Err(Misfit::NotPropensity);
    }
    Ok(reactions)
}

fn after(reactants: &Side, changes: &[(SpeciesId, f64)]) -> Result<Side, Misfit> {
    let mut counts: BTreeMap<SpeciesId, f64> =
        reactants.iter().map(|&(species, count)| (species, count.into())).collect();
    changes.iter().for_each(|&(species, change)| *counts.entry(species).or_default() += change);
    let product = |(species, count): (SpeciesId, f64)| match count {
        ..0.0 if reactants.iter().any(|&(own, _)| own == species) => Err(Misfit::NotPropensity),
        ..0.0 => Err(Misfit::Lacks(species)),
        _ if count > f64::from(u32::MAX) => {
            Err(Misfit::Other(Error::limit("a stoichiometry is above 2^32 - 1")))
        }
        _ => Ok((species, count as u32)),
    };
    counts.into_iter().filter(|&(_, count)| count != 0.0).map(product).collect()
}

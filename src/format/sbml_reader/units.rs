//! The unit of the amounts. SBML never converts between units, but a mole is not a molecule.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::literals::AVOGADRO;
use super::structure::{items, number};
use super::symbols::Symbols;
use super::xml::Element;
use crate::support::{Error, Setting, wording};

/// A unit within this factor of one molecule is meant to be one.
const TOLERANCE: f64 = 1.01;

/// For a model that is read without a scale.
pub fn doubt_moles(model: Element, symbols: &Symbols) -> Option<Error> {
    let usual = if symbols.is_level_2 { Some("substance") } else { model.attribute("substanceUnits") };
    let definitions = items(model, "listOfUnitDefinitions");
    let definitions: FxHashMap<_, _> = definitions.map(|unit| (unit.attribute("id"), unit)).collect();
    let in_units = symbols
        .species
        .values()
        .map(|counted| (counted.element.attribute("substanceUnits").or(usual), counted));
    in_units.unique_by(|&(unit, _)| unit).find_map(|(unit, counted)| {
        let molecules = match (definitions.get(&unit), unit?) {
            (Some(&definition), _) => molecules_in(definition)?,
            (None, "mole") => AVOGADRO,
            (None, "substance") if symbols.is_level_2 => AVOGADRO,
            _ => return None,
        };
        let title = "the amounts are in moles or parts of one, and each unit is read as one molecule";
        let hint = wording![
            "give the molecules in one unit with ",
            Setting::Scale,
            format!(": {molecules:.3e} for the real system, or fewer for a smaller one")
        ];
        (molecules > TOLERANCE).then(|| counted.element.error(title).with_hint(hint))
    })
}

/// `None` unless the unit is a multiple of the mole.
fn molecules_in(definition: Element) -> Option<f64> {
    let mole = items(definition, "listOfUnits").find(|factor| factor.attribute("kind") == Some("mole"))?;
    let stated = |name| number(mole, name).ok().flatten();
    Some(AVOGADRO * stated("multiplier").unwrap_or(1.0) * 10_f64.powf(stated("scale").unwrap_or(0.0)))
}

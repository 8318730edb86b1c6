//! BioNetGen's rate laws, as its `run_network` works them out. The order of the reactants matters.

use rustc_hash::FxHashMap;

use crate::kinetic::Scale;
use crate::kinetic::formula::Operator::*;
use crate::kinetic::formula::{FormulaId, Formulas, Input};
use crate::network::SpeciesId;
use NamedLaw::*;

#[derive(Clone, Copy)]
pub enum NamedLaw {
    Saturation,
    MichaelisMenten,
    Hill,
}

impl NamedLaw {
    pub fn called(name: &str) -> Option<Self> {
        match name {
            "Sat" => Some(Saturation),
            "MM" => Some(MichaelisMenten),
            "Hill" => Some(Hill),
            _ => None,
        }
    }
}

/// One reactant molecule.
struct Molecule {
    amount: FormulaId,
    /// The amount without the molecules of its species that stand before it.
    choices: FormulaId,
}

/// The whole law. `named` is `None` for a function that takes the place of a rate constant.
/// The error says what the law takes.
pub fn law(
    formulas: &mut Formulas,
    named: Option<NamedLaw>,
    constants: &[FormulaId],
    reactants: &[SpeciesId],
    scale: Scale,
) -> Result<FormulaId, &'static str> {
    let molecules = molecules(formulas, reactants, scale);
    let (mut factors, others) = match (named, constants, &molecules[..]) {
        (Some(Saturation), &[rate], _) => (vec![rate], &[][..]),
        (Some(Saturation), &[rate, ref halves @ ..], _) if halves.len() <= molecules.len() => {
            let saturations = halves
                .iter()
                .zip(&molecules)
                .map(|(&half, x)| saturation(formulas, x.choices, x.amount, half));
            (saturations.chain([rate]).collect(), &molecules[halves.len()..])
        }
        (Some(Saturation), ..) => return Err("a rate, and at most one constant for each reactant"),
        (Some(MichaelisMenten), &[rate, half], [substrate, enzymes @ ..]) if !enzymes.is_empty() => {
            let enzyme = formulas.apply(Plus, enzymes.iter().map(|enzyme| enzyme.amount));
            let free = free_substrate(formulas, substrate.amount, enzyme, half);
            (vec![rate, enzyme, saturation(formulas, free, free, half)], &[][..])
        }
        (Some(MichaelisMenten), ..) => return Err("two constants, a substrate and an enzyme"),
        (Some(Hill), &[rate, half, exponent], [first, others @ ..]) => {
            let [power, half] = [first.amount, half].map(|base| formulas.apply(Power, [base, exponent]));
            (vec![rate, saturation(formulas, power, power, half)], others)
        }
        (Some(Hill), ..) => return Err("three constants and a reactant"),
        (None, ..) => (constants.to_vec(), &molecules[..]),
    };
    factors.extend(others.iter().map(|molecule| molecule.choices));
    Ok(formulas.apply(Times, factors))
}

/// A deterministic law has powers of the amounts.
fn molecules(formulas: &mut Formulas, reactants: &[SpeciesId], scale: Scale) -> Vec<Molecule> {
    let step = if scale == Scale::Molecules { 1.0 } else { 0.0 };
    let mut taken = FxHashMap::<SpeciesId, f64>::default();
    let molecule = |species: &SpeciesId| {
        let (amount, before) =
            (formulas.input(Input::Amount(species.raw())), taken.entry(*species).or_default());
        let choices = formulas.with_number(Minus, amount, *before);
        *before += step;
        Molecule { amount, choices }
    };
    reactants.iter().map(molecule).collect()
}

/// x / (K + x), where the two may be counted in different ways.
fn saturation(formulas: &mut Formulas, above: FormulaId, below: FormulaId, half: FormulaId) -> FormulaId {
    let divisor = formulas.apply(Plus, [half, below]);
    formulas.apply(Divide, [above, divisor])
}

/// What the enzyme leaves unbound: (b + √(b² + 4·S·K)) / 2, where b = S − K − E.
fn free_substrate(
    formulas: &mut Formulas,
    substrate: FormulaId,
    enzyme: FormulaId,
    half: FormulaId,
) -> FormulaId {
    let four = formulas.number(4.0);
    let binding = formulas.apply(Plus, [half, enzyme]);
    let excess = formulas.apply(Minus, [substrate, binding]);
    let terms = [formulas.with_number(Power, excess, 2.0), formulas.apply(Times, [four, substrate, half])];
    let discriminant = formulas.apply(Plus, terms);
    let root = formulas.apply(Sqrt, [discriminant]);
    let doubled = formulas.apply(Plus, [excess, root]);
    formulas.with_number(Divide, doubled, 2.0)
}

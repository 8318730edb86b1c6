//! BioNetGen's rate laws, as its `run_network` works them out. The order of the reactants matters.

use rustc_hash::FxHashMap;

use crate::kinetic::Scale;
use crate::kinetic::formula::Operator::*;
use crate::kinetic::formula::{FormulaId, Formulas, Input};
use crate::network::SpeciesId;

pub const NAMED_LAWS: [&str; 3] = ["Sat", "MM", "Hill"];

/// One reactant molecule.
struct Molecule {
    amount: FormulaId,
    /// The amount without the molecules of its species that stand before it.
    choices: FormulaId,
}

/// The whole law. `name` is one of [`NAMED_LAWS`], or empty for a function that takes the place of a rate constant.
/// The error says what the law takes.
pub fn law(
    formulas: &mut Formulas,
    name: &str,
    constants: &[FormulaId],
    reactants: &[SpeciesId],
    scale: Scale,
) -> Result<FormulaId, &'static str> {
    let molecules = molecules(formulas, reactants, scale);
    let (mut factors, others) = match (name, constants, &molecules[..]) {
        ("Sat", &[rate], _) => (vec![rate], &[][..]),
        ("Sat", &[rate, ref halves @ ..], _) if halves.len() <= molecules.len() => {
            let saturations =
                halves.iter().zip(&molecules).map(|(&half, molecule)| saturation(formulas, molecule, half));
            (saturations.chain([rate]).collect(), &molecules[halves.len()..])
        }
        ("Sat", ..) => return Err("a rate, and at most one constant for each reactant"),
        ("MM", &[rate, half], [substrate, enzymes @ ..]) if !enzymes.is_empty() => {
            let enzyme = formulas.apply(Plus, enzymes.iter().map(|enzyme| enzyme.amount));
            let free = free_substrate(formulas, substrate.amount, enzyme, half);
            (
                vec![rate, enzyme, saturation(formulas, &Molecule { amount: free, choices: free }, half)],
                &[][..],
            )
        }
        ("MM", ..) => return Err("two constants, a substrate and an enzyme"),
        ("Hill", &[rate, half, exponent], [first, others @ ..]) => {
            let [power, half] = [first.amount, half].map(|base| formulas.apply(Power, [base, exponent]));
            (vec![rate, saturation(formulas, &Molecule { amount: power, choices: power }, half)], others)
        }
        ("Hill", ..) => return Err("three constants and a reactant"),
        _ => (constants.to_vec(), &molecules[..]),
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

/// x / (K + x).
fn saturation(formulas: &mut Formulas, molecule: &Molecule, half: FormulaId) -> FormulaId {
    let divisor = formulas.apply(Plus, [half, molecule.amount]);
    formulas.apply(Divide, [molecule.choices, divisor])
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

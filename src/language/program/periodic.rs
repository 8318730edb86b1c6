//! Warns of a claim that no program without `inputs` can meet, since its answer never stops changing with the total.
//!
//! Such a program can ignore a spare unit, so its answer is the same from some total on. `docs/language.md` has the proof.

use num_bigint::BigInt;

use super::Program;
use crate::language::claim::linear::{Affine, Formula, Quantity};
use crate::language::claim::{Claim, Claims};
use crate::support::{Error, Warning};

/// The answer only serves a warning, so the formulas may be tested for this many of their bytes in all.
const MOST_WORK: usize = 10 << 20;
/// The totals below this are tried besides the bounds on the remainders.
const SMALL_TOTALS: u32 = 1_000;

impl Program {
    /// `given` replaces the program's own claims.
    pub(crate) fn warn_if_periodic(&self, given: &Claims) -> Option<Warning> {
        let claims = given.or(&self.claims);
        if !self.inputs.is_empty() || !has_both_answers_for_ever(&claims)? {
            return None;
        }
        let impossible = Error::new("no program without `inputs` decides this claim")
            .with_note("the answer of such a program is the same from some total on, and that of the claim keeps changing")
            .with_hint("declare the input, as in `inputs a;`, or leave out the procedures to state a predicate");
        Some(claims.decides?.term().ok()?.place().locate(impossible).into_warning())
    }
}

/// Whether infinitely many assumed totals are found for each answer. `None` if a claim is missing or not linear.
fn has_both_answers_for_ever(claims: &Claims) -> Option<bool> {
    let linear = |claim: &Claim| claim.linear(&mut Affine::of_inputs(&[])).ok();
    let decides = for_large_totals(&linear(claims.decides.as_ref()?)?);
    let assumes = match &claims.assumes {
        Some(claim) => for_large_totals(&linear(claim)?),
        None => Formula::Constant(true),
    };

    // Only remainders are left, so whatever holds for one total holds for infinitely many.
    let bounds = decides.atoms().into_iter().chain(assumes.atoms()).map(|atom| atom.bound.clone());
    let totals = [BigInt::ZERO].into_iter().chain(bounds).chain((1..SMALL_TOTALS).map(BigInt::from));
    let trials = 2 + MOST_WORK / (1 + decides.bytes() + assumes.bytes());
    let mut is_found = [false; 2];
    for total in totals.take(trials) {
        let holds = |formula: &Formula| {
            formula.substituted(&|_| Affine::constant(total.clone())) == Formula::Constant(true)
        };
        is_found[usize::from(holds(&decides))] |= holds(&assumes);
    }
    Some(is_found == [true; 2])
}

fn for_large_totals(formula: &Formula) -> Formula {
    let total = Quantity { modulus: None, sum: Affine::sum_of([0]).sum };
    let highest = formula.atoms().into_iter().map(|atom| &atom.bound).max();
    formula.given(&[(&total, highest.cloned().unwrap_or_default())])
}

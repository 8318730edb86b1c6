//! The chance of each configuration at a given time.
//!
//! Only the configurations that matter are kept, and the chance that leaves them is counted as lost
//! (Munsky and Khammash, "The finite state projection algorithm for the solution of the chemical
//! master equation", 2006). Each chance is then too small by at most that loss. So a network needs no
//! bound on its counts.

mod squaring;
mod ticking;
mod uniformisation;

use super::ExtendedFloat;
use super::chain::{Chain, StateId};
use super::estimate::{Estimate, ROUNDING};
use crate::support::{Budget, Exceeded, Halt};

/// A chance below this is dropped in the first pass.
const FIRST_CUTOFF: f64 = 1e-20;
/// The least for which `f64` has the range.
const LEAST_USUAL_CUTOFF: f64 = 1e-280;
/// The least product of a chance and a rate that `f64` holds.
const LEAST_FLOW: f64 = 1e-300;
/// No pass drops less than this power of ten.
const LEAST_DECADE: f64 = -1e6;
/// How small the doubt from the loss should be beside each result.
const SMALL_SHARE: f64 = 1e-10;
/// Passes that only sharpen a result may take this many steps, or thrice those of the first, or a
/// hundredth of the limit.
const STEPS_TO_SHARPEN: u64 = 2_000_000_000;

/// One attempt to follow the runs up to the time.
struct Pass<'a> {
    time: f64,
    /// A chance below this may be dropped.
    cutoff: ExtendedFloat,
    /// The chain's, or the part of it that is left for sharpening.
    budget: &'a Budget<'a>,
}

pub struct Snapshot {
    /// For the first states. The others have none.
    chances: Vec<ExtendedFloat>,
    /// The chance that was dropped on the way.
    pub lost: ExtendedFloat,
    /// A bound on the relative error of each chance from rounding.
    rounding: f64,
}

/// For each result that the loss leaves in doubt, its value divided by that doubt.
#[derive(Default)]
pub struct Margins(Vec<ExtendedFloat>);

impl Snapshot {
    /// The states that have a chance, scaled to add up to 1. The true chance of a set of states may
    /// exceed their sum by `lost` as well.
    pub fn chances(&self) -> impl Iterator<Item = (StateId, Estimate)> {
        const ROUNDINGS_OF_THE_TOTAL: f64 = 34.0;
        let total = super::scalar::sum_in_pairs(&self.chances);
        // Scaling can double the rounding, and shares out the loss.
        let error = 2.0 * (self.rounding + self.lost.clamped()) + ROUNDINGS_OF_THE_TOTAL * ROUNDING;
        let present = (0..).zip(&self.chances).filter(|(_, chance)| !chance.is_zero());
        present.map(move |(state, &chance)| {
            let value = chance / total;
            (state, Estimate { value, slack: value * error })
        })
    }
}

impl Margins {
    pub fn note(&mut self, value: ExtendedFloat, doubt: ExtendedFloat) {
        if doubt > value * SMALL_SHARE {
            self.0.push(value / doubt);
        }
    }
}

/// `read` gives a result, and notes its margins. Passes that drop less and less follow, until none is
/// left or a limit comes.
pub fn at_time<T>(
    chain: &mut Chain,
    time: f64,
    read: impl Fn(&Chain, &Snapshot, &mut Margins) -> Result<T, Halt>,
) -> Result<T, Halt> {
    let attempt = |chain: &mut Chain, cutoff: ExtendedFloat, budget: &Budget| {
        let snapshot = Pass { time, cutoff, budget }.run(chain)?;
        let mut margins = Margins::default();
        let result = read(chain, &snapshot, &mut margins)?;
        Ok::<_, Halt>((result, next_cutoff(cutoff, &margins)))
    };
    let (budget, before) = (chain.budget, chain.budget.work());
    let (mut result, mut next) = attempt(chain, ExtendedFloat::of(FIRST_CUTOFF), budget)?;
    let steps = STEPS_TO_SHARPEN.max(3 * (budget.work() - before)).max(budget.most_work / 100);
    let sharpening = budget.with_work(steps);
    while let Some(cutoff) = next {
        (result, next) = match attempt(chain, cutoff, &sharpening) {
            Err(halt) if halt.leaves_hope() => break,
            other => other?,
        };
    }
    Ok(result)
}

/// The loss is about in proportion to the cutoff. The results that are nearly known come first, so that
/// one beyond the limits does not cost them their digits.
fn next_cutoff(cutoff: ExtendedFloat, margins: &Margins) -> Option<ExtendedFloat> {
    let needed = || margins.0.iter().map(|&margin| cutoff * margin * (SMALL_SHARE / 1000.0));
    let near = needed().filter(|&needed| needed >= cutoff.pow(2)).reduce(ExtendedFloat::min);
    let wanted = near.or(needed().reduce(ExtendedFloat::min))?.max(cutoff.pow(4));
    let least_usual = ExtendedFloat::of(LEAST_USUAL_CUTOFF);
    let next = if cutoff > least_usual { wanted.max(least_usual) } else { wanted };
    (next.log10() > LEAST_DECADE).then_some(next)
}

impl Pass<'_> {
    fn run(&self, chain: &mut Chain) -> Result<Snapshot, Halt> {
        let slowest = chain.table.entries.iter().map(|reaction| reaction.rate).fold(1.0, f64::min);
        let is_usual = self.cutoff >= ExtendedFloat::of(LEAST_USUAL_CUTOFF)
            && self.cutoff * slowest >= ExtendedFloat::of(LEAST_FLOW);
        let uniformise = if is_usual { Self::uniformise::<f64> } else { Self::uniformise::<ExtendedFloat> };
        match uniformise(self, chain) {
            Err(Halt::Exceeded(Exceeded::Work)) => self.square(chain),
            other => other,
        }
    }
}

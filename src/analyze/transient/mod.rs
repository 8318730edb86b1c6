//! The chance of each configuration at a given time.
//!
//! Only the configurations that matter are kept, and the chance that leaves them is counted as lost
//! (Munsky and Khammash, "The finite state projection algorithm for the solution of the chemical
//! master equation", 2006). Each chance is then too small by at most that loss. So a network needs no
//! bound on its counts.

mod squaring;
mod ticking;
mod uniformisation;

use super::Wide;
use super::chain::{Chain, State};
use super::effort::{Effort, Halt};

/// A chance below this is dropped in the first pass.
const FIRST_CUTOFF: f64 = 1e-20;
/// The least for which `f64` has the range.
const LEAST_USUAL_CUTOFF: f64 = 1e-280;
/// The least product of a chance and a rate that it holds.
const LEAST_FLOW: f64 = 1e-300;
/// How small the loss should be beside the smallest chance of interest.
const SMALL_SHARE: f64 = 1e-10;
/// Passes that only sharpen a small chance may take this many steps, or thrice those of the first.
const STEPS_TO_SHARPEN: u64 = 2_000_000_000;

pub struct Snapshot {
    /// For the first states. The others have none.
    chances: Vec<Wide>,
    /// The chance that was dropped on the way.
    pub lost: Wide,
    /// A bound on the rounding in all chances together.
    pub rounding: f64,
}

impl Snapshot {
    /// The states that have a chance. These are scaled to add up to 1.
    pub fn chances(&self) -> impl Iterator<Item = (State, Wide)> {
        let total = super::scalar::sum_in_pairs(&self.chances);
        let present = (0..).zip(&self.chances).filter(|(_, chance)| !chance.is_zero());
        present.map(move |(state, &chance)| (state, chance / total))
    }
}

/// `read` gives a result, and the smallest chance that it rests on. That is 0 if some chance was not
/// seen, and may yet be above 0. Passes that drop less and less follow, until it has its digits.
pub fn at_time<T>(
    chain: &mut Chain,
    time: f64,
    effort: &Effort,
    read: impl Fn(&Chain, &Snapshot) -> Result<(T, Wide), Halt>,
) -> Result<T, Halt> {
    let mut cutoff = Wide::of(FIRST_CUTOFF);
    let before = effort.spent();
    let mut snapshot = pass(chain, time, cutoff, effort)?;
    let sharpening = effort.within(STEPS_TO_SHARPEN.max(3 * (effort.spent() - before)));
    loop {
        let (result, smallest) = read(chain, &snapshot)?;
        if snapshot.lost <= smallest * SMALL_SHARE {
            return Ok(result);
        }
        cutoff = next_cutoff(cutoff, smallest / snapshot.lost);
        snapshot = match pass(chain, time, cutoff, &sharpening) {
            Err(halt) if halt.is_limit() => return Ok(result),
            other => other?,
        };
    }
}

/// `margin` is the smallest chance divided by the loss, which is about in proportion to the cutoff.
fn next_cutoff(cutoff: Wide, margin: Wide) -> Wide {
    let wanted = (cutoff * margin * (SMALL_SHARE / 1000.0)).max(cutoff.pow(4));
    let least_usual = Wide::of(LEAST_USUAL_CUTOFF);
    if cutoff > least_usual { wanted.max(least_usual) } else { wanted }
}

fn pass(chain: &mut Chain, time: f64, cutoff: Wide, effort: &Effort) -> Result<Snapshot, Halt> {
    let cost_of_squaring = |chain: &Chain| squaring::cost(chain, time, cutoff);
    let slowest = chain.table.entries.iter().map(|reaction| reaction.rate).fold(1.0, f64::min);
    let uniformised = match cutoff >= Wide::of(LEAST_USUAL_CUTOFF) && cutoff * slowest >= Wide::of(LEAST_FLOW)
    {
        true => uniformisation::run::<f64>(chain, time, cutoff, cost_of_squaring, effort),
        false => uniformisation::run::<Wide>(chain, time, cutoff, cost_of_squaring, effort),
    };
    match uniformised {
        Err(Halt::Work) => squaring::run(chain, time, cutoff, effort),
        other => other,
    }
}

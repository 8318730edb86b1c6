//! What is seen at a given time: the output, the watched counts, and whether a condition has held.

use itertools::{Itertools, izip};

use super::ExtendedFloat;
use super::ceiling::Ceiling;
use super::chain::{Chain, StateId};
use super::count::{Count, Distribution};
use super::estimate::{Estimate, summing_to_one};
use super::long_run::OUTPUTS;
use super::transient::{Margins, Snapshot, at_time};
use super::watched::{Span, Watched};
use crate::support::Halt;

/// The chance of each of [`OUTPUTS`], and the watched counts. `is_possible` is for each of those outputs, and
/// `spans` for each of those counts.
pub fn seen_at(
    chain: &mut Chain,
    time: f64,
    is_possible: [bool; 3],
    watched: &Watched,
    spans: &[Span],
) -> Result<([Estimate; 3], Vec<Count>), Halt> {
    let class_of = |chain: &Chain, state| {
        let output = chain.output(state);
        OUTPUTS.iter().position(|&listed| listed == output).expect("it lists every output")
    };
    at_time(chain, time, |chain, snapshot, margins| {
        let chances = classes(chain, snapshot, is_possible, class_of);
        for chance in chances.iter().filter(|chance| !chance.slack.is_zero()) {
            margins.note(chance.value, snapshot.lost);
        }
        let spans = if chain.is_complete() { &watched.spans(chain)? } else { spans };
        let distributions = watched.distributions(chain, snapshot.chances())?;
        let mut counts = Vec::new();
        for (name, distribution, &span) in izip!(&watched.names, distributions, spans) {
            counts.push(match span {
                Span::Varying(ceiling) if !snapshot.lost.is_zero() => {
                    with_lost_runs(name, distribution, snapshot.lost, ceiling, margins)
                }
                _ => Count::new(name, distribution),
            });
        }
        Ok((chances, counts))
    })
}

/// The chances that the condition which ends the chain's runs has held, and that it has not.
pub fn passage_by(chain: &mut Chain, time: f64) -> Result<[Estimate; 2], Halt> {
    let class_of = |chain: &Chain, state| usize::from(!chain.meets_until(state));
    at_time(chain, time, |chain, snapshot, margins| {
        let [reached, missed] = classes(chain, snapshot, [true; 2], class_of);
        // Only the first chance is a result, so only it needs its digits.
        if !reached.slack.is_zero() {
            margins.note(reached.value, snapshot.lost);
        }
        Ok([reached, missed])
    })
}

/// The chance of each class of states.
fn classes<const CLASSES: usize>(
    chain: &Chain,
    snapshot: &Snapshot,
    is_possible: [bool; CLASSES],
    class_of: impl Fn(&Chain, StateId) -> usize,
) -> [Estimate; CLASSES] {
    let classes = snapshot.chances().map(|(state, _)| class_of(chain, state)).collect_vec();
    let may_occur = |class: usize| {
        is_possible[class]
            && (!chain.is_complete() || chain.states().any(|state| class_of(chain, state) == class))
    };
    summing_to_one(std::array::from_fn(|class| {
        let members = snapshot.chances().zip(&classes).filter(|&(_, &own)| own == class);
        let chance: Estimate = members.map(|((_, chance), _)| chance).sum();
        if chance.value.is_zero() && !may_occur(class) {
            Estimate::ZERO
        } else {
            chance.widened(snapshot.lost)
        }
    }))
}

/// Allows for the runs that were not followed, which have the chance `lost` and may have any count.
fn with_lost_runs(
    name: &str,
    mut distribution: Distribution,
    lost: ExtendedFloat,
    ceiling: Option<Ceiling>,
    margins: &mut Margins,
) -> Count {
    let (mut mean, mut sd) = (None, None);
    if let Some(ceiling) = ceiling {
        let (seen_mean, seen_variance) = (distribution.mean(), distribution.variance());
        let in_mean = ceiling.share_of(lost, 1);
        // A count is no further from the mean than the larger of the two is from 0.
        let in_variance = ceiling.share_of(lost, 2) + (seen_mean.value + seen_mean.slack).pow(2) * lost;
        margins.note(seen_mean.value, in_mean);
        margins.note(seen_variance.value, in_variance);
        mean = Some(seen_mean.widened(in_mean));
        sd = Some(seen_variance.widened(in_variance).sqrt());
    }
    for (_, chance) in &mut distribution.0 {
        *chance = chance.widened(lost);
    }
    let (mean, sd) = (mean.filter(Estimate::is_telling), sd.filter(Estimate::is_telling));
    Count { name: name.to_owned(), only: None, mean, sd, has_ceiling: ceiling.is_some(), distribution }
}

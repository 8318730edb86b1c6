//! Looks for a reachable configuration in which `always` does not hold, the nearest first.

use std::ops::ControlFlow;

use super::demand::Condition;
use super::judge::Finding;
use super::lasso::Traced;
use crate::network::Probe;
use crate::search::{Budget, Exceeded, Id, ROOT, shortest_path};
use crate::support::diagnostic::Error;

const CONFIGURATIONS_PER_REPORT: u64 = 1 << 16;

/// Also counts the configurations that it has looked at.
pub fn search<S: Traced>(
    invariant: &Condition,
    system: &mut S,
    budget: &mut Budget,
    mut report: impl FnMut(u64) -> ControlFlow<()>,
) -> Result<(Finding, u64), Error> {
    let (mut is_tested, mut tested) = (Vec::new(), 0_u64);
    let (mut is_unclear, mut is_interrupted, mut mistake) = (false, false, None);
    let poller = budget.poller.clone();
    let ends_search = |system: &S, id: Id| {
        is_tested.resize(is_tested.len().max(id as usize + 1), false);
        if std::mem::replace(&mut is_tested[id as usize], true) {
            return false;
        }
        tested += 1;
        is_interrupted = tested.is_multiple_of(CONFIGURATIONS_PER_REPORT) && report(tested).is_break();
        is_interrupted |= poller.spend(invariant.take_work()).is_err();
        match invariant.holds_in(system, id) {
            Ok(true) => is_interrupted,
            Ok(false)
                if invariant.may_see_half_step(|species| system.count(id, Probe::Species(species)) > 0) =>
            {
                is_unclear = true;
                is_interrupted
            }
            Ok(false) => true,
            Err(error) => {
                mistake = Some(error);
                true
            }
        }
    };
    let way = shortest_path(system, ROOT, budget, ends_search);
    mistake.map_or(Ok(()), Err)?;
    let finding = match way {
        _ if is_interrupted => Finding::Stopped(Exceeded::Interrupted),
        Ok(Some(way)) => Finding::Unsafe(way),
        Ok(None) if is_unclear => Finding::Unclear,
        Ok(None) => Finding::Sound { answer: None },
        Err(exceeded) => Finding::Stopped(exceeded),
    };
    Ok((finding, tested))
}

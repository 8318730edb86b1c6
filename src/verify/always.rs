//! Looks for a reachable configuration in which `always` does not hold, the nearest first.

use super::demand::Condition;
use super::judge::Finding;
use super::lasso::Traced;
use crate::network::Probe;
use crate::search::{Id, ROOT, shortest_path};
use crate::support::budget::Budget;
use crate::support::diagnostic::Error;

const CONFIGURATIONS_PER_REPORT: u64 = 1 << 16;

/// Also counts the configurations that it has looked at.
pub fn search<S: Traced>(
    invariant: &Condition,
    system: &mut S,
    budget: &mut Budget,
) -> Result<(Finding, u64), Error> {
    let (mut is_tested, mut tested) = (Vec::new(), 0_u64);
    let (mut is_unclear, mut exceeded, mut mistake) = (false, None, None);
    let for_tests = budget.clone();
    let ends_search = |system: &S, id: Id| {
        is_tested.resize(is_tested.len().max(id as usize + 1), false);
        if std::mem::replace(&mut is_tested[id as usize], true) {
            return false;
        }
        tested += 1;
        exceeded = for_tests.spend(invariant.take_work()).err();
        if tested.is_multiple_of(CONFIGURATIONS_PER_REPORT) {
            exceeded = exceeded.or(for_tests.report(tested, "configurations").err());
        }
        match invariant.holds_in(system, id) {
            Ok(true) => exceeded.is_some(),
            Ok(false)
                if invariant.may_see_half_step(|species| system.count(id, Probe::Species(species)) > 0) =>
            {
                is_unclear = true;
                exceeded.is_some()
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
    let finding = match exceeded.map_or(way, Err) {
        Ok(Some(way)) => Finding::Unsafe(way),
        Ok(None) if is_unclear => Finding::Unclear,
        Ok(None) => Finding::Sound { answer: None },
        Err(exceeded) => Finding::Stopped(exceeded),
    };
    Ok((finding, tested))
}

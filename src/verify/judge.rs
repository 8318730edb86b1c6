//! Holds the configurations of a system to what is demanded: each bottom component to `decides` and
//! `ensures`, and each configuration to `always`.

use itertools::Itertools;

use super::demand::{Condition, Demand, Truth};
use super::lasso::Traced;
use crate::search::{Bottom, Id, ROOT, find_bottom, shortest_path};
use crate::support::{Budget, Error, Exceeded, Halt};

const CONFIGURATIONS_PER_REPORT: u64 = 1 << 16;

/// How the fair runs that end in one component break a claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// The runs settle on this output, or on none.
    Output(Option<bool>),
    /// The runs come to this configuration again and again.
    Ensures(Id),
}

pub enum Finding {
    /// Every fair run does what is demanded. With an answer, they all settle on it.
    Sound {
        answer: Option<bool>,
    },
    Faulty(Fault, Bottom),
    /// A way from a start to where `always` does not hold.
    Unsafe(Vec<Id>),
    /// `ensures` or `always` fails, but perhaps only in the middle of a statement.
    Unclear,
    Stopped(Exceeded),
}

/// Judges the fair runs from `origin`, and counts the configurations that this takes.
pub fn judge_endings<S: Traced>(
    system: &mut S,
    origin: Id,
    demand: &Demand,
    budget: &mut Budget,
) -> Result<(Finding, u64), Error> {
    let (ensured, for_tests) = (demand.ensured(), budget.clone());
    let (mut answer, mut is_first) = (None, true);
    let (mut fault, mut is_unclear) = (None, false);
    let ends_search = |system: &S, members: &[Id]| {
        let members = members.iter().copied().filter(|&member| member != ROOT);
        let output = members.clone().map(|member| system.output(member)).all_equal_value().ok().flatten();
        if demand.answer.is_some() && output != demand.answer {
            fault = Some(Fault::Output(output));
            return Ok(true);
        }
        answer = output.filter(|_| is_first || output == answer);
        is_first = false;
        // Without a claim, the only question is whether all runs agree.
        let Some(ensured) = &ensured else { return Ok(answer.is_none()) };

        let (mut failing_midway, mut ever_holds) = (None, false);
        for member in members {
            match ensured.test(|probe| system.count(member, probe), &for_tests)? {
                Truth::Holds => ever_holds = true,
                Truth::FailsMidway => failing_midway = Some(member),
                Truth::Fails => {
                    fault = Some(Fault::Ensures(member));
                    return Ok(true);
                }
            }
        }
        is_unclear |= ever_holds && failing_midway.is_some();
        fault = failing_midway.filter(|_| !ever_holds).map(Fault::Ensures);
        Ok(fault.is_some())
    };
    let (bottom, configurations) = find_bottom(system, origin, budget, ends_search);
    let finding = match (bottom, fault) {
        (Err(halt), _) => Finding::Stopped(limit_in(halt)?),
        (Ok(Some(bottom)), Some(fault)) => Finding::Faulty(fault, bottom),
        _ if is_unclear => Finding::Unclear,
        _ => Finding::Sound { answer },
    };
    Ok((finding, configurations))
}

/// Looks for the nearest configuration in which `always` does not hold, and counts those that it tests.
pub fn judge_always<S: Traced>(
    system: &mut S,
    invariant: &Condition,
    budget: &mut Budget,
) -> Result<(Finding, u64), Error> {
    let (mut is_tested, mut tested, mut is_unclear) = (Vec::new(), 0_u64, false);
    let for_tests = budget.clone();
    let is_broken = |system: &S, id: Id| {
        is_tested.resize(is_tested.len().max(id as usize + 1), false);
        if std::mem::replace(&mut is_tested[id as usize], true) {
            return Ok(false);
        }
        tested += 1;
        if tested.is_multiple_of(CONFIGURATIONS_PER_REPORT) {
            for_tests.report(tested, "configurations")?;
        }
        let truth = invariant.test(|probe| system.count(id, probe), &for_tests)?;
        is_unclear |= truth == Truth::FailsMidway;
        Ok(truth == Truth::Fails)
    };
    let finding = match shortest_path(system, ROOT, budget, is_broken) {
        Ok(Some(way)) => Finding::Unsafe(way),
        Ok(None) if is_unclear => Finding::Unclear,
        Ok(None) => Finding::Sound { answer: None },
        Err(halt) => Finding::Stopped(limit_in(halt)?),
    };
    Ok((finding, tested))
}

/// A limit is a finding like any other, and a mistake in a claim is an error.
pub fn limit_in(halt: Halt) -> Result<Exceeded, Error> {
    match halt {
        Halt::Exceeded(exceeded) => Ok(exceeded),
        Halt::GaveUp(reason) => Err(Error::new(reason)),
        Halt::Mistake(mistake) => Err(mistake),
    }
}

//! Holds each bottom component of a system to what is demanded.

use super::demand::{Condition, Demand};
use super::lasso::Traced;
use super::subject::Subject;
use crate::network::Probe;
use crate::search::{Bottom, Ending, Id, ROOT, find_bottoms};
use crate::support::budget::{Budget, Exceeded};
use crate::support::diagnostic::Error;

/// How the fair runs that end in one component break a claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Output(Ending),
    /// They come to this configuration again and again.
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

pub struct Judge<'a> {
    claimed: Option<bool>,
    ensured: Option<Condition<'a>>,
    /// `Unsettled` once two components differ.
    common_ending: Option<Ending>,
    is_unclear: bool,
    exceeded: Option<Exceeded>,
}

impl<'a> Judge<'a> {
    pub fn new(subject: Subject<'a>, demand: &'a Demand) -> Self {
        Self {
            claimed: demand.answer,
            ensured: demand.ensured(subject),
            common_ending: None,
            is_unclear: false,
            exceeded: None,
        }
    }

    /// Judges the fair runs from `origin`, and counts the configurations that this takes.
    pub fn search(
        mut self,
        system: &mut impl Traced,
        origin: Id,
        budget: &mut Budget,
    ) -> Result<(Finding, u64), Error> {
        let mut last_fault = Ok(None);
        let for_tests = budget.clone();
        let is_decisive = |system: &_, members: &[Id]| {
            last_fault = self.examine(system, members, &for_tests);
            !matches!(last_fault, Ok(None)) || self.exceeded.is_some() || self.has_nothing_left_to_find()
        };
        let (bottom, configurations) = find_bottoms(system, origin, budget, is_decisive);
        let finding = match (bottom, last_fault?) {
            (Ok(Some(bottom)), Some(fault)) => Finding::Faulty(fault, bottom),
            (Err(exceeded), _) => Finding::Stopped(exceeded),
            _ if let Some(exceeded) = self.exceeded => Finding::Stopped(exceeded),
            _ if self.is_unclear => Finding::Unclear,
            _ => Finding::Sound { answer: self.common_ending.and_then(Ending::output) },
        };
        Ok((finding, configurations))
    }

    fn examine(
        &mut self,
        system: &impl Traced,
        members: &[Id],
        budget: &Budget,
    ) -> Result<Option<Fault>, Error> {
        let ending = Ending::of(|id| system.output(id), members);
        if self.claimed.is_some() && ending.output() != self.claimed {
            return Ok(Some(Fault::Output(ending)));
        }
        if *self.common_ending.get_or_insert(ending) != ending {
            self.common_ending = Some(Ending::Unsettled);
        }
        let Some(ensured) = &self.ensured else { return Ok(None) };
        let (mut failing_midway, mut ever_holds) = (None, false);
        for &member in members.iter().filter(|&&member| member != ROOT) {
            self.exceeded = budget.spend(ensured.take_work()).err();
            if self.exceeded.is_some() {
                return Ok(None);
            }
            if ensured.holds_in(system, member)? {
                ever_holds = true;
            } else if ensured.may_see_half_step(|species| system.count(member, Probe::Species(species)) > 0) {
                failing_midway = Some(member);
            } else {
                return Ok(Some(Fault::Ensures(member)));
            }
        }
        self.is_unclear |= ever_holds && failing_midway.is_some();
        Ok(failing_midway.filter(|_| !ever_holds).map(Fault::Ensures))
    }

    /// Without a claim, the only question is whether all runs agree.
    fn has_nothing_left_to_find(&self) -> bool {
        self.ensured.is_none() && self.common_ending == Some(Ending::Unsettled)
    }
}

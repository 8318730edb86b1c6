//! Checks a saved trace against a program, machine or network.

use super::demand::Demand;
use super::judge::{Finding, Judge};
use super::lasso::Traced;
use super::sampled::lasting_fault;
use super::subject::{LeftOut, Prepared, Task};
use super::trace::{Lasso, Lead, Situation};
use super::{Subject, Trace, VerifyOptions};
use crate::language::claim::Claim;
use crate::search::{Future, Id};
use crate::simulate::counts_after;
use crate::support::budget::{Budget, Exceeded};
use crate::support::diagnostic::{Error, ErrorKind};
use crate::support::wording::wording;

impl Trace {
    /// The verdict after a replay that succeeds.
    pub const REPLAYS: &str = "Refuted: the trace replays.";

    /// Takes each step again, and proves anew that a fair run from there breaks a claim.
    ///
    /// The claims are the options' or the subject's, and failing those, the ones in the trace. At a
    /// limit of the options, the error is of the kind [`ErrorKind::Undecided`].
    pub fn replay(&self, subject: Subject, options: &VerifyOptions) -> Result<(), Error> {
        let Situation { level, ref input, noise, after_run, .. } = self.situation;
        if subject.level() != level {
            return Err(Error::new(format!("this trace is of the {level} level")));
        }
        let demand = self.demand(subject, options)?;
        let budget = Budget::unwatched(options.max_memory).for_search(options.max_configurations);
        let (disturbance, breaks_always) = (self.situation.disturbance(), self.situation.always.is_some());
        let replay = Replay { lasso: &self.lasso, subject, demand: &demand, breaks_always, budget };
        match (subject.prepare(disturbance.crashes)?, after_run.filter(|_| disturbance.crashes == 0)) {
            (Prepared::Network(network, table), Some(Lead { seed, run, events, unit_rates })) => {
                let at_unit_rates = unit_rates.then(|| network.with_unit_rates()).flatten();
                let sampled = at_unit_rates.as_ref().unwrap_or(network);
                let counts = counts_after(sampled, input.as_ref(), noise, seed, run, events)?;
                let future = Future { network, table: &table, counts: &counts };
                let needs_no_search = !breaks_always
                    && self.lasso.steps.is_empty()
                    && lasting_fault(future, &demand)?.is_some();
                if needs_no_search { Ok(()) } else { replay.run(future.system()) }
            }
            (prepared, _) => prepared.with_system(input.as_ref(), disturbance, replay)?,
        }
    }

    fn demand(&self, subject: Subject, options: &VerifyOptions) -> Result<Demand, Error> {
        let Situation { input, claimed, ensures, always, .. } = &self.situation;
        let mut claims = subject.claims_as_written(&options.claims())?;
        if let (None, Some(text)) = (&claims.ensures, ensures) {
            claims.ensures = Some(Claim::parse(text)?);
        }
        if let (None, Some(text)) = (&claims.always, always) {
            claims.always = Some(Claim::parse(text)?);
        }
        let mut demand =
            subject.demand(&claims, input.as_ref(), self.situation.disturbance())?.map_err(|reason| {
                does_not_replay(match reason {
                    LeftOut::NotAssumed => "its input is not assumed",
                    LeftOut::Fragile => {
                        "crashes could change the answer for its input, and such an input is left out"
                    }
                    LeftOut::Empty => "it starts with no molecule, and such an input is left out",
                })
            })?;
        demand.answer = demand.answer.or(*claimed);
        if demand.answer.is_some() {
            subject.require_output(&Default::default())?;
        }
        Ok(demand)
    }
}

struct Replay<'a> {
    lasso: &'a Lasso,
    subject: Subject<'a>,
    demand: &'a Demand,
    breaks_always: bool,
    budget: Budget<'a>,
}

impl Task for Replay<'_> {
    type Result = Result<(), Error>;

    fn run(mut self, mut system: impl Traced) -> Self::Result {
        let end = self.walk(&mut system)?;
        if let Some(invariant) = self.demand.invariant(self.subject).filter(|_| self.breaks_always) {
            return match invariant.holds_in(&system, end)? {
                true => Err(does_not_replay("`always` holds at its end")),
                false => Ok(()),
            };
        }
        let judge = Judge::new(self.subject, self.demand);
        let (finding, _) = judge.search(&mut system, end, &mut self.budget)?;
        match (finding, self.demand.answer) {
            (Finding::Faulty(..), _) => Ok(()),
            (Finding::Stopped(exceeded), _) => Err(stopped(exceeded)),
            (Finding::Sound { .. }, Some(answer)) => Err(does_not_replay(&format!(
                "every fair run from its end gives the claimed answer, {answer}"
            ))),
            _ => Err(does_not_replay("no fair run from its end is known to break a claim")),
        }
    }
}

impl Replay<'_> {
    /// Takes the steps and the loop, and returns the configuration between them.
    fn walk<S: Traced>(&mut self, system: &mut S) -> Result<Id, Error> {
        let Lasso { start, steps, r#loop, .. } = self.lasso;
        let first = system.find_start(start, &mut self.budget).map_err(stopped)?;
        let mut here = first.ok_or_else(|| does_not_replay(&format!("no run starts with {start}")))?;
        let mut end = here;
        for (number, step) in (1..).zip(steps.iter().chain(r#loop)) {
            let taken = system.find_step(here, &mut self.budget, |system, label, to| {
                label.action == step.action && system.is_shown_as(to, &step.state)
            });
            let impossible =
                || does_not_replay(&format!("step {number}, `{}`, cannot be taken", step.action));
            (_, here) = taken.map_err(stopped)?.ok_or_else(impossible)?;
            if number == steps.len() {
                end = here;
            }
        }
        if here == end { Ok(end) } else { Err(does_not_replay("its loop does not close")) }
    }
}

fn does_not_replay(why: &str) -> Error {
    Error::new(format!("the trace does not replay: {why}"))
        .with_hint("replay it on the file, with the flags, that it was found with")
}

fn stopped(exceeded: Exceeded) -> Error {
    Error::new(wording!["the replay stopped at ", exceeded.advice()]).with_kind(ErrorKind::Undecided)
}

//! Checks a saved trace against a program, machine or network.

use super::demand::Demand;
use super::judge::{Finding, judge_endings};
use super::lasso::Traced;
use super::report::Evidence;
use super::sampled::End;
use super::subject::{Prepared, Task};
use super::trace::{Lasso, Lead, Situation};
use super::{Subject, Trace, VerifyOptions};
use crate::language::claim::Claim;
use crate::network::Disturbance;
use crate::search::{Future, Id};
use crate::simulate::counts_after;
use crate::support::{Budget, Error, ErrorKind, Exceeded, wording};

impl Trace {
    /// The verdict after a replay that succeeds.
    pub const REPLAYS: &str = "Refuted: the trace replays.";

    /// Takes each step again, and proves anew that a fair run from there breaks a claim. The subject is of
    /// the trace's level.
    ///
    /// The claims are the options' or the subject's, and failing those, the ones in the trace. At a
    /// limit of the options, the error is of the kind [`ErrorKind::Undecided`].
    pub(crate) fn replay(&self, subject: Subject, options: &VerifyOptions) -> Result<(), Error> {
        let demand = &self.demand(subject, options)?;
        let budget = Budget::unwatched(options.max_memory).for_search(options.max_configurations);
        let replay = Replay { trace: self, demand, budget };
        let Disturbance { noise, crashes } = demand.disturbance;
        match (subject.prepare(crashes)?, self.situation.after_run.filter(|_| crashes == 0)) {
            (Prepared::Network(network, table), Some(Lead { seed, run, events, unit_rates })) => {
                let at_unit_rates = unit_rates.then(|| network.with_unit_rates()).flatten();
                let sampled = at_unit_rates.as_ref().unwrap_or(network);
                let counts = counts_after(sampled, demand.input.as_ref(), noise, seed, run, events)?;
                let future = Future { network, table: &table, counts: &counts };
                let needs_no_search = self.situation.always.is_none()
                    && self.lasso.steps.is_empty()
                    && End::of(future, None, demand, 0, &Budget::unwatched(0))?.broken.is_some();
                if needs_no_search { Ok(()) } else { replay.run(future.system()) }
            }
            (prepared, _) => prepared.with_system(demand, replay),
        }
    }

    fn demand<'a>(&self, subject: Subject<'a>, options: &VerifyOptions) -> Result<Demand<'a>, Error> {
        let Situation { input, noise, crashes, claimed, ensures, always, .. } = &self.situation;
        let mut claims = subject.claims_as_written(&options.claims)?;
        for (claim, saved) in [(&mut claims.ensures, ensures), (&mut claims.always, always)] {
            if claim.is_none() {
                *claim = saved.as_deref().map(Claim::parse).transpose()?;
            }
        }
        let disturbance = Disturbance { noise: *noise, crashes: crashes.unwrap_or(0) };
        let mut demand = subject.demand(&claims, input.as_ref(), disturbance)?.map_err(|left_out| {
            does_not_replay(match left_out {
                Evidence::NotAssumed => "its input is not assumed",
                Evidence::Empty => "it starts with no molecule, and such an input is left out",
                _ => "crashes could change the answer for its input, and such an input is left out",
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
    trace: &'a Trace,
    demand: &'a Demand<'a>,
    budget: Budget<'a>,
}

impl Task for Replay<'_> {
    type Found = ();

    fn run(mut self, mut system: impl Traced) -> Result<(), Error> {
        let end = walk(&mut system, &self.trace.lasso, &mut self.budget)?;
        if let Some(invariant) = self.demand.invariant().filter(|_| self.trace.situation.always.is_some()) {
            let holds = invariant.holds(|probe| system.count(end, probe))?;
            return if holds { Err(does_not_replay("`always` holds at its end")) } else { Ok(()) };
        }
        let (finding, _) = judge_endings(&mut system, end, self.demand, &mut self.budget)?;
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

/// Takes the steps and the loop, and returns the configuration between them.
fn walk(system: &mut impl Traced, lasso: &Lasso, budget: &mut Budget) -> Result<Id, Error> {
    let Lasso { start, steps, r#loop, .. } = lasso;
    let first = system.find_start(start, budget).map_err(stopped)?;
    let mut here = first.ok_or_else(|| does_not_replay(&format!("no run starts with {start}")))?;
    let mut end = here;
    for (number, step) in (1..).zip(steps.iter().chain(r#loop)) {
        let taken = system.find_step(here, budget, |system, label, to| {
            label.action == step.action && system.is_shown_as(to, &step.state)
        });
        let impossible = || does_not_replay(&format!("step {number}, `{}`, cannot be taken", step.action));
        (_, here) = taken.map_err(stopped)?.ok_or_else(impossible)?;
        if number == steps.len() {
            end = here;
        }
    }
    if here == end { Ok(end) } else { Err(does_not_replay("its loop does not close")) }
}

fn does_not_replay(why: &str) -> Error {
    Error::new(format!("the trace does not replay: {why}"))
        .with_hint("replay it on the file, with the flags, that it was found with")
}

fn stopped(exceeded: Exceeded) -> Error {
    Error::new(wording!["the replay stopped at ", exceeded.advice()]).with_kind(ErrorKind::Undecided)
}

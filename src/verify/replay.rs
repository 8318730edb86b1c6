//! Checks a saved trace against a program, machine or network.

use std::ops::ControlFlow;

use itertools::Itertools;

use super::lasso::Traced;
use super::subject::{Prepared, Task};
use super::trace::{Lasso, Lead, Setting};
use super::{Subject, Trace, VerifyOptions};
use crate::diagnostic::{Error, ErrorKind};
use crate::network::SpeciesId;
use crate::search::{Budget, Ending, Exceeded, NetworkSystem, ROOT, Stability, find_bottoms, stability};
use crate::simulate::counts_after;

impl Trace {
    /// Takes each step again, and proves anew that a fair run from there misses the claim.
    ///
    /// The claim is the options' or the program's, and failing those, the one in the trace.
    pub fn replay(&self, subject: Subject, options: &VerifyOptions) -> Result<(), Error> {
        let Setting { level, ref input, noise, claimed, after_run, .. } = self.setting;
        if subject.level() != level {
            return Err(Error::new(format!("this trace is of the {level} level")));
        }
        let claimed =
            subject.claimed(subject.claim(options).as_ref(), input.as_ref(), noise)?.unwrap_or(claimed);
        let task = Replay {
            lasso: &self.lasso,
            claimed,
            budget: Budget::new(options.max_configurations, options.max_memory),
        };
        let fault = match (subject.prepare()?, after_run) {
            (Prepared::Network(network, table), Some(Lead { seed, run, events })) => {
                let counts = counts_after(network, input.as_ref(), noise, seed, run, events)?;
                let output = network.output(counts.iter().positions(|&count| count > 0).map(SpeciesId::new));
                let is_stable = |output| stability(network, &table, &counts, output, 0) == Stability::Stable;
                let system = NetworkSystem::new(network, &table, counts.iter().copied(), 0);
                if output == Some(!claimed) && self.lasso.steps.is_empty() && is_stable(!claimed) {
                    Ok(None)
                } else {
                    task.run(system)
                }
            }
            (prepared, _) => prepared.with_system(input.as_ref(), noise, task)?,
        };
        match fault {
            Ok(None) => Ok(()),
            Ok(Some(fault)) => Err(Error::new(format!("the trace does not replay: {fault}"))
                .with_hint("replay it on the file, with the flags, that it was found with")),
            Err(exceeded) => {
                let stopped =
                    Error::new(format!("the replay stopped at {}", super::report::limit_advice(exceeded)));
                Err(stopped.with_kind(ErrorKind::Undecided))
            }
        }
    }
}

struct Replay<'a> {
    lasso: &'a Lasso,
    claimed: bool,
    budget: Budget,
}

impl Task for Replay<'_> {
    /// What is wrong with the trace, if anything.
    type Result = Result<Option<String>, Exceeded>;

    fn run(mut self, mut system: impl Traced) -> Self::Result {
        let (Lasso { start, steps, r#loop, .. }, budget) = (self.lasso, &mut self.budget);
        let mut starts = Vec::new();
        system.successors(ROOT, &mut starts, budget)?;
        let Some(mut here) = starts.into_iter().find(|&id| system.show(id) == *start) else {
            return Ok(Some(format!("no run starts with {start}")));
        };
        let mut entry = here;
        for (number, step) in (1..).zip(steps.iter().chain(r#loop)) {
            match system.find_step(here, budget, |system, label, to| {
                label.action == step.action && system.show(to) == step.state
            })? {
                Some((_, to)) => here = to,
                None => return Ok(Some(format!("step {number}, `{}`, cannot be taken", step.action))),
            }
            if number == steps.len() {
                entry = here;
            }
        }
        if here != entry {
            return Ok(Some("its loop does not close".to_owned()));
        }
        let is_wrong = |ending| ending != Ending::Settles(self.claimed);
        let wrong = find_bottoms(&mut system, entry, budget, is_wrong, |_| ControlFlow::Continue(())).0?;
        Ok(wrong
            .is_none()
            .then(|| format!("every fair run from its end gives the claimed answer, {}", self.claimed)))
    }
}

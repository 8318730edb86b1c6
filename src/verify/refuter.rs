//! Looks for a run that breaks the claims on one input, where a prover suspects one.

use std::ops::ControlFlow;

use super::controls::ProgramControl;
use super::exhaustive::Search;
use super::judge::Finding;
use super::lasso::{Traced, steps_along};
use super::registers::{RegisterStart, RegisterSystem};
use super::subject::{Prepared, Task};
use super::{Outcome, Subject, Trace, VerifyOptions};
use crate::language::claim::Claims;
use crate::network::{Disturbance, Input, Network, ReactionId, Table};
use crate::search::{Id, NetworkSystem, ROOT, System};
use crate::simulate::Job;
use crate::support::{Budget, Error, Exceeded};

const SAMPLED_RUNS: u64 = 8;
const MOST_EVENTS: u64 = 5_000_000;

pub struct Refuter<'a> {
    subject: Subject<'a>,
    prepared: Prepared<'a>,
    pub claims: &'a Claims,
    pub crashes: u64,
}

/// Where to look.
pub enum Lead {
    /// At every run. Only this can show that an input is sound.
    Everywhere,
    /// At the runs of a program from this spread, up to any restart.
    Spread(Vec<u64>),
    /// At the runs of a network that begin with these reactions, each of which must be enabled. Any strays are molecules
    /// of the first input.
    Firings(Vec<ReactionId>),
    /// At a few random runs of a network, without crashes.
    Sampling,
}

pub enum Found {
    /// There may have been no room for the trace.
    Fault(Option<Box<Trace>>),
    /// No run breaks the claims, or the input is left out.
    Sound {
        configurations: u64,
    },
    Nothing,
}

impl<'a> Refuter<'a> {
    pub fn new(subject: Subject<'a>, claims: &'a Claims, crashes: u64) -> Result<Self, Error> {
        Ok(Self { subject, prepared: subject.prepare(crashes)?, claims, crashes })
    }

    /// The reactions of a network, and its crashes.
    pub fn table(&self) -> &Table {
        let Prepared::Network(_, table) = &self.prepared else {
            unreachable!("only a network has reactions")
        };
        table
    }

    pub fn search(
        &self,
        input: Option<&Input>,
        noise: u64,
        lead: Lead,
        budget: &Budget,
    ) -> Result<Found, Error> {
        let disturbance = Disturbance { noise, crashes: self.crashes };
        let Ok(demand) = &self.subject.demand(self.claims, input, disturbance)? else {
            return Ok(Found::Sound { configurations: 0 });
        };
        let task = Search { demand, budget: budget.clone() };
        let searched = match (&lead, &self.prepared) {
            (Lead::Everywhere, prepared) => prepared.with_system(demand, task)?,
            (Lead::Spread(spread), Prepared::Program(program, graph)) => {
                let start = RegisterStart::Given((0..).zip(spread.iter().copied()).collect());
                task.run(RegisterSystem::new(program, ProgramControl::new(program, graph), start))?
            }
            (Lead::Firings(reactions), Prepared::Network(network, table)) => {
                let mut start = network.start(input)?;
                if noise > 0 {
                    start[network.inputs[0].species] += noise;
                }
                let mut system =
                    NetworkSystem::new(network, table, start.into_iter().chain([self.crashes]), 0);
                let Ok(way) = fire(&mut system, reactions, &mut budget.clone()) else {
                    return Ok(Found::Nothing);
                };
                let (mut end, last) = (vec![0; network.species.len()], way[way.len() - 1]);
                system.counts(last).for_each(|(species, count)| end[species.index()] = count);
                end.push(system.crashes_left(last));

                let mut searched = task.run(NetworkSystem::new(network, table, end.into_iter(), 0))?;
                searched.lasso = searched.lasso.and_then(|mut lasso| {
                    lasso.steps.splice(..0, steps_along(&mut system, &way, &mut budget.clone()).ok()?);
                    lasso.start = system.show(way[0]);
                    Some(lasso)
                });
                searched
            }
            (Lead::Sampling, Prepared::Network(network, _)) => {
                return Ok(self.sample(network, input, noise, budget));
            }
            _ => unreachable!("the lead is for another kind of subject"),
        };
        Ok(match (&searched.finding, lead) {
            (Finding::Sound { .. }, Lead::Everywhere) => {
                Found::Sound { configurations: searched.configurations }
            }
            // Here a restart has only this start to go to, and in the program it has all.
            (Finding::Faulty(_, bottom), Lead::Spread(_)) if bottom.members.contains(&ROOT) => Found::Nothing,
            (Finding::Faulty(..) | Finding::Unsafe(_), _) => {
                Found::Fault(searched.trace(demand).map(Box::new))
            }
            _ => Found::Nothing,
        })
    }

    /// The network's own rates may help a run to settle. They may also overflow, or all but switch a reaction off.
    fn sample(&self, network: &Network, input: Option<&Input>, noise: u64, budget: &Budget) -> Found {
        let (inputs, claims) = (input.into_iter().cloned().collect(), self.claims.clone());
        let disturbance = Disturbance { noise, crashes: 0 };
        let options = VerifyOptions { inputs, claims, disturbance, ..VerifyOptions::default() };
        let (runs, max_events) = (SAMPLED_RUNS, Some(MOST_EVENTS));
        let runs = Job { runs, max_events, max_proof: 20_000, ..Job::usual() };
        let monitor =
            |_| if budget.check().is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) };
        let refutation = |network: &Network| {
            let verification = network.verify_by_runs(&options, &runs, None, &monitor).ok()?;
            (verification.outcome() == Outcome::Refuted).then(|| verification.traces().next().cloned())
        };
        let at_unit_rates = || {
            budget.check().ok()?;
            Some(refutation(&network.with_unit_rates()?)?.map(Trace::at_unit_rates))
        };
        match refutation(network).or_else(at_unit_rates) {
            Some(trace) => Found::Fault(trace.map(Box::new)),
            None => Found::Nothing,
        }
    }
}

/// The start, and the configuration after each reaction.
fn fire(
    system: &mut NetworkSystem,
    reactions: &[ReactionId],
    budget: &mut Budget,
) -> Result<Vec<Id>, Exceeded> {
    let (mut way, mut successors) = (Vec::new(), Vec::new());
    system.successors(ROOT, &mut way, budget)?;
    for reaction in reactions {
        budget.poll()?;
        successors.clear();
        system.successors(way[way.len() - 1], &mut successors, budget)?;
        let choice = system.last_enabled().iter().position(|enabled| enabled == reaction);
        way.push(successors[choice.expect("the reaction is enabled")]);
    }
    Ok(way)
}

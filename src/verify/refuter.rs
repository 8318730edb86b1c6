//! Looks for a run that breaks the claims on one input, where a prover suspects one.

use super::controls::ProgramControl;
use super::demand::Demand;
use super::exhaustive::{Search, Searched};
use super::judge::Finding;
use super::lasso::{Traced, steps_along};
use super::registers::{RegisterStart, RegisterSystem};
use super::subject::{Prepared, Task};
use super::{Subject, Trace};
use crate::language::claim::Claims;
use crate::network::{Disturbance, Input, ReactionId, SpeciesId, Table};
use crate::search::{Id, NetworkSystem, ROOT, System};
use crate::support::budget::{Budget, Exceeded};
use crate::support::diagnostic::Error;

pub struct Refuter<'a> {
    subject: Subject<'a>,
    prepared: Prepared<'a>,
    claims: &'a Claims,
    crashes: u64,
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

    /// Searches every run.
    pub fn search(&self, input: Option<&Input>, noise: u64, budget: Budget) -> Result<Found, Error> {
        let Ok(demand) = self.subject.demand(self.claims, input, self.with(noise))? else {
            return Ok(Found::Sound { configurations: 0 });
        };
        let searched = self.prepared.with_system(&demand, Search { demand: &demand, budget })?;
        Ok(match searched.finding {
            Finding::Sound { .. } => Found::Sound { configurations: searched.configurations },
            _ => fault_in(&searched, &demand),
        })
    }

    /// Searches the runs of a program from one spread, up to any restart.
    pub fn search_from(&self, input: &Input, spread: &[u64], budget: Budget) -> Result<Found, Error> {
        let Prepared::Program(program, graph) = &self.prepared else {
            unreachable!("only a program has spreads")
        };
        let Ok(demand) = self.subject.demand(self.claims, Some(input), self.with(0))? else {
            return Ok(Found::Nothing);
        };
        let start = RegisterStart::Given((0..).zip(spread.iter().copied()).collect());
        let searched = Search { demand: &demand, budget }.run(RegisterSystem::new(
            program,
            ProgramControl::new(program, graph),
            start,
        ))?;
        Ok(match &searched.finding {
            // Here a restart has only this start to go to, and in the program it has all.
            Finding::Faulty(_, bottom) if bottom.members.contains(&ROOT) => Found::Nothing,
            _ => fault_in(&searched, &demand),
        })
    }

    /// Fires these reactions of a network, each of which must be enabled, and searches on from there.
    /// The strays are all of one species.
    pub fn search_after(
        &self,
        input: Option<&Input>,
        strays: Option<(SpeciesId, u64)>,
        reactions: &[ReactionId],
        budget: &Budget,
    ) -> Result<Found, Error> {
        let Prepared::Network(network, table) = &self.prepared else {
            unreachable!("only a network has reactions")
        };
        let noise = strays.map_or(0, |(_, count)| count);
        let Ok(demand) = self.subject.demand(self.claims, input, self.with(noise))? else {
            return Ok(Found::Nothing);
        };
        let mut start = network.start(input)?;
        strays.inspect(|&(species, count)| start[species] += count);
        let mut system = NetworkSystem::new(network, table, start.into_iter().chain([self.crashes]), 0);
        let Ok(way) = fire(&mut system, reactions, &mut budget.clone()) else { return Ok(Found::Nothing) };
        let mut end = vec![0; network.species.len()];
        let last = way[way.len() - 1];
        system.counts(last).for_each(|(species, count)| end[species.index()] = count);
        end.push(system.crashes_left(last));

        let mut searched = Search { demand: &demand, budget: budget.clone() }.run(NetworkSystem::new(
            network,
            table,
            end.into_iter(),
            0,
        ))?;
        searched.lasso = searched.lasso.and_then(|mut lasso| {
            lasso.steps.splice(..0, steps_along(&mut system, &way, &mut budget.clone()).ok()?);
            lasso.start = system.show(way[0]);
            Some(lasso)
        });
        Ok(fault_in(&searched, &demand))
    }

    fn with(&self, noise: u64) -> Disturbance {
        Disturbance { noise, crashes: self.crashes }
    }
}

fn fault_in(searched: &Searched, demand: &Demand) -> Found {
    match searched.finding {
        Finding::Faulty(..) | Finding::Unsafe(_) => Found::Fault(searched.trace(demand).map(Box::new)),
        _ => Found::Nothing,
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

//! Shows that a population protocol falls silent, and what holds then.

use itertools::Itertools;

use super::narrowing::in_component;
use super::script::Script;
use super::solver::{Session, Solver};
use super::{BYTES_PER_REACTION, smt, terms};
use crate::language::claim::linear::Formula;
use crate::prove::network::net::Net;
use crate::support::budget::{Budget, Halt};

/// False if the constraints allow another end, which need not be real. The counts must be bounded.
pub fn shows_silent_end(
    net: &Net,
    promises: &[Formula],
    solver: &mut dyn Solver,
    budget: &Budget,
) -> Result<bool, Halt> {
    budget.allow_bytes(net.reactions().len().saturating_mul(BYTES_PER_REACTION))?;
    let mut script = Script::new(net);
    let names = terms::define(net, promises, &mut script)?;
    let session = &mut Session::new(solver, budget);
    let mut bottom = in_component(net, &mut script, session, budget)?;

    let is_busy = bottom.some_enabled(bottom.live.iter().copied());
    let faults = [is_busy].into_iter().chain(names.iter().map(smt::not));
    let mut left = Vec::new();
    for fault in faults.map(|fault| [session.condition(&fault)]).collect_vec() {
        if bottom.solve(&fault, session, budget)?.is_some() {
            left.push(fault);
        }
    }
    if !left.is_empty() {
        bottom.add_firings(session, budget)?;
    }
    for fault in left {
        if bottom.solve(&fault, session, budget)?.is_some() {
            return Ok(false);
        }
    }
    Ok(true)
}

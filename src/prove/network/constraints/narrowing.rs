//! Shows, stage by stage, which reactions of a population protocol are dead in every bottom component.
//!
//! After the stage graphs of Blondin, Esparza, Helfrich, Kučera and Meyer, "Checking qualitative liveness properties of
//! replicated systems with stochastic scheduling", CAV 2020. A bottom component has no configuration from which a short path
//! leads to a dead reaction. If no other one that may be reachable enables a reaction, that is dead too. Then new rankings
//! may be found, and so on. The solver needs neither firings nor a tour for this.

use std::collections::BTreeSet;

use itertools::Itertools;
use num_bigint::BigInt;

use super::bottom::Bottom;
use super::own::OwnSolver;
use super::paths::{self, Path};
use super::script::Script;
use super::solver::Session;
use super::{smt, weights};
use crate::prove::network::net::Net;
use crate::support::budget::{Budget, Halt};

/// The constraints on a configuration in a bottom component. A population protocol has too many reactions for a tour of all.
pub fn in_component<'a>(
    net: &'a Net,
    script: &'a mut Script,
    session: &mut Session,
    budget: &Budget,
) -> Result<Bottom<'a>, Halt> {
    let mut bottom = Bottom::ranked(net, script, session, budget)?;
    if net.is_pairwise() {
        bottom.add_costs(session, budget)?;
        bottom.takes_congruences = false;
        narrow(&mut bottom, session, budget)?;
        bottom.takes_congruences = true;
        bottom.tie_remainders(session, budget)?;
    }
    bottom.begin_tour(session);
    Ok(bottom)
}

fn narrow(bottom: &mut Bottom, session: &mut Session, budget: &Budget) -> Result<(), Halt> {
    let mut examples = Vec::new();
    let mut dying =
        (0..bottom.net.reactions().len()).filter(|&reaction| !bottom.is_live(reaction)).collect_vec();
    loop {
        session.tell(&smt::assert(smt::not(bottom.some_enabled(dying))));
        dying = never_enabled(bottom, &mut examples, session, budget)?;
        if dying.is_empty() {
            return Ok(());
        }
        bottom.take_off_tour(&dying);
        // The session holds the constraints, so another solver looks for the weights.
        let (mut live, mut solver) = (bottom.live.clone(), OwnSolver::new(budget));
        let rankings = weights::rank(
            bottom.net,
            &mut live,
            bottom.script,
            &mut Session::new(&mut solver, budget),
            budget,
        )?;
        dying.extend(bottom.live.iter().filter(|reaction| live.binary_search(reaction).is_err()));
        bottom.rank(live, &rankings);
    }
}

/// The examples are configurations that could not be ruled out. They spare the solver from finding them again.
fn never_enabled(
    bottom: &mut Bottom,
    examples: &mut Vec<Vec<BigInt>>,
    session: &mut Session,
    budget: &Budget,
) -> Result<Vec<usize>, Halt> {
    let mut unseen: BTreeSet<usize> = bottom.live.iter().copied().collect();
    let mut unchecked = std::mem::take(examples);
    let mut question = None;
    while !unseen.is_empty() {
        budget.allow_bytes(bottom.bytes())?;
        let counts = match unchecked.pop() {
            Some(counts) => counts,
            None => {
                let ask = || session.condition(&bottom.some_enabled(unseen.iter().copied()));
                let question = question.get_or_insert_with(ask).clone();
                let Some(counts) = bottom.reachable_counts(&[question], session, budget)? else { break };
                counts
            }
        };
        let (to_live, to_dead): (Vec<_>, Vec<_>) = paths::to_each_reaction(bottom.net, &counts)
            .into_values()
            .partition(|path| bottom.is_live(path.last()));
        if to_dead.is_empty() {
            to_live.iter().map(Path::last).for_each(|reaction| _ = unseen.remove(&reaction));
            question = None;
            examples.push(counts);
        }
        bottom.forbid(&to_dead, session);
    }
    Ok(unseen.into_iter().collect())
}

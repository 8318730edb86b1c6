//! What weights on the species prove: that the counts are bounded, and that some reactions die out.
//!
//! With bounded counts, a fair run ends up going round a bottom component, in which whatever is
//! enabled fires again and again. If no reaction that fires there raises the weight, none can lower it.

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::net::{Net, Transition};
use super::smt;
use super::solver::Session;
use crate::prove::limits::{Guard, Halt};

/// Reactions that are still left then are dealt with by the constraints on the bottom component.
const MOST_ROUNDS: usize = 60;

/// The obligation that shows the counts bounded: positive weights that no reaction raises.
pub fn prove_bounded(net: &Net, session: &mut Session) -> Result<String, Halt> {
    let is_proof = |weights: &[BigInt]| {
        weights.iter().all(Signed::is_positive)
            && !net.reactions().any(|reaction| reaction.gain_under(weights).is_positive())
    };
    let positive = || (0..net.species()).map(|species| smt::at_least(format!("w{species}"), 1));
    let weights = match net.table.bounding_weights() {
        Some(weights) => weights.into_iter().map(BigInt::from).collect(),
        // Only the solver has exact fractions of any length.
        None => {
            ask_for_weights(net, net.reactions(), session);
            session.tell(&smt::assert(smt::all(positive())));
            if session.check(&[])? { session.values(&weight_names(net))? } else { vec![BigInt::ZERO] }
        }
    };
    if !is_proof(&weights) {
        return Err(Halt::GaveUp(
            "the first step failed: no weights on the species show that the counts are bounded".to_owned(),
        ));
    }
    let statement = smt::all(positive().chain(gains(net.reactions(), "<=")));
    Ok(smt::obligation(
        "The weights are positive and no reaction raises them, so the counts are bounded.",
        &smt::define_weights(&weights),
        statement,
    ))
}

/// The reactions that may be enabled in a bottom component, and the obligations for the others.
pub fn find_live(net: &Net, session: &mut Session, guard: &Guard) -> Result<(Vec<usize>, String), Halt> {
    let mut live = (0..net.reactions().len()).collect_vec();
    let mut obligations = strike_out_one_way_species(net, &mut live, guard)?;

    let of = |reactions: &[usize]| reactions.iter().map(|&reaction| net.reaction(reaction)).collect_vec();
    ask_for_weights(net, of(&live).into_iter(), session);
    // Weights that raise nothing can be added up, and then lower all that any of them does.
    let (mut weights, mut level) = (vec![BigInt::ZERO; net.species()], live.clone());
    for _ in 0..MOST_ROUNDS {
        let mut joint = vec![0; net.species()];
        of(&level)
            .iter()
            .flat_map(|reaction| reaction.changes())
            .for_each(|(species, change)| joint[species] += i128::from(change));
        let gain = joint
            .iter()
            .enumerate()
            .filter(|(_, change)| **change != 0)
            .map(|(species, &change)| smt::times(change, format!("w{species}")));
        session.tell(&format!("(push 1) (assert (<= {} (- 1)))", smt::sum(gain)));
        if level.is_empty() || !session.check(&[])? {
            break;
        }
        weights
            .iter_mut()
            .zip(session.values(&weight_names(net))?)
            .for_each(|(weight, more)| *weight += more);
        session.tell("(pop 1)");
        level.retain(|&reaction| net.reaction(reaction).gain_under(&weights).is_zero());
    }
    if of(&live).iter().any(|reaction| reaction.gain_under(&weights).is_positive()) {
        return Err(Halt::GaveUp("the solver gives weights that do not solve its constraints".to_owned()));
    }
    obligations += &strike_out(net, &mut live, &weights);
    Ok((live, obligations))
}

/// A species that live reactions only make, or only use up, needs no solver.
fn strike_out_one_way_species(net: &Net, live: &mut Vec<usize>, guard: &Guard) -> Result<String, Halt> {
    let mut obligations = String::new();
    loop {
        guard.allow(obligations.len())?;
        let (mut is_made, mut is_used) = (vec![false; net.species()], vec![false; net.species()]);
        for (species, change) in live.iter().flat_map(|&reaction| net.reaction(reaction).changes()) {
            *(if change > 0 { &mut is_made[species] } else { &mut is_used[species] }) = true;
        }
        let weights = is_made
            .iter()
            .zip(is_used)
            .map(|(&is_made, is_used)| BigInt::from(i8::from(is_used) - i8::from(is_made)))
            .collect_vec();
        if weights.iter().all(Zero::is_zero) {
            return Ok(obligations);
        }
        obligations += &strike_out(net, live, &weights);
    }
}

/// Removes the reactions that lower weights which no live reaction raises, and returns the obligation.
fn strike_out(net: &Net, live: &mut Vec<usize>, weights: &[BigInt]) -> String {
    let (dead, kept): (Vec<usize>, Vec<usize>) =
        live.iter().partition(|&&reaction| net.reaction(reaction).gain_under(weights).is_negative());
    if dead.is_empty() {
        return String::new();
    }
    let weighed = |reaction: &Transition| reaction.changes().any(|(species, _)| !weights[species].is_zero());
    let others = kept.iter().map(|&reaction| net.reaction(reaction)).filter(weighed);
    let statement =
        smt::all(gains(dead.iter().map(|&reaction| net.reaction(reaction)), "<").chain(gains(others, "<=")));
    let comment = format!(
        "No reaction that is left raises these weights, and these lower them, so they die out: {}.",
        dead.iter().format(" ")
    );
    *live = kept;
    smt::obligation(&comment, &smt::define_weights(weights), statement)
}

fn ask_for_weights<'a>(net: &Net, reactions: impl Iterator<Item = Transition<'a>>, session: &mut Session) {
    session.begin("QF_LRA");
    session.tell(&weight_names(net).iter().map(|name| format!("(declare-const {name} Real)")).join("\n"));
    session.tell(&smt::assert(smt::all(gains(reactions, "<="))));
}

fn gains<'a>(reactions: impl Iterator<Item = Transition<'a>>, sign: &str) -> impl Iterator<Item = String> {
    reactions.map(Transition::gain).unique().map(move |gain| format!("({sign} {gain} 0)"))
}

fn weight_names(net: &Net) -> Vec<String> {
    (0..net.species()).map(|species| format!("w{species}")).collect()
}

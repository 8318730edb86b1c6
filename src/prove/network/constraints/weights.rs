//! What weights on the species prove: that the counts are bounded, and that some reactions die out.
//!
//! With bounded counts, a fair run ends up going round a bottom component, in which whatever is
//! enabled fires again and again. If no reaction that fires there raises the weight, none can lower it.

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use rustc_hash::FxHashSet;

use super::rounded::best_weights;
use super::script::{Definition, Script};
use super::smt;
use super::solver::Session;
use crate::prove::network::net::{Net, Transition};
use crate::support::budget::{Budget, Halt};

/// Reactions that are still left then are dealt with by the constraints on the bottom component.
const MOST_ROUNDS: usize = 60;

/// The lemma that shows the counts bounded, by positive weights that no reaction raises, and that bound.
pub fn prove_bounded(
    net: &Net,
    script: &mut Script,
    session: &mut Session,
) -> Result<(Definition, String), Halt> {
    let is_proof = |weights: &[BigInt]| {
        weights.iter().all(Signed::is_positive)
            && !net.reactions().any(|reaction| reaction.gain_under(weights).is_positive())
    };
    let positive = || (0..net.species()).map(|species| smt::at_least(format!("w{species}"), 1));
    let weights = match net.bounding_weights() {
        Ok(weights) => weights.iter().copied().map(BigInt::from).collect(),
        // Only the solver has exact fractions of any length.
        Err(_) => {
            declare_weights(net, session);
            forbid_gains(net.reactions(), session);
            session.tell(&smt::assert(smt::all(positive())));
            if session.check(&[])? { session.values(&weight_names(net))? } else { vec![BigInt::ZERO] }
        }
    };
    if !is_proof(&weights) {
        return Err(Halt::GaveUp("no weights on the species show that the counts are bounded".to_owned()));
    }
    let molecules = smt::weight(&vec![BigInt::ONE; net.species()], "b");
    let body = format!("(<= {molecules} {} {})", smt::weight(&weights, "b"), smt::weight(&weights, "a"));
    let lemma = script.lemma("The weights are positive, and no reaction raises them.", &body);
    Ok((lemma, smt::weight(&weights, "s")))
}

/// Keeps the reactions that may still be enabled in a bottom component, and returns the lemmas that rule out the others.
pub fn rank(
    net: &Net,
    live: &mut Vec<usize>,
    script: &mut Script,
    session: &mut Session,
    budget: &Budget,
) -> Result<Vec<Definition>, Halt> {
    let mut rankings = strike_out_one_way_species(net, live, script, budget)?;

    declare_weights(net, session);
    // Weights that raise nothing can be added up, and then lower all that any of them does.
    let (mut weights, mut level) = (vec![BigInt::ZERO; net.species()], live.clone());
    for _ in 0..MOST_ROUNDS {
        let Some(more) = lowering(net, &level, live, session, budget)? else { break };
        weights.iter_mut().zip(more).for_each(|(weight, more)| *weight += more);
        level.retain(|&reaction| net.reaction(reaction).gain_under(&weights).is_zero());
    }
    rankings.extend(strike_out(net, live, &weights, script));
    Ok(rankings)
}

/// Weights that no live reaction raises, and that some of the first lower. Few reactions bear on that, and many make a solver
/// slow, so each is told of only once it gains.
fn lowering(
    net: &Net,
    some: &[usize],
    live: &[usize],
    session: &mut Session,
    budget: &Budget,
) -> Result<Option<Vec<BigInt>>, Halt> {
    let mut joint = vec![0; net.species()];
    for (species, change) in some.iter().flat_map(|&reaction| net.reaction(reaction).changes()) {
        joint[species] += i128::from(change);
    }
    if net.is_pairwise() {
        let wishes = joint.iter().map(|&change| (-change as f64, (0.0, 1.0))).collect_vec();
        if let Some(weights) = best_weights(net, &wishes, live, budget)? {
            let lowers_some =
                some.iter().any(|&reaction| net.reaction(reaction).gain_under(&weights).is_negative());
            return Ok(lowers_some.then_some(weights));
        }
    }
    let terms = joint.iter().enumerate().filter(|(_, change)| **change != 0);
    let gain = smt::sum(terms.map(|(species, &change)| smt::times(change, format!("w{species}"))));
    let falls = [session.condition(&format!("(<= {gain} (- 1))"))];
    let mut told = FxHashSet::default();
    while !some.is_empty() && session.check(&falls)? {
        let weights = session.values(&weight_names(net))?;
        let gains = live.iter().map(|&reaction| (net.reaction(reaction).gain_under(&weights), reaction));
        let worst = gains
            .filter(|(gain, _)| gain.is_positive())
            .k_largest(net.species())
            .map(|(_, reaction)| reaction)
            .collect_vec();
        if worst.is_empty() {
            return Ok(Some(weights));
        }
        if !worst.iter().all(|&reaction| told.insert(reaction)) {
            return Err(Halt::GaveUp(
                "the solver gives weights that do not solve its constraints".to_owned(),
            ));
        }
        forbid_gains(worst.into_iter().map(|reaction| net.reaction(reaction)), session);
    }
    Ok(None)
}

/// A species that live reactions only make, or only use up, needs no solver.
fn strike_out_one_way_species(
    net: &Net,
    live: &mut Vec<usize>,
    script: &mut Script,
    budget: &Budget,
) -> Result<Vec<Definition>, Halt> {
    let mut rankings = Vec::new();
    loop {
        budget.allow_bytes(script.bytes())?;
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
            return Ok(rankings);
        }
        rankings.extend(strike_out(net, live, &weights, script));
    }
}

/// Removes the reactions that lower weights which no live reaction raises, and returns the lemma.
fn strike_out(
    net: &Net,
    live: &mut Vec<usize>,
    weights: &[BigInt],
    script: &mut Script,
) -> Option<Definition> {
    let gain = |reaction: usize| net.reaction(reaction).gain_under(weights);
    let dying = live.extract_if(.., |&mut reaction| gain(reaction).is_negative()).collect_vec();
    let firings = |reactions: &[usize]| smt::sum(reactions.iter().map(|reaction| format!("x{reaction}")));
    let raising = (0..net.reactions().len()).filter(|&reaction| gain(reaction).is_positive()).collect_vec();
    let falls =
        format!("(<= (+ {} {}) {})", smt::weight(weights, "b"), firings(&dying), smt::weight(weights, "a"));
    let body = smt::any([smt::at_least(firings(&raising), 1), falls]);
    let comment =
        "A ranking: unless a reaction fires that raises this weight, each of these firings lowers it.";
    (!dying.is_empty()).then(|| script.lemma(comment, &body))
}

fn declare_weights(net: &Net, session: &mut Session) {
    session.begin("QF_LRA");
    session.tell(&weight_names(net).iter().map(|name| format!("(declare-const {name} Real)")).join("\n"));
}

fn forbid_gains<'a>(reactions: impl Iterator<Item = Transition<'a>>, session: &mut Session) {
    let gain = |reaction: Transition| {
        smt::sum(reaction.changes().map(|(species, change)| smt::times(change, format!("w{species}"))))
    };
    session.tell(&smt::assert(smt::all(reactions.map(gain).unique().map(|gain| format!("(<= {gain} 0)")))));
}

fn weight_names(net: &Net) -> Vec<String> {
    (0..net.species()).map(|species| format!("w{species}")).collect()
}

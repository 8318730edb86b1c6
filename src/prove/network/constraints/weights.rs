//! What weights on the species prove: that the counts are bounded, and that some reactions die out.
//!
//! With bounded counts, a fair run ends up going round a bottom component, in which whatever is
//! enabled fires again and again. If no reaction that fires there raises the weight, none can lower it.
//!
//! A linear program in floating point is tried first, since that is far quicker than a solver's exact arithmetic.
//! Wherever weights come from, they are checked in whole numbers.

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{FromPrimitive, Signed, Zero};
use rustc_hash::FxHashSet;

use super::lemma::{Lemma, sparse};
use super::session::{Session, made_whole};
use super::term::Family::Weight;
use super::term::{Command, Logic, Rational, all, at_least, at_most, number};
use crate::language::claim::linear::Sum;
use crate::network::WeightSearch;
use crate::prove::network::net::{Net, Transition};
use crate::support::{Budget, Halt};

/// Reactions that are still left then are dealt with by the constraints on the bottom component.
const MOST_ROUNDS: usize = 60;
/// Beyond this many species, a linear program takes too long.
const MOST_SPECIES: usize = 400;
const LARGEST_DENOMINATOR: u64 = 20_000;
const TOLERANCE: f64 = 1e-7;
const DEAREST: f64 = 1e6;

/// Positive weights that no reaction raises.
pub fn bounding(net: &Net, session: &mut Session) -> Result<Sum, Halt> {
    let weights = match net.bounding_weights() {
        Ok(weights) => weights.iter().copied().map(BigInt::from).collect(),
        // Only the solver has exact fractions of any length.
        Err(_) => {
            declare_weights(net, session);
            forbid_gains(net.reactions(), session);
            session.assert(all((0..net.species()).map(|species| at_least(Weight.at(species), 1))));
            if session.check(&[])? { session.values(Weight, 0..net.species())? } else { vec![BigInt::ZERO] }
        }
    };
    if !weights.iter().all(Signed::is_positive)
        || net.reactions().any(|reaction| reaction.gain_under(&weights).is_positive())
    {
        return Err(Halt::GaveUp("no weights on the species show that the counts are bounded".to_owned()));
    }
    Ok(sparse(&weights))
}

/// What a molecule costs, in molecules of the start: weights that no reaction raises, each as large as can be.
///
/// The costs follow from the flow equation, and show how many molecules must be left over when a few hold much.
pub fn costs(net: &Net, budget: &Budget) -> Result<Option<Lemma>, Halt> {
    let mut search = WeightSearch::default();
    for (species, start) in net.start.iter().enumerate() {
        let is_absent = start.sum.is_empty() && start.constant.is_zero();
        search.allow(species, -1.0, 0.0..=if is_absent { DEAREST } else { 1.0 });
    }
    let weights = unraised(net, search, &Vec::from_iter(0..net.reactions().len()), budget)?;
    let telling = weights.filter(|weights| !weights.iter().all_equal());
    Ok(telling.map(|weights| Lemma::Costs { weights: sparse(&weights) }))
}

/// Keeps the reactions that may still be enabled in a bottom component, and returns the lemmas that rule out the others.
pub fn rank(net: &Net, live: &mut Vec<usize>, session: &mut Session) -> Result<Vec<Lemma>, Halt> {
    let mut rankings = strike_out_one_way_species(net, live, session.budget)?;

    declare_weights(net, session);
    // Weights that raise nothing can be added up, and then lower all that any of them does.
    let (mut weights, mut level) = (vec![BigInt::ZERO; net.species()], live.clone());
    for _ in 0..MOST_ROUNDS {
        let Some(more) = lowering(net, &level, live, session)? else { break };
        weights.iter_mut().zip(more).for_each(|(weight, more)| *weight += more);
        level.retain(|&reaction| net.reaction(reaction).gain_under(&weights).is_zero());
    }
    rankings.extend(strike_out(net, live, &weights));
    Ok(rankings)
}

/// Weights that no live reaction raises, and that some of the first lower. Few reactions bear on that, and many make a solver
/// slow, so each is told of only once it gains.
fn lowering(
    net: &Net,
    some: &[usize],
    live: &[usize],
    session: &mut Session,
) -> Result<Option<Vec<BigInt>>, Halt> {
    let mut joint = vec![0; net.species()];
    for (species, change) in some.iter().flat_map(|&reaction| net.reaction(reaction).changes()) {
        joint[species] += i128::from(change);
    }
    if net.is_pairwise() {
        let mut search = WeightSearch::default();
        for (species, &change) in joint.iter().enumerate() {
            search.allow(species, change as f64, 0.0..=1.0);
        }
        if let Some(weights) = unraised(net, search, live, session.budget)? {
            let lowers_some =
                some.iter().any(|&reaction| net.reaction(reaction).gain_under(&weights).is_negative());
            return Ok(lowers_some.then_some(weights));
        }
    }
    let gain = Weight.weighted(joint.into_iter().enumerate().filter(|&(_, change)| change != 0));
    let falls = [session.condition(at_most(gain, number(-1)))];
    let mut told = FxHashSet::default();
    while !some.is_empty() && session.check(&falls)? {
        let weights = session.values(Weight, 0..net.species())?;
        let gains = live.iter().map(|&reaction| (net.reaction(reaction).gain_under(&weights), reaction));
        let worst = gains.filter(|(gain, _)| gain.is_positive()).k_largest(net.species()).collect_vec();
        if worst.is_empty() {
            return Ok(Some(weights));
        }
        if !worst.iter().all(|&(_, reaction)| told.insert(reaction)) {
            return Err(Halt::GaveUp(
                "the solver gives weights that do not solve its constraints".to_owned(),
            ));
        }
        forbid_gains(worst.into_iter().map(|(_, reaction)| net.reaction(reaction)), session);
    }
    Ok(None)
}

/// A multiple of the cheapest weights that none of the reactions raises. `None` if rounding spoils them.
///
/// The search must allow every species. Few reactions bear on the optimum, so each is added only once it gains.
fn unraised(
    net: &Net,
    mut search: WeightSearch,
    reactions: &[usize],
    budget: &Budget,
) -> Result<Option<Vec<BigInt>>, Halt> {
    if net.species() > MOST_SPECIES {
        return Ok(None);
    }
    let changes =
        |reaction| net.reaction(reaction).changes().map(|(species, change)| (species, change as f64));
    let mut added = FxHashSet::default();
    let weights = loop {
        budget.check()?;
        let Ok(weights) = search.cheapest() else { return Ok(None) };
        let weights = weights.into_values().collect_vec();
        let gain =
            |reaction| changes(reaction).map(|(species, change)| weights[species] * change).sum::<f64>();
        let gains = reactions.iter().map(|&reaction| (gain(reaction), reaction));
        let gaining = gains.filter(|(gain, reaction)| *gain > TOLERANCE && !added.contains(reaction));
        let worst = gaining.k_largest_by(net.species(), |one, other| one.0.total_cmp(&other.0)).collect_vec();
        if worst.is_empty() {
            break weights;
        }
        for (_, reaction) in worst {
            added.insert(reaction);
            search.forbid_gain(changes(reaction));
        }
    };
    let fraction = |weight: f64| {
        let is_whole = |scaled: f64| (scaled - scaled.round()).abs() < 10.0 * TOLERANCE;
        let denominator =
            (1..=LARGEST_DENOMINATOR).find(|&denominator| is_whole(weight * denominator as f64))?;
        Some(Rational::new(BigInt::from_f64((weight * denominator as f64).round())?, denominator.into()))
    };
    let Some(fractions) = weights.into_iter().map(fraction).collect() else { return Ok(None) };
    let weights = made_whole(fractions);
    let is_raised =
        reactions.iter().any(|&reaction| net.reaction(reaction).gain_under(&weights).is_positive());
    Ok((!is_raised).then_some(weights))
}

/// A species that live reactions only make, or only use up, needs no solver.
fn strike_out_one_way_species(net: &Net, live: &mut Vec<usize>, budget: &Budget) -> Result<Vec<Lemma>, Halt> {
    let (mut rankings, mut bytes) = (Vec::new(), 0);
    loop {
        budget.allow_bytes(bytes)?;
        let (mut is_made, mut is_used) = (vec![false; net.species()], vec![false; net.species()]);
        for (species, change) in live.iter().flat_map(|&reaction| net.reaction(reaction).changes()) {
            *(if change > 0 { &mut is_made[species] } else { &mut is_used[species] }) = true;
        }
        let weight = |(is_made, is_used)| BigInt::from(i8::from(is_used) - i8::from(is_made));
        let weights = is_made.into_iter().zip(is_used).map(weight).collect_vec();
        let Some(ranking) = strike_out(net, live, &weights) else { return Ok(rankings) };
        bytes += Command::Assert(ranking.statement(net)).bytes();
        rankings.push(ranking);
    }
}

/// Removes the reactions that lower weights which no live reaction raises, and returns the lemma if there are any.
fn strike_out(net: &Net, live: &mut Vec<usize>, weights: &[BigInt]) -> Option<Lemma> {
    let gain = |reaction: usize| net.reaction(reaction).gain_under(weights);
    let lowering = live.extract_if(.., |&mut reaction| gain(reaction).is_negative()).collect_vec();
    if lowering.is_empty() {
        return None;
    }
    let raising = (0..net.reactions().len()).filter(|&reaction| gain(reaction).is_positive()).collect();
    Some(Lemma::Ranking { weights: sparse(weights), lowering, raising })
}

fn declare_weights(net: &Net, session: &mut Session) {
    session.begin(Logic::Rationals);
    session.tell(&[Command::Weights(net.species())]);
}

fn forbid_gains<'a>(reactions: impl Iterator<Item = Transition<'a>>, session: &mut Session) {
    let gains = reactions.map(|reaction| Weight.weighted(reaction.changes())).unique();
    session.assert(all(gains.map(|gain| at_most(gain, number(0)))));
}

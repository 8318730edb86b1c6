//! Whatever the hint says, what is concluded from it is held to exhaustive search.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::*;
use crate::Claim;
use crate::compile::synthesis::Agent;
use crate::network::transition_function::{TransitionFunction, sorted};
use crate::support::graph::breadth_first::BreadthFirst;
use crate::support::{Budget, Meter};

const NAMES: [&str; 3] = ["a", "b", "c"];
const MOST_AGENTS: usize = 4;

/// Each state of the joint is one of the whole, so that a change in the one can be made in the other.
fn unmerged(predicate: &str) -> Product {
    let formula =
        Claim::parse(predicate).unwrap().linear(&mut Affine::of_inputs(&NAMES.map(String::from))).unwrap();
    let Hint { labels, make: Make::Joined(mut joint), .. } = Hint::near(&formula, 3, 100, &|| true).unwrap()
    else {
        panic!()
    };
    let labels = joint.agents.iter().map(|agent| labels[agent.merged as usize]).collect_vec();
    joint.agents.iter_mut().zip(0..).for_each(|(agent, state)| agent.merged = state);
    let votes = labels.iter().map(|&label| Some(label == 1)).collect();
    let (meetings, starts) = (joint.meetings.clone(), joint.starts.clone());
    Product { hint: Hint { meetings, starts, labels, make: Make::Joined(joint) }, votes }
}

/// Whether every configuration that these agents reach can reach one from which all vote so for ever.
fn settles(meetings: &TransitionFunction, agents: Vec<StateId>, has_vote: &dyn Fn(&StateId) -> bool) -> bool {
    let successors = |agents: Vec<StateId>| {
        let after = |[one, other]: [usize; 2]| {
            let mut next = agents.clone();
            [next[one], next[other]] = meetings.outcome(agents[one], agents[other]);
            next.into_iter().sorted().collect_vec()
        };
        (0..agents.len()).array_combinations().map(after).collect_vec()
    };
    let reachable = |agents: &Vec<StateId>| BreadthFirst::closure([agents.clone()], successors);
    let all = reachable(&agents);
    let is_right = |agents: &Vec<StateId>| agents.iter().all(has_vote);
    let stable =
        all.iter().filter(|agents| is_right(agents) && reachable(agents).iter().all(is_right)).collect_vec();
    all.iter().all(|agents| reachable(agents).iter().any(|later| stable.contains(&later)))
}

/// A pair gives a product another mind, an agent is said to have seen less, or a part's regions are swapped.
fn spoil(product: &mut Product, seed: u64) {
    let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
    let Make::Joined(joint) = &mut product.hint.make else { panic!() };
    let states = joint.agents.len() as StateId;
    match seed % 8 {
        0 => joint.agents[random.random_range(0..states) as usize]
            .reading
            .iter_mut()
            .for_each(|reading| reading.fill(None)),
        1 => {
            if let Make::Single { regions, .. } = &mut joint.parts[seed as usize / 8 % 2].make {
                regions.reverse();
            }
        }
        _ => {
            let [one, other] = [(); 2].map(|()| random.random_range(0..states));
            let [changed, kept] = sorted(joint.meetings.outcome(one, other));
            let has_its_parts = |agent: &&Agent| agent.parts == joint.agents[changed as usize].parts;
            let twin = joint.agents.iter().filter(has_its_parts).collect_vec().choose(random).unwrap().merged;
            joint.meetings.set([one, other], [twin, kept]);
            product.hint.meetings = joint.meetings.clone();
        }
    }
}

#[test]
fn a_spoilt_hint_proves_nothing_false() {
    let cases = Cases { names: NAMES.map(String::from).into(), inputs: 3, noise: Some(0) };
    let meter = Meter::counting(u32::MAX);
    let budget = &Budget::new(&meter, 1 << 30);
    let (mut believed, mut refused) = (0, 0);
    for seed in crate::tests::seeds(160) {
        let mut product = unmerged("a > b && a > c");
        spoil(&mut product, seed);
        let Ok(Some((settled, _))) = product.settled(&cases, &mut Backend::BuiltIn, budget) else {
            refused += 1;
            continue;
        };
        believed += 1;
        for inputs in (1..=MOST_AGENTS).flat_map(|agents| (0..3).combinations_with_replacement(agents)) {
            let counts =
                (0..3).map(|input| inputs.iter().filter(|&&own| own == input).count().into()).collect_vec();
            let agents = inputs.iter().map(|&input| product.hint.starts[input]).sorted().collect_vec();
            for (_, vote) in settled.iter().zip([false, true]).filter(|(set, _)| set.contains(&counts)) {
                let has_vote = |&state: &StateId| product.votes[state as usize] == Some(vote);
                assert!(
                    settles(&product.hint.meetings, agents.clone(), &has_vote),
                    "seed {seed}, on {counts:?}"
                );
            }
        }
    }
    assert!(believed >= 20 && refused >= 20, "{believed} {refused}");
}

//! The solver's "none" against a list of all protocols, and the least sizes that are known.

use super::space::Agents;
use super::*;
use crate::support::{Budget, Meter};
use crate::{Predicate, Target};

fn usual(text: &str) -> Network {
    Predicate::parse(text).unwrap().synthesized(Target::Protocol).unwrap().network
}

fn least(text: &str) -> (usize, usize) {
    let meter = Meter::counting(1 << 26);
    let network = search(&usual(text), &Budget::new(&meter, 1 << 30)).unwrap();
    (network.minimality.as_ref().unwrap().species_lower_bound, network.species_count())
}

#[test]
fn the_least_sizes_are_found_and_shown_least() {
    for (text, states) in
        [("total >= 3", 3), ("total % 2 == 1", 3), ("a > b", 4), ("total == 2", 4), ("total >= 2", 2)]
    {
        assert_eq!(least(text), (states, states), "{text}");
    }
}

#[test]
fn the_bound_lets_inputs_share_a_state() {
    assert_eq!(least("a + b >= 2"), (2, 3));
}

#[test]
fn the_inputs_share_states_in_every_way() {
    let ways =
        |inputs, states| std::iter::successors(Some(vec![0; inputs]), move |last| next_starts(last, states));
    assert_eq!(
        [ways(4, 4).count(), ways(4, 2).count(), ways(5, 3).count(), ways(1, 3).count()],
        [15, 8, 41, 1]
    );
}

/// Every protocol with two states is searched naively, up to six agents.
#[test]
fn two_states_are_ruled_out_only_if_none_of_them_will_do() {
    let space = Space::new(2);
    for text in [
        "total >= 2",
        "total < 2",
        "total >= 3",
        "total % 2 == 0",
        "a >= 1 && b >= 0",
        "a > b",
        "a >= 1 && b >= 1",
        "a + 2 * b >= 2",
    ] {
        let network = usual(text);
        let goal = Goal::new(&network);
        let is_right = |code: u32| {
            let bit = |place: usize| code >> place & 1 == 1;
            let steps = |agents: &Agents| {
                let fired = space.reactions.iter().enumerate().filter(|&(place, _)| bit(4 + place));
                let after = fired.cartesian_product((0..agents.len()).array_combinations()).filter_map(
                    |((_, [from, to]), [one, other])| {
                        let mut next = agents.clone();
                        [next[one], next[other]] = *to;
                        next.sort_unstable();
                        ([agents[one], agents[other]] == *from).then_some(next)
                    },
                );
                after.collect()
            };
            (1..=6).flat_map(|agents| goal.inputs_of(agents).unwrap().to_vec()).all(|(members, answer)| {
                let start = members.iter().map(|&input| State::from(bit(input))).sorted().collect();
                let future = |from: Agents| {
                    crate::support::graph::breadth_first::BreadthFirst::closure(
                        [from],
                        |agents| -> Vec<Agents> { steps(&agents) },
                    )
                };
                let is_stable = |agents: &Agents| {
                    future(agents.clone())
                        .iter()
                        .flatten()
                        .all(|&state| bit(2 + usize::from(state)) == answer)
                };
                future(start).into_iter().all(|agents| future(agents).iter().any(is_stable))
            })
        };
        assert_eq!(least(text).0 <= 2, (0..1 << 10).any(is_right), "{text}");

        // No clause may cost a single right protocol, in which each input has its own state.
        let meter = Meter::counting(1 << 26);
        let budget = Budget::new(&meter, 1 << 30);
        let mut question = Question::new(&space, &goal, own_states(&goal), &budget);
        let mut found = 0;
        while let Finding::Right(protocol) = question.work(1 << 20).unwrap() {
            question.clauses.exclude(&protocol);
            found += 1;
        }
        assert_eq!(found, (0..1 << 10).filter(|&code| code % 4 == 2 && is_right(code)).count(), "{text}");
    }
}

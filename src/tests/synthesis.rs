//! The network of a random predicate decides it, and falls silent.

use itertools::Itertools;

use super::predicates::Predicates;
use super::{reference, seeds};
use crate::language::claim::Question;
use crate::support::Limits;
use crate::{ErrorKind, Input, Network, Predicate, Target};

const MOST_CONFIGURATIONS: usize = 5_000;

/// Searches each input of up to `most` molecules, and returns the answers for those that it finished.
pub fn searched_answers(predicate: &Predicate, network: &Network, most: u64) -> Vec<bool> {
    let claim = predicate.claims().decides.as_ref().unwrap();
    let least = u64::from(network.target() != Some(Target::Leader));
    let names = network.input_names();
    let all_counts = (0..names.len().max(1)).map(|_| 0..=most).multi_cartesian_product();
    let mut answers = Vec::new();
    for counts in all_counts.filter(|counts| (least..=most).contains(&counts.iter().sum())) {
        let question =
            Question { total: counts.iter().sum(), named: names.iter().cloned().zip(counts).collect() };
        let input = if names.is_empty() {
            Input::Total(question.total)
        } else {
            Input::Named(question.named.clone())
        };
        let mut started = network.clone();
        started.set_input(&input).unwrap();
        let Some(explored) = reference::explore(&started, MOST_CONFIGURATIONS) else { continue };

        let expected = claim.holds_for(&question).unwrap();
        let ends = explored.silent_ends().unwrap_or_else(|| panic!("{claim} is not silent on {input}"));
        assert!(
            ends.iter().all(|end| reference::output(network, end) == Some(expected)),
            "{claim} on {input}"
        );
        answers.push(expected);
    }
    answers
}

pub fn assert_shape(network: &Network) {
    let molecules = |side: &crate::network::Side| side.iter().map(|&(_, count)| count).sum::<u32>();
    let sizes = network.reactions().map(|reaction| [&reaction.reactants, &reaction.products].map(molecules));
    let mut sizes = sizes.unique();
    if network.target() == Some(Target::Protocol) {
        assert!(sizes.all(|size| size == [2, 2]));
        assert!(network.species().iter().all(|species| species.vote.is_some() && species.initial == 0));
    } else {
        assert!(sizes.all(|[reactants, products]| (1..=2).contains(&reactants) && products <= 3));
        let most_at_start = u64::from(network.target() == Some(Target::Leader));
        assert!(network.species().iter().all(|species| species.initial <= most_at_start));
    }
    assert!(network.offset() == 0 && network.reactions().all(|reaction| !reaction.changes().is_empty()));
}

fn check_random(target: Target, cases: u64, most: u64) {
    let limits = Limits { reactions: 3_000, ..Limits::default() };
    let (mut answers, mut constructions) = (Vec::new(), Vec::new());
    for seed in seeds(cases) {
        let names: &[&str] =
            [&["total"][..], &["a", "b"], &["a", "b", "total"], &["a", "b", "c"]][seed as usize % 4];
        let text = Predicates::new(seed, names)
            .condition([0, 1, 1, 1, 2][seed as usize % 5], u32::from(seed % 7 == 0));
        let predicate = Predicate::parse_over(&text, &[], limits).unwrap();
        let synthesis = match predicate.synthesized(target) {
            Err(error) if error.kind() == ErrorKind::Limit => continue,
            other => other.unwrap(),
        };
        assert_shape(&synthesis.network);
        answers.extend(searched_answers(
            &predicate,
            &synthesis.network,
            if names.len() == 1 { 2 * most } else { most },
        ));
        constructions.extend(synthesis.parts.iter().map(|part| part.construction));
    }
    let tally = answers.into_iter().counts();
    assert!(tally.values().all(|&count| count > 2 * cases as usize), "{tally:?}");
    assert!(constructions.iter().unique().count() >= 3, "{:?}", constructions.iter().counts());
}

#[test]
fn a_random_predicate_is_decided_by_its_protocol() {
    check_random(Target::Protocol, 250, 4);
}

#[test]
fn a_random_predicate_is_decided_by_its_leader_network() {
    check_random(Target::Leader, 250, 3);
}

#[test]
fn a_random_predicate_is_decided_without_a_leader() {
    check_random(Target::Leaderless, 250, 3);
}

/// A search of small inputs has few elections, and no large constant is reached.
#[test]
fn a_leaderless_network_undoes_every_surplus_supply() {
    let texts = [
        "37*a - 91*b >= 55",
        "(7*a - 2*b) % 101 >= 40",
        "(a + 3*b) % 128 == 7 || a < 20",
        "(a % 53 < 9) != (2*a > 3*b + 11) != (b >= 17)",
        "10^30 * a + (10^30 + 1) * b > 40 * 10^30",
    ];
    for text in texts {
        let predicate = Predicate::parse(text).unwrap();
        let mut network = predicate.synthesized(Target::Leaderless).unwrap().network;
        assert!(network.species().iter().any(|species| species.name == "Leader"), "{text}");
        let answers = (1..60).map(|seed| {
            let named = vec![("a".to_owned(), seed), ("b".to_owned(), seed * seed % 31)];
            network.set_input(&Input::Named(named.clone())).unwrap();
            let end = reference::run_to_silence(&network, seed)
                .iter()
                .map(|&count| count.min(1) as u8)
                .collect_vec();
            let expected =
                predicate.claims().decides.as_ref().unwrap().holds_for(&Question { total: 0, named });
            assert_eq!(reference::output(&network, &end), expected.ok(), "{text} with seed {seed}");
            reference::output(&network, &end)
        });
        assert_eq!(answers.collect_vec().iter().unique().count(), 2, "{text}");
    }
}

#[test]
fn without_a_leader_sizes_add_up() {
    let species_for = |rivals: usize| {
        let plurality = (1..=rivals).map(|rival| format!("a > b{rival}")).join(" && ");
        Predicate::parse(&plurality).unwrap().synthesized(Target::Leaderless).unwrap().network.species_count()
    };
    assert!(species_for(1) == 5 && species_for(6) <= 70 && species_for(600) <= 100 * species_for(6));
}

#[test]
fn the_corner_cases_are_decided_on_each_target() {
    for (text, target) in [
        "true",
        "3 > 4",
        "a - a == 0",
        "a >= 2 && b >= 0",
        "a > b || a <= b || c > 1",
        "(-a - 2*b) % 5 == 1",
        "(a - b - 7) % -4 >= 2",
        "total >= 1",
        "total == 1",
        "a + b == total",
        "a + b >= 3 && total % 2 == 0",
        "a % 3 == b % 2",
        "(a > b) == (a >= 2)",
        "(a > b) != (b % 2 == 0) != (a >= 2)",
        "(7*a + 2*b) % 23 >= 8",
        "(7*a - 2*b) % 32 == 5 || (7*a - 2*b) % 32 > 27",
        "5*a - 3*b > 2 && 5*a - 3*b < 9 || 5*a - 3*b < -4",
        "10^30 * a + (10^30 + 1) * b > 2 * 10^30",
    ]
    .into_iter()
    .cartesian_product([Target::Protocol, Target::Leader, Target::Leaderless])
    {
        let predicate = Predicate::parse(text).unwrap();
        let network = predicate.synthesized(target).unwrap().network;
        assert_shape(&network);
        // The election of so long a constant has too many orders to search.
        let least = if target == Target::Leaderless && text.contains("10^30") { 0 } else { 3 };
        assert!(searched_answers(&predicate, &network, 3).len() >= least, "{text} on {target}");
    }
}

//! The constraints with pp2crn's own solver, against exhaustive search.

use super::subjects::of_function;
use super::*;

#[test]
fn it_is_right_on_random_networks_with_strays_and_crashes() {
    let mut tally = Tally::default();
    for (network, options) in seeds(150).map(random_question) {
        tally.check(&network, BUILT_IN, &options);
    }
    tally.expect("own solver, random", &[("proved", 40), ("refuted", 25)]);
}

#[test]
fn it_is_right_on_mutants_of_functions_and_predicates() {
    let mut tally = Tally::default();
    let functions = seeds(30).map(of_function).filter(|network| network.reaction_count() > 1);
    for network in mutants_of(functions.chain(seeds(10).filter_map(of_predicate)), 8) {
        tally.check(&network, BUILT_IN, &ProveOptions::default());
    }
    tally.expect("own solver, mutants", &[("proved", 50), ("refuted", 50)]);
}

/// No search of small inputs would see these.
#[test]
fn it_finds_a_claim_that_is_wrong_only_for_large_counts() {
    for (function, wrong) in [
        ("a / 97", "(a + a / 5000) / 97"),
        ("(3*a + b) % 90", "if b == 1234 && a == 7 { 0 } else { (3*a + b) % 90 }"),
        ("min(b, a) % 3", "min(b, a, 1000) % 3"),
        ("max(a, 2*b)", "min(max(a, 2*b), a + 3000)"),
        ("if a % 61 == 60 { b } else { 0 }", "if a % 61 == 60 && a < 900 { b } else { 0 }"),
    ] {
        let function = Predicate::parse_function(function, &[], Default::default()).unwrap();
        let network = function.synthesized(Target::Leaderless).unwrap().network;
        let mut options = ProveOptions::default();
        let verdict =
            |options: &ProveOptions| attempt(&network, BUILT_IN, options, 3_000_000).1.unwrap().conclusion;
        assert!(matches!(verdict(&options), Conclusion::Proved), "{wrong}");
        options.claims.ensures = Some(Claim::parse(&format!("[y] == {wrong}")).unwrap());
        let Conclusion::Refuted { counts, .. } = verdict(&options) else { panic!("{wrong} is not refuted") };
        assert!(counts.iter().sum::<BigInt>() > 900.into(), "{wrong}");
    }
}

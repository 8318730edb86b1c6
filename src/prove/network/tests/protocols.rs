//! The methods for large protocols, without a solver from outside.

use super::*;

const POLLS: u32 = 3_000_000;

fn protocol(predicate: &str) -> Network {
    Predicate::parse(predicate).unwrap().synthesized(Target::Protocol).unwrap().network
}

fn settle(network: &Network, method: Tactic, claim: &str) -> Settlement {
    let mut options = ProveOptions::default();
    options.claims.decides = Some(Claim::parse(claim).unwrap());
    attempt(network, method, &options, POLLS).1.unwrap()
}

/// Each with a claim that is off by one, and the least input on which they differ.
const CASES: [(Tactic, &str, &str, &[u8]); 6] = [
    (Tactic::Pooling, "a + b + 2*c >= 41 || c % 24 < 18", "a + b + 2*c >= 42 || c % 24 < 18", &[0, 1, 20]),
    (
        Tactic::Pooling,
        "(3*a + b) % 5 == 1 || (a + 2*b) % 7 < 3",
        "(3*a + b) % 5 == 1 || (a + 2*b) % 7 < 4",
        &[1, 1],
    ),
    (Tactic::Pooling, "a + 3*b > 13 || 2*a + b < 11", "a + 3*b > 12 || 2*a + b < 11", &[4, 3]),
    (BY_PARTS, "a >= 20 && b >= 20", "a >= 20 && b >= 21", &[20, 20]),
    (BY_PARTS, "a > b && a > c && a > d", "a > b && a > c && a >= d", &[1, 0, 0, 1]),
    (BY_PARTS, "a > b && (a + b) % 5 == 2", "a >= b && (a + b) % 5 == 2", &[1, 1]),
];

#[test]
fn a_shuffled_protocol_is_proved_and_a_claim_that_is_off_by_one_is_refuted() {
    for (method, right, wrong, input) in CASES {
        let shuffled = mutant(&protocol(right), 0);
        let proved = settle(&shuffled, method, right);
        let expected = if method == BY_PARTS { ProofMethod::Parts } else { ProofMethod::Pooling };
        assert!(proved.is_proof() && proved.method == expected, "{right}");
        assert_eq!(proved.solver, (method == BY_PARTS).then_some(SolverKind::BuiltIn), "{right}");
        let Conclusion::Refuted { counts, trace } = settle(&shuffled, method, wrong).conclusion else {
            panic!("{wrong}")
        };
        assert_eq!(
            (counts, trace.is_some()),
            (input.iter().map(|&count| count.into()).collect(), true),
            "{wrong}"
        );
    }
}

#[test]
fn a_wrong_header_is_refuted_at_the_edge_of_its_claim() {
    let mut text = Vec::new();
    protocol("a >= 100 && b >= 100").write(Format::Crn, &mut text).unwrap();
    let network = parse(&String::from_utf8(text).unwrap().replace("b >= 100", "b >= 101"));
    let Conclusion::Refuted { counts, .. } = settle(&network, BY_PARTS, "a >= 100 && b >= 101").conclusion
    else {
        panic!()
    };
    assert_eq!(counts, [100.into(), 100.into()]);
}

#[test]
fn pooling_and_parts_are_right_on_mutants() {
    let mut tallies = [Tally::default(), Tally::default()];
    for (method, predicate, ..) in CASES {
        let network = protocol(predicate);
        for mutant in seeds(16).map(|seed| mutant(&network, seed)) {
            let options = ProveOptions::default();
            let (cases, settled) = attempt(&mutant, method, &options, POLLS);
            tallies[usize::from(method == BY_PARTS)].judge(&mutant, &options, &cases, settled);
        }
    }
    tallies[0].expect("pooling", &[("proved", 4), ("refuted", 3), ("does not apply", 5)]);
    tallies[1].expect("parts", &[("proved", 4), ("does not apply", 5)]);
}

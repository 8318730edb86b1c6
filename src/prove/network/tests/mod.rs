//! Each method alone, without the search of small inputs, is held to exhaustive search.
//!
//! `cargo test --lib prove::network -- --include-ignored --nocapture` prints the tallies.

#[cfg(feature = "cli")]
mod alone;
mod coverability;
mod own_solver;
mod protocols;
mod subjects;
mod z3;

use std::collections::BTreeMap;

use itertools::Itertools;
use rand::{RngExt, SeedableRng};

use super::election::Election;
use super::*;
use crate::compile::protocol::CompileOptions;
use crate::support::{Budget, Halt, Meter};
use crate::tests::generate::Generator;
use crate::tests::seeds;
use crate::{Claim, Format, Predicate, Target};
use subjects::{Random, mutant, of_decider, of_predicate, parse, random_network};
use z3::Z3;

/// No method need end, so each gets this much work.
const MOST_POLLS: u32 = 15_000;
const BYTES: u64 = 1 << 30;
/// For the search of all small inputs of one network.
const CONFIGURATIONS: u64 = 30_000;

#[derive(Default)]
struct Tally(BTreeMap<String, usize>);

const BUILT_IN: Tactic = Tactic::Constraints(SolverKind::BuiltIn);
const BY_Z3: Tactic = Tactic::Constraints(SolverKind::Outside);
const BY_PARTS: Tactic = Tactic::Parts(SolverKind::BuiltIn);

fn attempt(
    network: &Network,
    tactic: Tactic,
    options: &ProveOptions,
    polls: u32,
) -> (Cases, Result<Settlement, Halt>) {
    let claims = &options.claims.or(network.claims());
    let (cases, meter) = (Cases::of_network(network, options.noise), Meter::counting(polls));
    let budget = &Budget::new(&meter, BYTES);
    let z3 = OutsideSolver::new("z3", &|| Ok(Box::new(Z3::start())));
    let answer = with_prover(network, claims, &cases, options.crashes, budget, |prover| {
        let may_elect = options.crashes == 0 && claims.always.is_none();
        if tactic == Tactic::Election && !may_elect {
            return Ok(None);
        }
        prover.attempt(tactic, &mut Process::new(Some(&z3), budget), budget)
    });
    (cases, answer.and_then(|answer| answer.ok_or(Halt::GaveUp("it does not apply".to_owned()))))
}

impl Tally {
    /// A proof must survive a search of the small inputs, and a refutation a search of its own.
    fn check(&mut self, network: &Network, tactic: Tactic, options: &ProveOptions) {
        let (cases, settled) = attempt(network, tactic, options, MOST_POLLS);
        self.judge(network, options, &cases, settled);
    }

    fn judge(
        &mut self,
        network: &Network,
        options: &ProveOptions,
        cases: &Cases,
        settled: Result<Settlement, Halt>,
    ) {
        let claims = options.claims.or(network.claims());
        let refuter = Refuter::new(Subject::Network(network), &claims, options.crashes).unwrap();
        let finder = Finder { refuter, cases };
        let meter = Meter::counting(u32::MAX);
        let budget = &Budget::new(&meter, BYTES);
        let context = || {
            let mut text = Vec::new();
            network.write(Format::Crn, &mut text).unwrap();
            format!("{options:?}\n{}", String::from_utf8(text).unwrap())
        };
        let outcome = match settled.map(|settled| settled.conclusion) {
            Ok(Conclusion::Proved) => {
                let refuted = finder.refute_small(CONFIGURATIONS, budget).unwrap();
                assert!(refuted.is_none(), "a false proof: {refuted:?}\n{}", context());
                "proved"
            }
            Ok(Conclusion::Refuted { counts, .. }) => {
                match finder.search(&counts, &budget.for_search(CONFIGURATIONS)).unwrap() {
                    Found::Sound { .. } => panic!("a false refutation, for {counts:?}:\n{}", context()),
                    Found::Fault(_) => "refuted",
                    Found::Nothing => "refuted beyond the search",
                }
            }
            Ok(other) => panic!("{other:?}\n{}", context()),
            Err(Halt::GaveUp(reason)) => {
                let kinds = [
                    "none of its rules",
                    "is missing",
                    "never meet",
                    "fall into",
                    "another unit",
                    "raise the alarm",
                    "offset",
                    "does not apply",
                ];
                kinds.into_iter().find(|kind| reason.contains(kind)).unwrap_or("gave up")
            }
            Err(Halt::Mistake(mistake)) if mistake.message().contains("nothing to prove") => "vacuous",
            Err(Halt::Mistake(mistake)) => panic!("{mistake}\n{}", context()),
            Err(_) => "out of work",
        };
        *self.0.entry(outcome.to_owned()).or_default() += 1;
    }

    #[track_caller]
    #[expect(clippy::print_stdout, reason = "the benchmarks quote the tallies")]
    fn expect(&self, what: &str, least: &[(&str, usize)]) {
        println!("{what}: {:?}", self.0);
        assert!(least.iter().all(|(outcome, least)| self.0.get(*outcome) >= Some(least)), "{:?}", self.0);
    }
}

fn mutants_of(networks: impl Iterator<Item = Network>, each: u64) -> impl Iterator<Item = Network> {
    networks
        .zip(0..)
        .flat_map(move |(network, number)| (0..each).map(move |seed| mutant(&network, number * each + seed)))
}

#[test]
fn the_counters_are_right_on_mutants_of_leader_networks() {
    let mut tally = Tally::default();
    for network in mutants_of(seeds(24).filter_map(|seed| of_decider(seed, Target::Leader)), 16) {
        tally.check(&network, Tactic::Counters, &ProveOptions::default());
    }
    tally.expect("counters", &[("proved", 50), ("refuted", 50)]);
}

#[test]
fn the_election_is_right_on_mutants_of_protocols() {
    let mut tally = Tally::default();
    for (network, number) in
        mutants_of(seeds(24).filter_map(|seed| of_decider(seed, Target::Protocol)), 40).zip(0..)
    {
        let options = ProveOptions { noise: [Some(0), Some(1), None][number % 3], ..ProveOptions::default() };
        tally.check(&network, Tactic::Election, &options);
    }
    let breaches =
        ["none of its rules", "is missing", "never meet", "does not apply"].map(|breach| (breach, 3));
    tally.expect("election", &[&[("proved", 50), ("refuted", 5)], &breaches[..]].concat());
}

/// A change deep in the counting shows only on inputs that get that far. No search gets through the elections of so
/// many agents, so a protocol is searched from the end of one.
#[test]
fn mutants_that_are_wrong_only_for_large_inputs_are_never_proved() {
    const THRESHOLD: u64 = 16;
    let text = include_str!("../../../../examples/at_least.pp")
        .replace("param k = 3", &format!("param k = {THRESHOLD}"));
    let mut tally = Tally::default();
    for (target, method) in [(Target::Leader, Tactic::Counters), (Target::Protocol, Tactic::Election)] {
        let network = crate::tests::parse(&text).compile(target.into()).unwrap();
        for mutant in
            seeds(160).filter(|seed| (1..=4).contains(&(seed % 8))).map(|seed| mutant(&network, seed))
        {
            let options = ProveOptions::default();
            let (cases, Ok(Settlement { conclusion: verdict, .. })) =
                attempt(&mutant, method, &options, MOST_POLLS)
            else {
                continue;
            };
            let meter = Meter::counting(u32::MAX);
            let budget = &Budget::new(&meter, BYTES);
            let first_fault = with_prover(&mutant, mutant.claims(), &cases, 0, budget, |prover| {
                let election = Election::find(prover.net, prover.finder).transpose()?;
                let search = |total: u64| match &election {
                    Some(election) => {
                        let budget = &budget.for_search(crate::prove::finder::TRACE_SEARCH);
                        prover.finder.follow(&[total.into()], |input| election.opening(input), budget)
                    }
                    None => prover.finder.search(&[total.into()], &budget.for_search(CONFIGURATIONS)),
                };
                Ok((0..=THRESHOLD + 2).find(|&total| matches!(search(total), Ok(Found::Fault(_)))))
            });
            let outcome = match (verdict, first_fault.unwrap()) {
                (Conclusion::Proved, None) => "proved",
                (Conclusion::Refuted { counts, .. }, Some(total)) if counts == [total.into()] => {
                    if total >= THRESHOLD / 2 { "refuted from 8 on" } else { "refuted" }
                }
                (Conclusion::Refuted { trace: None, .. }, _) => "refuted beyond the search",
                (Conclusion::Refuted { counts, .. }, None) if counts[0] > (THRESHOLD + 2).into() => {
                    "refuted from 8 on"
                }
                (verdict, fault) => panic!("{verdict:?}, but the first fault is {fault:?}"),
            };
            *tally.0.entry(outcome.to_owned()).or_default() += 1;
        }
    }
    tally.expect("large inputs", &[("proved", 5), ("refuted from 8 on", 15)]);
}

/// Each change leaves the reactions in the shape of the rules, so only its own premise can catch it.
#[test]
fn each_premise_of_the_election_is_checked() {
    let program = crate::tests::parse(
        "registers x, y; decides total >= 1; proc main() { output false; while !detect x { if detect y { y -> x; } } output true; }",
    );
    let mut text = Vec::new();
    program.compile(Target::Protocol.into()).unwrap().write(Format::Crn, &mut text).unwrap();
    let text = String::from_utf8(text).unwrap();
    let without = |is_dropped: &dyn Fn(&str) -> bool| {
        text.lines().filter(|line| !(line.contains(" -> ") && is_dropped(line))).join("\n")
    };
    let lone_alarm = "\nStart_F + A_F -> D_F + A_F";
    for (changed, reason) in [
        (text.replace("W_T + R_y_F -> W_T + R_y_T", "W_T + R_y_F -> W_T + R_x_T"), "into another unit"),
        (without(&|line| line.starts_with("D_F + D_F")), "`D_F + D_F` is missing"),
        (without(&|line| line.starts_with("D_F + W_T")), "is missing"),
        (without(&|line| line.starts_with("A_T + A_holding_T")), "is missing"),
        (without(&|line| line.contains("A_holding_T -> D_F")), "may never meet the auditor"),
        (text.clone() + "\nStart_F + R_x_F -> Start_F + R_y_F", "none of its rules"),
        (text.clone() + "\nA_F + A_F -> A_holding_F + Start_F", "none of its rules"),
        (text.clone() + lone_alarm, "a lone control may raise the alarm"),
        (
            text.replace("#! offset: 3", "#! offset: 2").replace("total >= 1", "total >= 2"),
            "less than the number of roles",
        ),
    ] {
        let (_, settled) = attempt(&parse(&changed), Tactic::Election, &ProveOptions::default(), MOST_POLLS);
        let Err(Halt::GaveUp(found)) = settled else { panic!("{reason}\n{changed}") };
        assert!(found.contains(reason), "{reason}: {found}");
    }
}

#[test]
fn every_compiled_protocol_meets_the_premises() {
    for seed in seeds(150) {
        let text = match seed % 3 {
            0 => Generator::new(seed).arbitrary(false),
            1 => Generator::with_many_registers(seed).arbitrary(false),
            _ => Generator::new(seed).with_copies(),
        };
        let options =
            CompileOptions { optimize: seed % 4 > 0, compact: seed % 5 > 0, ..Target::Protocol.into() };
        let network = crate::tests::parse(&format!("{text} decides true;")).compile(options).unwrap();
        let (_, settled) =
            attempt(&mutant(&network, 8 * seed), Tactic::Election, &ProveOptions::default(), 2_000);
        if let Err(Halt::GaveUp(reason)) = settled {
            assert!(reason.contains("from a spread"), "{reason}\n{text}");
        }
    }
}

#[test]
fn claims_on_swapped_registers_are_judged_through_the_map() {
    let mut tally = Tally::default();
    for seed in seeds(90) {
        let text = Generator::new(seed).arbitrary(false).replacen(
            "output false;",
            "output false; if detect a { swap a, b; }",
            1,
        );
        let claim = [
            "ensures [a] == 0",
            "ensures [b] <= 1 || [a] >= 1",
            "always [a] + [b] == total",
            "always [a] >= 1 || [b] >= 1 || total == 0",
            "ensures [b] == 0",
        ][seed as usize % 5];
        let (target, method) =
            [(Target::Leader, Tactic::Counters), (Target::Protocol, Tactic::Election)][seed as usize % 2];
        let network = crate::tests::parse(&format!("{text} {claim};")).compile(target.into()).unwrap();
        if network.registers[0].pointers().next().is_some() {
            tally.check(&network, method, &ProveOptions::default());
        }
    }
    tally.expect("swapped", &[("proved", 5), ("refuted", 10)]);
}

/// With a claim that holds for its first inputs, which is the hardest to tell from the truth.
fn random_question(seed: u64) -> (Network, ProveOptions) {
    let random = &mut Random::seed_from_u64(seed);
    let network = parse(&random_network(random));
    let (noise, crashes) = [(0, 0), (0, 0), (1, 0), (0, 1), (1, 1), (2, 0)][random.random_range(0..6)];
    let mut options =
        ProveOptions { noise: (noise < 2).then_some(noise), crashes, ..ProveOptions::default() };
    let texts: &[&str] = match seed % 3 {
        0 => &[
            "true",
            "false",
            "a >= 1",
            "b >= 1",
            "a == 0",
            "total >= 2",
            "total < 2",
            "a > b",
            "total % 2 == 1",
        ],
        _ => &[
            "[S0] == 0",
            "[S0] <= 1",
            "[S1] <= b",
            "[S0] + [S1] <= total",
            "[S0] == 0 || [S1] == 0",
            "[S0] >= a",
        ],
    };
    let claims_for = |text: &&str| {
        let mut claims = Claims::default();
        *[&mut claims.decides, &mut claims.ensures, &mut claims.always][seed as usize % 3] =
            Some(Claim::parse(text).unwrap());
        claims
    };
    let score = |claims: &Claims| {
        let refuter = Refuter::new(Subject::Network(&network), claims, 0).unwrap();
        let cases = Cases { names: network.input_names(), inputs: 2, noise: Some(0) };
        let finder = Finder { refuter, cases: &cases };
        let is_sound = |counts: &&[u8; 2]| {
            let meter = Meter::counting(500);
            let found = finder.search(&counts.map(BigInt::from), &Budget::new(&meter, BYTES).for_search(500));
            matches!(found, Ok(Found::Sound { .. }))
        };
        [[1, 0], [0, 1], [1, 1], [2, 0], [0, 2], [2, 1], [2, 2]].iter().filter(is_sound).count()
    };
    options.claims = texts.iter().map(claims_for).max_by_key(score).unwrap();
    (network, options)
}

#[test]
fn the_counters_are_right_on_random_networks_with_strays_and_crashes() {
    let mut tally = Tally::default();
    for (network, options) in seeds(150).map(random_question) {
        tally.check(&network, Tactic::Counters, &options);
    }
    tally.expect("counters, random", &[("proved", 20), ("refuted", 20)]);
}

#[test]
fn the_inputs_of_a_finite_assumption_are_those_that_satisfy_it() {
    let names = ["a".to_owned(), "b".to_owned()];
    for text in [
        "a + 2*b <= 7 && a % 2 == 1",
        "a == 1 && b == 2 || a < 3 && b < a",
        "total <= 4 && a != b",
        "a <= 3 && b <= a + 1",
    ] {
        let claim = Claim::parse(text).unwrap();
        let formula = claim.linear(&mut crate::language::claim::linear::Affine::of_inputs(&names)).unwrap();
        let holds = |&(a, b): &(u64, u64)| {
            let question = crate::language::claim::Question {
                total: a + b,
                named: names.iter().cloned().zip([a, b]).collect(),
            };
            claim.holds_for(&question).unwrap()
        };
        let expected = (0..12).cartesian_product(0..12).filter(holds).map(|(a, b)| vec![a, b]).collect_vec();
        assert_eq!(
            finite::members(&formula, 2, &Budget::new(&Meter::counting(MOST_POLLS), BYTES))
                .map(|found| found.into_iter().sorted().collect()),
            Some(expected),
            "{text}"
        );
    }
}

#[test]
#[ignore = "needs z3"]
fn the_constraints_are_right_on_random_networks_with_strays_and_crashes() {
    let mut tally = Tally::default();
    for (network, options) in seeds(300).map(random_question) {
        tally.check(&network, BY_Z3, &options);
    }
    tally.expect("constraints, random", &[("proved", 50), ("refuted", 50)]);
}

#[test]
#[ignore = "needs z3"]
fn the_constraints_are_right_on_mutants() {
    let mut tally = Tally::default();
    let networks = seeds(20)
        .filter_map(of_predicate)
        .chain(seeds(4).filter_map(|seed| of_decider(seed, Target::Leader)));
    for network in mutants_of(networks, 8) {
        tally.check(&network, BY_Z3, &ProveOptions::default());
    }
    tally.expect("constraints", &[("proved", 15), ("refuted", 25)]);
}

#[test]
#[ignore = "needs z3"]
fn a_certificate_fails_if_any_lemma_is_false_and_needs_its_lemmas() {
    let of_predicate =
        |text: &str| Predicate::parse(text).unwrap().synthesized(Target::Protocol).unwrap().network;
    let of_program = |text: &str| crate::tests::parse(text).compile(Target::Leader.into()).unwrap();
    let of_function = |text: &str| {
        Predicate::parse_function(text, &[], Default::default())
            .unwrap()
            .synthesized(Target::Leaderless)
            .unwrap()
            .network
    };
    let mut kinds = Vec::new();
    for network in [
        parse("#! input: L\n#! ensures: [L] == 1 && [F] == total - 1\n#! always: [L] >= 1\nL + L -> L + F"),
        of_predicate("a > b"),
        of_predicate("total % 5 == 1"),
        of_predicate("total >= 13"),
        of_function("total / 7"),
        of_program(include_str!("../../../../examples/nonempty.pp")),
        of_program(
            include_str!("../../../../examples/at_least.pp").replace("param k = 3", "param k = 1").as_str(),
        ),
    ] {
        let (_, settled) = attempt(&network, BY_Z3, &ProveOptions::default(), u32::MAX);
        let certificate = settled.ok().and_then(|settled| settled.certificate).unwrap();
        assert!(z3::answers(&certificate).iter().all(|answer| answer == "unsat"));

        let lemmas = certificate.lines().filter(|line| line.starts_with("(define-fun lemma")).collect_vec();
        let with_body = |lemma: &str, body: &dyn Fn(&str) -> String| {
            let (head, old) = lemma.split_once(") Bool ").unwrap();
            format!("{head}) Bool {})", body(old.strip_suffix(')').unwrap()))
        };
        for lemma in &lemmas {
            // The second is still true of small counts.
            let count = lemma.split(['(', ' ']).find(|word| word.starts_with('b')).unwrap_or("100");
            for falsified in [
                with_body(lemma, &|_| "false".to_owned()),
                with_body(lemma, &|old| format!("(and {old} (< {count} 100))")),
            ] {
                assert!(
                    z3::answers(&certificate.replace(lemma, &falsified)).contains(&"sat".to_owned()),
                    "{falsified}"
                );
            }
        }
        let emptied = lemmas.iter().fold(certificate.clone(), |text, lemma| {
            text.replace(lemma, &with_body(lemma, &|_| "true".to_owned()))
        });
        assert!(z3::answers(&emptied).contains(&"sat".to_owned()));
        kinds.extend(
            ["ranking", "modulo", "exactly", "trap condition", "siphon", "in turn", "Only reaction"]
                .into_iter()
                .filter(|kind| certificate.contains(kind)),
        );
    }
    assert!(kinds.iter().unique().count() >= 6, "{kinds:?}");
}

//! Random programs mean the same at every stage.

use std::collections::BTreeSet;

use itertools::Itertools;
use rand::RngExt;

use super::generate::Generator;
use super::interpreter::State;
use super::reference::{self, Explored};
use super::{parse, seeds};
use crate::compile::protocol::CompileOptions;
use crate::language::claim::Claims;
use crate::language::program::MAIN;
use crate::network::Disturbance;
use crate::support::UNWATCHED;
use crate::verify::{Subject, VerifyOptions};
use crate::{Format, Input, Network, Outcome, Program, Source, Target};

fn compiled(program: &Program, target: Target, optimize: bool, input: &Input) -> Network {
    let mut network = program.compile(CompileOptions { optimize, ..target.into() }).unwrap();
    network.set_input(input).unwrap();
    network
}

/// The engine's answer with its count of configurations, or `None` at the limit.
fn searched(subject: Subject, inputs: &[Input], noise: u64) -> Option<(Option<bool>, u64)> {
    let (inputs, disturbance) = (inputs.into(), Disturbance { noise, crashes: 0 });
    let options = VerifyOptions { inputs, disturbance, max_configurations: 60_000, ..Default::default() };
    let verification = subject.verify(&options, UNWATCHED).unwrap();
    let configurations =
        serde_json::to_value(&verification).unwrap()["rows"][0]["configurations"].as_u64().unwrap();
    (verification.outcome() != Outcome::Undecided).then(|| (verification.answers()[0], configurations))
}

#[test]
fn the_engine_agrees_with_the_naive_checker_on_programs() {
    let mut answers = Vec::new();
    for (seed, total) in seeds(150).cartesian_product(0..=2) {
        let text = if seed % 2 == 0 {
            Generator::new(seed).arbitrary(false)
        } else {
            Generator::new(seed).decider()
        };
        let program = parse(&text);
        let starts = State::starts(&program, total);
        let explored = Explored::new(starts.clone(), usize::MAX, |state| {
            if state.is_restarting() { starts.clone() } else { state.successors(&program) }
        });
        let expected = explored.unwrap().answer(|state| Some(state.output));
        let found = searched(Subject::Program(&program), &[Input::Total(total.into())], 0).unwrap().0;
        assert_eq!(found, expected, "total {total}\n{text}");
        answers.push(found);
    }
    assert!(answers.into_iter().counts().values().filter(|&&count| count > 30).count() == 3);
}

#[test]
fn the_engine_agrees_with_the_naive_checker_on_networks() {
    let mut answers = Vec::new();
    for seed in seeds(400) {
        let random = &mut Generator::new(seed).random;
        let mut side = |most| {
            (0..random.random_range(1..=most))
                .map(|_| format!("S{}", random.random_range(0..4)))
                .collect_vec()
        };
        let reactions = (0..5).map(|_| {
            let reactants = side(3);
            format!("{} -> {}", reactants.join(" + "), side(reactants.len()).join(" + "))
        });
        let text = format!(
            "#! true: S0 S1\n#! false: S2\nS0 @i 1; S1 @i 1; S2 @i 2; S3 @i 2\n{}",
            reactions.format("\n")
        );
        let network = Network::parse(&Source::new("random.crn", &*text)).unwrap();
        let explored = reference::explore(&network, usize::MAX).unwrap();
        let (found, configurations) = searched(Subject::Network(&network), &[], 0).unwrap();
        assert_eq!(found, explored.answer(|counts| reference::output(&network, counts)), "{text}");
        assert!(found.is_none() || configurations == explored.states.len() as u64, "{text}");
        answers.push(found);
    }
    assert_eq!(answers.into_iter().unique().count(), 3);
}

/// Compares more than the answer: each final content of the registers, with swaps resolved.
#[test]
fn leader_networks_end_as_their_programs_do() {
    let mut compared = 0;
    for (seed, optimize) in seeds(400).cartesian_product([false, true]) {
        let mut generator =
            if seed % 4 == 3 { Generator::with_many_registers(seed) } else { Generator::new(seed) };
        let text = generator.arbitrary(true);
        let program = parse(&text);
        let counts = program.registers.iter().map(|_| generator.random.random_range(0..=2_u8)).collect_vec();
        let input = Input::Named(
            program.input_names().into_iter().zip(counts.iter().map(|&count| count.into())).collect(),
        );
        let start = State::calling(&program, MAIN, counts, false);
        let expected = Explored::new(vec![start], usize::MAX, |state| state.successors(&program)).unwrap();
        let network = compiled(&program, Target::Leader, optimize, &input);
        let Some(found) = reference::explore(&network, 5_000) else { continue };

        let of_program = |state: &State| {
            (Some(state.output), state.registers.iter().map(|&count| count.into()).collect_vec())
        };
        let of_network = |counts: &Vec<u8>| {
            (reference::output(&network, counts), network.register_counts(|id| counts[id.index()].into()))
        };
        let context = format!("input {input}, optimize {optimize}\n{text}");
        assert_eq!(
            found.answer(|counts| of_network(counts).0),
            expected.answer(|state| Some(state.output)),
            "{context}"
        );
        let (ends, expected_ends) = (found.final_views(of_network), expected.final_views(of_program));
        if !optimize && program.swap_classes().iter().all(|class| class.len() == 2) {
            assert_eq!(ends, expected_ends, "{context}");
        } else {
            // A swap may take no step or several, so a loop may flicker on one side only.
            let dead = expected.states.iter().zip(&expected.edges).filter(|(_, edges)| edges.is_empty());
            assert!(dead.map(|(state, _)| of_program(state)).all(|end| ends.contains(&end)), "{context}");
            let unordered =
                |(output, counts): (_, Vec<u128>)| (output, counts.into_iter().sorted().collect_vec());
            let resting = expected.final_views(|state| unordered(of_program(state)));
            let possible = expected
                .states
                .iter()
                .map(of_program)
                .filter(|view| resting.contains(&unordered(view.clone())));
            assert!(ends.is_subset(&possible.collect::<BTreeSet<_>>()), "{context}");
        }
        compared += 1;
    }
    assert!(compared > 650, "{compared}");
}

/// Calls `check` with each program that has an answer for a total, and returns its count of trues.
fn count_on_deciders(
    usual_seeds: u64,
    mut check: impl FnMut(&Program, &Input, bool, &mut Generator, &str) -> bool,
) -> usize {
    let cases = seeds(usual_seeds).cartesian_product(0..=2).filter(|&(seed, total)| {
        let (mut generator, input) = (Generator::new(seed), Input::Total(total));
        let text = if seed % 4 == 3 { generator.arbitrary(false) } else { generator.decider() };
        let program = parse(&text);
        let answer = searched(Subject::Program(&program), std::slice::from_ref(&input), 0).unwrap().0;
        answer.is_some_and(|answer| {
            check(&program, &input, answer, &mut generator, &format!("total {total}\n{text}"))
        })
    });
    cases.count()
}

/// False if the search was too large to tell.
pub fn gives(subject: Subject, inputs: &[Input], noise: u64, answer: bool, context: &str) -> bool {
    searched(subject, inputs, noise)
        .inspect(|(found, _)| assert_eq!(*found, Some(answer), "{context}"))
        .is_some()
}

#[test]
fn machines_and_networks_give_the_programs_answer() {
    let compared = count_on_deciders(60, |program, input, answer, _, context| {
        let networks = [Target::Leader, Target::Protocol].into_iter().cartesian_product([true, false]);
        let searched = networks.filter(|&(target, optimize)| {
            let network = compiled(program, target, optimize, input);
            gives(
                Subject::Network(&network),
                &[],
                0,
                answer,
                &format!("{target}, optimize {optimize}, {context}"),
            )
        });
        gives(Subject::Machine(program), std::slice::from_ref(input), 0, answer, context)
            && searched.count() == 4
    });
    assert!(compared > 60, "{compared}");
}

/// The election has so many configurations that only the smallest cases can be searched.
#[test]
fn paper_networks_give_the_programs_answer() {
    let compared = count_on_deciders(16, |program, input, answer, _, context| {
        *input != Input::Total(2)
            && gives(
                Subject::Network(&compiled(program, Target::Paper, false, input)),
                &[],
                0,
                answer,
                context,
            )
    });
    assert!(compared > 15, "{compared}");
}

#[test]
fn protocols_count_stray_molecules_as_input() {
    let compared = count_on_deciders(50, |program, input, answer, generator, context| {
        let mut network =
            compiled(program, Target::Protocol, generator.random.random_bool(0.7), &Input::Total(0));
        let &Input::Total(strays @ 1..) = input else { return false };
        for _ in 0..strays {
            let species = generator.random.random_range(0..network.species.len());
            network.species[species].initial += 1;
        }
        let present = network
            .species
            .iter()
            .filter(|species| species.initial > 0)
            .map(|species| &species.name)
            .join(" ");
        gives(Subject::Network(&network), &[], 0, answer, &format!("from {present}, {context}"))
    });
    assert!(compared > 30, "{compared}");
}

#[test]
fn every_refutation_replays() {
    let mut replayed = 0;
    for seed in seeds(100) {
        let program = parse(&Generator::new(seed).arbitrary(false));
        let network = program.compile(Target::Leader.into()).unwrap();
        let claims =
            Claims { decides: Some(program.parse_claim("total == 1").unwrap()), ..Claims::default() };
        let options =
            VerifyOptions { inputs: vec![Input::Total(1), Input::Total(2)], claims, ..Default::default() };
        for subject in [Subject::Program(&program), Subject::Machine(&program), Subject::Network(&network)] {
            for trace in subject.verify(&options, UNWATCHED).unwrap().traces() {
                trace.replay(subject, &options).unwrap_or_else(|error| panic!("{error}\n{trace}\n{program}"));
                replayed += 1;
            }
        }
    }
    assert!(replayed > 250, "{replayed}");
}

#[test]
fn a_compiled_network_has_one_verdict_in_memory_as_crn_and_as_json() {
    let mut outcomes = Vec::new();
    for seed in seeds(90) {
        let mut generator = Generator::new(seed);
        let has_inputs = seed % 3 == 0;
        let text = if has_inputs { generator.arbitrary(true) } else { generator.decider() };
        let least = generator.random.random_range(1..=2);
        let ensures =
            ["true", "[a] + [b] <= total", "[b] >= 1 || total < k"][generator.random.random_range(0..3)];
        let claims = format!(
            "param k = {least}; fn big(n) = n >= k; decides big(total); assumes total != 2 * k + 1; ensures {ensures};"
        );
        let program = parse(&(text + &claims));
        let target = if seed % 3 == 1 { Target::Protocol } else { Target::Leader };
        let network = program.compile(target.into()).unwrap();
        let copies = [Format::Crn, Format::Json].map(|format| {
            let mut bytes = Vec::new();
            network.write(format, &mut bytes).unwrap();
            Network::parse(&Source::decode("copy", bytes).unwrap()).unwrap()
        });

        let named = program.input_names().iter().map(|name| format!("{name}=0..=1")).join(",");
        let inputs = Input::parse_all(if has_inputs { &named } else { "0..=1" }).unwrap();
        let options = VerifyOptions { inputs, max_configurations: 3_000, ..Default::default() };
        let stray = network.species[generator.random.random_range(0..network.species.len())].name.clone();
        let last_unit = network.registers.iter().flat_map(|register| &register.units).last().unwrap();
        for init in [None, Some(&stray), Some(&network.species[*last_unit].name)] {
            let [in_memory, crn, json] = [&network, &copies[0], &copies[1]].map(|network| {
                let mut network = network.clone();
                init.iter().for_each(|species| _ = network.pin_count(species, 1).unwrap());
                let verification = Subject::Network(&network)
                    .verify(&options, UNWATCHED)
                    .map_err(|error| error.to_string())?;
                let mut report = serde_json::to_value(verification).unwrap();
                // A trace differs, as a `.crn` file has no source lines.
                report["rows"].as_array_mut().unwrap().iter_mut().for_each(|row| drop(row["trace"].take()));
                Ok::<_, String>((report["outcome"].take(), report["rows"].take()))
            });
            assert!(
                in_memory == crn && in_memory == json,
                "{init:?} {target}\n{program}\n{in_memory:?}\n{crn:?}\n{json:?}"
            );
            outcomes.extend(in_memory.map(|(outcome, _)| outcome.to_string()));
        }
    }
    let tally = outcomes.iter().map(String::as_str).counts();
    assert!(tally["\"confirmed\""] > 15 && tally["\"refuted\""] > 15, "{tally:?}");
}

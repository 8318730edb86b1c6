//! The passes for large protocols, applied to programs that are small enough to search.

use std::collections::BTreeSet;

use itertools::Itertools;
use rand::RngExt;

use super::generate::Generator;
use super::interpreter::State;
use super::properties::gives;
use super::reference::{self, Explored};
use super::{parse, seeds};
use crate::compile::flow::{Calls, Graph, Operation, Passes};
use crate::language::program::MAIN;
use crate::verify::Subject;
use crate::{Network, Program, Target};

const MISS_RATE: f64 = 0.5;

fn compacted(program: &Program) -> (Graph, Network) {
    let passes = Passes { calls: Calls::Pointers, optimize: true, compact: true, limits: program.limits() };
    let graph = passes.prepare(Graph { is_compact: true, ..Graph::new(program) }).unwrap();
    let network = program.compile_graph(&graph, Target::Protocol, true, MISS_RATE).unwrap();
    (graph, network)
}

/// Fires all but the misses. That leaves one agent in each role, and the control about to start.
fn finish_election(network: &mut Network) {
    let reactions = network.reactions().filter(|reaction| reaction.rate != MISS_RATE).collect_vec();
    while let Some(reaction) = reactions.iter().find(|reaction| {
        reaction.reactants.iter().all(|&(id, count)| network.species[id].initial >= count.into())
    }) {
        reaction.reactants.iter().for_each(|&(id, count)| network.species[id].initial -= u64::from(count));
        reaction.products.iter().for_each(|&(id, count)| network.species[id].initial += u64::from(count));
    }
}

#[test]
fn folded_procedures_end_as_their_copies_do() {
    let mut compared = 0;
    for seed in seeds(60) {
        let mut generator = Generator::new(seed);
        let text = generator.with_copies();
        let program = parse(&text);
        let (graph, mut network) = compacted(&program);
        let mut counts = vec![0_u8; program.registers.len()];
        finish_election(&mut network);
        for _ in 0..generator.random.random_range(1..=2) {
            let register = generator.random.random_range(0..counts.len());
            counts[register] += 1;
            let unit = network.registers[register].units[0];
            network.species[unit].initial += 1;
        }
        let context = format!("from {counts:?}\n{text}");
        let Some(found) = reference::explore(&network, 60_000) else { continue };
        let start = State::calling(&program, MAIN, counts, false);
        let expected = Explored::new(vec![start], usize::MAX, |state| state.successors(&program)).unwrap();

        let expected_ends: BTreeSet<(_, Vec<u128>)> = expected.final_views(|state| {
            (Some(state.output), state.registers.iter().map(|&count| count.into()).collect())
        });
        let ends = found.final_views(|counts| {
            (reference::output(&network, counts), network.register_counts(|id| counts[id.index()].into()))
        });
        assert_eq!(ends, expected_ends, "{context}");
        compared +=
            usize::from(graph.nodes.iter().any(|node| matches!(node.operation, Operation::TellApart(_))));
    }
    assert!(compared > 20, "{compared}");
}

/// `one` is called under each output at its own places, so its pointer has values that only one opinion knows.
#[test]
fn a_pointer_with_other_values_under_each_opinion_survives_any_stray() {
    let program = parse(
        "registers x, y;
         proc main() { output false; while !one() { one(); } output true; while true { one(); } }
         proc one() {
             if detect y { y -> x; }
             if !detect x { while detect y { y -> x; } return false; }
             for i in 0..3 { if detect x { x -> y; } if detect y { y -> x; } }
             return true;
         }",
    );
    let (_, network) = compacted(&program);
    let plain = program.compile(Target::Protocol.into()).unwrap();
    assert!(network.species.len() < plain.species.len());
    assert_eq!(network.offset, 4);
    assert!(gives(Subject::Network(&network), &[], 0, false, "no stray"));
    for stray in network.species.indices() {
        let mut noisy = network.clone();
        noisy.species[stray].initial += 1;
        assert!(gives(Subject::Network(&noisy), &[], 0, true, &noisy.species[stray].name));
    }
}

#[test]
fn a_call_returns_though_the_output_is_set_two_calls_down() {
    let program = parse(
        "registers x;
         proc main() { output false; outer(); output false; outer(); output false; }
         proc outer() { for i in 0..3 { inner(); if detect x { x -> x; return; } } }
         proc inner() { for i in 0..4 { output true; if detect x { output false; } } output true; }",
    );
    let (graph, mut network) = compacted(&program);
    assert_eq!(graph.frames.len(), 3);
    finish_election(&mut network);
    let found = reference::explore(&network, 60_000).unwrap();
    assert_eq!(found.answer(|counts| reference::output(&network, counts)), Some(false));
}

/// The order of two detects may change only if they lead to one place, and the second has no other way in.
#[test]
fn sorting_detects_keeps_what_each_leads_to() {
    for condition in [
        "if detect y { output true; } else if detect x { x -> x; }",
        "if (detect z && detect y) || detect x { output true; }",
    ] {
        let program = parse(&format!(
            "registers x, y, z; proc main() {{ output false; while true {{ {condition} }} }}"
        ));
        let (_, mut network) = compacted(&program);
        finish_election(&mut network);
        let unit = network.registers[1].units[0];
        network.species[unit].initial += 1;
        let found = reference::explore(&network, 60_000).unwrap();
        let expected = !condition.contains("detect z");
        assert_eq!(found.answer(|counts| reference::output(&network, counts)), Some(expected), "{condition}");
    }
}

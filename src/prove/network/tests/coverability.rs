//! Coverability is held to the decision diagrams, on networks that restart and swap.

use super::*;
use crate::prove::counters::{Hubs, Technique};

/// The least input that coverability finds wrong, if it has an answer. Diagrams must agree, if they have one.
fn least_wrong(network: &Network, polls_for_diagrams: u32) -> Option<Option<Vec<BigInt>>> {
    let cases = Cases { names: Vec::new(), inputs: 1, noise: Some(0) };
    let meter = Meter::counting(400_000);
    let budget = &Budget::new(&meter, BYTES);
    let found = with_prover(network, network.claims(), &cases, 0, budget, |NetworkProver { net, .. }| {
        let problem = unfold::problem_of(net, &Budget::new(&Meter::counting(60_000), BYTES))?;
        let found =
            Technique::Coverability.analyse(&problem, Hubs::of(&problem).as_ref(), &net.goals, budget)?;
        let meter = Meter::counting(polls_for_diagrams);
        if let Ok(other) =
            Technique::DecisionDiagrams.analyse(&problem, None, &net.goals, &Budget::new(&meter, BYTES))
        {
            assert_eq!(found.settled.outputs, other.settled.outputs);
        }
        Ok(found.least_wrong)
    });
    found.ok()
}

fn threshold(n: u32, claim: &str, optimize: bool) -> Network {
    let text = include_str!("../../../../examples/threshold.pp").replace("total >= k(n)", claim);
    let source = crate::Source::new("threshold.pp", text);
    let program = crate::Program::parse_with(&source, &[("n", &n.to_string())], Default::default()).unwrap();
    program.compile(CompileOptions { optimize, ..Target::Leader.into() }).unwrap()
}

#[test]
fn coverability_finds_the_threshold_of_a_network_with_a_control_for_each_swap() {
    for (claim, wrong) in [("total >= 10", None), ("total >= 9", Some(9)), ("total >= 11", Some(10))] {
        assert_eq!(
            least_wrong(&threshold(2, claim, true), 0),
            Some(wrong.map(|total| vec![total.into()])),
            "{claim}"
        );
    }
}

#[test]
fn coverability_is_right_on_mutants_that_break_the_symmetry() {
    let networks = [false, true].map(|optimize| threshold(1, "total >= 2", optimize));
    let outcomes = mutants_of(networks.into_iter(), 120).map(|mutant| least_wrong(&mutant, 100_000));
    let tally = outcomes.map(|outcome| outcome.map(|wrong| wrong.is_some())).counts();
    assert!(tally.len() == 3 && tally.values().all(|&count| count >= 10), "{tally:?}");
}

//! The network of a function falls silent on the value of plain arithmetic.

use itertools::Itertools;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::expressions::{Expressions, Written};
use super::synthesis::assert_shape;
use super::{reference, seeds};
use crate::language::dataflow::Gate;
use crate::language::program::Goal;
use crate::support::Limits;
use crate::{Input, Network, Predicate, Target};

const MOST_CONFIGURATIONS: usize = 5_000;

fn function(text: &str) -> Predicate {
    Predicate::parse_function(text, &["a".into(), "b".into()], Limits::default())
        .unwrap_or_else(|error| panic!("{error}"))
}

/// On each target that can compute it.
fn networks(function: &Predicate) -> Vec<Network> {
    let targets = [Target::Leader, function.default_target()].into_iter().dedup();
    targets.map(|target| function.synthesized(target).unwrap().network).inspect(assert_shape).collect()
}

fn started(network: &Network, (a, b): (i64, i64)) -> Network {
    let mut started = network.clone();
    started.set_input(&Input::Named(vec![("a".into(), a as u64), ("b".into(), b as u64)])).unwrap();
    started
}

/// Two outputs that share gates. Half of the first ones are 0 for the empty input.
fn random_function(seed: u64, depth: u32) -> Written<[i64; 2]> {
    let mut expressions = Expressions::new(seed);
    let (first, second) = (expressions.integer(depth), expressions.integer(depth - 1));
    let (f, g) = (first.value, second.value);
    let [p, q] = [&f, &g].map(|value| if seed.is_multiple_of(2) { value(0, 0) } else { 0 });
    let (t, u) = (format!("{} - ({p})", first.text), format!("{} - ({q})", second.text));
    let value = move |a, b| [(f(a, b) - p).max(0), (g(a, b) - q).abs()];
    Written { text: format!("y = {t}, z = abs({u})"), value: std::rc::Rc::new(value) }
}

fn has_switch_in_place(function: &Predicate) -> bool {
    let Goal::Compute(function) = &function.goal else { panic!("it is a predicate") };
    function.dataflow.gates.iter().any(|gate| matches!(gate, Gate::Switch { .. }))
}

#[test]
fn every_fair_run_of_a_random_function_falls_silent_on_its_value() {
    let mut values = Vec::new();
    for seed in seeds(200) {
        let Written { text, value } = random_function(seed, 1 + seed as u32 % 3);
        for network in networks(&function(&text)) {
            for (a, b) in (0..=3).cartesian_product(0..=3).sorted_by_key(|(a, b)| a + b) {
                let Some(explored) = reference::explore(&started(&network, (a, b)), MOST_CONFIGURATIONS)
                else {
                    break;
                };
                for end in
                    explored.silent_ends().unwrap_or_else(|| panic!("{text} is not silent at {a}, {b}"))
                {
                    let found = network.outputs.iter().map(|output| i64::from(end[output.index()]));
                    assert_eq!(
                        found.collect_vec(),
                        value(a, b),
                        "{text} at {a}, {b} on {:?}",
                        network.target()
                    );
                }
                values.push(value(a, b)[0]);
            }
        }
    }
    assert!(values.iter().filter(|&&value| value > 0).count() > 400, "{:?}", values.iter().counts());
}

fn assert_runs_end_on(function: &Predicate, value: &dyn Fn(i64, i64) -> Vec<i64>, text: &str) {
    for network in networks(function) {
        for (seed, (a, b)) in
            (0..).zip([(0, 0), (0, 1), (1, 0), (4, 4), (7, 2), (3, 19), (64, 63), (250, 101)])
        {
            let end = reference::run_to_silence(&started(&network, (a, b)), seed);
            let found = network.outputs.iter().map(|output| end[output.index()] as i64);
            assert_eq!(found.collect_vec(), value(a, b), "{text} at {a}, {b} on {:?}", network.target());
        }
    }
}

#[test]
fn runs_of_a_deep_random_function_end_on_its_value() {
    for seed in seeds(300) {
        let Written { text, value } = random_function(seed, 2 + seed as u32 % 4);
        assert_runs_end_on(&function(&text), &|a, b| value(a, b).to_vec(), &text);
    }
}

#[test]
fn switches_that_stay_in_place_give_the_value_too() {
    let mut in_place = 0;
    for seed in seeds(12) {
        let mut expressions = Expressions::new(seed);
        let arms =
            [(); 9].map(|()| (expressions.condition(0), expressions.integer(1), expressions.integer(0)));
        let choices = arms.iter().map(|(test, then, otherwise)| {
            format!("if {} {{ {} }} else {{ {} }}", test.text, then.text, otherwise.text)
        });
        let sum = choices.format(" + ").to_string();
        let total = |a, b| {
            arms.iter()
                .map(|(test, then, otherwise)| {
                    (if (test.value)(a, b) { then } else { otherwise }.value)(a, b)
                })
                .sum::<i64>()
        };
        let text = format!("if ({sum}) % 3 == 0 && total > 0 {{ abs({sum}) / 7 }} else {{ b }}");
        let value = |a, b| vec![if total(a, b) % 3 == 0 && a + b > 0 { total(a, b).abs() / 7 } else { b }];
        in_place += usize::from(has_switch_in_place(&function(&text)));
        assert_runs_end_on(&function(&text), &value, &text);
    }
    assert!(in_place >= 8, "{in_place}");
}

/// Nested `min`, `max` and `abs` of sums.
fn continuous_function(random: &mut Xoshiro256PlusPlus, depth: u32) -> String {
    let factor = random.random_range(-40..=40);
    if depth == 0 {
        return format!("{factor} * {}", ["a", "b", "1"].choose(random).unwrap());
    }
    let [one, other] = [(); 2].map(|()| continuous_function(random, depth - 1));
    match random.random_range(0..4) {
        0 => format!("min({one}, {other})"),
        1 => format!("max({one}, {other})"),
        2 => format!("abs({one} - {other})"),
        _ => format!("({factor} * {one} + {other})"),
    }
}

#[test]
fn a_function_without_division_or_choice_is_rate_independent() {
    for seed in seeds(200) {
        let text = continuous_function(&mut Xoshiro256PlusPlus::seed_from_u64(seed), 1 + seed as u32 % 5);
        assert!(function(&text).synthesized(Target::Leader).unwrap().network.is_rate_independent(), "{text}");
    }
}

/// Whatever is called so must have one end. A difference with real amounts is left to the tests with libRoadRunner.
#[test]
fn a_rate_independent_network_has_one_end() {
    let mut verdicts = Vec::new();
    for seed in seeds(3_000) {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let (mut builder, names) = (Network::builder(), ["A", "B", "C", "D", "E"]);
        names.iter().for_each(|name| _ = builder.species(name, random.random_range(0..3)));
        for _ in 0..random.random_range(2..=4) {
            let (earlier, later) = names.split_at(random.random_range(1..names.len()));
            let [reactants, products] = [(earlier, 1), (later, 0)].map(|(side, least)| {
                (0..random.random_range(least..=2)).map(|_| *side.choose(random).unwrap()).collect_vec()
            });
            builder.reaction(&reactants, &products, 1.0);
        }
        let network = builder.build().unwrap();
        let ends = reference::explore(&network, MOST_CONFIGURATIONS).unwrap().silent_ends().unwrap().len();
        assert!(ends == 1 || !network.is_rate_independent(), "seed {seed}");
        verdicts.push((network.is_rate_independent(), ends == 1));
    }
    let tally = verdicts.into_iter().counts();
    assert!(tally[&(true, true)] > 100 && tally[&(false, false)] > 100, "{tally:?}");
}

#[test]
fn each_divisor_has_its_quotient_and_remainder() {
    for divisor in (2..=41).chain([96, 97, 127, 128, 129, 1_000_003]) {
        let text = format!(
            "q = (97*a + 2*b) / {divisor}, r = (5*b - 31*a) % {divisor}, s = 7*((a + 3) / {divisor} - 3 / {divisor})"
        );
        let value = |a: i64, b: i64| {
            vec![
                (97 * a + 2 * b) / divisor,
                (5 * b - 31 * a).rem_euclid(divisor),
                7 * ((a + 3) / divisor - 3 / divisor),
            ]
        };
        assert_runs_end_on(&function(&text), &value, &text);
    }
}

#[test]
fn the_gates_of_a_random_function_have_its_value_and_its_sign() {
    let mut plainly_natural = 0;
    for seed in seeds(1_000) {
        let Written { text, value } = Expressions::new(seed).integer(1 + seed as u32 % 4);
        let Goal::Compute(function) = function(&text).goal else { panic!("it is a predicate") };
        for (a, b) in (0..6).cartesian_product(0..6).chain([(1000, 3), (5, 777)]) {
            assert_eq!(
                function.dataflow.values(&[a.into(), b.into()]),
                [value(a, b).into()],
                "{text} at {a}, {b}"
            );
            assert!(value(a, b) >= 0 || !function.is_plainly_natural[0], "{text} at {a}, {b}");
        }
        plainly_natural += usize::from(function.is_plainly_natural[0]);
    }
    assert!(plainly_natural > 300, "{plainly_natural}");
}

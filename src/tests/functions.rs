//! The network of a function falls silent on the value of plain arithmetic.

use itertools::Itertools;

use super::expressions::{Expressions, Written};
use super::synthesis::assert_shape;
use super::{reference, seeds};
use crate::dataflow::Gate;
use crate::program::Goal;
use crate::{Input, Limits, Network, Predicate, Target};

const MOST_CONFIGURATIONS: usize = 5_000;

fn function(text: &str) -> Predicate {
    Predicate::parse_function(text, &["a".into(), "b".into()], Limits::default())
        .unwrap_or_else(|error| panic!("{error}"))
}

/// On each target that can compute it.
fn networks(function: &Predicate) -> Vec<Network> {
    let targets = [Target::Leader, function.default_target()].into_iter().dedup();
    targets.map(|target| function.synthesize(target).unwrap().network).inspect(assert_shape).collect()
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

//! The solver against trying every value.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::*;
use crate::prove::network::constraints::Session;
use crate::support::budget::{Budget, Halt, Meter};
use crate::tests::seeds;

const NAMES: [&str; 4] = ["w", "x", "y", "z"];
const VALUES: std::ops::RangeInclusive<i64> = -3..=4;

/// SMT-LIB text, and what it comes to for given values. A truth value is 0 or 1.
type Written = (String, Box<dyn Fn(&[i64]) -> i64>);

fn number(random: &mut Xoshiro256PlusPlus, depth: u32) -> Written {
    let (constant, unknown) = (random.random_range(-9..=9_i64), random.random_range(0..NAMES.len()));
    if depth == 0 {
        return (smt::times(constant, NAMES[unknown]), Box::new(move |values| constant * values[unknown]));
    }
    let [(s, f), (t, g)] = [depth - 1, 0].map(|depth| number(random, depth));
    let modulus = constant.abs() + 2;
    match random.random_range(0..6) {
        0 => (format!("(mod {s} {modulus})"), Box::new(move |values| f(values).rem_euclid(modulus))),
        1 => {
            let (test, holds) = condition(random, 0, depth - 1);
            (
                format!("(ite {test} {s} {t})"),
                Box::new(move |values| if holds(values) == 1 { f(values) } else { g(values) }),
            )
        }
        2 => (format!("(- {s} {t})"), Box::new(move |values| f(values) - g(values))),
        _ => (
            format!("(+ {s} {t} {})", smt::number(constant)),
            Box::new(move |values| f(values) + g(values) + constant),
        ),
    }
}

fn condition(random: &mut Xoshiro256PlusPlus, depth: u32, depth_of_numbers: u32) -> Written {
    type Test = fn(i64, i64) -> bool;
    let comparisons: [(&str, Test); 6] = [
        ("=", |x, y| x == y),
        ("=", |x, y| x == y),
        ("<", |x, y| x < y),
        ("<=", |x, y| x <= y),
        (">", |x, y| x > y),
        (">=", |x, y| x >= y),
    ];
    let connectives: [(&str, Test); 5] = [
        ("and", |p, q| p + q == 2),
        ("or", |p, q| p + q > 0),
        ("=>", |p, q| p <= q),
        ("xor", |p, q| p != q),
        ("=", |p, q| p == q),
    ];
    let (operator, test) = *if depth == 0 { &comparisons[..] } else { &connectives }.choose(random).unwrap();
    let operand = |()| {
        if depth == 0 {
            number(random, depth_of_numbers)
        } else {
            condition(random, depth - 1, depth_of_numbers)
        }
    };
    let [(s, f), (t, g)] = [(); 2].map(operand);
    let (text, is_negated) = (format!("({operator} {s} {t})"), random.random_bool(0.15));
    (
        if is_negated { smt::not(text) } else { text },
        Box::new(move |values| (test(f(values), g(values)) != is_negated).into()),
    )
}

fn with_session<T>(work: impl FnOnce(&mut Session) -> T) -> T {
    let meter = Meter::counting(5_000_000);
    let budget = Budget::new(&meter, 1 << 30);
    work(&mut Session::new(&mut OwnSolver::new(&budget), &budget))
}

#[test]
fn a_random_formula_has_a_solution_exactly_if_one_is_found() {
    let names = NAMES.map(str::to_owned);
    let mut answers = Vec::new();
    for seed in seeds(200) {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut candidates = NAMES.map(|_| VALUES).into_iter().multi_cartesian_product().collect_vec();
        with_session(|session| {
            let (least, most) = (smt::number(*VALUES.start()), VALUES.end());
            NAMES.iter().for_each(|name| {
                session.tell(&format!("(declare-const {name} Int) (assert (<= {least} {name} {most}))"))
            });
            // Conditions are added until nothing is left, so the last answers are the hard ones.
            while !candidates.is_empty() {
                let (text, holds) = condition(random, seed as u32 % 2, 1 + u32::from(seed % 4 == 2));
                candidates.retain(|values| holds(values) == 1);
                session.tell(&smt::assert(&text));
                assert_eq!(session.check(&[]).ok(), Some(!candidates.is_empty()), "seed {seed}: {text}");
                if !candidates.is_empty() {
                    let solution = session
                        .values(&names)
                        .unwrap()
                        .iter()
                        .map(|value| value.try_into().unwrap())
                        .collect_vec();
                    assert!(candidates.contains(&solution), "seed {seed}: {text}");
                }
                answers.push(!candidates.is_empty());
            }
        });
    }
    assert!(answers.len() > 1_000, "{}", answers.len());
}

#[test]
fn a_binary_counter_and_a_quotient_agree_on_unbounded_numbers() {
    for (floor, has_solution) in [(38, false), (37, true)] {
        let bits = (0..7).map(|place| smt::times(1 << place, format!("b{place}")));
        let held = smt::sum(bits);
        with_session(|session| {
            session.tell(&["n", "q", "overflows"].map(smt::declare_count).concat());
            session.tell(&smt::declare_counts("b", 7));
            (0..7).for_each(|place| session.tell(&format!("(assert (<= b{place} 1))")));
            session.tell(&format!(
                "(assert (= (+ (* 7 n) 38) (+ (* 90 overflows) {held}))) (assert (>= {held} {floor}))"
            ));
            session.tell("(assert (<= 0 (- (* 7 n) (* 90 q)) 89)) (assert (not (= q overflows)))");
            assert_eq!(session.check(&[]).ok(), Some(has_solution));
        });
    }
}

#[test]
fn a_number_that_is_too_long_gets_no_answer() {
    let long = "9".repeat(30);
    let script = format!("(declare-const x Int) (assert (> (* {long} (* {long} x)) 1))");
    let outcome = with_session(|session| {
        session.tell(&script);
        session.check(&[])
    });
    assert!(matches!(outcome, Err(Halt::GaveUp(reason)) if reason.contains("125 bits")));
}

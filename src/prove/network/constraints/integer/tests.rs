//! The solver against trying every value.

use itertools::Itertools;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::prove::network::constraints::session::{Backend, Session};
use crate::prove::network::constraints::term::Family::{Counts, Input};
use crate::prove::network::constraints::term::Operator::*;
use crate::prove::network::constraints::term::{
    self, Command, Term, all, apply, at_least, at_most, equal, not, sum, times,
};
use crate::support::{Budget, Halt, Meter};
use crate::tests::seeds;

const UNKNOWNS: usize = 4;
const VALUES: std::ops::RangeInclusive<i64> = -3..=4;

/// A term, and what it comes to for given values. A truth value is 0 or 1.
type Written = (Term, Box<dyn Fn(&[i64]) -> i64>);

fn number(random: &mut Xoshiro256PlusPlus, depth: u32) -> Written {
    let (constant, unknown) = (random.random_range(-9..=9_i64), random.random_range(0..UNKNOWNS));
    if depth == 0 {
        return (times(constant, Input.at(unknown)), Box::new(move |values| constant * values[unknown]));
    }
    let [(s, f), (t, g)] = [depth - 1, 0].map(|depth| number(random, depth));
    let modulus = constant.abs() + 2;
    match random.random_range(0..6) {
        0 => {
            (apply(Modulo, [s, term::number(modulus)]), Box::new(move |values| f(values).rem_euclid(modulus)))
        }
        1 => {
            let (test, holds) = condition(random, 0, depth - 1);
            (
                apply(IfThenElse, [test, s, t]),
                Box::new(move |values| if holds(values) == 1 { f(values) } else { g(values) }),
            )
        }
        2 => (apply(Minus, [s, t]), Box::new(move |values| f(values) - g(values))),
        _ => (sum([s, t, term::number(constant)]), Box::new(move |values| f(values) + g(values) + constant)),
    }
}

fn condition(random: &mut Xoshiro256PlusPlus, depth: u32, depth_of_numbers: u32) -> Written {
    type Test = fn(i64, i64) -> bool;
    let comparisons: [(term::Operator, Test); 6] = [
        (Equal, |x, y| x == y),
        (Equal, |x, y| x == y),
        (Less, |x, y| x < y),
        (AtMost, |x, y| x <= y),
        (Greater, |x, y| x > y),
        (AtLeast, |x, y| x >= y),
    ];
    let connectives: [(term::Operator, Test); 5] = [
        (And, |p, q| p + q == 2),
        (Or, |p, q| p + q > 0),
        (Implies, |p, q| p <= q),
        (Xor, |p, q| p != q),
        (Equal, |p, q| p == q),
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
    let (text, is_negated) = (apply(operator, [s, t]), random.random_bool(0.15));
    (
        if is_negated { not(text) } else { text },
        Box::new(move |values| (test(f(values), g(values)) != is_negated).into()),
    )
}

fn between(least: i64, term: Term, most: i64) -> Term {
    all([at_least(term.clone(), least), at_most(term, term::number(most))])
}

fn with_session<T>(work: impl FnOnce(&mut Session) -> T) -> T {
    let meter = Meter::counting(5_000_000);
    let budget = Budget::new(&meter, 1 << 30);
    work(&mut Session::new(&mut Backend::BuiltIn, &budget))
}

#[test]
fn a_random_formula_has_a_solution_exactly_if_one_is_found() {
    let mut answers = Vec::new();
    for seed in seeds(200) {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut candidates = [VALUES; UNKNOWNS].into_iter().multi_cartesian_product().collect_vec();
        with_session(|session| {
            for unknown in 0..UNKNOWNS {
                session.tell(&[Command::Integer(Input.name(unknown))]);
                session.assert(between(*VALUES.start(), Input.at(unknown), *VALUES.end()));
            }
            // Conditions are added until nothing is left, so the last answers are the hard ones.
            while !candidates.is_empty() {
                let (text, holds) = condition(random, seed as u32 % 2, 1 + u32::from(seed % 4 == 2));
                candidates.retain(|values| holds(values) == 1);
                session.assert(text.clone());
                assert_eq!(session.check(&[]).ok(), Some(!candidates.is_empty()), "seed {seed}: {text}");
                if !candidates.is_empty() {
                    let solution = session
                        .values(Input, 0..UNKNOWNS)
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
    for (least, has_solution) in [(38, false), (37, true)] {
        let held = Counts.weighted((0..7).map(|place| (place, 1 << place)));
        with_session(|session| {
            session.tell(&Input.declare(3).chain(Counts.declare(7)).collect_vec());
            let [n, q, overflows] = [0, 1, 2].map(|unknown| Input.at(unknown));
            (0..7).for_each(|place| session.assert(at_most(Counts.at(place), term::number(1))));
            let counted = sum([times(90, overflows.clone()), held.clone()]);
            session.assert(equal(sum([times(7, n.clone()), term::number(38)]), counted));
            session.assert(at_least(held, least));
            session.assert(between(0, apply(Minus, [times(7, n), times(90, q.clone())]), 89));
            session.assert(not(equal(q, overflows)));
            assert_eq!(session.check(&[]).ok(), Some(has_solution));
        });
    }
}

#[test]
fn a_number_that_is_too_long_gets_no_answer() {
    let long = 10_i128.pow(30) - 1;
    let outcome = with_session(|session| {
        session.tell(&[Command::Integer(Input.name(0))]);
        session.assert(at_least(times(long, times(long, Input.at(0))), 2));
        session.check(&[])
    });
    assert!(matches!(outcome, Err(Halt::GaveUp(reason)) if reason.contains("125 bits")));
}

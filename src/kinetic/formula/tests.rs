//! Random formulas: the tape against the operators, and the intervals against the values within them.

use itertools::Itertools;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::Operator::*;
use super::*;
use crate::tests::seeds;

const OPERATORS: [Operator; 40] = [
    Plus, Times, Min, Max, And, Or, Xor, Minus, Divide, Power, Quotient, Rem, Less, AtMost, Equal, Unequal,
    If, Negate, Not, Abs, Floor, Ceiling, Factorial, Sqrt, Exp, Ln, Log10, Log2, Sin, Cos, Tan, Sinh, Cosh,
    Tanh, Arcsin, Arccos, Arctan, Arcsinh, Arccosh, Arctanh,
];
const EDGES: [f64; 13] =
    [f64::NEG_INFINITY, -7.5, -3.0, -2.0, -1.0, -0.5, 0.0, 0.5, 1.0, 2.0, 3.0, 200.0, f64::INFINITY];

fn random_number(random: &mut Xoshiro256PlusPlus) -> f64 {
    if random.random_bool(0.6) { *EDGES.choose(random).unwrap() } else { random.random_range(-8.0..8.0) }
}

#[test]
fn an_interval_holds_every_value_of_its_operator() {
    for (seed, operator) in seeds(1_500).cartesian_product(OPERATORS) {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let arity = (1..=3).rfind(|&arity| operator.takes(arity)).unwrap();
        let random_interval = |_| {
            let one = random_number(random);
            let other = [one, one + 0.3, random_number(random)][random.random_range(0..3)];
            Interval { low: one.min(other), high: one.max(other), may_be_undefined: random.random_bool(0.1) }
        };
        let intervals = (0..arity).map(random_interval).collect_vec();
        let bounds = operator.bound(&intervals);
        for _ in 0..12 {
            let member = |interval: &Interval| match interval.may_be_undefined && random.random_bool(0.3) {
                true => f64::NAN,
                false => random_number(random).clamp(interval.low, interval.high),
            };
            let operands = intervals.iter().map(member).collect_vec();
            assert!(
                bounds.contains(operator.of(&operands)),
                "{operator:?} of {operands:?} in {intervals:?}: {bounds:?}"
            );
        }
    }
}

#[test]
fn a_narrow_interval_gives_narrow_bounds() {
    for (operator, x) in
        OPERATORS.into_iter().filter(|&operator| operator != Factorial).cartesian_product([0.4, 1.3])
    {
        let arity = (1..=3).rfind(|&arity| operator.takes(arity)).unwrap();
        let intervals = [Interval::new(x, x + 1e-9), Interval::point(0.7), Interval::point(2.0)];
        let bounds = operator.bound(&intervals[..arity]);
        let is_defined = !operator.of(&[x, 0.7, 2.0][..arity]).is_nan();
        assert!(
            !is_defined || bounds.is_finite() && bounds.high - bounds.low < 1e-7,
            "{operator:?}: {bounds:?}"
        );
    }
}

#[test]
fn the_tape_gives_what_substituting_numbers_does() {
    for seed in seeds(300) {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut formulas = Formulas::default();
        let inputs = [Input::Amount(0), Input::Amount(1), Input::Variable(0), Input::Time];
        let mut made = inputs.map(|input| formulas.input(input)).to_vec();
        made.extend([0.0, 1.0, 2.0].map(|number| formulas.number(number)));
        for _ in 0..12 {
            // These keep small whole numbers whole, so the order of a long sum cannot matter.
            let operator =
                *[Plus, Times, Min, Max, And, Or, Xor, Minus, Less, If, Abs].choose(random).unwrap();
            let arities = (1..=5).filter(|&arity| operator.takes(arity) && (operator != Times || arity < 3));
            let arity = *arities.collect_vec().choose(random).unwrap();
            let operands = (0..arity).map(|_| *made.choose(random).unwrap()).collect_vec();
            made.push(formulas.apply(operator, operands));
        }
        let tape = Tape::new(&formulas, made.iter().copied(), 2, 1);
        let mut values = tape.blank.clone();
        values[..4].fill_with(|| random.random_range(-2..=2).into());
        let images = formulas
            .substitute(|formulas, input| formulas.number(values[tape.slot_of_input(input) as usize]));
        tape.steps.iter().for_each(|step| step.run(&mut values));
        for formula in made {
            assert_eq!(
                formulas.as_number(images[formula]),
                Some(values[tape.slot_of(formula) as usize]),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn regrouping_changes_no_value_but_by_rounding() {
    for seed in seeds(2_000) {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut formulas = Formulas::default();
        let mut made =
            [Input::Amount(0), Input::Amount(1), Input::Time].map(|input| formulas.input(input)).to_vec();
        made.extend([0, 1].map(|species| formulas.with_number(Divide, made[species], 10.0)));
        made.extend([0.3, 10.0].map(|number| formulas.number(number)));
        for _ in 0..6 {
            let [one, other] = [(); 2].map(|()| *made.choose(random).unwrap());
            made.push(match *[Plus, Plus, Times, Divide, Power].choose(random).unwrap() {
                Power => formulas.with_number(Power, one, *[0.5, 2.0, 2.5, 1.3].choose(random).unwrap()),
                operator => formulas.apply(operator, [one, other]),
            });
        }
        let regrouped = formulas.regrouped(&made);
        let images = formulas.substitute(|formulas, _| formulas.number(random.random_range(0.5..3.0)));
        for (before, after) in made.into_iter().zip(regrouped) {
            let [before, after] = [before, after].map(|formula| formulas.as_number(images[formula]).unwrap());
            assert!((after / before - 1.0).abs() < 1e-12, "seed {seed}: {before} and {after}");
        }
    }
}

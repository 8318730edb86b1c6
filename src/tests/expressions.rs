//! Random expressions of every form, against plain arithmetic on machine integers.

use std::rc::Rc;

use itertools::Itertools;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::predicates::formula_of;
use super::synthesis::{assert_shape, searched_answers};
use super::{parse, seeds};
use crate::language::claim::Question;
use crate::prove::ProveOptions;
use crate::support::{Budget, Limits, Meter};
use crate::verify::Subject;
use crate::{Claim, ErrorKind, Outcome, Predicate, Target};

/// A text over `a` and `b`, and its value for given counts.
pub struct Written<T> {
    pub text: String,
    pub value: Rc<dyn Fn(i64, i64) -> T>,
}

fn written<T>(text: String, value: impl Fn(i64, i64) -> T + 'static) -> Written<T> {
    Written { text, value: Rc::new(value) }
}

pub struct Expressions(Xoshiro256PlusPlus);

impl Expressions {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    pub fn condition(&mut self, depth: u32) -> Written<bool> {
        let inner = depth.saturating_sub(1);
        let [x, y, z] = [depth, inner, 0].map(|depth| self.integer(depth));
        let ([t, u, v], [f, g, h]) = ([x.text, y.text, z.text], [x.value, y.value, z.value]);
        match self.0.random_range(0..if depth == 0 { 6 } else { 9 }) {
            0 => written(format!("{t} == {u}"), move |a, b| f(a, b) == g(a, b)),
            1 => written(format!("{t} > {u}"), move |a, b| f(a, b) > g(a, b)),
            2 => written(format!("{t} <= {u}"), move |a, b| f(a, b) <= g(a, b)),
            3 => written(format!("{v} < {t} <= {u} + 3"), move |a, b| {
                h(a, b) < f(a, b) && f(a, b) <= g(a, b) + 3
            }),
            4 => written(format!("{t} >= 0.75 * {u} - 0.5"), move |a, b| 4 * f(a, b) >= 3 * g(a, b) - 2),
            5 => written(format!("max(1.5 * {v}, {u}) != {t}"), move |a, b| {
                (3 * h(a, b)).max(2 * g(a, b)) != 2 * f(a, b)
            }),
            kind => {
                let [p, q, r] = [(); 3].map(|()| self.condition(inner));
                let ([t, u, v], [f, g, h]) = ([p.text, q.text, r.text], [p.value, q.value, r.value]);
                match kind {
                    6 => written(format!("({t}) != ({u}) != ({v})"), move |a, b| f(a, b) ^ g(a, b) ^ h(a, b)),
                    7 => {
                        written(format!("({t}) == ({u} || {v})"), move |a, b| f(a, b) == (g(a, b) || h(a, b)))
                    }
                    _ => written(format!("if {t} {{ {u} }} else {{ {v} }}"), move |a, b| {
                        if f(a, b) { g(a, b) } else { h(a, b) }
                    }),
                }
            }
        }
    }

    pub fn integer(&mut self, depth: u32) -> Written<i64> {
        let number = *[-3, -2, 2, 2, 3, 4, 5].choose(&mut self.0).unwrap();
        if depth == 0 {
            return match self.0.random_range(0..6) {
                0 => written(format!("({number})"), move |_, _| number),
                1 => written("total".into(), |a, b| a + b),
                2 => written("(a - b)".into(), |a, b| a - b),
                3 => written(format!("(b - {number})"), move |_, b| b - number),
                4 => written("a".into(), |a, _| a),
                _ => written("b".into(), |_, b| b),
            };
        }
        let depths = [depth - 1, self.0.random_range(0..depth)];
        let [x, y] = depths.map(|depth| self.integer(depth));
        let ([t, u], [f, g]) = ([x.text, y.text], [x.value, y.value]);
        match self.0.random_range(0..10) {
            0 => written(format!("min({t}, {u})"), move |a, b| f(a, b).min(g(a, b))),
            1 => written(format!("max({t}, {u}, {number})"), move |a, b| f(a, b).max(g(a, b)).max(number)),
            2 => written(format!("abs({t})"), move |a, b| f(a, b).abs()),
            3 | 4 => written(format!("((a + {t}) / {number})"), move |a, b| (a + f(a, b)).div_euclid(number)),
            5 => written(format!("({t} % {number})"), move |a, b| f(a, b).rem_euclid(number)),
            6 => written(format!("({t} - {u})"), move |a, b| f(a, b) - g(a, b)),
            7 | 8 => written(format!("({number} * {t} + {u})"), move |a, b| number * f(a, b) + g(a, b)),
            _ => {
                let Written { text, value: holds } = self.condition(0);
                written(format!("if {text} {{ {t} }} else {{ {u} }}"), move |a, b| {
                    if holds(a, b) { f(a, b) } else { g(a, b) }
                })
            }
        }
    }
}

fn counts() -> impl Iterator<Item = (u64, u64)> {
    (0..9).cartesian_product(0..9).chain([(60, 1), (2, 77), (1000, 999), (123_456, 654_321)])
}

#[test]
fn every_form_of_a_random_expression_has_the_value_of_plain_arithmetic() {
    let (mut varied, mut refused) = (0, 0);
    for seed in seeds(600) {
        let Written { text, value } = Expressions::new(seed).condition(1 + seed as u32 % 3);
        let program =
            parse(&format!("inputs a, b; fn f(a, b, t) = {}; proc main() {{}}", text.replace("total", "t")));
        let folded = program.parse_claim("f(a, b, total)").unwrap();
        let printed = Claim::parse(&folded.standalone_text().unwrap()).unwrap();
        let mut forms = vec![Claim::parse(&text).unwrap(), folded, printed];
        match forms[0].normal_form() {
            Ok(normal) => forms.push(normal),
            Err(error) if error.kind() == ErrorKind::Limit => refused += 1,
            Err(error) => panic!("{text}\n{error}"),
        }
        for (a, b) in counts() {
            let question = Question { total: a + b, named: vec![("a".into(), a), ("b".into(), b)] };
            for form in &forms {
                assert_eq!(
                    form.holds_for(&question).unwrap(),
                    value(a as i64, b as i64),
                    "{text}\n{form}\nat {a}, {b}"
                );
            }
        }
        let constant = program.parse_claim("f(3, 5, 8)").unwrap();
        assert_eq!(constant.standalone_text().unwrap(), value(3, 5).to_string(), "{text}");
        varied += usize::from(!counts().map(|(a, b)| value(a as i64, b as i64)).all_equal());
    }
    assert!(varied > 300 && 20 * refused < varied, "{varied} {refused}");
}

#[test]
fn a_random_expression_is_decided_on_both_targets() {
    let limits = Limits { reactions: 2_000, ..Limits::default() };
    let mut answers = Vec::new();
    for seed in seeds(150) {
        let text = Expressions::new(seed).condition(1).text;
        let predicate = Predicate::parse_over(&text, &["a".into(), "b".into()], limits).unwrap();
        let is_small = formula_of(&predicate).quantities().len() <= 2;
        for target in [Target::Leader, Target::Protocol].into_iter().take(1 + usize::from(is_small)) {
            let network = match predicate.synthesized(target) {
                Err(error) if error.kind() == ErrorKind::Limit => continue,
                made => made.unwrap().network,
            };
            assert_shape(&network);
            answers.extend(
                searched_answers(&predicate, &network, 3)
                    .into_iter()
                    .map(|answer| (target == Target::Leader, answer)),
            );
        }
    }
    let tally = answers.into_iter().counts();
    assert!(tally.len() == 4 && tally.values().all(|&count| count > 100), "{tally:?}");
}

/// The program decides `a > b`. With a random assumption, the claim `true` is right if that implies it.
#[test]
fn the_prover_finds_the_least_input_that_a_random_assumption_allows() {
    let program = parse(include_str!("../../examples/majority.pp"));
    let mut refuted = 0;
    for seed in seeds(60) {
        let Written { text, value } = Expressions::new(seed).condition(1);
        let mut options = ProveOptions::default();
        options.claims.decides = Some(Claim::parse("true").unwrap());
        // No small input is allowed, so only the sets can find one.
        options.claims.assumes =
            Some(Claim::parse(&format!("a > 40 && b == a + 1 && ({text}) || a > b")).unwrap());
        let meter = Meter::counting(u32::MAX);
        let budget = &Budget::new(&meter, options.max_memory);
        let proof = Subject::Program(&program).prove(&options, None, budget).unwrap();
        let least = (41..1000).find(|&a| value(a, a + 1));
        assert_eq!(
            proof.input().map(|input| input.to_string()),
            least.map(|a| format!("a={a},b={}", a + 1)),
            "{text}"
        );
        refuted += usize::from(proof.outcome() == Outcome::Refuted);
    }
    assert!(refuted > 10 && refuted < seeds(50).count(), "{refuted}");
}

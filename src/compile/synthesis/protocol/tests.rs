//! Each construction alone, also where another would be smaller.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::*;
use crate::compile::synthesis::labels::simplified;
use crate::language::claim::Question;
use crate::language::program::Predicate;
use crate::network::Target;
use crate::network::transition_function::StateId;
use crate::support::{Budget, Meter};
use crate::tests::predicates::{Predicates, formula_of};
use crate::tests::reference::Explored;
use crate::tests::seeds;

const MOST_CONFIGURATIONS: usize = 4_000;

fn explore(table: &Table, counts: [usize; 2]) -> Option<Explored<Vec<StateId>>> {
    let agents = table.starts.iter().zip(counts).flat_map(|(&state, count)| vec![state; count]);
    Explored::new(vec![agents.sorted().collect()], MOST_CONFIGURATIONS, |agents: &Vec<StateId>| {
        let pairs =
            (0..agents.len()).array_combinations().unique_by(|&[one, other]| (agents[one], agents[other]));
        let after = pairs.filter_map(|[one, other]| {
            let mut next = agents.clone();
            [next[one], next[other]] = table.transitions.change(agents[one], agents[other])?;
            next.sort_unstable();
            Some(next)
        });
        after.collect()
    })
}

fn task_of(text: &str) -> (Predicate, Task) {
    let predicate = Predicate::parse(&format!("({text}) && a + b >= 0")).unwrap();
    let formula = simplified(formula_of(&predicate).clone());
    let task = Task { formula, names: predicate.input_names.clone(), most_reactions: 0 };
    (predicate, task)
}

/// Returns how many inputs were searched, for each answer.
fn check(kind: Kind, text: &str, most_agents: usize) -> [usize; 2] {
    let (predicate, task) = task_of(text);
    let [quantity] = task.formula.quantities()[..] else { return [0; 2] };
    let stairs = Staircase::new(&task.formula, quantity);
    let builder = Builder { task: &task, most_states: 2_000, is_quiet: false, is_wanted: &|| true };
    let Some(Piece { table, .. }) = builder.construct(kind, &stairs, 2_000) else { return [0; 2] };
    let (bound, _) = builder.candidates(&stairs).into_iter().find(|(_, other)| *other == kind).unwrap();
    assert!(BigInt::from(table.states.len()) <= bound * 2, "{text}: the estimate is far too low");
    search(&table, &predicate, &format!("{kind:?} for {text}"), most_agents)
}

fn search(table: &Table, predicate: &Predicate, what: &str, most_agents: usize) -> [usize; 2] {
    let mut searched = [0; 2];
    for (a, b) in (0..=most_agents)
        .cartesian_product(0..=most_agents)
        .filter(|(a, b)| (1..=most_agents).contains(&(a + b)))
    {
        let Some(explored) = explore(table, [a, b]) else { continue };
        let question =
            Question { total: (a + b) as u64, named: vec![("a".into(), a as u64), ("b".into(), b as u64)] };
        let expected = predicate.claims().decides.as_ref().unwrap().holds_for(&question).unwrap();
        let ends = explored.silent_ends().unwrap_or_else(|| panic!("{what} is not silent on {a}, {b}"));
        for &state in ends.into_iter().flatten() {
            let state = &table.states[state as usize];
            assert_eq!(
                table.labels.answer(state.label),
                Some(expected),
                "{what} on {a}, {b}: {}",
                state.name
            );
        }
        searched[usize::from(expected)] += 1;
    }
    searched
}

fn check_random(kind: Kind, cases: u64, most_agents: usize, text: impl Fn(&mut Predicates) -> String) {
    let counts = seeds(cases).map(|seed| check(kind, &text(&mut Predicates::new(seed, &[])), most_agents));
    let searched = counts.fold([0; 2], |sum, more| [sum[0] + more[0], sum[1] + more[1]]);
    assert!(searched.iter().all(|&inputs| inputs > 4 * cases as usize), "{searched:?}");
}

fn sum(source: &mut Predicates, first: &[i32], second: &[i32]) -> String {
    format!(
        "({} * a + {} * b)",
        first.choose(&mut source.random).unwrap(),
        second.choose(&mut source.random).unwrap()
    )
}

/// One bound, an equality, or two bounds.
fn bounds(source: &mut Predicates, quantity: &str, range: std::ops::Range<i32>) -> String {
    let [one, other] = [(); 2].map(|()| source.random.random_range(range.clone()));
    match source.random.random_range(0..4) {
        0 => format!("{quantity} >= {one}"),
        1 => format!("{quantity} == {one}"),
        2 => format!("{quantity} < {one} || {quantity} == {other}"),
        _ => format!("({quantity} > {one}) != ({quantity} > {other})"),
    }
}

#[test]
fn binary_decides_thresholds_and_equalities() {
    for (k, sign) in (1..=14).cartesian_product([">=", "==", "<"]) {
        let searched = check(Kind::Binary, &format!("a {sign} {k}"), 15);
        assert!(searched[0] > 0 && searched[1] > 0, "{sign} {k}");
    }
    check_random(Kind::Binary, 30, 8, |source| {
        let sign = [">=", ">=", "=="].choose(&mut source.random).unwrap();
        format!("{} {sign} {}", sum(source, &[1], &[0, 2, 4, 8, 99]), source.random.random_range(5..30))
    });
}

#[test]
fn binary_gives_change_for_runs_of_ones() {
    for (k, sign) in [15, 23, 29, 30, 31, 55].into_iter().cartesian_product([">=", "=="]) {
        let searched = check(Kind::Binary, &format!("a + 8 * b {sign} {k}"), 14);
        assert!(searched[0] > 0 && searched[1] > 0, "{sign} {k}");
    }
}

#[test]
fn a_tower_counts_to_three() {
    for text in ["a + b >= 3", "a + 5 * b < 3"] {
        assert!(!check(Kind::Tower, text, 9).contains(&0), "{text}");
    }
}

#[test]
fn cancelling_decides_any_bounds_on_a_difference() {
    check_random(Kind::Cancelling, 60, 7, |source| {
        let quantity = sum(source, &[1, 2, 3, 7], &[-1, -2, -5]);
        bounds(source, &quantity, -5..6)
    });
}

#[test]
fn leading_digits_decide_the_sign_of_a_sum() {
    check_random(Kind::Digits, 40, 6, |source| {
        let first = source.random.random_range(1..200);
        // Near a small ratio, the low digits decide.
        let second = first * source.random.random_range(1..=3) / source.random.random_range(1..=2)
            + source.random.random_range(-1..=1);
        format!("{first} * a {} {second} * b", [">", ">=", "==", "<"].choose(&mut source.random).unwrap())
    });
}

#[test]
fn an_accumulator_decides_any_bounds_on_a_sum() {
    check_random(Kind::Accumulator, 30, 8, |source| {
        let quantity = sum(source, &[1, 1, 2], &[1, -1, -1, -2]);
        bounds(source, &quantity, -7..9)
    });
    for text in ["a >= 5 && a < 11 || a == 13", "a - b >= 9", "a - b == -10"] {
        assert!(check(Kind::Accumulator, text, 14)[1] > 0, "{text}");
    }
}

#[test]
fn an_accumulator_decides_any_bounds_on_a_remainder() {
    check_random(Kind::Accumulator, 30, 8, |source| {
        let modulus = source.random.random_range(3..10);
        let quantity = format!("{} % {modulus}", sum(source, &[1, 1, 2], &[0, 1, -1, -1, -2]));
        bounds(source, &quantity, 0..modulus)
    });
    assert!(check(Kind::Accumulator, "a % 11 == 3", 15)[1] > 0);
}

#[test]
fn division_decides_a_bound_on_a_sum_with_large_coefficients() {
    check_random(Kind::Division, 40, 6, |source| {
        let quantity = sum(source, &[17, 37, 64, 99], &[-91, -40, -1, 0, 23]);
        format!(
            "{quantity} {} {}",
            [">=", "<"].choose(&mut source.random).unwrap(),
            source.random.random_range(-60..150)
        )
    });
}

#[test]
fn a_reader_decides_any_formula_over_quiet_parts_of_each_kind() {
    let kinds = [Kind::Monoid, Kind::Binary, Kind::Cancelling, Kind::Digits, Kind::Accumulator];
    let mut searched = [[0; 2]; 5];
    for seed in seeds(150) {
        let mut source = Predicates::new(seed, &[]);
        let mut condition = || {
            let quantity = sum(&mut source, &[0, 1, 1, 2, 3], &[-2, -1, -1, 1, 4]);
            match source.random.random_range(0..4) {
                0 => bounds(&mut source, &format!("{quantity} % 3"), 0..3),
                1 => bounds(&mut source, &quantity, 0..1),
                _ => bounds(&mut source, &quantity, -2..6),
            }
        };
        let [first, second, third] = [(); 3].map(|()| condition());
        let text = match seed % 4 {
            0 => format!("({first}) && ({second})"),
            1 => format!("({first}) || !({second})"),
            2 => format!("({first}) != ({second})"),
            _ => format!("({first}) && ({second}) || ({third})"),
        };
        let (predicate, task) = task_of(&text);
        let builder = Builder { task: &task, most_states: 40, is_quiet: true, is_wanted: &|| true };
        let preferred = seed as usize / 4 % kinds.len();
        let mut is_used = false;
        let mut part_for = |quantity| {
            let stairs = Staircase::new(&task.formula, quantity);
            let wanted = builder.construct(kinds[preferred], &stairs, 40).filter(|_| !is_used);
            is_used |= wanted.is_some();
            Some(wanted.or_else(|| builder.alone(&stairs, 40).ok())?.table)
        };
        let Some(parts) =
            task.formula.quantities().into_iter().map(&mut part_for).collect::<Option<Vec<_>>>()
        else {
            continue;
        };
        let keeping = if seed % 3 == 0 { Keeping::Gathered } else { Keeping::ByLabel };
        let reader = Reader::new(&task.formula, &parts, keeping);
        let whole = Builder { is_quiet: false, ..builder };
        let Some(table) = whole.list(&reader, &reader.labels, 400) else { continue };
        let inputs = search(&table, &predicate, &text, 5);
        (0..2).filter(|_| is_used).for_each(|answer| searched[preferred][answer] += inputs[answer]);
    }
    assert!(searched.as_flattened().iter().all(|&inputs| inputs >= 15), "{searched:?}");
}

#[test]
fn no_protocol_is_listed_once_the_budget_is_spent() {
    let (predicate, meter) = (Predicate::parse("a > b").unwrap(), Meter::counting(0));
    assert!(predicate.synthesize(Target::Protocol, &Budget::new(&meter, 0)).is_err());
}

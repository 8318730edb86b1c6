//! Each way to hold sets is held to the exhaustive search, on random programs.

use super::*;
use crate::prove::counters::{Hubs, Technique};
use crate::prove::inputs::Cases;
use crate::support::{Budget, Meter};
use crate::tests::generate::Generator;
use crate::tests::{parse, seeds};

const MOST_TOTAL: u64 = 5;
/// An analysis need not end, so each gets this much work.
const MOST_POLLS: u32 = 20_000;
const BYTES: u64 = 1 << 30;

/// Whether the search finds that the claim holds for this input.
fn holds(program: &Program, claims: &Claims, counts: &[BigInt], budget: &Budget) -> Option<bool> {
    let refuter = Refuter::new(Subject::Program(program), claims, 0).unwrap();
    let finder = Finder { refuter, cases: &Cases::of_program(program.input_names()) };
    match finder.search(counts, &budget.for_search(50_000)).unwrap() {
        Found::Sound { .. } => Some(true),
        Found::Fault(_) => Some(false),
        Found::Nothing => None,
    }
}

/// Returns, for each of the four sets, whether each input that was compared is in it.
fn compare(text: &str, ensures: &str, budget: &Budget) -> Vec<(usize, bool)> {
    let program = parse(text);
    let claim = |text: &str| Some(program.parse_claim(text).unwrap());
    let questions = [
        Claims { decides: claim("false"), ..Claims::default() },
        Claims { decides: claim("true"), ..Claims::default() },
        Claims { ensures: claim(ensures), ..Claims::default() },
        Claims { always: claim(ensures), ..Claims::default() },
    ];
    let Ok(problem) = problem_of(&program, &questions[2].or(&questions[3]), budget) else { panic!("{text}") };
    let goals = Goals::NONE;
    let analyses = [Technique::NumberDecisionDiagrams, Technique::DecisionDiagrams].map(|technique| {
        technique.analyse(&problem, None, &goals, &Budget::new(&Meter::counting(MOST_POLLS), BYTES))
    });
    let results = analyses.into_iter().flatten().map(|found| found.settled).collect_vec();

    let all_counts = problem.inputs.iter().map(|_| 0..=MOST_TOTAL).multi_cartesian_product();
    let most = if problem.keeps_total { MOST_TOTAL } else { 3 };
    let mut compared = Vec::new();
    for counts in all_counts.filter(|counts| counts.iter().sum::<u64>() <= most) {
        let vector = counts.iter().map(|&count| BigInt::from(count)).collect_vec();
        for (question, claims) in questions.iter().enumerate() {
            let Some(expected) = holds(&program, claims, &vector, budget) else { continue };
            for Settled { outputs, ensured, held } in &results {
                let set = outputs.iter().chain(ensured).chain(held).nth(question).unwrap();
                assert_eq!(set.contains(&vector), expected, "question {question} on {counts:?}:\n{text}");
                compared.push((question, expected));
            }
        }
    }
    compared
}

#[test]
fn the_sets_of_a_random_program_are_those_that_a_search_finds() {
    let ensures = ["[a] == 0", "[a] + [b] >= 2", "[b] == total", "[a] <= 1 || [b] == 0"];
    let compare_all = |budget: &Budget| {
        let compare_one = |seed: u64| {
            let mut generator = Generator::new(seed);
            let text =
                if seed.is_multiple_of(3) { generator.decider() } else { generator.arbitrary(seed % 3 == 1) };
            compare(&text, ensures[seed as usize % 4], budget)
        };
        seeds(120).flat_map(compare_one).counts()
    };
    let tally = compare_all(&Budget::new(&Meter::counting(u32::MAX), BYTES));
    assert!(tally.len() == 8 && tally.values().all(|&count| count > 100), "{tally:?}");
}

#[test]
fn coverability_finds_the_sets_that_decision_diagrams_find() {
    let mut compared = 0;
    for seed in seeds(400) {
        let mut generator = Generator::new(seed);
        let text = if seed.is_multiple_of(2) { generator.decider() } else { generator.arbitrary(false) };
        let meters = [(); 3].map(|()| Meter::counting(MOST_POLLS));
        let [first, second, third] = meters.each_ref().map(|meter| Budget::new(meter, BYTES));
        let Ok(problem) = problem_of(&parse(&text), &Claims::default(), &first) else { continue };
        let Some(hubs) = Hubs::of(&problem) else { continue };
        let goals = Goals::NONE;
        let Ok(covered) = Technique::Coverability.analyse(&problem, Some(&hubs), &goals, &second) else {
            continue;
        };
        let Ok(boxed) = Technique::DecisionDiagrams.analyse(&problem, None, &goals, &third) else { continue };
        assert_eq!(covered.settled.outputs, boxed.settled.outputs, "{text}");
        compared += 1;
    }
    assert!(compared >= 20, "{compared}");
}

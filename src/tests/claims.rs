//! The printer, the folding and the normal form keep a claim's meaning.

use itertools::Itertools;

use super::predicates::Predicates;
use super::{parse, seeds};
use crate::language::claim::Question;
use crate::{Claim, ErrorKind};

fn truth_table(claim: &Claim) -> Vec<bool> {
    let questions = (0..7)
        .cartesian_product(0..7)
        .map(|(a, b)| Question { total: a + b, named: vec![("a".into(), a), ("b".into(), b)] });
    questions.map(|question| claim.holds_for(&question).unwrap()).collect()
}

/// The reference is the evaluator of `output` statements, on numbers in place of the names.
fn constant_table(text: &str) -> Vec<bool> {
    let outputs = (0..7).cartesian_product(0..7).map(|(a, b)| format!("output f({a}, {b}, {});", a + b));
    let function = text.replace("total", "t");
    let program =
        parse(&format!("registers x; fn f(a, b, t) = {function}; proc main() {{ {} }}", outputs.format(" ")));
    let listing = program.to_string();
    listing
        .lines()
        .filter_map(|line| line.trim().strip_prefix("output "))
        .map(|value| value == "true;")
        .collect()
}

#[test]
fn every_form_of_a_random_claim_has_one_truth_table() {
    let program = parse("inputs a, b; proc main() {}");
    let mut varied = 0;
    for seed in seeds(400) {
        let text = Predicates::new(seed, &["a", "b", "total"]).condition(2, seed as u32 % 3);
        let expected = constant_table(&text);
        let claim = Claim::parse(&text).unwrap();
        let folded = program.parse_claim(&text).unwrap();
        let printed = Claim::parse(&folded.standalone_text().unwrap()).unwrap();
        let normal = claim.normal_form().unwrap();
        for form in [&claim, &folded, &printed, &normal] {
            assert_eq!(truth_table(form), expected, "{text}\n{form}");
        }
        varied += usize::from(!expected.iter().all_equal());
    }
    assert!(varied > 200, "{varied}");
}

#[test]
fn the_printer_keeps_the_parentheses_that_matter() {
    for text in [
        "a - (b - 1) > 2 * (a + 1) % (b + 2)",
        "(-a) ^ 2 > -a ^ 2 + (2 ^ a) ^ b - 2 ^ b ^ 2",
        "!(a > 1 || b > 1) || (a > 2 || b > 3) && (a > 1) != (b / (a * 2 + 1) > 1)",
        "if a > b { a } else if a > 2 { 3 } else { b } * 2 > 5",
    ] {
        assert_eq!(Claim::parse(text).unwrap().standalone_text().unwrap(), text);
    }
}

#[test]
fn spellings_of_one_predicate_have_one_normal_form() {
    for (normal, spellings) in [
        ("a > b", &["!(b >= a)", "2*a > 2*b", "b - a < 0", "3*a >= 3*b + 1", "a + b > 2*b && true"][..]),
        ("a % 3 == 1", &["(a + 2) % 3 == 0", "(4*a + 3*b) % -3 == 1", "2*a % 6 == 2", "a % 6 % 3 == 1"]),
        ("(a + 6*b) % 7 == 0", &["a % 7 == b % 7", "(a - b) % 7 < 1"]),
        ("true", &["a + b >= 0", "a % 2 < 2", "a - a == 0"]),
        ("false", &["a < 0", "2*a % 4 == 7"]),
    ] {
        for spelling in spellings {
            assert_eq!(
                Claim::parse(spelling).unwrap().normal_form().unwrap().to_string(),
                normal,
                "{spelling}"
            );
        }
    }
}

#[test]
fn the_part_that_is_not_linear_is_pointed_at() {
    for (text, column) in
        [("a > 1 && 3 + a * b * 2 > 4", 14), ("1 < 2 ^ a", 5), ("7 > 2 / a", 5), ("0 == 5 % a", 6)]
    {
        let error = Claim::parse(text).unwrap().normal_form().unwrap_err();
        assert_eq!(
            (error.kind(), error.position().unwrap().column),
            (ErrorKind::NotLinear, column),
            "{text}"
        );
    }
}

#[test]
fn parameters_and_functions_are_folded() {
    let program = parse(
        "param k = 3; inputs w[1..=k];
         fn sum(i) = if i == 0 { 0 } else { i * w[i] + sum(i - 1) };
         fn larger(p, q) = if p > q { p } else { q };
         fn is_even(n) = if n == 0 { true } else { !is_even(n - 1) };
         proc main() {}",
    );
    let folded = |text| program.parse_claim(text).unwrap().standalone_text();
    assert_eq!(folded("sum(k) >= k ^ 2").unwrap(), "3 * w[3] + 2 * w[2] + 1 * w[1] + 0 >= 9");
    assert_eq!(folded("larger(w[1], k) > 4").unwrap(), "if w[1] > 3 { w[1] } else { 3 } > 4");

    assert!(folded("is_even(total)").unwrap_err().message().contains("depends on the input"));
    let parity = program.parse_claim("is_even(total)").unwrap();
    let is_even = |total| parity.holds_for(&Question { total, named: Vec::new() }).unwrap();
    assert_eq!([2000, 2001].map(is_even), [true, false]);
}

#[test]
fn a_number_too_long_to_be_written_whole_still_reads_back() {
    let program = parse("registers x; param k = 7 ^ 250000; proc main() {}");
    let text = program.parse_claim("total - k == total").unwrap().standalone_text().unwrap();
    let number = text.strip_prefix("total - ").unwrap().strip_suffix(" == total").unwrap();
    let same = Claim::parse(&format!("{number} == 7 ^ 250000")).unwrap();
    assert!(same.holds_for(&Question::default()).unwrap());
}

//! What the constructs of the language mean.

use itertools::Itertools;
use pp2crn::{Format, Outcome, Stage, Target};

use crate::support::{Folder, compiled, example, inputs, model, program, searched, sizes, written};

/// The expanded program, on one line.
fn expanded(text: &str) -> String {
    let listing = program(text).emit(Stage::Program, &Default::default(), &()).unwrap().value;
    listing[listing.find("proc main").unwrap()..].split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn arithmetic_is_exact_with_the_usual_precedence() {
    for fact in [
        "1 + 2 * 3 == 7 && 10 - 3 - 2 == 5 && 100 / 10 / 5 == 2",
        "2 ^ 3 ^ 2 == 512 && -2 ^ 2 == -4 && 0 ^ 0 == 1",
        "-7 / 2 == -4 && -7 % 2 == 1 && 7 % -2 == 1",
        "2 ^ 128 == 340282366920938463463374607431768211456",
        "(-1) ^ (10 ^ 30 + 1) == -1 && 1 ^ (10 ^ 30) == 1",
        "true || 1 / 0 == 0",
        "!(false && 1 / 0 == 0) && !1 > 2",
        "if 1 > 2 { 3 } else if 2 > 1 { 4 } else { 5 } == 4",
        "fib(90) == 2880067194370816120 && sum(5000) == 12502500",
        "~~x[0] == x[0] && ~x[0] != x[0] && x[-1] != x[0]",
    ] {
        let text = format!(
            "paired registers x[-1..1];
             fn fib(n) = if n < 2 {{ n }} else {{ fib(n - 1) + fib(n - 2) }};
             fn sum(n) = if n == 0 {{ 0 }} else {{ n + sum(n - 1) }};
             proc main() {{ output {fact}; output !({fact}); }}"
        );
        assert_eq!(expanded(&text), "proc main() { output true; output false; }", "{fact}");
    }
}

#[test]
fn each_comparison_is_false_where_it_should_be() {
    type Comparison = fn(&i32, &i32) -> bool;
    let signs: [(&str, Comparison); 6] =
        [("==", i32::eq), ("!=", i32::ne), ("<", i32::lt), ("<=", i32::le), (">", i32::gt), (">=", i32::ge)];
    for ((sign, holds), left) in signs.into_iter().cartesian_product([-3, 2, 7]) {
        let listing = expanded(&format!("registers x; proc main() {{ output {left} {sign} 2; }}"));
        assert_eq!(listing, format!("proc main() {{ output {}; }}", holds(&left, &2)), "{left} {sign} 2");
    }
}

/// A condition's text, its value, and the calls that it makes, as a bit for each.
type Condition = (String, bool, u32);

/// Every condition over constants and calls, with this many leaves from `first` on.
fn conditions(first: u32, leaves: u32) -> Vec<Condition> {
    let mut all = Vec::new();
    if leaves == 1 {
        for value in [false, true] {
            all.extend([(value.to_string(), value, 0), (format!("p({first}, {value})"), value, 1 << first)]);
        }
    }
    for split in 1..leaves {
        let operands =
            conditions(first, split).into_iter().cartesian_product(conditions(first + split, leaves - split));
        for ((left, right), (sign, decisive)) in operands.cartesian_product([("&&", false), ("||", true)]) {
            let (value, calls) =
                if left.1 == decisive { (left.1, left.2) } else { (right.1, left.2 | right.2) };
            let text = format!("({} {sign} {})", left.0, right.0);
            all.extend([(format!("!{text}"), !value, calls), (text, value, calls)]);
        }
    }
    all
}

#[test]
fn folding_constants_keeps_a_conditions_value_and_its_calls() {
    for (condition, value, calls) in (1..=3).flat_map(|leaves| conditions(0, leaves)) {
        let made = (0..3).map(|call| format!("[log[{call}]] == {}", calls >> call & 1)).join(" && ");
        for body in [
            format!("if {condition} {{ output true; }} else {{ output false; }}"),
            format!("if false {{}} else if {condition} {{ output true; return; }} output false;"),
            format!("while {condition} {{ output true; return; }} output false;"),
        ] {
            let text = format!(
                "inputs fuel; registers log[0..3]; decides {value}; ensures {made};
                 proc main() {{ {body} }} proc p(i, value) {{ fuel -> log[i]; return value; }}"
            );
            assert_eq!(
                searched(&program(&text), |set| set.input = inputs("3")),
                Outcome::Confirmed,
                "{body}"
            );
        }
    }
}

#[test]
fn loops_and_arguments_are_expanded() {
    let text = "paired registers a; registers b[1..=3];
        proc main() { for i in 1..3 { for r in [a, ~a] { r -> b[i]; } } for i in 2..=1 { restart; } p(1); p(2 - 1); }
        proc p(i) { if i == 0 { return; } p(i - 1); }";
    let expected = "proc main() { a -> b[1]; ~a -> b[1]; a -> b[2]; ~a -> b[2]; p(1); p(1); } \
                    proc p(1) { p(0); } proc p(0) { return; }";
    assert_eq!(expanded(text), expected);
}

#[test]
fn a_constant_operand_keeps_the_calls_before_it_and_drops_those_after() {
    let text =
        "registers x; proc main() { if p(0) && false && p(1) { p(2); } } proc p(_i) { return detect x > 0; }";
    assert_eq!(expanded(text), "proc main() { if p(0) && false {} } proc p(0) { return detect x; }");
}

#[test]
fn typeset_signs_mean_the_plain_ones() {
    let text = |signs: [&str; 7]| {
        let [to, also_to, not, and, or, least, most] = signs;
        format!(
            "registers x, y; proc main() {{ while {not}detect x {and} 2 {least} 1 {or} 2 {most} 1 {{ x {to} y; y {also_to} x; }} }}"
        )
    };
    assert_eq!(
        expanded(&text(["↦", "→", "¬", "∧", "∨", "≥", "≤"])),
        expanded(&text(["->", "->", "!", "&&", "||", ">=", "<="]))
    );
}

#[test]
fn any_name_can_be_a_register() {
    for name in
        ["time", "e", "lambda", "output", "while", "return", "main", "total", "in", "α", "_", "counted_F"]
    {
        let renamed =
            regex_lite::Regex::new(r"\bx\b").unwrap().replace_all(&example("at_least.pp"), name).into_owned();
        let network = compiled(&program(&renamed), Target::Protocol);
        let read_back = model(&written(&network, Format::Crn));
        assert_eq!(searched(&read_back, |set| set.input = inputs("2..=3")), Outcome::Confirmed, "{name}");
    }
}

#[test]
fn sizes_are_the_papers() {
    // Section 4 gives Figure 1 four procedures and a swap size of 2, or 6 with one more swap.
    let figure = sizes(&program(&example("figure1.pp")));
    let size = &figure["program"];
    assert_eq!([&size["procedures"], &size["registers"], &size["swap_size"]], [4, 3, 2]);
    assert_eq!(size["instructions"], (3 + 5) + (3 * 4 + 1) + (3 * 7 + 1) + 5);
    let swapping = program(&example("figure1.pp").replace("swap x, y;", "swap x, y; swap y, z;"));
    assert_eq!(sizes(&swapping)["program"]["swap_size"], 6);
    // OF, CF, IP, a pointer for each register and procedure, and one for swapping.
    assert_eq!(figure["machine"]["pointers"], 3 + 3 + 4 + 1);
}

#[test]
fn a_claim_that_no_program_without_inputs_can_meet_draws_a_warning() {
    let folder = Folder::with("examples");
    let warning = "no program without `inputs` decides";
    for (declarations, is_impossible) in [
        ("registers _x; decides total % 3 == 0;", true),
        ("registers _x; decides total > 10^30 && total % 10^20 == 123456789;", true),
        ("registers _x; decides total / 2 * 2 == total;", true),
        ("registers _x; decides total % 3 == 0 && total < 10^30;", false),
        ("registers _x; decides total % 3 == 0 || total > 5;", false),
        ("registers _x; decides total % 3 == 0; assumes total < 50;", false),
        ("registers _x; decides total % 3 == 0; assumes total % 6 == 3;", false),
        ("inputs _x; decides total % 3 == 0;", false),
    ] {
        folder.write("in.pp", format!("{declarations} proc main() {{}}"));
        assert_eq!(folder.messages("pp2crn check in.pp").contains(warning), is_impossible, "{declarations}");
    }
    assert!(folder.expect(1, "pp2crn prove at_least.pp --claim 'total % 3 == 0' 2>&1").contains(warning));
}

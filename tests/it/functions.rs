//! `--compute`, `computes` and `--target leaderless`. `src/tests/functions.rs` has the random functions.

use itertools::Itertools;
use serde_json::{Value, json};

use crate::support::Folder;

fn reactions(folder: &Folder, arguments: &str) -> u64 {
    folder.json(0, &format!("pp2crn check {arguments}"))["reactions"].as_u64().unwrap()
}

fn ends(folder: &Folder, arguments: &str) -> Value {
    let mut run = folder.json(0, &format!("pp2crn simulate {arguments} --seed 1"))["runs"][0].take();
    assert_eq!(run["stop"], "silent", "{arguments}");
    run["watched"].take()
}

fn weight(layer: i64, to: i64, from: i64) -> i64 {
    (7 * layer + 5 * to + 3 * from + to * from) % 5 - 2
}

fn relu_network(layers: i64, width: i64) -> String {
    format!(
        "inputs x[1..={width}];
         fn weight(layer, to, from) = (7*layer + 5*to + 3*from + to*from) % 5 - 2;
         fn relu(v) = if v > 0 {{ v }} else {{ 0 }};
         fn dot(layer, to, from) = if from == 0 {{ 0 }} else {{ dot(layer, to, from - 1) + weight(layer, to, from) * unit(layer - 1, from) }};
         fn unit(layer, j) = if layer == 0 {{ x[j] }} else {{ relu(dot(layer, j, {width})) }};
         computes u = unit({layers}, 1), v = unit({layers}, 3);"
    )
}

#[test]
fn no_network_is_larger_than_by_hand_whatever_the_inputs_are_called() {
    let folder = Folder::empty();
    for ((text, most), [a, b, c]) in [
        ("2*@a", 1),
        ("@a / 2", 1),
        ("min(@a, @b)", 1),
        ("@a + @b", 2),
        ("@a % 2", 2),
        ("max(@a - @b, 0)", 2),
        ("if @b <= @a { @a - @b } else { 0 }", 2),
        ("@a / 3", 3),
        ("max(@a, @b)", 4),
        ("if @a > @b { @a } else { @b }", 4),
        ("abs(@a - @b)", 4),
        ("1000000 * @a", 25),
        ("@a / 1000003", 70),
        ("max(min(@a, @b), min(max(@a, @b), @c))", 25),
    ]
    .into_iter()
    .cartesian_product([["a", "b", "c"], ["y", "x", "In"], ["y_minus", "Leader", "K"]])
    {
        let text = text.replace("@a", a).replace("@b", b).replace("@c", c);
        assert!(reactions(&folder, &format!("--compute '{text}'")) <= most, "{text}");
    }
}

#[test]
fn size_is_linear_in_the_expression_and_logarithmic_in_each_constant() {
    let folder = Folder::empty();
    for step in [
        "max(@, 2*b) - a",
        "abs(@ - b)",
        "(5*@ + a) / 3",
        "(@ + b) % 11 + a",
        "if @ > b { @ - 1 } else { a + 2 }",
        "if a > 3*i { @ } else { i*b }",
    ] {
        let sizes = [40, 160].map(|depth| {
            let body = step.replace('@', "f(i - 1)");
            folder.write(
                "f.pp",
                format!("fn f(i) = if i == 0 {{ a }} else {{ {body} }}; computes max(f({depth}), 0);"),
            );
            reactions(&folder, "f.pp")
        });
        assert!(sizes[1] <= 5 * sizes[0] && sizes[1] < 160 * 100, "{step}: {sizes:?}");
    }
    for text in
        ["@ * a", "a / @", "a % @", "max(@ * a - (@ + 2) * b, 0)", "a + @", "if a > @ { b } else { 0 }"]
    {
        let sizes = ["(7^20)", "(7^80)"]
            .map(|constant| reactions(&folder, &format!("--compute '{}'", text.replace('@', constant))));
        assert!(sizes[1] <= 5 * sizes[0], "{text}: {sizes:?}");
    }
}

#[test]
fn a_deep_relu_network_is_linear_in_its_weights_and_has_their_value() {
    let folder = Folder::empty();
    folder.write("deep.pp", relu_network(10, 10));
    let check = folder.json(0, "pp2crn check deep.pp");
    assert!(check["reactions"].as_u64().unwrap() < 5_000 && check["rate_independent"] == true, "{check}");
    assert!(folder.messages("pp2crn deep.pp -o deep.crn").contains("the file gets no `ensures` line"));

    folder.write("small.pp", relu_network(3, 6));
    let mut units = vec![9, 0, 4, 1, 7, 2];
    let input = units.iter().zip(1..).map(|(count, j)| format!("x[{j}]={count}")).join(",");
    for layer in 1..=3 {
        let unit = |to| {
            units.iter().zip(1..).map(|(value, from)| weight(layer, to, from) * value).sum::<i64>().max(0)
        };
        units = (1..=6).map(unit).collect();
    }
    assert!(units[0] + units[2] > 0);
    assert_eq!(ends(&folder, &format!("small.pp --input '{input}'")), json!({"u": units[0], "v": units[2]}));
}

#[test]
fn a_claim_that_is_too_long_to_write_is_still_verified() {
    let folder = Folder::empty();
    folder.write(
        "f.pp",
        "fn f(i, x) = if i == 0 { x } else { f(i - 1, max(min(x, b), x - a)) }; computes f(30, a + b);",
    );
    assert!(
        folder.expect(0, "pp2crn verify f.pp --input a=1..=2,b=3 --method gillespie").contains("`ensures`")
    );
    folder.expect(1, "pp2crn verify f.pp --input a=1,b=3 --method gillespie --init y=1");
}

#[test]
fn each_file_that_is_read_keeps_the_outputs_and_is_proved_by_itself() {
    let folder = Folder::empty();
    for (extension, target) in [("crn", "leaderless"), ("json", "leader"), ("xml", "leaderless")] {
        let function = "time = a / 7, e = if a % 7 > b { a % 7 } else { 2*b }";
        folder.expect(0, &format!("pp2crn --compute '{function}' --target {target} -o f.{extension}"));
        assert_eq!(ends(&folder, &format!("f.{extension} --input a=103,b=2")), json!({"time": 14, "e": 5}));
        assert_eq!(folder.json(0, &format!("pp2crn prove f.{extension} --timeout 600"))["outcome"], "proved");
        assert!(folder.expect(0, &format!("pp2crn f.{extension}")).contains("#! output: time e\n"));
    }
    assert_eq!(
        serde_json::from_str::<Value>(&folder.read("f.json")).unwrap()["outputs"],
        json!(["time", "e"])
    );
    folder.write("wrong.crn", folder.read("f.crn").replace("== a / 7", "== (a + 1) / 7"));
    assert_eq!(folder.json(1, "pp2crn prove wrong.crn --timeout 600")["input"]["a"].as_u64().unwrap() % 7, 6);
}

#[test]
fn a_search_of_a_choice_ends() {
    let folder = Folder::empty();
    for (function, most) in [("if a > b { a } else { 2*b }", 2), ("max(if a > b { a + b } else { 0 }, b)", 1)]
    {
        let verification =
            folder.json(0, &format!("pp2crn verify --compute '{function}' --input a=0..=2,b=0..={most}"));
        assert_eq!(verification["outcome"], "confirmed");
    }
}

#[test]
fn ten_thousand_molecules_fall_silent_within_a_million_events() {
    let folder = Folder::empty();
    for (function, value) in [
        ("abs(37*a - 91*b)", 269_872),
        ("(97*a + 50*b) % 99", (97 * 5001 + 50 * 4999) % 99),
        ("99 * (a % 97) + b / 83", 99 * (5001 % 97) + 4999 / 83),
        ("if a > b { 97*a } else { 99*b }", 485_097),
        ("max(a - b + 99, 0) + min(a, 99)", 200),
    ] {
        let arguments =
            format!("--compute '{function}' --target leader --input a=5001,b=4999 --max-events 1e6");
        assert_eq!(ends(&folder, &arguments), json!({"y": value}), "{function}");
        if !function.contains("+ 99") {
            assert_eq!(
                ends(&folder, &arguments.replace("leader", "leaderless")),
                json!({"y": value}),
                "{function}"
            );
        }
    }
}

#[test]
fn a_range_of_inputs_is_drawn_with_the_outputs_above_the_times() {
    let folder = Folder::empty();
    folder.expect(0, "pp2crn simulate --compute 'half = a / 2, rest = a % 5' --input 1..=40 --plot line.svg");
    folder.expect(0, "pp2crn simulate --compute 'gap = abs(a - b)' --input a=0..=5,b=0..=5 --plot grid.svg");
    let [line, grid] = ["line.svg", "grid.svg"].map(|name| folder.read(name));
    assert!(
        [">half<", ">rest<", "final count", "silence"].iter().all(|label| line.contains(label)),
        "{line}"
    );
    assert!(grid.contains("final count of gap") && grid.matches("<rect").count() > 36);
}

#[test]
fn a_later_output_may_use_an_earlier_one_unless_that_names_an_input() {
    let folder = Folder::empty();
    assert_eq!(ends(&folder, "--compute 'q = a / 7, r = a - 7*q' --input 100"), json!({"q": 14, "r": 2}));
    assert_eq!(
        ends(&folder, "--compute 'x = min(x, y), y = max(x, y)' --input x=5,y=2"),
        json!({"x": 2, "y": 5})
    );
    assert_eq!(
        ends(&folder, "--compute 'x = y, y = x' --inputs x,y --input x=5,y=2"),
        json!({"x": 2, "y": 5})
    );
}

#[test]
fn what_no_network_can_compute_is_refused_at_its_place() {
    let folder = Folder::empty();
    for (arguments, words) in [
        ("'a - b'", "`y` is -1 for input a=0,b=1"),
        ("'p = a, q = 1000000 - a'", "`q` is -"),
        ("'if a == 12345 && b == 2*a { -1 } else { a }'", "for input a=12345,b=24690"),
        ("'a * b'", "a product of two counts"),
        ("'max(a, 2^b)'", "a power"),
        ("'a / 0'", "zero"),
        ("'a + 1' --target leaderless", "`y` is 1 for the empty input"),
        ("'a > b'", "if a > b { 1 } else { 0 }"),
        ("'a == b'", "if a == b { 1 } else { 0 }"),
        ("'y == a + b'", "write `y = a + b`"),
        ("'0.5 * a'", "divide last"),
        ("'2/3 * a'", "divide last"),
        ("'a, b'", "needs a name"),
        ("'y = a, y = b'", "duplicate name"),
        ("'α = a'", "cannot name a species"),
        ("'a + c' --inputs a,b", "unknown input `c`"),
        ("'[A]'", "can read a count"),
        ("'|a - b|'", "abs(a - b)"),
        ("'f(a, b) = a + 2b'", "write `f = a + 2 * b`"),
        ("'q = a / 7; r = a % 7'", "write `q = a / 7, r = a % 7`"),
        ("'relu(a - b)'", "with `fn relu(...)"),
    ] {
        folder.refuses(&format!("pp2crn --compute {arguments}"), words);
        folder.refuses(&format!("pp2crn --compute {arguments}"), "function:1:");
    }
    folder.refuses("pp2crn --decide 'max(a, b)'", "--compute makes");
    assert!(folder.messages("pp2crn check --compute 'total - a'").contains("--inputs a,rest"));
    folder.refuses("pp2crn --compute a --target protocol", "--target leaderless");
    folder.refuses("pp2crn example figure1 | pp2crn - --target leaderless", "--target protocol");
    for (text, words) in [
        ("computes a; decides a > 0;", "cannot also have"),
        ("inputs a; computes a; proc main() {}", "a program cannot"),
    ] {
        folder.refuses(&format!("echo '{text}' | pp2crn -"), words);
    }
}

#[test]
fn a_function_may_be_negative_where_it_is_not_assumed() {
    let folder = Folder::empty();
    folder.write("f.pp", "assumes a >= 2*b; computes a - 2*b;");
    folder.expect(
        0,
        "pp2crn f.pp -o f.crn && pp2crn prove f.crn && pp2crn prove --compute 'a - b' --assume 'a > b'",
    );
    folder.refuses("pp2crn prove f.pp --assume 'a >= b'", "a count cannot be negative");
    for natural in
        ["a - a % 1000003", "max(a, b) - a", "if a > b { a - b } else { 3 * (b - a) }", "a - a / 97"]
    {
        assert_eq!(folder.messages(&format!("pp2crn check --compute '{natural}'")), "");
    }
}

#[test]
fn a_sign_that_cannot_be_settled_weakens_the_claim() {
    let folder = Folder::empty();
    let terms = (1..=20).map(|i| format!("max(a{i}, b{i}) - a{i}")).join(" + ");
    let written = folder.run(&format!("pp2crn --compute '{terms}'"));
    assert!(
        written.stderr.contains("could not be shown")
            && written.stdout.contains(&format!("[y] == max({terms}, 0)"))
    );
}

#[test]
fn the_plurality_of_seven_is_small_and_proved_without_a_leader() {
    let folder = Folder::empty();
    let plurality = "bcdefg".chars().map(|rival| format!("a > {rival}")).join(" && ");
    folder.expect(
        0,
        &format!(
            "pp2crn --decide '{plurality}' --target leaderless -o p.crn && pp2crn prove p.crn --timeout 600"
        ),
    );
    assert!(folder.json(0, "pp2crn check p.crn")["species"].as_u64().unwrap() <= 70);
    let noisy = folder.messages("pp2crn simulate p.crn --input a=1,b=0,c=0,d=0,e=0,f=0,g=0 --noise 1");
    assert!(noisy.contains("not self-stabilising"));
}

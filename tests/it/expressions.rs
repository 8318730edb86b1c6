//! Expressions as people type them: what is taken, what is refused, and that each hint works.

use itertools::Itertools;
use pp2crn::{Claim, Model, Settings};

use crate::support::Folder;

fn normal_form(text: &str) -> String {
    Claim::parse(text).unwrap().normal_form().unwrap().to_string()
}

fn hint_for(predicate: &str) -> String {
    let messages = match Model::decide(predicate, &Settings::default(), &()) {
        Ok(read) => read.warnings.iter().join("\n"),
        Err(mistake) => mistake.to_string(),
    };
    let hint = messages.lines().find_map(|line| line.split_once("hint: write `")?.1.strip_suffix('`'));
    hint.unwrap_or_else(|| panic!("{predicate}\n{messages}")).to_owned()
}

#[test]
fn each_form_means_its_plain_spelling() {
    for (text, plain) in [
        ("min(a, b, c) >= 3", "a >= 3 && b >= 3 && c >= 3"),
        ("max(a, b) > c", "a > c || b > c"),
        ("abs(a - b) < 5", "a < b + 5 && b < a + 5"),
        ("-5 < a - b < 5", "a < b + 5 && b < a + 5"),
        ("a == b == c", "a == b && b == c"),
        ("a / 3 >= 2", "a >= 6"),
        ("a / 1000003 > b", "a >= 1000003 * (b + 1)"),
        ("(a - 7) / -2 >= 1", "a <= 6"),
        ("(a / 2) % 2 == 1", "a % 4 >= 2"),
        ("a >= 0.67 * (a + b)", "33 * a >= 67 * b"),
        ("0.1 * a + 0.2 * a == 0.3 * a", "true"),
        ("if a > b { a } else { 2*b } > 9", "(a <= b || a > 9) && (a > b || b >= 5)"),
    ] {
        assert_eq!(normal_form(text), normal_form(plain), "{text}");
    }
}

#[test]
fn a_hint_gives_the_predicate_that_a_paper_means() {
    for (printed, meant) in [
        ("a >= 2/3 * (a+b)", "a >= 2*b"),
        ("a ≥ ⅔(a+b)", "a >= 2*b"),
        (r"$a \geq \frac{2}{3} (a + b)$", "a >= 2*b"),
        ("a/(a+b) >= 2/3", "a >= 2*b"),
        ("a/(a+b) >= 0.5", "a >= b"),
        ("a >= 3/2 * b", "2*a >= 3*b"),
        ("(1 - 1/3) * a > b || !(b > a / 2)", "2*a > 3*b || a >= 2*b"),
        ("a > b + 1/2", "a > b"),
        ("a / 10 >= 0.5", "a >= 5"),
        ("|a-b| < 5", "a < b + 5 && b < a + 5"),
        ("a > b => c > 0", "a <= b || c > 0"),
        ("a >= 5% * (a + b)", "19*a >= b"),
        ("a ≥ 60% of (a + b)", "2*a >= 3*b"),
        ("a >= 5% b", "20*a >= b"),
        ("2(a+b) ≥ 3c", "2*a + 2*b >= 3*c"),
        ("a ≡ -1 (mod 3)", "a % 3 == 2"),
        ("a ≢ b mod 5", "a % 5 != b % 5"),
        ("a ≡₃ 2", "a % 3 == 2"),
        ("a + b mod 2 = 0", "(a + b) % 2 == 0"),
        ("x₁ + x₂ ⩾ 10⁶", "x1 + x2 >= 1000000"),
        (r"x_1 - x_{2} \geq 3 \land x_1 \equiv 0 \pmod{2}", "x_1 >= x_2 + 3 && x_1 % 2 == 0"),
        ("φ(x) ⇔ x ≥ 5", "x >= 5"),
        ("⌊a/2⌋ ≥ b", "a >= 2*b"),
        ("⌈a/3⌉ > b", "a > 3*b"),
        ("a > b ⇔ c > d", "(a > b) == (c > d)"),
        ("not a > b and c > 0 or d = 1", "a <= b && c > 0 || d == 1"),
        ("total >= 1.5e6", "total >= 1500000"),
        ("total >= 1,000,000", "total >= 1000000"),
        ("a > 0,5 * b", "2*a > b"),
        ("a ∈ [3, 5)", "a >= 3 && a < 5"),
        ("a ∈ {1,200}", "a == 1 || a == 200"),
        ("3 ∤ a + b", "(a + b) % 3 != 0"),
        ("#a > #b", "a > b"),
        ("min{a, b} > 2", "a > 2 && b > 2"),
        ("a is odd", "a % 2 == 1"),
        ("a, b > 0", "a > 0 && b > 0"),
        ("a => 5", "a >= 5"),
        ("a < b > c", "a < b && b > c"),
        ("(a > b ? a : c) > 3", "(a <= b || a > 3) && (a > b || c > 3)"),
        ("b > a // 2", "2*b > a"),
    ] {
        let hint = hint_for(printed);
        let followed = Model::decide(&hint, &Settings::default(), &()).unwrap();
        assert!(followed.warnings.is_empty(), "{printed}: {hint}");
        assert_eq!(normal_form(&hint), normal_form(meant), "{printed}: {hint}");
    }
}

#[test]
fn a_fraction_that_rounds_to_nothing_gets_no_verdict() {
    let folder = Folder::with_samples();
    folder.refuses("pp2crn prove --decide 'a >= 2/3 * (a+b)'", "write `3*a >= 2*(a+b)`");
    for command in ["prove majority.crn", "verify majority.crn --input x=1,y=1"] {
        folder.refuses(&format!("pp2crn {command} --claim 'x > 1/2 * total'"), "write `2*x > total`");
        folder.refuses(&format!("pp2crn {command} --claim 'x > y' --assume 'x > y * (1/3)'"), "`3*x > y`");
    }
    folder.refuses("pp2crn verify majority.crn --input x=1,y=1 --claim 'x / total > 0.5'", "`2*x > total`");
    folder.refuses("pp2crn prove majority.pp --claim 'a > 1/2 * total'", "write `2*a > total`");
    folder.write("third.pp", "param third = 1/3; fn part(p, n) = p * n; decides a > part(third, b);");
    folder.refuses("pp2crn third.pp", "`1/3` is rounded to 0");

    // A family may round a parameter on purpose, and a saved file must still open.
    folder.write("family.pp", "param n = 2; decides a > n / 3 * b;");
    assert!(folder.messages("pp2crn family.pp").contains("`n / 3` is rounded to 0"));
    assert!(!folder.messages("pp2crn family.pp -D n=6").contains("warning"));
    folder.write("saved.crn", folder.read("majority.crn") + "#! decides: x > 1 / 2 * total\n");
    assert!(folder.messages("pp2crn check saved.crn").contains("rounded to 0"));
    folder.refuses("pp2crn prove saved.crn", "`2*x > total`");
    assert!(folder.messages("pp2crn prove majority.pp --claim 'a > 3/2 * b'").contains("`2*a > 3*b`"));
}

#[test]
fn a_predicate_that_says_less_than_it_seems_draws_a_warning() {
    let folder = Folder::with_samples();
    let warning =
        |arguments: &str| folder.messages(&format!("pp2crn check --target leader --decide {arguments}"));
    for predicate in
        ["2*a > total", "100*a >= 51*total", "a + b > total / 2", "a > b && b > c && c > a", "a >= 0"]
    {
        assert!(warning(&format!("'{predicate}'")).contains("`--inputs a,"), "{predicate}");
    }
    assert!(warning("'a² > b'").contains("is a name") && warning("'total >= 5.000'").contains("`5000`"));
    for sound in ["'2*a > total' --inputs a,rest", "'total >= 10^9'", "'a > total / 2 && b > 1'", "'a > 0'"] {
        assert_eq!(warning(sound), "", "{sound}");
    }
    folder.write("half.pp", "decides 2*a > total;");
    assert!(folder.messages("pp2crn check half.pp").contains("`inputs a, rest;`"));
    assert_eq!(folder.messages("echo 'inputs a, rest; decides 2*a > total;' | pp2crn check -"), "");
    assert!(folder.messages("echo 'inputs a, b; decides a > 2;' | pp2crn check -").contains("unused input"));
}

#[test]
fn inputs_are_named_in_the_order_given() {
    let folder = Folder::with_samples();
    let network = folder.expect(0, "pp2crn --decide '2*a > total' --inputs rest,a");
    assert!(network.contains("#! input: rest=In_rest a=In_a\n"));
    folder.expect(
        0,
        "pp2crn verify --decide '2*a > total' --inputs a,rest --claim 'a > rest' --input a=0..=3,rest=0..=3",
    );
    for (names, words) in [
        ("a", "unknown input `b`"),
        ("a,b,a", "twice"),
        ("a,b,total", "sum"),
        ("a,b,'c d'", "cannot name"),
        ("a=3,b", "cannot name"),
    ] {
        folder.refuses(&format!("pp2crn --decide 'a > b' --inputs {names}"), words);
    }
    assert!(folder.messages("pp2crn check majority.pp --inputs a,b").contains("--inputs has no effect"));
}

#[test]
fn programs_have_the_same_functions_and_may_hide_them() {
    let folder = Folder::with_samples();
    folder.write("own.pp", "fn max(x, y) = x + y; decides max(a, b) > 2;");
    folder.expect(0, "pp2crn verify own.pp --claim 'a + b > 2' --input a=0..=3,b=0..=3");
    folder.write("constant.pp", "registers x; proc main() { output 1 < min(5, abs(-3)) < 3.5; }");
    assert!(folder.expect(0, "pp2crn constant.pp --emit program").contains("output true;"));
    folder.write("share.pp", "param p = 0.5; decides a > p * (a + b);");
    folder.expect(0, "pp2crn verify share.pp -D p=0.75 --claim 'a > 3*b' --input a=0..=7,b=1..=2");
    folder.expect(0, "pp2crn prove majority.pp --claim 'max(a, b) == a && abs(a - b) / 1 > 0.5'");
    folder.expect(0, "pp2crn verify election.crn --input 1..=5 --ensure 'min([L], 9) == 1 <= max([F], 1)'");
    folder.refuses("pp2crn at_least.pp -D k=2.5", "decimal");
    folder.refuses("echo 'decides |a - b| < 5;' | pp2crn -", "write `abs(a - b) < 5`");
}

#[test]
fn a_file_keeps_a_claim_of_every_form() {
    let folder = Folder::empty();
    let predicate = "1 < max(a, 0.5 * b) <= if a > b { 3 } else { abs(a - 9) / 2 }";
    for file in ["out.crn", "out.json", "out.xml"] {
        folder.expect(0, &format!("pp2crn --decide '{predicate}' --target leader -o {file}"));
        let report =
            folder.json(0, &format!("pp2crn verify {file} --input a=0..=2,b=0..=1 --method gillespie"));
        assert_eq!(normal_form(report["claim"].as_str().unwrap()), normal_form(predicate));
    }
}

#[test]
fn cases_that_explode_are_refused_and_long_chains_are_not() {
    let folder = Folder::empty();
    let distances = (0..40).map(|i| format!("abs(a{i} - b{i})")).join(" + ");
    let nested = (0..100).fold("a".to_owned(), |inner, i| format!("abs({inner} - b{i})"));
    let choices =
        (0..60).fold("a > 0".to_owned(), |inner, i| format!("if {inner} {{ b{i} }} else {{ c{i} }} > 0"));
    for predicate in [format!("{distances} < 9"), format!("{nested} < 9"), choices, "a/5000 > b/5000".into()]
    {
        folder.refuses(
            &format!("pp2crn check --decide '{predicate}' --target leader 2>&1 | grep -v '|' >&2"),
            "cases",
        );
    }
    let comparisons = || (0..40).map(|i| format!("(a{i} > b{i})"));
    let enclosed = comparisons().reduce(|earlier, next| format!("({earlier} != {next})")).unwrap();
    for chain in [comparisons().join(" != "), enclosed] {
        let parts =
            folder.json(0, &format!("pp2crn check --decide '{chain}' --target leader"))["parts"].take();
        let gates = parts.as_array().unwrap().iter().filter(|part| part["construction"] == "gate");
        assert_eq!(gates.count(), 39);
    }
    let many = (0..1500).map(|i| format!("a{i} > b{i}")).join(" && ");
    folder.refuses(&format!("pp2crn check --decide '{many}'"), "more than about 4472 species");
}

#[test]
#[ignore = "needs z3"]
fn the_networks_of_each_form_are_proved() {
    let folder = Folder::empty();
    for (predicate, wrong) in [
        ("min(a, b) >= 2", "max(a, b) >= 2"),
        ("abs(a - b) < 2", "abs(a - b) < 2 || a == 777"),
        ("a / 3 > b", "(a + 1) / 3 > b"),
        ("a >= 0.6 * (a + b)", "a >= 0.601 * (a + b)"),
        ("(a > 1) != (b > 1)", "(a > 1) != (b > 1) != (a + b == 900)"),
        ("if a > b { a } else { b } > 1", "0 < a < 900"),
    ] {
        folder.expect(0, &format!("pp2crn prove --decide '{predicate}' --target leader"));
        folder.expect(1, &format!("pp2crn prove --decide '{predicate}' --target leader --claim '{wrong}'"));
    }
}

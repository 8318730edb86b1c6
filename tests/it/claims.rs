//! `decides`, `assumes` and `ensures`, at every level, by both methods and in every format.

use itertools::Itertools;
use serde_json::json;

use crate::support::Folder;

const SEARCHES: [&str; 5] = [
    "--level program",
    "--level machine",
    "--level network --target leader",
    "--level network --target protocol",
    "--level network --target paper",
];
const SAMPLINGS: [&str; 2] = ["--method gillespie --target leader", "--method gillespie --target protocol"];

#[test]
fn a_majority_without_ties_is_confirmed_only_under_its_assumption() {
    let folder = Folder::with_samples();
    let command = "pp2crn verify split-vote.crn --claim 'x > y' --input x=0..=5,y=0..=5";
    for method in ["exhaustive", "gillespie"] {
        folder.expect(1, &format!("{command} --method {method}"));
        let report = folder.json(0, &format!("{command} --method {method} --assume 'x != y'"));
        for row in report["rows"].as_array().unwrap() {
            let [x, y] = ["x", "y"].map(|name| row["input"][name].as_u64().unwrap());
            assert_eq!(row["found"], json!((x != y).then_some(x > y)));
            assert_eq!(row["evidence"] == "not-assumed", x == y && x > 0);
        }
    }
    folder.refuses(&format!("{command} --assume 'x > 9'"), "no input satisfies `assumes`");
    // The claim is not even evaluated where the assumption fails.
    folder.expect(0, "pp2crn verify split-vote.crn --claim 'x / y >= 1' --assume 'y > 0 && x != y' --input x=0..=2,y=0..=2");
}

#[test]
fn an_election_needs_no_voters() {
    let folder = Folder::with_samples();
    for (method, outcome) in [("exhaustive", "confirmed"), ("gillespie", "consistent")] {
        let command = format!("pp2crn verify election.crn --input 1..=20 --method {method}");
        assert_eq!(
            folder.json(0, &format!("{command} --ensure '[L] == 1 && [F] == total - 1'"))["outcome"],
            outcome
        );

        let report = folder.json(1, &format!("{command} --ensure '[F] < 7' --save-trace trace.json"));
        let ensured = report["rows"].as_array().unwrap().iter().map(|row| row["ensured"].as_bool().unwrap());
        assert!(ensured.eq((1..=20).map(|total| total <= 7)));
        folder.expect(1, "pp2crn verify election.crn --replay trace.json");
        folder
            .refuses("pp2crn verify election.crn --replay trace.json --ensure '[F] < 8'", "does not replay");
    }
    folder.refuses("pp2crn verify election.crn --input 2 --claim 'total > 1'", "no voters");
}

#[test]
fn a_program_is_held_to_its_three_lines_everywhere() {
    let folder = Folder::with_samples();
    for flags in SEARCHES.into_iter().chain(SAMPLINGS) {
        let command = format!("pp2crn verify drain.pp -D least=1 --input 0..=1 {flags}");
        let rows = &folder.json(0, &command)["rows"];
        assert_eq!(
            [&rows[0]["evidence"], &rows[1]["ensured"]],
            [&json!("not-assumed"), &json!(true)],
            "{flags}"
        );
        folder.expect(1, &format!("{command} --assume true"));
        folder.expect(1, &format!("{command} --ensure 'holds(x, total)' --save-trace trace.json"));
        folder.expect(1, "pp2crn verify drain.pp -D least=1 --ensure 'holds(x, total)' --replay trace.json");
    }
}

#[test]
fn what_comes_and_goes_is_not_ensured() {
    let folder = Folder::empty();
    folder.write("in.pp", "registers x, y, z; proc main() { while true { if detect x { x -> y; } if detect y { y -> z; z -> y; } } }");
    for flags in SEARCHES {
        folder.expect(
            1,
            &format!("pp2crn verify in.pp --input 1 --ensure '[z] == 0' {flags} --save-trace trace.json"),
        );
        assert!(folder.expect(1, "pp2crn verify in.pp --replay trace.json").contains("does not hold at"));
        // On `paper`, each unit passes through x on its way. That must not refute.
        let status = if flags.ends_with("paper") { 3 } else { 0 };
        folder.expect(status, &format!("pp2crn verify in.pp --input 1 --ensure '[x] == 0' {flags}"));
    }
    folder
        .expect(3, "pp2crn verify in.pp --input 1 --ensure '[z] == 0' --method gillespie --max-events 1000");
}

#[test]
fn a_run_refutes_ensures_though_its_future_is_endless() {
    let folder = Folder::empty();
    folder.write("in.crn", "#! ensures: [A] == 1\nA @i 1; A -> B; -> Dust");
    folder.expect(1, "pp2crn verify in.crn --method gillespie --max-events 1000 --save-trace trace.json");
    folder.expect(1, "pp2crn verify in.crn --replay trace.json --max-configurations 1000");
    folder.expect(0, "pp2crn verify in.crn --method gillespie --max-events 1000 --ensure '[B] == 1'");
}

#[test]
fn a_compiled_file_is_verified_alone() {
    let folder = Folder::with_samples();
    for (target, file) in ["leader", "protocol"].into_iter().cartesian_product(["out.crn", "out.json"]) {
        folder.expect(0, &format!("pp2crn drain.pp --target {target} -o {file}"));
        let report = folder.json(0, &format!("pp2crn verify {file} --input 0..=3 --method exhaustive"));
        let claims = ["claim", "assumes", "ensures", "outcome"].map(|field| report[field].as_str().unwrap());
        assert_eq!(claims, ["total >= 2", "total >= 2", "[y] == total", "confirmed"]);
        folder.expect(
            1,
            &format!("pp2crn verify {file} --input 0..=3 --method exhaustive --ensure '[x] == total'"),
        );
    }
    let sbml = folder.expect(0, "pp2crn figure1.pp --format sbml");
    assert!(sbml.contains("<pp2crn:decides>4 &lt;= total &amp;&amp; total &lt; 7</pp2crn:decides>"));
}

#[test]
fn a_claim_that_no_file_can_hold_is_still_verified_and_its_loss_is_told() {
    let folder = Folder::with_samples();
    let odd = "fn odd(n) = if n == 0 { false } else { !odd(n - 1) };";
    folder.write(
        "in.pp",
        folder.read("parity.pp").replace("decides a % 2 == 1;", &format!("{odd} decides odd(a);")),
    );
    assert_eq!(folder.json(0, "pp2crn verify in.pp --input 0..=5 --level network")["outcome"], "confirmed");
    assert!(folder.messages("pp2crn in.pp -o out.crn").contains("no `decides` line"));
    assert!(!folder.read("out.crn").contains("decides"));

    folder.write(
        "in.pp",
        folder
            .read("parity.pp")
            .replace("decides a % 2 == 1;", &format!("{odd} assumes odd(a); decides true;")),
    );
    assert!(folder.messages("pp2crn in.pp -o out.crn").contains("no claims"));
    assert!(!folder.read("out.crn").contains("decides"));
}

#[test]
fn mistakes_in_claims_are_pointed_at() {
    let folder = Folder::with_samples();
    for (text, words) in [
        ("#! decides: totl > 1", "in.crn:1:13"),
        ("#! decides: [A] > 1", "only `ensures` and `always` can read a count"),
        ("#! assumes: total", "expected a condition"),
        ("#! ensures: true || [Aa] > 1", "did you mean `A`"),
        ("#! ensures: A > 1", "`[A]` is a count"),
        ("#! ensures: [A] >", "in.crn:1:18"),
        ("#! ensures: true\n#! ensures: true", "a second `ensures` line"),
        ("#! ensures: 1 / [A] > 0", "division by zero"),
    ] {
        folder.write("in.crn", format!("{text}\nA @i 1; A -> B"));
        folder.refuses("pp2crn verify in.crn", words);
    }
    folder.refuses("pp2crn verify drain.pp --input 2 --ensure '[Out_true] == 1'", "--level network");
    folder.expect(
        0,
        "pp2crn verify drain.pp --input 2 --ensure '[Out_true] == 1' --level network --target leader",
    );
}

#[test]
fn the_new_words_are_still_names() {
    let text = "registers assumes, ensures; param decides = 1; ensures [ensures] == total; assumes total >= decides;
                proc main() { while true { assumes(); } } proc assumes() { if detect assumes { assumes -> ensures; } }";
    let folder = Folder::empty();
    folder.write("in.pp", text);
    assert_eq!(folder.json(0, "pp2crn verify in.pp --input 0..=2 --level program")["outcome"], "confirmed");
}

#[test]
fn a_count_beyond_64_bits_is_exact_or_an_error() {
    let folder = Folder::empty();
    folder.write("heavy.crn", "#! group: G = 4*B\nB @initial 4611686018427387904\nA -> B");
    folder.expect(0, "pp2crn verify heavy.crn --ensure '[G] == 4*[B] && [G] == 2^64'");
    folder.expect(1, "pp2crn verify heavy.crn --ensure '[G] < 2^64'");
    folder.refuses("pp2crn simulate heavy.crn --watch G", "the count of `G` overflows");
    folder.refuses("printf '#! group: G = 4294967295*B B\\nB ->' | pp2crn check -", "add up to 2^32");

    folder.write("many.crn", "A @i 9e18; B @i 9e18; C @i 9e18");
    assert!(folder.json(0, "pp2crn simulate many.crn")["runs"][0]["population"].is_null());
}

#[test]
fn an_input_that_hides_the_total_draws_a_warning() {
    let folder = Folder::empty();
    folder.write("in.crn", "#! input: total=A y=B\nA -> C; B -> D");
    for format in ["crn", "json", "sbml"] {
        let reread = format!("pp2crn in.crn --format {format} 2> /dev/null | pp2crn check -");
        assert!(folder.messages(&reread).contains("an input is named `total`"), "{format}");
    }
    assert_eq!(folder.messages("printf '#! input: total=A\\nA -> C' | pp2crn check -"), "");
}

//! `pp2crn prove`. The tests that need Z3 run with `cargo test -- --ignored`.

use std::os::unix::fs::PermissionsExt;

use serde_json::json;

use crate::support::{Folder, files_in};

#[path = "../../benches/support/families.rs"]
mod families;

/// Answers the two easy questions that open a session, and then does what follows.
const POLITE_START: &str = "#!/bin/bash
echo $$ > pid
ask() { while read -r line; do [[ $line == *check-sat* ]] && return; done; exit; }
ask; echo sat; ask; echo unsat
";
const PROVE_MAJORITY: &str = "pp2crn prove majority.crn --claim 'x > y'";
/// It has too many species for the counters.
const NEEDS_SOLVER: &str = "pp2crn prove --decide 'total >= 10^12'";

fn with_solver(script: &str) -> Folder {
    let folder = Folder::with_samples();
    folder.write("solver", script);
    std::fs::set_permissions(folder.path("solver"), std::fs::Permissions::from_mode(0o755)).unwrap();
    folder
}

/// A process that has ended may be left as a zombie where nothing reaps orphans.
fn assert_ended(folder: &Folder, pid_file: &str) {
    let is_running = format!("grep -qs '^State:.[^Z]' /proc/$(cat {pid_file})/status");
    folder.expect(0, &format!("for i in $(seq 100); do {is_running} || exit 0; sleep 0.1; done; exit 1"));
}

#[test]
fn the_examples_are_proved() {
    let folder = Folder::with_samples();
    for program in [
        "figure1.pp",
        "at_least.pp -D k=200",
        "remainder.pp -D m=5",
        "majority.pp",
        "parity.pp",
        "inequality.pp",
        "nonempty.pp",
        "threshold.pp -D n=1",
        "threshold_fast.pp -D n=1",
        "exactly.pp -D n=1",
        "threshold.pp -D n=2",
    ] {
        assert_eq!(folder.json(0, &format!("pp2crn prove {program}"))["outcome"], "proved", "{program}");
    }
}

#[test]
fn without_a_claim_the_predicate_is_found() {
    let folder = Folder::with_samples();
    for (name, predicate) in [("figure1.pp", "total >= 4 && total < 7"), ("majority.pp", "a > b")] {
        let proof = folder.json(0, &format!("grep -v ^decides {name} | pp2crn prove -"));
        assert_eq!(
            [&proof["outcome"], &proof["decides"], &proof["unsettled"]],
            ["reported", predicate, "false"]
        );
    }
    let flickers = "registers x; proc main() { output false; while true { if detect x { output true; } output false; } }";
    folder.write("flickers.pp", flickers);
    assert!(folder.expect(0, "pp2crn prove flickers.pp").contains("does not settle on: total >= 1\n"));
    assert_eq!(
        folder.expect(0, "echo 'registers x; proc main() { }' | pp2crn prove -"),
        "There is no input on which all fair runs of the program settle on one answer.\n"
    );
}

#[test]
fn a_wrong_program_is_refuted_at_the_first_input_that_verify_refutes() {
    let folder = Folder::with("tests/wrong");
    for (name, _) in files_in("tests/wrong") {
        let proof = folder.json(1, &format!("pp2crn prove {name} --save-trace trace.json"));
        let rows =
            folder.json(1, &format!("pp2crn verify {name} --input 0..=6 --level program"))["rows"].take();
        let first = rows.as_array().unwrap().iter().find(|row| row["evidence"] == "counterexample").unwrap();
        assert_eq!(proof["input"], first["input"], "{name}");
        assert!(
            folder.expect(1, &format!("pp2crn verify {name} --replay trace.json 2>&1")).contains("replays")
        );
    }
}

#[test]
fn a_claim_that_is_wrong_only_for_large_inputs_is_refuted() {
    let folder = Folder::with_samples();
    let claim = "at_least.pp --claim 'total >= 3 && total < 1000'";
    assert_eq!(folder.json(1, &format!("pp2crn prove {claim} --save-trace t.json"))["input"], 1000);
    assert!(folder.expect(1, &format!("pp2crn verify {claim} --replay t.json 2>&1")).contains("replays"));
    folder.expect(0, &format!("pp2crn prove {claim} --assume 'total < 1000'"));
    let proof = folder.json(1, "pp2crn prove majority.pp --claim 'a > b || a + b >= 2000 && a == b'");
    assert_eq!(proof["input"], json!({"a": 1000, "b": 1000}));
}

#[test]
fn the_json_tells_what_was_tried_and_what_is_trusted() {
    let folder = Folder::with_samples();
    let without_z3 = "PATH=${PATH%%:*} pp2crn prove --timeout 600";
    let attempt = |method, solver: Option<&str>, ended| json!({"method": method, "solver": solver, "ended": ended, "reason": null});
    let proof = folder.json(0, &format!("{without_z3} majority.pp"));
    assert_eq!(
        proof["attempts"],
        json!([attempt("search", None, "no_answer"), attempt("counters", None, "proved")])
    );
    assert_eq!([&proof["technique"], &proof["solver"]], [&json!("number_decision_diagrams"), &json!(null)]);

    let proof = folder.json(0, &format!("{without_z3} majority.crn --claim 'x > y' --certificate c.smt2"));
    assert_eq!([&proof["technique"], &proof["solver"]], [&json!(null), &json!("built-in")]);
    assert!(proof["attempts"].as_array().unwrap().contains(&attempt(
        "constraints",
        Some("built-in"),
        "proved"
    )));
}

#[test]
fn what_cannot_be_proved_is_refused() {
    let folder = Folder::with_samples();
    folder.refuses("pp2crn prove majority.pp --claim 'a > b && a * b > 2'", "^^^^^");
    folder.refuses("pp2crn prove majority.crn --claim 'x * y > 2' --solver absent", "linear");
    folder.refuses("pp2crn prove majority.pp --assume 'a > b && b > a + 1'", "leaves out every input");
    folder.refuses(&format!("{NEEDS_SOLVER} --solver absent --timeout 2"), "pip install z3-solver");
    folder.refuses(&format!("{PROVE_MAJORITY} --assume 'total == 0'"), "leaves out every input");
}

#[test]
fn a_solver_that_fails_proves_nothing_and_is_ended() {
    for (script, reason) in [
        (format!("{POLITE_START} ask; kill -SEGV $$"), "has stopped without an answer"),
        ("#!/bin/sh\necho $$ > pid; echo \"$# arguments\" >&2".to_owned(), "the message `0 arguments`"),
        ("#!/bin/sh\necho $$ > pid; echo 'out of memory' >&2".to_owned(), "--max-memory"),
        (format!("{POLITE_START} while ask; do echo unknown; done"), "`unknown`"),
        (format!("{POLITE_START} while ask; do echo '(error \"no\")'; echo unsat; done"), "(error"),
        (format!("{POLITE_START} sleep 100 & echo $! > pid; wait"), "no answer after 2 s"),
        (format!("{POLITE_START} yes '('"), "no answer after 2 s"),
        ("#!/bin/sh\necho $$ > pid; yes unsat".to_owned(), "easy question"),
    ] {
        let folder = with_solver(&script);
        let report =
            folder.expect(3, &format!("{NEEDS_SOLVER} --solver ./solver --timeout 2 --certificate c.smt2"));
        assert!(report.contains(reason) && !folder.path("c.smt2").exists(), "{script}\n{report}");
        assert_ended(&folder, "pid");
    }
}

#[test]
fn the_solver_ends_with_pp2crn() {
    for signal in ["INT", "TERM", "KILL"] {
        let folder = with_solver(&format!("{POLITE_START} kill -{signal} $PPID; exec sleep 100"));
        let finished =
            folder.run(&format!("env --default-signal {NEEDS_SOLVER} --solver ./solver --timeout 100"));
        assert!(![0, 1, 2, 3].contains(&finished.status) && !finished.stdout.contains("Proved"), "{signal}");
        assert_ended(&folder, "pid");
    }
}

#[test]
fn the_limits_end_a_proof_of_a_program() {
    let folder = Folder::with_samples();
    for (limit, reason) in [("--timeout 0.2", "--timeout"), ("--max-memory 1e6", "--max-memory")] {
        assert!(folder.expect(3, &format!("pp2crn prove threshold.pp -D n=4 {limit}")).contains(reason));
    }
}

#[test]
#[ignore = "needs z3"]
fn the_known_families_are_proved() {
    let folder = Folder::empty();
    for network in
        [families::flock(50), families::tower(100), families::remainder(30), families::inequality(5)]
    {
        folder.write("family.crn", network);
        folder.expect(0, "pp2crn prove family.crn");
    }
    for predicate in [
        "total >= 10^12",
        "total >= 1412",
        "total >= 1000000",
        "a > b",
        "total % 7 == 3",
        "total >= 4 && total < 7",
        "a + 2*b >= 5 && a % 3 == 1",
    ] {
        folder.expect(0, &format!("pp2crn prove --decide '{predicate}'"));
    }
    folder.expect(0, "pp2crn prove --decide '1000*a > 999*b' --target leader");
}

#[test]
fn a_solver_that_is_named_and_fails_is_reported_beside_a_proof() {
    let folder = with_solver("#!/bin/sh\necho 'no such option' >&2");
    assert!(folder.messages(&format!("{PROVE_MAJORITY} --solver ./solver")).contains("no such option"));
}

#[test]
fn ensures_and_networks_that_never_fall_silent_are_proved() {
    let folder = Folder::with_samples();
    folder.expect(0, "pp2crn prove election.crn --ensure '[L] == 1 && [F] == total - 1'");
    folder.expect(1, "pp2crn prove election.crn --ensure '[F] < 3000'");
    folder.expect(0, "pp2crn prove nonempty.pp --level network --target leader");
    folder
        .write("busy.crn", folder.read("majority.crn") + "\n#! true: P Q\nA + a -> A + P; P -> Q; Q -> a\n");
    folder.expect(0, "pp2crn prove busy.crn --claim 'x > y'");
}

#[test]
#[ignore = "needs z3"]
fn a_large_wrong_input_comes_with_a_run() {
    let folder = Folder::with_samples();
    for (bound, least) in [(5001, 5000), (4999, 4999)] {
        let claim = format!("--decide 'total >= 5000' --claim 'total >= {bound}'");
        assert_eq!(folder.json(1, &format!("pp2crn prove {claim} --save-trace t.json"))["input"], least);
        assert!(folder.expect(1, &format!("pp2crn verify {claim} --replay t.json 2>&1")).contains("replays"));
    }
}

#[test]
#[ignore = "needs z3"]
fn a_certificate_is_written_or_its_lack_is_explained() {
    let folder = Folder::with_samples();
    let proof = folder.json(0, &format!("{PROVE_MAJORITY} --certificate c.smt2"));
    assert!(proof["method"] == "constraints" && folder.read("c.smt2").contains("(check-sat)"));
    assert_eq!(proof["solver"], "z3");
    let unbounded = "pp2crn prove waste.crn --claim 'x > y' --certificate d.smt2";
    assert!(
        folder.messages(unbounded).contains("`counters` has no certificate")
            && !folder.path("d.smt2").exists()
    );
}

#[test]
fn rates_matter_neither_to_a_proof_nor_to_a_search() {
    let folder = Folder::empty();
    folder.expect(0, "pp2crn --decide 'total >= 1000000' | sed 's/k = 1]/k = 1e305]/' > fast.crn");
    let claimed = "fast.crn --claim 'total >= 1000001'";
    let proof = folder.json(1, &format!("pp2crn prove {claimed} --save-trace t.json"));
    assert_eq!(
        (&proof["input"], &proof["trace"]["after_run"]["unit_rates"]),
        (&json!(1_000_000), &json!(true))
    );
    folder.expect(1, &format!("pp2crn verify {claimed} --replay t.json"));

    folder.write("election.crn", "#! input: L\n#! ensures: [L] == 1\nL + L -> L + F [1e308]");
    let report = folder.expect(0, "pp2crn verify election.crn --input 9");
    assert!(report.contains("No runs were sampled: the total propensity overflows"), "{report}");
    folder.refuses("pp2crn verify election.crn --input 9 --method gillespie", "overflows");
}

#[test]
fn a_proof_without_a_bound_on_the_counts_says_what_that_means() {
    let folder = Folder::with_samples();
    folder.write("grow.crn", "#! input: X\nX -> 2 X [10]; X ->");
    folder.write("chain.crn", "#! input: X\nX -> 2000 Y; Y -> 2000 Z; Z ->");
    for (arguments, has_caveat) in [
        ("grow.crn --ensure '[X] == 0'", true),
        ("grow.crn --always '[X] >= 0'", false),
        // Its weights are too heavy for the search in floating point.
        ("chain.crn --ensure '[X] == 0'", false),
        ("majority.pp --level network", false),
    ] {
        let verdict = folder.expect(0, &format!("pp2crn prove {arguments}"));
        assert_eq!(verdict.contains("need not be the likely ones"), has_caveat, "{verdict}");
    }
}

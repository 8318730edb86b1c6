//! `always` claims and crashes.

use serde_json::json;

use crate::support::Folder;

const MOVER: &str = "inputs a; registers b; always [a] + [b] == a;
                     proc main() { while detect a { a -> b; } }";

/// The command must refute, and its trace must replay.
#[track_caller]
fn refutation(folder: &Folder, command: &str, model: &str) -> serde_json::Value {
    let report = folder.json(1, &format!("pp2crn {command} {model} --save-trace t.json"));
    assert!(folder.expect(1, &format!("pp2crn verify {model} --replay t.json 2>&1")).contains("replays"));
    report
}

#[test]
fn always_is_broken_on_the_way_where_ensures_is_not() {
    let folder = Folder::with_samples();
    folder.expect(0, "pp2crn verify mutex.crn --input 1..=4 --ensure '[Crit] <= 1'");
    folder.expect(0, "pp2crn verify mutex.crn --input 1..=4 --always '[Crit] <= 2'");
    let report = refutation(&folder, "verify --input 1..=2", "mutex.crn --always '[Crit] <= 1'");
    let rows = &report["rows"];
    assert_eq!([&rows[0]["held"], &rows[1]["held"]], [true, false]);
    // Two wait, and two take a lock.
    assert_eq!(rows[1]["trace"]["steps"].as_array().unwrap().len(), 4);
    folder.expect(1, "pp2crn verify mutex.crn --replay t.json");
    folder.refuses("pp2crn verify mutex.crn --replay t.json --always '[Crit] <= 2'", "`always` holds");

    let at_start = refutation(&folder, "verify --input 1", "mutex.crn --always '[Lock] <= 1'");
    assert_eq!(at_start["rows"][0]["trace"]["steps"], json!([]));
}

#[test]
fn sampled_runs_are_watched_at_each_event() {
    let folder = Folder::with_samples();
    let sample = "verify --input 9 --method gillespie";
    refutation(&folder, sample, "election.crn --always '[L] != 4'");
    assert_eq!(
        folder.json(0, &format!("pp2crn {sample} election.crn --always '[L] >= 1'"))["outcome"],
        "consistent"
    );
    folder.expect(3, &format!("pp2crn {sample} mutex.crn --always '[Crit] <= 2' --max-events 100"));
}

#[test]
fn a_program_has_always_at_each_level_and_its_files_keep_it() {
    let folder = Folder::empty();
    folder.write("mover.pp", MOVER);
    for level in ["program", "machine", "network"] {
        folder.expect(0, &format!("pp2crn verify mover.pp --input a=0..=3 --level {level}"));
        refutation(&folder, &format!("verify --input a=3 --level {level}"), "mover.pp --always '[b] < 3'");
    }
    for format in ["crn", "json", "sbml"] {
        let reread = format!("pp2crn mover.pp --format {format} | pp2crn verify - --input a=2");
        assert_eq!(folder.json(0, &reread)["always"], "[a] + [b] == a");
    }
    folder.expect(0, "echo 'registers always; proc main() { always -> always; }' | pp2crn check -");
}

/// Lossin et al., "The Black Ninjas and the Sniper", 2024:
/// one crash fools pooling for x ≥ k with up to 2k − 2 agents.
#[test]
fn one_crash_fools_pooling_and_not_the_tower() {
    let folder = Folder::with_samples();
    let report = refutation(&folder, "verify --input 1..=8 --crashes 1", "pooling.crn");
    let evidence = report["rows"].as_array().unwrap().iter().map(|row| row["evidence"].as_str().unwrap());
    let (sound, wrong) = ("every-run", "counterexample");
    assert!(evidence.eq(["fragile", sound, sound, "fragile", wrong, wrong, sound, sound]));
    assert!(folder.read("t.json").contains(" crashes\""));
    folder.expect(0, "pp2crn verify tower.crn --input 1..=8 --crashes 2");
    folder.refuses("pp2crn verify tower.crn --input 4 --crashes 1", "crashes could change");
    folder.refuses("pp2crn verify tower.crn --input 9 --crashes 1 --method gillespie", "--method exhaustive");
}

#[test]
fn a_fault_in_the_middle_of_a_statement_refutes_by_no_method() {
    let folder = Folder::empty();
    let header = "#! input: X\n#! register: x = X\n#! midway: M\nL @initial 1; L + X -> M";
    folder.write("loop.crn", format!("{header}; M -> L + X"));
    folder.write("once.crn", format!("{header}; M -> Done + X"));
    for (model, command) in [
        ("loop.crn --always", "prove"),
        ("loop.crn --always", "verify --input 3"),
        ("loop.crn --ensure", "prove"),
        ("loop.crn --ensure", "verify --input 3"),
        ("once.crn --always", "verify --input 3 --method gillespie"),
    ] {
        folder.expect(3, &format!("pp2crn {command} {model} '[x] == total'"));
    }
    folder.expect(0, "pp2crn prove loop.crn --always '[x] >= total - 1'");
    let beyond = refutation(&folder, "prove", "loop.crn --always '[x] == total && [x] < 5000'");
    assert_eq!(beyond["input"], 5000);
}

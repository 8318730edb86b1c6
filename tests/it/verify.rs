//! `pp2crn verify`.

use itertools::Itertools;
use pp2crn::{Format, Outcome, Target};

use crate::support::{Folder, compiled, example, files_in, inputs, model, program, searched, written};

#[test]
fn the_examples_decide_what_they_claim() {
    let folder = Folder::with("examples");
    // Figure 1 itself is too large to search on `protocol` at its threshold.
    folder.write("small.pp", example("figure1.pp").replace('4', "1").replace('7', "2"));
    let everywhere =
        ["program", "machine", "network --target leader", "network --target leader --no-optimize"];
    for (arguments, levels) in [
        ("figure1.pp --input 0..=9", &everywhere[..]),
        ("small.pp --input 0..=2", &["network"]),
        ("nonempty.pp --input 0..=3", &everywhere),
        ("at_least.pp -D k=5 --input 0..=7", &everywhere),
        ("threshold.pp -D n=1 --input 0..=4", &everywhere),
        ("threshold_fast.pp -D n=1 --input 0..=5", &everywhere),
        ("exactly.pp -D n=1 --input 0..=5", &everywhere),
        ("threshold.pp -D n=1 --input 0..=2", &["network"]),
        ("majority.pp --input a=0..=5,b=0..=5", &everywhere),
        ("parity.pp --input a=0..=9", &everywhere),
        ("remainder.pp --input a=0..=7,b=0..=7", &everywhere),
        ("inequality.pp --input a=0..=9,b=0..=9", &everywhere),
        ("inequality.pp -D p=4 -D q=6 --input a=0..=9,b=0..=9", &everywhere),
    ] {
        for level in levels {
            let report = folder.json(0, &format!("pp2crn verify {arguments} --level {level}"));
            assert_eq!(report["outcome"], "confirmed");
            let answers =
                report["rows"].as_array().unwrap().iter().map(|row| row["found"].as_bool().unwrap());
            assert_eq!(answers.unique().count(), 2, "{arguments} would pass with one answer for all");
        }
    }
}

/// These are beyond a search at their thresholds, so runs stand in.
#[test]
fn the_larger_thresholds_turn_true_at_k() {
    let folder = Folder::with("examples");
    for ((n, k), target) in [(2, 10), (3, 60)].into_iter().cartesian_product(["leader", "protocol"]) {
        let flags = "--miss-rate 1e-9 --runs 5 --seed 1 --max-events 5e4 --max-proof 0";
        let command = format!(
            "pp2crn simulate threshold_fast.pp -D n={n} --target {target} --input {}..={k} {flags}",
            k - 1
        );
        let summary = &folder.json(0, &command)["summary"];
        assert_eq!([&summary[0]["false"]["runs"], &summary[1]["true"]["runs"]], [5, 5], "{command}");
    }
}

/// The first line of each file in `tests/wrong` says for which of the inputs 0 to 3 it is wrong.
#[test]
fn wrong_programs_are_refuted_with_a_trace_that_replays() {
    let folder = Folder::with("tests/wrong");
    for (name, text) in files_in("tests/wrong") {
        let inputs =
            text.strip_prefix("// Refuted for ").unwrap().split_inclusive(['\n', ' ']).take(2).join("");
        let report = folder.expect(
            1,
            &format!("pp2crn verify {name} --input 0..=3 --level program --save-trace trace.json"),
        );
        assert!(report.contains(&format!("breaks the claim for {}", inputs.trim())), "{report}");
        assert!(report.contains(&folder.expect(1, &format!("pp2crn verify {name} --replay trace.json"))));
        insta::assert_snapshot!(name.as_str(), report);

        // A machine keeps its output through a restart, as the paper's does.
        let status = i32::from(name != "endless_restart.pp");
        folder.expect(
            status,
            &format!("pp2crn verify {name} --input 0..=3 --level machine --save-trace trace.json"),
        );
        folder.expect(1, &format!("pp2crn verify {name} --replay trace.json"));
    }
}

#[test]
fn a_fault_from_a_single_start_is_found_there() {
    let report = Folder::with("tests/wrong").json(1, "pp2crn verify one_bad_start.pp --input 3");
    assert!(report["rows"][0]["trace"]["start"].as_str().unwrap().starts_with("y=1 z=2"));
    assert_eq!(report["rows"][1]["evidence"], "stable", "the network starts with everything in x");
}

#[test]
fn a_forged_trace_does_not_replay() {
    let folder = Folder::with("tests/wrong");
    folder.expect(1, "pp2crn verify off_by_one.pp --input 2 --save-trace trace.json");
    folder.write("forged.json", folder.read("trace.json").replace("y=2", "y=3"));
    folder.refuses("pp2crn verify off_by_one.pp --replay forged.json", "cannot be taken");
    folder.refuses(
        "pp2crn verify off_by_one.pp --replay trace.json --claim 'total >= 2'",
        "gives the claimed answer",
    );
}

#[test]
fn only_a_stable_run_refutes() {
    let folder = Folder::with("tests/wrong");
    for target in ["leader", "protocol"] {
        for method in ["gillespie", "exhaustive --level network"] {
            folder.expect(1, &format!("pp2crn verify off_by_one.pp --input 2 --target {target} --method {method} --save-trace t.json"));
            folder.expect(1, "pp2crn verify off_by_one.pp --replay t.json");
        }
    }
    folder.expect(3, "pp2crn verify never_settles.pp --input 1 --method gillespie --max-events 1000");

    let folder = Folder::with("examples");
    for (events, proof) in [0, 1, 10, 100, 1_000].into_iter().cartesian_product([0, 100_000]) {
        let flags = format!("--method gillespie --runs 4 --max-events {events} --max-proof {proof}");
        for arguments in ["figure1.pp --input 0..=8", "threshold.pp --input 9..=10 --target leader"] {
            assert!([0, 3].contains(&folder.run(&format!("pp2crn verify {arguments} {flags}")).status));
        }
    }
    assert_eq!(
        folder.json(0, "pp2crn verify figure1.pp --input 0..=9 --method gillespie")["outcome"],
        "consistent"
    );
}

#[test]
fn without_a_claim_it_reports_the_answers() {
    let folder = Folder::with("tests/wrong");
    for (name, expected) in
        [("off_by_one.pp", "[false,false,true]"), ("trusts_a_miss.pp", "[false,null,null]")]
    {
        let report = folder
            .json(0, &format!("grep -v decides {name} | pp2crn verify - --input 0..=2 --level program"));
        assert_eq!(
            format!("[{}]", report["rows"].as_array().unwrap().iter().map(|row| &row["found"]).format(",")),
            expected
        );
        assert_eq!(report["outcome"], "reported");
    }
}

#[test]
fn a_limit_gives_status_3_and_names_its_flag() {
    let folder = Folder::with("examples");
    folder.write("growing.crn", "#! true: X\nX @i 1; X -> 2 X; X -> X + Y");
    for (arguments, flag) in [
        ("threshold.pp --input 0..=9 --max-configurations 1000", "--max-configurations"),
        ("threshold.pp --input 0..=9 --max-memory 1M", "--max-memory"),
        ("threshold.pp --input 1000000,1000001", "--max-configurations"),
        ("growing.crn --max-memory 10M", "--max-memory"),
    ] {
        let report = folder.expect(3, &format!("pp2crn verify {arguments} --method exhaustive"));
        assert!(
            report.contains(flag) && (report.contains("Not covered") || arguments.starts_with("growing")),
            "{report}"
        );
    }
}

#[test]
fn strays_count_as_input_except_on_leader() {
    let folder = Folder::with("examples");
    let row = &folder.json(0, "pp2crn verify at_least.pp --input 2 --noise 1")["rows"][0];
    assert_eq!([&row["claimed"], &row["found"]], [true, true]);
    assert_eq!(
        folder.json(0, "pp2crn verify at_least.pp --input 2 --init D_F=1")["rows"][0]["claimed"],
        true
    );
    folder.expect(0, "pp2crn verify nonempty.pp --input 0 --noise 1 --target paper --method exhaustive");
    assert!(
        folder.run("pp2crn simulate at_least.pp --noise 1 --target leader").stderr.contains("no guarantee")
    );
    let report = folder.json(0, "pp2crn simulate at_least.pp --input 0 --noise 3 --runs 50 --seed 1");
    assert_eq!(report["summary"][0]["true"]["runs"], 50);
}

#[test]
fn a_network_that_lacks_a_reaction_is_refuted() {
    let source = program(&example("at_least.pp"));
    let text = written(&compiled(&source, Target::Leader), Format::Crn);
    let survives = |reaction: &&str| {
        let broken = model(&text.replace(&format!("\n{reaction}"), ""));
        searched(&broken, |set| set.input = inputs("0..=4")) == Outcome::Confirmed
    };
    let (harmless, caught): (Vec<_>, Vec<_>) =
        text.lines().filter(|line| line.contains(" -> ")).partition(survives);
    // Only two reactions never fire: those that set an output which is already true.
    assert!(
        harmless.len() == 2 && harmless.iter().all(|reaction| reaction.contains("Out_true ->")),
        "{harmless:?}"
    );
    assert_eq!(caught.len(), 10);
}

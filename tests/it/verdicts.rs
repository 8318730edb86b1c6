//! No answer is wrong, and no verdict says more than was checked.

use itertools::Itertools;
use pp2crn::Input;
use serde_json::json;

use crate::support::{Folder, network, open};

#[test]
fn a_token_is_read_whole_wherever_the_text_ends() {
    let folder = Folder::with_samples();
    folder.refuses("pp2crn fraction.crn", "2.9 is not a whole number");
    for ending in ["", "\n", " ", ";", "# note"] {
        for (number, count) in [("2.5e1", 25), ("25.0", 25), ("25.", 25), (".25e2", 25), ("250e-1", 25)] {
            assert_eq!(
                network(&format!("X @i {number}{ending}")).species()[0].initial,
                count,
                "{number}{ending}"
            );
        }
        for number in ["2.9", "0.5", ".5", "25e-1"] {
            assert!(
                open("in.crn", &format!("X @i {number}{ending}"), &Default::default()).is_err(),
                "{number}{ending}"
            );
        }
        assert_eq!(network(&format!("X -> Long_name2{ending}")).species()[1].name, "Long_name2");
    }
    assert_eq!(pp2crn::Claim::parse("10 < long_name2").unwrap().to_string(), "10 < long_name2");
    folder.refuses("printf 'X -> Y [k = 2.5' | pp2crn -", "1:16");
}

#[test]
fn a_number_with_separators_is_no_list() {
    for text in ["500,000", "1,000,000", "100,050", "a=1,000", "500, 000", "1,412", "1.000", "1.5", "1e-1"] {
        assert!(Input::parse_all(text).is_err(), "{text}");
    }
    for (text, totals) in [
        ("100,200", &[100, 200][..]),
        ("5,0", &[5, 0]),
        ("1e6", &[1_000_000]),
        ("2.5e3,1_000", &[2_500, 1_000]),
        ("1e1..=11", &[10, 11]),
    ] {
        assert_eq!(Input::parse_all(text).unwrap(), totals.iter().copied().map(Input::Total).collect_vec());
    }
    Folder::with_samples().refuses("pp2crn simulate at_least.pp --input 500,000", "without commas");
}

#[test]
fn only_the_inputs_in_effect_are_named() {
    let folder = Folder::with_samples();
    let inputs = |report: serde_json::Value, list: &str| {
        json!(report[list].as_array().unwrap().iter().map(|row| &row["input"]).dedup().collect_vec())
    };
    // The offset is 3.
    let overridden = "at_least.pp --input 0..=9 --init W_F=4";
    assert_eq!(inputs(folder.json(0, &format!("pp2crn verify {overridden}")), "rows"), json!([1]));
    assert_eq!(inputs(folder.json(0, &format!("pp2crn simulate {overridden}")), "runs"), json!([1]));
    assert!(!folder.expect(0, &format!("pp2crn verify {overridden}")).contains("0..=9"));
    assert_eq!(
        inputs(folder.json(0, "pp2crn simulate at_least.pp --input 5 --init W_F=2"), "runs"),
        json!([null])
    );

    let partly =
        folder.json(0, "pp2crn verify majority.crn --claim 'x > y' --input x=0..=9,y=1..=2 --init A=2");
    assert_eq!(
        inputs(partly, "rows").as_array().unwrap()[..2],
        [json!({"x": 2, "y": 1}), json!({"x": 2, "y": 2})]
    );
    assert!(
        folder.expect(0, "pp2crn verify at_least.pp --input 2 --init D_F=1").contains("input 2 with D_F=1.")
    );
}

#[test]
fn total_follows_the_written_rule() {
    let folder = Folder::with_samples();
    let total = |arguments: &str| {
        let script = format!("pp2crn verify {arguments} --claim true --method exhaustive --json");
        serde_json::from_str::<serde_json::Value>(&folder.run(&script).stdout).unwrap()["rows"][0]["total"]
            .clone()
    };
    assert_eq!(total("no-input.crn"), 6);
    folder.expect(0, "pp2crn verify no-input.crn --claim 'total >= 2'");
    for (line, plain, noisy) in
        [("", 2, 3), ("#! total: *", 7, 8), ("#! total: N Y", 6, 6), ("#! total:", 0, 0)]
    {
        folder.write("in.crn", format!("#! input: N\n#! true: Y\n{line}\nY @i 4; Z @i 1; N -> Y"));
        folder.expect(0, "pp2crn in.crn -o in.json && pp2crn in.json -o again.crn");
        for file in ["in.crn", "in.json", "again.crn"] {
            assert_eq!(
                [total(&format!("{file} --input 2")), total(&format!("{file} --input 2 --noise 1"))],
                [plain, noisy]
            );
        }
    }
}

#[test]
fn a_leader_network_has_one_verdict_in_each_format() {
    let folder = Folder::with("tests/compatibility");
    folder.expect(0, "for file in new.crn new.json; do pp2crn program.v1.pp --target leader -o $file; done");
    for file in ["new.crn", "new.json", "leader.v1.crn", "leader.v1.json"] {
        let report = folder
            .json(0, &format!("pp2crn verify {file} --claim 'total >= 3' --input 0 --init R_counted=3"));
        assert_eq!(
            [&report["rows"][0]["total"], &report["outcome"]],
            [&json!(3), &json!("confirmed")],
            "{file}"
        );
    }
}

#[test]
fn no_header_line_is_dropped_in_silence() {
    let folder = Folder::with_samples();
    let original = folder.read("no-colon.crn");
    for line in ["#! true Y", "#!true=Y", "  #! true : Y"] {
        folder.write("in.crn", original.replace("#! true Y", line));
        assert_eq!(folder.messages("pp2crn verify in.crn --claim 'total >= 2' --input 1..=3"), "");
    }
    for line in ["#! accepts: Y", "# ! true Y"] {
        folder.write("in.crn", original.replace("#! true Y", line));
        assert!(folder.messages("pp2crn check in.crn").starts_with("warning"), "{line}");
    }
    folder.write("in.crn", format!("#!/usr/bin/env pp2crn\n{original}"));
    assert_eq!(folder.messages("pp2crn check in.crn"), "");
}

#[test]
fn the_empty_population_is_left_out() {
    let folder = Folder::with_samples();
    for method in ["exhaustive", "gillespie"] {
        let command = format!("pp2crn verify majority.crn --claim 'x > y' --method {method}");
        let report = folder.expect(0, &format!("{command} --input x=0..=1,y=0..=1"));
        assert!(
            report.contains("for inputs x=0,y=1; x=1,y=0..=1.")
                && report.contains("no molecule: input x=0,y=0.")
        );
        folder.refuses(&format!("{command} --input x=0,y=0"), "nothing to verify");
        folder.refuses(&command, "nothing to verify");
    }
}

#[test]
fn a_run_that_can_never_have_an_output_refutes() {
    let folder = Folder::with_samples();
    for more in ["", "a <=> c\n#! true: c", "a -> a + Dust"] {
        folder.write("in.crn", folder.read("split-vote.crn") + more);
        let command = "pp2crn verify in.crn --input x=1,y=1 --method gillespie --max-events 1000";
        folder.expect(1, &format!("{command} --claim 'x > y' --save-trace trace.json"));
        folder.expect(1, "pp2crn verify in.crn --replay trace.json");
        assert_eq!(folder.json(0, command)["rows"][0]["evidence"], "no-answer");
    }
}

#[test]
fn shards_merge_only_if_all_that_their_runs_depend_on_is_equal() {
    let folder = Folder::with_samples();
    let json = folder.expect(0, "pp2crn at_least.pp --target leader --format json");
    folder.write("one.json", &json);
    folder.write("other.json", json.replace(r#""units":["R_x"]"#, r#""units":["R_x","Out_true"]"#));
    for (first, second, field) in [
        ("majority.crn --input x=3,y=2", "majority.crn --input x=3,y=2 --init A=0", "`inputs`"),
        ("majority.crn --input x=3,y=2", "majority.crn --input x=3,y=2 --init a=1", "`network`"),
        ("one.json --input 4 --watch x", "other.json --input 4 --watch x", "`registers`"),
    ] {
        for (shard, job) in [(1, first), (2, second)] {
            folder.expect(
                0,
                &format!("pp2crn simulate {job} --runs 4 --seed 1 --shard {shard}/2 -o {shard}.json"),
            );
        }
        folder.refuses("pp2crn merge 1.json 2.json", &format!("they differ in {field}"));
    }
}

#[test]
fn no_unit_is_counted_twice_in_the_middle_of_a_swap() {
    let folder = Folder::with_samples();
    for target in ["paper", "protocol", "leader"] {
        let flags = "--input 5 --seed 1 --time 300 --samples 3000 --watch x,y,z --csv -";
        let csv = folder.expect(0, &format!("pp2crn simulate rotate.pp --target {target} {flags}"));
        let rows = csv
            .lines()
            .skip(1)
            .map(|row| row.split(',').skip(1).map(|cell| cell.parse().unwrap()).collect_vec());
        let rows: Vec<Vec<u64>> = rows.collect();
        assert_eq!(rows.iter().map(|row| row.iter().sum::<u64>()).max(), Some(5), "{target}");
        assert!(rows.iter().filter(|row| row.contains(&5)).unique().count() > 1, "{target} swaps");
    }
    for level in ["machine", "network --target leader"] {
        folder.expect(
            0,
            &format!("pp2crn verify rotate.pp --input 2 --ensure '[x] + [y] + [z] == total' --level {level}"),
        );
    }
}

#[test]
fn a_parameter_has_one_value() {
    let folder = Folder::with_samples();
    assert_eq!(folder.json(0, "pp2crn verify same-register.pp --input 1")["rows"][0]["claimed"], false);
    // In a claim `a == b` compares counts, and anywhere else registers.
    let text = "inputs a, b; fn same(r, s) = r == s; param alike = same(a, b); registers _r[0..=if alike { 0 } else { 1 }];
                decides alike; ensures same(a, b) && [_r[1]] == 0; proc main() { output alike; }";
    folder.write("in.pp", text);
    assert_eq!(folder.json(0, "pp2crn verify in.pp --input a=2,b=2")["rows"][0]["claimed"], false);
}

#[test]
fn an_element_of_an_input_array_can_be_named() {
    let folder = Folder::with_samples();
    for file in ["out.crn", "out.json"] {
        folder.expect(0, &format!("pp2crn array-inputs.pp -o {file}"));
        let command = format!("pp2crn verify {file} --input 'a[1]=0..=1,a[2]=0..=1'");
        assert_eq!(folder.json(0, &command)["claim"], "a[1] >= 1");
        folder.expect(0, &format!("{command} --claim 'a[2 - 1] >= 1'"));
        folder.expect(1, &format!("{command} --claim 'a[2] >= 1'"));
    }
}

#[test]
fn a_replay_that_reaches_a_limit_is_undecided() {
    let folder = Folder::with_samples();
    let command = "pp2crn verify at_least.pp --claim 'total >= 2'";
    folder.expect(1, &format!("{command} --input 2 --save-trace t.json"));
    folder.expect(3, &format!("{command} --replay t.json --max-configurations 2"));
    folder.expect(3, &format!("{command} --replay t.json --max-memory 100"));
}

#[test]
fn a_long_report_is_folded_and_its_json_is_whole() {
    let folder = Folder::with_samples();
    let wide = folder.expect(0, "pp2crn verify at_least.pp --input 0..=300 --level program");
    assert_eq!(
        wide.lines().skip(2).take(3).map(|row| row.split(' ').next().unwrap()).collect_vec(),
        ["0..=2", "3..=300", ""]
    );
    for (status, arguments, rows) in [
        (0, "parity.pp --input 0..=300 --level program", 301),
        (1, "parity.pp --input 0..=300 --level program --claim true", 301),
        (
            0,
            "split-vote.crn --claim 'x > y' --assume 'x != y' --input x=0..=19,y=0..=19 --method exhaustive",
            400,
        ),
    ] {
        let report = folder.expect(status, &format!("pp2crn verify {arguments}"));
        assert!(report.lines().count() < 40 && report.len() < 3000, "{report}");
        assert_eq!(
            folder.json(status, &format!("pp2crn verify {arguments}"))["rows"].as_array().unwrap().len(),
            rows
        );
    }

    let command = "pp2crn verify parity.pp --input 200 --level program --claim true";
    let report = folder.expect(1, command);
    assert!(report.contains("the last 4 steps again, 99 more times, up to spent=200"), "{report}");
    assert_eq!(folder.json(1, command)["rows"][0]["trace"]["steps"].as_array().unwrap().len(), 401);
}

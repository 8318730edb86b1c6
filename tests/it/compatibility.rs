//! A file of each released format version still opens. These files are never regenerated.
//!
//! Commit 6f267b7 wrote those with `v1` in their names, commit 90a377c those with `r2`, and e1ef11c those with `r3`.

use serde_json::Value;

use crate::support::Folder;

#[test]
fn version_1_files_open_whole() {
    let folder = Folder::with("tests/compatibility");
    for name in ["network.v1.crn", "network.v1.json"] {
        let size = folder.json(0, &format!("pp2crn check {name}"));
        assert_eq!([&size["species"], &size["reactions"], &size["offset"]], [21, 51, 3]);
        folder.expect(0, &format!("pp2crn verify {name} --input 0..=4 --claim 'total >= 3'"));
    }
    assert!(
        folder
            .expect(0, "pp2crn network.v1.json --explain")
            .contains("count(): detect and move x -> counted")
    );
    let run = &folder.json(0, "pp2crn simulate network.v1.json --input 3 --watch counted")["runs"][0];
    assert_eq!(run["watched"]["counted"], 3);

    let merged = folder.json(0, "pp2crn merge simulation.v1.json --csv out.csv");
    assert_eq!((merged["runs"].as_array().unwrap().len(), &merged["job"]["seed"]), (2, &1.into()));
    assert!(folder.read("out.csv").starts_with("time,x-mean,counted-mean,x-sd,counted-sd\n0,0,0,0,0\n"));
    folder.expect(1, "pp2crn verify program.v1.pp --claim 'total >= 4' --replay trace.v1.json");
}

#[test]
fn a_version_1_shard_merges_with_a_new_one_into_the_runs_of_that_release() {
    let folder = Folder::with("tests/compatibility");
    let job = "network.v1.json --input 3 --runs 2 --seed 1 --time 20 --samples 2 --watch x,counted";
    folder.expect(0, &format!("pp2crn simulate {job} --shard 2/2 -o new.json"));
    let merged = folder.json(0, "pp2crn merge shard.v1.json new.json");
    let whole: serde_json::Value = serde_json::from_str(&folder.read("simulation.v1.json")).unwrap();
    assert_eq!(merged["series"], whole["series"]);
    for (run, old) in whole["runs"].as_array().unwrap().iter().enumerate() {
        assert!(old.as_object().unwrap().iter().all(|(field, value)| merged["runs"][run][field] == *value));
    }
}

#[test]
fn version_1_traces_of_machines_and_of_runs_replay() {
    let folder = Folder::with("tests/compatibility");
    folder.expect(1, "pp2crn verify swaps.v1.pp --replay machine-trace.v1.json");
    folder.expect(1, "pp2crn verify network.v1.crn --replay run-trace.v1.json");
}

#[test]
fn version_1_files_of_programs_that_now_compile_smaller_still_work() {
    let folder = Folder::with("tests/compatibility");
    folder.expect(1, "pp2crn verify class.v1.pp --replay class-trace.v1.json");
    let job =
        "pp2crn simulate large.v1.pp -D n=3 --input 9 --runs 2 --seed 1 --max-events 5000 --engine direct";
    folder.expect(0, &format!("{job} --no-compact --miss-rate 1 --shard 2/2 -o second.json"));
    assert_eq!(
        folder.json(0, "pp2crn merge large-shard.v1.json second.json")["runs"].as_array().unwrap().len(),
        2
    );
}

#[test]
fn the_networks_of_90a377c_open_whole() {
    let folder = Folder::with("tests/compatibility");
    for name in ["leader", "predicate", "groups", "fraction"] {
        let written = |extension| folder.read(&format!("{name}.r2.{extension}"));
        for extension in ["crn", "json", "xml"] {
            let converted = folder.expect(0, &format!("pp2crn {name}.r2.{extension}"));
            assert_eq!(converted, written("crn"), "{name}.r2.{extension}");
        }
        assert_eq!(folder.expect(0, &format!("pp2crn {name}.r2.json --format json")), written("json"));
    }
    let verified = folder.json(0, "pp2crn verify leader.r2.xml --input 0..=5");
    assert_eq!([&verified["assumes"], &verified["ensures"]], ["total != 1", "[x] + [y] == total"]);
    assert_eq!(folder.json(0, "pp2crn check predicate.r2.net")["reactions"], 9);
    assert_eq!(
        folder.expect(0, "pp2crn program.r2.pp --target leader --miss-rate 1"),
        folder.read("leader.r2.crn")
    );
}

#[test]
fn the_shards_of_90a377c_merge_with_new_ones() {
    let folder = Folder::with("tests/compatibility");
    let job = "pp2crn simulate majority.r2.crn --input a=6e4,b=4e4 --runs 2 --seed 1";
    folder.expect(0, &format!("{job} --shard 2/2 -o new.json"));
    let whole: serde_json::Value = serde_json::from_str(&folder.read("simulation.r2.json")).unwrap();
    // Only `direct` keeps its runs from one release to the next.
    let runs = [&whole["runs"][0], &folder.json(0, job)["runs"][1]].map(Clone::clone);
    assert_eq!(folder.json(0, "pp2crn merge shard.r2.json new.json")["runs"], serde_json::json!(runs));
    assert_eq!(folder.json(0, "pp2crn merge simulation.r2.json")["runs"], whole["runs"]);

    let job = "pp2crn simulate groups.r2.crn --runs 2 --seed 1 --time 1 --samples 2 --engine rejection";
    folder.expect(0, &format!("{job} --shard 2/2 -o new.json"));
    assert_eq!(folder.json(0, "pp2crn merge course-shard.r2.json new.json"), folder.json(0, job));
}

#[test]
fn the_traces_of_90a377c_replay() {
    let folder = Folder::with("tests/compatibility");
    for (model, trace) in [
        ("program.r2.pp --claim 'total >= 4'", "proof"),
        ("leader.r2.xml --ensure '[y] == 0'", "ensures"),
        ("majority.r2.crn", "noise"),
        ("majority.r2.crn --claim 'a >= 1/2 * b'", "fraction"),
    ] {
        folder.expect(1, &format!("pp2crn verify {model} --replay {trace}-trace.r2.json"));
    }
}

/// Whether the newer result has every field of the older, with the same value.
fn extends(newer: &Value, older: &Value) -> bool {
    match (newer, older) {
        (Value::Object(newer), Value::Object(older)) => {
            older.iter().all(|(field, value)| newer.get(field).is_some_and(|newer| extends(newer, value)))
        }
        (Value::Array(newer), Value::Array(older)) => {
            newer.len() == older.len() && newer.iter().zip(older).all(|(newer, older)| extends(newer, older))
        }
        _ => newer == older,
    }
}

#[test]
fn the_networks_and_models_of_e1ef11c_open_whole() {
    let folder = Folder::with("tests/compatibility");
    for name in ["leader", "function"] {
        for extension in ["crn", "json", "xml"] {
            let converted = folder.expect(0, &format!("pp2crn {name}.r3.{extension}"));
            assert_eq!(converted, folder.read(&format!("{name}.r3.crn")), "{name}.r3.{extension}");
        }
    }
    let upgraded = "pp2crn program.r3.pp -D lo=2 -D hi=3 --target leader --miss-rate 1";
    assert_eq!(folder.expect(0, upgraded), folder.read("leader.r3.crn"));
    let [model, export] = ["model", "export"]
        .map(|name| folder.expect(0, &format!("pp2crn simulate {name}.r3.xml --time 60 --seed 1 --runs 5")));
    assert_eq!(model, export);
}

#[test]
fn the_shards_of_e1ef11c_merge_with_new_ones_into_the_runs_of_that_release() {
    let folder = Folder::with("tests/compatibility");
    let saved = |name: &str| serde_json::from_str::<Value>(&folder.read(name)).unwrap();
    let job = "pp2crn simulate program.r3.pp -D lo=2 -D hi=3 --input 3 --runs 2 --seed 1 --engine direct";
    folder.expect(0, &format!("{job} --shard 2/2 -o new.json"));
    folder.refuses("pp2crn merge shard.r3.json new.json", "`--miss-rate 1`");
    folder.expect(0, &format!("{job} --miss-rate 1 --shard 2/2 -o new.json"));
    assert!(extends(&folder.json(0, "pp2crn merge shard.r3.json new.json"), &saved("simulation.r3.json")));
    assert_eq!(folder.json(0, "pp2crn merge simulation.r3.json"), saved("simulation.r3.json"));

    let job = "model.r3.xml --runs 2 --seed 1 --time 40 --samples 2 --watch I,contact --until '[I] >= 900'";
    folder.expect(0, &format!("pp2crn simulate {job} --at '5:I+=3' --shard 2/2 -o new.json"));
    let merged = folder.json(0, "pp2crn merge model-shard.r3.json new.json");
    assert!(extends(&merged, &saved("model-simulation.r3.json")), "{merged}");
}

#[test]
fn the_traces_of_e1ef11c_replay() {
    let folder = Folder::with("tests/compatibility");
    for (model, trace) in [("hasty.r3.pp", "run"), ("hasty.r3.pp", "crash"), ("majority.r2.crn", "always")] {
        folder.expect(1, &format!("pp2crn verify {model} --replay {trace}-trace.r3.json"));
    }
    // That trace begins with a run at the miss rate 1.
    folder
        .refuses("pp2crn verify hasty.r3.pp --miss-rate 1e-9 --replay run-trace.r3.json", "does not replay");
}

#[test]
fn an_analysis_has_the_fields_and_the_numbers_that_e1ef11c_gave() {
    let folder = Folder::with("tests/compatibility");
    let saved: Value = serde_json::from_str(&folder.read("analysis.r3.json")).unwrap();
    let result = folder.json(0, "pp2crn analyze majority.r2.crn --input a=3,b=2");
    assert_eq!([&result["format"], &result["version"]], [&saved["format"], &saved["version"]]);
    for (field, old) in saved["rows"][0].as_object().unwrap() {
        let new = &result["rows"][0][field];
        let is_near = new.as_f64().zip(old.as_f64()).is_some_and(|(new, old)| (new - old).abs() < 1e-11);
        assert!(new == old || is_near, "{field}: {new}");
    }
}

#[test]
fn a_newer_version_is_refused_by_name() {
    let folder = Folder::with("tests/compatibility");
    for (name, command) in
        [("network", ""), ("simulation", "merge"), ("trace", "verify program.v1.pp --replay")]
    {
        folder.write(
            "newer.json",
            folder.read(&format!("{name}.v1.json")).replace("\"version\": 1", "\"version\": 9"),
        );
        folder.refuses(&format!("pp2crn {command} newer.json"), &format!("pp2crn-{name} format version 9"));
    }
    folder.refuses("pp2crn merge network.v1.json", "not a `pp2crn-simulation` file");
}

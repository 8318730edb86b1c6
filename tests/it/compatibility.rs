//! A file of each released format version still opens. These files are never regenerated.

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
    folder.expect(0, &format!("{job} --no-compact --shard 2/2 -o second.json"));
    assert_eq!(
        folder.json(0, "pp2crn merge large-shard.v1.json second.json")["runs"].as_array().unwrap().len(),
        2
    );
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

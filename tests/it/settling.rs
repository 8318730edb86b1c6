//! Compiled programs give the claimed answer at their default rates.

use crate::support::{Folder, files_in};

/// Each program with its parameters, and its inputs at the edges of its claim and at 1,000.
fn cases(k: u64) -> Vec<(String, String)> {
    let around =
        |edges: &[u64]| edges.iter().map(|edge| format!("{}..={edge}", edge - 1)).collect::<Vec<_>>();
    let mut cases = Vec::new();
    let mut add = |program: &str, inputs: Vec<String>, large: &str| {
        for input in inputs.into_iter().chain([large.to_owned()]) {
            cases.push((program.replace("K", &k.to_string()), input));
        }
    };
    for name in ["at_least", "below", "binary", "guarded", "holds", "nested", "relay"] {
        add(&format!("{name}.pp -D k=K"), around(&[k]), "1000");
    }
    add("band.pp -D lo=K -D hi=2000", around(&[k, 2001]), "1000");
    add("bands.pp -D k=K", around(&[k / 4, k / 2, 3 * k / 4, k]), "1000");
    add("exact.pp -D k=K", vec![format!("{}..={}", k - 1, k + 1)], "1000");
    add("multiple.pp -D k=K", vec![format!("{}..={}", k - 1, k + 1)], "1000");
    add("both.pp -D k=K", vec![format!("a={0}..={k},b={0}..={k}", k - 1)], "a=1000,b=1000");
    add("lead.pp -D k=K", vec![format!("a={}..={},b=50", k + 49, k + 50)], "a=1000,b=500");
    cases
}

const BUNDLED: [(&str, &[&str]); 10] = [
    ("nonempty.pp", &["0..=1", "1000"]),
    ("at_least.pp", &["2..=3", "1000"]),
    ("figure1.pp", &["3..=7", "1000"]),
    ("majority.pp", &["a=0..=1,b=0..=1", "a=999..=1001,b=1000"]),
    ("inequality.pp", &["a=3..=5,b=2..=3", "a=600..=601,b=400"]),
    ("parity.pp", &["0..=1", "999..=1000"]),
    ("remainder.pp", &["a=0..=2,b=1", "a=500..=503,b=500"]),
    ("threshold_fast.pp -D n=1", &["1..=2", "1000"]),
    ("threshold_fast.pp -D n=2", &["9..=10", "1000"]),
    ("threshold_fast.pp -D n=3", &["59..=60", "1000"]),
];

fn is_thorough() -> bool {
    std::env::var_os("PP2CRN_EFFORT").is_some()
}

/// Runs are cut short to save time, unless the test is thorough.
fn assert_settle(cases: impl IntoIterator<Item = (String, String)>) {
    let folder = Folder::with("examples");
    files_in("tests/counting").iter().for_each(|(name, text)| folder.write(name, text));
    let limits = if is_thorough() { "" } else { "--max-events 6e4 --max-proof 100" };
    for (program, inputs) in cases {
        let result = folder
            .json(0, &format!("pp2crn simulate {program} --input {inputs} --runs 20 --seed 1 {limits}"));
        for summary in result["summary"].as_array().unwrap() {
            let right = summary[summary["claimed"].to_string()]["runs"].as_u64().unwrap();
            let (input, events) = (&summary["input"], &summary["last_change_events"]["max"]);
            println!(
                "{program} at {input}: miss rate {}, {right} of 20 by event {events}",
                result["miss_rate"]
            );
            assert!(right >= 19, "{program} at {input}");
        }
    }
}

#[test]
fn the_bundled_programs_settle_on_their_claims() {
    let each = |&(program, inputs): &(&str, &[&str])| {
        inputs.iter().map(|&input| (program.to_owned(), input.to_owned())).collect::<Vec<_>>()
    };
    assert_settle(BUNDLED.iter().flat_map(each));
}

#[test]
fn programs_that_count_far_settle_on_their_claims() {
    assert_settle(cases(100));
    if is_thorough() {
        assert_settle(cases(1_000));
    }
}

#[test]
fn the_advice_for_a_count_that_misses_undo_works() {
    let folder = Folder::with("tests/counting");
    let job = "pp2crn simulate band.pp -D lo=300 -D hi=400 --input 300 --runs 4 --seed 1 --max-events 2e4";
    let summary = folder.expect(0, &format!("{job} --max-proof 0 --miss-rate 1"));
    assert!(summary.contains("4 of 4 runs ended against the claim, which is true here"), "{summary}");
    let advice = summary.split('`').nth(1).unwrap();
    assert_eq!(folder.json(0, &format!("{job} --max-proof 0 {advice}"))["summary"][0]["against_claim"], 0);
}

#[test]
fn the_result_names_the_miss_rate() {
    let folder = Folder::with("examples");
    for (flags, rate) in [("", 0.01), ("-D k=1000", 1e-4), ("--miss-rate 5", 5.0)] {
        let job = format!("pp2crn at_least.pp {flags} | pp2crn simulate - --input 1 --time 1");
        assert_eq!(folder.json(0, &job)["miss_rate"], rate);
    }
}

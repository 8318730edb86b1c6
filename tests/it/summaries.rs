//! The figures that `simulate` gives of its runs.

use crate::support::Folder;

const DECAY: &str = "echo 'A @i 10; A -> B [k=0.3]' | pp2crn simulate - --seed 1";

/// All ten have decayed by time t with probability (1 − e^(−0.3 t))¹⁰, which is a half at t = 9.01.
#[test]
fn the_median_time_to_silence_is_of_all_runs() {
    let folder = Folder::empty();
    let silence = |time: u32| {
        folder.json(0, &format!("{DECAY} --runs 10000 --time {time}"))["summary"][0]["silence_time"].take()
    };
    let (short, long) = (silence(4), silence(12));
    assert!(short["median"].is_null() && short["median_over"] == 4.0 && short["min"].is_f64());
    assert!((long["median"].as_f64().unwrap() - 9.01).abs() < 0.15 && long["max_over"] == 12.0);
    assert!(folder.expect(0, &format!("{DECAY} --runs 1000 --time 4")).contains("median time over 4.000"));
}

#[test]
fn the_median_of_two_runs_is_their_mean() {
    let result = Folder::empty().json(0, &format!("{DECAY} --runs 2"));
    let [first, second] = [0, 1].map(|run| result["runs"][run]["silence_time"].as_f64().unwrap());
    let median = result["summary"][0]["silence_time"]["median"].as_f64().unwrap();
    assert!((median - (first + second) / 2.0).abs() < 1e-12);
}

#[test]
fn a_long_list_of_counts_has_the_largest_first() {
    let folder = Folder::empty();
    let singles: String = (1..=12).map(|number| format!("S{number} @i 1\n")).collect();
    folder.write("in.crn", singles + "Z @i 1000; W @i 7; Z -> Y");
    for runs in [1, 3] {
        let summary = folder.expect(0, &format!("pp2crn simulate in.crn --runs {runs}"));
        assert!(
            summary.contains(": Y = 1000, W = 7, S1 = 1,") && summary.contains("and 3 more"),
            "{summary}"
        );
    }
}

#[test]
fn the_default_limit_is_one_of_work() {
    let folder = Folder::empty();
    let job = "echo 'A @i 1e9; A -> B' | pp2crn simulate - --seed 1";
    let end = |flags: &str| {
        let run = folder.json(0, &format!("{job} {flags}"))["runs"][0].take();
        (run["stop"].as_str().unwrap().to_owned(), run["events"].as_u64().unwrap())
    };
    assert_eq!(end(""), ("silent".to_owned(), 1_000_000_000));
    assert_eq!(end("--engine batch"), ("silent".to_owned(), 1_000_000_000));
    assert_eq!(end("--engine direct"), ("max-events".to_owned(), 10_000_000));
    assert_eq!(end("--max-events 1e7"), ("max-events".to_owned(), 10_000_000));
    assert!(folder.expect(0, &format!("{job} --plot -")).contains("<svg"));
}

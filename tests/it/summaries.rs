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

/// One infected in a thousand, with R₀ = 3. A third of the outbreaks die out.
#[test]
fn a_run_that_falls_silent_never_gets_to_its_condition() {
    let folder = Folder::empty();
    folder.write("in.crn", "S + I -> 2 I [0.003]; I -> R; S @i 999; I @i 1");
    let job = "pp2crn simulate in.crn --until '[I] >= 100' --runs 4000 --seed 1";
    let time = folder.json(0, job)["summary"][0]["until_time"].take();
    assert!(
        (time["median"].as_f64().unwrap() - 2.85).abs() < 0.1 && time["max_is_infinite"] == true,
        "{time}"
    );
    assert!(folder.expect(0, job).contains("(most infinite)"));
}

#[test]
fn a_rare_share_and_a_rare_species_keep_their_digits() {
    let job = "echo 'A @i 1; A -> B [1e-5]; A -> C' | pp2crn simulate - --runs 2e5 --seed 1 --until";
    let folder = Folder::empty();
    let hits = folder.json(0, &format!("{job} '[B] == 1'"));
    let hits = hits["summary"][0]["reached"]["runs"].as_f64().unwrap();
    assert!((1.0..10.0).contains(&hits));
    let [rare, common] = ["B", "C"].map(|name| folder.expect(0, &format!("{job} '[{name}] == 1'")));
    let percent = |text: &str| text.split_once("runs: ").unwrap().1.split_once('%').unwrap().0.parse::<f64>();
    assert!((percent(&rare).unwrap() - hits / 2e3).abs() < 1e-9, "{rare}");
    assert!((percent(&common).unwrap() - (100.0 - hits / 2e3)).abs() < 1e-9, "{common}");
    assert!(rare.contains(&format!("B = {},", hits / 2e5)) && !rare.contains(" 0.0% to"), "{rare}");
}

#[test]
fn a_million_runs_need_little_memory() {
    let job = "echo 'A @i 1; A -> B' | pp2crn simulate - --seed 1 --runs 1e6 --watch A,B --threads 1";
    let summary = Folder::empty().expect(0, &format!("ulimit -d 150000; {job}"));
    // The median of an exponential time is ln 2.
    assert!(summary.contains("median time 0.69") && summary.contains("A = 0, B = 1"), "{summary}");
}

#[test]
fn runs_that_end_against_the_claim_are_counted_for_each_input() {
    let folder = Folder::empty();
    // Each meeting is won by either side, so `a` wins with the chance a / (a + b).
    let voter = "#! input: a=A b=B\n#! true: A\n#! false: B\n#! decides: a > b\n#! assumes: a != b\n";
    folder.write("in.crn", format!("{voter}A + B -> A + A; A + B -> B + B"));
    let job = "pp2crn simulate in.crn --input a=0..=3,b=1 --runs 2000 --seed 1";
    let summary = folder.json(0, job)["summary"].take();
    assert_eq!((&summary[0]["claimed"], &summary[0]["against_claim"]), (&false.into(), &0.into()));
    assert!(summary[1].get("against_claim").is_none());
    assert_eq!(summary[3]["against_claim"], summary[3]["false"]["runs"]);
    assert!((summary[3]["against_claim"].as_f64().unwrap() - 500.0).abs() < 90.0);
    let text = folder.expect(0, job);
    assert_eq!(
        text.matches("ended against the claim, which is true here\n    a run can stay wrong").count(),
        2
    );

    let merge = format!("for i in 1 2 3; do {job} --shard $i/3 -o $i.json; done; pp2crn merge ?.json");
    assert_eq!(folder.expect(0, &merge), text);
    assert!(folder.json(0, &format!("{job} --at 1:A+=1"))["summary"][3].get("against_claim").is_none());
}

#[test]
fn a_function_is_held_to_its_values() {
    let folder = Folder::empty();
    let job = "pp2crn simulate --compute 'max(a, b)' --input a=50,b=30 --runs 5 --seed 1";
    assert_eq!(folder.json(0, job)["summary"][0]["against_claim"], 0);
    let early = folder.expect(0, &format!("{job} --time 0.01"));
    assert!(
        early.contains("5 of 5 runs ended against the claim") && early.contains("raise --time"),
        "{early}"
    );
}

//! The simulator against closed forms, and its ensembles, shards and pictures.

use itertools::Itertools;
use pp2crn::{Simulation, Stop, Verdict};

use crate::support::{Folder, model, simulated};

const RUNS: u64 = 20_000;

fn simulate(text: &str, runs: u64, time: Option<f64>) -> Simulation {
    let ensemble = simulated(&model(text), |set| {
        (set.runs, set.time, set.samples) = (Some(runs), time, time.map(|_| 4))
    });
    ensemble.simulation().clone()
}

/// The value of a column in the last row.
fn last(simulation: &Simulation, column: &str) -> f64 {
    let mut csv = Vec::new();
    simulation.write_csv(&mut csv).unwrap();
    let csv = String::from_utf8(csv).unwrap();
    let mut cells = csv.lines().next().unwrap().split(',').zip(csv.lines().last().unwrap().split(','));
    cells.find(|(heading, _)| *heading == column).unwrap().1.parse().unwrap()
}

#[track_caller]
fn assert_mean(found: f64, mean: f64, variance: f64, runs: u64) {
    assert!((found - mean).abs() <= 4.0 * (variance / runs as f64).sqrt(), "{found} is not {mean}");
}

#[test]
fn a_reaction_fires_at_k_times_the_binomials() {
    for (text, propensity) in [
        ("A + A -> Fired [0.7]; A @i 2", 0.7),
        ("2A -> Fired [0.7]; A @i 1", 0.0),
        ("A + B -> Fired [0.1]; A @i 1; B @i 7", 0.7),
        ("A + B + C -> Fired [0.05]; A @i 1; B @i 3; C @i 4", 0.6),
        ("3 A -> Fired [0.05]; A @i 5", 0.5),
        ("2 A + B -> Fired + C + D [0.1]; A @i 4; B @i 1", 0.6),
        ("1000 A -> Fired [0.001]; A @i 1001", 1.001_f64),
        ("A + B -> Fired [1e-10]; A @i 1; B @i 8000000000", 0.8),
    ] {
        let chance = 1.0 - (-propensity).exp();
        assert_mean(
            last(&simulate(text, RUNS, Some(1.0)), "Fired-mean"),
            chance,
            chance * (1.0 - chance),
            RUNS,
        );
    }
}

#[test]
fn immigration_and_death_give_a_poisson_count() {
    for text in [
        "-> X [10]; X -> [0.5]",
        "Source @constant 5; Source -> X [2]; X -> [0.5]",
        "<=> X [kf = 10, kr = 0.5]",
    ] {
        let (simulation, mean) = (simulate(text, RUNS, Some(3.0)), 20.0 * (1.0 - (-1.5_f64).exp()));
        assert_mean(last(&simulation, "X-mean"), mean, mean, RUNS);
        assert_mean(last(&simulation, "X-sd").powi(2), mean, mean + 2.0 * mean * mean, RUNS);
    }
}

#[test]
fn rates_far_apart_lose_neither_the_rare_reaction_nor_the_clock() {
    // Each burst of 100 fast events comes after a wait 10¹⁸ times as long as theirs.
    let text = "Slow @i 1; Slow -> Slow + 100 Fast + Rare [1e-9]; Fast -> Done [1e9]";
    let simulation = simulate(text, 2_000, Some(5e9));
    assert_mean(last(&simulation, "Rare-mean"), 5.0, 5.0, 2_000);
    assert_eq!(last(&simulation, "Fast-mean"), 0.0);
    // A constant of 10⁻⁹ competes with one of 1.
    let race = simulate("A @i 1; B @i 500000000; A -> Lost; A + B -> Won [1e-9]", RUNS, Some(100.0));
    assert_mean(last(&race, "Won-mean"), 1.0 / 3.0, 2.0 / 9.0, RUNS);
}

#[test]
fn large_counts_are_exact_and_an_overflow_is_an_error() {
    let folder = Folder::empty();
    folder.write("big.crn", "A @i 9007199254740993; B @i 2; B -> 4000000000 A");
    let csv = folder.expect(0, "pp2crn simulate big.crn --time 1000 --samples 2 --csv -");
    assert_eq!(csv, "time,A,B\n0,9007199254740993,2\n500,9007207254740993,0\n1000,9007207254740993,0\n");
    for (text, words) in [
        ("A @i 9223372036854775807; -> A", "the count of `A` overflows"),
        ("A @i 1e18; 40 A -> B", "propensity overflows"),
        ("A @i 1; A <=> B [1e-307, 1e-307]", "the time overflows"),
    ] {
        folder.refuses(&format!("echo '{text}' | pp2crn simulate -"), words);
    }
}

#[test]
fn verdicts_say_no_more_than_is_known() {
    let end = |text: &str, events| {
        let voting = model(&format!("#! true: Y\n#! false: N\n{text}"));
        let ensemble = simulated(&voting, |set| (set.max_events, set.max_proof) = (Some(events), Some(100)));
        let run = &ensemble.simulation().runs()[0];
        (run.output, run.verdict, run.stop)
    };
    assert_eq!(end("N @i 1; N -> Y", 9), (Some(true), Verdict::Stable, Stop::Silent));
    assert_eq!(
        end("N @i 1; A @i 1; A <=> B; A + B + N -> Y", 10_000),
        (Some(false), Verdict::Stable, Stop::Stable)
    );
    assert_eq!(
        end("N @i 1; A @i 1; A <=> B; N -> Y [1e-30]", 10_000),
        (Some(false), Verdict::Undecided, Stop::MaxEvents)
    );
    assert_eq!(
        end("N @i 1; A @i 1; A <=> B; N -> [1e-30]", 10_000),
        (Some(false), Verdict::Undecided, Stop::MaxEvents)
    );
    assert_eq!(
        end("N @i 1; -> A; 9999999 A + N -> Y", 10_000),
        (Some(false), Verdict::Observed, Stop::MaxEvents)
    );
    assert_eq!(end("N @i 1; Y @i 1", 9), (None, Verdict::Undecided, Stop::Silent));
}

#[test]
fn a_run_depends_on_the_seed_and_its_number_alone() {
    let folder = Folder::with("examples");
    folder.expect(0, "pp2crn figure1.pp -o figure1.crn");
    let runs = |arguments: &str| {
        folder.json(0, &format!("pp2crn simulate --input 6 --time 300 --seed 7 {arguments}"))["runs"].clone()
    };
    let reference = runs("figure1.pp --runs 6 --threads 1");
    for same in
        ["figure1.pp --threads 3", "figure1.pp --samples 7", "figure1.pp --samples 1000", "figure1.crn"]
    {
        assert_eq!(runs(&format!("{same} --runs 6")), reference, "{same}");
    }
    assert_eq!(runs("figure1.pp --runs 2")[1], reference[1]);
    assert_eq!(runs("figure1.pp --runs 6 --shard 3/3")[0], reference[4]);
    assert!(reference.as_array().unwrap().iter().map(|run| run["last_change_time"].to_string()).all_unique());

    let chosen = folder.run("pp2crn simulate figure1.pp --input 6 --json");
    let seed = chosen.stderr.strip_prefix("using ").unwrap().trim();
    assert_eq!(
        folder.expect(0, &format!("pp2crn simulate figure1.pp --input 6 --json {seed}")),
        chosen.stdout
    );
}

#[test]
fn only_max_events_cuts_a_timed_run_and_it_says_so() {
    let long = simulate("A @i 1; A <=> B", 1, Some(1.1e7));
    assert!(long.runs()[0].events > 10_000_000 && long.runs()[0].stop == Stop::Time);
    let cut = Folder::empty().run("echo 'A @i 1; A <=> B' | pp2crn simulate - --time 1000 --samples 10 --max-events 150 --seed 1 --csv -");
    assert!(
        cut.stderr.contains("cut off at 150 events") && cut.stdout.lines().count() == 3,
        "{}",
        cut.stdout
    );
}

#[test]
fn registers_are_shown_with_swaps_resolved() {
    let folder = Folder::empty();
    folder.write("turn.pp", "inputs a, b, c; proc main() { swap a, b; swap b, c; a -> c; }");
    folder
        .write("pair.pp", "registers a, b, c; proc main() { while !detect a {} a -> c; swap a, b; b -> a; }");
    for (arguments, last_row) in [
        ("turn.pp --input a=1,b=20,c=300", "19,300,2"),
        ("turn.pp --input a=1,b=20,c=300 --no-optimize", "19,300,2"),
        ("pair.pp --input 5 --target leader", "1,3,1"),
        ("pair.pp --input 5 --target leader --no-optimize", "1,3,1"),
    ] {
        let csv = folder.expect(
            0,
            &format!("pp2crn simulate {arguments} --time 1000 --samples 1 --watch a,b --watch c --csv -"),
        );
        assert!(
            csv.starts_with("time,a,b,c\n") && csv.ends_with(&format!("\n1000,{last_row}\n")),
            "{arguments}: {csv}"
        );
    }
    folder.write(
        "last.pp",
        "registers a, b; proc main() { while detect b { b -> a; } output true; swap a, b; }",
    );
    for target in ["protocol", "protocol --no-optimize", "paper"] {
        let report = folder.json(
            0,
            &format!("pp2crn simulate last.pp --input 4 --target {target} --time 5000 --watch a,b --seed 1"),
        );
        let watched = &report["runs"][0]["watched"];
        assert!(watched["b"].as_u64() > watched["a"].as_u64(), "{target}: {watched}");
    }
}

#[test]
fn merged_shards_equal_the_whole() {
    let folder = Folder::with("examples");
    let job = "pp2crn simulate figure1.pp --input 5 --runs 7 --seed 3 --time 50 --samples 5 --json";
    folder.expect(
        0,
        &format!("{job} --csv whole.csv > whole.json; for i in 1 2 3; do {job} --shard $i/3 > $i.json; done"),
    );
    assert_eq!(
        folder.expect(0, "pp2crn merge 3.json 1.json 2.json --json --csv merged.csv"),
        folder.read("whole.json")
    );
    assert_eq!(folder.read("merged.csv"), folder.read("whole.csv"));

    folder.refuses("pp2crn merge 1.json 3.json", "missing shard 2/3");
    folder.refuses("pp2crn merge 1.json 2.json 3.json 2.json", "shard 2/3 is repeated");
    for (old, new, field) in [
        ("--seed 3", "--seed 4", "`seed`"),
        ("--input 5", "--input 6", "`inputs`"),
        (".pp", ".pp --miss-rate 2", "`network`"),
    ] {
        folder.expect(0, &format!("{} --shard 3/3 > other.json", job.replace(old, new)));
        folder.refuses(
            "pp2crn merge 1.json 2.json other.json",
            &format!("different jobs: they differ in {field}"),
        );
    }
    folder.write("3.json", folder.read("3.json").replace("\"run\": 5", "\"run\": 4"));
    folder.refuses("pp2crn merge 1.json 2.json 3.json", "does not hold the runs");
}

#[test]
fn each_kind_of_plot_is_well_formed_and_keeps_names_as_text() {
    let folder = Folder::with("examples");
    folder.write("<a&b>\n.pp", folder.read("figure1.pp"));
    for (arguments, label) in [
        ("\\<a*.pp --input 5", "<a&b> .pp, input 5"),
        ("figure1.pp --input 5 --runs 9 --time 100", "mean ± sd of 9 runs"),
        ("figure1.pp --input 0..=10 --runs 3", "input"),
        ("majority.pp --input a=0..=3,b=0..=3", "b"),
        ("majority.pp --input a=0..=3,b=2", "a"),
        ("classical.crn --input 0", "A5"),
        ("classical.crn --input 9 --time 1e300", "time"),
    ] {
        folder.expect(0, &format!("pp2crn simulate {arguments} --seed 1 --plot out.svg"));
        let svg = folder.read("out.svg");
        let picture = roxmltree::Document::parse(&svg).unwrap();
        let mut texts = picture.descendants().filter(|node| node.has_tag_name("text"));
        assert!(texts.any(|text| text.text() == Some(label)), "{arguments}");
        assert!(!svg.contains("<a&") && !svg.contains("NaN"));
    }
}

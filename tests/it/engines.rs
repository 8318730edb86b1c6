//! Each engine against closed forms at large counts, and what they all must keep to.

use itertools::Itertools;
use pp2crn::{Engine, Simulation, Stop, Verdict};

use crate::support::{ENGINES, Folder, model, simulated};

fn simulate(text: &str, engine: Engine, runs: u64, time: f64) -> Simulation {
    let ensemble =
        simulated(&model(text), |set| (set.engine, set.runs, set.time) = (engine, Some(runs), Some(time)));
    ensemble.simulation().clone()
}

/// Each engine with a population that it gets through quickly.
const SIZES: [(Engine, u64); 4] = [
    (Engine::Direct, 10_000),
    (Engine::Rejection, 10_000),
    (Engine::Batch, 1_000_000),
    (Engine::Auto, 1_000_000),
];

#[track_caller]
fn assert_moments(values: &[f64], mean: f64, variance: f64, what: &str) {
    let count = values.len() as f64;
    let moment = |power| values.iter().map(|value| (value - mean).powi(power)).sum::<f64>() / count;
    assert!(moment(1).abs() < 4.0 * (variance / count).sqrt(), "{what}: {} off {mean}", moment(1));
    let error = (moment(4).clamp(3.0 * variance.powi(2), 9.0 * variance.powi(2)) - variance.powi(2)) / count;
    assert!((moment(2) - variance).abs() < 4.0 * error.sqrt(), "{what}: {} is not {variance}", moment(2));
}

/// A run that passes through stages with these rates takes a sum of exponential times.
fn assert_stages(simulation: &Simulation, rates: impl Iterator<Item = f64>, what: &str) {
    let (mean, variance, events) = rates.fold((0.0, 0.0, 0), |(mean, variance, events), rate| {
        (mean + 1.0 / rate, variance + rate.powi(-2), events + 1)
    });
    assert!(simulation.runs().iter().all(|run| (run.events, run.stop) == (events, Stop::Silent)), "{what}");
    assert_moments(
        &simulation.runs().iter().map(|run| run.silence_time.unwrap()).collect_vec(),
        mean,
        variance,
        what,
    );
}

fn last_counts(simulation: &Simulation, species: &str) -> Vec<f64> {
    let count_in = |run: &pp2crn::Run| run.watched().find(|(name, _)| *name == species).unwrap().1 as f64;
    simulation.runs().iter().map(count_in).collect()
}

#[test]
fn a_leader_election_and_an_epidemic_take_their_known_times() {
    for (engine, n) in SIZES {
        let election = simulate(&format!("L @i {n}; L + L -> L + F [0.3]"), engine, 150, 1e9);
        assert_stages(
            &election,
            (2..=n).map(|left| 0.3 * (left * (left - 1) / 2) as f64),
            &format!("{engine} election"),
        );
        // With a large start, the sum has many stages of like length, and so a narrow spread.
        for first in [1, n / 10] {
            let epidemic =
                simulate(&format!("I @i {first}; S @i {}; I + S -> I + I [7]", n - first), engine, 150, 1e9);
            let rates = (first..n).map(|ill| 7.0 * (ill * (n - ill)) as f64);
            assert_stages(&epidemic, rates, &format!("{engine} epidemic"));
        }
    }
}

/// Halfway, all the spread comes from the crowd, where a batch that approximated would show.
#[test]
fn the_time_of_an_event_in_the_crowd_is_exact() {
    for (engine, n) in SIZES {
        let ensemble = simulated(&model(&format!("L @i {n}; L + L -> L + F [0.3]")), |set| {
            (set.engine, set.runs, set.max_events) = (engine, Some(400), Some(n / 2))
        });
        let runs = ensemble.simulation();
        let waits = (n / 2 + 1..=n).map(|left| 1.0 / (0.3 * (left * (left - 1) / 2) as f64)).collect_vec();
        let times = runs.runs().iter().map(|run| run.time).collect_vec();
        assert_moments(
            &times,
            waits.iter().sum(),
            waits.iter().map(|wait| wait * wait).sum(),
            &engine.to_string(),
        );
        assert!(last_counts(runs, "F").iter().all(|&count| count == (n / 2) as f64));
    }
}

#[test]
fn competing_reactions_of_one_and_two_reactants_split_a_crowd_binomially() {
    for (engine, n) in SIZES.into_iter().chain([(Engine::Batch, 1_000_000_000)]) {
        let text = format!("A @i {n}; K @i 4; A -> B [0.2]; A + K -> C + K [0.15]; B -> D [1.3]");
        let simulation = simulate(&text, engine, if n > 1_000_000 { 30 } else { 300 }, 0.5);
        let left = (-0.4_f64).exp();
        for (species, chance) in
            [("A", left), ("C", 0.75 * (1.0 - left)), ("B", 0.4 * (left - (-0.65_f64).exp()))]
        {
            let mean = n as f64 * chance;
            assert_moments(
                &last_counts(&simulation, species),
                mean,
                mean * (1.0 - chance),
                &format!("{engine} {species}"),
            );
        }
    }
}

/// Three molecules of one species must be distinct, and the doubled loss takes two at once.
#[test]
fn a_reaction_of_three_molecules_takes_its_known_time() {
    for (engine, n) in SIZES {
        let ensemble = simulated(&model(&format!("X @i {n}; 3 X -> X + F")), |set| {
            (set.engine, set.runs, set.max_events) = (engine, Some(400), Some(n / 4))
        });
        let runs = ensemble.simulation();
        let counts = (0..n / 4).map(|events| (n - 2 * events) as f64);
        let waits = counts.map(|count| 6.0 / (count * (count - 1.0) * (count - 2.0))).collect_vec();
        let times = runs.runs().iter().map(|run| run.time).collect_vec();
        let variance = waits.iter().map(|wait| wait * wait).sum();
        assert_moments(&times, waits.iter().sum(), variance, &engine.to_string());
    }
}

/// The figures are those of release 90a377c. The reactions that wait bear on the order of the others.
#[test]
fn direct_keeps_its_runs_for_a_seed() {
    let text = "S @i 999; I @i 3; Z + I -> R; S + I -> 2 I [1e-4]; W + Z -> I; I -> R [0.01]";
    let simulation = simulate(text, Engine::Direct, 3, 200.0);
    let ends = simulation.runs().iter().map(|run| run.events).zip(last_counts(&simulation, "R"));
    assert_eq!(ends.collect_vec(), [(1696, 700.0), (1738, 740.0), (1686, 688.0)]);
}

#[test]
fn auto_changes_engine_as_a_run_changes() {
    let folder = Folder::empty();
    let ring = (0..300).map(|place| format!("T{place} @i 5; T{place} -> T{} [1e-3]\n", (place + 1) % 300));
    folder.write("both.crn", format!("A @i 1e9; A -> B [1]\n{}", ring.format("")));
    let report = folder.json(0, "pp2crn simulate both.crn --time 1e6 --seed 1 --watch B");
    assert_eq!(report["engines"], serde_json::json!(["rejection", "batch"]));
    assert_eq!(
        (&report["job"]["engine"], &report["runs"][0]["watched"]["B"]),
        (&"auto".into(), &1_000_000_000.into())
    );
}

#[test]
fn a_seed_gives_one_run_for_any_threads_shards_and_grid() {
    let folder = Folder::with_samples();
    for engine in ENGINES {
        let job = format!(
            "pp2crn simulate majority.crn --input x=60000,y=20000 --time 3e-4 --seed 5 --runs 4 --engine {engine}"
        );
        let whole = folder.json(0, &job);
        for same in ["--threads 1", "--threads 3", "--samples 77"] {
            assert_eq!(folder.json(0, &format!("{job} {same}"))["runs"], whole["runs"], "{engine} {same}");
        }
        folder.expect(0, &format!("for i in 1 2 3; do {job} --shard $i/3 -o $i.json; done"));
        assert_eq!(folder.json(0, "pp2crn merge 1.json 2.json 3.json"), whole, "{engine}");
    }
    let job = "pp2crn simulate majority.crn --input x=6,y=2 --seed 5 --runs 2";
    folder.expect(
        0,
        &format!("{job} --shard 1/2 -o 1.json --engine direct; {job} --shard 2/2 -o 2.json --engine batch"),
    );
    folder.refuses("pp2crn merge 1.json 2.json", "`engine`");
}

#[test]
fn limits_silence_and_verdicts_mean_the_same_in_every_engine() {
    for engine in ENGINES.map(|name| name.parse::<Engine>().unwrap()) {
        let end = |text: &str, events| {
            let ensemble = simulated(&model(&format!("#! true: Y\n#! false: N\n{text}")), |set| {
                (set.engine, set.max_events, set.max_proof) = (engine, Some(events), Some(100))
            });
            let simulation = ensemble.simulation();
            let run = &simulation.runs()[0];
            (run.verdict, run.stop, run.events, run.last_change_events)
        };
        let (crowd, all) = ("N @i 300000; N -> Y", 300_000);
        assert_eq!(end(crowd, all + 1), (Verdict::Stable, Stop::Silent, all, all), "{engine}");
        assert_eq!(end(crowd, all), (Verdict::Stable, Stop::Silent, all, all), "{engine}");
        assert_eq!(end(crowd, 123_457), (Verdict::Undecided, Stop::MaxEvents, 123_457, 1), "{engine}");
        assert_eq!(
            end("N @i 9; -> A; 9999999 A + N -> Y", 99_999),
            (Verdict::Observed, Stop::MaxEvents, 99_999, 0)
        );
        assert_eq!(
            end("N @i 9; A @i 1e6; A <=> B", 99_999),
            (Verdict::Stable, Stop::Stable, 1_024, 0),
            "{engine}"
        );
        for (text, words) in [
            ("A @i 9223372036854775000; -> A", "the count of `A` overflows"),
            ("A @i 1e18; 40 A -> B", "propensity overflows"),
            ("A @i 1; A <=> B [1e-307, 1e-307]", "the time overflows"),
        ] {
            Folder::empty().refuses(&format!("echo '{text}' | pp2crn simulate - --engine {engine}"), words);
        }
    }
}

#[test]
fn a_trajectory_has_each_event_of_the_run() {
    let folder = Folder::with_samples();
    for engine in ENGINES {
        let job = format!("pp2crn simulate election.crn --input 50000 --seed 2 --engine {engine}");
        let run = folder.json(0, &format!("{job} --trajectory run.csv"))["runs"][0].take();
        let table = folder.read("run.csv");
        let rows =
            table.lines().skip(1).map(|row| row.split(',').map(|cell| cell.parse().unwrap()).collect_vec());
        let rows: Vec<Vec<f64>> = rows.collect();
        assert!(table.starts_with("time,L,F\n0,50000,0\n") && rows.len() == 50_000, "{engine}");
        assert!(
            rows.iter().tuple_windows().all(|(a, b)| a[0] < b[0] && a[1] - 1.0 == b[1] && a[2] + 1.0 == b[2])
        );
        assert_eq!(run["time"], rows[49_999][0], "{engine}");
    }
    folder.refuses("pp2crn simulate election.crn --input 5 --runs 2 --trajectory -", "of one run");
}

#[test]
fn a_network_without_voters_reports_its_silence_in_both_times() {
    let folder = Folder::with_samples();
    let text = folder.expect(0, "pp2crn simulate election.crn --input 100 --runs 5 --seed 1");
    assert!(
        text.contains("5 of 5 runs fell silent")
            && text.contains("L = 1, F = 99")
            && !text.contains("undecided")
    );
    // An election among n agents takes (n − 1)² meetings on average, at any rate.
    let report = folder
        .json(0, "sed 's/-> L + F/& [4]/' election.crn | pp2crn simulate - --input 20 --runs 4000 --seed 1");
    let times =
        report["runs"].as_array().unwrap().iter().map(|run| run["silence_parallel_time"].as_f64().unwrap());
    assert!((times.sum::<f64>() / 4000.0 - 19.0 * 19.0 / 20.0).abs() < 0.7);
    assert!(!folder.expect(0, "echo 'A @i 5; A -> B' | pp2crn simulate -").contains("parallel"));
    assert!(folder.messages("echo 'A + B -> C' | pp2crn simulate -").contains("starts with no molecule"));
}

#[test]
fn tables_have_distinct_names_and_round_times() {
    let folder = Folder::with_samples();
    let job = "pp2crn simulate majority.crn --input x=2..=3,y=1 --runs 2 --seed 1 --watch A";
    folder.expect(0, &format!("{job} -o runs.csv"));
    let (table, report) = (folder.read("runs.csv"), folder.json(0, job));
    let last = &report["runs"][3];
    assert!(
        table.starts_with("input,run,output,verdict,events,time,last_change_events,last_change_time,stop,")
    );
    assert!(
        table.lines().next().unwrap().ends_with(",input.x,input.y,watched.A") && table.lines().count() == 5
    );
    assert!(
        table.contains(&format!("\n\"x=3,y=1\",1,true,stable,{},{},", last["events"], last["time"])),
        "{table}"
    );

    folder.write("clock.crn", "time @i 1; s_time @i 2");
    let course = folder.expect(0, "pp2crn simulate clock.crn --time 0.7 --samples 7 --csv -");
    let times = (0..=7).map(|tenths| format!("{},1,2\n", f64::from(tenths) / 10.0));
    assert_eq!(course, format!("time,s_s_time,s_time\n{}", times.format("")));
}

#[test]
fn a_sweep_has_round_ticks_logarithmic_axes_and_a_colour_bar() {
    let folder = Folder::with_samples();
    for (arguments, labels) in [
        ("election.crn --input 10,1000,100000", &["population size", "parallel time to silence", "10"][..]),
        ("at_least.pp --input 13..=47", &["15", "45", "parallel time to settle"]),
        (
            "majority.pp --input a=0..=3,b=0..=3",
            &["0.75", "share of 3 runs with output true", "time to settle"],
        ),
    ] {
        let svg = folder.expect(0, &format!("pp2crn simulate {arguments} --runs 3 --seed 1 --plot -"));
        assert!(labels.iter().all(|label| svg.contains(&format!(">{label}<"))), "{arguments}");
    }
}

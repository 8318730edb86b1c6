//! `--until`, `--at` and `--parallel-time`, on each engine.

use itertools::Itertools;
use serde_json::Value;

use crate::support::{ENGINES, Folder, Monitor, assert_mean, model, numbers, settings};

const EPIDEMIC: &str = "I @i 1; S @i 1999; I + S -> I + I [0.001]";

fn simulate(network: &str, flags: &str) -> Value {
    Folder::empty().json(0, &format!("echo '{network}' | pp2crn simulate - --seed 1 {flags}"))
}

#[test]
fn a_run_ends_on_the_very_event_that_meets_its_condition() {
    let wait: f64 = (1..1500).map(|infected| 1000.0 / f64::from(infected * (2000 - infected))).sum();
    for engine in ENGINES {
        let runs = simulate(EPIDEMIC, &format!("--until '[I] >= 3 * [S]' --runs 600 --engine {engine}"));
        assert_eq!(numbers(&runs, "/watched/I"), [1500.0; 600], "{engine}");
        assert_mean(&numbers(&runs, "/time"), wait);
        assert_eq!(
            (&runs["runs"][0]["stop"], &runs["summary"][0]["reached"]["runs"]),
            (&"until".into(), &600.into())
        );
    }
    let large = simulate("I @i 1e6; S @i 1e9; I + S -> I + I", "--until '[I] == 500000017'");
    assert_eq!(large["runs"][0]["watched"]["I"], 500_000_017);
}

#[test]
fn a_brief_visit_is_seen_as_often_as_the_analysis_says() {
    let network = "#! group: all = X 2*Y\nX @i 10; X -> 2 X; X -> ; X + X -> Y [0.02]";
    for until in [
        "[X] >= 14",
        "[all] < 6 || [X] == 15",
        "[X] % 7 == 0 && [Y] > 0",
        "[X] * [Y] > 20",
        "[X] > total + 3",
    ] {
        let flags = format!("--time 1 --until '{until}'");
        let exact = Folder::empty().json(0, &format!("echo '{network}' | pp2crn analyze - {flags}"));
        for engine in ["direct", "rejection", "batch"] {
            let runs = simulate(network, &format!("{flags} --runs 1500 --engine {engine}"));
            let reached =
                runs["runs"].as_array().unwrap().iter().map(|run| f64::from(run["stop"] == "until"));
            assert_mean(&reached.collect_vec(), exact["rows"][0]["reached"].as_f64().unwrap());
        }
    }
}

#[test]
fn a_table_ends_with_an_only_run_and_holds_those_of_an_ensemble() {
    let folder = Folder::empty();
    let job = "echo 'X @i 0; -> X [100]' | pp2crn simulate - --seed 1 --time 9 --samples 3 --until '[X] >= 5' --csv -";
    assert_eq!(folder.expect(0, job), "time,X\n0,0\n");
    assert!(folder.expect(0, &format!("{job} --runs 2")).ends_with("\n6,5,0\n9,5,0\n"));
    assert_eq!(simulate(EPIDEMIC, "--until '[I] > 0'")["runs"][0]["events"], 0);
    let text =
        folder.expect(0, &format!("echo '{EPIDEMIC}' | pp2crn simulate - --until '[S] > 5000' --runs 3"));
    assert!(text.contains("`[S] > 5000` came to hold in 0 of 3 runs"), "{text}");
    folder.refuses(
        &format!("echo '{EPIDEMIC}' | pp2crn simulate - --until '[J] > 5'"),
        "no species or register `J`",
    );
}

#[test]
fn a_count_is_changed_at_its_time_on_every_engine() {
    let decay = "X @i 30000; Z @i 0; X -> ; Z -> Y [2]";
    let kept = |time: f64| (-time).exp();
    for engine in ENGINES {
        let flags = "--at 1.5:X+=20000 --at 0.5:X=50000 --at 1:Z=400 --time 2 --runs 40 --watch X,Y";
        let runs = simulate(decay, &format!("{flags} --engine {engine}"));
        assert_mean(&numbers(&runs, "/watched/X"), 50_000.0 * kept(1.5) + 20_000.0 * kept(0.5));
        assert_mean(&numbers(&runs, "/watched/Y"), 400.0 * (1.0 - kept(2.0)));
    }
}

#[test]
fn a_silent_run_waits_for_its_changes() {
    let folder = Folder::empty();
    let job = "echo 'X @i 5; Y + Y -> X' | pp2crn simulate - --seed 1 --at 2:X+=3 --at 2:X-=1 --at 3:X-=99";
    assert_eq!(
        folder.expect(0, &format!("{job} --time 4 --samples 4 --watch X --csv -")),
        "time,X\n0,5\n1,5\n2,7\n3,0\n4,0\n"
    );
    assert_eq!(folder.expect(0, &format!("{job} --watch X --trajectory -")), "time,X\n0,5\n2,7\n3,0\n");
    assert_eq!(folder.json(0, &format!("{job} --until '[X] > 6'"))["runs"][0]["time"], 2.0);
    assert!(folder.messages(&format!("{job} --time 2.5")).contains("`--at 3:X-=99` has no effect"));
    for (flag, words) in [
        ("X=5", "lacks a time"),
        ("-1:X=5", "from 0"),
        ("1:X=0.5", "whole"),
        ("1:Q=1", "no species `Q`"),
        ("1:X+=1e19", "overflows"),
    ] {
        folder.refuses(&format!("{job} --at {flag}"), words);
    }
}

#[test]
fn the_event_before_a_change_is_a_step_of_its_own() {
    let folder = Folder::empty();
    // The first falls silent before the change, and the second only slows down.
    for network in ["X @i 2; X ->", "X @i 2; X -> ; -> X [1e-12]"] {
        for engine in ENGINES {
            let flags = format!("--seed 1 --engine {engine} --at 100:X=1 --time 200 --watch X");
            let job = format!("echo '{network}' | pp2crn simulate - {flags}");
            let table = folder.expect(0, &format!("{job} --trajectory -"));
            let counts = table.lines().filter_map(|row| row.split(',').nth(1)).collect_vec();
            assert_eq!(counts, ["X", "2", "1", "0", "1", "0"], "{network} on {engine}");
            let cut_off = folder.json(0, &format!("{job} --max-events 2"));
            assert_eq!(cut_off["runs"][0]["watched"]["X"], 0, "{network} on {engine}");
        }
    }
}

#[test]
fn an_output_is_not_called_stable_before_the_last_change() {
    let job = "pp2crn simulate --decide 'a > b' --input a=30,b=10 --seed 1 --runs 5 --at 500:b+=40";
    let runs = Folder::empty().json(0, job);
    assert_eq!((&runs["summary"][0]["false"]["runs"], &runs["summary"][0]["stable"]), (&5.into(), &5.into()));
    assert_eq!(Folder::empty().json(0, &format!("{job} --max-events 1"))["summary"][0]["undecided"], 5);
    // No reaction could change this output, but the change that is still to come would.
    let waiting = "pp2crn simulate --decide 'a > b' --input a=30,b=0 --at 500:b+=40 --until true";
    assert_eq!(Folder::empty().json(0, waiting)["runs"][0]["verdict"], "undecided");
}

#[test]
fn parallel_time_counts_the_meetings_of_each_agent() {
    // Every meeting is an event here, and a unit of parallel time has one for each agent.
    let meetings = "A @i 100; A + A -> B + B [7]; B + B -> A + A [7]; A + B -> A + A [7]";
    for engine in ENGINES {
        let runs = simulate(meetings, &format!("--parallel-time 3 --runs 200 --engine {engine}"));
        assert_mean(&numbers(&runs, "/events"), 300.0);
        let grown =
            simulate(meetings, &format!("--parallel-time 3 --at 1:A+=300 --runs 200 --engine {engine}"));
        assert_mean(&numbers(&grown, "/events"), 900.0);
        assert_eq!(grown["runs"][0]["parallel_time"], 3.0);
        assert_mean(&numbers(&grown, "/time"), 2.0 / (7.0 * 99.0) + 4.0 / (7.0 * 399.0));
    }
    let folder = Folder::empty();
    let job = format!("echo '{EPIDEMIC}' | pp2crn simulate - --seed 1 --parallel-time 20 --samples 2");
    assert!(folder.expect(0, &format!("{job} --csv -")).ends_with("\n20,2000,0\n"));
    assert!(folder.expect(0, &format!("{job} --plot -")).contains(">parallel time<"));
    folder.refuses("echo 'A @i 5; A -> B' | pp2crn simulate - --parallel-time 1", "two molecules into two");
}

#[test]
fn a_plot_takes_a_title_and_a_logarithmic_axis() {
    let folder = Folder::empty();
    folder.write("m.crn", "X @i 20; X -> 2 X");
    for command in ["simulate m.crn --seed 1 --time 9", "analyze m.crn --time 0.5"] {
        let [plain, styled] = ["", "--title 'a < b' --log"]
            .map(|flags| folder.expect(0, &format!("pp2crn {command} --plot - {flags}")));
        assert!(
            styled.contains("a &lt; b") && styled.matches("<text").count() != plain.matches("<text").count()
        );
        assert!(folder.messages(&format!("pp2crn {command} --log")).contains("--log has no effect"));
    }
}

#[test]
fn a_run_whose_proof_of_stability_is_interrupted_is_not_finished() {
    // The output is stable, but only a search of all the counts of B can tell, and that has no end.
    let text = "#! true: Y\n#! false: N\nY @i 1; A @i 1; A -> A + B; 2 A -> N";
    let settings = settings(|set| (set.max_events, set.max_proof) = (Some(10), Some(1_000_000_000)));
    let ensemble =
        model(text).simulate(&settings, &Monitor(|_| std::ops::ControlFlow::Break(()))).unwrap().value;
    let simulation = ensemble.simulation();
    assert!(simulation.was_interrupted() && simulation.runs().is_empty());
}

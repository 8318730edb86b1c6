//! `pp2crn analyze` against closed forms, and as a user meets it.

use std::ops::ControlFlow;

use itertools::Itertools;
use serde_json::Value;

use crate::support::Folder;

const FOUR_STATES: &str = "#! input: x=A y=B\n#! true: A a\n#! false: B b\n\
    A + B -> a + b; A + b -> A + a; B + a -> B + b; a + b -> 2 b";

fn row(network: &str, flags: &str) -> Value {
    let folder = Folder::empty();
    folder.write("model.crn", network);
    folder.json(0, &format!("pp2crn analyze model.crn {flags}"))["rows"][0].take()
}

fn approximate(flags: &str) -> Value {
    row(&crate::support::example("approximate.crn"), flags)
}

/// Of a number, or of the text for one beyond `f64`.
fn logarithm(number: &Value) -> f64 {
    let Some((digits, exponent)) = number.as_str().and_then(|text| text.split_once('e')) else {
        return number.as_f64().unwrap().ln();
    };
    digits.parse::<f64>().unwrap().ln() + exponent.parse::<f64>().unwrap() * 10_f64.ln()
}

#[track_caller]
fn assert_logarithm(found: &Value, exact: f64) {
    assert!((logarithm(found) - exact).abs() < 1e-9, "{found} is not e^{exact}");
}

#[track_caller]
fn assert_close(found: &Value, exact: f64) {
    assert_logarithm(found, exact.ln());
}

fn log_factorial(count: u64) -> f64 {
    (2..=count).map(|factor| (factor as f64).ln()).sum()
}

fn log_sum(logarithms: impl Iterator<Item = f64>) -> f64 {
    logarithms.reduce(|a, b| a.max(b) + (-(a - b).abs()).exp().ln_1p()).unwrap()
}

#[test]
fn approximate_majority_is_wrong_as_often_as_a_fair_coin() {
    // From a and b, it ends on false if a + b − 1 fair coins show at least a heads.
    for (a, b) in [(6, 4), (155, 145), (375, 5)] {
        let (found, coins) = (approximate(&format!("--input a={a},b={b}")), a + b - 1);
        let ways = (a..=coins)
            .map(|heads| log_factorial(coins) - log_factorial(heads) - log_factorial(coins - heads));
        assert_logarithm(&found["false"], log_sum(ways) - coins as f64 * 2_f64.ln());
        assert!(found["none"] == 0.0 && found["error"].as_f64().unwrap() < 1e-9);
    }
    let small = approximate("--input a=6,b=4");
    assert_close(&small["settle_time"], 0.4772641244188124);
    assert_close(&small["settle_parallel_time"], 9.0 * 0.4772641244188124);
    assert_eq!(small["configurations"], 65);
}

#[test]
fn the_four_state_majority_takes_ages() {
    let found = row(FOUR_STATES, "--input x=11,y=10");
    assert_close(&found["settle_time"], 1.8427749506686308e16);
    assert_eq!(found["true"], 1.0);
    // Its wait is all but exponential, so at its mean a share 1/e of the runs are still waiting.
    let at_mean = row(FOUR_STATES, "--input x=11,y=10 --time 1.8427749506686308e16");
    assert_close(&at_mean["none"], (-1_f64).exp());
}

#[test]
fn numbers_beyond_f64_keep_their_digits() {
    // A walk that steps up a tenth as often as down, until it gets to either end.
    let ruin = row("X @initial 1; Y @initial 499; X + Y -> 2 X; X + Y -> 2 Y [k = 10]", "--until '[Y] == 0'");
    assert_logarithm(&ruin["reached"], 9_f64.ln() - 500.0 * 10_f64.ln());
    assert_logarithm(&ruin["mean"]["X"], (9.0 * 500_f64).ln() - 500.0 * 10_f64.ln());
    assert!(ruin["reached"].is_string() && ruin["until_time"].is_null());

    // With births at rate 1 and deaths at rate k, the step up from k takes k! · Σ 1/j! on average.
    for goal in [70, 400] {
        let step =
            |count: u64| log_factorial(count) + log_sum((0..=count).map(|below| -log_factorial(below)));
        let climb = row("-> X; X ->", &format!("--until '[X] >= {goal}'"));
        assert_logarithm(&climb["until_time"], log_sum((0..goal).map(step)));
    }
    let decay = row("X @initial 100; X ->", "--time 2000");
    let off_by = (logarithm(&decay["mean"]["X"]) - (100_f64.ln() - 2000.0)).abs();
    assert!((off_by..1e-8).contains(&decay["moment_error"].as_f64().unwrap()), "{decay}");
}

#[test]
fn independent_molecules_are_binomial_in_the_long_run() {
    // Each is at A for a share 1 / (1 + 1/2 + 1/5) of the time, and at C for a fifth of that.
    let folder = Folder::empty();
    folder.write("ring.crn", "A @initial 150; A -> B; B -> C [k = 2]; C -> A [k = 5]");
    let found = folder.json(0, "pp2crn analyze ring.crn --watch C --distribution c.csv")["rows"][0].take();
    let share: f64 = 0.2 / 1.7;
    assert_close(&found["mean"]["C"], 150.0 * share);
    assert_close(&found["sd"]["C"], (150.0 * share * (1.0 - share)).sqrt());
    assert!(found["settle_time"].is_null() && found["silence_time"].is_null() && found["none"] == 1.0);
    let table = folder.read("c.csv");
    let lines = table.lines().collect_vec();
    assert_eq!((lines[0], lines.len()), ("name,count,probability", 152));
    assert_close(&lines[151].strip_prefix("C,150,").unwrap().parse().unwrap(), share.powi(150));
}

#[test]
fn counts_without_a_bound_have_their_moments_at_a_time() {
    let immigration = row("-> X [k = 50]; X -> [k = 0.1]", "--time 7");
    let mean = 500.0 * (1.0 - (-0.7_f64).exp());
    assert_close(&immigration["mean"]["X"], mean);
    assert_close(&immigration["sd"]["X"], mean.sqrt());

    let growth = row("X @initial 1; X -> 2 X", "--time 3 --until '[X] >= 5'");
    assert_close(&growth["mean"]["X"], 3_f64.exp());
    assert_close(&growth["sd"]["X"], (6_f64.exp() - 3_f64.exp()).sqrt());
    assert_close(&growth["reached"], (1.0 - (-3_f64).exp()).powi(4));
    assert!(growth.get("settle_time").is_none() && growth["error"].as_f64().unwrap() < 1e-9);

    let rare = row("-> X", "--time 1 --until '[X] >= 70'");
    assert_logarithm(&rare["reached"], log_sum((70..120).map(|count| -1.0 - log_factorial(count))));
}

#[test]
fn a_rare_state_may_be_left_fast() {
    for (slow, fast) in [(4e-14, 1e3), (1e-11, 1e6), (1e-19, 1e12)] {
        let found =
            row(&format!("S @initial 1; S -> A [k = {slow}]; A -> B [k = {fast}]"), "--time 1 --watch A");
        assert_close(&found["mean"]["A"], slow / fast);
    }
}

#[test]
fn a_rare_jump_counts_in_the_moments() {
    let found = row("A @initial 1; A -> X; A -> 4000000000 X [k = 1e-18]", "--time 10 --watch X");
    let fired = 1.0 - (-10_f64).exp();
    assert_close(&found["mean"]["X"], fired * (1.0 + 4e-9));
    assert_close(&found["sd"]["X"], (17.0 * fired - (fired * (1.0 + 4e-9)).powi(2)).sqrt());
}

#[test]
fn a_limit_costs_digits_and_changes_none() {
    let network = "Off @initial 1; Off -> On [k = 1e-15]; -> X [k = 20]; -> Y [k = 20]";
    assert_close(&row(network, "--time 1 --watch On")["sd"]["On"], 1e-15_f64.sqrt());
    let limited = row(network, "--time 1 --watch On --max-configurations 9000");
    assert!([3e-8, 3.2e-8, 3.16e-8].contains(&limited["sd"]["On"].as_f64().unwrap()), "{limited}");
}

#[test]
fn a_mean_that_rare_runs_decide_is_left_out() {
    let folder = Folder::empty();
    folder.write("rare.crn", "S @initial 1; S -> X [k = 1e-20]; X -> 2 X");
    let command = "pp2crn analyze rare.crn --watch X,S --max-work 1e8";
    assert_close(
        &folder.json(0, &format!("{command} --time 2"))["rows"][0]["mean"]["X"],
        1e-20 * 2_f64.exp_m1(),
    );
    let late = folder.json(3, &format!("{command} --time 60"));
    assert_eq!(late["rows"][0]["mean"], serde_json::json!({"S": 1.0}));
    assert!(late["stopped"].as_str().unwrap().contains("No digit of the mean of X is known"));

    // Some runs reach an infinite count in any time.
    folder.write("explosion.crn", "X @initial 2; 2 X -> 3 X [k = 1e-3]");
    let text = folder.expect(3, "pp2crn analyze explosion.crn --time 1");
    assert!(text.contains("X has an unknown mean") && text.contains("no bound on its growth"), "{text}");
    folder.expect(0, "pp2crn analyze explosion.crn --time 1 --until '[X] == 3'");
}

#[test]
fn usual_models_without_a_bound_keep_their_moments() {
    assert!((row("-> X; X ->", "--time 1e30")["mean"]["X"].as_f64().unwrap() - 1.0).abs() < 1e-6);
    // Logistic growth ends as a Poisson count that is not 0.
    let logistic = row("X @initial 1; X -> 2 X; 2 X -> X [k = 0.5]", "--time 60");
    assert_close(&logistic["mean"]["X"], 4.0 / (1.0 - (-4_f64).exp()));
    // Schlögl's reactions, with rates in detailed balance.
    let balanced = row("-> X [k = 3]; X -> ; 2 X -> 3 X [k = 0.1]; 3 X -> 2 X [k = 0.1]", "--time 40");
    assert_close(&balanced["sd"]["X"], 3_f64.sqrt());
    let gene = row("G @initial 1; G -> G + M; M -> M + P [k = 2]; M ->; P ->", "--time 40 --watch P");
    assert_close(&gene["mean"]["P"], 2.0);
    assert_close(&gene["sd"]["P"], 2.0);
    // Each species breeds the other, and only unequal weights show that both die out.
    let cycle = row("A @initial 1; A -> A + B [k = 4]; B -> B + A [k = 0.0025]; A ->; B ->", "--time 30");
    assert_close(&cycle["mean"]["A"], (-30_f64).exp() * 3_f64.cosh());
    // Only the configurations show that the second reaction never fires.
    let single = row("X @initial 1; X ->; 2 X -> 3 X", "--time 1");
    assert_close(&single["mean"]["X"], (-1_f64).exp());
}

#[test]
fn a_certain_count_has_all_its_digits() {
    let folder = Folder::empty();
    folder
        .write("large.crn", "#! group: Both = A B\nX @initial 9007199254740993; A @initial 1; A -> B; -> Y");
    folder.write("still.crn", "X @initial 9007199254740993; A @initial 1; A -> B");
    for flags in ["still.crn", "large.crn --time 1 --watch X,Both"] {
        let command = format!("pp2crn analyze {flags}");
        assert!(folder.expect(0, &command).contains("X is exactly 9007199254740993."));
        assert_eq!(folder.json(0, &command)["rows"][0]["mean"]["X"], 9007199254740993_u64);
        assert!(folder.expect(0, &format!("{command} -o x.csv; cat x.csv")).contains(",9007199254740993,"));
    }
    assert!(folder.expect(0, "pp2crn analyze large.crn --time 1 --watch Both").contains("is exactly 1."));
}

#[test]
fn a_time_may_span_a_billion_fast_reactions() {
    // Each molecule is at B half of the time, up to a part in 10⁹.
    let found = row("A @initial 3; A -> B [k = 1e10]; B -> A [k = 1e10]; B -> C", "--time 2");
    assert_close(&found["mean"]["C"], 3.0 * (1.0 - (-1_f64).exp()));
    assert!(found["error"].as_f64().unwrap() < 1e-9);
}

#[test]
fn a_function_settles_when_its_outputs_do() {
    let folder = Folder::empty();
    let found = folder.json(0, "pp2crn analyze --compute 'max(a, b)' --input a=5,b=3")["rows"][0].take();
    assert!(found["mean"] == serde_json::json!({"y": 5.0}) && found["sd"]["y"] == 0.0);
    let found = row("#! output: y\nA @initial 1; A -> y + W [k = 4]; W -> [k = 2]", "");
    assert_close(&found["settle_time"], 0.25);
    assert_close(&found["silence_time"], 0.75);
}

#[test]
fn a_program_is_analysed_through_its_network() {
    let folder = Folder::with("examples");
    let rows =
        folder.json(0, "pp2crn analyze figure1.pp --target leader --input 3..=4 --watch x")["rows"].take();
    let searched = folder.json(0, "pp2crn verify figure1.pp --target leader --level network --input 3..=4");
    for (place, answer) in ["false", "true"].into_iter().enumerate() {
        assert!(rows[place][answer] == 1.0 && rows[place]["mean"]["x"].is_number());
        assert_eq!(rows[place]["configurations"], searched["rows"][place]["configurations"]);
    }
}

#[test]
fn a_range_gives_a_table_a_fit_and_a_plot() {
    let folder = Folder::empty();
    folder.write("election.crn", "#! input: L\nL + L -> L + F");
    let text = folder.expect(0, "pp2crn analyze election.crn --input 100..=120 --plot growth.svg");
    assert!(text.contains("size^1.02. That is a fit, and not a bound."), "{text}");
    assert!(folder.read("growth.svg").contains("a fit, and not a bound"));
    folder.expect(0, "pp2crn analyze election.crn --input 2,10 -o times.csv");
    let table = folder.read("times.csv");
    let column =
        table.lines().next().unwrap().split(',').position(|name| name == "silence_parallel_time").unwrap();
    // It takes the parallel time (n − 1)²/n.
    assert_close(&table.lines().nth(2).unwrap().split(',').nth(column).unwrap().parse().unwrap(), 8.1);

    folder.write("walk.crn", "#! input: B\nA -> B [k = 2]; B -> A");
    let growth =
        folder.json(0, "pp2crn analyze walk.crn --input 10..=40 --until '[B] == 0'")["growth"].take();
    assert!(
        growth["of"] == "until_time" && (growth["factor"].as_f64().unwrap() - 3.0).abs() < 0.2,
        "{growth}"
    );
}

#[test]
fn past_a_limit_it_keeps_its_rows_and_points_to_simulate() {
    let folder = Folder::with("examples");
    let limits = [
        ("--max-configurations 200", "--max-configurations"),
        ("--max-memory 300K", "--max-memory"),
        ("--max-work 1e5", "--max-work"),
    ];
    for (limit, named) in limits {
        let report = folder.json(3, &format!("pp2crn analyze approximate.crn --input a=1..=200,b=3 {limit}"));
        let why = report["stopped"].as_str().unwrap();
        assert!(
            report["rows"][0]["true"] == 0.125 && why.contains(named) && why.contains("simulate"),
            "{why}"
        );
    }
    folder.write("source.crn", "-> X; X ->");
    folder.write("kept.csv", "earlier");
    let told = folder.expect(3, "pp2crn analyze source.crn -o kept.csv 2>&1");
    assert!(
        told.contains("without a bound, that of X")
            && told.contains("--time")
            && folder.read("kept.csv") == "earlier"
    );
    let partial = folder.json(3, "pp2crn analyze source.crn --until '[X] == 1' --watch X")["rows"][0].take();
    assert!(partial["until_time"] == 1.0 && partial.get("silence_time").is_none());

    folder.write("explosion.crn", "X @initial 2; 2 X -> 3 X");
    assert!(folder.expect(3, "pp2crn analyze explosion.crn --time 5 --max-work 1e8").contains("simulate"));
}

#[test]
fn the_rows_count_towards_the_memory() {
    let folder = Folder::empty();
    folder.write("small.crn", "#! input: A\nA @initial 0; B @initial 1; B -> C");
    let report = folder.json(3, "pp2crn analyze small.crn --input 1..=5000 --max-memory 2M");
    assert!((100..1000).contains(&report["rows"].as_array().unwrap().len()));
}

#[test]
fn an_interrupt_is_seen_however_many_reactions_a_configuration_has() {
    let reactions = (1..=3000).map(|rate| format!("A -> B [k = {rate}]")).join("\n");
    let model = crate::support::model(&format!("A @initial 1000\n{reactions}"));
    let stop = |progress: pp2crn::Progress| match progress.work {
        1..500 if progress.units[1] == "configurations" => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    };
    assert!(
        model.analyze(&Default::default(), &crate::support::Monitor(stop)).unwrap().value.was_interrupted()
    );
}

#[test]
fn no_result_depends_on_the_threads() {
    let [one, two] = [1, 2].map(|threads| approximate(&format!("--input a=110,b=100 --threads {threads}")));
    assert_eq!(one, two);
}

#[test]
fn a_chance_near_1_is_not_shown_as_1() {
    let text = Folder::with("examples").expect(0, "pp2crn analyze approximate.crn --input a=60,b=1");
    assert!(text.contains("true with probability 1 - 8.67e-19") && text.contains("8.67361738e-19"), "{text}");
}

#[test]
fn mistakes_are_named() {
    let folder = Folder::with("examples");
    let mistakes = [
        ("--watch Z", "no species or register `Z`"),
        ("--until '[Z] > 1'", "no species or register `Z`"),
        ("--until '[Y] + 1'", "claim:1"),
        ("--time -1", "--time must be"),
        ("--time nan", "--time must be"),
        ("--time 1,2,5,10", "one command for each, starting with 1"),
        ("--time 1,000", "write 1000, or with a decimal point: 1.000"),
        ("--time 2,500,000", "write 2500000"),
        ("--threads 0", "--threads must be"),
        ("--plot p.png", "SVG"),
        ("-o approximate.crn", "overwrite"),
        ("-o x.csv --distribution x.csv", "the same place"),
    ];
    for (flags, words) in mistakes {
        folder.refuses(&format!("pp2crn analyze approximate.crn --input a=2,b=1 {flags}"), words);
    }
    folder.refuses("pp2crn analyze approximate.crn --input a=1..=2,b=1 --distribution x.csv", "of one input");
    folder
        .refuses("echo 'X @initial 1000; 2 X -> [k = 1e306]' | pp2crn analyze -", "propensity of `X + X ->`");
}

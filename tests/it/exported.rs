//! `pp2crn prove` on the file that is exported, and on networks written by hand. No test here has a solver.

use serde_json::{Value, json};

use crate::support::Folder;

/// Without a solver on the path, and with time for a busy machine.
fn prove(folder: &Folder, status: i32, arguments: &str) -> Value {
    folder.json(status, &format!("PATH=${{PATH%%:*}} pp2crn prove {arguments} --timeout 600"))
}

#[test]
fn the_network_of_each_example_is_proved_from_its_file() {
    let folder = Folder::with_samples();
    let with_one_input = [
        "at_least.pp",
        "exactly.pp -D n=1",
        "figure1.pp",
        "nonempty.pp",
        "threshold.pp -D n=1",
        "threshold_fast.pp -D n=1",
    ];
    let with_several = ["inequality.pp", "majority.pp", "parity.pp", "remainder.pp"];
    let on_protocol = with_one_input.map(|program| (program, "protocol", "election"));
    let on_leader =
        with_one_input.into_iter().chain(with_several).map(|program| (program, "leader", "counters"));
    for ((program, target, method), file) in
        on_leader.chain(on_protocol).zip(["n.crn", "n.json", "n.xml"].iter().cycle())
    {
        for form in ["", "--no-optimize --no-compact"] {
            folder.expect(0, &format!("pp2crn {program} --target {target} {form} -o {file}"));
            assert_eq!(prove(&folder, 0, file)["method"], method, "{program} {target} {form}");
        }
    }
}

#[test]
fn the_threshold_10_is_proved_for_any_noise_and_11_is_refuted() {
    let folder = Folder::with_samples();
    folder.expect(
        0,
        "pp2crn threshold.pp -D n=2 | grep -Ev '^#! (target|register|displaced|flipped|midway)' > bare.crn",
    );
    assert!(!folder.read("bare.crn").contains("#! register"));
    assert_eq!(prove(&folder, 0, "bare.crn --noise any")["noise"], "any");
    assert_eq!(prove(&folder, 1, "bare.crn --claim 'total >= 11'")["input"], 10);
}

#[test]
fn a_claim_that_is_wrong_only_for_large_inputs_is_refuted_by_a_run() {
    let folder = Folder::with_samples();
    for target in ["leader", "protocol"] {
        folder.expect(0, &format!("pp2crn at_least.pp --target {target} -o n.crn"));
        let claim = "n.crn --claim 'total >= 3 && total < 1000'";
        assert_eq!(prove(&folder, 1, claim)["input"], 1000);
        prove(&folder, 0, &format!("{claim} --assume 'total < 1000'"));
        let nearer = "n.crn --claim 'total >= 3 && total != 25'";
        assert_eq!(prove(&folder, 1, &format!("{nearer} --save-trace t.json"))["input"], 25);
        assert!(
            folder.expect(1, &format!("pp2crn verify {nearer} --replay t.json 2>&1")).contains("replays")
        );
    }
}

#[test]
fn noise_fools_a_predicate_and_a_leader_but_not_a_protocol() {
    let folder = Folder::with_samples();
    for noise in ["any", "1", "1000"] {
        assert_eq!(prove(&folder, 0, &format!("figure1.pp --noise {noise}"))["level"], "network");
    }
    let fooled = prove(&folder, 1, "--decide 'total >= 5' --noise any --save-trace t.json");
    assert_eq!([&fooled["input"], &fooled["strays"]], [0, 1]);
    folder.expect(1, "pp2crn verify --decide 'total >= 5' --replay t.json");
    prove(&folder, 1, "figure1.pp --target leader --noise 1");
    prove(&folder, 0, "election.crn --ensure '[L] <= 1' --noise any");
    prove(&folder, 0, "election.crn --always '[L] + [F] == total' --noise 3");
    assert_eq!(prove(&folder, 1, "election.crn --ensure '[L] == 1' --noise 3")["input"], 0);
    folder.refuses("pp2crn verify election.crn --noise any", "only `prove`");
    folder.refuses("pp2crn prove figure1.pp --noise 1 --level program", "only a network");
}

#[test]
fn networks_that_never_rest_or_have_no_bound_are_proved() {
    let folder = Folder::with_samples();
    let either = "trimolecular.crn --ensure '[X] == 0 || [Y] == 0'";
    let one_each =
        (0..3).map(|at| format!("p{at}_0 + p{at}_1 + p{at}_2 == 1")).collect::<Vec<_>>().join(" && ");
    let agree = |one: u8, other: u8| {
        (0..3)
            .map(|value| format!("[P{one}_{value}] + [P{other}_{value}] == 2"))
            .collect::<Vec<_>>()
            .join(" || ")
    };
    let tokens = format!(
        "(if {} {{ 1 }} else {{ 0 }}) + (if {} {{ 0 }} else {{ 1 }}) + (if {} {{ 0 }} else {{ 1 }})",
        agree(0, 2),
        agree(0, 1),
        agree(1, 2)
    );
    folder.write("grows.crn", "#! input: X\n#! true: X\nX -> X + X");
    for arguments in [
        "--decide 'a > b'",
        "parity3.crn",
        "restless-majority.crn --claim 'x > y'",
        "waste.crn --claim 'x > y'",
        "grows.crn --claim true",
        &format!("{either} --assume 'x == 1 && y == 2'"),
        &format!("{either} --assume 'x + y >= 3'"),
        &format!("dijkstra3.crn --assume '{one_each}' --ensure '{tokens} == 1'"),
    ] {
        prove(&folder, 0, arguments);
    }
    assert_eq!(prove(&folder, 1, either)["input"], json!({"x": 1, "y": 1}));
    assert_eq!(prove(&folder, 1, "waste.crn --claim 'x >= y'")["input"], json!({"x": 1, "y": 1}));
}

#[test]
fn always_and_crashes_are_proved_for_every_input() {
    let folder = Folder::with_samples();
    prove(&folder, 0, "mutex.crn --always '[Crit] <= 2'");
    prove(&folder, 0, "tower.crn --crashes 2");
    prove(&folder, 0, "pooling.crn --crashes 1 --assume 'total > 6'");
    prove(&folder, 0, "majority.pp --always '[a] <= a'");
    for (model, more, input) in [
        ("mutex.crn --always '[Crit] <= 1'", "", json!({"n": 2})),
        ("election.crn --always '[F] < 700'", "", json!(701)),
        ("at_least.pp --always '[x] < 90'", "", json!(90)),
        ("pooling.crn", "--crashes 1", json!(5)),
    ] {
        assert_eq!(prove(&folder, 1, &format!("{model} {more} --save-trace t.json"))["input"], input);
        assert!(folder.expect(1, &format!("pp2crn verify {model} --replay t.json 2>&1")).contains("replays"));
    }
}

#[test]
fn a_register_is_followed_through_its_swaps() {
    let folder = Folder::empty();
    folder.write(
        "p.pp",
        "registers x, y; proc main() { if detect y { swap x, y; } while true { if detect y { y -> x; } } }",
    );
    folder.write("q.pp", "inputs a; registers b; proc main() { if detect a { a -> b; swap a, b; } }");
    for target in ["leader", "protocol"] {
        prove(
            &folder,
            0,
            &format!("p.pp --level network --target {target} --ensure '[x] == total && [y] == 0'"),
        );
        assert_eq!(
            prove(&folder, 1, &format!("p.pp --level network --target {target} --ensure '[x] < 500'"))["input"],
            500
        );
    }
    prove(&folder, 0, "q.pp --level network --always '[a] <= 1 || [b] <= 1'");
    assert_eq!(prove(&folder, 1, "q.pp --level network --always '[b] < 500'")["input"], json!({"a": 501}));
}

#[test]
fn an_undecided_outcome_says_what_to_try() {
    let folder = Folder::empty();
    let without_z3 = "PATH=${PATH%%:*} pp2crn prove --timeout 1";
    let bounded = folder.run(&format!("{without_z3} --decide 'total >= 10^12'"));
    assert!(
        bounded.status == 3
            && bounded.stderr.contains("pip install z3-solver")
            && bounded.stdout.contains("`verify`")
    );
    folder.expect(0, "{ pp2crn --decide 'total >= 10^12'; echo; } > n.crn");
    let input =
        folder.read("n.crn").lines().find_map(|line| line.strip_prefix("#! input: ")).unwrap().to_owned();
    folder.write("grows.crn", format!("{}{input} -> {input} + Waste", folder.read("n.crn")));
    let unbounded = folder.run(&format!("{without_z3} grows.crn"));
    assert!(unbounded.status == 3 && !unbounded.stderr.contains("z3"), "{}", unbounded.stderr);
}

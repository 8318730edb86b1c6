//! `--decide`, and `.pp` files that state a predicate.

use itertools::Itertools;
use pp2crn::{Input, Model, Network, Stop, Target};
use serde_json::json;

use crate::support::{Folder, compiled, simulated, written};

fn network(text: &str, target: Target) -> Network {
    compiled(&Model::decide(text, &Default::default(), &()).unwrap().value, target)
}

fn species(text: &str) -> usize {
    network(text, Target::Protocol).species_count()
}

/// The output of one run for each input, each of which must fall silent.
fn outputs(network: &Network, inputs: impl IntoIterator<Item = String>) -> Vec<bool> {
    let ensemble = simulated(&Model::Network(network.clone()), |set| {
        set.input = inputs.into_iter().flat_map(|input| Input::parse_all(&input).unwrap()).collect();
        (set.time, set.max_events) = (Some(1e12), Some(10_000_000));
    });
    let simulation = ensemble.simulation();
    assert!(simulation.runs().iter().all(|run| run.stop == Stop::Silent));
    simulation.runs().iter().map(|run| run.output.unwrap()).collect()
}

#[test]
fn the_networks_are_small() {
    for (text, most) in [
        ("total >= 1412", 15),
        ("total >= 1000000", 27),
        ("a > b", 5),
        ("total % 7 == 3", 9),
        ("total >= 4 && total < 7", 10),
        ("a + 2*b >= 5 && a % 3 == 1", 25),
        ("total == 1000000", 30),
        ("total % 1000003 == 5", 100),
        ("a - b >= 1000000", 100),
        ("1000*a > 999*b", 300),
        ("a >= 1000 && b >= 1000 && c >= 1000 && d >= 1000", 600),
    ] {
        assert!(species(text) <= most, "{text}: {}", species(text));
    }
    assert!(network("1000*a > 999*b", Target::Leader).species_count() <= 60);
    for (k, sign) in
        (1..70).chain([255, 256, 257, (1 << 40) - 1, 10_u64.pow(18)]).cartesian_product([">=", "<"])
    {
        assert!(species(&format!("total {sign} {k}")) as f64 <= 2.0 * (k as f64).log2() + 3.0, "{sign} {k}");
    }
}

#[test]
fn spelling_does_not_matter() {
    for target in [Target::Protocol, Target::Leader] {
        let body = |text| {
            written(&network(text, target), pp2crn::Format::Crn)
                .lines()
                .filter(|line| !line.contains("decides"))
                .join("\n")
        };
        for spelling in [
            "!(b >= a)",
            "2*a > 2*b",
            "-b > -a",
            "a >= b + 1 && a > b - 3",
            "a > b || a > b + 5",
            "2*a + b > total + b",
        ] {
            assert_eq!(body(spelling), body("a > b"), "{spelling}");
        }
    }
}

#[test]
fn on_leader_sizes_add_up_and_grow_with_the_bits() {
    let atom = |i: u64| match i % 2 {
        0 => format!(
            "{} * a - {} * b + {} * c >= {}",
            999_983 - 17 * i,
            786_431 + i,
            917_503 + 31 * i,
            1_048_573 - i
        ),
        _ => format!(
            "({} * a + {} * b + {} * c) % {} == {}",
            786_431 - i,
            917_503 + i,
            655_359,
            1_000_003 + i,
            524_287 + i
        ),
    };
    let eight = format!("({}) || ({})", (0..4).map(atom).join(" && "), (4..8).map(atom).join(" && "));
    let reactions = |text: &str| network(text, Target::Leader).reaction_count();
    let alone: u64 = (0..8).map(|i| reactions(&atom(i))).sum();
    assert!(
        reactions(&eight) <= alone + 40 && reactions(&eight) < 3_000,
        "{} and {alone}",
        reactions(&eight)
    );
    assert!(reactions("3^400 * a > 5^270 * b + 7^200") < 11 * reactions("3^40 * a > 5^27 * b + 7^20"));
}

#[test]
fn large_constants_are_met_exactly() {
    for target in [Target::Protocol, Target::Leader] {
        for (text, inputs, expected) in [
            ("total >= 1412", ["1411", "1412", "1413"], [false, true, true]),
            ("total < 100000", ["99999", "100000", "100001"], [true, false, false]),
            ("total == 12345", ["12344", "12345", "12346"], [false, true, false]),
            ("total % 5003 == 77", ["10082", "10083", "10084"], [false, true, false]),
            ("total >= 999 && total < 7001", ["998", "7000", "7001"], [false, true, false]),
            ("a - b >= 4321", ["a=5320,b=1000", "a=5321,b=1000", "a=5322,b=1000"], [false, true, true]),
            ("3*a - 2*b == -2999", ["a=1,b=1500", "a=1,b=1501", "a=2,b=1502"], [false, true, false]),
            ("(a - b) % 2003 == 1", ["a=7,b=2010", "a=7,b=2009", "a=7,b=2008"], [false, true, false]),
            ("1000*a > 999*b", ["a=998,b=999", "a=999,b=1000", "a=1000,b=1001"], [false, false, true]),
            ("(2^70 + 1) * a >= 2^71 * b", ["a=19,b=10", "a=20,b=10", "a=21,b=10"], [false, true, true]),
        ] {
            assert_eq!(
                outputs(&network(text, target), inputs.map(String::from)),
                expected,
                "{text} on {target}"
            );
        }
    }
    let huge = network("10^40 * a + b >= 3 * 10^40 + 2", Target::Leader);
    assert_eq!(outputs(&huge, (1..=3).map(|b| format!("a=3,b={b}"))), [false, true, true]);
}

#[test]
fn a_million_is_met_exactly() {
    for target in [Target::Protocol, Target::Leader] {
        let inputs = [999_999, 1_000_000, 1_000_001].map(|total| total.to_string());
        assert_eq!(outputs(&network("total >= 1000000", target), inputs), [false, true, true]);
    }
}

#[test]
fn decide_stands_in_for_a_file_in_every_command() {
    let folder = Folder::empty();
    for target in ["protocol", "leader"] {
        let model = format!("--decide '-b > -a' --target {target}");
        assert_eq!(
            folder.json(0, &format!("pp2crn verify {model} --input a=0..=6,b=0..=6"))["outcome"],
            "confirmed"
        );
        assert_eq!(
            folder.json(0, &format!("pp2crn simulate {model} --input a=10,b=6"))["runs"][0]["output"],
            true
        );
        folder.expect(
            1,
            &format!("pp2crn verify {model} --input a=2,b=2 --claim 'a >= b' --save-trace t.json"),
        );
        folder.expect(1, "pp2crn verify --decide '-b > -a' --claim 'a >= b' --replay t.json");
        folder.expect(
            0,
            &format!("pp2crn compile {model} -o out.crn && pp2crn verify out.crn --input a=0..=3,b=1..=3"),
        );
        assert!(folder.read("out.crn").contains("#! input: a=In_a b=In_b\n"));
        assert!(folder.expect(0, &format!("pp2crn {model} --explain")).contains("the input a"));
        assert!(
            folder
                .messages(&format!("pp2crn simulate {model} --input a=1,b=2 --noise 1"))
                .contains("not self-stabilising")
        );
    }
    assert!(folder.expect(0, "pp2crn --decide 'total > 2' --input 5").contains("#! input: In\n"));
    folder.expect(0, "pp2crn verify --decide 'w[1] + w[2] >= 2' --input 'w[1]=0..=2,w[2]=0..=2'");
}

#[test]
fn check_names_the_construction_of_each_part() {
    let folder = Folder::empty();
    let parts = |target: &str| {
        let report =
            folder.json(0, &format!("pp2crn check --decide 'a > b && a + b >= 1000' --target {target}"));
        json!(
            report["parts"]
                .as_array()
                .unwrap()
                .iter()
                .map(|part| [&part["predicate"], &part["construction"]])
                .collect_vec()
        )
    };
    assert_eq!(parts("protocol"), json!([["a > b", "cancelling"], ["a + b >= 1000", "binary"]]));
    assert_eq!(
        parts("leader"),
        json!([["a > b", "comparator"], ["a + b >= 1000", "comparator"], ["a > b && a + b >= 1000", "gate"]])
    );
}

#[test]
fn a_file_without_a_procedure_means_the_same() {
    let folder = Folder::empty();
    let reactions = |arguments: &str| {
        folder.expect(0, &format!("pp2crn {arguments} | grep -v '^#! \\(decides\\|assumes\\)'"))
    };
    let expected = reactions("--decide 'a > 2*b + 3'");
    for (text, flags) in [
        ("decides a > 2*b + 3;", ""),
        ("inputs a, b; param k = 9; fn twice(n) = 2 * n; decides a > twice(b) + k;", "-D k=3"),
        ("fn margin(k) = a - 2 * b - k; assumes total > 1; decides margin(3) > 0;", ""),
    ] {
        folder.write("in.pp", text);
        assert_eq!(reactions(&format!("in.pp {flags}")), expected, "{text}");
        assert_eq!(reactions(&format!("- {flags} < in.pp")), expected, "{text}");
        folder.expect(0, &format!("pp2crn verify in.pp {flags} --input a=0..=6,b=0..=1"));
    }
    folder.write("in.pp", "inputs w[1..=3], _spare; fn sum(i) = if i == 0 { 0 } else { i * w[i] + sum(i - 1) }; decides sum(3) % 4 == 1;");
    folder.expect(0, "pp2crn verify in.pp --input 'w[1]=0..=2,w[2]=0..=1,w[3]=0..=1,_spare=0..=1' --ensure '[In_w_1] <= 1'");
}

#[test]
fn what_is_no_linear_predicate_is_refused_at_its_place() {
    let folder = Folder::empty();
    folder.write("square.pp", "inputs a;\nfn square(n) = n * n;\ndecides square(a) > 4;");
    folder.write("typo.pp", "inputs a, b;\ndecides a > c + b;");
    folder.write("plain.pp", "registers x;\ndecides total > 1;");
    for (arguments, words) in [
        ("--decide 'a > 1 && a * b > 4'", "predicate:1:10"),
        ("--decide 'a / b > 4'", "not linear"),
        ("--decide 'a % 0 == 1'", "division by zero"),
        ("--decide 'a + 1'", "expected a condition"),
        ("--decide '[a] > 1'", "only `ensures`"),
        ("--decide ''", "expected"),
        ("square.pp", "square.pp:2:16"),
        ("typo.pp", "typo.pp:2:13"),
        ("plain.pp", "no `main`"),
        ("--decide 'a > b' --target paper", "--target protocol"),
        ("--decide 'a > b' --emit flow", "applies to a program"),
        ("--decide 'a > k' -D k=1", "no `param k`"),
        ("--decide 'a > b' plain.pp", "cannot be used with"),
        ("verify --decide 'a > b' --input a=1,b=1 --level program", "only the network level"),
        ("verify --decide 'a > b'", "needs --input"),
    ] {
        folder.refuses(&format!("pp2crn {arguments}"), words);
    }
}

#[test]
fn a_network_beyond_the_limits_is_refused_with_its_size() {
    let folder = Folder::empty();
    for (arguments, size) in [
        ("--decide '10000*a + 9999*b == 10^9'", "about 60"),
        ("--decide 'total >= 10^100000'", "about 448175 species"),
        ("--decide 'a % 1000 < b'", "more than about 4472 species"),
        ("--decide 'a > b' --max-reactions 5", "5 species and 6 reactions"),
    ] {
        folder.refuses(&format!("pp2crn {arguments}"), size);
        folder.refuses(&format!("pp2crn {arguments}"), "--target leader");
    }
    folder.refuses(
        "pp2crn --decide 'total >= 10^1000' --target leader --max-reactions 1000",
        "--max-reactions",
    );
}

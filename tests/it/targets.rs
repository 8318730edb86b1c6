//! The size and the guarantees of each target.

use itertools::Itertools;
use pp2crn::{Format, Model, Network, Outcome, Target};
use serde_json::Value;

use crate::support::{
    Folder, compiled, example, inputs, model, open, program, searched, settings, simulated, sizes, written,
};

const TARGETS: [Target; 3] = [Target::Leader, Target::Protocol, Target::Paper];

fn family(name: &str, n: u32) -> Model {
    open(name, &example(name), &settings(|set| set.params = vec![("n".into(), n.to_string())])).unwrap()
}

fn size(program: &Model, target: Target) -> (u64, u64) {
    let network = compiled(program, target);
    (network.species_count() as u64, network.reaction_count())
}

fn outcome(network: &Network, totals: &str, noise: u64) -> Outcome {
    searched(&Model::Network(network.clone()), |set| (set.input, set.noise) = (inputs(totals), noise))
}

fn json(network: &Network) -> Value {
    serde_json::from_str(&written(network, Format::Json)).unwrap()
}

#[test]
fn the_examples_fit_the_usual_simulators() {
    for (program, protocol, leader) in [
        (program(&example("figure1.pp")), (400, 2_000), (100, 150)),
        (family("threshold.pp", 2), (1_000, 6_000), (280, 400)),
        (family("threshold.pp", 4), (3_000, 17_000), (800, 1_200)),
    ] {
        for (target, most) in [(Target::Protocol, protocol), (Target::Leader, leader)] {
            let found = size(&program, target);
            assert!(found.0 <= most.0 && found.1 <= most.1, "{target}: {found:?}");
        }
    }
}

#[test]
fn states_grow_linearly_while_the_threshold_squares() {
    for (n, k) in (1..).zip([2, 10, 60, 1412, 918_070]) {
        let text = example("threshold.pp").replacen("output false;", &format!("output k({n}) == {k};"), 1);
        let listing = program(&text).emit(pp2crn::Stage::Program, &Default::default(), &()).unwrap().value;
        assert!(listing.contains("proc main() {\n    output true;"), "n = {n}");
    }
    for (name, target) in
        ["threshold.pp", "threshold_fast.pp", "exactly.pp"].into_iter().cartesian_product(TARGETS)
    {
        let sizes = (4..=8).map(|n| size(&family(name, n), target)).collect_vec();
        let steps = sizes.iter().tuple_windows().map(|(a, b)| (b.0 - a.0, b.1 - a.1)).collect_vec();
        // Each level adds the same, give or take a choice of the inliner.
        let is_steady = |added: Vec<u64>| added.iter().all(|more| more.abs_diff(added[0]) * 30 <= added[0]);
        let (species, reactions) = steps.into_iter().unzip();
        assert!(
            is_steady(species) && (target == Target::Paper || is_steady(reactions)),
            "{name}, {target}: {sizes:?}"
        );
    }
}

#[test]
fn wrappers_and_empty_procedures_cost_nothing() {
    type Replacements = &'static [(&'static str, &'static str)];
    let spellings: [(&str, Replacements, &str); 2] = [
        (
            "figure1.pp",
            &[
                ("clean();", "nothing(); tidy(); nothing();"),
                ("x -> y;", "one();"),
                ("if detect x", "if !lacks()"),
                ("restart;", "again();"),
            ],
            "proc tidy() { tidier(); } proc tidier() { clean(); } proc one() { x -> y; }
             proc lacks() { return !detect x; } proc again() { restart; }",
        ),
        (
            "threshold.pp",
            &[
                ("zero(i - 1,", "is_zero(i - 1,"),
                ("r -> ~r;", "flip(r); nothing();"),
                ("assert_proper(i - 1);", "check(i - 1);"),
            ],
            "proc is_zero(i, r) { if zero(i, r) { return true; } return false; }
             proc flip(r) { r -> ~r; } proc check(i) { assert_proper(i); }",
        ),
    ];
    for ((name, changes, added), target) in
        spellings.into_iter().cartesian_product([Target::Leader, Target::Protocol])
    {
        let respelt = changes.iter().fold(example(name), |text, (old, new)| text.replace(old, new));
        let respelt = program(&format!("{respelt} {added} proc nothing() {{}}"));
        assert_eq!(size(&respelt, target), size(&program(&example(name)), target), "{name}, {target}");
    }
}

#[test]
fn the_paper_network_decides_from_input_molecules_alone() {
    let nonempty = program(&example("nonempty.pp"));
    assert_eq!(outcome(&compiled(&nonempty, Target::Paper), "0..=2", 0), Outcome::Confirmed);
    // A move, a swap, a call with a value and a restart.
    let busy = program(
        "registers x, y; decides total >= 1;
         proc main() { output false; while !seen() { swap x, y; } x -> y; if detect x { restart; } output true; }
         proc seen() { return detect x; }",
    );
    assert_eq!(outcome(&compiled(&busy, Target::Paper), "0..=1", 0), Outcome::Confirmed);
}

#[test]
fn protocols_survive_every_choice_of_a_few_stray_molecules() {
    let figure = program(&example("figure1.pp"));
    let network = compiled(&figure, Target::Protocol);
    assert_eq!(outcome(&network, "0..=2", 1), Outcome::Confirmed);
    assert_eq!(outcome(&network, "0", 2), Outcome::Confirmed);
    // This one has both answers within reach of a search.
    let small = program(&example("at_least.pp"));
    let network = compiled(&small, Target::Protocol);
    assert_eq!(outcome(&network, "0..=1", 2), Outcome::Confirmed);
    assert_eq!(outcome(&network, "0", 3), Outcome::Confirmed);
    assert_eq!(outcome(&compiled(&figure, Target::Leader), "3", 1), Outcome::Refuted);
}

#[test]
fn too_few_molecules_for_the_election_give_false() {
    let always = program("registers _x; proc main() { output true; }");
    for target in [Target::Protocol, Target::Paper] {
        let text = written(&compiled(&always, target), Format::Crn)
            .replace("#! target", "# target")
            .replace("#! offset", "# offset");
        let offset = compiled(&always, target).offset();
        let (totals, claim) = (inputs(&format!("1..={offset}")), format!("total >= {offset}"));
        assert_eq!(
            searched(&model(&text), |set| (set.input, set.claim) = (totals, Some(claim))),
            Outcome::Confirmed
        );
    }
}

#[test]
fn a_protocol_is_pairwise_and_leaderless_and_everyone_votes() {
    let network = json(&compiled(&family("threshold.pp", 2), Target::Protocol));
    let species = network["species"].as_array().unwrap();
    assert!(species.iter().all(|species| species["vote"].is_boolean()));
    let present = species.iter().filter(|species| species["initial"] != 0).map(|species| &species["name"]);
    assert_eq!(present.collect_vec(), [&network["inputs"][0]["species"]]);
    for (reaction, side) in
        network["reactions"].as_array().unwrap().iter().cartesian_product(["reactants", "products"])
    {
        assert_eq!(
            reaction[side].as_object().unwrap().values().map(|count| count.as_u64().unwrap()).sum::<u64>(),
            2
        );
    }
}

#[test]
fn the_miss_rate_changes_rates_only_and_spares_the_scatter() {
    for target in [Target::Leader, Target::Protocol] {
        let [usual, rare] = [Some(1.0), Some(1e-9)].map(|miss_rate| {
            let settings = settings(|set| (set.target, set.miss_rate) = (Some(target), miss_rate));
            written(&program(&example("figure1.pp")).compile(&settings, &()).unwrap().value, Format::Crn)
        });
        assert_eq!(rare.replace("[k = 0.000000001]", "[k = 1]"), usual);
        let slow = rare.lines().filter(|line| line.ends_with("0.000000001]")).collect_vec();
        assert!(
            slow.len() > 20
                && !slow.iter().any(|line| line.starts_with("C_restart") && !line.contains("Frozen"))
        );
    }
}

#[test]
fn large_swap_classes_stay_linear() {
    let rotation = |k: u64, rounds: u64| {
        format!(
            "registers r[0..{k}]; decides total >= 1;
             proc main() {{ output false; while !detect r[0] {{ for j in 0..{rounds} {{ turn(j); }} }} output true; }}
             proc turn(j) {{ for i in 1..{k} {{ swap r[i - 1], r[i]; if detect r[i] {{ r[i] -> r[(i + j) % {k}]; }} }} }}"
        )
    };
    for target in [Target::Leader, Target::Protocol] {
        let small = program(&rotation(3, 1));
        assert_eq!(outcome(&compiled(&small, target), "0..=1", 0), Outcome::Confirmed);
        let large = program(&rotation(30, 8));
        assert!(size(&large, target).0 < 40 * sizes(&large)["program"]["size"].as_u64().unwrap());
    }
}

#[test]
fn a_busy_procedure_stays_linear_and_returns_each_value_to_its_caller() {
    // The count is right only if each call comes back to its own place. `take` is too long to inline.
    let counter = |k: u64| {
        program(&format!(
            "registers x, y, z;
             proc main() {{ output false; while !count() {{ while detect y {{ y -> x; }} }} output true; }}
             proc count() {{ for i in 0..{k} {{ if !take() {{ return false; }} }} return true; }}
             proc take() {{ for i in 0..9 {{ if detect z {{ z -> x; }} }} if detect x {{ x -> y; return true; }} return false; }}"
        ))
    };
    let [fewer, more] = [100, 1_000].map(|k| compiled(&counter(k), Target::Protocol));
    assert!(fewer.offset() > 10, "the procedure has not been split");
    assert!(more.reaction_count() < 11 * fewer.reaction_count());

    for k in [11, 101] {
        let ensemble = simulated(&counter(k), |set| {
            (set.target, set.miss_rate) = (Some(Target::Protocol), Some(1e-6));
            (set.input, set.max_events, set.max_proof) =
                (inputs(&format!("{},{k}", k - 1)), Some(200_000), Some(0));
        });
        let simulation = ensemble.simulation();
        assert_eq!(simulation.runs().iter().map(|run| run.output).collect_vec(), [Some(false), Some(true)]);
    }
}

#[test]
fn every_control_species_leads_to_its_line() {
    let table = Folder::with("examples").expect(0, "pp2crn figure1.pp --target leader --explain");
    let source = example("figure1.pp");
    let rows = table
        .lines()
        .map(|row| row.split_whitespace().collect_vec())
        .filter(|row| row[0].starts_with("C_test"));
    let lines = rows.map(|row| source.lines().nth(row[1].parse::<usize>().unwrap() - 1).unwrap()).dedup();
    assert!(lines.exactly_one().unwrap().contains("if detect x { x -> y; }"));
}

#[test]
fn the_protocol_for_1412_is_small_enough_for_the_outside_simulators() {
    let check = Folder::with("examples").json(0, "pp2crn check threshold.pp -D n=4");
    assert!(check["reactions"].as_u64().unwrap() < 3_000, "{check}");
}

#[test]
fn a_folded_protocol_counts_to_its_threshold() {
    let job = "pp2crn simulate threshold_fast.pp -D n=4 --miss-rate 1e-9 --input 1411,1412 --seed 1";
    let result = Folder::with("examples").json(0, &format!("{job} --max-events 6e5 --max-proof 0"));
    assert_eq!([0, 1].map(|run| result["runs"][run]["output"].as_bool()), [Some(false), Some(true)]);
    assert!(result["runs"][1]["last_change_events"].as_u64().unwrap() < 262_000);
}

#[test]
fn a_ring_of_swaps_grows_like_its_program() {
    let folder = Folder::with_samples();
    for (target, most) in [("protocol", 30_000.0), ("leader", 12_000.0)] {
        let [small, large] =
            [9, 29].map(|n| folder.json(0, &format!("pp2crn check ring.pp -D n={n} --target {target}")));
        let growth =
            |size: fn(&serde_json::Value) -> Option<f64>| size(&large).unwrap() / size(&small).unwrap();
        assert!(large["reactions"].as_f64().unwrap() <= most, "{large}");
        assert!(
            growth(|check| check["reactions"].as_f64())
                < 1.2 * growth(|check| check["program"]["size"].as_f64())
        );
    }
}

#[test]
fn a_large_class_of_swaps_is_read_in_every_format_and_on_both_targets() {
    let folder = Folder::empty();
    let shifts = "for i in 0..6 { for j in 0..=i { while !detect r[0] {} r[0] -> q; q -> r[6]; } swap r[6], r[5 - i % 5]; }";
    folder.write("shift.pp", format!("registers r[0..=6], q; proc main() {{ {shifts} output true; }}"));
    for (target, format) in [("leader", "crn"), ("protocol", "json"), ("protocol", "sbml")] {
        let job = "pp2crn simulate - --input 30 --time 1e12 --samples 1 --watch 'r[0],r[1],r[2],r[3],r[4],r[5],r[6],q' --csv -";
        // The optimiser would work these swaps out at compile time.
        folder.expect(
            0,
            &format!("pp2crn shift.pp --no-optimize --target {target} --miss-rate 1e-9 -o shift.{format}"),
        );
        assert!(folder.read(&format!("shift.{format}")).contains("flipped"));
        let table = folder.expect(0, &format!("{job} < shift.{format}"));
        assert!(table.ends_with("\n1000000000000,9,5,4,3,2,6,1,0\n"), "{target} {format}: {table}");
    }
}

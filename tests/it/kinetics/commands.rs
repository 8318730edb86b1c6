//! What each command does with a model that is not mass action.

use itertools::Itertools;
use pp2crn::{Model, Settings, Source};

use super::*;

/// It has a law of the counts, one of time, an event with a delay, and rules.
fn clock() -> Sbml {
    Sbml::new("M=0 P=3 [share]=0", "k=9 phase=0")
        .reaction("made", "-> M", "(divide (times k light) (plus 1 P))")
        .reaction("read", "M -> P", "M")
        .reaction("lost", "P ->", "(times 0.3 P)")
        .rule("light", "(plus 1 (sin (plus time phase)))")
        .rule("share", "(divide P (plus M P 1))")
        .event("shift", "at (gt P 7); after 0.5; phase = (plus phase 1); M = (divide M 2)")
}

#[test]
fn a_run_is_the_same_however_it_is_watched() {
    let folder = folder_with(&clock());
    let job = "pp2crn simulate m.xml --seed 4 --time 40 --watch M,P,phase";
    let plain = folder.json(0, job);
    assert_eq!(folder.json(0, &format!("{job} --samples 977"))["runs"], plain["runs"]);
    assert_eq!(folder.json(0, &format!("{job} --until '[P] > 999'"))["runs"], plain["runs"]);

    let trajectory = folder.expect(0, &format!("{job} --trajectory -"));
    let last = &plain["runs"][0];
    assert_eq!(trajectory.lines().count() as u64, last["events"].as_u64().unwrap() + 2);
    let cells = trajectory.lines().last().unwrap().split(',').skip(1).map(|cell| cell.parse().ok());
    assert!(
        cells.eq(["M", "P", "phase"].map(|name| last["watched"][name].as_f64()))
            && last["watched"]["phase"] != 0.0
    );
}

#[test]
fn shards_and_threads_give_the_same_sums_of_real_values() {
    let folder = folder_with(&clock());
    let job = "pp2crn simulate m.xml --seed 4 --time 9 --samples 9 --runs 50 --watch P,share,phase";
    let whole = folder.json(0, &format!("{job} --threads 1"));
    let parts = format!("{job} --json --shard 1/2 > a.json; {job} --json --shard 2/2 --threads 2 > b.json");
    assert_eq!(folder.json(0, &format!("{parts}; pp2crn merge b.json a.json")), whole);

    let table = folder.expect(0, "pp2crn merge a.json b.json --csv -");
    let mean: f64 = table.lines().last().unwrap().split(',').nth(2).unwrap().parse().unwrap();
    assert!((mean - numbers(&whole, "/watched/share").iter().sum::<f64>() / 50.0).abs() < 1e-12);
    for other in ["-D k=8", "--at 1:M=0", "--until '[P] > 99'"] {
        folder.refuses(
            &format!("{job} --json --shard 2/2 {other} > b.json; pp2crn merge a.json b.json"),
            "different jobs",
        );
    }
}

#[test]
fn a_rule_is_watched_at_each_sample() {
    let model =
        Sbml::new("X=4 [twice]=0", "").rule("twice", "(times X time)").rule("odd", "(divide -1 time)");
    let folder = folder_with(&model);
    let job = "pp2crn simulate m.xml --time 1 --samples 2 --csv -";
    assert_eq!(folder.expect(0, &format!("{job} --scale 10")), "time,X,twice\n0,40,0\n0.5,40,20\n1,40,40\n");
    assert_eq!(folder.expect(0, &format!("{job} --watch odd")), "time,odd\n0,NaN\n0.5,-2\n1,-1\n");
    folder.refuses(&format!("{job} --watch od"), "did you mean `odd`?");
    assert!(folder.messages("pp2crn m.xml").contains("the file lacks `twice`"));
}

#[test]
fn an_export_is_the_same_process() {
    let folder = folder_with(&clock());
    for flags in ["", "--scale 30", "--init M=8 -D k=20"] {
        let job = "--seed 1 --time 20 --runs 5 --watch M,P,phase";
        let direct = folder.json(0, &format!("pp2crn simulate m.xml {flags} {job}"));
        let again =
            folder.json(0, &format!("pp2crn m.xml {flags} -o again.xml && pp2crn simulate again.xml {job}"));
        assert_eq!(again["summary"][0]["watched"], direct["summary"][0]["watched"], "{flags}");
    }
}

#[test]
fn an_export_stays_small_where_inlining_would_not() {
    let doubled = |model: Sbml, level| {
        model.rule(&format!("v{level}"), &format!("(plus (sin v{0}) (cos v{0}))", level - 1))
    };
    let model = (1..=200).fold(Sbml::new("X=1", "").rule("v0", "(plus X 0.5)"), doubled).reaction(
        "r",
        "X ->",
        "(abs v200)",
    );
    let folder = folder_with(&model);
    assert!(folder.expect(0, "pp2crn m.xml --format sbml").len() < 1_000_000);
    assert!(folder.expect(0, "pp2crn m.xml --format sbml | pp2crn simulate -").contains("X = 0"));
}

#[test]
fn whatever_needs_mass_action_names_the_first_obstacle() {
    let folder = folder_with(&clock());
    let exports =
        ["crn", "json", "net", "bngl", "antimony", "prism", "dot"].map(|format| format!("--format {format}"));
    let commands = ["analyze", "verify --ensure '[P] > 0'", "prove --ensure '[P] > 0'"].map(str::to_owned);
    for command in commands.into_iter().chain(exports) {
        folder
            .refuses(&format!("pp2crn {command} m.xml"), "the law of the reaction `made` is not mass action");
    }
    let check = folder.json(0, "pp2crn check m.xml");
    assert_eq!(["species", "reactions", "events"].map(|field| check[field].as_u64().unwrap()), [2, 3, 1]);
    assert!(
        folder.messages("pp2crn simulate m.xml --time 1 --engine batch").contains("--engine has no effect")
    );

    let (source, settings) = (Source::new("m.xml", clock().text()), Settings::default());
    let opened = Model::open(&source, None, &settings, &()).unwrap().value;
    assert!(opened.compile(&settings, &()).is_err() && opened.prove(&settings, &()).is_err());
    let Model::Kinetic(model) = opened else { panic!() };
    assert_eq!(model.species().iter().map(|species| species.initial).collect_vec(), [0, 3]);
}

#[test]
fn what_needs_a_differential_equation_is_refused_with_the_tools_for_it() {
    let with_law = |law| Sbml::new("X=1", "").reaction("r", "X ->", law);
    assert_ends_with_error(&with_law("(rateOf X)"), "", "COPASI and libRoadRunner");
    assert_ends_with_error(&with_law("(delay X 1)"), "", "libSBMLSim");
    let folder = Folder::empty();
    folder.write("m.xml", clock().text().replace("assignmentRule", "rateRule"));
    folder.refuses("pp2crn simulate m.xml", "the rateRule for `light` needs a differential equation");
}

#[test]
fn any_parameter_can_be_set() {
    let folder = Folder::with("tests/models");
    let local = |id| {
        format!(
            "<kineticLaw><listOfLocalParameters><localParameter id='{id}' value='1'/></listOfLocalParameters>"
        )
    };
    let model = Sbml::new("[X]=4", "kcat=1")
        .reaction("a", "X ->", "(times k kcat X)")
        .reaction("b", "-> X", "k")
        .text();
    folder.write("m.xml", model.replace("<kineticLaw>", &local("k")));
    let network = folder.expect(0, "pp2crn m.xml -D a.k=3 -D b.k=1e-3 -D kcat=5 -D cell=2");
    assert!(network.contains("X -> [k = 7.5]") && network.contains("-> X [k = 0.001]"), "{network}");
    for (flag, words) in [
        ("kact=1", "did you mean `kcat`?"),
        ("k=1", "as in `a.k`"),
        ("X=1", "--init"),
        ("kcat=fast", "no number"),
    ] {
        folder.refuses(&format!("pp2crn check m.xml -D {flag}"), words);
    }
    folder.refuses("pp2crn check dimer.xml -D derived=1", "a formula defines it");
}

#[test]
fn a_sum_does_not_hide_the_species_of_a_small_model() {
    let folder = Folder::with("examples");
    let shown = folder.expect(0, "pp2crn simulate lockdown.xml --time 0 --plot p.svg");
    assert!(shown.contains("S = 990, I = 10, R = 0, people = 1000"), "{shown}");
    assert!([">S<", ">people<"].iter().all(|name| folder.read("p.svg").contains(name)));
    folder.refuses("pp2crn simulate lockdown.xml --until '[contact] < 1'", "no count");
}

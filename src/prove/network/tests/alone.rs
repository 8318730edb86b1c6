//! What each method settles alone, and what no other does. `docs/benchmarks.md` has the table.
//!
//! `cargo test --lib each_method_alone -- --ignored --nocapture` prints it, if `PP2CRN_ALONE` is the seconds that each
//! attempt may take. It needs Z3. `MODELS` may name a folder of further `.crn` files with claims.

#![expect(clippy::print_stdout, reason = "the benchmarks quote the table")]

#[path = "../../../../benches/support/families.rs"]
mod families;

use super::subjects::of_function;
use super::*;
use crate::prove::counters::{Goals, Hubs, Problem, Technique};
use crate::prove::program;
use crate::support::UNWATCHED;
use crate::support::platform::now;
use crate::tests::predicates::Predicates;
use crate::{Program, Source};

#[derive(Clone, Copy, Debug)]
enum Way {
    By(Tactic),
    Counters(Technique),
}

const WAYS: [Way; 10] = [
    Way::By(Tactic::SmallInputs(4_000_000)),
    Way::By(Tactic::AllInputs),
    Way::Counters(Technique::DecisionDiagrams),
    Way::Counters(Technique::NumberDecisionDiagrams),
    Way::Counters(Technique::Coverability),
    Way::By(Tactic::Election),
    Way::By(Tactic::Pooling),
    Way::By(Tactic::Parts(SolverKind::Outside)),
    Way::By(BUILT_IN),
    Way::By(BY_Z3),
];

enum Case {
    Program(Program),
    Network(Box<Network>, Claims),
}

fn example(name: &str, parameter: &[(&str, &str)]) -> Program {
    let text = std::fs::read_to_string(format!("{}/examples/{name}.pp", env!("CARGO_MANIFEST_DIR"))).unwrap();
    Program::parse_with(&Source::new("example.pp", text), parameter, Default::default()).unwrap()
}

fn corpus() -> Vec<(String, Case)> {
    let mut cases = Vec::new();
    let mut add = |name: String, network: Network, claim: Option<&str>, assumption: Option<&str>| {
        let [decides, assumes] = [claim, assumption].map(|text| Some(Claim::parse(text?).unwrap()));
        let claims = Claims { decides, assumes, ..Claims::default() }.or(network.claims());
        cases.push((name, Case::Network(network.into(), claims)));
    };
    let plain = ["figure1", "inequality", "majority", "parity"].map(|name| (name, vec![]));
    let sized =
        [("at_least", "k", "200"), ("remainder", "m", "13"), ("threshold", "n", "2"), ("exactly", "n", "2")];
    let programs =
        plain.into_iter().chain(sized.map(|(name, parameter, value)| (name, vec![(parameter, value)])));
    let programs = programs.map(|(name, parameter)| (name, example(name, &parameter))).collect_vec();
    for ((name, program), target) in programs.iter().cartesian_product([Target::Leader, Target::Protocol]) {
        if let Ok(network) = program.compile(target.into()) {
            add(format!("{name}.pp on {target}"), network, None, None);
        }
    }
    let protocol =
        |text: &str| Predicate::parse(text).unwrap().synthesized(Target::Protocol).unwrap().network;
    for (right, wrong) in [
        ("a > b + 20", "a > b + 21"),
        ("a >= 100 && b >= 100", "a >= 100 && b >= 101"),
        ("total % 1000 == 0", "total % 1001 == 0"),
        ("a > b && a > c && a > d", "a > b && a > c && a > d + 1"),
        ("total >= 10^12", "total > 10^12"),
    ] {
        add(right.to_owned(), protocol(right), None, None);
        add(format!("{right}, claimed as {wrong}"), protocol(right), Some(wrong), None);
        add(format!("{right}, up to 6"), protocol(right), None, Some("total <= 6"));
    }
    for (seed, target) in seeds(12).cartesian_product([Target::Leaderless, Target::Protocol]) {
        let text = format!("{} && a + b >= 0", Predicates::new(seed, &["a", "b"]).condition(1, 0));
        if let Ok(built) = Predicate::parse(&text).unwrap().synthesized(target) {
            add(format!("predicate {seed} on {target}"), built.network, None, None);
        }
    }
    for seed in seeds(8) {
        add(format!("function {seed}"), of_function(seed), None, None);
    }
    let families = [
        ("flock 100", families::flock(100)),
        ("tower 100", families::tower(100)),
        ("remainder 30", families::remainder(30)),
        ("inequality 5", families::inequality(5)),
    ];
    let files = std::env::var("MODELS").into_iter().flat_map(|folder| std::fs::read_dir(folder).unwrap());
    let files =
        files.map(|file| file.unwrap().path()).filter(|path| path.extension() == Some("crn".as_ref()));
    let files =
        files.sorted().map(|path| (path.display().to_string(), std::fs::read_to_string(path).unwrap()));
    for (name, text) in families.map(|(name, text)| (name.to_owned(), text)).into_iter().chain(files) {
        add(name, parse(&text), None, None);
    }
    cases.extend(programs.into_iter().map(|(name, program)| (format!("{name}.pp"), Case::Program(program))));
    let wide = "registers r[1..=16]; decides total >= 1;
        proc main() { output false; while true { for i in 1..=16 { if detect r[i] { output true; } } } }";
    cases.push(("16 registers".to_owned(), Case::Program(crate::tests::parse(wide))));
    cases.push(("threshold.pp, n = 3".to_owned(), Case::Program(example("threshold", &[("n", "3")]))));
    cases
}

fn settles(case: &Case, way: Way, budget: &Budget) -> Result<bool, Halt> {
    let by_technique = |technique: Technique, problem: Problem, goals: &Goals| {
        technique.analyse(&problem, Hubs::of(&problem).as_ref(), goals, budget).map(|_| true)
    };
    match (case, way) {
        (Case::Program(program), Way::Counters(technique)) => {
            let goals = program::goals_of(program, program.claims())?;
            by_technique(technique, program::problem_of(program, program.claims(), budget)?, &goals)
        }
        (Case::Program(_), Way::By(_)) => Ok(false),
        (Case::Network(network, claims), _) => {
            let cases = Cases::of_network(network, Some(0));
            with_prover(network, claims, &cases, 0, budget, |prover| match way {
                Way::Counters(technique) => {
                    by_technique(technique, unfold::problem_of(prover.net, budget)?, &prover.net.goals)
                }
                Way::By(Tactic::Pooling | Tactic::Parts(_)) if claims.decides.is_none() => Ok(false),
                Way::By(tactic) => {
                    let z3 = OutsideSolver::new("z3", &|| crate::host::start_solver(None, BYTES));
                    let answer = prover.attempt(tactic, &mut Process::new(Some(&z3), budget), budget)?;
                    Ok(answer.is_some_and(|answer| answer.conclusion.outcome() != Outcome::Undecided))
                }
            })
        }
    }
}

#[test]
#[ignore = "a measurement"]
fn each_method_alone() {
    let Ok(seconds) = std::env::var("PP2CRN_ALONE") else { return };
    let limit = Duration::from_secs_f64(seconds.parse().unwrap());
    let mut rows = Vec::new();
    for (name, case) in corpus() {
        let times = WAYS.map(|way| {
            // The largest program is there to be hard.
            let limit = if name.ends_with("n = 3") { 30 * limit } else { limit };
            let meter = Meter::timed(limit, &now, &|| false, UNWATCHED);
            let budget = &Budget::new(&meter, BYTES);
            settles(&case, way, budget).unwrap_or(false).then(|| (limit - budget.time_left()).as_secs_f64())
        });
        let cells = times.map(|time| time.map_or("-".to_owned(), |time| format!("{time:.3}")));
        println!("{} {name}", cells.join(" "));
        rows.push(times);
    }
    println!("| Of {} | Settles | Alone | Three times as fast as any other, and 0.1 s sooner |", rows.len());
    for (place, way) in WAYS.iter().enumerate() {
        let (mut settled, mut alone, mut faster) = (0, 0, 0);
        for mut times in rows.iter().copied() {
            let Some(own) = times[place].take() else { continue };
            settled += 1;
            match times.into_iter().flatten().reduce(f64::min) {
                None => alone += 1,
                Some(next) => faster += usize::from(next >= (3.0 * own).max(own + 0.1)),
            }
        }
        println!("| {way:?} | {settled} | {alone} | {faster} |");
    }
}

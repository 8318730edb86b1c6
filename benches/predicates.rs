//! The size of networks for predicates, and their events until silence with 10,000 molecules.

mod support;

use itertools::Itertools;
use pp2crn::{Input, Model, Network, Run, Stop, Target};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use support::{settings, simulated, timed};

const MOLECULES: i64 = 10_000;
const MOST_EVENTS: u64 = 10_000_000;
const RUNS: u64 = 4;
const RANDOM_PREDICATES: u64 = 400;
/// Larger random products are left out, because of the time that each of their events takes. So are constants.
const MOST_REACTIONS: u64 = 40_000;
const TARGETS: [Target; 2] = [Target::Protocol, Target::Leader];

const SIZED: [&str; 19] = [
    "total >= 1412",
    "total >= 1000000",
    "total == 1000000",
    "total >= 4 && total < 7",
    "total >= 1000 && total < 1000000",
    "total % 7 == 3",
    "total % 1000003 == 5",
    "a > b",
    "a - b >= 1000000",
    "1000*a > 999*b",
    "739217*a > 524287*b + 612345*c",
    "37*a - 91*b >= 55",
    "a + 2*b >= 5 && a % 3 == 1",
    "a > b && b > c",
    "a > b && a > c && a > d && a > e && a > f",
    "a1 > b1 && a2 > b2 && a3 > b3 && a4 > b4 && a5 > b5 && a6 > b6",
    "45*(a+b) <= 100*a && 100*a <= 55*(a+b)",
    "total >= 1023",
    "total >= 3",
];

/// Each with the values of a at which it is closest. The other molecules are b.
const TIMED: [(&str, &[i64]); 9] = [
    ("a > b", &[5000, 5001]),
    ("a - b >= 98", &[5048, 5049]),
    ("99*a > 97*b", &[4948, 4949]),
    ("37*a - 91*b >= 55", &[7109, 7110]),
    ("a >= 99 && b >= 0", &[98, 99, 10_000]),
    ("total % 97 == 9 && a >= 0 && b >= 0", &[5000]),
    ("(a - b) % 99 < 50", &[5000, 9000]),
    ("a > b && a % 3 == 1", &[5000, 5002]),
    ("45*(a+b) <= 100*a && 100*a <= 55*(a+b)", &[4499, 4500, 5500, 5501]),
];

fn main() {
    println!("| Predicate | `protocol` | Construction | `leader` | Construction |\n|---|---|---|---|---|");
    for text in SIZED {
        let cells = TARGETS.map(|target| {
            let settings = settings(|set| set.target = Some(target));
            let check = serde_json::to_value(predicate(text).measure(&settings, &()).unwrap().value).unwrap();
            let parts = check["parts"].as_array().unwrap();
            let constructions =
                parts.iter().map(|part| part["construction"].as_str().unwrap()).unique().join(", ");
            format!("{} / {} | {constructions}", check["species"], check["reactions"])
        });
        println!("| `{text}` | {} |", cells.join(" | "));
    }

    println!(
        "\n| Predicate | a | `protocol`: events | time | `leader`: events | time |\n|---|---|---|---|---|---|"
    );
    for (text, shares) in TIMED {
        let cells = TARGETS.map(|target| {
            let runs = silent_runs(&network(text, target).unwrap(), shares, RUNS);
            let events = runs.iter().map(|run| run.events).max().unwrap();
            format!("{events} | {:.1}", runs.iter().map(|run| run.last_change_time).fold(0.0, f64::max))
        });
        println!("| `{text}` | {} | {} |", shares.iter().format(", "), cells.join(" | "));
    }

    for target in TARGETS {
        let (results, seconds) = timed(|| {
            (0..RANDOM_PREDICATES).filter_map(|seed| random_case(seed, target)).sorted().collect_vec()
        });
        let ((median, _), (most, slowest)) = (&results[results.len() / 2], &results[results.len() - 1]);
        println!(
            "\n{} random predicates on {target}, in {seconds:.0} s: median {median} events, most {most}, for {slowest}",
            results.len()
        );
    }
}

fn predicate(text: &str) -> Model {
    Model::decide(text, &Default::default(), &()).unwrap().value
}

/// `None` if it is too large.
fn network(text: &str, target: Target) -> Option<Network> {
    Some(predicate(text).compile(&settings(|set| set.target = Some(target)), &()).ok()?.value)
}

/// With a time, a run does not end when its output is stable, but only when it is silent.
fn silent_runs(network: &Network, shares: &[i64], runs: u64) -> Vec<Run> {
    let input = |&a: &i64| Input::Named(vec![("a".into(), a as u64), ("b".into(), (MOLECULES - a) as u64)]);
    let ensemble = simulated(network, |set| {
        (set.input, set.runs, set.seed) = (shares.iter().map(input).collect(), Some(runs), Some(1));
        (set.time, set.max_events) = (Some(1e12), Some(MOST_EVENTS));
    });
    let runs = ensemble.simulation().runs().to_vec();
    assert!(
        runs.iter().all(|run| run.stop == Stop::Silent),
        "{:?} is not silent",
        network.claims().decides.as_ref().map(ToString::to_string)
    );
    runs
}

/// One or two comparisons with constants under 100, run on both sides of the first one's bound.
fn random_case(seed: u64, target: Target) -> Option<(u64, String)> {
    let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut comparison = || {
        let largest = *[1, 3, 99].choose(random).unwrap();
        let (p, q) = (random.random_range(1..=largest), random.random_range(-largest..=largest));
        let (bound, modulus) =
            (random.random_range(-99..100) * random.random_range(0..=1), random.random_range(2..100));
        let sign = *[">=", "<", "=="].choose(random).unwrap();
        let text = match random.random_bool(0.3) {
            true => format!("({p}*a + {q}*b) % {modulus} {sign} {}", i64::rem_euclid(bound, modulus)),
            false => format!("{p}*a + {q}*b {sign} {bound}"),
        };
        let closest = (bound - q * MOLECULES).checked_div(p - q).unwrap_or(0);
        (text, closest.clamp(0, MOLECULES - 1))
    };
    let ((first, closest), (second, _)) = (comparison(), comparison());
    let text = if seed.is_multiple_of(3) { format!("{first} || {second}") } else { first };
    let network = network(&text, target)?;
    let runs = (1..=MOST_REACTIONS)
        .contains(&network.reaction_count())
        .then(|| silent_runs(&network, &[closest, closest + 1], 1))?;
    Some((runs.iter().map(|run| run.events).max()?, text))
}

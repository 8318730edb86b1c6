//! Events a second on one thread, beside rebop.

mod support;

use std::hint::black_box;

use itertools::Itertools;
use pp2crn::{Format, Model, Network, Settings, Source, Target};
use rand::{RngExt, SeedableRng};
use rebop::gillespie::{Gillespie, Rate};
use support::{FIGURE_1, THRESHOLD, network, program, simulated, timed};

const EVENTS: u64 = 5_000_000;
const REPEATS: usize = 9;

const APPROXIMATE_MAJORITY: &str = "X @initial 500100; Y @initial 499900
    X + Y -> B + B; X + B -> X + X; Y + B -> Y + Y";

const SIR: &str = "S @initial 999; I @initial 1; S + I -> 2 I [1e-4]; I -> R [0.01]";
const SIR_RUNS: u64 = 10_000;
const SIR_TIME: f64 = 250.0;

rebop::define_system! {
    infection_rate recovery_rate;
    CompiledSir { S, I, R }
    infection: S + I => 2 I @ infection_rate
    recovery: I => R @ recovery_rate
}

fn main() {
    let figure_1 = |molecules: u64| network(&program(FIGURE_1, None), Target::Protocol, 1.0, molecules - 4);
    let cases = [
        ("threshold n=3, `leader`", network(&program(THRESHOLD, Some(3)), Target::Leader, 1.0, 60)),
        ("Figure 1, `protocol`, 100 molecules", figure_1(100)),
        ("Figure 1, `protocol`, 10,000 molecules", figure_1(10_000)),
        ("approximate majority, 10⁶ molecules", parse(APPROXIMATE_MAJORITY)),
    ];
    let draws = (0..REPEATS).map(|_| nanoseconds_for_draws()).fold(f64::MAX, f64::min);
    println!(
        "| Network | Reactions | pp2crn, M events/s | rebop, M events/s | Ratio | ns an event / the draws |"
    );
    println!("|---|---|---|---|---|---|");
    for (name, network) in cases {
        let events = (EVENTS * 10 / network.reaction_count()).min(EVENTS);
        // Taking turns spreads any disturbance over both.
        let rounds = (0..REPEATS).map(|_| {
            (
                own_speed(&network),
                rebop_speed(&network, true, events),
                rebop_speed(&network, false, events / 10),
            )
        });
        let (own, peer) = rounds.fold((0.0, 0.0), |(own, peer), (a, b, c)| (a.max(own), b.max(c).max(peer)));
        let (reactions, ratio) = (network.reaction_count(), own / peer);
        println!(
            "| {name} | {reactions} | {:.1} | {:.2} | {ratio:.1} | {:.1} |",
            own / 1e6,
            peer / 1e6,
            1e9 / own / draws
        );
    }
    let sizes = [100, 1_000, 10_000, 100_000];
    let costs =
        sizes.map(ring).map(|ring| (0..REPEATS).map(|_| 1e9 / own_speed(&ring)).fold(f64::MAX, f64::min));
    let (least, most) = costs.into_iter().minmax().into_option().unwrap();
    println!("\nOne token, {sizes:?} reactions: {costs:.1?} ns an event, a factor of {:.2}", most / least);
    println!("One exponential and one uniform draw: {draws:.1} ns");
    compare_sir_ensembles();
}

fn compare_sir_ensembles() {
    let network = parse(SIR);
    let job =
        |set: &mut Settings| (set.time, set.runs, set.threads) = (Some(SIR_TIME), Some(SIR_RUNS), Some(1));
    let ensembles: [(&str, &dyn Fn()); 4] = [
        ("pp2crn", &|| _ = black_box(simulated(&network, job))),
        ("rebop, dense", &|| (0..SIR_RUNS).for_each(|seed| rebop_sir(seed, false))),
        ("rebop, sparse", &|| (0..SIR_RUNS).for_each(|seed| rebop_sir(seed, true))),
        ("rebop, compiled by its macro", &|| (0..SIR_RUNS).for_each(compiled_sir)),
    ];
    let mut best = [f64::MAX; 4];
    for _ in 0..REPEATS {
        for (best, (_, ensemble)) in best.iter_mut().zip(ensembles) {
            *best = best.min(timed(ensemble).1);
        }
    }
    println!("\n{SIR_RUNS} runs of SIR:");
    for ((name, _), seconds) in ensembles.into_iter().zip(best) {
        println!("  {name}: {seconds:.3} s");
    }
}

fn rebop_sir(seed: u64, sparse: bool) {
    let mut peer = Gillespie::new_with_seed([999, 1, 0], sparse, seed);
    peer.add_reaction(Rate::lma(1e-4, [1, 1, 0]), [-1, 1, 0]);
    peer.add_reaction(Rate::lma(0.01, [0, 1, 0]), [0, -1, 1]);
    peer.advance_until(SIR_TIME);
    black_box(peer.get_species(2));
}

fn compiled_sir(seed: u64) {
    // Its constructors would ask the system for a seed.
    let rng = rebop::rand::SeedableRng::seed_from_u64(seed);
    let mut peer = CompiledSir { S: 999, I: 1, R: 0, infection_rate: 1e-4, recovery_rate: 0.01, t: 0.0, rng };
    peer.advance_until(SIR_TIME);
    black_box(peer.R);
}

fn parse(text: &str) -> Network {
    let settings = Settings::default();
    let model = Model::open(&Source::new("benchmark.crn", text), None, &settings, &()).unwrap().value;
    model.compile(&settings, &()).unwrap().value
}

fn ring(length: usize) -> Network {
    let steps = (0..length).map(|place| format!("T{place} -> T{}\n", (place + 1) % length));
    parse(&format!("T0 @initial 1\n{}", steps.format("")))
}

/// The time of a run without events is taken off, since rebop's set-up is not timed either.
fn own_speed(network: &Network) -> f64 {
    let [(_, set_up), (events, seconds)] = [0, EVENTS].map(|events| {
        // With a time, a run does not end when its output is stable.
        let job = |set: &mut Settings| {
            (set.time, set.max_events) = (Some(1e300), Some(events));
            (set.max_proof, set.threads) = (Some(0), Some(1));
        };
        timed(|| simulated(network, job).simulation().runs()[0].events)
    });
    assert_eq!(events, EVENTS);
    events as f64 / (seconds - set_up)
}

fn rebop_speed(network: &Network, sparse: bool, events: u64) -> f64 {
    let mut text = Vec::new();
    network.write(Format::Json, &mut text).unwrap();
    let json: serde_json::Value = serde_json::from_slice(&text).unwrap();
    let species = json["species"].as_array().unwrap();
    let initial = species.iter().map(|species| species["initial"].as_i64().unwrap() as isize).collect_vec();
    let mut peer = Gillespie::new_with_seed(initial, sparse, 1);
    for reaction in json["reactions"].as_array().unwrap() {
        let [taken, made] = ["reactants", "products"].map(|side| {
            species
                .iter()
                .map(|species| reaction[side][species["name"].as_str().unwrap()].as_u64().unwrap_or(0) as u32)
                .collect_vec()
        });
        // rebop fires 2A at k · A(A − 1).
        let rate = reaction["rate"].as_f64().unwrap() / if taken.contains(&2) { 2.0 } else { 1.0 };
        let changes =
            made.iter().zip(&taken).map(|(&made, &taken)| made as isize - taken as isize).collect_vec();
        peer.add_reaction(Rate::lma(rate, taken), changes);
    }
    let seconds = timed(|| peer.advance_n_reactions(events as usize)).1;
    assert!(peer.get_time().is_finite(), "rebop fell silent");
    events as f64 / seconds
}

fn nanoseconds_for_draws() -> f64 {
    let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    let draw = |_| random.sample::<f64, _>(rand_distr::Exp1) + random.random::<f64>();
    timed(|| black_box((0..EVENTS).map(draw).sum::<f64>())).1 * 1e9 / EVENTS as f64
}

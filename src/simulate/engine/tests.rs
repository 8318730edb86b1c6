//! Each method is held to the master equation, and to making one run wherever it is paused.

use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::batch::{Batch, Margins, Plan};
use super::direct::Direct;
use super::rejection::Rejection;
use super::*;
use crate::tests::reference::{Explored, explore};
use crate::tests::seeds;
use crate::{Network, Reaction, Source};

const METHODS: [&str; 6] = ["direct", "rejection", "batch", "tiny steps", "tight bulk", "tight trials"];

fn method<'a>(name: &str, kernel: &'a Kernel, state: &RunState) -> Box<dyn Algorithm + 'a> {
    // Even rare reactions fire in bulk, in ranges so tight that steps are often cut short.
    let tight =
        |events, in_all, for_bulk| Margins { in_all, for_bulk, least_bulk: 0.0, fixed_events: Some(events) };
    let margins = match name {
        "tiny steps" => tight(2.0, 0.7, 0.0),
        "tight bulk" => tight(12.0, 0.7, 0.0),
        "tight trials" => tight(24.0, 1.0, 2.2),
        _ => Margins::USUAL,
    };
    match name {
        "direct" => Box::new(Direct::new(kernel, state)),
        "rejection" => Box::new(Rejection::new(kernel, state)),
        _ => Box::new(Batch::new(kernel, Plan::new(kernel, &state.counts, margins))),
    }
}

fn parse(text: &str) -> Network {
    Network::parse(&Source::new("test.crn", text)).unwrap()
}

fn start(network: &Network, kernel: &Kernel, seed: u64) -> RunState {
    RunState::new(kernel, network.start(None).unwrap().raw, Xoshiro256PlusPlus::seed_from_u64(seed))
}

fn advance(method: &mut dyn Algorithm, state: &mut RunState, time: f64, events: u64) {
    while method.advance(state, Until { time, events }).unwrap() == Pause::Turn {}
}

/// Three species and unequal rates. No reaction adds a molecule, so the states are few.
fn random_network(seed: u64, molecules: u64) -> Network {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut text = "#! true: S0\n#! false: S1\n".to_owned();
    text.extend((0..3).map(|species| format!("S{species} @i {}\n", random.random_range(0..=molecules))));
    for _ in 0..random.random_range(3..=6) {
        let sizes = [[1, 1], [1, 1], [2, 2], [2, 2], [2, 1], [1, 0], [3, 2]][random.random_range(0..7)];
        let [reactants, products] =
            sizes.map(|size| (0..size).map(|_| format!("S{}", random.random_range(0..3))).join(" + "));
        let rate = random.random_range(0.1..1.5) / (molecules as f64 / 2.0).powi(sizes[0] - 1);
        text += &format!("{reactants} -> {products} [{rate}]\n");
    }
    parse(&text)
}

fn propensity(reaction: &Reaction, counts: &[u8]) -> f64 {
    let ways = |(species, needed): (usize, u32)| -> f64 {
        (0..needed)
            .map(|taken| (f64::from(counts[species]) - f64::from(taken)).max(0.0) / f64::from(taken + 1))
            .product()
    };
    reaction.rate() * reaction.reactants().map(ways).product::<f64>()
}

/// The chance of each state at a time, by uniformisation.
fn master_equation(network: &Network, explored: &Explored<Vec<u8>>, time: f64) -> Vec<f64> {
    let rates_in = |counts: &Vec<u8>| {
        network
            .reactions()
            .map(|reaction| propensity(&reaction, counts))
            .filter(|&rate| rate > 0.0)
            .collect_vec()
    };
    let rates = explored.states.iter().map(rates_in).collect_vec();
    let pace = rates.iter().map(|rates| rates.iter().sum()).fold(1.0, f64::max);
    let mut after_jumps = vec![0.0; rates.len()];
    after_jumps[0] = 1.0;
    let (mut chances, mut weight) = (vec![0.0; rates.len()], (-pace * time).exp());
    for jumps in 1..(2.0 * pace * time) as u32 + 40 {
        chances.iter_mut().zip(&after_jumps).for_each(|(sum, chance)| *sum += weight * chance);
        weight *= pace * time / f64::from(jumps);
        let before = after_jumps.clone();
        for (from, targets) in explored.edges.iter().enumerate() {
            for (&to, rate) in targets.iter().zip(&rates[from]) {
                after_jumps[from] -= before[from] * rate / pace;
                after_jumps[to] += before[from] * rate / pace;
            }
        }
    }
    chances
}

/// Pearson's statistic and its degrees of freedom, with unlikely states pooled.
fn chi_square(chances: &[f64], seen: &[u32]) -> (f64, f64) {
    let runs = f64::from(seen.iter().sum::<u32>());
    let (mut cells, mut pool) = (Vec::new(), (0.0, 0.0));
    for (chance, &seen) in chances.iter().zip(seen) {
        pool = (pool.0 + chance * runs, pool.1 + f64::from(seen));
        if pool.0 >= 20.0 {
            cells.push(std::mem::take(&mut pool));
        }
    }
    cells[0] = (cells[0].0 + pool.0, cells[0].1 + pool.1);
    let statistic = cells.iter().map(|(expected, seen)| (seen - expected).powi(2) / expected).sum();
    (statistic, cells.len() as f64 - 1.0)
}

/// For each method, the statistic of its runs against the master equation. None may be far off.
fn fit_of_each_method(network: &Network, seed: u64, runs: u64) -> [(f64, f64); METHODS.len()] {
    const TIME: f64 = 0.7;
    let (kernel, explored) = (Kernel::new(network).unwrap(), explore(network, 100_000).unwrap());
    let chances = master_equation(network, &explored, TIME);
    METHODS.map(|name| {
        let mut seen = vec![0; chances.len()];
        for run in 0..runs {
            let mut state = start(network, &kernel, seed * runs + run);
            advance(&mut *method(name, &kernel, &state), &mut state, TIME, u64::MAX);
            let counts = state.counts().iter().map(|&count| count as u8).collect_vec();
            seen[explored.states.get_index_of(&counts).expect("it can be reached")] += 1;
        }
        let (statistic, freedom) = chi_square(&chances, &seen);
        assert!(
            statistic < freedom + 5.0 * (2.0 * freedom).sqrt() + 15.0,
            "{name}, seed {seed}: {statistic} on {freedom}"
        );
        (statistic, freedom)
    })
}

#[test]
fn each_method_follows_the_master_equation() {
    let mut totals = METHODS.map(|_| (0.0, 0.0));
    for seed in seeds(16) {
        let fits = fit_of_each_method(&random_network(seed, [4, 14][seed as usize % 2]), seed, 4_000);
        for (total, (statistic, freedom)) in totals.iter_mut().zip(fits) {
            *total = (total.0 + statistic, total.1 + freedom);
        }
    }
    for (name, (statistic, freedom)) in METHODS.iter().zip(totals) {
        assert!(
            freedom > 300.0 && (statistic - freedom).abs() < 4.0 * (2.0 * freedom).sqrt(),
            "{name}: {statistic} on {freedom}"
        );
    }
}

/// In each, many trials hang on the same few firings of the bulk, so a wrong time for one would show.
#[test]
fn trials_agree_with_the_times_of_the_bulk() {
    let networks = [
        "S @i 14; S -> K [0.25]; A @i 6; K + K + A -> K + K + P [1]",
        "K @i 9; K -> [0.7]; A @i 40; 3 K + A -> 3 K + P [0.02]",
        "S @i 30; S -> 2 K [0.08]; A @i 3; K + A -> K + P [0.9]; K + K -> [0.2]",
        "A @i 120; A -> [1]",
    ];
    for (seed, text) in (0..).zip(networks) {
        fit_of_each_method(&parse(text), seed, 4_000);
    }
}

/// `X` is in many reactions, whose other reactants appear one by one.
#[test]
fn reactions_come_alive_as_their_reactants_appear() {
    let chain = (0..40).map(|place| format!("X + Z{place} -> X + Z{} [0.5]\n", place + 1));
    let text = format!("X @i 1; Y @i 25; Y -> X [1.5]; Z0 @i 1\n{}", chain.format(""));
    fit_of_each_method(&parse(&text), 0, 4_000);
}

/// Firing event by event also shows that a whole batch hides no change of the output.
#[test]
fn a_run_is_the_same_wherever_it_is_paused() {
    let mut changed_outputs = 0;
    for (seed, name) in seeds(40).cartesian_product(METHODS) {
        let network = random_network(seed, [6, 3_000][seed as usize % 2]);
        let kernel = Kernel::new(&network).unwrap();
        let end_after = |pauses: &mut dyn Iterator<Item = (f64, u64)>| {
            let mut state = start(&network, &kernel, seed);
            let mut method = method(name, &kernel, &state);
            for (time, events) in pauses.chain([(12.0, 20_000)]) {
                advance(&mut *method, &mut state, time, events);
                assert!(state.events <= events && state.last_event_time <= time);
            }
            (state.counts().to_vec(), state.events, state.output, state.last_change)
        };
        let whole = end_after(&mut std::iter::empty());
        assert_eq!(end_after(&mut (0..20_000).map(|events| (12.0, events))), whole, "{name}, seed {seed}");
        assert_eq!(
            end_after(&mut (0..120).map(|row| (f64::from(row) / 10.0, 20_000))),
            whole,
            "{name}, seed {seed}"
        );
        changed_outputs += usize::from(whole.3.0 > 100);
    }
    assert!(changed_outputs >= 10, "{changed_outputs}");
}

const ENGINES: [Engine; 4] = [Engine::Auto, Engine::Direct, Engine::Rejection, Engine::Batch];

fn driver<'a>(network: &Network, kernel: &'a Kernel, seed: u64, engine: Engine) -> Driver<'a> {
    Driver::new(kernel, start(network, kernel, seed), engine)
}

fn drive(driver: &mut Driver, time: f64, events: u64) -> Pause {
    let mut pauses = std::iter::repeat_with(|| driver.fire(Until { time, events }).unwrap());
    pauses.find(|&pause| pause != Pause::Turn).unwrap()
}

/// The oracle fires one event at a time in a kernel that watches nothing, and looks at the count.
#[test]
fn a_run_pauses_right_after_its_last_watched_event() {
    const EVENTS: u64 = 20_000;
    let view =
        |state: &RunState| (state.counts().to_vec(), state.events, state.last_event_time, state.last_change);
    let mut pauses = 0;
    for (seed, engine) in seeds(18).cartesian_product(ENGINES) {
        let network = random_network(seed, [6, 3_000, 1_000_000][seed as usize % 3]);
        let plain = Kernel::new(&network).unwrap();
        let mut oracle = driver(&network, &plain, seed, engine);
        let mut changes = Vec::new();
        for events in 1..=EVENTS {
            let before = oracle.state.counts()[2];
            drive(&mut oracle, 12.0, events);
            changes.extend((oracle.state.counts()[2] != before).then(|| view(&oracle.state)));
        }

        let mut watching = Kernel::new(&network).unwrap();
        watching.watch(&[SpeciesId::new(2)]);
        for stride in [1, 7, 1_500] {
            let mut run = driver(&network, &watching, seed, engine);
            for (earlier, change) in changes.iter().enumerate().step_by(stride) {
                run.state.last_watched_event = earlier as u64 + 1;
                assert_eq!(drive(&mut run, 12.0, EVENTS), Pause::Watched, "{engine}, seed {seed}");
                assert_eq!(view(&run.state), *change, "{engine}, seed {seed}");
                pauses += 1;
            }
            run.state.last_watched_event = u64::MAX;
            drive(&mut run, 12.0, EVENTS);
            assert_eq!(run.state.watched_events, changes.len() as u64, "{engine}, seed {seed}");
            assert_eq!((run.state.counts(), run.state.events), (oracle.state.counts(), oracle.state.events));
        }
    }
    assert!(pauses > 100_000, "{pauses}");
}

/// Each molecule decays by itself, so those that are left of the new ones are binomial.
#[test]
fn a_run_goes_on_exactly_from_counts_that_are_set() {
    const RUNS: u64 = 1_000;
    let text = "#! true: A C\n#! false: D\nA @i 1; B @i 0; C @i 0; D @i 0; A -> B [0.3]; C -> D [0.8]";
    let network = parse(text);
    let kernel = Kernel::new(&network).unwrap();
    let [a, c] = ["A", "C"].map(|name| network.species.position(|species| species.name == name).unwrap());
    for (engine, added) in ENGINES.into_iter().cartesian_product([1, 2_000]) {
        let mut left = 0;
        for seed in 0..RUNS {
            let mut run = driver(&network, &kernel, seed, engine);
            drive(&mut run, 2.0, u64::MAX);
            let (events, has_decayed) = (run.state.events, run.state.output.is_none());
            run.restart_with(2.0, &[(a, 0), (c, added)]);
            assert_eq!((run.state.output, run.state.last_event_time), (Some(true), 2.0));
            assert_eq!(run.state.last_change, if has_decayed { (events, 2.0) } else { (0, 0.0) });
            drive(&mut run, 3.0, u64::MAX);
            left += run.state.counts()[c.index()];
        }
        let (trials, chance) = ((RUNS * added) as f64, (-0.8_f64).exp());
        let deviation = (trials * chance * (1.0 - chance)).sqrt();
        assert!((left as f64 - trials * chance).abs() < 4.0 * deviation, "{engine}: {left} of {trials}");
    }
}

fn averaging(top: usize, agents: u64) -> String {
    let rules = (0..=top).array_combinations().map(|[low, high]| {
        format!(
            "S{low} + S{high} -> S{} + S{} [{}]\n",
            (low + high) / 2,
            (low + high).div_ceil(2),
            1.0 / agents as f64
        )
    });
    format!("S0 @i {0}; S{top} @i {0}\n{1}", agents / 2, rules.format(""))
}

fn work_of(text: &str, engine: Engine, time: f64) -> Work {
    let network = parse(text);
    let kernel = Kernel::new(&network).unwrap();
    let mut run = driver(&network, &kernel, 1, engine);
    drive(&mut run, time, u64::MAX);
    run.work()
}

#[test]
fn reactions_that_cannot_fire_take_no_work() {
    let idle = (0..2_000).map(|place| format!("S{} + Z{place} -> S2\n", place % 5)).join("");
    for (engine, agents) in ENGINES.into_iter().cartesian_product([1_000, 100_000]) {
        let text = averaging(4, agents);
        let (alone, among_idle) = (work_of(&text, engine, 5.0), work_of(&(text + &idle), engine, 5.0));
        assert!(among_idle < 1.3 * alone, "{engine}, {agents}: {among_idle} for {alone}");
    }
}

#[test]
fn auto_takes_little_more_work_than_the_best_engine() {
    for (top, agents) in [(3, 1_000), (3, 100_000), (60, 1_000), (20, 100_000)] {
        let text = averaging(top, agents);
        let [auto, others @ ..] = ENGINES.map(|engine| work_of(&text, engine, 5.0));
        assert!(others.iter().all(|other| auto < 1.5 * other), "{top}, {agents}: {auto} for {others:?}");
    }
}

//! Networks for functions: their size, the events until they fall silent, and the time of their proofs.

mod support;

use std::time::Duration;

use itertools::Itertools;
use pp2crn::{Input, Model, Network, Outcome, Settings, Source, Stop, Target};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use support::timed;

const MOLECULES: u64 = 10_000;
const RANDOM_FUNCTIONS: u64 = 200;
const SIZED: [&str; 12] = [
    "min(a, b)",
    "a % 2",
    "a / 3",
    "max(a, b)",
    "abs(a - b)",
    "max(min(a, b), min(max(a, b), c))",
    "q = a / 7, r = a % 7",
    "1000000 * a",
    "a / 1000003",
    "abs(37*a - 91*b)",
    "(97*a + 50*b) % 99",
    "if a > b { a } else { 2*b }",
];

fn main() {
    println!("| Function | `leaderless` | `leader` | Events | Proof |\n|---|---|---|---|---|");
    for text in SIZED {
        let [leaderless, leader] =
            [Target::Leaderless, Target::Leader].map(|target| network(text, Some(target)));
        let sizes = [&leaderless, &leader]
            .map(|network| format!("{} / {}", network.species_count(), network.reaction_count()));
        let events =
            if text.starts_with("1000000") { String::new() } else { slowest_run(&leaderless).0.to_string() };
        let seconds =
            proof_time(&leaderless).map_or("undecided".to_owned(), |seconds| format!("{seconds:.2} s"));
        println!("| `{text}` | {} | {events} | {seconds} |", sizes.join(" | "));
    }
    relu_networks();
    random_functions();
}

fn relu_networks() {
    println!("\n| Layers × width | Weights | Reactions | Seconds |\n|---|---|---|---|");
    for (layers, width) in [(2, 23), (10, 10), (10, 32), (10, 100)] {
        let outputs = (1..=width).map(|unit| format!("y{unit} = unit({layers}, {unit})")).join(", ");
        let text = format!(
            "inputs x[1..={width}];
             fn weight(layer, to, from) = (7919*layer + 104729*to + 1299709*from + 31*to*from) % 199 - 99;
             fn dot(layer, to, from) = if from == 0 {{ 0 }} else {{ dot(layer, to, from - 1) + weight(layer, to, from) * unit(layer - 1, from) }};
             fn unit(layer, j) = if layer == 0 {{ x[j] }} else {{ max(dot(layer, j, {width}), 0) }};
             computes {outputs};"
        );
        let (network, seconds) = timed(|| {
            let model =
                Model::open(&Source::new("relu.pp", text), None, &Settings::default(), &()).unwrap().value;
            let network = model.compile(&Settings::default(), &()).unwrap().value;
            network.write(pp2crn::Format::Crn, &mut std::io::sink()).unwrap();
            network
        });
        println!(
            "| {layers} × {width} | {} | {} | {seconds:.2} |",
            layers * width * width,
            network.reaction_count()
        );
    }
}

fn random_functions() {
    let texts =
        (0..RANDOM_FUNCTIONS).map(|seed| Generator::new(seed).function(1 + seed as u32 % 3)).collect_vec();
    let networks = texts.iter().map(|text| network(text, None)).collect_vec();
    let runs = networks.iter().map(slowest_run).zip(&texts).sorted().collect_vec();
    let (quick, slow): (Vec<_>, Vec<_>) =
        runs.iter().copied().partition(|((events, _), _)| *events <= 1_000_000);
    println!(
        "\n{} of {} fall silent within 10^6 events; the median is {}",
        quick.len(),
        runs.len(),
        runs[runs.len() / 2].0.0
    );
    slow.iter()
        .for_each(|((events, value), text)| println!("  {events} events for the value {value}: {text}"));

    let times = networks.iter().map(proof_time).collect_vec();
    let settled = times.iter().flatten().sorted_by(|one, other| one.total_cmp(other)).collect_vec();
    println!(
        "{} of {} are proved in 10 s; the median is {:.2} s",
        settled.len(),
        times.len(),
        settled[times.len() / 2]
    );
    texts
        .iter()
        .zip(&times)
        .filter(|(_, time)| time.is_none())
        .for_each(|(text, _)| println!("  undecided: {text}"));
}

fn network(text: &str, target: Option<Target>) -> Network {
    let mut settings = Settings::default();
    settings.target = target;
    Model::compute(text, &settings, &()).unwrap().value.compile(&settings, &()).unwrap().value
}

/// The most events, and the first output of that run. The inputs are tied, or one of them has nine tenths.
fn slowest_run(network: &Network) -> (u64, u64) {
    let names = network.inputs().filter_map(|(name, _)| name).collect_vec();
    let input = |large: usize| {
        let share = MOLECULES / names.len() as u64 / if large == names.len() { 1 } else { 10 };
        let rest = MOLECULES - share * names.len() as u64;
        let count = |position| share + if position == large % names.len() { rest } else { 0 };
        Input::Named(
            names.iter().zip(0..).map(|(name, position)| ((*name).to_owned(), count(position))).collect(),
        )
    };
    let mut settings = Settings::default();
    (settings.input, settings.seed, settings.max_events) =
        ((0..=names.len()).map(input).unique().collect(), Some(1), Some(1_000_000_000));
    let ensemble = Model::Network(network.clone()).simulate(&settings, &()).unwrap().value;
    let runs = ensemble.simulation().runs();
    assert!(runs.iter().all(|run| run.stop == Stop::Silent));
    runs.iter().map(|run| (run.events, run.watched().next().unwrap().1)).max().unwrap()
}

/// From the `.crn` text alone, and without an outside solver.
fn proof_time(network: &Network) -> Option<f64> {
    let mut text = Vec::new();
    network.write(pp2crn::Format::Crn, &mut text).unwrap();
    let mut settings = Settings::default();
    settings.timeout = Some(Duration::from_secs(10));
    let model =
        Model::open(&Source::decode("function.crn", text).unwrap(), None, &settings, &()).unwrap().value;
    let (proof, seconds) = timed(|| model.prove(&settings, &()).unwrap().value);
    assert_ne!(proof.outcome(), Outcome::Refuted, "{proof}");
    (proof.outcome() == Outcome::Proved).then_some(seconds)
}

struct Generator {
    random: Xoshiro256PlusPlus,
    names: &'static [&'static str],
}

impl Generator {
    fn new(seed: u64) -> Self {
        Self {
            random: Xoshiro256PlusPlus::seed_from_u64(seed),
            names: if seed.is_multiple_of(4) { &["a", "b", "c"] } else { &["a", "b"] },
        }
    }

    fn function(&mut self, depth: u32) -> String {
        format!("max({}, 0)", self.expression(depth))
    }

    /// Small ones are likelier.
    fn constant(&mut self, least: u32) -> u32 {
        let most = *[3, 9, 99].choose(&mut self.random).unwrap();
        self.random.random_range(least..=most)
    }

    fn sum(&mut self) -> String {
        let mut terms = Vec::new();
        for _ in 0..*[1, 1, 2].choose(&mut self.random).unwrap() {
            let factor = if self.random.random() { 1 } else { self.constant(1) };
            terms.push(format!("{factor}*{}", self.names.choose(&mut self.random).unwrap()));
        }
        if self.random.random_bool(0.2) {
            terms.push(self.constant(1).to_string());
        }
        terms
            .into_iter()
            .reduce(|sum, term| format!("{sum} {} {term}", ["+", "-"].choose(&mut self.random).unwrap()))
            .unwrap()
    }

    fn condition(&mut self, depth: u32) -> String {
        match self.random.random_range(0..20) {
            0..3 => format!(
                "{} {} {}",
                self.condition(depth),
                ["&&", "||"].choose(&mut self.random).unwrap(),
                self.condition(0)
            ),
            3..7 => {
                let modulus = self.constant(2);
                format!(
                    "({}) % {modulus} == {}",
                    self.expression(depth),
                    self.random.random_range(0..modulus)
                )
            }
            _ => format!(
                "{} {} {}",
                self.expression(depth),
                [">", ">=", "<", "=="].choose(&mut self.random).unwrap(),
                self.sum()
            ),
        }
    }

    fn expression(&mut self, depth: u32) -> String {
        if depth == 0 {
            return self.sum();
        }
        let other_depth = self.random.random_range(0..depth);
        let (deep, other) = (self.expression(depth - 1), self.expression(other_depth));
        match self.random.random_range(0..7) {
            0 => format!("min({deep}, {other})"),
            1 => format!("max({deep}, {other})"),
            2 => format!("abs({deep} - ({other}))"),
            3 => format!("({deep}) / {}", self.constant(2)),
            4 => format!("({deep}) % {}", self.constant(2)),
            5 => format!("{deep} + {other}"),
            _ => format!("if {} {{ {deep} }} else {{ {other} }}", self.condition(other_depth)),
        }
    }
}

//! What the benchmarks share.

#![allow(dead_code, reason = "each benchmark uses a part")]

pub mod families;

use std::time::Instant;

use pp2crn::{Ensemble, Input, Model, Network, Settings, Source, Target};

pub const FIGURE_1: &str = include_str!("../../examples/figure1.pp");
pub const THRESHOLD: &str = include_str!("../../examples/threshold.pp");
pub const THRESHOLD_FAST: &str = include_str!("../../examples/threshold_fast.pp");

/// The defaults, with these changes.
pub fn settings(change: impl FnOnce(&mut Settings)) -> Settings {
    let mut settings = Settings::default();
    change(&mut settings);
    settings
}

pub fn program(text: &str, n: Option<u32>) -> Model {
    let settings = settings(|set| set.params.extend(n.map(|n| ("n".to_owned(), n.to_string()))));
    Model::open(&Source::new("example.pp", text), None, &settings, &()).unwrap().value
}

pub fn network(program: &Model, target: Target, miss_rate: f64, total: u64) -> Network {
    let settings = settings(|set| {
        (set.target, set.miss_rate, set.input) = (Some(target), Some(miss_rate), vec![Input::Total(total)]);
    });
    program.compile(&settings, &()).unwrap().value
}

pub fn simulated(network: &Network, change: impl FnOnce(&mut Settings)) -> Ensemble {
    Model::Network(network.clone()).simulate(&settings(change), &()).unwrap().value
}

/// The threshold k of level n, as a double.
pub fn threshold(n: u32) -> f64 {
    let caps = std::iter::successors(Some(1.0_f64), |cap| Some((cap + 1.0).powi(2)));
    2.0 * caps.take(n as usize).sum::<f64>()
}

pub fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (work(), start.elapsed().as_secs_f64())
}

//! What the benchmarks share.

#![allow(dead_code, reason = "each benchmark uses a part")]

pub mod families;

use std::time::Instant;

use pp2crn::{CompileOptions, Input, Limits, Network, Program, Source, Target};

pub const FIGURE_1: &str = include_str!("../../examples/figure1.pp");
pub const THRESHOLD: &str = include_str!("../../examples/threshold.pp");
pub const THRESHOLD_FAST: &str = include_str!("../../examples/threshold_fast.pp");

pub fn program(text: &str, n: Option<u32>) -> Program {
    let n = n.map(|n| n.to_string());
    let parameters: Vec<(&str, &str)> = n.iter().map(|n| ("n", n.as_str())).collect();
    Program::parse_with(&Source::new("example", text), &parameters, Limits::default()).unwrap()
}

pub fn network(program: &Program, target: Target, miss_rate: f64, total: u64) -> Network {
    let mut options = CompileOptions::from(target);
    options.miss_rate = Some(miss_rate);
    let mut network = program.compile(options).unwrap();
    network.set_input(&Input::Total(total)).unwrap();
    network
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

//! Events until `threshold_fast.pp` turns true at its threshold. `-- n5` runs n = 5 instead.

mod support;

use itertools::Itertools;
use pp2crn::{Network, Run, Target};
use support::{THRESHOLD_FAST, network, program, simulated, threshold, timed};

const SEEDS: u64 = 20;

fn main() {
    // Level, target, miss rate, and the events to run for.
    let small = (1..=4)
        .cartesian_product([Target::Leader, Target::Protocol])
        .map(|(n, target)| (n, target, 1e-9, 4_000_000));
    let cases = match std::env::args().any(|argument| argument == "n5") {
        true => vec![(5, Target::Leader, 1e-9, 400_000_000), (5, Target::Leader, 1e-15, 400_000_000)],
        false => small.collect(),
    };
    println!(
        "| n | k | Target | Miss rate | Events run | True at k | Median events to turn true | Most | True at k − 1 | Seconds |"
    );
    println!("|---|---|---|---|---|---|---|---|---|---|");
    for (n, target, miss_rate, events) in cases {
        let (program, k) = (program(THRESHOLD_FAST, Some(n)), threshold(n) as u64);
        let seeds = if n == 5 { 4 } else { SEEDS };
        let ([at, below], seconds) = timed(|| {
            [k, k - 1].map(|total| true_runs(&network(&program, target, miss_rate, total), seeds, events))
        });
        let turned = at.iter().map(|run| run.last_change_events).sorted().collect_vec();
        let [median, most] = [turned.get(turned.len() / 2), turned.last()]
            .map(|events| events.map_or("-".to_owned(), u64::to_string));
        let (at, below) = (at.len(), below.len());
        println!(
            "| {n} | {k} | `{target}` | {miss_rate:e} | {events} | {at} of {seeds} | {median} | {most} | {below} of {seeds} | {seconds:.0} |"
        );
    }
}

fn true_runs(network: &Network, runs: u64, events: u64) -> Vec<Run> {
    let ensemble = simulated(network, |set| {
        (set.runs, set.seed, set.max_events, set.max_proof) =
            (Some(runs), Some(1), Some(events), Some(10_000))
    });
    ensemble.simulation().runs().iter().filter(|run| run.output == Some(true)).cloned().collect()
}

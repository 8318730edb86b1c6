//! `analyze` on random networks, against exact fractions and against the simulator.

mod digits;

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{One, Zero};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::fractions::{ExactChain, Fraction, fraction};
use super::seeds;
use crate::analyze::AnalyzeOptions;
use crate::simulate::Job;
use crate::support::UNWATCHED;
use crate::{AnalysisRow, Claim, ExtendedFloat, MeanTime, Network};

const SPECIES: [&str; 4] = ["A", "B", "C", "D"];
const UNTIL: &str = "[B] >= 2 && [A] <= 1";

fn meets_until(counts: &[u64]) -> bool {
    counts[1] >= 2 && counts[0] <= 1
}

/// No reaction adds to the molecules. A votes true, and B false.
fn random_network(seed: u64, rates: &[f64]) -> Network {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut builder = Network::builder();
    for (name, (least, most)) in SPECIES.into_iter().zip([(1, 3), (1, 1), (0, 1), (0, 0)]) {
        builder.species(name, random.random_range(least..=most));
    }
    let is_race = random.random_bool(0.5);
    for winner in ["A", "B"].into_iter().filter(|_| is_race) {
        builder.reaction(&["A", "B"], &[winner, winner], *rates.choose(&mut random).unwrap());
    }
    for _ in 0..random.random_range(if is_race { 2..=4 } else { 4..=9 }) {
        let order = *[1, 1, 1, 2, 2, 2, 3].choose(&mut random).unwrap();
        let loss = usize::from(random.random_bool(0.1));
        let [reactants, products] = [order, order - loss]
            .map(|size| (0..size).map(|_| *SPECIES.choose(&mut random).unwrap()).collect_vec());
        builder.reaction(&reactants, &products, *rates.choose(&mut random).unwrap());
    }
    builder.vote("A", true).vote("B", false);
    builder.build().unwrap()
}

fn analysed(network: &Network, time: Option<f64>) -> AnalysisRow {
    let (watch, until) = (vec!["C".to_owned()], Some(Claim::parse(UNTIL).unwrap()));
    let options = AnalyzeOptions { time, watch, until, threads: Some(1), ..AnalyzeOptions::default() };
    let analysis = network.analyze(&options, UNWATCHED).unwrap();
    assert!(analysis.is_complete(), "{analysis}");
    analysis.rows()[0].clone()
}

/// A decimal number, and the unit of its last digit.
fn decimal(text: &str) -> (Fraction, Fraction) {
    let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let (whole, decimals) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let decimals = decimals.trim_end_matches('0');
    let unit = fraction(10.0).pow(exponent.parse::<i32>().unwrap() - decimals.len() as i32);
    (&unit * format!("{whole}{decimals}").parse::<BigInt>().unwrap(), unit)
}

/// The same for a number as the JSON has it.
fn written(number: ExtendedFloat) -> (Fraction, Fraction) {
    decimal(serde_json::to_string(&number).unwrap().trim_matches('"'))
}

/// Counts the networks with a chance strictly between 0 and 1.
fn hold_to_fractions(cases: u64, most_states: usize, rates: &[f64]) -> usize {
    let mut telling = 0;
    for seed in seeds(cases) {
        let network = random_network(seed, rates);
        let Some(chain) = ExactChain::new(&network, most_states, |_| false) else { continue };
        let row = analysed(&network, None);
        assert!(row.error < 1e-10 && row.configurations == chain.states.len() as u64, "seed {seed}: {row:?}");
        let check_power = |name: &str, power: i32, found: Option<ExtendedFloat>, exact: Option<Fraction>| {
            let is_close = |(found, exact): (ExtendedFloat, &Fraction)| {
                let (shown, unit) = written(found);
                let allowed = unit.min(&shown * fraction(row.error * (1.0 + 1e-6)));
                ((&shown - &allowed).pow(power)..=(&shown + &allowed).pow(power)).contains(exact)
            };
            let agrees = found.is_some() == exact.is_some() && found.zip(exact.as_ref()).is_none_or(is_close);
            assert!(agrees, "seed {seed}: {name} of {row:?}");
        };
        let check = |name: &str, found, exact| check_power(name, 1, found, exact);
        let finite = |time: Option<MeanTime>| time.unwrap().finite();

        let output = |state: usize| {
            Some(chain.states[state][0] > 0).filter(|&vote| vote != (chain.states[state][1] > 0))
        };
        let is_settled = |state: usize| chain.future(state).map(output).all_equal();
        let [yes, no] =
            [true, false].map(|vote| chain.chance(|state| is_settled(state) && output(state) == Some(vote)));
        telling += usize::from(!(yes.is_zero() || yes.is_one()));
        check("none", row.none, Some(Fraction::one() - &yes - &no));
        check("true", row.r#true, Some(yes));
        check("false", row.r#false, Some(no));
        check("settle_time", finite(row.settle_time), chain.mean_time(is_settled));
        check(
            "silence_time",
            finite(row.silence_time),
            chain.mean_time(|state| chain.future(state).count() == 1),
        );

        let mean = chain.long_run(|counts| counts[2]);
        let variance = chain.long_run(|counts| counts[2].pow(2)) - &mean * &mean;
        check("mean", Some(row.mean["C"]), Some(mean));
        check_power("sd", 2, Some(row.sd["C"]), Some(variance));

        let stopped = ExactChain::new(&network, most_states, meets_until).unwrap();
        let is_met = |state: usize| meets_until(&stopped.states[state]);
        check("reached", row.reached, Some(stopped.chance(is_met)));
        check("until_time", finite(row.until_time), stopped.mean_time(is_met));
    }
    telling
}

#[test]
fn the_long_run_has_the_digits_of_exact_fractions() {
    assert!(hold_to_fractions(120, 36, &[1.0, 2.0, 3.0]) >= 8);
}

#[test]
fn so_it_is_with_rates_far_apart() {
    assert!(hold_to_fractions(120, 15, &[1.0, 3e9, 1e-9]) >= 5);
}

#[test]
fn so_it_is_beyond_the_range_of_f64() {
    let far = 2_f64.powi(600);
    assert!(hold_to_fractions(120, 8, &[1.0, far, 1.0 / far]) >= 2);
}

#[test]
fn the_simulator_agrees() {
    const RUNS: u64 = 2_000;
    const TIME: f64 = 0.4;
    for seed in seeds(40) {
        let network = random_network(seed, &[0.5, 1.0, 3.0]);
        let check = |name: &str, samples: Vec<f64>, exact: ExtendedFloat| {
            let mean = samples.iter().sum::<f64>() / RUNS as f64;
            let variance = samples.iter().map(|sample| (sample - mean).powi(2)).sum::<f64>() / RUNS as f64;
            let allowed = 5.0 * ((variance + 2.0 / RUNS as f64) / RUNS as f64).sqrt();
            assert!(
                (mean - exact.clamped()).abs() <= allowed,
                "seed {seed}: {name} is {exact}, and {mean} in the runs"
            );
        };
        let simulate = |time| {
            let options =
                Job { runs: RUNS, seed, time, watch: vec!["C".to_owned()], max_proof: 0, ..Job::usual() };
            network.simulate(&options).unwrap()
        };
        let (row, runs) = (analysed(&network, Some(TIME)), simulate(Some(TIME)));
        let share_true =
            |runs: &[crate::Run]| runs.iter().map(|run| f64::from(run.output == Some(true))).collect();
        check("true at a time", share_true(runs.runs()), row.r#true.unwrap());
        check(
            "C at a time",
            runs.runs().iter().map(|run| run.watched().map(|(_, count)| count as f64).sum()).collect(),
            row.mean["C"],
        );

        let row = analysed(&network, None);
        if let Some(time) = row.silence_time.unwrap().finite().filter(|&time| time < ExtendedFloat::of(50.0))
        {
            let runs = simulate(Some(1e6));
            check("true", share_true(runs.runs()), row.r#true.unwrap());
            check("silence_time", runs.runs().iter().map(|run| run.silence_time.unwrap()).collect(), time);
        }
    }
}

/// Uniformisation and squaring both meet the elimination there.
#[test]
fn a_late_time_is_the_long_run() {
    for seed in seeds(10) {
        let network = random_network(seed, &[1.0, 2.0, 1e9]);
        let (late, long_run) = (analysed(&network, Some(1e120)), analysed(&network, None));
        for (found, limit) in
            [(late.mean["C"], long_run.mean["C"]), (late.reached.unwrap(), long_run.reached.unwrap())]
        {
            assert!(
                found.distance(limit).clamped() <= 1e-9 * limit.clamped() + 1e-200,
                "seed {seed}: {late:?} {long_run:?}"
            );
        }
    }
}

//! Long work asks its monitor, wherever that work lies.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use itertools::Itertools;
use pp2crn::{
    Claim, Host, Input, Model, Outcome, Progress, Settings, SimulateOptions, Subject, VerifyOptions,
};

use crate::support::network;

/// A monitor that asks to stop from its call of this number on.
fn stopping_at(call: u64) -> impl Fn(Progress) -> ControlFlow<()> + Sync {
    let calls = AtomicU64::new(1);
    move |_| {
        if calls.fetch_add(1, Relaxed) < call { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }
}

/// A host whose clock goes on by a millisecond each time that it is read.
#[derive(Default)]
struct Ticking(AtomicU64);

impl Host for Ticking {
    fn now(&self) -> Option<Duration> {
        Some(Duration::from_millis(self.0.fetch_add(1, Relaxed)))
    }
}

/// The verdict of a proof that has 100 readings of the clock.
fn hasty_proof(model: &Model, mut settings: Settings) -> String {
    settings.timeout = Some(Duration::from_millis(100));
    model.prove(&settings, &Ticking::default()).unwrap().value.summary().to_string()
}

fn options_for(inputs: &str) -> VerifyOptions {
    let mut options = VerifyOptions::default();
    options.inputs = Input::parse_all(inputs).unwrap();
    options
}

#[test]
fn a_search_of_few_large_configurations_can_be_interrupted() {
    let ring = (0..1000).map(|at| format!("S{at} @initial 1; S{at} -> S{}", (at + 1) % 1000)).join("\n");
    let mut options = VerifyOptions::default();
    options.ensures = Some(Claim::parse("[S0] <= 1000").unwrap());
    options.max_configurations = 50;
    let verification = Subject::Network(&network(&ring)).verify_with(&options, &stopping_at(2)).unwrap();
    assert!(verification.to_string().contains("stopped at an interrupt"), "{verification}");
}

#[test]
fn a_search_with_a_costly_claim_can_be_interrupted() {
    let network = network("#! input: A\nA -> B; B -> A");
    let costly = Claim::parse(&(1..500).map(|less| format!("[A] != -{less}")).join(" && ")).unwrap();
    for is_always in [false, true] {
        let mut options = options_for("1000");
        *(if is_always { &mut options.always } else { &mut options.ensures }) = Some(costly.clone());
        let outcome =
            |call| Subject::Network(&network).verify_with(&options, &stopping_at(call)).unwrap().outcome();
        assert_eq!([outcome(2), outcome(u64::MAX)], [Outcome::Undecided, Outcome::Confirmed]);
    }
}

#[test]
fn sorting_out_the_inputs_can_be_interrupted() {
    let mut options = options_for("1..=9");
    options.ensures = Some(Claim::parse("[A] == 0").unwrap());
    // The last input would be an error.
    options.assumes = Some(Claim::parse("1 / (9 - total) >= 0").unwrap());
    let network = network("#! input: A\nA -> B");
    let searched = Subject::Network(&network).verify_with(&options, &stopping_at(1));
    let sampled = network.verify_by_runs(&options, &SimulateOptions::default(), &stopping_at(1));
    assert_eq!([searched.unwrap().outcome(), sampled.unwrap().outcome()], [Outcome::Undecided; 2]);
}

#[test]
fn watching_always_on_finished_runs_can_be_interrupted() {
    let network = network("#! input: A\nA -> 1000 B; B -> 100 C; C ->");
    let mut options = options_for("3");
    options.always = Some(Claim::parse("[C] < 10^12").unwrap());
    // The run has 303,003 events.
    let after_runs = stopping_at(5);
    let monitor = |progress: Progress| match progress.work > 300_000 {
        true => after_runs(progress),
        false => ControlFlow::Continue(()),
    };
    let outcome =
        |monitor| network.verify_by_runs(&options, &SimulateOptions::default(), monitor).unwrap().outcome();
    assert_eq!(
        [outcome(&monitor), outcome(&|_| ControlFlow::Continue(()))],
        [Outcome::Undecided, Outcome::Consistent]
    );
}

#[test]
fn the_cases_of_crashes_count_against_the_time_and_the_memory() {
    let model = Model::Network(network("#! input: a=A b=B\n#! true: A\n#! false: B\nA + B -> B + B"));
    let mut settings = Settings::default();
    (settings.claim, settings.assume) = (Some("a % 200 < b".into()), Some("a > 1000".into()));
    settings.crashes = 139;
    assert!(hasty_proof(&model, settings.clone()).contains("no answer after 0.1 s"));
    settings.max_memory = Some(10 << 20);
    assert!(hasty_proof(&model, settings).contains("the limit on memory"));
}

#[test]
fn listing_the_assumed_inputs_counts_against_the_time() {
    let model = Model::Network(network("#! input: L\nL + L -> L + F"));
    let mut settings = Settings::default();
    settings.ensure = Some("[L] == 1".into());
    settings.assume = Some("total < 99999 && total % 1999 < total / 1000".into());
    assert!(hasty_proof(&model, settings).contains("no answer after 0.1 s"));
}

#[test]
fn listing_the_protocol_of_a_predicate_counts_against_the_time() {
    // Listed in full, the protocol would be refused for its reactions.
    let mut settings = Settings::default();
    settings.max_reactions = Some(1_000);
    let conjunction = (0..20).map(|input| format!("x{input} >= 1")).join(" && ");
    let model = Model::decide(&conjunction, &settings, &()).unwrap().value;
    assert!(hasty_proof(&model, settings).contains("no answer after 0.1 s"));
}

//! Long work asks its monitor, wherever that work lies.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use itertools::Itertools;
use pp2crn::{Host, Method, Model, Outcome, Progress, Settings, Verification};

use crate::support::{Monitor, inputs, model, settings};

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

fn verified(
    model: &Model,
    settings: &Settings,
    method: Method,
    monitor: impl Fn(Progress) -> ControlFlow<()> + Sync,
) -> Verification {
    let mut settings = settings.clone();
    (settings.method, settings.runs) = (Some(method), Some(1));
    model.verify(&settings, &Monitor(monitor)).unwrap().value
}

#[test]
fn a_search_of_few_large_configurations_can_be_interrupted() {
    let ring = (0..1000).map(|at| format!("S{at} @initial 1; S{at} -> S{}", (at + 1) % 1000)).join("\n");
    let settings =
        settings(|set| (set.ensure, set.max_configurations) = (Some("[S0] <= 1000".into()), Some(50)));
    let verification = verified(&model(&ring), &settings, Method::Exhaustive, stopping_at(2));
    assert!(verification.to_string().contains("stopped at an interrupt"), "{verification}");
}

#[test]
fn a_search_with_a_costly_claim_can_be_interrupted() {
    let model = model("#! input: A\nA -> B; B -> A");
    let costly = (1..500).map(|less| format!("[A] != -{less}")).join(" && ");
    for is_always in [false, true] {
        let mut settings = settings(|set| set.input = inputs("1000"));
        *(if is_always { &mut settings.always } else { &mut settings.ensure }) = Some(costly.clone());
        let outcome = |call| verified(&model, &settings, Method::Exhaustive, stopping_at(call)).outcome();
        assert_eq!([outcome(2), outcome(u64::MAX)], [Outcome::Undecided, Outcome::Confirmed]);
    }
}

#[test]
fn sorting_out_the_inputs_can_be_interrupted() {
    let mut settings = settings(|set| (set.input, set.ensure) = (inputs("1..=9"), Some("[A] == 0".into())));
    // The last input would be an error.
    settings.assume = Some("1 / (9 - total) >= 0".into());
    for method in [Method::Exhaustive, Method::Gillespie] {
        let verification = verified(&model("#! input: A\nA -> B"), &settings, method, stopping_at(1));
        assert_eq!(verification.outcome(), Outcome::Undecided);
    }
}

#[test]
fn watching_always_on_finished_runs_can_be_interrupted() {
    let model = model("#! input: A\nA -> 1000 B; B -> 100 C; C ->");
    let settings = settings(|set| (set.input, set.always) = (inputs("3"), Some("[C] < 10^12".into())));
    // The run has 303,003 events.
    let outcome = |call| {
        let after_runs = stopping_at(call);
        let monitor = |progress: Progress| match progress.work > 300_000 {
            true => after_runs(progress),
            false => ControlFlow::Continue(()),
        };
        verified(&model, &settings, Method::Gillespie, monitor).outcome()
    };
    assert_eq!([outcome(5), outcome(u64::MAX)], [Outcome::Undecided, Outcome::Consistent]);
}

#[test]
fn the_cases_of_crashes_count_against_the_time_and_the_memory() {
    let model = model("#! input: a=A b=B\n#! true: A\n#! false: B\nA + B -> B + B");
    let mut settings = Settings::default();
    (settings.claim, settings.assume) = (Some("a % 200 < b".into()), Some("a > 1000".into()));
    settings.crashes = 139;
    assert!(hasty_proof(&model, settings.clone()).contains("no answer after 0.1 s"));
    settings.max_memory = Some(10 << 20);
    assert!(hasty_proof(&model, settings).contains("the limit on memory"));
}

#[test]
fn listing_the_assumed_inputs_counts_against_the_time() {
    let model = model("#! input: L\nL + L -> L + F");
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

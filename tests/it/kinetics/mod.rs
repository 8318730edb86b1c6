//! Models with other rate laws, time and events, against closed forms and the exact analysis.

mod agreement;
mod bionetgen;
mod commands;
mod events;
mod exports;
mod laws;
mod misreadings;
mod rules;
mod time;

use serde_json::Value;

use crate::sbml::Sbml;
use crate::support::{Folder, assert_mean, numbers};

const RUNS: usize = 4_000;

fn folder_with(model: &Sbml) -> Folder {
    let folder = Folder::empty();
    folder.write("m.xml", model.text());
    folder
}

fn simulate(model: &Sbml, flags: &str) -> Value {
    folder_with(model).json(0, &format!("pp2crn simulate m.xml --seed 1 {flags}"))
}

/// The last value of one name in each of many runs.
fn ends(model: &Sbml, name: &str, flags: &str) -> Vec<f64> {
    numbers(&simulate(model, &format!("--runs {RUNS} --watch {name} {flags}")), &format!("/watched/{name}"))
}

/// The last values of a model in which nothing is random.
fn end(model: &Sbml, names: &str, flags: &str) -> Vec<f64> {
    let result = simulate(model, &format!("--watch {names} {flags}"));
    names.split(',').map(|name| result["runs"][0]["watched"][name].as_f64().unwrap_or(f64::NAN)).collect()
}

#[track_caller]
fn assert_poisson(counts: &[f64], mean: f64) {
    assert_mean(counts, mean);
    assert_mean(&counts.iter().map(|count| (count - mean).powi(2)).collect::<Vec<_>>(), mean);
}

#[track_caller]
fn assert_ends_with_error(model: &Sbml, flags: &str, words: &str) {
    folder_with(model).refuses(&format!("pp2crn simulate m.xml --seed 1 {flags}"), words);
}

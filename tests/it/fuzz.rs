//! Mutated examples and generated text never cause a panic. `PP2CRN_EFFORT=100` tries more.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use itertools::Itertools;
use pp2crn::{
    Engine, Ensemble, Error, Format, Host, Input, Level, Method, Model, Settings, Solver, Source, Target,
    Trace,
};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::support::{files_in, settings};

static PROOFS: AtomicUsize = AtomicUsize::new(0);

const ODDITIES: [&str; 16] = [
    "0",
    "-1",
    "99999999999999999999",
    "1e308",
    "1e-320",
    "4294967295",
    "\"",
    "\\",
    "é",
    "\u{a0}",
    "\r",
    "\n",
    "#!",
    "null",
    "~",
    "𝕩",
];

#[test]
fn no_text_causes_a_panic() {
    let texts = [
        "examples",
        "tests/diagnostics",
        "tests/wrong",
        "tests/samples",
        "tests/compatibility",
        "tests/models",
        "tests/kinetics",
    ]
    .map(files_in)
    .concat();
    let exports = files_in("exports").into_iter().filter(|(name, _)| name.ends_with(".xml"));
    let texts = texts.into_iter().chain(exports).collect_vec();
    let splitter = regex_lite::Regex::new(r"\w+|\s+|->|\.\.=|&&|\|\||.").unwrap();
    let samples = texts
        .iter()
        .map(|(_, text)| splitter.find_iter(text).map(|token| token.as_str()).collect_vec())
        .collect_vec();
    let effort: u64 = std::env::var("PP2CRN_EFFORT").map_or(1, |effort| effort.parse().unwrap());
    let accepted = (0..6_000 * effort).filter(|&seed| {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let sample = samples.choose(random).unwrap();
        let mut tokens = if seed % 8 == 0 {
            sample.choose_iter(random).unwrap().take(30).copied().collect()
        } else {
            sample.clone()
        };
        for _ in 0..random.random_range(1..=3) {
            let (place, pool) = (
                random.random_range(0..tokens.len()),
                if random.random() { &sample[..] } else { &ODDITIES[..] },
            );
            tokens.splice(
                place..place + random.random_range(0..=1),
                pool.choose(random).copied().filter(|_| random.random_bool(0.8)),
            );
        }
        let mut bytes = tokens.concat().into_bytes();
        if seed % 16 == 1 {
            bytes.truncate(random.random_range(1..=bytes.len()));
            let place = random.random_range(0..bytes.len());
            bytes[place] = random.random();
        }
        let outcome = std::panic::catch_unwind(|| {
            Source::decode("fuzz", bytes.clone()).is_ok_and(|source| exercise(&source))
        });
        outcome.unwrap_or_else(|_| panic!("seed {seed}:\n{}", String::from_utf8_lossy(&bytes)))
    });
    assert!(accepted.count() > 600);
    assert!(PROOFS.load(Relaxed) > 200);
}

/// Small enough for thousands of texts.
fn limits() -> Settings {
    settings(|set| {
        (set.max_expansion, set.max_instructions) = (Some(20_000), Some(2_000));
        (set.max_registers, set.max_reactions) = (Some(100), Some(20_000));
        (set.max_events, set.max_proof, set.threads) = (Some(300), Some(50), Some(1));
        (set.max_configurations, set.max_memory) = (Some(300), Some(1 << 20));
    })
}

/// Returns whether any reader took the text.
fn exercise(source: &Source) -> bool {
    let mut scaled = limits();
    scaled.scale = Some(10.0);
    let is_kinetic = matches!(Format::evident_in(source.text()), Some(Format::Sbml | Format::Net));
    let readings = [Some(limits()), is_kinetic.then_some(scaled)].into_iter().flatten();
    let mut opened =
        readings.filter_map(|settings| shown(Model::open(source, None, &settings, &()))).collect_vec();
    let is_file = !opened.is_empty();
    opened.extend(shown(Model::decide(source.text(), &limits(), &())));
    for model in &opened {
        model.warnings.iter().for_each(|warning| drop(warning.to_string()));
        run(
            &model.value,
            [Engine::Auto, Engine::Direct, Engine::Rejection, Engine::Batch][source.text().len() % 4],
        );
        prove(&model.value);
    }
    let trace = shown(Trace::parse(source)).map(|trace| trace.to_string());
    let merged = shown(Ensemble::merge([Ok(source.clone())], &limits(), &())).map(|merged| {
        (merged.value.simulation().to_string(), merged.value.plot("", &Default::default(), &()))
    });
    is_file || trace.is_some() || merged.is_some()
}

fn run(model: &Model, engine: Engine) {
    let mut search = limits();
    (search.input, search.method) = (vec![Input::Total(2)], Some(Method::Exhaustive));
    let mut runs = limits();
    (runs.time, runs.samples, runs.engine) = (Some(30.0), Some(2), engine);
    if matches!(model, Model::Program(_) | Model::Predicate(_)) {
        search.level = Some(Level::Machine);
        shown(model.verify(&search, &())).map(|report| report.value.to_string());
        for target in [Target::Leader, Target::Protocol] {
            (search.level, search.target, runs.target) = (Some(Level::Network), Some(target), Some(target));
            shown(model.verify(&search, &()));
            shown(model.simulate(&runs, &()));
        }
        return;
    }
    shown(model.verify(&search, &()));
    shown(model.simulate(&runs, &()))
        .map(|runs| (runs.value.simulation().to_string(), runs.value.plot("", &Default::default(), &())));
    for format in [Format::Crn, Format::Json, Format::Sbml, Format::Bngl, Format::Net, Format::Prism] {
        if let Some(export) = shown(model.export(format, &limits(), &())) {
            export.value.write(format, std::io::sink()).unwrap();
        }
    }
}

/// It has no clock, so a proof's time is counted. Its solver claims a solution and then stops.
struct Counting;

struct Scripted(Vec<&'static str>);

impl Host for Counting {
    fn now(&self) -> Option<Duration> {
        None
    }

    fn start_solver(&self, _: Option<&str>, _: u64) -> Result<Box<dyn Solver>, Error> {
        Ok(Box::new(Scripted(vec!["sat", "unsat", "unsat", "sat"])))
    }
}

impl Solver for Scripted {
    fn send(&mut self, _: &str) {}

    fn receive(&mut self, _: Duration) -> Result<Option<String>, String> {
        self.0.pop().map(|line| Some(line.to_owned())).ok_or_else(|| "has stopped".to_owned())
    }
}

fn prove(model: &Model) {
    let mut settings = limits();
    settings.timeout = Some(Duration::from_millis(1));
    if model.claims().decides.is_none() && model.interface().is_some() {
        settings.ensure = Some("total >= 0".to_owned());
    }
    for level in
        [None, Some(Level::Network)].into_iter().take(1 + usize::from(matches!(model, Model::Program(_))))
    {
        settings.level = level;
        if let Some(proof) = shown(model.prove(&settings, &Counting)) {
            assert!(serde_json::to_string(&proof.value).is_ok() && !proof.value.to_string().is_empty());
            PROOFS.fetch_add(1, Relaxed);
        }
    }
}

/// Rendering an error can go wrong too.
fn shown<T>(result: Result<T, pp2crn::Error>) -> Option<T> {
    result.inspect_err(|error| assert!(error.to_string().starts_with("error"))).ok()
}

//! Mutated examples and generated text never cause a panic. `PP2CRN_EFFORT=100` tries more.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use itertools::Itertools;
use pp2crn::{
    AnyModel, Engine, Error, Format, Host, Input, Level, Limits, Model, Network, Predicate, Program,
    ReadOptions, Settings, SimulateOptions, Simulation, Solver, Source, Specification, Subject, Target,
    Trace, VerifyOptions,
};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::support::files_in;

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

/// Returns whether any reader took the text.
fn exercise(source: &Source) -> bool {
    let mut limits = Limits::default();
    (limits.expansion, limits.instructions, limits.registers, limits.reactions) =
        (20_000, 2_000, 100, 20_000);
    let program = shown(Program::parse_with(source, &[], limits));
    let mut options = VerifyOptions::default();
    (options.inputs, options.max_configurations) = (vec![Input::Total(2)], 300);
    let compiled = program.iter().flat_map(|program| {
        program.warnings().iter().for_each(|warning| drop(warning.to_string()));
        shown(Subject::Machine(program).verify(&options)).map(|report| report.to_string());
        [Target::Leader, Target::Protocol].map(|target| shown(program.compile(target.into())))
    });
    let predicate = match Specification::parse_with(source, &[], limits) {
        Ok(Specification::Predicate(predicate)) => Some(predicate),
        _ => shown(Predicate::parse_with(source.text(), limits)),
    };
    let synthesized = predicate.iter().cartesian_product([Target::Leader, Target::Protocol]);
    let synthesized =
        synthesized.map(|(predicate, target)| shown(predicate.synthesize(target)).map(|made| made.network));
    let mut scaled = ReadOptions::default();
    (scaled.scale, scaled.limits) = (Some(10.0), limits);
    let read = shown(Network::parse_with(source, limits)).or_else(|| shown(Network::read(source, scaled)));
    for (network, format) in read.iter().cartesian_product([
        Format::Crn,
        Format::Json,
        Format::Sbml,
        Format::Bngl,
        Format::Net,
        Format::Prism,
    ]) {
        _ = network.write(format, std::io::sink());
    }
    for network in compiled.chain(synthesized).flatten().chain(read.clone()) {
        let mut runs = SimulateOptions::default();
        (runs.max_events, runs.max_proof, runs.threads, runs.time, runs.samples) =
            (Some(100), 50, Some(1), Some(9.0), Some(2));
        runs.engine = Engine::NAMES[source.text().len() % 4].parse().unwrap();
        shown(network.simulate(&runs));
        shown(Subject::Network(&network).verify(&options));
    }
    let trace = shown(Trace::parse(source)).map(|trace| trace.to_string());
    let merged = shown(Simulation::merge(std::slice::from_ref(source)))
        .map(|merged| (merged.to_string(), merged.plot("")));
    through_the_front_door(source);
    as_kinetic_model(source);
    program.is_some() || read.is_some() || trace.is_some() || merged.is_some()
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

fn through_the_front_door(source: &Source) {
    let mut settings = Settings::default();
    (settings.max_expansion, settings.max_instructions) = (Some(20_000), Some(2_000));
    (settings.max_registers, settings.max_reactions) = (Some(100), Some(20_000));
    (settings.timeout, settings.max_memory) = (Some(Duration::from_millis(1)), Some(1 << 20));
    let Some(model) = shown(Model::read(source, &settings.load_options())) else { return };
    if model.claims().decides.is_none() && matches!(model, Model::Network(_)) {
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

fn as_kinetic_model(source: &Source) {
    let mut settings = Settings::default();
    (settings.max_expansion, settings.max_events, settings.threads) = (Some(20_000), Some(300), Some(1));
    (settings.time, settings.samples) = (Some(30.0), Some(2));
    settings.scale = [None, Some(10.0)][source.text().len() % 2];
    let is_model = matches!(Format::evident_in(source.text()), Some(Format::Sbml | Format::Net));
    let Some(model) = is_model.then(|| shown(AnyModel::open(source, None, &settings, &()))).flatten() else {
        return;
    };
    shown(model.value.simulate(&settings, &()))
        .map(|runs| (runs.value.simulation().to_string(), runs.value.plot("", &())));
    if let Some(export) = shown(model.value.export(Format::Sbml, &settings, &())) {
        export.value.write(std::io::sink()).unwrap();
    }
}

/// Rendering an error can go wrong too.
fn shown<T>(result: Result<T, pp2crn::Error>) -> Option<T> {
    result.inspect_err(|error| assert!(error.to_string().starts_with("error"))).ok()
}

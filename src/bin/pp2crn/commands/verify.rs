//! `pp2crn verify`.

use std::path::Path;

use pp2crn::{
    Claim, Error, Level, Network, Outcome, SimulateOptions, Subject, Trace, Verification, VerifyOptions,
    Warning,
};

use crate::arguments::{Method, Verify};
use crate::destination::Destination;
use crate::load::{self, Loaded};
use crate::{Status, console, memory, signals};

const RUNS: u64 = 3;
const EVENTS: u64 = 1_000_000;

pub fn run(mut arguments: Verify) -> Result<Status, Error> {
    let read_trace = |path: &Path| Trace::parse(&load::read(path, arguments.model.limits.max_file_size)?);
    let trace = arguments.replay.as_deref().map(read_trace).transpose()?;
    let trace_file = arguments
        .save_trace
        .as_deref()
        .map(|path| Destination::new(Some(path), &[arguments.model.path()]))
        .transpose()?;
    let loaded = arguments.model.load()?;
    if let Some(trace) = &trace {
        (arguments.level, arguments.model.target) =
            (Some(trace.level()), arguments.model.target.or(trace.target()));
    }
    let options = options(&arguments, &loaded)?;
    let (searched, is_sampled) = plan(&arguments, &loaded)?;
    let network = (searched == Some(Level::Network) || is_sampled)
        .then(|| arguments.model.network(&loaded))
        .transpose()?;
    network.iter().for_each(|network| super::warn_of_noise(network, options.noise));
    let subject = searched.map(|level| match (level, &loaded, &network) {
        (Level::Program, Loaded::Program(program), _) => Subject::Program(program),
        (Level::Machine, Loaded::Program(program), _) => Subject::Machine(program),
        (.., network) => Subject::Network(network.as_ref().expect("the plan is for a network")),
    });
    if let Some((trace, subject)) = trace.zip(subject) {
        trace.replay(subject, &options)?;
        Destination::StandardOutput.write_report(&trace, arguments.json)?;
        console::tell("Refuted: the trace replays.");
        return Ok(Status::Refuted);
    }

    let search = |subject: Subject| {
        console::with_progress("inputs", "configurations", |monitor| subject.verify_with(&options, monitor))
    };
    let searched = subject.map(search).transpose()?;
    let sampled = network
        .as_ref()
        .filter(|_| is_sampled)
        .map(|network| sample(network, &arguments, &options))
        .transpose()?;
    let verification = searched.into_iter().chain(sampled).reduce(|mut both, second| {
        both.append(second);
        both
    });
    let verification = verification.expect("every plan has a method");
    Destination::StandardOutput.write_report(&verification, arguments.json)?;
    if signals::is_interrupted() {
        return Ok(Status::Interrupted);
    }
    if let Some((file, trace)) = trace_file.zip(verification.traces().next()) {
        file.write_json(trace)?;
    } else if verification.outcome() == Outcome::Refuted && verification.traces().next().is_none() {
        console::warn(&[Warning::new(
            "there was no room left to build a trace",
            "raise --max-memory or --max-configurations",
        )]);
    }
    Ok(match verification.outcome() {
        Outcome::Refuted => Status::Refuted,
        Outcome::Undecided => Status::Undecided,
        _ => Status::Done,
    })
}

fn options(arguments: &Verify, loaded: &Loaded) -> Result<VerifyOptions, Error> {
    let mut options = VerifyOptions::default();
    options.inputs = arguments.model.inputs()?;
    options.claim = match (arguments.claim.as_deref(), loaded) {
        (Some(text), Loaded::Program(program)) => Some(program.parse_claim(text)?),
        (None, Loaded::Program(program)) => program.claim(),
        (text, Loaded::Network(_)) => text.map(Claim::parse).transpose()?,
    };
    if matches!(loaded, Loaded::Program(_)) && options.inputs.is_empty() && arguments.replay.is_none() {
        return Err(Error::new("verify needs --input: it checks the inputs that you name")
            .with_hint("try `--input 0..=9`"));
    }
    (options.noise, options.max_configurations) = (arguments.runs.noise, arguments.max_configurations);
    options.max_memory = arguments.max_memory.unwrap_or(options.max_memory).min(memory::usable());
    Ok(options)
}

/// The level to search, if any, and whether to sample runs.
fn plan(arguments: &Verify, loaded: &Loaded) -> Result<(Option<Level>, bool), Error> {
    let reasons = [
        (matches!(loaded, Loaded::Network(_)), "a network file"),
        (arguments.method == Some(Method::Gillespie), "--method gillespie"),
        (arguments.runs.noise > 0, "--noise"),
        (!arguments.model.init.is_empty(), "--init"),
    ];
    let level = match (arguments.level, reasons.iter().find(|(applies, _)| *applies)) {
        (Some(level @ (Level::Program | Level::Machine)), Some((_, reason))) => {
            return Err(Error::new(format!("{reason} has only the network level, not the {level} level"))
                .with_hint("use `--level network`"));
        }
        (Some(level), _) => level,
        (None, Some(_)) => Level::Network,
        (None, None) => Level::Program,
    };
    Ok(match (arguments.method, arguments.level) {
        (Some(Method::Gillespie), _) => (None, true),
        (None, None) => (Some(level), true),
        _ => (Some(level), false),
    })
}

fn sample(network: &Network, arguments: &Verify, options: &VerifyOptions) -> Result<Verification, Error> {
    let mut defaults = SimulateOptions::default();
    (defaults.runs, defaults.max_events) = (RUNS, Some(EVENTS));
    let runs = arguments.runs.over(defaults);
    console::with_progress("runs", "events", |monitor| network.verify_by_runs(options, &runs, monitor))
}

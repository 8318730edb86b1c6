//! `pp2crn verify`.

use std::path::Path;

use pp2crn::{Error, Level, Network, SimulateOptions, Subject, Trace, Verification, VerifyOptions};

use crate::arguments::{Method, Verify};
use crate::destination::Destination;
use crate::load::{self, Loaded};
use crate::typed::Typed;
use crate::{Status, console, memory, signals};

const RUNS: u64 = 3;
const EVENTS: u64 = 1_000_000;

#[derive(Clone, Copy)]
struct Plan {
    searched: Option<Level>,
    is_sampled: bool,
}

pub fn run(mut arguments: Verify, typed: &Typed) -> Result<Status, Error> {
    let read_trace = |path: &Path| Trace::parse(&load::read(path, arguments.model.limits.max_file_size)?);
    let trace = arguments.replay.as_deref().map(read_trace).transpose()?;
    let open_trace_file = |path| Destination::new(Some(path), &arguments.model.paths());
    let trace_file = arguments.save_trace.as_deref().map(open_trace_file).transpose()?;
    let loaded = arguments.model.load(typed)?;
    if let Some(trace) = &trace {
        arguments.level = Some(trace.level());
        arguments.model.target = arguments.model.target.or(trace.target());
    }
    let options = options(&arguments, &loaded)?;
    let plan = Plan::new(&arguments, &loaded)?;
    plan.warn_of_unused(typed, trace.is_some());
    let network = plan.needs_network().then(|| arguments.model.network(&loaded)).transpose()?;
    network.iter().for_each(|network| super::warn_of_noise(network, options.noise));
    let subject = plan.searched.map(|level| match (level, &loaded) {
        (Level::Program, Loaded::Program(program)) => Subject::Program(program),
        (Level::Machine, Loaded::Program(program)) => Subject::Machine(program),
        _ => Subject::Network(network.as_ref().expect("the plan is for a network")),
    });
    if let Some((trace, subject)) = trace.zip(subject) {
        trace.replay(subject, &options)?;
        Destination::StandardOutput.write_report(&trace, arguments.json)?;
        console::tell("Refuted: the trace replays.");
        return Ok(Status::Refuted);
    }

    let searched = subject.map(|subject| search(subject, &options)).transpose()?;
    let sampled_network = network.as_ref().filter(|_| plan.is_sampled);
    let sampled = sampled_network.map(|network| sample(network, &arguments, &options)).transpose()?;
    let mut parts = searched.into_iter().chain(sampled);
    let mut verification = parts.next().expect("every plan has a method");
    parts.for_each(|part| verification.append(part));
    Destination::StandardOutput.write_report(&verification, arguments.json)?;
    if signals::is_interrupted() {
        return Ok(Status::Interrupted);
    }
    let advice = "there was no room to build it; raise --max-memory or --max-configurations";
    super::save_trace(verification.outcome(), verification.traces().next(), trace_file, advice)?;
    Ok(Status::of(verification.outcome()))
}

fn options(arguments: &Verify, loaded: &Loaded) -> Result<VerifyOptions, Error> {
    let mut options = VerifyOptions::default();
    options.inputs = arguments.model.inputs()?;
    let claims = arguments.claims.parse(loaded, &arguments.model)?;
    options.claim = claims.decides;
    options.assumes = claims.assumes;
    options.ensures = claims.ensures;
    if !matches!(loaded, Loaded::Network(_)) && options.inputs.is_empty() && arguments.replay.is_none() {
        return Err(Error::new("verify needs --input: it checks the inputs that you name")
            .with_hint("try `--input 0..=9`"));
    }
    options.noise = arguments.runs.noise;
    options.max_configurations = arguments.max_configurations;
    options.max_memory = arguments.max_memory.unwrap_or(options.max_memory).min(memory::usable());
    Ok(options)
}

impl Plan {
    fn new(arguments: &Verify, loaded: &Loaded) -> Result<Self, Error> {
        let reasons = [
            (matches!(loaded, Loaded::Network(_)), "a network file"),
            (matches!(loaded, Loaded::Predicate(_)), "a predicate"),
            (arguments.method == Some(Method::Gillespie), "--method gillespie"),
            (arguments.runs.noise > 0, "--noise"),
            (!arguments.model.init.is_empty(), "--init"),
        ];
        let network_only = reasons.into_iter().find_map(|(applies, reason)| applies.then_some(reason));
        let level = match (arguments.level, network_only) {
            (Some(level @ (Level::Program | Level::Machine)), Some(reason)) => {
                return Err(Error::new(format!(
                    "{reason} has only the network level, not the {level} level"
                ))
                .with_hint("use `--level network`"));
            }
            (Some(level), _) => level,
            (None, Some(_)) => Level::Network,
            (None, None) => Level::Program,
        };
        Ok(match (arguments.method, arguments.level) {
            (Some(Method::Gillespie), _) => Self { searched: None, is_sampled: true },
            (None, None) => Self { searched: Some(level), is_sampled: true },
            _ => Self { searched: Some(level), is_sampled: false },
        })
    }

    fn needs_network(self) -> bool {
        self.searched == Some(Level::Network) || self.is_sampled
    }

    fn warn_of_unused(self, typed: &Typed, is_replay: bool) {
        if !self.needs_network() {
            let flags = ["--target", "--no-optimize", "--miss-rate", "--max-reactions"];
            typed.warn_of_unused(&flags, "no network is made; `--level network` checks one");
        } else if !self.is_sampled && !is_replay {
            typed.warn_of_unused(&["--miss-rate"], "a search covers every fair run, whatever the rates");
        }
        if !self.is_sampled {
            let flags = ["--runs", "--seed", "--threads", "--max-events", "--max-proof"];
            typed.warn_of_unused(&flags, "no run is sampled; `--method gillespie` samples some");
        }
        if self.searched.is_none() {
            let flags = ["--max-configurations", "--max-memory"];
            typed.warn_of_unused(&flags, "nothing is searched; --max-proof limits the proofs of runs");
        }
    }
}

fn search(subject: Subject, options: &VerifyOptions) -> Result<Verification, Error> {
    console::with_progress("inputs", "configurations", |monitor| subject.verify_with(options, monitor))
}

fn sample(network: &Network, arguments: &Verify, options: &VerifyOptions) -> Result<Verification, Error> {
    let mut defaults = SimulateOptions::default();
    defaults.runs = RUNS;
    defaults.max_events = Some(EVENTS);
    let runs = arguments.runs.over(defaults);
    console::with_progress("runs", "events", |monitor| network.verify_by_runs(options, &runs, monitor))
}

//! `pp2crn verify`.

use std::path::Path;

use crate::{Error, Model, Plan, Trace, VerifyRequest};

use crate::cli::arguments::Verify;
use crate::cli::typed::Typed;
use crate::cli::{Status, console, signals};
use crate::host::{self, Destination};

pub fn run(arguments: &Verify, typed: &Typed) -> Result<Status, Error> {
    let flags = &arguments.model;
    let read_trace = |path: &Path| Trace::parse(&host::read(path, flags.limits.max_file_size)?);
    let trace = arguments.replay.as_deref().map(read_trace).transpose()?;
    let open_trace_file = |path| Destination::new(Some(path), &flags.paths());
    let trace_file = arguments.save_trace.as_deref().map(open_trace_file).transpose()?;
    let model = flags.load(typed)?;
    let mut request = request(arguments, &model)?;
    trace.iter().for_each(|trace| request.fit(trace, &model));
    let plan = model.plan(&request)?;
    warn_of_unused(&plan, typed, trace.is_some());
    if let Some(network) = plan.network() {
        flags.warn_of_idle_settings(&model, network);
        console::warn(network.check_noise(request.options.noise).as_slice());
    }
    if let Some(trace) = trace {
        plan.replay(&trace)?;
        Destination::StandardOutput.write_report(&trace, arguments.json)?;
        console::tell("Refuted: the trace replays.");
        return Ok(Status::Refuted);
    }

    let verification = console::with_progress(|monitor| plan.run(monitor))?;
    Destination::StandardOutput.write_report(&verification, arguments.json)?;
    if signals::is_interrupted() {
        return Ok(Status::Interrupted);
    }
    let advice = "there was no room to build it; raise --max-memory or --max-configurations";
    super::save_trace(verification.outcome(), verification.traces().next(), trace_file, advice)?;
    Ok(Status::of(verification.outcome()))
}

fn request(arguments: &Verify, model: &Model) -> Result<VerifyRequest, Error> {
    let mut request = VerifyRequest::default();
    (request.method, request.level) = (arguments.method, arguments.level);
    request.build = arguments.model.build_options();
    request.runs = arguments.runs.over(request.runs);
    let (options, claims) = (&mut request.options, arguments.claims.parse(model)?);
    options.inputs = arguments.model.inputs()?;
    (options.claim, options.assumes, options.ensures) = (claims.decides, claims.assumes, claims.ensures);
    options.noise = arguments.runs.noise;
    options.max_configurations = arguments.max_configurations;
    options.max_memory = arguments.max_memory.unwrap_or(options.max_memory).min(host::usable_memory());
    Ok(request)
}

fn warn_of_unused(plan: &Plan, typed: &Typed, is_replay: bool) {
    if plan.network().is_none() {
        let flags = ["--target", "--no-optimize", "--no-compact", "--miss-rate", "--max-reactions"];
        typed.warn_of_unused(&flags, "no network is made; `--level network` checks one");
    } else if !plan.samples() && !is_replay {
        typed.warn_of_unused(&["--miss-rate"], "a search covers every fair run, whatever the rates");
    }
    if !plan.samples() {
        let flags = ["--runs", "--seed", "--threads", "--max-events", "--max-proof"];
        typed.warn_of_unused(&flags, "no run is sampled; `--method gillespie` samples some");
    }
    if !plan.searches() {
        let flags = ["--max-configurations", "--max-memory"];
        typed.warn_of_unused(&flags, "nothing is searched; --max-proof limits the proofs of runs");
    }
}

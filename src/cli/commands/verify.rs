//! `pp2crn verify`.

use std::path::Path;

use crate::cli::arguments::Verify;
use crate::cli::{Status, console, signals};
use crate::host::{self, Destination};
use crate::{Error, Settings, Trace};

pub fn run(arguments: &Verify, mut settings: Settings) -> Result<Status, Error> {
    let Verify { model: flags, save_trace, .. } = arguments;
    settings.save_trace = save_trace.is_some();
    let read_trace = |path: &Path| Trace::parse(&host::read(path, settings.max_file_size)?);
    let replayed = arguments.replay.as_deref().map(read_trace).transpose()?;
    let trace_file = flags.output(save_trace)?;
    let model = flags.open(&settings, &[save_trace])?;
    if let Some(trace) = replayed {
        console::run(|terminal| model.replay(&trace, &settings, terminal))?;
        Destination::StandardOutput.write_report(&trace, arguments.json)?;
        console::tell(Trace::REPLAYS);
        return Ok(Status::Refuted);
    }

    let verification = console::run(|terminal| model.verify(&settings, terminal))?;
    Destination::StandardOutput.write_report(&verification, arguments.json)?;
    if signals::is_interrupted() {
        return Ok(Status::Interrupted);
    }
    if let Some((file, trace)) = trace_file.zip(verification.traces().next()) {
        file.write_json(trace)?;
    }
    Ok(Status::of(verification.outcome()))
}

//! `pp2crn prove`.

use crate::cli::arguments::Prove;
use crate::cli::{Status, console, signals};
use crate::host::Destination;
use crate::{Error, Settings};

pub fn run(arguments: &Prove, mut settings: Settings) -> Result<Status, Error> {
    let Prove { model: flags, certificate, save_trace, .. } = arguments;
    let (certificate_file, trace_file) = (flags.output(certificate)?, flags.output(save_trace)?);
    settings.certificate = certificate.is_some();
    settings.save_trace = save_trace.is_some();
    let model = flags.open(&settings, &[certificate, save_trace])?;
    let proof = console::run(|terminal| model.prove(&settings, terminal))?;
    if let Some((file, script)) = certificate_file.zip(proof.certificate()) {
        file.write_text(script)?;
    }
    Destination::StandardOutput.write_report(&proof, arguments.json)?;
    if signals::is_interrupted() {
        return Ok(Status::Interrupted);
    }
    if let Some((file, trace)) = trace_file.zip(proof.trace()) {
        file.write_json(trace)?;
    }
    Ok(Status::of(proof.outcome()))
}

//! `pp2crn prove`.

use std::path::PathBuf;

use crate::{Error, Proof, ProveOptions, Subject};

use crate::cli::arguments::Prove;
use crate::cli::typed::{Typed, warn_of_no_effect};
use crate::cli::{Status, console, signals};
use crate::host::{self, Destination};

pub fn run(arguments: &Prove, typed: &Typed) -> Result<Status, Error> {
    let model = &arguments.model;
    let open = |path: &Option<PathBuf>| {
        path.as_deref().map(|path| Destination::new(Some(path), &model.paths())).transpose()
    };
    let (certificate_file, trace_file) = (open(&arguments.certificate)?, open(&arguments.save_trace)?);
    let loaded = model.load(typed)?;
    let mut options = ProveOptions::default();
    options.claims = arguments.claims.parse(&loaded)?;
    options.timeout = arguments.timeout;
    options.max_memory = arguments.max_memory.unwrap_or(options.max_memory).min(host::usable_memory());
    typed.warn_of_unused(&["--input"], "a proof is for every input; --assume restricts them");

    let proof = match loaded.program_to_prove(arguments.level)? {
        Some(program) => {
            let flags = [
                "--target",
                "--init",
                "--miss-rate",
                "--no-optimize",
                "--no-compact",
                "--max-reactions",
                "--solver",
                "--certificate",
            ];
            typed
                .warn_of_unused(&flags, "the program itself is proved; `--level network` proves its network");
            console::with_progress(|monitor| Subject::Program(program).prove_with(&options, None, monitor))?
        }
        None => {
            let network = model.network(&loaded)?;
            let proof = console::with_progress(|monitor| {
                host::prove_network(&network, &options, &arguments.solver, monitor)
            })?;
            save_certificate(&proof, certificate_file)?;
            proof
        }
    };
    Destination::StandardOutput.write_report(&proof, arguments.json)?;
    if signals::is_interrupted() {
        return Ok(Status::Interrupted);
    }
    let advice = "the runs of that input are too long or too many to search";
    super::save_trace(proof.outcome(), proof.trace(), trace_file, advice)?;
    Ok(Status::of(proof.outcome()))
}

fn save_certificate(proof: &Proof, file: Option<Destination>) -> Result<(), Error> {
    match (proof.certificate(), file) {
        (Some(script), Some(file)) => file.write_text(script)?,
        (None, Some(_)) => warn_of_no_effect("--certificate", "nothing was proved, so no file is written"),
        (_, None) => {}
    }
    Ok(())
}

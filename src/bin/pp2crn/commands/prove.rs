//! `pp2crn prove`.

use std::path::PathBuf;

use pp2crn::{Error, Level, Proof, ProveOptions, Solver, Subject};

use crate::arguments::Prove;
use crate::destination::Destination;
use crate::load::Loaded;
use crate::solver::ChildSolver;
use crate::typed::{Typed, warn_of_no_effect};
use crate::{Status, console, memory, signals};

pub fn run(arguments: &Prove, typed: &Typed) -> Result<Status, Error> {
    let model = &arguments.model;
    let open = |path: &Option<PathBuf>| {
        path.as_deref().map(|path| Destination::new(Some(path), &model.paths())).transpose()
    };
    let (certificate_file, trace_file) = (open(&arguments.certificate)?, open(&arguments.save_trace)?);
    let loaded = model.load(typed)?;
    let mut options = ProveOptions::default();
    options.claims = arguments.claims.parse(&loaded, model)?;
    options.timeout = arguments.timeout;
    options.max_memory = arguments.max_memory.unwrap_or(options.max_memory).min(memory::usable());
    typed.warn_of_unused(&["--input"], "a proof is for every input; --assume restricts them");

    let proof = match (&loaded, arguments.level) {
        (Loaded::Program(program), None | Some(Level::Program)) => {
            let flags = [
                "--target",
                "--init",
                "--miss-rate",
                "--no-optimize",
                "--max-reactions",
                "--solver",
                "--certificate",
            ];
            typed
                .warn_of_unused(&flags, "the program itself is proved; `--level network` proves its network");
            prove(Subject::Program(program), &options, None)?
        }
        (_, Some(Level::Program)) => {
            return Err(Error::new("there is no program here, so a proof has only the network level"));
        }
        _ => {
            let proof = prove_network(arguments, &loaded, &options)?;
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

fn prove_network(arguments: &Prove, loaded: &Loaded, options: &ProveOptions) -> Result<Proof, Error> {
    let network = arguments.model.network(loaded)?;
    match ChildSolver::start(&arguments.solver, options.max_memory) {
        Ok(solver) => prove(Subject::Network(&network), options, Some(solver)),
        // A mistake in the claims is the more useful thing to hear of.
        Err(missing) => match Subject::Network(&network).prove(options, None) {
            Err(mistake) if mistake.position().is_some() => Err(mistake),
            _ => Err(missing),
        },
    }
}

/// The solver ends while signals are still deferred.
fn prove(subject: Subject, options: &ProveOptions, mut solver: Option<ChildSolver>) -> Result<Proof, Error> {
    console::with_progress("seconds", "steps", move |monitor| {
        subject.prove_with(options, solver.as_mut().map(|solver| solver as &mut dyn Solver), monitor)
    })
}

fn save_certificate(proof: &Proof, file: Option<Destination>) -> Result<(), Error> {
    match (proof.certificate(), file) {
        (Some(script), Some(file)) => file.write_text(script)?,
        (None, Some(_)) => warn_of_no_effect("--certificate", "nothing was proved, so no file is written"),
        (_, None) => {}
    }
    Ok(())
}

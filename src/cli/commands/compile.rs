//! `pp2crn FILE -o OUT`.

use crate::{Check, Error, Format, Model};

use crate::cli::arguments::{Compile, ModelFlags, Stage};
use crate::cli::console;
use crate::cli::typed::Typed;
use crate::host::Destination;

const COUNTS_AND_RATES: [&str; 3] = ["--input", "--init", "--miss-rate"];

pub fn run(arguments: &Compile, typed: &Typed) -> Result<(), Error> {
    let model = &arguments.model;
    let destination = Destination::new(arguments.output.as_deref(), &model.paths())?;
    if let Some(stage) = arguments.emit {
        return emit(stage, model, typed, &destination);
    }
    let format = chosen_format(arguments, &destination)?;
    let mut network = model.network(&model.load(typed)?)?;
    model.set_input(&mut network)?;
    if arguments.explain && destination == Destination::StandardOutput {
        let why = "without -o, --explain prints only its table";
        typed.warn_of_unused(&["--format"], why);
        typed.warn_of_unused(&COUNTS_AND_RATES, why);
    } else {
        let advice = network.check_export(format)?;
        if !destination.write(|out| network.write(format, out))? {
            return Ok(());
        }
        console::tell(Check::of(&network));
        console::warn(&advice);
    }
    if arguments.explain {
        Destination::StandardOutput.write_text(network.explain())?;
    }
    Ok(())
}

fn emit(stage: Stage, model: &ModelFlags, typed: &Typed, destination: &Destination) -> Result<(), Error> {
    let Model::Program(program) = model.load(typed)? else {
        return Err(Error::new(
            "--emit applies to a program, and a predicate or a network has no earlier stage",
        ));
    };
    let why = "--emit stops before the stage that uses it";
    typed.warn_of_unused(&COUNTS_AND_RATES, why);
    if !matches!(stage, Stage::Flow) {
        typed.warn_of_unused(&["--target", "--no-optimize", "--no-compact", "--max-reactions"], why);
    }
    match stage {
        Stage::Program => destination.write_text(program),
        Stage::Machine => destination.write_text(program.to_machine()),
        Stage::Flow => destination.write_text(program.flow_listing(model.build_options().compile)?),
    }
}

fn chosen_format(arguments: &Compile, destination: &Destination) -> Result<Format, Error> {
    let extension = arguments
        .output
        .as_ref()
        .and_then(|path| path.extension())
        .map(|extension| extension.to_string_lossy());
    match (&arguments.format, extension, destination) {
        (Some(name), ..) => name.parse(),
        (None, Some(extension), Destination::File(_)) => extension.parse().map_err(|_| {
            Error::new(format!("unknown format for the extension `.{extension}`")).with_hint(
                "use .crn, .xml, .ant, .bngl, .net, .prism, .json or .dot, or name the format with --format",
            )
        }),
        (None, extension, _) => {
            Ok(extension.and_then(|extension| extension.parse().ok()).unwrap_or(Format::Crn))
        }
    }
}

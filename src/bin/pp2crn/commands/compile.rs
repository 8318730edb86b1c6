//! `pp2crn FILE -o OUT`.

use pp2crn::{Error, Format};

use crate::arguments::{Compile, Stage};
use crate::console;
use crate::destination::Destination;
use crate::load::Loaded;

pub fn run(arguments: &Compile) -> Result<(), Error> {
    let model = &arguments.model;
    let destination = Destination::new(arguments.output.as_deref(), &[model.path()])?;
    if let Some(stage) = arguments.emit {
        let Loaded::Program(program) = model.load()? else {
            return Err(Error::new("--emit applies to a program, and this is already a network"));
        };
        return match stage {
            Stage::Program => destination.write_text(program),
            Stage::Machine => destination.write_text(program.to_machine()),
            Stage::Flow => destination.write_text(program.flow_listing(model.compile_options())?),
        };
    }
    let format = chosen_format(arguments, &destination)?;
    let network = model.network_with_input(&model.load()?)?;
    if !(arguments.explain && destination == Destination::StandardOutput) {
        let advice = network.check_export(format)?;
        if !destination.write(|out| network.write(format, out))? {
            return Ok(());
        }
        console::tell(super::check::Size::of(&network));
        console::warn(&advice);
    }
    if arguments.explain {
        Destination::StandardOutput.write_text(network.explain())?;
    }
    Ok(())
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

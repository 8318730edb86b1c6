//! `pp2crn FILE -o OUT`.

use crate::cli::arguments::Compile;
use crate::cli::console::{self, Terminal};
use crate::host::{self, Destination};
use crate::{Check, Error, Setting, Settings, Warned, Warning};

pub fn run(arguments: &Compile, settings: Settings) -> Result<(), Error> {
    let Compile { model: flags, output, .. } = arguments;
    let destination = Destination::new(output.as_deref(), &flags.paths())?;
    let open = || flags.open(&settings, &[output]);
    if let Some(stage) = arguments.emit {
        let model = open()?;
        return destination.write_text(console::run(|terminal| model.emit(stage, &settings, terminal))?);
    }
    let format = host::format_for(arguments.format.as_deref(), output.as_deref(), &destination)?;
    let model = open()?;
    if arguments.explain && destination == Destination::StandardOutput {
        if arguments.format.is_some() {
            console::warn(&Warning::no_effect(
                Setting::Format,
                "without -o, --explain prints only its table",
            ));
        }
        return destination.write_text(console::run(|terminal| model.explain(&settings, terminal))?);
    }
    // The advice follows the size that it is about, and is of no use to a reader who has left.
    let Warned { value: export, warnings } =
        model.export(format, &settings, &Terminal::without_warnings())?;
    if destination.write(|out| export.write(format, out))? {
        console::tell(Check::of(&export));
        warnings.iter().for_each(console::warn);
    }
    if arguments.explain {
        Destination::StandardOutput.write_text(export.explain())?;
    }
    Ok(())
}

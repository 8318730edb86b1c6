//! `pp2crn check`.

use crate::Error;

use crate::cli::arguments::Check;
use crate::cli::typed::Typed;
use crate::host::Destination;

pub fn run(arguments: &Check, typed: &Typed) -> Result<(), Error> {
    let flags = &arguments.model;
    let (check, mut network) = flags.load(typed)?.check(&flags.build_options())?;
    flags.set_input(&mut network)?;
    typed.warn_of_unused(&["--input", "--init", "--miss-rate"], "no size depends on counts or rates");
    Destination::StandardOutput.write_report(&check, arguments.json)
}

//! `pp2crn check`.

use crate::cli::arguments::Check;
use crate::cli::console;
use crate::host::Destination;
use crate::{Error, Settings};

pub fn run(arguments: &Check, settings: Settings) -> Result<(), Error> {
    let model = arguments.model.open(&settings, &[])?;
    let check = console::run(|terminal| model.measure(&settings, terminal))?;
    Destination::StandardOutput.write_report(&check, arguments.json)
}

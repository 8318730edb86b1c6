//! `pp2crn check`.

use crate::Error;
use crate::cli::arguments::Check;
use crate::cli::console;
use crate::host::Destination;

pub fn run(arguments: &Check) -> Result<(), Error> {
    let settings = arguments.model.settings()?;
    let model = arguments.model.open(&settings, &[])?;
    let check = console::run(|terminal| model.measure(&settings, terminal))?;
    Destination::StandardOutput.write_report(&check, arguments.json)
}

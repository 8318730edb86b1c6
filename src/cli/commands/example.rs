//! `pp2crn example`.

use crate::{Error, Example};

use crate::host::Destination;

pub fn run(name: Option<&str>) -> Result<(), Error> {
    let text = match name {
        Some(name) => Example::named(name)?.text.to_owned(),
        None => Example::ALL
            .iter()
            .map(|example| format!("{:16} {}\n", example.name(), example.purpose()))
            .collect(),
    };
    Destination::StandardOutput.write_text(text)
}

//! Results as text or as JSON. Ctrl-C waits until a draft is cleaned up.

use std::fmt::Display;
use std::io::{self, Write};

use crate::Error;
use serde::Serialize;

use crate::cli::signals;
use crate::host::Destination;

impl Destination {
    /// Returns false if the reader of a pipe left early.
    pub(super) fn write(
        &self,
        contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<bool, Error> {
        let _deferral = matches!(self, Self::File(_)).then(signals::Deferral::begin);
        self.write_unless(&signals::is_interrupted, contents)
    }

    pub(super) fn write_text(&self, text: impl Display) -> Result<(), Error> {
        self.write(|out| write!(out, "{text}")).map(drop)
    }

    pub(super) fn write_json(&self, value: &impl Serialize) -> Result<(), Error> {
        self.write(|out| {
            serde_json::to_writer_pretty(&mut *out, value)
                .map_err(io::Error::from)
                .and_then(|()| writeln!(out))
        })
        .map(drop)
    }

    pub(super) fn write_report(
        &self,
        report: &(impl Display + Serialize),
        as_json: bool,
    ) -> Result<(), Error> {
        if as_json { self.write_json(report) } else { self.write_text(report) }
    }
}

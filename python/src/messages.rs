//! Errors and warnings as Python's.

use pp2crn::{Error, Warning};
use pyo3::prelude::*;

const MODULE: &str = "pp2crn._messages";

pub fn raise(py: Python, error: &Error) -> PyErr {
    let place = error.position().map(|position| (position.file, position.line, position.column));
    let fields = (error.to_string(), error.message(), format!("{:?}", error.kind()), place);
    let made = py.import(MODULE).and_then(|module| module.call_method1("error", fields));
    made.map_or_else(|failure| failure, PyErr::from_value)
}

pub fn warn(py: Python, warnings: &[Warning]) -> PyResult<()> {
    warnings
        .iter()
        .try_for_each(|warning| py.import(MODULE)?.call_method1("warn", (warning.to_string(),)).map(drop))
}

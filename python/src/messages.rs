//! Errors and warnings as Python's, with each setting spelt as a keyword.

use itertools::Itertools;
use pp2crn::{Error, Mention, Setting, Warning};
use pyo3::prelude::*;

const MODULE: &str = "pp2crn._messages";

pub fn raise(py: Python, error: &Error) -> PyErr {
    let error = error.spelled(&keyword);
    let place = error.position().map(|position| (position.file, position.line, position.column));
    let fields = (error.to_string(), error.message(), format!("{:?}", error.kind()), place);
    let made = py.import(MODULE).and_then(|module| module.call_method1("error", fields));
    made.map_or_else(|failure| failure, PyErr::from_value)
}

pub fn warn(py: Python, warnings: &[Warning]) -> PyResult<()> {
    for warning in warnings {
        py.import(MODULE)?.call_method1("warn", (warning.spelled(&keyword).to_string(),))?;
    }
    Ok(())
}

pub fn keyword(Mention { setting, value, .. }: &Mention) -> String {
    let name = setting.keyword().to_owned();
    let entry = |pair: &str| pair.split_once('=').map(|(key, number)| format!("{key:?}: {number}"));
    match (setting, value) {
        (Setting::Json, _) => "to_dict()".to_owned(),
        (Setting::Compute | Setting::Decide | Setting::Emit | Setting::Explain | Setting::Plot, _) => {
            format!("{name}()")
        }
        (_, None) => name,
        (Setting::Init | Setting::Params, Some(pairs)) => {
            format!("`{name}={{{}}}`", pairs.split(',').filter_map(entry).format(", "))
        }
        (Setting::Inputs, Some(names)) => format!("`{name}={:?}`", names.split(',').collect_vec()),
        (_, Some(value)) => format!("`{name}={value:?}`"),
    }
}

//! `pp2crn._native`: the library's calls, for the Python package around it.

mod analysis;
mod keywords;
mod messages;
mod model;
mod simulation;
mod work;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::analysis::Analysis;
    #[pymodule_export]
    use crate::model::Model;
    #[pymodule_export]
    use crate::simulation::Simulation;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the command line, and returns its exit status.
    #[pyfunction]
    fn command(py: Python, words: Vec<OsString>) -> u8 {
        py.detach(|| pp2crn::cli::run(words))
    }

    /// A name for each label that every format accepts, and that no other gets.
    #[pyfunction]
    fn plain_names(labels: Vec<String>) -> Vec<String> {
        pp2crn::Species::plain_names(&labels)
    }

    /// The file name and the text of a bundled example.
    #[pyfunction]
    fn example(py: Python, name: &str) -> PyResult<(&'static str, &'static str)> {
        let example = pp2crn::Example::named(name).map_err(|error| crate::messages::raise(py, &error))?;
        Ok((example.file, example.text))
    }
}

//! The runs of a job, in each form that they can be written in.

use std::path::PathBuf;
use std::sync::Arc;

use pp2crn::{Ensemble, Settings, host};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::keywords::Keywords;
use crate::messages::keyword;
use crate::model::json;
use crate::work;

#[pyclass(frozen, module = "pp2crn._native")]
pub struct Simulation {
    ensemble: Arc<Ensemble>,
    /// These are never overwritten.
    files: Vec<PathBuf>,
}

#[pymethods]
impl Simulation {
    #[staticmethod]
    fn merge(py: Python, paths: Vec<PathBuf>) -> PyResult<Self> {
        work::run(py, move |link| {
            let shards = paths.iter().map(|path| host::read(path, None));
            Ok(Self::new(Ensemble::merge(shards, &Settings::default(), link)?.value, paths))
        })
    }

    /// `form` is `text`, `json`, `overview`, `runs`, `series`, `trajectory` or `plot`. `name` goes into a plot's title.
    fn write(
        &self,
        form: String,
        path: Option<PathBuf>,
        name: String,
        keywords: Bound<PyDict>,
    ) -> PyResult<Option<String>> {
        let (py, style) = (keywords.py(), Keywords(keywords).settings()?.plot_options());
        let (ensemble, files) = (self.ensemble.clone(), self.files.clone());
        work::run(py, move |link| {
            let simulation = ensemble.simulation();
            let text = match &*form {
                "runs" => return link.write(path, &files, |out| simulation.write_runs(out)),
                "series" => {
                    let sampled = ensemble.with_course(link)?;
                    return link.write(path, &files, |out| sampled.write_csv(out));
                }
                "trajectory" => return link.write(path, &files, |out| ensemble.write_trajectory(out)),
                "plot" => ensemble.plot(&name, &style, link)?,
                "json" => {
                    return link.write(path, &files, |out| {
                        serde_json::to_writer_pretty(&mut *out, simulation)?;
                        writeln!(out)
                    });
                }
                "overview" => json(&simulation.overview()),
                _ => simulation.wording().spelled(&keyword),
            };
            link.write(path, &files, |out| out.write_all(text.as_bytes()))
        })
    }
}

impl Simulation {
    pub fn new(ensemble: Ensemble, files: Vec<PathBuf>) -> Self {
        Self { ensemble: Arc::new(ensemble), files }
    }
}

//! An analysis, in each form that it can be written in.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::keywords::Keywords;
use crate::messages::keyword;
use crate::model::json;
use crate::work;

#[pyclass(frozen, module = "pp2crn._native")]
pub struct Analysis {
    analysis: Arc<pp2crn::Analysis>,
    /// These are never overwritten.
    files: Vec<PathBuf>,
}

#[pymethods]
impl Analysis {
    /// `form` is `text`, `json`, `rows`, `distribution` or `plot`. `name` goes into a plot's title.
    fn write(
        &self,
        form: String,
        path: Option<PathBuf>,
        name: String,
        keywords: Bound<PyDict>,
    ) -> PyResult<Option<String>> {
        let (py, style) = (keywords.py(), Keywords(keywords).settings()?.plot_options());
        let (analysis, files) = (self.analysis.clone(), self.files.clone());
        work::run(py, move |link| {
            let text = match &*form {
                "rows" => return link.write(path, &files, |out| analysis.write_csv(out)),
                "distribution" => return link.write(path, &files, |out| analysis.write_distribution(out)),
                "plot" => analysis.plot(&name, &style)?,
                "json" => json(&*analysis),
                _ => analysis.wording().spelled(&keyword),
            };
            link.write(path, &files, |out| out.write_all(text.as_bytes()))
        })
    }
}

impl Analysis {
    pub fn new(analysis: pp2crn::Analysis, files: Vec<PathBuf>) -> Self {
        Self { analysis: Arc::new(analysis), files }
    }
}

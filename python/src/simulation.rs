//! The runs of a job, in each form that they can be written in.

use std::borrow::Cow;
use std::path::PathBuf;
use std::sync::Arc;

use itertools::Itertools;
use pp2crn::{Error, Network, SimulateOptions, host};
use pyo3::prelude::*;

use crate::model::json;
use crate::work::{self, Link};

#[pyclass(frozen, module = "pp2crn._native")]
pub struct Simulation(Arc<Contents>);

struct Contents {
    simulation: pp2crn::Simulation,
    /// `None` for merged shards.
    network: Option<Network>,
    threads: Option<usize>,
    /// These are never overwritten.
    files: Vec<PathBuf>,
}

#[pymethods]
impl Simulation {
    #[staticmethod]
    fn merge(py: Python, paths: Vec<PathBuf>) -> PyResult<Self> {
        work::run(py, move |_| {
            let sources: Vec<_> = paths.iter().map(|path| host::read(path, None)).try_collect()?;
            Ok(Self::new(pp2crn::Simulation::merge(&sources)?, None, None, paths))
        })
    }

    /// `form` is `text`, `json`, `runs`, `series`, `trajectory` or `plot`. `name` goes into a plot's title.
    fn write(
        &self,
        py: Python,
        form: String,
        path: Option<PathBuf>,
        name: String,
    ) -> PyResult<Option<String>> {
        let contents = self.0.clone();
        work::run(py, move |link| {
            let Contents { simulation, files, .. } = &*contents;
            let text = match &*form {
                "runs" => return link.write(path, files, |out| simulation.write_runs(out)),
                "series" => {
                    let sampled =
                        contents.on_grid(!simulation.has_course(), SimulateOptions::TABLE_SAMPLES, link)?;
                    return link.write(path, files, |out| sampled.write_csv(out));
                }
                "trajectory" => {
                    let network = contents.network()?;
                    return link.write(path, files, |out| simulation.write_trajectory(network, out));
                }
                "plot" => {
                    let sampled = contents.on_grid(
                        simulation.plot_needs_grid(),
                        SimulateOptions::PLOT_SAMPLES,
                        link,
                    )?;
                    sampled.plot(&simulation.title(&name))?
                }
                "json" => json(simulation),
                _ => simulation.to_string(),
            };
            link.write(path, files, |out| out.write_all(text.as_bytes()))
        })
    }
}

impl Simulation {
    pub fn new(
        simulation: pp2crn::Simulation,
        network: Option<Network>,
        threads: Option<usize>,
        files: Vec<PathBuf>,
    ) -> Self {
        Self(Arc::new(Contents { simulation, network, threads, files }))
    }
}

impl Contents {
    fn on_grid(
        &self,
        is_needed: bool,
        samples: u32,
        link: &Link,
    ) -> Result<Cow<'_, pp2crn::Simulation>, Error> {
        if !is_needed {
            return Ok(Cow::Borrowed(&self.simulation));
        }
        let monitor = |progress| link.monitor(progress);
        self.simulation.repeat_on_grid(self.network()?, samples, self.threads, &monitor).map(Cow::Owned)
    }

    fn network(&self) -> Result<&Network, Error> {
        let lacking = || {
            Error::new("merged runs have only what their shards recorded")
                .with_hint("simulate with `time` and `samples`")
        };
        self.network.as_ref().ok_or_else(lacking)
    }
}

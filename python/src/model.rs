//! A program, a predicate, a function, a network or a kinetic model, and each command on it.

use std::path::PathBuf;
use std::sync::Arc;

use itertools::Itertools;
use pp2crn::host::{self, Destination};
use pp2crn::{Error, Host, Network, Settings, Source, Trace, Warning, Wording};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use serde::Serialize;

use crate::analysis::Analysis;
use crate::keywords::Keywords;
use crate::messages::{self, keyword};
use crate::simulation::Simulation;
use crate::work::{self, Link};

#[pyclass(frozen, module = "pp2crn._native")]
pub struct Model {
    model: Arc<pp2crn::Model>,
    /// The files that it comes from, which are never overwritten.
    files: Vec<PathBuf>,
}

/// A result as text, and as JSON.
type Report = (String, String);
/// A report, its summary, and its trace.
type Verdict = (Report, String, Option<Report>);
/// Each species by its position, with its stoichiometry.
type Side = Vec<(usize, u32)>;

#[pymethods]
impl Model {
    #[staticmethod]
    fn load(path: PathBuf, keywords: Bound<PyDict>) -> PyResult<Self> {
        let (py, settings) = (keywords.py(), Keywords(keywords).settings()?);
        work::run(py, move |link| Self::open(&host::read(&path, settings.max_file_size)?, &settings, link))
    }

    #[staticmethod]
    fn parse(name: String, text: Vec<u8>, keywords: Bound<PyDict>) -> PyResult<Self> {
        let (py, keywords) = (keywords.py(), Keywords(keywords));
        let mut settings = keywords.settings()?;
        settings.read_as = keywords.text("format")?;
        work::run(py, move |link| Self::open(&Source::decode(name, text)?, &settings, link))
    }

    #[staticmethod]
    fn predicate(text: String, keywords: Bound<PyDict>) -> PyResult<Self> {
        let (py, settings) = (keywords.py(), Keywords(keywords).settings()?);
        let model = work::run(py, move |link| Ok(pp2crn::Model::decide(&text, &settings, link)?.value))?;
        Ok(Self { model: Arc::new(model), files: Vec::new() })
    }

    #[staticmethod]
    fn function(text: String, keywords: Bound<PyDict>) -> PyResult<Self> {
        let (py, settings) = (keywords.py(), Keywords(keywords).settings()?);
        let model = work::run(py, move |link| Ok(pp2crn::Model::compute(&text, &settings, link)?.value))?;
        Ok(Self { model: Arc::new(model), files: Vec::new() })
    }

    fn kind(&self) -> &'static str {
        match &*self.model {
            pp2crn::Model::Program(_) => "program",
            pp2crn::Model::Predicate(_) => "predicate",
            _ if self.network().is_ok() => "network",
            _ => "kinetic",
        }
    }

    fn outputs(&self) -> Vec<&str> {
        self.model.outputs()
    }

    fn claims(&self) -> [Option<String>; 4] {
        let claims = self.model.claims();
        [&claims.decides, &claims.assumes, &claims.ensures, &claims.always]
            .map(|claim| claim.as_ref().map(ToString::to_string))
    }

    /// The species and the inputs of a network, as JSON.
    fn interface(&self, py: Python) -> PyResult<String> {
        let network = match (self.network(), self.model.interface()) {
            (Err(_), Some(interface)) => {
                return Ok(json(&serde_json::json!({"species": interface.species()})));
            }
            (network, _) => network.map_err(|error| messages::raise(py, &error))?,
        };
        let inputs = network.inputs().map(|(name, species)| (name, &species.name)).collect_vec();
        let sizes = pp2crn::Check::of(&pp2crn::ReactionSystem::Network(network.clone()));
        Ok(json(&serde_json::json!({"species": network.species(), "inputs": inputs, "sizes": sizes})))
    }

    fn reactions(&self, py: Python, skipped: usize, most: usize) -> PyResult<Vec<(Side, Side, f64)>> {
        let model = self.share();
        work::run(py, move |_| {
            let wanted = model.network()?.reactions().skip(skipped).take(most);
            Ok(wanted
                .map(|reaction| {
                    (reaction.reactants().collect(), reaction.products().collect(), reaction.rate())
                })
                .collect())
        })
    }

    fn compile(&self, keywords: Bound<PyDict>) -> PyResult<Self> {
        self.call(&Keywords(keywords), |this, settings, link| {
            let system = this.model.reactions(settings, link)?.value;
            system.network()?;
            Ok(Self { model: Arc::new(system.into()), ..this })
        })
    }

    fn check(&self, keywords: Bound<PyDict>) -> PyResult<Report> {
        self.call(&Keywords(keywords), |this, settings, link| {
            let check = this.model.measure(settings, link)?.value;
            Ok((check.to_string(), json(&check)))
        })
    }

    fn explain(&self, keywords: Bound<PyDict>) -> PyResult<String> {
        self.call(&Keywords(keywords), |this, settings, link| Ok(this.model.explain(settings, link)?.value))
    }

    fn emit(&self, keywords: Bound<PyDict>) -> PyResult<String> {
        let keywords = Keywords(keywords);
        let stage = keywords.text("stage")?.unwrap_or_default();
        self.call(&keywords, move |this, settings, link| {
            Ok(this.model.emit(stage.parse()?, settings, link)?.value)
        })
    }

    fn write(&self, path: Option<PathBuf>, keywords: Bound<PyDict>) -> PyResult<Option<String>> {
        let keywords = Keywords(keywords);
        let format = keywords.text("format")?;
        self.call(&keywords, move |this, settings, link| {
            let format = host::format_for(
                format.as_deref(),
                path.as_deref(),
                &Destination::new(path.as_deref(), &[])?,
            )?;
            let export = this.model.export(format, settings, link)?.value;
            link.write(path, &this.files, |out| export.write(format, out))
        })
    }

    /// Writes a trace or a certificate.
    fn save(&self, py: Python, path: PathBuf, text: String) -> PyResult<()> {
        let files = self.files.clone();
        work::run(py, move |link| {
            link.write(Some(path), &files, |out| out.write_all(text.as_bytes())).map(drop)
        })
    }

    fn simulate(&self, keywords: Bound<PyDict>) -> PyResult<Simulation> {
        self.call(&Keywords(keywords), |this, settings, link| {
            Ok(Simulation::new(this.model.simulate(settings, link)?.value, this.files))
        })
    }

    fn analyze(&self, keywords: Bound<PyDict>) -> PyResult<Analysis> {
        self.call(&Keywords(keywords), |this, settings, link| {
            let analysis = this.model.analyze(settings, link)?.value;
            // A script has no exit status to tell it of the limit.
            if let Some(why) = analysis.why_incomplete().filter(|_| !analysis.was_interrupted()) {
                link.warn(&Warning::new("the analysis is incomplete", why));
            }
            Ok(Analysis::new(analysis, this.files))
        })
    }

    fn verify(&self, keywords: Bound<PyDict>) -> PyResult<Verdict> {
        self.call(&Keywords(keywords), |this, settings, link| {
            let verification = this.model.verify(settings, link)?.value;
            let summary = verification.summary().iter().map(|sentence| sentence.spelled(&keyword)).join("\n");
            let trace = verification.traces().next().map(report_of_trace);
            Ok((report(verification.wording(), &verification), summary, trace))
        })
    }

    fn replay(&self, path: PathBuf, keywords: Bound<PyDict>) -> PyResult<Verdict> {
        self.call(&Keywords(keywords), move |this, settings, link| {
            let trace = Trace::parse(&host::read(&path, None)?)?;
            this.model.replay(&trace, settings, link)?;
            let (summary, steps) = (Trace::REPLAYS, report_of_trace(&trace));
            let fields = serde_json::json!({"outcome": "refuted", "summary": summary, "rows": []});
            Ok(((format!("{}{summary}", steps.0), json(&fields)), summary.to_owned(), Some(steps)))
        })
    }

    /// With the certificate.
    fn prove(&self, keywords: Bound<PyDict>) -> PyResult<(Verdict, Option<String>)> {
        let keywords = Keywords(keywords);
        let usual_solver = keywords.text("usual_solver")?;
        self.call(&keywords, move |this, settings, link| {
            link.set_usual_solver(usual_solver);
            let proof = this.model.prove(settings, link)?.value;
            let (summary, trace) = (proof.summary().spelled(&keyword), proof.trace().map(report_of_trace));
            Ok(((report(proof.wording(), &proof), summary, trace), proof.certificate().map(str::to_owned)))
        })
    }
}

impl Model {
    fn open(source: &Source, settings: &Settings, link: &Link) -> Result<Self, Error> {
        let (model, files) = host::open(source, settings, link)?.value;
        Ok(Self { model: Arc::new(model), files })
    }

    fn call<T: Send + 'static>(
        &self,
        keywords: &Keywords,
        command: impl FnOnce(Self, &Settings, &Link) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let (this, settings) = (self.share(), keywords.settings()?);
        work::run(keywords.0.py(), move |link| command(this, &settings, link))
    }

    fn share(&self) -> Self {
        Self { model: self.model.clone(), files: self.files.clone() }
    }

    fn network(&self) -> Result<&Network, Error> {
        match &*self.model {
            pp2crn::Model::Network(network) => Ok(network),
            pp2crn::Model::Kinetic(model) => model.network(),
            _ => Err(Error::new("this is not a network")),
        }
    }
}

fn report(text: Wording, fields: &impl Serialize) -> Report {
    (text.spelled(&keyword), json(fields))
}

fn report_of_trace(trace: &Trace) -> Report {
    report(trace.wording(), trace)
}

pub fn json(value: &impl Serialize) -> String {
    serde_json::to_string_pretty(value).expect("a result is plain data") + "\n"
}

//! A program, a predicate or a network, and each command on it.

use std::fmt::Display;
use std::path::PathBuf;
use std::sync::Arc;

use itertools::Itertools;
use pp2crn::{Error, Format, LoadOptions, Network, Predicate, SimulateOptions, Source, Subject, Trace, host};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use serde::Serialize;

use crate::keywords::Keywords;
use crate::messages;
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
/// Each species by its position, with its stoichiometry.
type Side = Vec<(usize, u32)>;

#[pymethods]
impl Model {
    #[staticmethod]
    fn load(path: PathBuf, keywords: Bound<PyDict>) -> PyResult<Self> {
        let (py, options) = (keywords.py(), Keywords(keywords).load_options()?);
        work::run(py, move |link| Self::read(&host::read(&path, options.max_file_size)?, &options, link))
    }

    #[staticmethod]
    fn parse(name: String, text: Vec<u8>, keywords: Bound<PyDict>) -> PyResult<Self> {
        let (py, options) = (keywords.py(), Keywords(keywords).load_options()?);
        work::run(py, move |link| Self::read(&Source::decode(name, text)?, &options, link))
    }

    #[staticmethod]
    fn predicate(text: String, keywords: Bound<PyDict>) -> PyResult<Self> {
        let (py, limits) = (keywords.py(), Keywords(keywords).load_options()?.limits);
        let read = move || Predicate::parse_with(&text, limits).map(pp2crn::Model::Predicate);
        work::run(py, move |link| Ok(Self::new(read()?, Vec::new(), link)))
    }

    fn kind(&self) -> &'static str {
        match *self.model {
            pp2crn::Model::Program(_) => "program",
            pp2crn::Model::Predicate(_) => "predicate",
            pp2crn::Model::Network(_) => "network",
        }
    }

    fn claims(&self) -> [Option<String>; 3] {
        let claims = self.model.claims();
        [&claims.decides, &claims.assumes, &claims.ensures]
            .map(|claim| claim.as_ref().map(ToString::to_string))
    }

    /// The species and the inputs of a network, as JSON.
    fn interface(&self, py: Python) -> PyResult<String> {
        let network = self.network().map_err(|error| messages::raise(py, &error))?;
        let inputs = network.inputs().map(|(name, species)| (name, &species.name)).collect_vec();
        let sizes = pp2crn::Check::of(network);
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

    fn build(&self, keywords: Bound<PyDict>) -> PyResult<Self> {
        let (py, model, options) = (keywords.py(), self.share(), Keywords(keywords).build_options()?);
        let build = move || {
            Ok(Self { model: Arc::new(pp2crn::Model::Network(model.model.build(&options)?)), ..model })
        };
        work::run(py, |_| build())
    }

    fn check(&self, keywords: Bound<PyDict>) -> PyResult<Report> {
        let (py, model, options) = (keywords.py(), self.model.clone(), Keywords(keywords).build_options()?);
        work::run(py, move |_| Ok(report(&model.check(&options)?.0)))
    }

    fn write(&self, path: Option<PathBuf>, keywords: Bound<PyDict>) -> PyResult<Option<String>> {
        let (py, model, keywords) = (keywords.py(), self.share(), Keywords(keywords));
        let (options, inputs) = (keywords.build_options()?, keywords.inputs()?);
        let format: Option<Format> = keywords.parsed("format")?;
        work::run(py, move |link| {
            let extension =
                path.as_ref().and_then(|path| path.extension()).map(|extension| extension.to_string_lossy());
            let format = format.map(Ok).or(extension.map(|name| name.parse())).unwrap_or(Ok(Format::Crn))?;
            let mut network = model.model.build(&options)?;
            match &inputs[..] {
                [] => {}
                [input] => network.set_input(input)?,
                _ => return Err(Error::new("a network starts with one input, and `input` gives several")),
            }
            link.warn(network.check_export(format)?);
            link.write(path, &model.files, |out| network.write(format, out))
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
        let (py, model, keywords) = (keywords.py(), self.share(), Keywords(keywords));
        let (build, mut options) =
            (keywords.build_options()?, keywords.runs_over(SimulateOptions::default())?);
        let (inputs, seed) = (keywords.inputs()?, keywords.count("seed")?);
        work::run(py, move |link| {
            if options.shard.is_some() && seed.is_none() {
                return Err(Error::new("`shard` needs `seed`"));
            }
            let network = model.model.build(&build)?;
            options.inputs = network.inputs_in_effect(&inputs)?;
            options.seed = seed.map_or_else(host::random_seed, Ok)?;
            link.warn(network.check_runs(&options));
            let simulation = network.simulate_with(&options, &|progress| link.monitor(progress))?;
            Ok(Simulation::new(simulation, Some(network), options.threads, model.files))
        })
    }

    /// The verification, and its first trace.
    fn verify(&self, keywords: Bound<PyDict>) -> PyResult<(Report, Option<Report>)> {
        let (py, model, keywords) = (keywords.py(), self.model.clone(), Keywords(keywords));
        let (mut request, claims) = (keywords.verify_request()?, keywords.claims()?);
        let replayed: Option<PathBuf> = keywords.get("replay", "a path")?;
        work::run(py, move |link| {
            let claims = model.parse_claims(claims.each_ref().map(Option::as_deref))?;
            let options = &mut request.options;
            (options.claim, options.assumes, options.ensures) =
                (claims.decides, claims.assumes, claims.ensures);
            let trace = replayed.map(|path| Trace::parse(&host::read(&path, None)?)).transpose()?;
            trace.iter().for_each(|trace| request.fit(trace, &model));
            let plan = model.plan(&request)?;
            link.warn(plan.network().and_then(|network| network.check_noise(request.options.noise)));
            if let Some(trace) = trace {
                let summary = "Refuted: the trace replays.";
                let fields = serde_json::json!({"outcome": "refuted", "summary": summary, "rows": []});
                return plan
                    .replay(&trace)
                    .map(|()| ((format!("{trace}{summary}"), json(&fields)), Some(report(&trace))));
            }
            let verification = plan.run(&|progress| link.monitor(progress))?;
            let trace = verification.traces().next().map(report);
            Ok((report(&verification), trace))
        })
    }

    /// The proof, its trace and its certificate.
    fn prove(&self, keywords: Bound<PyDict>) -> PyResult<(Report, Option<Report>, Option<String>)> {
        let (py, model, keywords) = (keywords.py(), self.model.clone(), Keywords(keywords));
        let (build, mut options, claims) =
            (keywords.build_options()?, keywords.prove_options()?, keywords.claims()?);
        let (level, solver) = (keywords.parsed("level")?, keywords.text("solver")?.unwrap_or_default());
        work::run(py, move |link| {
            options.claims = model.parse_claims(claims.each_ref().map(Option::as_deref))?;
            let monitor = |progress| link.monitor(progress);
            let proof = match model.program_to_prove(level)? {
                Some(program) => Subject::Program(program).prove_with(&options, None, &monitor)?,
                None => host::prove_network(&model.build(&build)?, &options, &solver, &monitor)?,
            };
            Ok((report(&proof), proof.trace().map(report), proof.certificate().map(str::to_owned)))
        })
    }
}

impl Model {
    fn read(source: &Source, options: &LoadOptions, link: &Link) -> Result<Self, Error> {
        host::load(source, options).map(|(model, files)| Self::new(model, files, link))
    }

    fn new(model: pp2crn::Model, files: Vec<PathBuf>, link: &Link) -> Self {
        link.warn(model.warnings().iter().cloned());
        Self { model: Arc::new(model), files }
    }

    fn share(&self) -> Self {
        Self { model: self.model.clone(), files: self.files.clone() }
    }

    fn network(&self) -> Result<&Network, Error> {
        if let pp2crn::Model::Network(network) = &*self.model {
            Ok(network)
        } else {
            Err(Error::new("this is not a network"))
        }
    }
}

fn report(result: &(impl Display + Serialize)) -> Report {
    (result.to_string(), json(result))
}

pub fn json(value: &impl Serialize) -> String {
    serde_json::to_string_pretty(value).expect("a result is plain data") + "\n"
}

//! Keyword arguments as the library's options. `None` leaves a default as it is.

use std::str::FromStr;
use std::time::Duration;

use pp2crn::{BuildOptions, Error, Input, LoadOptions, ProveOptions, SimulateOptions, VerifyRequest, host};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::messages;

pub struct Keywords<'py>(pub Bound<'py, PyDict>);

impl<'py> Keywords<'py> {
    pub fn load_options(&self) -> PyResult<LoadOptions> {
        let mut options = LoadOptions::default();
        options.format = self.text("format")?;
        options.parameters = self.get("params", "names with integers")?.unwrap_or_default();
        options.scale = self.number("scale")?;
        options.max_file_size = self.count("max_file_size")?;
        let limits = &mut options.limits;
        self.set_count("max_expansion", &mut limits.expansion)?;
        self.set_count("max_instructions", &mut limits.instructions)?;
        self.set_count("max_registers", &mut limits.registers)?;
        self.set_count("max_integer_bits", &mut limits.integer_bits)?;
        self.set_count("max_reactions", &mut limits.reactions)?;
        Ok(options)
    }

    pub fn build_options(&self) -> PyResult<BuildOptions> {
        let mut options = BuildOptions::default();
        options.compile.target = self.parsed("target")?;
        options.compile.miss_rate = self.number("miss_rate")?;
        options.compile.optimize = !self.get("no_optimize", "True or False")?.unwrap_or(false);
        options.compile.compact = !self.get("no_compact", "True or False")?.unwrap_or(false);
        options.init = self.get("init", "names with counts from 0 to 2^63 - 1")?.unwrap_or_default();
        Ok(options)
    }

    /// `input` is the text of the flag.
    pub fn inputs(&self) -> PyResult<Vec<Input>> {
        let texts: Vec<String> = self.get("input", "text")?.unwrap_or_default();
        let lists = texts.iter().map(|text| Input::parse_all(text).map_err(|error| self.raise(&error)));
        Ok(lists.collect::<PyResult<Vec<_>>>()?.concat())
    }

    pub fn runs_over(&self, mut options: SimulateOptions) -> PyResult<SimulateOptions> {
        self.set_count("runs", &mut options.runs)?;
        self.set_count("seed", &mut options.seed)?;
        self.set_count("noise", &mut options.noise)?;
        self.set_count("max_proof", &mut options.max_proof)?;
        options.max_events = self.count("max_events")?.or(options.max_events);
        options.threads = self.count("threads")?.map(|threads| threads.try_into().unwrap_or(usize::MAX));
        options.samples = self.count("samples")?.map(|samples| samples.try_into().unwrap_or(u32::MAX));
        options.time = self.number("time")?;
        options.watch = self.get("watch", "a list of names")?.unwrap_or_default();
        options.shard = self.parsed("shard")?;
        options.engine = self.parsed("engine")?.unwrap_or_default();
        Ok(options)
    }

    /// Without the claims, which only the model can parse.
    pub fn verify_request(&self) -> PyResult<VerifyRequest> {
        let mut request = VerifyRequest::default();
        (request.method, request.level) = (self.parsed("method")?, self.parsed("level")?);
        request.build = self.build_options()?;
        request.runs = self.runs_over(request.runs)?;
        request.options.inputs = self.inputs()?;
        request.options.noise = request.runs.noise;
        self.set_count("max_configurations", &mut request.options.max_configurations)?;
        request.options.max_memory = self.memory(request.options.max_memory)?;
        Ok(request)
    }

    pub fn prove_options(&self) -> PyResult<ProveOptions> {
        let mut options = ProveOptions::default();
        if let Some(seconds) = self.number("timeout")? {
            let timeout = Duration::try_from_secs_f64(seconds);
            options.timeout =
                timeout.map_err(|_| self.raise(&Error::new("`timeout` must be a number of seconds")))?;
        }
        options.max_memory = self.memory(options.max_memory)?;
        Ok(options)
    }

    pub fn claims(&self) -> PyResult<[Option<String>; 3]> {
        Ok([self.text("claim")?, self.text("assume")?, self.text("ensure")?])
    }

    pub fn parsed<T: FromStr<Err = Error>>(&self, name: &str) -> PyResult<Option<T>> {
        self.text(name)?.map(|text| text.parse().map_err(|error| self.raise(&error))).transpose()
    }

    pub fn text(&self, name: &str) -> PyResult<Option<String>> {
        self.get(name, "text")
    }

    pub fn count(&self, name: &str) -> PyResult<Option<u64>> {
        self.get(name, "a whole number from 0 to 2^64 - 1")
    }

    pub fn get<T: FromPyObjectOwned<'py>>(&self, name: &str, expected: &str) -> PyResult<Option<T>> {
        let Some(value) = self.0.get_item(name)?.filter(|value| !value.is_none()) else { return Ok(None) };
        value.extract().map(Some).map_err(|_| self.raise(&Error::new(format!("`{name}` must be {expected}"))))
    }

    fn number(&self, name: &str) -> PyResult<Option<f64>> {
        self.get(name, "a number")
    }

    fn memory(&self, default: u64) -> PyResult<u64> {
        Ok(self.count("max_memory")?.unwrap_or(default).min(host::usable_memory()))
    }

    fn set_count(&self, name: &str, count: &mut u64) -> PyResult<()> {
        self.count(name).map(|given| *count = given.unwrap_or(*count))
    }

    fn raise(&self, error: &Error) -> PyErr {
        messages::raise(self.0.py(), error)
    }
}

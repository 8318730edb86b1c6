//! Keyword arguments as the library's settings. `None` is a keyword that was not given.

use std::str::FromStr;
use std::time::Duration;

use pp2crn::{Error, Input, Intervention, Settings};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::messages;

pub struct Keywords<'py>(pub Bound<'py, PyDict>);

impl<'py> Keywords<'py> {
    pub fn settings(&self) -> PyResult<Settings> {
        let mut settings = Settings::default();
        settings.params = self.get("params", "names with numbers")?.unwrap_or_default();
        settings.inputs = self.get("inputs", "a list of names")?.unwrap_or_default();
        settings.scale = self.number("scale")?;
        settings.max_file_size = self.count("max_file_size")?;
        settings.max_expansion = self.count("max_expansion")?;
        settings.max_instructions = self.count("max_instructions")?;
        settings.max_registers = self.count("max_registers")?;
        settings.max_integer_bits = self.count("max_integer_bits")?;
        settings.max_reactions = self.count("max_reactions")?;

        settings.target = self.parsed("target")?;
        settings.smallest = self.switch("smallest")?;
        settings.miss_rate = self.number("miss_rate")?;
        settings.no_optimize = self.switch("no_optimize")?;
        settings.no_compact = self.switch("no_compact")?;
        settings.init = self.get("init", "names with counts from 0 to 2^63 - 1")?.unwrap_or_default();
        settings.input = self.input()?;

        settings.runs = self.count("runs")?;
        settings.seed = self.count("seed")?;
        settings.threads = self.count("threads")?.map(|threads| threads.try_into().unwrap_or(usize::MAX));
        settings.max_events = self.count("max_events")?;
        settings.max_proof = self.count("max_proof")?;
        settings.noise = self.count("noise")?.unwrap_or(0);
        settings.any_noise = self.switch("any_noise")?;
        settings.time = self.number("time")?;
        settings.parallel_time = self.number("parallel_time")?;
        settings.at = self.interventions()?;
        settings.title = self.text("title")?;
        settings.log = self.switch("log")?;
        settings.samples = self.count("samples")?.map(|samples| samples.try_into().unwrap_or(u32::MAX));
        settings.watch = self.get("watch", "a list of names")?.unwrap_or_default();
        settings.engine = self.parsed("engine")?.unwrap_or_default();
        settings.shard = self.parsed("shard")?;
        settings.until = self.text("until")?;
        settings.max_work = self.count("max_work")?;
        settings.distribution = self.switch("distribution")?;

        settings.claim = self.text("claim")?;
        settings.assume = self.text("assume")?;
        settings.ensure = self.text("ensure")?;
        settings.always = self.text("always")?;
        settings.crashes = self.count("crashes")?.unwrap_or(0);
        settings.method = self.parsed("method")?;
        settings.level = self.parsed("level")?;
        settings.max_configurations = self.count("max_configurations")?;
        settings.max_memory = self.count("max_memory")?;
        settings.timeout = self.timeout()?;
        settings.solver = self.text("solver")?.filter(|command| !command.is_empty());
        settings.save_trace = self.0.contains("save_trace")?;
        settings.certificate = self.0.contains("certificate")?;
        Ok(settings)
    }

    pub fn text(&self, name: &str) -> PyResult<Option<String>> {
        self.get(name, "text")
    }

    pub fn get<T: FromPyObjectOwned<'py>>(&self, name: &str, expected: &str) -> PyResult<Option<T>> {
        let Some(value) = self.0.get_item(name)?.filter(|value| !value.is_none()) else { return Ok(None) };
        value.extract().map(Some).map_err(|_| self.raise(&Error::new(format!("`{name}` must be {expected}"))))
    }

    /// It comes as the text of one flag for each input.
    fn input(&self) -> PyResult<Vec<Input>> {
        let texts: Vec<String> = self.get("input", "text")?.unwrap_or_default();
        let lists = texts.iter().map(|text| Input::parse_all(text).map_err(|error| self.raise(&error)));
        Ok(lists.collect::<PyResult<Vec<_>>>()?.concat())
    }

    fn interventions(&self) -> PyResult<Vec<Intervention>> {
        let texts: Vec<String> =
            self.get("at", "text such as \"10:X+=50\", or a list of such")?.unwrap_or_default();
        texts.iter().map(|text| text.parse().map_err(|error| self.raise(&error))).collect()
    }

    fn timeout(&self) -> PyResult<Option<Duration>> {
        let timeout = self.number("timeout")?.map(Duration::try_from_secs_f64).transpose();
        timeout.map_err(|_| self.raise(&Error::new("`timeout` must be a number of seconds")))
    }

    fn parsed<T: FromStr<Err = Error>>(&self, name: &str) -> PyResult<Option<T>> {
        self.text(name)?.map(|text| text.parse().map_err(|error| self.raise(&error))).transpose()
    }

    fn count(&self, name: &str) -> PyResult<Option<u64>> {
        self.get(name, "a whole number from 0 to 2^64 - 1")
    }

    fn number(&self, name: &str) -> PyResult<Option<f64>> {
        self.get(name, "a number")
    }

    fn switch(&self, name: &str) -> PyResult<bool> {
        Ok(self.get(name, "True or False")?.unwrap_or(false))
    }

    fn raise(&self, error: &Error) -> PyErr {
        messages::raise(self.0.py(), error)
    }
}

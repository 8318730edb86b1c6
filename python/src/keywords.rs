//! Keyword arguments as the library's settings. `None` is a keyword that was not given.

use pp2crn::{Declaration, Error, Settings, ValueKind};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::messages;

pub struct Keywords<'py>(pub Bound<'py, PyDict>);

impl<'py> Keywords<'py> {
    pub fn settings(&self) -> PyResult<Settings> {
        let mut settings = Settings::default();
        for declared in Settings::DECLARED {
            for text in self.texts(declared)? {
                settings.set(declared.setting, &text).map_err(|error| self.raise(&error))?;
            }
        }
        settings.solver.take_if(|command| command.is_empty());
        settings.any_noise = self.switch("any_noise")?;
        settings.distribution = self.switch("distribution")?;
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

    /// The value of a keyword, as the texts that the flag would take.
    fn texts(&self, declared: &Declaration) -> PyResult<Vec<String>> {
        let name = declared.setting.keyword();
        let text = match declared.kind {
            ValueKind::Switch => self.switch(name)?.then(String::new),
            ValueKind::Count => {
                self.get::<u64>(name, "a whole number from 0 to 2^64 - 1")?.map(|count| count.to_string())
            }
            ValueKind::Number => self.get::<f64>(name, "a number")?.map(|number| format!("{number:?}")),
            ValueKind::Text | ValueKind::Choice(_) => self.text(name)?,
            ValueKind::Texts | ValueKind::Names | ValueKind::Inputs => {
                return Ok(self.get(name, "a list of texts")?.unwrap_or_default());
            }
        };
        Ok(Vec::from_iter(text))
    }

    fn switch(&self, name: &str) -> PyResult<bool> {
        Ok(self.get(name, "True or False")?.unwrap_or(false))
    }

    fn raise(&self, error: &Error) -> PyErr {
        messages::raise(self.0.py(), error)
    }
}

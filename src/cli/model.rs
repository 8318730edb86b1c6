//! The model that the command line names.

use std::path::{Path, PathBuf};

use super::arguments::ModelFlags;
use super::console;
use crate::host::{self, Destination};
use crate::{Error, Model, Settings};

impl ModelFlags {
    /// Reads the model. It fails if one of the outputs is a file that the model imports.
    pub fn open(&self, settings: &Settings, outputs: &[&Option<PathBuf>]) -> Result<Model, Error> {
        let Some(path) = &self.file else {
            return console::run(|terminal| match (&self.decide, &self.compute) {
                (Some(predicate), _) => Model::decide(predicate, settings, terminal),
                (None, function) => {
                    Model::compute(function.as_deref().expect("one is required"), settings, terminal)
                }
            });
        };
        let source = host::read(path, settings.max_file_size).map_err(|error| {
            let may_be_command = path.extension().is_none() && !path.exists() && path != Path::new("-");
            if may_be_command { error.with_hint("`pp2crn --help` lists the commands") } else { error }
        })?;
        let (model, files) = console::run(|terminal| host::open(&source, settings, terminal))?;
        let files: Vec<&Path> = files.iter().map(AsRef::as_ref).collect();
        for output in outputs {
            Destination::new(output.as_deref(), &files)?;
        }
        Ok(model)
    }

    /// A file to write, if one is named. It fails if that would overwrite the model.
    pub fn output(&self, path: &Option<PathBuf>) -> Result<Option<Destination>, Error> {
        path.as_deref().map(|path| Destination::new(Some(path), &self.paths())).transpose()
    }

    /// The files that must not be overwritten.
    pub fn paths(&self) -> Vec<&Path> {
        self.file.as_deref().into_iter().collect()
    }

    /// For the title of a plot.
    pub fn name(&self) -> String {
        let file_name = self.file.as_ref().and_then(|path| path.file_name()).unwrap_or_default();
        self.decide
            .clone()
            .or(self.compute.clone())
            .unwrap_or_else(|| file_name.to_string_lossy().into_owned())
    }
}

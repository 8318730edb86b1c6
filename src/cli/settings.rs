//! The flags as the library's settings, and the model that they name.

use std::path::{Path, PathBuf};

use super::arguments::{ClaimFlags, ModelFlags, PlotFlags, Runs};
use super::console;
use crate::host::{self, Destination};
use crate::{Error, Input, Model, Settings};

impl ModelFlags {
    pub fn settings(&self) -> Result<Settings, Error> {
        Ok(Settings {
            params: self.parameters.clone(),
            inputs: self.inputs.clone(),
            scale: self.scale,
            max_file_size: self.limits.max_file_size,
            max_expansion: self.limits.max_expansion,
            max_instructions: self.limits.max_instructions,
            max_registers: self.limits.max_registers,
            max_integer_bits: self.limits.max_integer_bits,
            max_reactions: self.limits.max_reactions,
            target: self.target,
            smallest: self.smallest,
            timeout: self.limits.timeout,
            miss_rate: self.miss_rate,
            no_optimize: self.no_optimize,
            no_compact: self.no_compact,
            init: self.init.clone(),
            input: self.input.as_deref().map_or(Ok(Vec::new()), Input::parse_all)?,
            ..Settings::default()
        })
    }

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

impl Runs {
    pub fn over(&self, settings: Settings) -> Settings {
        let Runs { runs, seed, threads, max_events, noise, max_proof } = *self;
        Settings { runs, seed, threads, max_events, noise, max_proof, ..settings }
    }
}

impl PlotFlags {
    pub fn over(&self, settings: Settings) -> Settings {
        Settings { title: self.title.clone(), log: self.log, ..settings }
    }
}

impl ClaimFlags {
    pub fn over(&self, settings: Settings) -> Settings {
        let ClaimFlags { claim, assume, ensure, always, crashes } = self.clone();
        Settings { claim, assume, ensure, always, crashes, ..settings }
    }
}

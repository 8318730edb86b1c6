//! Makes a model and its network from the flags, and warns of those without effect.

use std::path::Path;

use crate::{Claims, Error, Input, LoadOptions, Model, Network, Predicate, Target};

use crate::cli::arguments::{ClaimFlags, ModelFlags};
use crate::cli::console;
use crate::cli::typed::{Typed, warn_of_no_effect, warn_of_repeats};
use crate::host;

impl ModelFlags {
    /// The files that must not be overwritten.
    pub fn paths(&self) -> Vec<&Path> {
        self.file.as_deref().into_iter().collect()
    }

    /// For the title of a plot.
    pub fn name(&self) -> String {
        let file_name = self.file.as_ref().and_then(|path| path.file_name()).unwrap_or_default();
        self.decide.clone().unwrap_or_else(|| file_name.to_string_lossy().into_owned())
    }

    pub fn inputs(&self) -> Result<Vec<Input>, Error> {
        self.input.as_deref().map_or(Ok(Vec::new()), Input::parse_all)
    }

    /// Also shows the file's warnings.
    pub fn load(&self, typed: &Typed) -> Result<Model, Error> {
        let model = match &self.file {
            Some(path) => {
                let (model, files) =
                    host::load(&host::read(path, self.limits.max_file_size)?, &self.load_options())?;
                let files: Vec<&Path> = files.iter().map(AsRef::as_ref).collect();
                typed
                    .outputs()
                    .try_for_each(|output| host::Destination::new(Some(output), &files).map(drop))?;
                model
            }
            None => self.predicate(typed)?,
        };
        console::warn(model.warnings());
        warn_of_repeats("-D", &self.parameters);
        if !matches!(model, Model::Network(_)) {
            typed.warn_of_unused(&["--scale"], "it applies to SBML and .net");
        }
        let (flags, why): (&[&str], _) = match &model {
            Model::Program(_) if self.target == Some(Target::Paper) => {
                (&["--no-optimize", "--no-compact"], "the `paper` target is never optimised")
            }
            Model::Program(_) => (&[], ""),
            Model::Predicate(_) => (
                &["--miss-rate", "--no-optimize", "--no-compact", "--max-instructions"],
                "it applies to a program, and this is a predicate",
            ),
            Model::Network(network) if self.target == network.target() => {
                (&["--target", "--max-instructions", "--max-registers"], "this is already a network")
            }
            Model::Network(_) => (&["--max-instructions", "--max-registers"], "this is already a network"),
        };
        typed.warn_of_unused(flags, why);
        Ok(model)
    }

    fn load_options(&self) -> LoadOptions {
        let mut options = LoadOptions::default();
        options.parameters = self.parameters.clone();
        options.scale = self.scale;
        options.limits = self.limits.limits();
        options.max_file_size = self.limits.max_file_size;
        options
    }

    fn predicate(&self, typed: &Typed) -> Result<Model, Error> {
        if let Some((name, _)) = self.parameters.first() {
            let hint = "write the number in the predicate, or put both in a .pp file";
            return Err(Error::new(format!("--decide has no `param {name}` for -D to set")).with_hint(hint));
        }
        typed.warn_of_unused(&["--max-file-size"], "--decide reads no file");
        let text = self.decide.as_deref().expect("one of the two is required");
        Predicate::parse_with(text, self.limits.limits()).map(Model::Predicate)
    }

    /// The network with the counts of `--init`.
    pub fn network(&self, model: &Model) -> Result<Network, Error> {
        let network = model.build(&self.build_options())?;
        self.warn_of_idle_settings(model, &network);
        Ok(network)
    }

    pub fn warn_of_idle_settings(&self, model: &Model, network: &Network) {
        warn_of_repeats("--init", &self.init);
        let miss_rate = self.miss_rate.filter(|_| matches!(model, Model::Program(_)));
        if miss_rate.is_some_and(|rate| network.reactions().all(|reaction| reaction.rate() != rate)) {
            warn_of_no_effect("--miss-rate", "the network has no `detect` that can miss");
        }
        self.warn_of_overridden_inputs(network);
    }

    /// Gives a network the counts of `--input`.
    pub fn set_input(&self, network: &mut Network) -> Result<(), Error> {
        match &self.inputs()?[..] {
            [] => Ok(()),
            [input] => network.set_input(input),
            _ => Err(Error::new("a network starts with one input, and --input gives several")),
        }
    }

    fn warn_of_overridden_inputs(&self, network: &Network) {
        for (name, species) in network.inputs().filter(|_| self.input.is_some()) {
            if self.init.iter().any(|(set, _)| *set == species.name) {
                let flag = name.map_or("--input".to_owned(), |name| format!("--input {name}"));
                warn_of_no_effect(&flag, &format!("--init sets its species, {}", species.name));
            }
        }
    }
}

impl ClaimFlags {
    pub fn parse(&self, model: &Model) -> Result<Claims, Error> {
        model.parse_claims([&self.claim, &self.assume, &self.ensure].map(Option::as_deref))
    }
}

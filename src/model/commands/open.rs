//! Makes the model that the other commands work on.

use itertools::Itertools;

use crate::diagnostic::Error;
use crate::model::call::{Call, Host, Warned};
use crate::model::{Model, Settings};
use crate::program::{Importer, Predicate, only_bundled};
use crate::source::Source;
use crate::wording::{Setting, wording};

impl Model {
    /// Reads a program, a predicate or a network. Without an importer, it may import only `std/`.
    pub fn open(
        source: &Source,
        importer: Option<Importer>,
        settings: &Settings,
        host: &dyn Host,
    ) -> Result<Warned<Self>, Error> {
        let options = settings.load_options();
        let model = match importer {
            Some(importer) => Self::read_with(source, &options, importer)?,
            None => Self::read_with(source, &options, &mut only_bundled)?,
        };
        let mut call = Call::new(settings, host);
        call.warn_of_idle(
            &[Setting::Inputs],
            wording!["it applies to ", Setting::Decide, "; a file names its own inputs"],
        );
        Ok(model.opened(call))
    }

    /// Reads a predicate such as `a > b`, as `--decide` does.
    pub fn decide(predicate: &str, settings: &Settings, host: &dyn Host) -> Result<Warned<Self>, Error> {
        if let Some((name, _)) = settings.params.first() {
            let title =
                wording![Setting::Decide, format!(" has no `param {name}` for "), Setting::Params, " to set"];
            return Err(
                Error::new(title).with_hint("write the number in the predicate, or put both in a .pp file")
            );
        }
        let mut call = Call::new(settings, host);
        call.warn_of_idle(&[Setting::MaxFileSize], wording![Setting::Decide, " reads no file"]);
        let inputs = settings.inputs.iter().map(|name| name.trim().to_owned()).collect_vec();
        let predicate = Predicate::parse_over(predicate, &inputs, settings.load_options().limits)?;
        Ok(Model::of_predicate(predicate).opened(call))
    }

    fn opened(self, mut call: Call) -> Warned<Self> {
        call.warn(self.warnings().iter().cloned());
        call.warn_of_repeats(Setting::Params, &call.settings.params);
        if !matches!(self, Model::Network(_)) {
            call.warn_of_idle(&[Setting::Scale], "it applies to SBML and .net");
        }
        match self {
            Model::Program(_) => {}
            Model::Predicate(_) => call.warn_of_idle(&[Setting::MaxInstructions], super::compile::NO_PROGRAM),
            Model::Network(_) => call.warn_of_idle(
                &[Setting::MaxInstructions, Setting::MaxRegisters],
                "this is already a network",
            ),
        }
        call.finish(self)
    }
}

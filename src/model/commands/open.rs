//! Makes the model that the other commands work on.

use itertools::Itertools;

use super::compile::no_program;
use crate::language::program::{Importer, Predicate, only_bundled};
use crate::model::call::{Call, Host, Warned};
use crate::model::{Model, Settings};
use crate::support::{Error, Limits, Setting, Source, wording};

impl Model {
    /// Reads a file in any format. Without an importer, a program may import only `std/`.
    pub fn open(
        source: &Source,
        importer: Option<Importer>,
        settings: &Settings,
        host: &dyn Host,
    ) -> Result<Warned<Self>, Error> {
        let model = match importer {
            Some(importer) => Self::read(source, settings, importer)?,
            None => Self::read(source, settings, &mut only_bundled)?,
        };
        let mut call = Call::new(settings, host);
        call.warn_of_idle(
            &[Setting::Inputs],
            wording![
                "it applies to ",
                Setting::Decide,
                " and ",
                Setting::Compute,
                "; a file names its own inputs"
            ],
        );
        model.opened(call)
    }

    /// Reads a predicate such as `a > b`, as `--decide` does.
    pub fn decide(predicate: &str, settings: &Settings, host: &dyn Host) -> Result<Warned<Self>, Error> {
        Self::of_expression(predicate, Setting::Decide, Predicate::parse_over, Call::new(settings, host))
    }

    /// Reads a function such as `max(a, b)` or `q = a / 7, r = a % 7`, as `--compute` does.
    ///
    /// Fails if an output can be negative, on an input that [`Settings::assume`] allows.
    ///
    /// ```
    /// use pp2crn::{Input, Model, Settings};
    ///
    /// let mut settings = Settings::default();
    /// settings.input = Input::parse_all("a=100")?;
    /// let model = Model::compute("q = a / 7, r = a % 7", &settings, &())?.value;
    /// let runs = model.simulate(&settings, &())?.value;
    /// assert!(runs.simulation().runs()[0].watched().eq([("q", 14), ("r", 2)]));
    /// # Ok::<(), pp2crn::Error>(())
    /// ```
    pub fn compute(function: &str, settings: &Settings, host: &dyn Host) -> Result<Warned<Self>, Error> {
        Self::of_expression(function, Setting::Compute, Predicate::parse_function, Call::new(settings, host))
    }

    fn of_expression(
        text: &str,
        flag: Setting,
        parse: fn(&str, &[String], Limits) -> Result<Predicate, Error>,
        mut call: Call,
    ) -> Result<Warned<Self>, Error> {
        let settings = call.settings;
        if let Some((name, _)) = settings.params.first() {
            let title = wording![flag, format!(" has no `param {name}` for "), Setting::Params, " to set"];
            return Err(
                Error::new(title).with_hint("write the number in the expression, or put both in a .pp file")
            );
        }
        call.warn_of_idle(&[Setting::MaxFileSize], wording![flag, " reads no file"]);
        let inputs = settings.inputs.iter().map(|name| name.trim().to_owned()).collect_vec();
        Model::Predicate(parse(text, &inputs, settings.limits())?).opened(call)
    }

    fn opened(self, mut call: Call) -> Result<Warned<Self>, Error> {
        let model = self.checked(call.settings.assume.as_deref())?;
        model.warn_of_opening(&mut call);
        Ok(call.finish(model))
    }

    fn warn_of_opening(&self, call: &mut Call) {
        call.warn(self.warnings().iter().cloned());
        call.warn_of_repeats(Setting::Params, &call.settings.params);
        if self.interface().is_none() {
            call.warn_of_idle(&[Setting::Scale], "it applies to SBML and .net");
        }
        match self {
            Model::Program(_) => {}
            Model::Predicate(stated) => call.warn_of_idle(&[Setting::MaxInstructions], no_program(stated)),
            Model::Network(_) | Model::Kinetic(_) => call.warn_of_idle(
                &[Setting::MaxInstructions, Setting::MaxRegisters],
                "this is already a network",
            ),
        }
    }
}

//! The commands that make a network, and show it or a stage before it.

use crate::format::Format;
use crate::kinetic::ReactionSystem;
use crate::language::program::Predicate;
use crate::model::call::{Call, Host, Warned};
use crate::model::{Check, Model, Settings};
use crate::network::{Interface, Network, Target};
use crate::support::{Budget, Error, Setting, Warning, unknown_word, wording};

const COUNTS_AND_RATES: [Setting; 3] = [Setting::Input, Setting::Init, Setting::MissRate];

/// What a program passes through on its way to a network.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::EnumString, strum::VariantNames)]
#[strum(serialize_all = "lowercase", parse_err_ty = Error, parse_err_fn = unknown_stage)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Stage {
    /// The expanded program.
    Program,
    /// The paper's population machine.
    Machine,
    /// The optimised control-flow graph.
    Flow,
}

fn unknown_stage(name: &str) -> Error {
    unknown_word::<Stage>("stage", name)
}

impl Model {
    /// Makes the network, with the counts of the input if there is one.
    ///
    /// Of a model from SBML or `.net` it has only the reactions, and those must be mass action.
    pub fn compile(&self, settings: &Settings, host: &dyn Host) -> Result<Warned<Network>, Error> {
        let Warned { value: system, warnings } = self.reactions(settings, host)?;
        Ok(Warned { value: system.into_network()?, warnings })
    }

    /// Like [`Model::compile`], but a model from SBML or `.net` stays whole.
    pub fn reactions(&self, settings: &Settings, host: &dyn Host) -> Result<Warned<ReactionSystem>, Error> {
        let mut call = Call::new(settings, host);
        let system = self.started_system(&mut call)?;
        Ok(call.finish(system))
    }

    /// The reactions, ready to be [written](ReactionSystem::write). It fails if the format cannot hold them.
    pub fn export(
        &self,
        format: Format,
        settings: &Settings,
        host: &dyn Host,
    ) -> Result<Warned<ReactionSystem>, Error> {
        let mut call = Call::new(settings, host);
        let system = self.started_system(&mut call)?;
        call.warn(system.check_export(format)?);
        Ok(call.finish(system))
    }

    /// A table of the network's species, each with its source line and meaning.
    pub fn explain(&self, settings: &Settings, host: &dyn Host) -> Result<Warned<String>, Error> {
        let mut call = Call::new(settings, host);
        let system = self.started_system(&mut call)?;
        call.warn_of_idle(&COUNTS_AND_RATES, "the table of species has no counts or rates");
        Ok(call.finish(system.explain()))
    }

    /// The size at each stage, as `pp2crn check` shows it.
    pub fn measure(&self, settings: &Settings, host: &dyn Host) -> Result<Warned<Check>, Error> {
        let mut call = Call::new(settings, host);
        self.warn_of_idle_construction(&mut call);
        let (check, mut system) = match self.smallest(&mut call)?.map(ReactionSystem::Network) {
            Some(smallest) => (Check::of(&smallest).warned_by(self), smallest),
            None => self.check(settings)?,
        };
        set_only_input(system.interface_mut(), settings)?;
        call.warn_of_idle(&COUNTS_AND_RATES, "no size depends on counts or rates");
        Ok(call.finish(check))
    }

    /// An earlier stage of a program, as text.
    pub fn emit(&self, stage: Stage, settings: &Settings, host: &dyn Host) -> Result<Warned<String>, Error> {
        let Model::Program(program) = self else {
            let reason =
                " applies to a program, and a predicate, a function or a network has no earlier stage";
            return Err(Error::new(wording![Setting::Emit, reason]));
        };
        let mut call = Call::new(settings, host);
        let why = wording![Setting::Emit, " stops before the stage that uses it"];
        call.warn_of_idle(&COUNTS_AND_RATES, why.clone());
        self.smallest(&mut call)?;
        if stage != Stage::Flow {
            let later = [Setting::Target, Setting::NoOptimize, Setting::NoCompact, Setting::MaxReactions];
            call.warn_of_idle(&later, why);
        }
        Ok(call.finish(match stage {
            Stage::Program => program.to_string(),
            Stage::Machine => program.to_machine().to_string(),
            Stage::Flow => program.flow_listing(settings.compile_options())?,
        }))
    }

    /// The network, for a command that sets its inputs itself.
    pub(super) fn network(&self, call: &mut Call) -> Result<Network, Error> {
        self.system(call)?.into_network()
    }

    /// The same for a command that takes any rate law.
    pub(super) fn system(&self, call: &mut Call) -> Result<ReactionSystem, Error> {
        let system = match self.smallest(call)? {
            Some(smallest) => ReactionSystem::Network(smallest),
            None => self.build(call.settings, &Budget::unwatched(0))?.system,
        };
        match system.mass_action() {
            Some(network) => self.warn_of_idle_settings(network, call),
            None => self.warn_of_idle_counts(&system, call),
        }
        Ok(system)
    }

    /// Warns of the settings that have left no mark on the network.
    pub(super) fn warn_of_idle_settings(&self, network: &Network, call: &mut Call) {
        let settings = call.settings;
        self.warn_of_idle_construction(call);
        let miss_rate = settings.miss_rate.filter(|_| matches!(self, Model::Program(_)));
        if miss_rate.is_some_and(|rate| network.reactions().all(|reaction| reaction.rate() != rate)) {
            call.warn_of_idle(&[Setting::MissRate], "the network has no `detect` that can miss");
        }
        self.warn_of_idle_counts(network, call);
    }

    fn warn_of_idle_counts(&self, interface: &Interface, call: &mut Call) {
        let settings = call.settings;
        call.warn_of_repeats(Setting::Init, &settings.init);
        for (name, species) in interface.inputs().filter(|_| settings.has(Setting::Input)) {
            if settings.init.iter().any(|(set, _)| *set == species.name) {
                let input = wording![Setting::Input, name.map(|name| format!(" {name}")).unwrap_or_default()];
                let why = wording![Setting::Init, " sets its species, ", &species.name];
                call.warn([Warning::no_effect(input, why)]);
            }
        }
    }

    fn warn_of_idle_construction(&self, call: &mut Call) {
        let passes = [Setting::NoOptimize, Setting::NoCompact];
        match self {
            Model::Program(_) if call.settings.target == Some(Target::Paper) => {
                call.warn_of_idle(&passes, "the `paper` target is never optimised")
            }
            Model::Program(_) => {}
            Model::Predicate(stated) => {
                call.warn_of_idle(&[Setting::MissRate], no_program(stated));
                call.warn_of_idle(&passes, no_program(stated));
            }
            _ if self.interface().is_some_and(|interface| interface.target() == call.settings.target) => {
                call.warn_of_idle(&[Setting::Target], "this is already a network")
            }
            _ => {}
        }
    }

    fn started_system(&self, call: &mut Call) -> Result<ReactionSystem, Error> {
        let mut system = self.system(call)?;
        set_only_input(system.interface_mut(), call.settings)?;
        Ok(system)
    }
}

pub(super) fn no_program(stated: &Predicate) -> String {
    format!("it applies to a program, and this is a {}", stated.noun())
}

fn set_only_input(interface: &mut Interface, settings: &Settings) -> Result<(), Error> {
    match &settings.input[..] {
        [] => Ok(()),
        [input] => interface.set_input(input),
        _ => Err(Error::new(wording![
            "a network starts with one input, and ",
            Setting::Input,
            " gives several"
        ])),
    }
}

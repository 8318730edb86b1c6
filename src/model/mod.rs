//! Whatever a file holds, and each command on it. Every front end goes through this.

mod call;
mod check;
mod commands;
mod examples;
mod load;
mod negative;
mod settings;
mod trivial;

use crate::compile::synthesis::Part;
use crate::kinetic::{KineticModel, ReactionSystem};
use crate::language::claim::{Claim, Claims};
use crate::language::program::{Predicate, Program};
use crate::network::{Interface, Network};
use crate::support::{Budget, Error, Setting, Warning, wording};
use crate::verify::Level;
pub use call::{Host, Warned};
pub use check::Check;
pub use commands::{Ensemble, ListedReaction, Listing, Stage, Steps};
pub use examples::Example;
#[cfg(feature = "cli")]
pub(crate) use load::LARGEST_PROGRAM;
pub use settings::{Command, Declaration, Settings, ValueKind};

/// Whatever a file or an expression can hold. Each command is one call on it.
#[derive(Debug)]
#[non_exhaustive]
pub enum Model {
    /// A `.pp` file with procedures.
    Program(Program),
    /// A predicate or a function: an expression, or a `.pp` file without procedures.
    Predicate(Predicate),
    /// A `.crn` or JSON file, or a network that was built in code.
    Network(Network),
    /// An SBML or `.net` file.
    Kinetic(KineticModel),
}

impl From<ReactionSystem> for Model {
    fn from(system: ReactionSystem) -> Self {
        match system {
            ReactionSystem::Network(network) => Model::Network(network),
            ReactionSystem::Kinetic(model) => Model::Kinetic(model),
        }
    }
}

impl Model {
    /// What looked doubtful in the text.
    fn warnings(&self) -> &[Warning] {
        match self {
            Model::Program(program) => program.warnings(),
            Model::Predicate(predicate) => predicate.warnings(),
            Model::Network(network) => &network.warnings,
            Model::Kinetic(model) => &model.warnings,
        }
    }

    /// What the model says of itself.
    pub fn claims(&self) -> &Claims {
        match self {
            Model::Program(program) => program.claims(),
            Model::Predicate(predicate) => predicate.claims(),
            Model::Network(network) => network.claims(),
            Model::Kinetic(model) => model.claims(),
        }
    }

    /// The species whose final counts are the values of the function that it computes, if it computes one.
    pub fn outputs(&self) -> Vec<&str> {
        match self {
            Model::Predicate(function) => function.outputs(),
            _ => self
                .interface()
                .into_iter()
                .flat_map(Interface::outputs)
                .map(|output| &*output.name)
                .collect(),
        }
    }

    /// The species, inputs and votes, if the model is written as reactions.
    pub fn interface(&self) -> Option<&Interface> {
        match self {
            Model::Program(_) | Model::Predicate(_) => None,
            Model::Network(network) => Some(network),
            Model::Kinetic(model) => Some(model),
        }
    }

    /// A claim may use the parameters and functions of a `.pp` file.
    fn parse_claim(&self, text: &str) -> Result<Claim, Error> {
        match self {
            Model::Program(program) => program.parse_claim(text),
            Model::Predicate(predicate) => predicate.parse_claim(text),
            Model::Network(network) => Claim::parse_with(text, network.limits),
            Model::Kinetic(model) => Claim::parse_with(text, model.limits),
        }
    }

    /// The program, if a proof at this level is of the program itself and not of a network.
    fn program_to_prove(&self, level: Option<Level>) -> Result<Option<&Program>, Error> {
        match (self, level) {
            (_, Some(Level::Machine)) => {
                Err(Error::new("a proof is of a program or of a network, and not of a machine"))
            }
            (Model::Program(program), None | Some(Level::Program)) => Ok(Some(program)),
            (_, Some(Level::Program)) => {
                Err(Error::new("there is no program here, so a proof has only the network level"))
            }
            _ => Ok(None),
        }
    }

    /// Compiles a program, synthesises a predicate, or copies reactions. The protocol of a predicate can take many
    /// seconds to list, so that ends with the budget.
    fn build(&self, settings: &Settings, budget: &Budget) -> Result<Built, Error> {
        if let Some(interface) = self.interface() {
            check_not_compiled(interface, settings)?;
        }
        let mut parts = Vec::new();
        let mut system = match self {
            Model::Program(program) => ReactionSystem::Network(program.compile(settings.compile_options())?),
            Model::Predicate(predicate) => {
                let target = settings.target.unwrap_or_else(|| predicate.default_target());
                let synthesis = predicate.synthesize(target, budget)?;
                parts = synthesis.parts;
                ReactionSystem::Network(synthesis.network)
            }
            Model::Network(network) => ReactionSystem::Network(network.clone()),
            Model::Kinetic(model) => ReactionSystem::Kinetic(model.clone()),
        };
        for (species, count) in &settings.init {
            system.set_count(species, *count)?;
        }
        Ok(Built { system, parts })
    }

    fn build_network(&self, settings: &Settings) -> Result<Network, Error> {
        self.build(settings, &Budget::unwatched(0))?.system.into_network()
    }
}

struct Built {
    system: ReactionSystem,
    /// The constructions, if it is of a predicate.
    parts: Vec<Part>,
}

fn check_not_compiled(network: &Interface, settings: &Settings) -> Result<(), Error> {
    for setting in [Setting::Target, Setting::MissRate, Setting::NoOptimize, Setting::NoCompact] {
        let is_own_target = setting == Setting::Target && settings.target == network.target();
        if settings.has(setting) && !is_own_target {
            return Err(already_a_network(network, setting));
        }
    }
    Ok(())
}

fn already_a_network(network: &Interface, setting: Setting) -> Error {
    let hint = match (network.target(), setting) {
        (Some(_), _) => wording!["give it with the program or the expression that this was compiled from"],
        (None, Setting::Params) => {
            wording!["it has no parameters: edit its rate constants, or set a count with ", Setting::Init]
        }
        (None, _) => wording!["leave it out, since the reactions are taken as they are written"],
    };
    Error::new(wording![setting, " applies to a program, and this is already a network"]).with_hint(hint)
}

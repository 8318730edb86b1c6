//! Whatever a file holds, and each command on it. Every front end goes through this.

mod call;
mod check;
mod commands;
mod examples;
mod load;
mod negative;
mod settings;
mod trivial;

use crate::compile::protocol::CompileOptions;
use crate::compile::synthesis::Part;
use crate::kinetic::{KineticModel, ReactionSystem};
use crate::language::claim::{Claim, Claims};
use crate::language::program::{Predicate, Program};
use crate::network::{Interface, Network};
use crate::support::diagnostic::{Error, Warning};
use crate::support::wording::{Setting, wording};
use crate::verify::Level;
pub use call::{Host, Warned};
pub use check::Check;
pub use commands::{Ensemble, ListedReaction, Listing, Stage, Steps};
pub use examples::Example;
#[cfg(feature = "cli")]
pub(crate) use load::size_limit;
pub use settings::{Command, Declaration, Settings, ValueKind};

/// Whatever a file or an expression can hold. Each command is one call on it.
///
/// ```
/// use pp2crn::{Input, Model, Outcome, Settings};
///
/// let mut settings = Settings::default();
/// let model = Model::decide("a > b", &settings, &())?.value;
/// assert_eq!(model.compile(&settings, &())?.value.species_count(), 5);
///
/// settings.input = Input::parse_all("a=1..=3,b=2")?;
/// let verified = model.verify(&settings, &())?;
/// assert!(verified.value.outcome() == Outcome::Confirmed && verified.warnings.is_empty());
/// # Ok::<(), pp2crn::Error>(())
/// ```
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

/// How to make the network of a model.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BuildOptions {
    /// A predicate takes only the target of these, and a network none.
    pub compile: CompileOptions,
    /// Initial counts of species, which hold whatever the input.
    pub init: Vec<(String, u64)>,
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

    /// Parses `decides`, `assumes` and `ensures`, which may use the parameters and functions of a `.pp` file.
    fn parse_claims(&self, texts: [Option<&str>; 3]) -> Result<Claims, Error> {
        let [decides, assumes, ensures] =
            texts.map(|text| text.map(|text| self.parse_claim(text)).transpose());
        Ok(Claims { decides: decides?, assumes: assumes?, ensures: ensures?, always: None })
    }

    /// Parses one claim of any kind in the same way.
    fn parse_claim(&self, text: &str) -> Result<Claim, Error> {
        match self {
            Model::Program(program) => program.parse_claim(text),
            Model::Predicate(predicate) => predicate.parse_claim(text),
            Model::Network(network) => Claim::parse_with(text, network.limits),
            Model::Kinetic(model) => Claim::parse_with(text, model.limits),
        }
    }

    /// Compiles a program, synthesises a predicate, or copies a network.
    fn build(&self, options: &BuildOptions) -> Result<Network, Error> {
        self.build_while(options, &|| true)?.system.into_network()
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

    /// The protocol of a predicate can take many seconds to list, so that ends once `is_wanted` says no.
    fn build_while(&self, options: &BuildOptions, is_wanted: &dyn Fn() -> bool) -> Result<Built, Error> {
        if let Some(interface) = self.interface() {
            check_not_compiled(interface, options.compile)?;
        }
        let mut parts = Vec::new();
        let mut system = match self {
            Model::Program(program) => ReactionSystem::Network(program.compile(options.compile)?),
            Model::Predicate(predicate) => {
                let target = options.compile.target.unwrap_or_else(|| predicate.default_target());
                let synthesis = predicate.synthesize_while(target, is_wanted)?;
                parts = synthesis.parts;
                ReactionSystem::Network(synthesis.network)
            }
            Model::Network(network) => ReactionSystem::Network(network.clone()),
            Model::Kinetic(model) => ReactionSystem::Kinetic(model.clone()),
        };
        for (species, count) in &options.init {
            system.set_count(species, *count)?;
        }
        Ok(Built { system, parts })
    }
}

struct Built {
    system: ReactionSystem,
    /// The constructions, if it is of a predicate.
    parts: Vec<Part>,
}

fn check_not_compiled(network: &Interface, options: CompileOptions) -> Result<(), Error> {
    let settings = [
        (Setting::Target, options.target.is_some_and(|target| network.target() != Some(target))),
        (Setting::MissRate, options.miss_rate.is_some()),
        (Setting::NoOptimize, !options.optimize),
        (Setting::NoCompact, !options.compact),
    ];
    let given = settings.into_iter().find(|(_, is_given)| *is_given);
    given.map_or(Ok(()), |(setting, _)| Err(already_a_network(network, setting)))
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

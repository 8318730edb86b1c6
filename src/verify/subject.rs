//! The three levels, each as a system that the search can explore.

use super::Level;
use super::controls::{MachineControl, ProgramControl};
use super::crashes::withstands;
use super::demand::Demand;
use super::lasso::Traced;
use super::registers::{RegisterStart, RegisterSystem};
use super::report::Evidence;
use crate::compile::flow::Graph;
use crate::compile::machine::Machine;
use crate::language::claim::{Claim, Claims, Question};
use crate::language::program::Program;
use crate::network::{Disturbance, Input, LARGEST_COUNT, Network, Probe, Table, Target};
use crate::search::NetworkSystem;
use crate::support::{Error, Setting, nearest, wording};

/// What is verified.
#[derive(Clone, Copy, Debug)]
pub enum Subject<'a> {
    /// A program as written.
    Program(&'a Program),
    /// The machine that a program lowers to.
    Machine(&'a Program),
    /// A network.
    Network(&'a Network),
}

/// A subject with what all its inputs share.
pub(super) enum Prepared<'a> {
    Program(&'a Program, Graph),
    Machine(&'a Program, Machine),
    Network(&'a Network, Table),
}

/// Work on a system of any level. The work is generic so that the search is compiled for each.
pub(super) trait Task {
    type Found;

    fn run(self, system: impl Traced) -> Result<Self::Found, Error>;
}

impl<'a> Subject<'a> {
    pub(super) fn level(self) -> Level {
        match self {
            Subject::Program(_) => Level::Program,
            Subject::Machine(_) => Level::Machine,
            Subject::Network(_) => Level::Network,
        }
    }

    pub(crate) fn input_names(self) -> Vec<String> {
        match self {
            Subject::Program(program) | Subject::Machine(program) => program.input_names(),
            Subject::Network(network) => network.input_names(),
        }
    }

    pub(super) fn target(self) -> Option<Target> {
        if let Subject::Network(network) = self { network.target } else { None }
    }

    pub(super) fn prepare(self, crashes: u64) -> Result<Prepared<'a>, Error> {
        Ok(match self {
            Subject::Program(program) => Prepared::Program(program, Graph::new(program)),
            Subject::Machine(program) => Prepared::Machine(program, program.to_machine()),
            Subject::Network(network) => {
                Prepared::Network(network, network.disturbed_table(crashes > 0, false)?)
            }
        })
    }

    /// The subject's own claims, but for those that are given. The names in them are checked.
    pub(crate) fn claims(self, given: &Claims) -> Result<Claims, Error> {
        let claims = self.claims_as_written(given)?;
        claims.require_meant().map(|()| claims)
    }

    /// The same, even if a claim cannot be meant as it is read. A saved trace of such a claim still replays.
    pub(super) fn claims_as_written(self, given: &Claims) -> Result<Claims, Error> {
        let claims = given.or(match self {
            Subject::Program(program) | Subject::Machine(program) => program.claims(),
            Subject::Network(network) => network.claims(),
        });
        claims.check_names(&self.input_names(), |name| self.probe(name).map(drop))?;
        Ok(claims)
    }

    /// Fails if an output is to be judged or reported, and the subject can have none.
    pub(crate) fn require_output(self, claims: &Claims) -> Result<(), Error> {
        let needs_output = claims.decides.is_some() || !claims.has_any();
        if needs_output && matches!(self, Subject::Network(network) if !network.has_voters()) {
            let how = "list them in lines `#! true: A B` and `#! false: C`, or claim its counts with ";
            let error = Error::new("the network has no voters, so it has no output to verify");
            return Err(error.with_hint(wording![how, Setting::Ensure]));
        }
        Ok(())
    }

    /// What a name in brackets counts.
    pub(crate) fn probe(self, name: &str) -> Result<Probe, Error> {
        let registers = match self {
            Subject::Network(network) => return network.probe(name),
            Subject::Program(program) | Subject::Machine(program) => &program.registers,
        };
        registers.iter().position(|register| register == name).map(Probe::Register).ok_or_else(|| {
            let hint = match nearest(name, registers.iter().map(String::as_str)) {
                Some(similar) => format!("did you mean `{similar}`?").into(),
                None => wording!["a species has a count only with ", Setting::Level.set_to("network")],
            };
            Error::new(format!("the program has no register `{name}`")).with_hint(hint)
        })
    }

    /// What the claims ask for one input, or why it is left out. An input that does not fit is an error.
    pub(super) fn demand(
        self,
        claims: &Claims,
        input: Option<&Input>,
        disturbance @ Disturbance { noise, crashes }: Disturbance,
    ) -> Result<Result<Demand<'a>, Evidence>, Error> {
        let question = match self {
            Subject::Network(network) => {
                let start = network.start(input)?;
                if noise == 0 && network.is_empty_start(&start, input) {
                    return Ok(Err(Evidence::Empty));
                }
                network.question(&start, noise)?
            }
            _ if noise > 0 || crashes > 0 => {
                let setting = if noise > 0 { Setting::Noise } else { Setting::Crashes };
                let hint = wording!["use ", setting, " with ", Setting::Level.set_to("network")];
                return Err(Error::new("only a network has stray molecules and crashes").with_hint(hint));
            }
            Subject::Program(program) | Subject::Machine(program) => {
                let counts = counts_for(program, input)?;
                let total = counts.iter().sum();
                Question { total, named: program.input_names().into_iter().zip(counts).collect() }
            }
        };
        let holds =
            |claim: &Option<Claim>| claim.as_ref().map(|claim| claim.holds_for(&question)).transpose();
        if holds(&claims.assumes)? == Some(false) {
            return Ok(Err(Evidence::NotAssumed));
        }
        if let Subject::Network(network) = self
            && crashes > 0
            && !withstands(network, &network.start(input)?, disturbance, claims.decides.as_ref())?
        {
            return Ok(Err(Evidence::Fragile));
        }
        let (answer, ensures, always) =
            (holds(&claims.decides)?, claims.ensures.clone(), claims.always.clone());
        Ok(Ok(Demand {
            subject: self,
            input: input.cloned(),
            disturbance,
            question,
            answer,
            ensures,
            always,
        }))
    }
}

impl Prepared<'_> {
    /// Does the task on the system whose runs the demand is about.
    pub fn with_system<T: Task>(&self, demand: &Demand, task: T) -> Result<T::Found, Error> {
        let (input, Disturbance { noise, crashes }) = (demand.input.as_ref(), demand.disturbance);
        let start = |program: &Program| {
            counts_for(program, input).map(|counts| match &program.inputs[..] {
                [] => RegisterStart::AnySpread(counts[0]),
                inputs => {
                    RegisterStart::Given(inputs.iter().map(|register| register.raw()).zip(counts).collect())
                }
            })
        };
        match self {
            Self::Program(program, graph) => {
                task.run(RegisterSystem::new(program, ProgramControl::new(program, graph), start(program)?))
            }
            Self::Machine(program, machine) => {
                task.run(RegisterSystem::new(program, MachineControl(machine), start(program)?))
            }
            Self::Network(..) if crashes > LARGEST_COUNT => {
                Err(Error::limit(wording![Setting::Crashes, " overflows: the largest count is 2^63 - 1"]))
            }
            Self::Network(network, table) => {
                let start = network.start(input)?.into_iter().chain([crashes]);
                task.run(NetworkSystem::new(network, table, start, noise))
            }
        }
    }
}

fn counts_for(program: &Program, input: Option<&Input>) -> Result<Vec<u64>, Error> {
    let missing = || {
        Error::new("there is no input to verify")
            .with_hint(wording!["give some, as in ", Input::sample("0..=9", &program.input_names())])
    };
    input.ok_or_else(missing)?.counts_for(&program.input_names())
}

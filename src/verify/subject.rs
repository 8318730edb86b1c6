//! The three levels, each as a system that the search can explore.

use super::controls::{MachineControl, ProgramControl};
use super::lasso::Traced;
use super::registers::{RegisterStart, RegisterSystem};
use super::{Level, VerifyOptions};
use crate::claim::{Claim, Question};
use crate::diagnostic::Error;
use crate::flow::Graph;
use crate::machine::Machine;
use crate::network::{Input, Network, Table, Target};
use crate::program::Program;
use crate::search::NetworkSystem;

/// What is verified.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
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

/// Work on a system of any level. It is generic so that the search is compiled for each.
pub(super) trait Task {
    type Result;

    fn run(self, system: impl Traced) -> Self::Result;
}

impl<'a> Subject<'a> {
    pub(super) fn level(self) -> Level {
        match self {
            Subject::Program(_) => Level::Program,
            Subject::Machine(_) => Level::Machine,
            Subject::Network(_) => Level::Network,
        }
    }

    pub(super) fn target(self) -> Option<Target> {
        if let Subject::Network(network) = self { network.target } else { None }
    }

    pub(super) fn prepare(self) -> Result<Prepared<'a>, Error> {
        Ok(match self {
            Subject::Program(program) => Prepared::Program(program, Graph::new(program)),
            Subject::Machine(program) => Prepared::Machine(program, program.to_machine()),
            Subject::Network(network) => {
                network.require_voters()?;
                Prepared::Network(network, Table::new(network)?)
            }
        })
    }

    pub(super) fn claim(self, options: &VerifyOptions) -> Option<Claim> {
        match self {
            Subject::Program(program) | Subject::Machine(program) => {
                options.claim.clone().or_else(|| program.claim())
            }
            Subject::Network(_) => options.claim.clone(),
        }
    }

    /// The claimed answer. It also rejects an input that does not fit.
    pub(super) fn claimed(
        self,
        claim: Option<&Claim>,
        input: Option<&Input>,
        noise: u64,
    ) -> Result<Option<bool>, Error> {
        let question = match self {
            Subject::Network(network) => network.question(&network.start(input)?, noise)?,
            _ if noise > 0 => {
                return Err(Error::new("only a network has stray molecules")
                    .with_hint("use --noise with `--level network`"));
            }
            Subject::Program(program) | Subject::Machine(program) => {
                let counts = counts_for(program, input)?;
                Question {
                    total: counts.iter().sum(),
                    named: program.input_names().into_iter().zip(counts).collect(),
                }
            }
        };
        claim.map(|claim| claim.holds_for(&question)).transpose()
    }
}

impl Network {
    pub(super) fn require_voters(&self) -> Result<(), Error> {
        if self.has_voters() {
            return Ok(());
        }
        Err(Error::new("the network has no voters, so it has no output to verify")
            .with_hint("list them in lines `#! true: A B` and `#! false: C`"))
    }
}

impl Prepared<'_> {
    pub fn with_system<T: Task>(
        &self,
        input: Option<&Input>,
        noise: u64,
        task: T,
    ) -> Result<T::Result, Error> {
        let start = |program: &Program| {
            counts_for(program, input).map(|counts| match &program.inputs[..] {
                [] => RegisterStart::AnySpread(counts[0]),
                inputs => {
                    RegisterStart::Given(inputs.iter().map(|register| register.raw()).zip(counts).collect())
                }
            })
        };
        Ok(match self {
            Self::Program(program, graph) => {
                task.run(RegisterSystem::new(program, ProgramControl::new(program, graph), start(program)?))
            }
            Self::Machine(program, machine) => {
                task.run(RegisterSystem::new(program, MachineControl(machine), start(program)?))
            }
            Self::Network(network, table) => {
                task.run(NetworkSystem::new(network, table, network.start(input)?.into_iter(), noise))
            }
        })
    }
}

fn counts_for(program: &Program, input: Option<&Input>) -> Result<Vec<u64>, Error> {
    let missing = || Error::new("there is no input to verify").with_hint("give some, as in `--input 0..=9`");
    input.ok_or_else(missing)?.counts_for(&program.input_names())
}

//! The three levels, each as a system that the search can explore.

use super::Level;
use super::controls::{MachineControl, ProgramControl};
use super::crashes::withstands;
use super::demand::Demand;
use super::lasso::Traced;
use super::registers::{RegisterStart, RegisterSystem};
use crate::compile::flow::Graph;
use crate::compile::machine::Machine;
use crate::language::claim::{Claims, Question};
use crate::language::program::Program;
use crate::network::{Disturbance, Input, LARGEST_COUNT, Network, Probe, Table, Target};
use crate::search::NetworkSystem;
use crate::support::diagnostic::{Error, nearest};
use crate::support::wording::{Setting, wording};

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

/// Why an input is not judged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum LeftOut {
    NotAssumed,
    /// It starts a network with no molecule at all.
    Empty,
    /// Crashes could change its answer, or leave none of it.
    Fragile,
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

    pub(super) fn input_names(self) -> Vec<String> {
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

    /// The subject's own claims, but for those that are given. Their names are checked.
    pub(crate) fn claims(self, given: &Claims) -> Result<Claims, Error> {
        let claims = self.claims_as_written(given)?;
        claims.require_meant().map(|()| claims)
    }

    /// The same, even if a claim cannot be meant as it is read. A saved trace of such a claim still replays.
    pub(super) fn claims_as_written(self, given: &Claims) -> Result<Claims, Error> {
        let (own, input_names) = match self {
            Subject::Program(program) | Subject::Machine(program) => {
                (program.claims(), program.input_names())
            }
            Subject::Network(network) => (network.claims(), network.input_names()),
        };
        let claims = given.or(own);
        claims.check_names(&input_names, |name| self.probe(name).map(drop))?;
        Ok(claims)
    }

    /// Fails if an output is to be judged or reported, and the subject can have none.
    pub(crate) fn require_output(self, claims: &Claims) -> Result<(), Error> {
        let needs_output = claims.decides.is_some() || !claims.has_any();
        match self {
            Subject::Network(network) if needs_output && !network.has_voters() => Err(Error::new(
                "the network has no voters, so it has no output to verify",
            )
            .with_hint(wording![
                "list them in lines `#! true: A B` and `#! false: C`, or claim its counts with ",
                Setting::Ensure
            ])),
            _ => Ok(()),
        }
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

    /// What the claims ask for one input, unless it is left out. It also rejects an input that does not fit.
    pub(super) fn demand(
        self,
        claims: &Claims,
        input: Option<&Input>,
        disturbance @ Disturbance { noise, crashes }: Disturbance,
    ) -> Result<Result<Demand, LeftOut>, Error> {
        let question = match self {
            Subject::Network(network) => {
                let start = network.start(input)?;
                if noise == 0 && network.is_empty_start(&start, input) {
                    return Ok(Err(LeftOut::Empty));
                }
                let question = network.question(&start, noise)?;
                let is_assumed =
                    claims.assumes.as_ref().map_or(Ok(true), |claim| claim.holds_for(&question))?;
                if crashes > 0
                    && is_assumed
                    && !withstands(network, &start, disturbance, claims.decides.as_ref())?
                {
                    return Ok(Err(LeftOut::Fragile));
                }
                question
            }
            _ if noise > 0 || crashes > 0 => {
                return Err(Error::new("only a network has stray molecules and crashes").with_hint(
                    wording![
                        "use ",
                        if noise > 0 { Setting::Noise } else { Setting::Crashes },
                        " with ",
                        Setting::Level.set_to("network")
                    ],
                ));
            }
            Subject::Program(program) | Subject::Machine(program) => {
                let counts = counts_for(program, input)?;
                Question {
                    total: counts.iter().sum(),
                    named: program.input_names().into_iter().zip(counts).collect(),
                }
            }
        };
        if let Some(assumption) = &claims.assumes
            && !assumption.holds_for(&question)?
        {
            return Ok(Err(LeftOut::NotAssumed));
        }
        let answer = claims.decides.as_ref().map(|claim| claim.holds_for(&question)).transpose()?;
        Ok(Ok(Demand { answer, ensures: claims.ensures.clone(), always: claims.always.clone(), question }))
    }
}

impl Prepared<'_> {
    pub fn with_system<T: Task>(
        &self,
        input: Option<&Input>,
        Disturbance { noise, crashes }: Disturbance,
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
                if crashes > LARGEST_COUNT {
                    return Err(Error::limit(wording![
                        Setting::Crashes,
                        " overflows: the largest count is 2^63 - 1"
                    ]));
                }
                let start = network.start(input)?.into_iter().chain([crashes]);
                task.run(NetworkSystem::new(network, table, start, noise))
            }
        })
    }
}

fn counts_for(program: &Program, input: Option<&Input>) -> Result<Vec<u64>, Error> {
    let missing = || {
        Error::new("there is no input to verify")
            .with_hint(wording!["give some, as in ", Input::sample("0..=9", &program.input_names())])
    };
    input.ok_or_else(missing)?.counts_for(&program.input_names())
}

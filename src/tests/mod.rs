//! Tests that look inside the stages. Those that use the product as a user does are in `tests/`.

mod analysis;
mod claims;
mod compaction;
pub mod expressions;
mod fractions;
mod functions;
pub mod generate;
mod grammar;
mod interpreter;
mod lemmas;
pub mod predicates;
mod properties;
pub mod reference;
mod synthesis;

use crate::compile::synthesis::Synthesis;
use crate::language::program::{Parsed, Predicate, Program, only_bundled};
use crate::simulate::Job;
use crate::support::{Budget, Limits, UNWATCHED};
use crate::{Error, Network, ReactionSystem, Simulation, Source, Target};

pub fn parse(text: &str) -> Program {
    Program::parse(&Source::new("test.pp", text)).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// The seeds of a property test. `PP2CRN_EFFORT=100` tries a hundred times as many.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..usual * std::env::var("PP2CRN_EFFORT").map_or(1, |effort| effort.parse().unwrap())
}

impl Network {
    pub(crate) fn parse(source: &Source) -> Result<Self, Error> {
        crate::format::read(source, None, None, &[], Default::default())?.into_network()
    }

    pub(crate) fn simulate(&self, options: &Job) -> Result<Simulation, Error> {
        ReactionSystem::Network(self.clone()).simulate(options, UNWATCHED, None)
    }
}

impl Program {
    pub(crate) fn parse(source: &Source) -> Result<Self, Error> {
        Self::parse_with(source, &[], Limits::default())
    }

    pub(crate) fn parse_with(
        source: &Source,
        parameters: &[(&str, &str)],
        limits: Limits,
    ) -> Result<Self, Error> {
        match Parsed::parse_importing(source, parameters, limits, &mut only_bundled)? {
            Parsed::Program(program) => Ok(program),
            Parsed::Predicate(_) => panic!("{} has no `main`", source.name()),
        }
    }
}

impl Predicate {
    pub(crate) fn synthesized(&self, target: Target) -> Result<Synthesis, Error> {
        self.synthesize(target, &Budget::unwatched(0))
    }

    pub(crate) fn parse(text: &str) -> Result<Self, Error> {
        Self::parse_over(text, &[], Limits::default())
    }
}

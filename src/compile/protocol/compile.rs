//! Gives a protocol its rates and claims, and makes a network of it.

use super::{Pace, Protocol, Rules};
use crate::compile::flow::Passes;
use crate::language::program::Program;
use crate::network::{Network, NetworkBuilder, Reaction, ReactionStream, Target, Total};
use crate::support::diagnostic::Error;

/// How to compile. The default is what `pp2crn input.pp` does.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct CompileOptions {
    /// `None` for [`Program::default_target`].
    pub target: Option<Target>,
    /// Whether to shrink the network. The `paper` target is never optimised.
    pub optimize: bool,
    /// Whether a large program, or a large class of swapped registers, gets its smaller form. Without
    /// it, every copy of a procedure and every arrangement of swapped registers is kept.
    pub compact: bool,
    /// The rate constant of a missed `detect`. With `None`, which is all that `paper` takes, the compiler chooses.
    pub miss_rate: Option<f64>,
}

impl Default for CompileOptions {
    fn default() -> Self {
        Self { target: None, optimize: true, compact: true, miss_rate: None }
    }
}

impl From<Target> for CompileOptions {
    fn from(target: Target) -> Self {
        Self { target: Some(target), ..Self::default() }
    }
}

impl CompileOptions {
    fn passes(&self) -> Passes {
        Passes { optimize: self.optimize, compact: self.compact }
    }
}

#[derive(Debug)]
struct RatedRules {
    rules: Rules,
    miss_rate: f64,
}

impl ReactionStream for RatedRules {
    fn count(&self) -> u64 {
        self.rules.count()
    }

    fn iter(&self) -> Box<dyn Iterator<Item = Reaction> + '_> {
        Box::new(self.rules.iter().map(|rule| {
            let rate = if rule.pace == Pace::Miss { self.miss_rate } else { 1.0 };
            Reaction::between(&rule.reactants, &rule.products, rate)
        }))
    }
}

impl Program {
    /// Compiles to a network that starts with input 0, and has the program's claims.
    pub fn compile(&self, options: CompileOptions) -> Result<Network, Error> {
        let target = options.target.unwrap_or(self.default_target());
        let miss_rate = self.miss_rate(options, target)?;
        self.network_of(Protocol::new(self, target, options.passes())?, target, miss_rate)
    }

    pub(crate) fn network_of(
        &self,
        protocol: Protocol,
        target: Target,
        miss_rate: f64,
    ) -> Result<Network, Error> {
        let Protocol { mut states, rules, inputs, offset, registers, midway } = protocol;
        states[inputs[0].species].initial += offset;
        let units = registers.iter().flat_map(|register| register.units.iter().copied());

        let mut builder = NetworkBuilder::with_limits(self.limits());
        for state in states {
            builder.add_species(state);
        }
        builder.stream = Some(Box::new(RatedRules { rules, miss_rate }));
        builder.target = Some(target);
        // An election turns every agent beyond the offset into a unit.
        builder.total =
            Some(if target == Target::Leader { Total::Species(units.collect()) } else { Total::All });
        builder.inputs = inputs;
        builder.offset = offset;
        builder.registers = registers;
        builder.midway = midway;
        builder.claims = self.claims().clone();
        builder.build()
    }

    /// The control-flow graph that `leader` or `protocol` is built from, as text.
    pub fn flow_listing(&self, options: CompileOptions) -> Result<String, Error> {
        match options.target.unwrap_or(self.default_target()) {
            Target::Paper => {
                Err(Error::new("the `paper` target has no flow graph")
                    .with_hint("it is built from the machine"))
            }
            target => Ok(self.flow_graph(target, options.passes())?.listing(self)),
        }
    }
}

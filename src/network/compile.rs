//! Program to network.

use std::sync::Arc;

use super::{Network, Reactions, Target};
use crate::diagnostic::Error;
use crate::program::Program;
use crate::protocol::Protocol;

/// How to compile. The default is what `pp2crn input.pp` does.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct CompileOptions {
    /// `None` for [`Program::default_target`].
    pub target: Option<Target>,
    /// Whether to shrink the network. The `paper` target is never optimised.
    pub optimize: bool,
    /// The rate constant of a missed `detect`. `None` means 1, and is all that `paper` takes.
    pub miss_rate: Option<f64>,
}

impl Default for CompileOptions {
    fn default() -> Self {
        Self { target: None, optimize: true, miss_rate: None }
    }
}

impl From<Target> for CompileOptions {
    fn from(target: Target) -> Self {
        Self { target: Some(target), ..Self::default() }
    }
}

impl Program {
    /// Compiles to a network that starts with input 0.
    pub fn compile(&self, options: CompileOptions) -> Result<Network, Error> {
        let target = options.target.unwrap_or(self.default_target());
        let miss_rate = options.miss_rate.unwrap_or(1.0);
        if !(miss_rate.is_normal() && miss_rate > 0.0) {
            return Err(Error::new(format!("the miss rate must be a positive number, not {miss_rate:?}"))
                .with_hint("a program relies on its detects missing sooner or later; try 1e-9"));
        }
        if target == Target::Paper && options.miss_rate.is_some() {
            return Err(Error::new("the `paper` target takes no miss rate")
                .with_note("it is the paper's protocol as written, with all rates 1, where a miss is a meeting with any other agent")
                .with_hint("use `--miss-rate` with `--target protocol` or `--target leader`"));
        }
        let Protocol { mut states, rules, inputs, offset, registers } =
            Protocol::new(self, target, options.optimize)?;
        states[inputs[0].state].initial += offset;
        Ok(Network {
            target: Some(target),
            inputs,
            offset,
            registers,
            limits: self.limits(),
            reactions: Arc::new(Reactions::Compiled { rules, miss_rate }),
            ..Network::new(states, Vec::new())
        })
    }

    /// The control-flow graph that `leader` or `protocol` is built from, as text.
    pub fn flow_listing(&self, options: CompileOptions) -> Result<String, Error> {
        match options.target.unwrap_or(self.default_target()) {
            Target::Paper => {
                Err(Error::new("the `paper` target has no flow graph")
                    .with_hint("it is built from the machine"))
            }
            target => Ok(self.flow_graph(target, options.optimize)?.listing(self)),
        }
    }
}

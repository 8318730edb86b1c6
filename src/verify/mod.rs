//! Whether a program, machine or network decides what is claimed.

mod always;
mod controls;
mod crashes;
mod demand;
mod exhaustive;
mod judge;
mod lasso;
mod memo;
mod ranges;
mod refuter;
mod registers;
mod replay;
mod report;
mod sampled;
mod subject;
mod summary;
mod trace;

use serde::{Deserialize, Serialize};

use crate::language::claim::{Claim, Claims};
use crate::network::{Disturbance, Input};
use crate::support::diagnostic::Error;
use crate::support::words::unknown_word;
pub(crate) use controls::ProgramControl;
pub(crate) use demand::Condition;
pub(crate) use refuter::{Found, Refuter};
pub(crate) use registers::{Action, Control};
pub use report::{Outcome, Verification};
pub use subject::Subject;
pub use trace::Trace;

/// What to check, and within which limits.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct VerifyOptions {
    /// With none, a network is checked from its own counts.
    pub inputs: Vec<Input>,
    /// `None` for the subject's `decides` line. With nothing claimed, the answers are only reported.
    pub claim: Option<Claim>,
    /// `None` for the subject's `assumes` line.
    pub assumes: Option<Claim>,
    /// `None` for the subject's `ensures` line.
    pub ensures: Option<Claim>,
    /// `None` for the subject's `always` line.
    pub always: Option<Claim>,
    /// Stray molecules to add to a network's start.
    pub noise: u64,
    /// The most molecules of a network that vanish, at any moments.
    pub crashes: u64,
    /// The most configurations for one input.
    pub max_configurations: u64,
    /// The most bytes for one input.
    pub max_memory: u64,
}

impl Default for VerifyOptions {
    fn default() -> Self {
        Self {
            inputs: Vec::new(),
            claim: None,
            assumes: None,
            ensures: None,
            always: None,
            noise: 0,
            crashes: 0,
            max_configurations: 200_000_000,
            max_memory: 3 << 30,
        }
    }
}

impl VerifyOptions {
    fn claims(&self) -> Claims {
        Claims {
            decides: self.claim.clone(),
            assumes: self.assumes.clone(),
            ensures: self.ensures.clone(),
            always: self.always.clone(),
        }
    }

    fn disturbance(&self) -> Disturbance {
        Disturbance { noise: self.noise, crashes: self.crashes }
    }
}

/// The stage whose runs are checked.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    strum::Display,
    strum::EnumString,
    strum::VariantNames,
)]
#[strum(serialize_all = "lowercase", parse_err_ty = Error, parse_err_fn = unknown_level)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Level {
    /// The program, from every spread of the total and both outputs.
    Program,
    /// The paper's population machine, from the same starts.
    Machine,
    /// The reactions, from the input molecules.
    Network,
}

fn unknown_level(name: &str) -> Error {
    unknown_word::<Level>("level", name)
}

/// How runs are checked.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Serialize, strum::Display, strum::EnumString, strum::VariantNames,
)]
#[strum(serialize_all = "lowercase", parse_err_ty = Error, parse_err_fn = unknown_method)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    /// Every fair run.
    Exhaustive,
    /// Sampled runs of the network.
    Gillespie,
}

fn unknown_method(name: &str) -> Error {
    unknown_word::<Method>("method", name)
}

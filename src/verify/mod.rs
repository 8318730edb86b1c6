//! Whether a program, machine or network decides what is claimed.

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

use crate::language::claim::Claims;
use crate::network::{Disturbance, Input};
use crate::support::{Error, unknown_word};
pub(crate) use controls::ProgramControl;
pub(crate) use demand::Condition;
pub(crate) use refuter::{Found, Lead, Refuter};
pub(crate) use registers::{Action, Control};
pub use report::{Outcome, Verification};
pub use subject::Subject;
pub use trace::Trace;

/// What to check, and within which limits.
#[derive(Clone, Debug)]
pub struct VerifyOptions {
    /// With none, a network is checked from its own counts.
    pub inputs: Vec<Input>,
    /// In place of the subject's own. With nothing claimed, the answers are only reported.
    pub claims: Claims,
    pub disturbance: Disturbance,
    /// For one input.
    pub max_configurations: u64,
    /// In bytes, for one input.
    pub max_memory: u64,
}

impl Default for VerifyOptions {
    fn default() -> Self {
        let (inputs, claims, disturbance) = Default::default();
        Self { inputs, claims, disturbance, max_configurations: 200_000_000, max_memory: 3 << 30 }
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

//! The kinds of network that can be asked for.

use serde::{Deserialize, Serialize};

use crate::support::{Error, unknown_word};

/// The construction that turns a program, a predicate or a function into reactions.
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
#[strum(serialize_all = "lowercase", parse_err_ty = Error, parse_err_fn = unknown_target)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Target {
    /// A population protocol with all of the paper's guarantees and linearly many reactions.
    Protocol,
    /// Usually the smallest. It starts with a few single molecules beside the input.
    Leader,
    /// For a predicate or a function: like `Leader`, but it starts from the inputs alone.
    Leaderless,
    /// Appendix B of the paper as written, with quadratically many reactions.
    Paper,
}

fn unknown_target(name: &str) -> Error {
    unknown_word::<Target>("target", name)
}

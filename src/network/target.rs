//! The kinds of network that can be asked for.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::support::diagnostic::Error;

/// The construction that turns a program, a predicate or a function into reactions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Target {
    /// A population protocol with all of the paper's guarantees and linearly many reactions.
    Protocol,
    /// Usually the smallest. It starts with a few single molecules beside the input.
    Leader,
    /// Appendix B of the paper as written, with quadratically many reactions.
    Paper,
    /// For a predicate or a function: like `Leader`, but it starts from the inputs alone.
    Leaderless,
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(match self {
            Target::Protocol => "protocol",
            Target::Leader => "leader",
            Target::Paper => "paper",
            Target::Leaderless => "leaderless",
        })
    }
}

impl FromStr for Target {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        [Target::Protocol, Target::Leader, Target::Leaderless, Target::Paper]
            .into_iter()
            .find(|target| target.to_string() == name)
            .ok_or_else(|| {
                Error::new(format!("unknown target `{name}`"))
                    .with_hint("the targets are protocol, leader, leaderless and paper")
            })
    }
}

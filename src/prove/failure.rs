//! Why a step of a proof has no result.

use crate::support::budget::{Exceeded, Halt};
use crate::support::diagnostic::Error;

#[derive(Debug)]
pub enum Failure {
    Halt(Halt),
    /// Some methods have given up for these reasons, and another has reached a limit.
    Both(String, Halt),
    Mistake(Error),
}

impl From<Halt> for Failure {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Mistake(mistake) => Failure::Mistake(mistake),
            other => Failure::Halt(other),
        }
    }
}

impl From<Exceeded> for Failure {
    fn from(exceeded: Exceeded) -> Self {
        Failure::Halt(exceeded.into())
    }
}

impl From<Error> for Failure {
    fn from(mistake: Error) -> Self {
        Failure::Mistake(mistake)
    }
}

/// A proof for no input at all would read like any other.
pub fn nothing_assumed() -> Error {
    Error::new("there is nothing to prove: what is assumed leaves out every input")
}

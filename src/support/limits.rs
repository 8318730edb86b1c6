//! Bounds that turn a runaway compilation into an error.

use crate::support::{Error, Setting};

/// How large a program may grow while it is compiled.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// Steps of compile-time evaluation. Arithmetic on long integers counts as several.
    pub expansion: u64,
    /// Statements, conditions and procedure copies after expansion.
    pub instructions: u64,
    /// Registers, with a pair counted as two.
    pub registers: u64,
    /// The length of a compile-time integer.
    pub integer_bits: u64,
    /// Reactions held in memory. Ten times as many may be streamed.
    pub reactions: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            expansion: 10_000_000,
            instructions: 500_000,
            registers: 100_000,
            integer_bits: 1 << 22,
            reactions: 10_000_000,
        }
    }
}

impl Limits {
    pub(crate) fn allow_reactions(&self, needed: u64) -> Result<(), Error> {
        if needed <= self.reactions {
            return Ok(());
        }
        Err(Error::limit(format!("the network needs more than {} reactions in memory", self.reactions))
            .raised_by(Setting::MaxReactions))
    }
}

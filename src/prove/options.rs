//! What to prove, and within which limits.

use std::time::Duration;

use crate::language::claim::Claims;

#[derive(Clone, Debug)]
pub struct ProveOptions {
    /// Each replaces the subject's own. With nothing claimed, a program's predicate is only reported.
    pub claims: Claims,
    /// After this long the outcome is undecided.
    pub timeout: Duration,
    /// The most bytes that the sets or the searches may take.
    pub max_memory: u64,
    /// For a network: every choice of this many stray molecules, or with `None`, of any number.
    pub noise: Option<u64>,
    /// For a network: the most molecules that vanish, at any moments.
    pub crashes: u64,
    /// Lets the solver finish its proof when another method was faster.
    pub certificate: bool,
    /// Whether the outside solver begins at once, in place of the built-in one.
    pub eager_solver: bool,
}

impl Default for ProveOptions {
    fn default() -> Self {
        Self {
            claims: Claims::default(),
            timeout: Duration::from_secs(60),
            max_memory: 3 << 30,
            noise: Some(0),
            crashes: 0,
            certificate: false,
            eager_solver: false,
        }
    }
}

//! What to prove, and within which limits.

use std::time::Duration;

use crate::language::claim::Claims;
use crate::support::wording::{Setting, Wording, wording};

/// What to prove, and within which limits.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ProveOptions {
    /// Each replaces the subject's own. With nothing claimed, a program's predicate is only reported.
    pub claims: Claims,
    /// After this long the outcome is undecided.
    pub timeout: Duration,
    /// The most bytes that the sets or the searches may take.
    pub max_memory: u64,
    /// For a network: every choice of this many stray molecules.
    pub noise: u64,
    /// For a network: any number of them, in place of `noise`.
    pub any_noise: bool,
    /// For a network: the most molecules that vanish, at any moments.
    pub crashes: u64,
    /// Lets a solver, if there is one, finish its proof when another method was faster. The default is true.
    pub certificate: bool,
    /// Whether the solver begins at once, or only after a moment and after pp2crn's own. The default is true.
    pub eager_solver: bool,
}

impl Default for ProveOptions {
    fn default() -> Self {
        Self {
            claims: Claims::default(),
            timeout: Duration::from_secs(60),
            max_memory: 3 << 30,
            noise: 0,
            any_noise: false,
            crashes: 0,
            certificate: true,
            eager_solver: true,
        }
    }
}

impl ProveOptions {
    pub(super) fn time_is_up(&self) -> Wording {
        let seconds = self.timeout.as_secs_f64();
        wording![format!("there is no answer after {seconds} s; raise the limit with "), Setting::Timeout]
    }
}

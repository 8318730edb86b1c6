//! What the library leaves to its caller: files, memory, randomness and the solver's process.

#![allow(clippy::disallowed_methods, clippy::disallowed_types, reason = "this is outside the core")]

mod destination;
mod files;
mod memory;
mod solver;

use crate::Error;
use crate::support::{Setting, wording};
use rand::TryRng;

pub use destination::{Destination, format_for};
pub use files::{open, read};
pub use memory::{in_use as memory_in_use, usable as usable_memory};
pub use solver::start_solver;

/// Short enough to type, and to survive JSON readers that use doubles.
pub fn random_seed() -> Result<u64, Error> {
    let seed = rand::rngs::SysRng.try_next_u32();
    seed.map(u64::from).map_err(|cause| {
        Error::new(format!("cannot choose a seed: {cause}")).with_hint(wording!["give ", Setting::Seed])
    })
}

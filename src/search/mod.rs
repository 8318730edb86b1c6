//! One search engine for programs, machines and networks.
//!
//! In a finite graph, the configurations that a fair run visits infinitely often are a bottom
//! strongly connected component, and each reachable one is the end of some fair run.

use crate::support::{Budget, Exceeded};

mod bottoms;
mod networks;
mod paths;
mod spreads;
mod stability;
mod store;

pub use bottoms::{Bottom, find_bottom, for_each_component};
pub use networks::NetworkSystem;
pub use paths::shortest_path;
pub use spreads::for_each_spread;
pub use stability::{Future, Stability};
pub use store::{Counts, Store};

/// A system numbers its configurations, densely enough to index an array.
pub type Id = u32;

/// Not a configuration: its successors are the starts.
pub const ROOT: Id = 0;

pub trait System {
    /// Appends the successors, and numbers those that are new.
    fn successors(&mut self, id: Id, out: &mut Vec<Id>, budget: &mut Budget) -> Result<(), Exceeded>;

    /// More than any id so far.
    fn id_bound(&self) -> usize;
}

//! What a network keeps of the model that it was read from.

use std::any::Any;
use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};

use super::{Network, SpeciesId};
use crate::support::diagnostic::Error;

/// A model can have a count inside a rate constant, or inside another initial count.
pub trait Origin: Any + Debug + Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Changes all else in the network that depends on this initial count. If it fails, it changes nothing.
    fn follow(&self, network: &mut Network, species: SpeciesId, count: u64) -> Result<(), Error>;

    /// Whether the model has a rule or a parameter of this name.
    fn has_value(&self, name: &str) -> bool;
}

//! Each command as one call on [`Model`](super::Model), with its defaults and its warnings.

mod analyze;
mod compile;
mod listing;
mod open;
mod prove;
mod simulate;
mod smallest;
mod verify;

pub use compile::Stage;
pub use listing::{ListedReaction, Listing, Steps};
pub use simulate::Ensemble;

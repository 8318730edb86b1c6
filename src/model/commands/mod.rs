//! Each command as one call on [`Model`](super::Model), with its defaults and its warnings.

mod analyze;
mod compile;
mod open;
mod prove;
mod simulate;
mod smallest;
mod verify;

pub use compile::Stage;
pub use simulate::Ensemble;

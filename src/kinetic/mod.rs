//! The models of other tools, with any rate law, time and events.
//!
//! A reader gives a [`Definition`], which becomes a [`KineticModel`]. The model has a mass-action network if
//! that is the same process. The simulator and the SBML writer take any model, as a [`Process`].

mod bounds;
mod channels;
mod definition;
mod draft;
mod expansion;
pub(crate) mod formula;
mod laws;
mod mass_action;
mod model;
mod pairs;
mod polynomial;
mod process;
mod readouts;
mod scale;
mod start;
mod sums;
mod system;
mod terms;

pub use channels::Channel;
pub use definition::{Amount, Assignment, Constraint, Definition, Event, Label, Law, Reaction, Rule};
pub use draft::Draft;
pub use model::KineticModel;
pub use process::Process;
pub use readouts::Readouts;
pub use scale::Scale;
pub use system::ReactionSystem;

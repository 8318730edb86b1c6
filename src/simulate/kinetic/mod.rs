//! Exact runs of a model with any rate law, time and events.
//!
//! It is Gillespie's direct method on compiled formulas, of which a reaction updates only those that it
//! affects. Time is cut into windows, in each of which no trigger turns and each law that depends on time has
//! a bound. Such a law proposes firings at the rate of its bound, and each is accepted with the chance that its
//! true value gives: the thinning of Voliotis, Thomas, Grima and Bowsher, "Stochastic simulation of
//! biomolecular networks in dynamic environments", PLOS Computational Biology, 2016.

mod agenda;
mod bounding;
mod circuit;
mod crossings;
mod events;
mod faults;
mod incidents;
mod propensities;
mod sprint;
mod stepper;
mod updates;
mod window;

pub use circuit::Circuit;
pub use stepper::KineticStepper;

//! Compiles predicates, functions and population programs to chemical reaction networks, and simulates,
//! verifies, analyses and proves them.
//!
//! Each command of `pp2crn` is one call on a [`Model`]. The call takes the flags as [`Settings`], and a [`Host`]
//! for what it needs of the world. It returns its result with its warnings, as [`Warned`].
//!
//! ```
//! use pp2crn::{Format, Input, Model, Outcome, Settings};
//!
//! let mut settings = Settings::default();
//! let model = Model::decide("a > b", &settings, &())?.value;
//! assert_eq!(model.prove(&settings, &())?.value.outcome(), Outcome::Proved);
//!
//! settings.input = Input::parse_all("a=30,b=29")?;
//! let ensemble = model.simulate(&settings, &())?.value;
//! assert_eq!(ensemble.simulation().runs()[0].output, Some(true));
//!
//! let mut sbml = Vec::new();
//! model.export(Format::Sbml, &settings, &())?.value.write(Format::Sbml, &mut sbml)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | To get a model from | Call |
//! |---|---|
//! | A file in any format | [`Model::open`] |
//! | A predicate or a function | [`Model::decide`], [`Model::compute`] |
//! | Reactions in code | [`NetworkBuilder`], and then [`Model::Network`] |
//!
//! | Command | Call | Result |
//! |---|---|---|
//! | `compile` | [`Model::compile`], [`Model::export`] | [`Network`], [`ReactionSystem`] |
//! | `check` | [`Model::measure`] | [`Check`] |
//! | `simulate`, `merge` | [`Model::simulate`], [`Ensemble::merge`] | [`Ensemble`] |
//! | `verify` | [`Model::verify`], [`Model::replay`] | [`Verification`] |
//! | `prove` | [`Model::prove`] | [`Proof`] |
//! | `analyze` | [`Model::analyze`] | [`Analysis`] |
//!
//! Only the modules `cli` and `host` do file or terminal I/O. Without the default feature `cli` they
//! are left out, and the rest builds for `wasm32`. The features `threads`, `clock` and `stacker` then
//! bring back threads, the system's clock and a stack that grows.
#![cfg_attr(not(test), warn(clippy::disallowed_methods, clippy::disallowed_types))]
#![warn(clippy::print_stdout, clippy::print_stderr)]

mod analyze;
#[cfg(feature = "cli")]
pub mod cli;
mod compile;
mod format;
#[cfg(feature = "cli")]
pub mod host;
mod kinetic;
mod language;
mod model;
mod network;
mod prove;
mod report;
mod search;
mod simulate;
mod smallest;
mod support;
#[cfg(test)]
mod tests;
mod verify;

pub use analyze::{Analysis, AnalysisRow, ExtendedFloat, MeanTime};
pub use format::Format;
pub use kinetic::{KineticModel, ReactionSystem};
pub use language::claim::{Claim, Claims};
pub use language::program::{Importer, Predicate, Program};
pub use model::{
    Check, Command, Declaration, Ensemble, Example, Host, ListedReaction, Listing, Model, Settings, Stage,
    Steps, ValueKind, Warned,
};
pub use network::{Input, Interface, Network, NetworkBuilder, Reaction, Species, Target};
pub use prove::{Proof, Solver};
pub use report::chart::PlotOptions;
pub use simulate::{Engine, Intervention, Moment, Run, Shard, Simulation, Stop, Verdict};
pub use support::{
    Error, ErrorKind, Mark, Mention, Position, Progress, Setting, Source, Spelling, Warning, Wording,
};
pub use verify::{Level, Method, Outcome, Trace, Verification};

#[cfg(all(doctest, feature = "cli"))]
#[doc = include_str!("../docs/library.md")]
struct Guide;

//! Compiles population programs to chemical reaction networks, and simulates, verifies and analyses them.
//!
//! The construction is that of Czerner, "Population Protocols Decide Double-exponential
//! Thresholds", DISC 2024.
//!
//! Each command of `pp2crn` is one call on a [`Model`], with [`Settings`] and a [`Host`]. The stages
//! behind those calls can also be used by themselves, as below.
//!
//! Only the modules `cli` and `host` do file or terminal I/O. Without the default feature `cli` they
//! are left out, and the rest builds for `wasm32`. The features `threads`, `clock` and `stacker` then
//! bring back threads, the system's clock and a stack that grows.
//!
//! # Compile
//!
//! ```
//! use pp2crn::{Format, Input, Program, Source, Target};
//!
//! let text = "registers x; proc main() { output false; while !detect x {} output true; }";
//! let program = Program::parse(&Source::new("nonempty.pp", text))?;
//! let mut network = program.compile(Target::Leader.into())?;
//! network.set_input(&Input::Total(5))?;
//!
//! let mut crn = Vec::new();
//! network.write(Format::Crn, &mut crn)?;
//! assert!(String::from_utf8(crn)?.contains("R_x @initial 5"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Simulate
//!
//! ```
//! use pp2crn::{Network, SimulateOptions, Source, Verdict};
//!
//! let text = "#! true: Y \n #! false: N \n Y @initial 1; N @initial 99; Y + N -> Y + Y";
//! let network = Network::parse(&Source::new("epidemic.crn", text))?;
//! let simulation = network.simulate(&SimulateOptions::default())?;
//!
//! let run = &simulation.runs()[0];
//! assert_eq!((run.output, run.verdict, run.events), (Some(true), Verdict::Stable, 99));
//! # Ok::<(), pp2crn::Error>(())
//! ```
//!
//! # Verify
//!
//! ```
//! use pp2crn::{Input, Outcome, Program, Source, Subject, VerifyOptions};
//!
//! // This program trusts a miss.
//! let text = "registers x; decides total >= 1;
//!             proc main() { if detect x { output true; } else { output false; } }";
//! let program = Program::parse(&Source::new("hasty.pp", text))?;
//! let mut options = VerifyOptions::default();
//! options.inputs = Input::parse_all("0..=3")?;
//!
//! let verification = Subject::Program(&program).verify(&options)?;
//! assert_eq!(verification.outcome(), Outcome::Refuted);
//! assert!(verification.to_string().contains("detect x: missed"));
//! # Ok::<(), pp2crn::Error>(())
//! ```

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

pub use analyze::{Analysis, AnalysisRow, AnalyzeOptions, ExtendedFloat, MeanTime};
pub use compile::machine::{Machine, MachineSize};
pub use compile::protocol::CompileOptions;
pub use compile::synthesis::{Part, Synthesis};
pub use format::{Format, ReadOptions};
pub use language::claim::{Claim, Claims};
pub use language::program::{Importer, Predicate, Program, ProgramSize, Specification};
pub use model::{
    AnyModel, BuildOptions, Check, Ensemble, Example, Export, Host, KineticModel, ListedReaction, Listing,
    LoadOptions, Model, Plan, Settings, Stage, Steps, VerifyRequest, Warned,
};
pub use network::{Input, Network, NetworkBuilder, Reaction, Species, Target, parse_count};
pub use prove::{Proof, ProveOptions, Solver};
pub use report::chart::PlotOptions;
pub use simulate::{Engine, Intervention, Moment, Run, Shard, SimulateOptions, Simulation, Stop, Verdict};
pub use support::diagnostic::{Error, ErrorKind, Mark, Position, Warning};
pub use support::limits::Limits;
pub use support::progress::{Monitor, Progress};
pub use support::source::Source;
pub use support::wording::{Mention, Setting, Spelling, Wording};
pub use verify::{Level, Method, Outcome, Subject, Trace, Verification, VerifyOptions};

#[cfg(all(doctest, feature = "cli"))]
#[doc = include_str!("../docs/library.md")]
struct Guide;

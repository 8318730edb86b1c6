//! What every other module may use: source text, messages, settings, the budget, graphs and the platform.

mod budget;
mod diagnostic;
pub(crate) mod graph;
mod limits;
pub(crate) mod platform;
mod progress;
pub(crate) mod settings;
mod source;
mod wording;
mod words;

pub(crate) use budget::{Budget, Exceeded, Halt, Meter};
pub use diagnostic::{Error, ErrorKind, Mark, Position, Warning};
pub(crate) use diagnostic::{MOST_MISTAKES, counted, nearest, one_line};
pub(crate) use limits::Limits;
pub use progress::Progress;
pub(crate) use progress::{Monitor, UNWATCHED};
pub use source::Source;
pub(crate) use source::{Line, Span};
pub(crate) use wording::wording;
pub use wording::{Mention, Setting, Spelling, Wording};
pub(crate) use words::unknown_word;

//! What every other module may use: source text, messages, limits, graphs and the platform.

pub(crate) mod budget;
pub(crate) mod diagnostic;
pub(crate) mod graph;
pub(crate) mod limits;
pub(crate) mod platform;
pub(crate) mod progress;
pub(crate) mod settings;
pub(crate) mod source;
pub(crate) mod wording;
pub(crate) mod words;

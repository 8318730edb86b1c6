//! What users write: the syntax, claims, programs, and functions as dataflow.

pub(crate) mod claim;
pub(crate) mod dataflow;
pub(crate) mod program;
pub(crate) mod syntax;

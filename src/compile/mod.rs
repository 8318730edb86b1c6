//! From a program, a predicate or a function to a network.

pub(crate) mod flow;
pub(crate) mod machine;
pub(crate) mod protocol;
pub(crate) mod synthesis;

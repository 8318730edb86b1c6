//! Graphs, and searches of them without recursion.

pub(crate) mod adjacency;
pub(crate) mod breadth_first;
pub(crate) mod partition;

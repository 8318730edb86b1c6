//! The product as a user meets it: the command, the library's public items, and the manual.

mod claims;
mod compatibility;
mod diagnostics;
mod engines;
mod expressions;
mod files;
mod flags;
mod fuzz;
mod imports;
mod language;
mod library;
mod limits;
mod manual;
mod models;
mod predicates;
mod project;
mod prove;
mod released_1;
mod released_2;
mod simulate;
mod snapshots;
mod summaries;
mod support;
mod targets;
mod verdicts;
mod verify;

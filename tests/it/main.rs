//! The product as a user meets it: the command, the library's public items, and the manual.

mod compatibility;
mod diagnostics;
mod files;
mod fuzz;
mod language;
mod library;
mod limits;
mod manual;
mod project;
mod simulate;
mod snapshots;
mod support;
mod targets;
mod verify;

//! The flags that the user typed, so that one without effect draws a warning.

use std::path::{Path, PathBuf};

use crate::Warning;
use clap::ArgMatches;
use clap::parser::ValueSource;
use itertools::Itertools;

use crate::cli::console;

pub struct Typed<'a>(&'a ArgMatches);

impl<'a> Typed<'a> {
    pub fn new(matches: &'a ArgMatches) -> Self {
        Self(matches.subcommand().map_or(matches, |(_, of_command)| of_command))
    }

    /// The files that the command is to write.
    pub fn outputs(&self) -> impl Iterator<Item = &'a Path> {
        let ids = ["output", "csv", "plot", "trajectory", "save_trace", "certificate"];
        ids.into_iter().filter_map(|id| self.0.try_get_one::<PathBuf>(id).ok()?.map(PathBuf::as_path))
    }

    /// Warns of each of these flags that was typed.
    pub fn warn_of_unused(&self, flags: &[&str], why: &str) {
        for flag in flags {
            let id = flag.trim_start_matches('-').replace('-', "_");
            if self.0.value_source(&id) == Some(ValueSource::CommandLine) {
                warn_of_no_effect(flag, why);
            }
        }
    }
}

/// Of two settings of one name, the later holds.
pub fn warn_of_repeats<Value>(flag: &str, settings: &[(String, Value)]) {
    for name in settings.iter().map(|(name, _)| name).duplicates() {
        warn_of_no_effect(&format!("the earlier {flag} {name}"), "a later one replaces it");
    }
}

pub fn warn_of_no_effect(flag: &str, why: &str) {
    console::warn(&[Warning::new(format!("{flag} has no effect here"), why)]);
}

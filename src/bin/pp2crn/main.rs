//! The `pp2crn` command: arguments, files and the terminal around the library.

mod arguments;
mod commands;
mod console;
mod destination;
mod load;
mod memory;
mod numbers;
mod signals;

use std::process::ExitCode;

use clap::Parser;
use pp2crn::ErrorKind;

/// The exit status.
#[derive(Clone, Copy)]
enum Status {
    Done = 0,
    Refuted = 1,
    BadInput = 2,
    Undecided = 3,
    Interrupted = 130,
}

fn main() -> ExitCode {
    let status = commands::run(arguments::Cli::parse()).unwrap_or_else(|error| {
        if signals::is_interrupted() {
            return Status::Interrupted;
        }
        console::tell(format_args!("{error:#}"));
        if error.kind() == ErrorKind::Undecided { Status::Undecided } else { Status::BadInput }
    });
    ExitCode::from(status as u8)
}

//! The `pp2crn` command: arguments, files and the terminal around the library.

mod arguments;
mod commands;
mod console;
mod destination;
mod load;
mod memory;
mod numbers;
mod signals;
mod solver;
mod typed;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches};
use pp2crn::{ErrorKind, Outcome};

use arguments::Cli;
use typed::Typed;

/// The exit status.
#[derive(Clone, Copy)]
enum Status {
    Done = 0,
    Refuted = 1,
    BadInput = 2,
    Undecided = 3,
    Interrupted = 130,
}

impl Status {
    fn of(outcome: Outcome) -> Self {
        match outcome {
            Outcome::Refuted => Status::Refuted,
            Outcome::Undecided => Status::Undecided,
            _ => Status::Done,
        }
    }
}

fn main() -> ExitCode {
    let matches = Cli::command().get_matches();
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|mistake| mistake.exit());
    let status = commands::run(cli, &Typed::new(&matches)).unwrap_or_else(|error| {
        if signals::is_interrupted() {
            return Status::Interrupted;
        }
        console::tell(format_args!("{error:#}"));
        if error.kind() == ErrorKind::Undecided { Status::Undecided } else { Status::BadInput }
    });
    signals::raise_again();
    ExitCode::from(status as u8)
}

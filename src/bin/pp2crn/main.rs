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

use std::path::Path;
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
    let matches = Cli::command().try_get_matches().unwrap_or_else(|mistake| {
        let mistake = misspelt_command().filter(|_| mistake.use_stderr()).unwrap_or(mistake);
        mistake.exit()
    });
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

/// The first word may be a file, so clap takes a misspelt command for one.
fn misspelt_command() -> Option<clap::Error> {
    let word = std::env::args_os().nth(1)?.into_string().ok().filter(|word| !Path::new(word).exists())?;
    let mut cli = Cli::command();
    let distance = |name: &str| strsim::damerau_levenshtein(&word, name);
    let nearest = cli
        .get_subcommands()
        .map(|command| command.get_name().to_owned())
        .min_by_key(|name| distance(name))?;
    let message = format!("there is no command or file `{word}`; did you mean `pp2crn {nearest}`?");
    (1..=2)
        .contains(&distance(&nearest))
        .then(|| cli.error(clap::error::ErrorKind::InvalidSubcommand, message))
}

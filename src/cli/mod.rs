//! The command line: flags, signals and the terminal around the library.

#![allow(clippy::disallowed_methods, clippy::disallowed_types, reason = "this is outside the core")]

mod arguments;
mod commands;
mod console;
mod model;
mod output;
mod places;
mod settings;
mod signals;

use std::ffi::OsString;
use std::path::Path;

use crate::{Command, Error, ErrorKind, Outcome};
use clap::{ArgMatches, CommandFactory, FromArgMatches};

use arguments::Cli;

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
            Outcome::Confirmed | Outcome::Proved | Outcome::Consistent | Outcome::Reported => Status::Done,
        }
    }
}

/// Takes the program's name and its arguments, and returns the exit status.
pub fn run(words: Vec<OsString>) -> u8 {
    let matches = parser().try_get_matches_from(&words).unwrap_or_else(|mistake| {
        let mistake = misspelt_command(&words).filter(|_| mistake.use_stderr()).unwrap_or(mistake);
        mistake.exit()
    });

    let status = run_command(&matches).unwrap_or_else(|error| {
        if signals::is_interrupted() {
            return Status::Interrupted;
        }
        console::tell(format_args!("{error:#}"));
        if error.kind() == ErrorKind::Undecided { Status::Undecided } else { Status::BadInput }
    });
    signals::raise_again();
    status as u8
}

fn run_command(matches: &ArgMatches) -> Result<Status, Error> {
    let cli = Cli::from_arg_matches(matches).expect("the parser has checked them");
    let (name, of_command) = matches.subcommand().unwrap_or(("compile", matches));
    let settings = match name.parse() {
        Ok(command) => settings::read(of_command, command)?,
        Err(_) => Default::default(),
    };
    commands::run(cli, settings)
}

/// With the flags of the settings. Without a command, those of `compile` apply.
fn parser() -> clap::Command {
    let with_flags = |parser: clap::Command| match parser.get_name().parse() {
        Ok(command) => settings::add_flags(parser, command),
        Err(_) => parser,
    };
    settings::add_flags(Cli::command(), Command::Compile).mut_subcommands(with_flags)
}

/// The first word may be a file, so clap takes a misspelt command for one.
fn misspelt_command(words: &[OsString]) -> Option<clap::Error> {
    let word = words.get(1)?.to_str().filter(|word| !Path::new(word).exists())?;
    let mut cli = parser();
    let distance = |name: &str| strsim::damerau_levenshtein(word, name);
    let nearest = cli
        .get_subcommands()
        .map(|command| command.get_name().to_owned())
        .min_by_key(|name| distance(name))?;
    let message = format!("there is no command or file `{word}`; did you mean `pp2crn {nearest}`?");
    (1..=2)
        .contains(&distance(&nearest))
        .then(|| cli.error(clap::error::ErrorKind::InvalidSubcommand, message))
}

//! The `pp2crn` command. The Python package is built from these two modules too.

mod cli;
mod host;

fn main() -> std::process::ExitCode {
    cli::run(std::env::args_os().collect()).into()
}

//! The `pp2crn` command.

fn main() -> std::process::ExitCode {
    pp2crn::cli::run(std::env::args_os().collect()).into()
}

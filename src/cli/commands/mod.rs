//! One module for each command.

mod analyze;
mod check;
mod compile;
mod example;
mod prove;
mod simulate;
mod verify;

use crate::cli::arguments::{Cli, Invocation};
use crate::cli::{Status, parser};
use crate::host::Destination;
use crate::{Error, Settings};

pub fn run(cli: Cli, settings: Settings) -> Result<Status, Error> {
    match cli.command.unwrap_or(Invocation::Compile(cli.compile)) {
        Invocation::Compile(arguments) => compile::run(&arguments, settings)?,
        Invocation::Check(arguments) => check::run(&arguments, settings)?,
        Invocation::Simulate(arguments) => return simulate::run(&arguments, settings),
        Invocation::Merge(arguments) => simulate::merge(&arguments, settings)?,
        Invocation::Verify(arguments) => return verify::run(&arguments, settings),
        Invocation::Prove(arguments) => return prove::run(&arguments, settings),
        Invocation::Analyze(arguments) => return analyze::run(&arguments, settings),
        Invocation::Example { name } => example::run(name.as_deref())?,
        Invocation::Completions { shell } => {
            // The generator panics if it cannot write.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut parser(), "pp2crn", &mut script);
            Destination::StandardOutput.write(|out| out.write_all(&script))?;
        }
        Invocation::Man => _ = Destination::StandardOutput.write(write_man_page)?,
    }
    Ok(Status::Done)
}

/// One page, with a section for the options of each command that has its own.
fn write_man_page(out: &mut dyn std::io::Write) -> std::io::Result<()> {
    let mut command = parser().disable_help_subcommand(true);
    command.build();
    clap_mangen::Man::new(command.clone()).render(out)?;
    for name in ["check", "simulate", "verify", "prove", "analyze", "merge"] {
        let page = clap_mangen::Man::new(command.find_subcommand(name).expect("it is a command").clone());
        let mut options = Vec::new();
        page.render_options_section(&mut options)?;
        let heading = format!(".SH {}", name.to_uppercase());
        write!(out, "{}", String::from_utf8_lossy(&options).replace(".SH ", &format!("{heading} ")))?;
    }
    Ok(())
}

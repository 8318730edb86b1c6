//! Standard error: messages and progress. Colour follows the terminal and `NO_COLOR`.

use std::fmt::Display;
use std::io::Write;
use std::ops::ControlFlow;
use std::sync::OnceLock;

use indicatif::{HumanCount, ProgressBar, ProgressStyle};

use super::signals::{self, Deferral};
use crate::{Error, Host, Progress, Solver, Warned, Warning, host};

/// A closed standard error is no reason to fail.
pub fn tell(message: impl Display) {
    _ = writeln!(anstream::stderr(), "{}", message.to_string().trim_end());
}

pub fn warn(warning: &Warning) {
    tell(format_args!("{warning:#}"));
}

/// Runs a command, and shows its warnings as they come.
pub fn run<T>(command: impl FnOnce(&dyn Host) -> Result<Warned<T>, Error>) -> Result<T, Error> {
    Ok(command(&Terminal::default())?.value)
}

/// The host of one call. Once that reports progress, it gets a bar, and Ctrl-C only asks it to stop.
#[derive(Default)]
pub struct Terminal {
    long_work: OnceLock<(ProgressBar, Deferral)>,
    hides_warnings: bool,
}

impl Terminal {
    /// For a caller that shows them later.
    pub fn without_warnings() -> Self {
        Self { long_work: OnceLock::new(), hides_warnings: true }
    }

    fn long_work(&self) -> &ProgressBar {
        let begin = || {
            let style = ProgressStyle::with_template("{bar:30} {pos}/{len} {msg}, {elapsed}");
            (ProgressBar::no_length().with_style(style.expect("the template is fixed")), Deferral::begin())
        };
        &self.long_work.get_or_init(begin).0
    }
}

impl Host for Terminal {
    fn warn(&self, warning: &Warning) {
        match self.long_work.get() {
            _ if self.hides_warnings => {}
            Some((bar, _)) => bar.suspend(|| warn(warning)),
            None => warn(warning),
        }
    }

    fn progress(&self, progress: Progress) -> ControlFlow<()> {
        let bar = self.long_work();
        if !bar.is_hidden() {
            bar.update(|state| {
                state.set_len(progress.total);
                state.set_pos(progress.done);
            });
            let [steps, work] = progress.units;
            bar.set_message(format!("{steps}, {} {work}", HumanCount(progress.work)));
        }
        if signals::is_interrupted() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn fresh_seed(&self) -> Result<u64, Error> {
        host::random_seed().inspect(|seed| tell(format_args!("using --seed {seed}")))
    }

    fn memory_in_use(&self) -> u64 {
        host::memory_in_use()
    }

    fn usable_memory(&self) -> u64 {
        host::usable_memory()
    }

    fn start_solver(&self, command: Option<&str>, memory: u64) -> Result<Box<dyn Solver>, Error> {
        // Dying at once would leave the solver's own children behind.
        self.long_work();
        host::start_solver(command, memory)
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.long_work.get().inspect(|(bar, _)| bar.finish_and_clear());
    }
}

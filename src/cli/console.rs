//! Standard error: messages and progress. Colour follows the terminal and `NO_COLOR`.

use std::fmt::Display;
use std::io::Write;
use std::ops::ControlFlow;

use crate::{Monitor, Progress, Warning};
use indicatif::{HumanCount, ProgressBar, ProgressStyle};

use crate::cli::signals;

/// A closed standard error is no reason to fail.
pub fn tell(message: impl Display) {
    _ = writeln!(anstream::stderr(), "{}", message.to_string().trim_end());
}

pub fn warn(warnings: &[Warning]) {
    warnings.iter().for_each(|warning| tell(format_args!("{warning:#}")));
}

/// Runs a job under a bar, which shows only on a terminal. Ctrl-C asks the job to stop.
pub fn with_progress<T>(job: impl FnOnce(Monitor) -> T) -> T {
    let style = ProgressStyle::with_template("{bar:30} {pos}/{len} {msg}, {elapsed}");
    let bar = ProgressBar::no_length().with_style(style.expect("the template is fixed"));
    let is_shown = !bar.is_hidden();
    let monitor = |progress: Progress| {
        if is_shown {
            bar.update(|state| {
                state.set_len(progress.total);
                state.set_pos(progress.done);
            });
            let [steps, work] = progress.units;
            bar.set_message(format!("{steps}, {} {work}", HumanCount(progress.work)));
        }
        if signals::is_interrupted() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let result = signals::deferring(|| job(&monitor));
    bar.finish_and_clear();
    result
}

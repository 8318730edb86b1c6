//! Runs a job on a thread of its own, while Python shows its progress and stays interruptible.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Duration;

use pp2crn::{Error, Host, Progress, Solver, Warning};
use pyo3::prelude::*;

use crate::messages;
use pp2crn::host::{self, Destination};

const TICK: Duration = Duration::from_millis(50);
/// A job that has not stopped by then, such as a compilation, is left to finish unseen.
const PATIENCE: Duration = Duration::from_millis(600);
const STACK_BYTES: usize = 16 << 20;

/// What a job and its caller share.
#[derive(Default)]
pub struct Link {
    is_stopped: AtomicBool,
    progress: Mutex<Option<Progress>>,
    warnings: Mutex<Vec<Warning>>,
    usual_solver: OnceLock<Option<String>>,
}

impl Host for Link {
    fn warn(&self, warning: &Warning) {
        self.warnings.lock().expect("no holder panics").push(warning.clone());
    }

    fn progress(&self, progress: Progress) -> ControlFlow<()> {
        if let Ok(mut latest) = self.progress.try_lock() {
            *latest = Some(progress);
        }
        if self.is_stopped() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn fresh_seed(&self) -> Result<u64, Error> {
        host::random_seed()
    }

    fn usable_memory(&self) -> u64 {
        host::usable_memory()
    }

    fn start_solver(&self, command: Option<&str>, memory: u64) -> Result<Box<dyn Solver>, Error> {
        let usual = self.usual_solver.get().and_then(Option::as_deref);
        host::start_solver(command.or(usual), memory)
    }
}

impl Link {
    /// The Z3 that is installed beside the package need not be on the PATH.
    pub fn set_usual_solver(&self, command: Option<String>) {
        _ = self.usual_solver.set(command);
    }

    /// Writes a file whole or not at all. Without a path, it returns the text.
    pub fn write(
        &self,
        path: Option<PathBuf>,
        inputs: &[PathBuf],
        contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<Option<String>, Error> {
        let Some(path) = path else {
            let mut text = Text { link: self, bytes: Vec::new() };
            contents(&mut text).map_err(|cause| {
                cause.downcast::<Error>().unwrap_or_else(|other| Error::new(other.to_string()))
            })?;
            return Ok(Some(String::from_utf8_lossy(&text.bytes).into_owned()));
        };
        let inputs: Vec<_> = inputs.iter().map(PathBuf::as_path).collect();
        Destination::new(Some(&path), &inputs)?.write_unless(&|| self.is_stopped(), contents).map(|_| None)
    }

    fn is_stopped(&self) -> bool {
        self.is_stopped.load(Relaxed)
    }
}

/// Fails, and does not abort, when memory runs out.
struct Text<'a> {
    link: &'a Link,
    bytes: Vec<u8>,
}

impl Write for Text<'_> {
    fn write(&mut self, more: &[u8]) -> io::Result<usize> {
        const MOST_BYTES: usize = 2 << 30;
        if self.link.is_stopped()
            || self.bytes.len() > MOST_BYTES
            || self.bytes.try_reserve(more.len()).is_err()
        {
            return Err(io::Error::other("the text is too long to hold; write it to a file"));
        }
        self.bytes.write(more)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub fn run<T: Send + 'static>(
    py: Python,
    job: impl FnOnce(&Link) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let (link, (finish, finished)) = (Arc::new(Link::default()), mpsc::channel());
    let own_link = link.clone();
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
    thread.spawn(move || _ = finish.send(job(&own_link)))?;

    let finished = Mutex::new(finished);
    let wait = |time| py.detach(|| finished.lock().expect("only this thread waits").recv_timeout(time));
    let bar = py.import("pp2crn._progress")?.call_method0("Bar")?;
    let watch = || loop {
        let result = wait(TICK);
        py.check_signals()?;
        let warnings = std::mem::take(&mut *link.warnings.lock().expect("no holder panics"));
        messages::warn(py, &warnings)?;
        let latest = *link.progress.lock().expect("no holder panics");
        match (result, latest) {
            (Ok(result), _) => return result.map_err(|error| messages::raise(py, &error)),
            (Err(RecvTimeoutError::Disconnected), _) => {
                return Err(messages::raise(py, &Error::new("a bug in pp2crn stopped this call")));
            }
            (_, Some(Progress { done, total, work, units, .. })) => {
                _ = bar.call_method1("show", (done, total, work, units))?
            }
            (_, None) => {}
        }
    };
    let outcome = watch();
    link.is_stopped.store(true, Relaxed);
    _ = wait(PATIENCE);
    bar.call_method0("clear")?;
    outcome
}

//! The time, the memory and the interrupt that end a proof early.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use crate::progress::{Monitor, Progress};
use crate::search::Budget;

const TICK: Duration = Duration::from_millis(50);

/// Why work ended without an answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Halt {
    /// The time is up, the monitor asked to stop, or another method has the answer.
    Stopped,
    Memory,
    /// The method cannot go on, for this reason.
    GaveUp(String),
}

/// What all work polls. A clone shares the flags.
#[derive(Clone)]
pub struct Guard {
    /// The whole proof's flag first.
    flags: Vec<Arc<AtomicBool>>,
    steps: Arc<AtomicU64>,
    pub bytes: u64,
}

impl Guard {
    /// Runs `work`, and stops it at the timeout or when the monitor asks. Also tells if the monitor did.
    pub fn watching<T>(
        timeout: Duration,
        bytes: u64,
        monitor: Monitor,
        work: impl FnOnce(&Guard) -> T,
    ) -> (T, bool) {
        Self { flags: Vec::new(), steps: Arc::default(), bytes }.watch(timeout, monitor, work)
    }

    /// Runs `work` under a shorter time limit as well.
    pub fn within<T>(&self, timeout: Duration, work: impl FnOnce(&Guard) -> T) -> T {
        self.watch(timeout, crate::progress::UNWATCHED, work).0
    }

    /// A guard that can be stopped without stopping this one.
    pub fn child(&self) -> Self {
        let mut child = self.clone();
        child.flags.push(Arc::default());
        child
    }

    pub fn stop(&self) {
        self.flags.last().expect("a guard in use has a flag").store(true, Relaxed);
    }

    pub fn check(&self) -> Result<(), Halt> {
        if self.flags.iter().any(|flag| flag.load(Relaxed)) { Err(Halt::Stopped) } else { Ok(()) }
    }

    /// For work that holds this many bytes.
    pub fn allow(&self, bytes: usize) -> Result<(), Halt> {
        if bytes as u64 > self.bytes { Err(Halt::Memory) } else { self.check() }
    }

    /// Counts one step for the monitor.
    pub fn step(&self) -> Result<(), Halt> {
        self.steps.fetch_add(1, Relaxed);
        self.check()
    }

    /// For a search, which stops with the whole proof.
    pub fn budget(&self, configurations: u64) -> Budget {
        Budget::new(configurations, self.bytes).stopped_by(self.flags[0].clone())
    }

    pub fn go_on(&self) -> ControlFlow<()> {
        if self.check().is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }

    fn watch<T>(&self, timeout: Duration, monitor: Monitor, work: impl FnOnce(&Guard) -> T) -> (T, bool) {
        let (guard, started) = (&self.child(), Instant::now());
        let (alive, finished) = mpsc::channel::<()>();
        std::thread::scope(|scope| {
            let watcher = scope.spawn(move || {
                loop {
                    let progress = Progress {
                        done: started.elapsed().as_secs(),
                        total: timeout.as_secs(),
                        work: guard.steps.load(Relaxed),
                        units: ["seconds", "steps"],
                    };
                    let is_interrupted = monitor(progress).is_break();
                    let left = timeout.saturating_sub(started.elapsed());
                    if is_interrupted || left.is_zero() {
                        guard.stop();
                        return is_interrupted;
                    }
                    if finished.recv_timeout(left.min(TICK)) != Err(RecvTimeoutError::Timeout) {
                        return false;
                    }
                }
            });
            let result = work(guard);
            drop(alive);
            (result, watcher.join().expect("the monitor does not panic"))
        })
    }
}

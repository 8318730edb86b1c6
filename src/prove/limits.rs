//! The time, the memory and the interrupt that end a proof early.
//!
//! The work itself looks at the clock and asks the monitor, so no second thread is needed.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use crate::search::Budget;
use crate::support::progress::{Monitor, Progress};

const ROUNDS_PER_POLL: usize = 256;
const TIME_BETWEEN_REPORTS: Duration = Duration::from_millis(50);
const TIME_BETWEEN_GAUGINGS: Duration = Duration::from_millis(5);
/// Without a clock, time is counted: this is what the work between two polls usually takes.
const TIME_PER_POLL: Duration = Duration::from_micros(1);

/// The time since some fixed moment, or `None` if there is no clock.
pub type Clock<'a> = &'a (dyn Fn() -> Option<Duration> + Sync);

/// Whether the memory that is really in use is over the limit.
pub type Gauge<'a> = &'a (dyn Fn() -> bool + Sync);

/// Why work ended without an answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Halt {
    /// The time is up, the monitor asked to stop, or another method has the answer.
    Stopped,
    Memory,
    /// The method cannot go on, for this reason.
    GaveUp(String),
}

/// What all parts of one proof share.
pub struct Watch<'a> {
    clock: Clock<'a>,
    monitor: Monitor<'a>,
    started: Duration,
    timeout: Duration,
    polls: AtomicU64,
    steps: AtomicU64,
    /// In milliseconds from the start.
    next_report: AtomicU64,
    is_interrupted: AtomicBool,
    /// Each method estimates its own memory. This catches what they miss.
    gauge: Gauge<'a>,
    next_gauging: AtomicU64,
    is_out_of_memory: AtomicBool,
}

/// What all work polls.
#[derive(Clone, Copy)]
pub struct Guard<'a> {
    watch: &'a Watch<'a>,
    /// From the start of the proof.
    deadline: Duration,
    /// Set once the work is no longer wanted.
    /// A race may be inside another, so there are two.
    is_called_off: [Option<&'a AtomicBool>; 2],
    pub bytes: u64,
}

impl<'a> Watch<'a> {
    pub fn new(timeout: Duration, clock: Clock<'a>, monitor: Monitor<'a>) -> Self {
        let (polls, steps, next_report, is_interrupted, next_gauging, is_out_of_memory) = Default::default();
        let started = clock().unwrap_or_default();
        Self {
            clock,
            monitor,
            started,
            timeout,
            polls,
            steps,
            next_report,
            is_interrupted,
            gauge: &|| false,
            next_gauging,
            is_out_of_memory,
        }
    }

    pub fn with_gauge(self, gauge: Gauge<'a>) -> Self {
        Self { gauge, ..self }
    }

    /// Bounds the work and not the time, so that the outcome is the same on any machine.
    pub fn counting(polls: u32) -> Self {
        Self::new(TIME_PER_POLL * polls, &|| None, crate::support::progress::UNWATCHED)
    }

    pub fn guard(&self, bytes: u64) -> Guard<'_> {
        Guard { watch: self, deadline: self.timeout, is_called_off: [None; 2], bytes }
    }

    /// Whether the monitor has asked to stop.
    pub fn is_interrupted(&self) -> bool {
        self.is_interrupted.load(Relaxed)
    }

    fn elapsed(&self) -> Duration {
        let counted =
            || Duration::from_nanos(self.polls.fetch_add(1, Relaxed) * TIME_PER_POLL.as_nanos() as u64);
        (self.clock)().map_or_else(counted, |now| now.saturating_sub(self.started))
    }

    fn has_run_out_of_memory(&self, elapsed: Duration) -> bool {
        if is_due(&self.next_gauging, elapsed, TIME_BETWEEN_GAUGINGS) && (self.gauge)() {
            self.is_out_of_memory.store(true, Relaxed);
        }
        self.is_out_of_memory.load(Relaxed)
    }

    fn report_if_due(&self, elapsed: Duration) {
        if !is_due(&self.next_report, elapsed, TIME_BETWEEN_REPORTS) {
            return;
        }
        let progress = Progress {
            done: elapsed.as_secs(),
            total: self.timeout.as_secs(),
            work: self.steps.load(Relaxed),
            units: ["seconds", "steps"],
        };
        if (self.monitor)(progress).is_break() {
            self.is_interrupted.store(true, Relaxed);
        }
    }
}

/// If it is, the next time is set, in milliseconds from the start.
fn is_due(next: &AtomicU64, elapsed: Duration, interval: Duration) -> bool {
    let is_due = elapsed.as_millis() as u64 >= next.load(Relaxed);
    if is_due {
        next.store((elapsed + interval).as_millis() as u64, Relaxed);
    }
    is_due
}

impl<'a> Guard<'a> {
    /// With a time limit of its own as well.
    pub fn within(&self, timeout: Duration) -> Self {
        Self { deadline: self.deadline.min(self.watch.elapsed().saturating_add(timeout)), ..*self }
    }

    /// For work that runs beside other work, and gets this share of the memory.
    pub fn with_share(&self, parts: u64, of: u64) -> Self {
        Self { bytes: self.bytes / of * parts, ..*self }
    }

    /// For work that goes on while this many bytes are held elsewhere.
    pub fn besides(&self, bytes: usize) -> Self {
        Self { bytes: self.bytes.saturating_sub(bytes as u64), ..*self }
    }

    pub fn is_interrupted(&self) -> bool {
        self.watch.is_interrupted()
    }

    pub fn time_left(&self) -> Duration {
        self.deadline.saturating_sub(self.watch.elapsed())
    }

    /// For work that also ends once the flag is set.
    pub fn until(&self, is_called_off: &'a AtomicBool) -> Self {
        let [outer, None] = self.is_called_off else { unreachable!("races nest two deep") };
        Self { is_called_off: [Some(is_called_off), outer], ..*self }
    }

    pub fn check(&self) -> Result<(), Halt> {
        let elapsed = self.watch.elapsed();
        self.watch.report_if_due(elapsed);
        let is_called_off = self.is_called_off.iter().flatten().any(|flag| flag.load(Relaxed));
        if elapsed >= self.deadline || is_called_off || self.watch.is_interrupted() {
            return Err(Halt::Stopped);
        }
        if self.watch.has_run_out_of_memory(elapsed) { Err(Halt::Memory) } else { Ok(()) }
    }

    /// Checks in one of many rounds of a loop whose rounds are short.
    pub fn poll(&self, round: usize) -> Result<(), Halt> {
        if round.is_multiple_of(ROUNDS_PER_POLL) { self.check() } else { Ok(()) }
    }

    /// For work that holds this many bytes.
    pub fn allow(&self, bytes: usize) -> Result<(), Halt> {
        if bytes as u64 > self.bytes { Err(Halt::Memory) } else { self.check() }
    }

    /// Counts one step for the monitor.
    pub fn step(&self) -> Result<(), Halt> {
        self.watch.steps.fetch_add(1, Relaxed);
        self.check()
    }

    /// For a search, which stops with this guard.
    pub fn budget(&self, configurations: u64) -> Budget<'a> {
        let guard = *self;
        Budget::new(configurations, self.bytes).stopped_by(move || guard.check().is_err())
    }

    pub fn go_on(&self) -> ControlFlow<()> {
        if self.check().is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_that_underrates_its_memory_is_ended_by_the_gauge() {
        let in_use = AtomicU64::new(0);
        let is_over_limit = || in_use.load(Relaxed) > 100_000;
        let watch = Watch::counting(1_000_000).with_gauge(&is_over_limit);
        let outcome = (0..).try_for_each(|bytes| {
            in_use.store(bytes, Relaxed);
            watch.guard(100_000).allow(0)
        });
        assert_eq!((outcome, in_use.load(Relaxed) / 10_000), (Err(Halt::Memory), 10));
    }
}

//! What all parts of one job share: the monitor, and perhaps a clock.
//!
//! The work itself looks at the clock and asks the monitor, so no second thread is needed.

use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use super::Exceeded;
use crate::support::{Monitor, Progress, UNWATCHED};

const TIME_BETWEEN_REPORTS: Duration = Duration::from_millis(50);
const TIME_BETWEEN_GAUGINGS: Duration = Duration::from_millis(5);
/// Without a clock, time is counted: this is what the work between two checks usually takes.
const TIME_PER_CHECK: Duration = Duration::from_micros(1);

/// The time since some fixed moment, or `None` if there is no clock.
pub type Clock<'a> = &'a (dyn Fn() -> Option<Duration> + Sync);

/// Whether the memory that is really in use is over the limit.
pub type Gauge<'a> = &'a (dyn Fn() -> bool + Sync);

pub struct Meter<'a> {
    monitor: Monitor<'a>,
    /// What the monitor was last shown.
    progress: Mutex<Progress>,
    is_interrupted: AtomicBool,
    pub(super) timer: Option<Timer<'a>>,
}

/// For a job with a time limit, whose progress is the time that has passed.
pub(super) struct Timer<'a> {
    clock: Clock<'a>,
    started: Duration,
    pub timeout: Duration,
    checks: AtomicU64,
    pub steps: AtomicU64,
    /// In milliseconds from the start.
    next_report: AtomicU64,
    /// Each method estimates its own memory. The gauge catches what they miss.
    gauge: Gauge<'a>,
    next_gauging: AtomicU64,
    is_out_of_memory: AtomicBool,
}

impl<'a> Meter<'a> {
    /// For a job without a time limit. The monitor is asked at every check.
    pub const fn new(monitor: Monitor<'a>, at_start: Progress) -> Self {
        Self { monitor, progress: Mutex::new(at_start), is_interrupted: AtomicBool::new(false), timer: None }
    }

    pub fn timed(timeout: Duration, clock: Clock<'a>, gauge: Gauge<'a>, monitor: Monitor<'a>) -> Self {
        let (checks, steps, next_report, next_gauging, is_out_of_memory) = Default::default();
        let started = clock().unwrap_or_default();
        let timer = Timer {
            clock,
            started,
            timeout,
            checks,
            steps,
            next_report,
            gauge,
            next_gauging,
            is_out_of_memory,
        };
        Self { timer: Some(timer), ..Self::new(monitor, Progress::NONE) }
    }

    /// Bounds the checks and not the time, so that the outcome is the same on any machine.
    pub fn counting(checks: u32) -> Self {
        Self::timed(TIME_PER_CHECK * checks, &|| None, &|| false, UNWATCHED)
    }

    /// Whether the monitor has asked to stop.
    pub fn is_interrupted(&self) -> bool {
        self.is_interrupted.load(Relaxed)
    }

    /// Tells the monitor how far the job has come. Later checks repeat it.
    pub fn show(&self, progress: Progress) -> ControlFlow<()> {
        *self.progress.lock().expect("no holder panics") = progress;
        if (self.monitor)(progress).is_break() {
            self.is_interrupted.store(true, Relaxed);
        }
        if self.is_interrupted() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    pub(super) fn progress(&self) -> Progress {
        *self.progress.lock().expect("no holder panics")
    }

    /// Fails after the deadline, and once the monitor or the gauge has asked to stop.
    pub(super) fn check(&self, deadline: Duration) -> Result<(), Exceeded> {
        let Some(timer) = &self.timer else {
            return self.show(self.progress()).continue_value().ok_or(Exceeded::Interrupted);
        };
        let elapsed = timer.elapsed();
        if is_due(&timer.next_report, elapsed, TIME_BETWEEN_REPORTS) {
            let (done, total) = (elapsed.as_secs(), timer.timeout.as_secs());
            _ = self.show(Progress {
                done,
                total,
                work: timer.steps.load(Relaxed),
                units: ["seconds", "steps"],
            });
        }
        if self.is_interrupted() {
            return Err(Exceeded::Interrupted);
        }
        if elapsed >= deadline {
            return Err(Exceeded::Time);
        }
        if is_due(&timer.next_gauging, elapsed, TIME_BETWEEN_GAUGINGS) && (timer.gauge)() {
            timer.is_out_of_memory.store(true, Relaxed);
        }
        if timer.is_out_of_memory.load(Relaxed) { Err(Exceeded::Memory) } else { Ok(()) }
    }

    pub(super) fn elapsed(&self) -> Duration {
        self.timer.as_ref().map_or(Duration::ZERO, Timer::elapsed)
    }
}

impl Timer<'_> {
    fn elapsed(&self) -> Duration {
        match (self.clock)() {
            Some(now) => now.saturating_sub(self.started),
            None => {
                Duration::from_nanos(self.checks.fetch_add(1, Relaxed) * TIME_PER_CHECK.as_nanos() as u64)
            }
        }
    }
}

/// When it is due, the next time is set, in milliseconds from the start.
fn is_due(next: &AtomicU64, elapsed: Duration, interval: Duration) -> bool {
    let is_due = elapsed.as_millis() as u64 >= next.load(Relaxed);
    if is_due {
        next.store((elapsed + interval).as_millis() as u64, Relaxed);
    }
    is_due
}

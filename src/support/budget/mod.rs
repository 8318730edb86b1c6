//! The limits of a search, an analysis or a proof, and the one reason for which it stops.
//!
//! A job has one [`Meter`], which talks to the host. Each part of the job gets a [`Budget`] of that meter,
//! and may hand a smaller one to its own parts.

mod halt;
mod memory;
mod meter;

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use crate::support::{Progress, UNWATCHED};
pub use halt::{Exceeded, Halt};
pub use meter::Meter;

const ROUNDS_PER_CHECK: usize = 256;
const CONFIGURATIONS_PER_POLL: u64 = 64;
const WORK_PER_POLL: u64 = 1_000;
/// A unit of work takes a few nanoseconds, as a multiplication or one byte of a stored configuration does.
const WORK_PER_CHECK: u64 = 1 << 22;

static UNWATCHED_METER: Meter = Meter::new(UNWATCHED, Progress::NONE);

/// What some work may still take. Threads may share one.
pub struct Budget<'a> {
    meter: &'a Meter<'a>,
    /// From the start of the job.
    deadline: Duration,
    /// Tells whether the work is no longer wanted.
    call_off: Option<&'a (dyn Fn() -> bool + Sync)>,
    pub bytes: u64,
    pub configurations: u64,
    pub most_work: u64,
    work: AtomicU64,
}

impl Clone for Budget<'_> {
    fn clone(&self) -> Self {
        Self { work: self.work().into(), ..*self }
    }
}

impl<'a> Budget<'a> {
    /// All of the meter's time, and no limit on configurations or work.
    pub fn new(meter: &'a Meter<'a>, bytes: u64) -> Self {
        Self {
            meter,
            deadline: meter.timer.as_ref().map_or(Duration::MAX, |timer| timer.timeout),
            call_off: None,
            bytes,
            configurations: u64::MAX,
            most_work: u64::MAX,
            work: 0.into(),
        }
    }

    /// For work that is too short to interrupt.
    pub fn unwatched(bytes: u64) -> Self {
        Self::new(&UNWATCHED_METER, bytes)
    }

    pub fn with_bytes(&self, bytes: u64) -> Self {
        Self { bytes, ..self.clone() }
    }

    /// For work that runs beside other work, and gets this share of the memory.
    pub fn with_share(&self, parts: u64, of: u64) -> Self {
        self.with_bytes(self.bytes / of * parts)
    }

    /// For work that goes on while this many bytes are held elsewhere.
    pub fn besides(&self, bytes: usize) -> Self {
        self.with_bytes(self.bytes.saturating_sub(bytes as u64))
    }

    /// For a search. Only its configurations are limited, and not its work.
    pub fn for_search(&self, configurations: u64) -> Self {
        Self { configurations, most_work: u64::MAX, ..self.clone() }
    }

    /// For a task that may do only so much more work. That work is not counted here.
    pub fn with_work(&self, more: u64) -> Self {
        Self { most_work: self.most_work.min(self.work().saturating_add(more)), ..self.clone() }
    }

    /// With a time limit of its own as well.
    pub fn within(&self, timeout: Duration) -> Self {
        Self { deadline: self.deadline.min(self.meter.elapsed().saturating_add(timeout)), ..self.clone() }
    }

    /// For work that ends once this holds, in place of any earlier such condition.
    pub fn until(&self, is_called_off: &'a (dyn Fn() -> bool + Sync)) -> Self {
        Self { call_off: Some(is_called_off), ..self.clone() }
    }

    pub fn is_called_off(&self) -> bool {
        self.call_off.is_some_and(|is_called_off| is_called_off())
    }

    pub fn is_interrupted(&self) -> bool {
        self.meter.is_interrupted()
    }

    pub fn time_left(&self) -> Duration {
        self.deadline.saturating_sub(self.meter.elapsed())
    }

    /// The work that has been counted.
    pub fn work(&self) -> u64 {
        self.work.load(Relaxed)
    }

    /// Fails once the work is to stop, for any reason but its own size.
    pub fn check(&self) -> Result<(), Exceeded> {
        self.meter.check(self.deadline)?;
        if self.is_called_off() { Err(Exceeded::Time) } else { Ok(()) }
    }

    /// Checks in one of many rounds of a loop whose rounds are short.
    pub fn check_round(&self, round: usize) -> Result<(), Exceeded> {
        if round.is_multiple_of(ROUNDS_PER_CHECK) { self.check() } else { Ok(()) }
    }

    /// Checks, and counts one step for the monitor of a timed job.
    pub fn step(&self) -> Result<(), Exceeded> {
        if let Some(timer) = &self.meter.timer {
            timer.steps.fetch_add(1, Relaxed);
        }
        self.check()
    }

    /// Shows the monitor an amount of work and its unit. A timed job shows its time instead.
    pub fn report(&self, work: u64, unit: &'static str) -> Result<(), Exceeded> {
        if self.meter.timer.is_some() {
            return self.check();
        }
        let last = self.meter.progress();
        let shown = self.meter.show(Progress { work, units: [last.units[0], unit], ..last });
        shown.continue_value().ok_or(Exceeded::Interrupted)
    }

    /// Counts work, and checks after each few milliseconds of it.
    pub fn spend(&self, work: usize) -> Result<(), Exceeded> {
        let before = self.work.fetch_add(work as u64, Relaxed);
        self.account(before, before.saturating_add(work as u64))
    }

    /// Like [`Budget::spend`], without the cost of an atomic addition.
    #[inline]
    pub fn spend_alone(&mut self, work: u64) -> Result<(), Exceeded> {
        let before = *self.work.get_mut();
        *self.work.get_mut() = before.saturating_add(work);
        self.account(before, before.saturating_add(work))
    }

    #[inline]
    fn account(&self, before: u64, after: u64) -> Result<(), Exceeded> {
        if before / WORK_PER_CHECK != after / WORK_PER_CHECK {
            if self.most_work == u64::MAX { self.check()? } else { self.report(after, "steps")? }
        }
        if after <= self.most_work { Ok(()) } else { Err(Exceeded::Work) }
    }

    /// Fails, before it is done, if this work would be too much.
    pub fn allow_work(&self, work: f64) -> Result<(), Exceeded> {
        if self.work() as f64 + work <= self.most_work as f64 { Ok(()) } else { Err(Exceeded::Work) }
    }

    /// Fails if a search that has found so many configurations has found too many.
    pub fn allow_configurations(&mut self, found: u64) -> Result<(), Exceeded> {
        if found > self.configurations {
            return Err(Exceeded::Configurations);
        }
        if found.is_multiple_of(CONFIGURATIONS_PER_POLL) { self.poll() } else { Ok(()) }
    }

    /// For a step of a search that takes a few microseconds. A clock is cheap enough to read that often.
    pub fn poll(&mut self) -> Result<(), Exceeded> {
        if self.meter.timer.is_some() { self.check() } else { self.spend_alone(WORK_PER_POLL) }
    }
}

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow;

    use super::*;

    #[test]
    fn work_that_underrates_its_memory_is_ended_by_the_gauge() {
        let in_use = AtomicU64::new(0);
        let is_over_limit = || in_use.load(Relaxed) > 100_000;
        let meter = Meter::timed(Duration::from_secs(1), &|| None, &is_over_limit, UNWATCHED);
        let outcome = (0..).try_for_each(|bytes| {
            in_use.store(bytes, Relaxed);
            Budget::new(&meter, 100_000).allow_bytes(0)
        });
        assert_eq!((outcome, in_use.load(Relaxed) / 10_000), (Err(Exceeded::Memory), 10));
    }

    #[test]
    fn each_limit_is_its_own_reason_to_stop() {
        let run_out = |budget: &Budget| (0..).try_for_each(|_: u64| budget.spend(1 << 20)).unwrap_err();
        assert_eq!(run_out(&Budget::unwatched(0).with_work(1 << 24)), Exceeded::Work);
        assert_eq!(run_out(&Budget::new(&Meter::counting(9), 0)), Exceeded::Time);
        let impatient = Meter::new(&|_| ControlFlow::Break(()), Progress::NONE);
        assert_eq!(run_out(&Budget::new(&impatient, 0)), Exceeded::Interrupted);
        assert_eq!(Budget::unwatched(0).for_search(2).allow_configurations(3), Err(Exceeded::Configurations));
        assert_eq!(Budget::unwatched(99).push(&mut Vec::new(), 0_u64), Err(Exceeded::Memory));
    }
}

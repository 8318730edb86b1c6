//! Asks whether to stop after each fixed amount of work, however much of it one configuration takes.

use std::cell::Cell;

use super::Exceeded;

/// A unit of work takes a few nanoseconds, as one byte of a stored configuration does.
const WORK_BETWEEN_QUESTIONS: u64 = 1 << 22;

pub struct Poller<'a> {
    must_stop: Box<dyn Fn() -> bool + 'a>,
    /// The work since the last question.
    work: Cell<u64>,
}

impl<'a> Poller<'a> {
    pub fn new(must_stop: impl Fn() -> bool + 'a) -> Self {
        Self { must_stop: Box::new(must_stop), work: Cell::new(0) }
    }

    #[inline]
    pub fn spend(&self, work: u64) -> Result<(), Exceeded> {
        self.work.set(self.work.get().saturating_add(work));
        if self.work.get() < WORK_BETWEEN_QUESTIONS { Ok(()) } else { self.ask() }
    }

    #[cold]
    pub fn ask(&self) -> Result<(), Exceeded> {
        self.work.set(0);
        if (self.must_stop)() { Err(Exceeded::Interrupted) } else { Ok(()) }
    }
}

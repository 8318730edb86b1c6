//! The limits on the arithmetic for one input, and why an analysis may stop.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::search::Exceeded;
use crate::support::diagnostic::Error;

const STEPS_PER_REPORT: u64 = 1 << 22;

#[derive(Clone, Debug)]
pub enum Halt {
    Exceeded(Exceeded),
    /// It would take more steps than are allowed.
    Work,
    /// The count of this species has no bound.
    Unbounded(String),
    /// The model is at fault, and no limit.
    Mistake(Error),
}

impl From<Exceeded> for Halt {
    fn from(exceeded: Exceeded) -> Self {
        Self::Exceeded(exceeded)
    }
}

impl From<Error> for Halt {
    fn from(mistake: Error) -> Self {
        Self::Mistake(mistake)
    }
}

impl Halt {
    pub const MEMORY: Self = Self::Exceeded(Exceeded::Memory);

    /// Whether another method might still succeed.
    pub fn is_limit(&self) -> bool {
        !matches!(self, Self::Exceeded(Exceeded::Interrupted) | Self::Mistake(_))
    }
}

/// Is told an amount of work and its unit, and may ask to stop.
pub type Report<'a> = &'a (dyn Fn(u64, &'static str) -> ControlFlow<()> + Sync);

/// Counts steps, each of which is about one multiplication and one addition. Threads share it.
pub struct Effort<'a> {
    report: Report<'a>,
    most: u64,
    spent: AtomicU64,
}

impl<'a> Effort<'a> {
    pub fn new(most: u64, report: Report<'a>) -> Self {
        Self { report, most, spent: 0.into() }
    }

    /// For a task that may take only so many more. They are not counted here.
    pub fn within(&self, steps: u64) -> Self {
        Self { most: self.most.min(self.spent().saturating_add(steps)), spent: self.spent().into(), ..*self }
    }

    pub fn most(&self) -> u64 {
        self.most
    }

    pub fn spent(&self) -> u64 {
        self.spent.load(Relaxed)
    }

    /// Fails, before they are taken, if these steps would be too many.
    pub fn allow(&self, steps: f64) -> Result<(), Halt> {
        if self.spent() as f64 + steps <= self.most as f64 { Ok(()) } else { Err(Halt::Work) }
    }

    pub fn spend(&self, steps: usize) -> Result<(), Halt> {
        let before = self.spent.fetch_add(steps as u64, Relaxed);
        let after = before.saturating_add(steps as u64);
        if before / STEPS_PER_REPORT != after / STEPS_PER_REPORT {
            self.report(after, "steps")?;
        }
        if after <= self.most { Ok(()) } else { Err(Halt::Work) }
    }

    pub fn report(&self, work: u64, unit: &'static str) -> Result<(), Halt> {
        if (self.report)(work, unit).is_break() { Err(Exceeded::Interrupted.into()) } else { Ok(()) }
    }
}

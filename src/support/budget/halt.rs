//! Why work ends without an answer.

use crate::support::{Error, Setting, Wording, wording};

/// The limit that stops some work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exceeded {
    /// The deadline has passed, or another method has the answer.
    Time,
    Memory,
    Configurations,
    /// Steps of arithmetic.
    Work,
    /// A count passed 2⁶³ − 1.
    Count,
    /// The monitor asked to stop.
    Interrupted,
}

/// Why a method has no result.
#[derive(Clone, Debug)]
pub enum Halt {
    Exceeded(Exceeded),
    /// The method cannot go on for this reason, whatever the limits.
    GaveUp(String),
    /// The input is at fault, so no other method would do better.
    Mistake(Error),
}

impl Exceeded {
    /// What follows "because of" in a message.
    pub fn advice(self) -> Wording {
        match self {
            Self::Time => wording!["the limit on time; raise it with ", Setting::Timeout],
            Self::Memory => wording!["the limit on memory; raise it with ", Setting::MaxMemory],
            Self::Configurations => {
                wording!["the limit on configurations; raise it with ", Setting::MaxConfigurations]
            }
            Self::Work => wording!["the limit on work; raise it with ", Setting::MaxWork],
            Self::Count => "a count that overflows 2^63 - 1".into(),
            Self::Interrupted => "an interrupt".into(),
        }
    }
}

impl Halt {
    pub const MEMORY: Self = Self::Exceeded(Exceeded::Memory);
    pub const WORK: Self = Self::Exceeded(Exceeded::Work);

    pub fn is(&self, limit: Exceeded) -> bool {
        matches!(self, Self::Exceeded(exceeded) if *exceeded == limit)
    }

    /// Whether another method might still succeed.
    pub fn leaves_hope(&self) -> bool {
        !matches!(self, Self::Exceeded(Exceeded::Interrupted) | Self::Mistake(_))
    }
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

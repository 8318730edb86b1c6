//! Counts a method's work, and says when it should hand back control.

use super::Work;

/// The first turns are short, so that even a short run soon finds its best method.
const SHORTEST_TURN: Work = 4_000.0;
const LONGEST_TURN: Work = 200_000.0;

pub struct Turns {
    work: Work,
    end: Work,
}

impl Turns {
    pub fn new() -> Self {
        Self { work: 0.0, end: SHORTEST_TURN }
    }

    pub fn work(&self) -> Work {
        self.work
    }

    #[inline]
    pub fn charge(&mut self, work: Work) {
        self.work += work;
    }

    /// Says whether a turn is over, and if so begins the next.
    #[inline]
    pub fn take_end(&mut self) -> bool {
        let is_over = self.work >= self.end;
        if is_over {
            self.end = self.work + (self.work / 2.0).clamp(SHORTEST_TURN, LONGEST_TURN);
        }
        is_over
    }
}

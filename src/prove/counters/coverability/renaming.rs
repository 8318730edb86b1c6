//! Permutations of the counters.

use super::antichains::MOST_COUNTERS;
use crate::prove::counters::system::Update;

/// Where the units of each counter go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Renaming([u8; MOST_COUNTERS]);

/// A renaming that is still being worked out.
#[derive(Clone, Copy, Default)]
pub struct Guess([Option<u8>; MOST_COUNTERS]);

impl Renaming {
    pub const NONE: Self = Self([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]);

    pub fn then(self, next: Self) -> Self {
        Self(self.0.map(|counter| next.0[usize::from(counter)]))
    }

    pub fn places(self) -> [usize; MOST_COUNTERS] {
        self.0.map(usize::from)
    }

    pub fn inverse(self) -> Self {
        let mut inverse = self;
        self.0.into_iter().zip(0..).for_each(|(new, old)| inverse.0[usize::from(new)] = old);
        inverse
    }

    pub fn swaps(mut self) -> Vec<Update> {
        let mut swaps = Vec::new();
        for counter in 0..MOST_COUNTERS {
            while usize::from(self.0[counter]) != counter {
                let home = usize::from(self.0[counter]);
                swaps.push(Update::Swap(counter.min(home), counter.max(home)));
                self.0.swap(counter, home);
            }
        }
        swaps
    }
}

impl Guess {
    /// `None` unless the first counters can be renamed to the others.
    pub fn with(mut self, olds: &[usize], news: &[usize]) -> Option<Self> {
        for (&old, &new) in olds.iter().zip(news) {
            let new = Some(new as u8);
            if self.0[old] != new && (self.0[old].is_some() || self.0.contains(&new)) {
                return None;
            }
            self.0[old] = new;
        }
        Some(self)
    }

    /// No step has touched the counters that are left. They stay in their order.
    pub fn completed(self) -> Renaming {
        let mut free = (0..).filter(|&counter| !self.0.contains(&Some(counter)));
        Renaming(self.0.map(|new| new.or_else(|| free.next()).expect("the numbers do not end")))
    }
}

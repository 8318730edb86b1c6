//! Where a run stands. Every method works on this.

use rand_xoshiro::Xoshiro256PlusPlus;

use super::Overflow;
use super::kernel::Kernel;
use crate::network::{LARGEST_COUNT, ReactionId, SpeciesId};

pub struct RunState {
    pub(super) random: Xoshiro256PlusPlus,
    /// With the kernel's padding at the end.
    pub(super) counts: Vec<u64>,
    /// The molecules that vote false, and true.
    pub(super) voters: [i128; 2],
    /// The time up to which the run is known.
    pub(super) clock: Clock,
    /// The time of the last event that was fired by itself. A run can only end on such an event.
    pub last_event_time: f64,
    pub events: u64,
    /// The events of the reactions that the kernel watches.
    pub watched_events: u64,
    /// A method pauses right after this many of those.
    pub last_watched_event: u64,
    pub output: Option<bool>,
    /// The events and the time at which the output last changed.
    pub last_change: (u64, f64),
}

/// A compensated sum, so that short waits still count after very long ones.
#[derive(Clone, Copy, Default)]
pub struct Clock {
    sum: f64,
    lost: f64,
}

impl Clock {
    #[inline]
    pub fn plus(self, wait: f64) -> Self {
        let sum = self.sum + wait;
        let absorbed = sum - self.sum;
        Self { sum, lost: self.lost + ((self.sum - (sum - absorbed)) + (wait - absorbed)) }
    }

    #[inline]
    pub fn read(self) -> f64 {
        self.sum + self.lost
    }

    #[inline]
    pub fn left_until(self, time: f64) -> f64 {
        time - self.sum - self.lost
    }
}

impl RunState {
    pub fn new(kernel: &Kernel, mut counts: Vec<u64>, random: Xoshiro256PlusPlus) -> Self {
        let voters = voters_in(kernel, &counts);
        counts.push(1);
        Self {
            random,
            counts,
            voters,
            clock: Clock::default(),
            last_event_time: 0.0,
            events: 0,
            watched_events: 0,
            last_watched_event: u64::MAX,
            output: output_of(voters),
            last_change: (0, 0.0),
        }
    }

    pub fn counts(&self) -> &[u64] {
        &self.counts[..self.counts.len() - 1]
    }

    pub fn time_reached(&self) -> f64 {
        self.clock.read()
    }

    #[inline(always)]
    pub(super) fn is_at_watched_limit(&self) -> bool {
        self.watched_events >= self.last_watched_event
    }

    /// A change from outside, which is no event.
    pub(super) fn set_counts(&mut self, kernel: &Kernel, time: f64, changes: &[(SpeciesId, u64)]) {
        for &(species, count) in changes {
            assert!(count <= LARGEST_COUNT, "the caller checks the counts");
            self.counts[species.index()] = count;
        }
        self.clock = Clock::default().plus(time);
        self.last_event_time = time;
        self.voters = voters_in(kernel, &self.counts);
        self.set_output(output_of(self.voters), time);
    }

    /// Fires one enabled reaction at this time.
    pub(super) fn fire(&mut self, kernel: &Kernel, reaction: ReactionId, time: f64) -> Result<(), Overflow> {
        self.record_event(kernel, reaction.index(), time);
        for &(species, change) in kernel.table.changes(reaction) {
            let count = &mut self.counts[species.index()];
            *count = count.wrapping_add_signed(change);
            if *count > LARGEST_COUNT {
                return Err(Overflow::Count(species));
            }
        }
        Ok(())
    }

    /// All of an event but the change in the counts.
    #[inline(always)]
    pub(super) fn record_event(&mut self, kernel: &Kernel, reaction: usize, time: f64) {
        self.events += 1;
        self.last_event_time = time;
        let effect = &kernel.effects[reaction];
        if effect.is_tallied {
            self.watched_events += u64::from(effect.is_watched);
            let output = count_votes(&mut self.voters, kernel.vote_changes[reaction]);
            self.set_output(output, time);
        }
    }

    #[inline(always)]
    fn set_output(&mut self, output: Option<bool>, time: f64) {
        if output != self.output {
            self.output = output;
            self.last_change = (self.events, time);
        }
    }
}

fn voters_in(kernel: &Kernel, counts: &[u64]) -> [i128; 2] {
    let mut voters = [0; 2];
    for (vote, &count) in kernel.votes.iter().zip(counts) {
        vote.inspect(|&vote| voters[usize::from(vote)] += i128::from(count));
    }
    voters
}

/// Returns the output after the change.
#[inline(always)]
pub fn count_votes(voters: &mut [i128; 2], changes: [i64; 2]) -> Option<bool> {
    *voters = [0, 1].map(|answer| voters[answer] + i128::from(changes[answer]));
    output_of(*voters)
}

fn output_of([against, in_favour]: [i128; 2]) -> Option<bool> {
    ((against > 0) != (in_favour > 0)).then_some(in_favour > 0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_clock_keeps_waits_below_its_resolution() {
        let late = (0..1_000_000).fold(Clock::default().plus(1e18), |clock, _| clock.plus(1.0));
        assert_eq!(late.read(), 1e18 + 1e6);
    }
}

//! What a set of events does to the totals of a run, in whichever order they fire.

use super::kernel::Kernel;
use super::state::RunState;
use crate::network::ReactionId;

/// Reactions, each with how often it fires.
pub trait Firings: Iterator<Item = (ReactionId, u64)> {}

impl<T: Iterator<Item = (ReactionId, u64)>> Firings for T {}

#[derive(Default)]
pub struct Tally {
    pub events: u64,
    watched_events: u64,
    /// The molecules that vote false, and true.
    lost_voters: [i128; 2],
    new_voters: [i128; 2],
}

impl Tally {
    pub fn of(kernel: &Kernel, firings: impl Firings) -> Self {
        let mut tally = Self::default();
        for (reaction, times) in firings {
            tally.events += times;
            let effect = &kernel.effects[reaction.index()];
            if !effect.is_tallied {
                continue;
            }
            tally.watched_events += times * u64::from(effect.is_watched);
            for (answer, change) in kernel.vote_changes[reaction.index()].into_iter().enumerate() {
                tally.lost_voters[answer] += i128::from(-change.min(0)) * i128::from(times);
                tally.new_voters[answer] += i128::from(change.max(0)) * i128::from(times);
            }
        }
        tally
    }

    pub fn keeps_output(&self, state: &RunState) -> bool {
        [0, 1].into_iter().all(|answer| match state.voters[answer] {
            0 => self.new_voters[answer] == 0,
            voters => self.lost_voters[answer] < voters,
        })
    }

    /// Whether the order is of no interest. The event at a limit is fired by itself, so that its time is known.
    pub fn allows_any_order(&self, state: &RunState, last_event: u64) -> bool {
        self.keeps_output(state)
            && self.events < last_event.saturating_sub(state.events)
            && self.watched_events < state.last_watched_event - state.watched_events
    }

    /// Fires the events of which this is the tally. No count may overflow.
    pub fn fire(&self, kernel: &Kernel, firings: impl Firings, state: &mut RunState) {
        for (reaction, times) in firings {
            for &(species, change) in kernel.table.changes(reaction) {
                let count = &mut state.counts[species.index()];
                *count = count.wrapping_add_signed(change * times as i64);
            }
        }
        for (answer, voters) in state.voters.iter_mut().enumerate() {
            *voters += self.new_voters[answer] - self.lost_voters[answer];
        }
        state.events += self.events;
        state.watched_events += self.watched_events;
    }
}

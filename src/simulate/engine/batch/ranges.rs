//! The range in which each count stays during a step.
//!
//! The room below a count and the room above it are each shared out between the bulk and the trials.

use crate::network::{LARGEST_COUNT, ReactionId};
use crate::simulate::engine::kernel::Kernel;

/// Something for the losses of a species, and for its gains.
pub type Sides<T> = [T; 2];
pub const LOSSES: usize = 0;
pub const GAINS: usize = 1;

pub struct Ranges {
    /// With the kernel's padding.
    pub floors: Vec<u64>,
    pub ceilings: Vec<u64>,
    /// The species that may change. Any other has its count as its floor and its ceiling.
    pub moving: Vec<usize>,
    rooms: Vec<Room>,
}

#[derive(Clone, Copy, Default)]
pub struct Room {
    /// For all that the bulk takes, and all that it makes.
    pub bulk: Sides<u64>,
    /// For the net change by the trials.
    pub trials: Sides<u64>,
    expected: Sides<Flow>,
    is_moving: bool,
}

#[derive(Clone, Copy, Default)]
struct Flow {
    mean: f64,
    variance: f64,
}

impl Flow {
    /// The mean and this many standard deviations, mostly rounded up.
    fn reach(self, deviations: f64) -> u64 {
        (self.mean + deviations * self.variance.sqrt() + 0.9) as i64 as u64
    }
}

impl Ranges {
    pub fn new(counts: &[u64]) -> Self {
        Self {
            floors: counts.to_vec(),
            ceilings: counts.to_vec(),
            moving: Vec::new(),
            rooms: vec![Room::default(); counts.len()],
        }
    }

    pub fn room(&self, species: usize) -> &Room {
        &self.rooms[species]
    }

    /// The caller must report each change in a species that had no room.
    #[inline]
    pub fn mark_moving(&mut self, species: usize) {
        if !std::mem::replace(&mut self.rooms[species].is_moving, true) {
            self.moving.push(species);
        }
    }

    /// Adds a Poisson number of firings with this mean to what needs room.
    #[inline]
    pub fn expect(&mut self, kernel: &Kernel, reaction: ReactionId, firings: f64) {
        for &(species, change) in kernel.table.changes(reaction) {
            self.mark_moving(species.index());
            let flow = &mut self.rooms[species.index()].expected[usize::from(change > 0)];
            let size = change.abs() as f64;
            flow.mean += size * firings;
            flow.variance += size * size * firings;
        }
    }

    /// Sets the ranges to hold what is expected, and gives all the room to the trials.
    pub fn open(&mut self, counts: &[u64], deviations: f64) {
        self.moving.retain(|&species| {
            let (room, count) = (&mut self.rooms[species], counts[species]);
            let [losses, gains] = std::mem::take(&mut room.expected).map(|flow| flow.reach(deviations));
            room.bulk = [0, 0];
            room.trials = [losses.min(count), gains.min(LARGEST_COUNT - count)];
            room.is_moving = room.trials != [0, 0];
            self.floors[species] = count - room.trials[LOSSES];
            self.ceilings[species] = count + room.trials[GAINS];
            room.is_moving
        });
    }

    /// Moves the ranges to these counts, with the same rooms as far as they fit.
    pub fn centre(&mut self, counts: &[u64]) {
        for &species in &self.moving {
            let (room, count) = (&mut self.rooms[species], counts[species]);
            for (side, most) in [(LOSSES, count), (GAINS, LARGEST_COUNT - count)] {
                room.bulk[side] = room.bulk[side].min(most);
                room.trials[side] = room.trials[side].min(most - room.bulk[side]);
            }
            self.floors[species] = count - room.bulk[LOSSES] - room.trials[LOSSES];
            self.ceilings[species] = count + room.bulk[GAINS] + room.trials[GAINS];
        }
    }

    /// Hands the bulk the room for what is expected.
    pub fn share_out(&mut self, deviations: f64) {
        for &species in &self.moving {
            let room = &mut self.rooms[species];
            for side in [LOSSES, GAINS] {
                let wanted = std::mem::take(&mut room.expected[side]).reach(deviations);
                room.bulk[side] = wanted.min(room.trials[side]);
                room.trials[side] -= room.bulk[side];
            }
        }
    }
}

//! Says whether a molecule is there at a time, without working out the count.
//!
//! A species has a *slot* for each molecule between its floor and its ceiling. A molecule that the
//! bulk takes fills a slot until the time of that firing, and one that it makes fills a slot from then
//! on. Of the remaining slots, as many are filled as the count needs. So the filled slots and the floor
//! add up to the count at any time, but a single slot depends on at most one firing.

use super::ranges::{GAINS, LOSSES, Ranges, Sides};
use crate::network::ReactionId;
use crate::simulate::engine::kernel::Kernel;

pub struct Slots {
    species: Vec<Species>,
}

#[derive(Clone, Default)]
struct Species {
    /// One for each reaction of the bulk that changes the species.
    blocks: Vec<Block>,
    /// The slots in the blocks.
    bulk: Sides<u64>,
    /// The net change by the trials so far.
    shift: i64,
}

#[derive(Clone, Copy)]
struct Block {
    first_slot: u64,
    first_firing: u64,
    /// By each firing.
    change: i64,
}

pub enum Slot {
    Fixed {
        is_filled: bool,
    },
    /// The molecule changes with this firing of the bulk. Firings are numbered from 0 across all reactions.
    Changing {
        firing: u64,
        is_gain: bool,
    },
}

impl Slots {
    pub fn new(species: usize) -> Self {
        Self { species: vec![Species::default(); species] }
    }

    /// Lays the slots out for this bulk, and says whether it fits its room.
    pub fn lay_out(&mut self, kernel: &Kernel, ranges: &Ranges, bulk: &[(ReactionId, u64)]) -> bool {
        self.clear(ranges);
        let mut first_firing = 0;
        for &(reaction, times) in bulk {
            for &(species, change) in kernel.table.changes(reaction) {
                let Species { blocks, bulk, .. } = &mut self.species[species.index()];
                let (side, slots) = (usize::from(change > 0), times.saturating_mul(change.unsigned_abs()));
                if slots > ranges.room(species.index()).bulk[side] - bulk[side] {
                    return false;
                }
                blocks.push(Block { first_slot: bulk[LOSSES] + bulk[GAINS], first_firing, change });
                bulk[side] += slots;
            }
            first_firing += times;
        }
        true
    }

    /// This must come before the ranges change.
    pub fn clear(&mut self, ranges: &Ranges) {
        for &species in &ranges.moving {
            let Species { blocks, bulk, shift } = &mut self.species[species];
            blocks.clear();
            (*bulk, *shift) = ([0, 0], 0);
        }
    }

    /// The slots of a species are numbered from 0.
    #[inline]
    pub fn get(&self, ranges: &Ranges, species: usize, slot: u64) -> Slot {
        let Species { blocks, bulk, shift } = &self.species[species];
        if let Some(beyond_blocks) = slot.checked_sub(bulk[LOSSES] + bulk[GAINS]) {
            let room = ranges.room(species);
            let spare = room.bulk[LOSSES] + room.trials[LOSSES] - bulk[LOSSES];
            return Slot::Fixed { is_filled: beyond_blocks < spare.wrapping_add_signed(*shift) };
        }
        let block = blocks[blocks[1..].partition_point(|block| block.first_slot <= slot)];
        let firing = block.first_firing + (slot - block.first_slot) / block.change.unsigned_abs();
        Slot::Changing { firing, is_gain: block.change > 0 }
    }

    /// Fires a trial, and says whether the trials still fit their room.
    #[inline]
    pub fn shift(&mut self, kernel: &Kernel, ranges: &Ranges, reaction: ReactionId) -> bool {
        kernel.table.changes(reaction).iter().all(|&(species, change)| {
            let (shift, room) = (&mut self.species[species.index()].shift, ranges.room(species.index()));
            let shifted = shift.saturating_add(change);
            let fits = (-(room.trials[LOSSES] as i64)..=room.trials[GAINS] as i64).contains(&shifted);
            if fits {
                *shift = shifted;
            }
            fits
        })
    }
}

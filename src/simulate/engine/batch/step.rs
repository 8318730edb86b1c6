//! Draws the events of one step: first the bulk, then the trials in their order.

use rand::{Rng, RngExt, SeedableRng};
use rand_distr::Poisson;
use rand_xoshiro::{SplitMix64, Xoshiro256PlusPlus};

use super::bounds::Trial;
use super::piece::{Event, Piece};
use super::plan::Plan;
use super::ranges::Ranges;
use super::slots::{Slot, Slots};
use crate::network::ReactionId;
use crate::simulate::engine::Overflow;
use crate::simulate::engine::kernel::Kernel;
use crate::simulate::engine::tally::Firings;

/// The increment of `SplitMix64`. Stepping a seed by it picks out any one number of the sequence.
const SEED_STEP: u64 = 0x9e37_79b9_7f4a_7c15;

pub struct BatchStep {
    pub length: f64,
    /// The event at its very end, if one has cut it short by using up its room.
    pub last: Option<ReactionId>,
    pub trials: Vec<Trial>,
    /// The step's span before a trial cut it short. The bulk falls evenly in this.
    bulk_length: f64,
    bulk: Vec<(ReactionId, u64)>,
    accepted: Vec<Event>,
    /// The firings of the bulk whose times a trial has looked at, and what fixes those times.
    seen: Vec<u64>,
    seed_of_times: u64,
    seed_of_piece: u64,
    slots: Slots,
    /// The slots of one species that a trial has picked, in order.
    picked: Vec<u64>,
}

impl BatchStep {
    pub fn new(species: usize) -> Self {
        Self {
            length: 0.0,
            last: None,
            trials: Vec::new(),
            bulk_length: 0.0,
            bulk: Vec::new(),
            accepted: Vec::new(),
            seen: Vec::new(),
            seed_of_times: 0,
            seed_of_piece: 0,
            slots: Slots::new(species),
            picked: Vec::new(),
        }
    }

    pub fn draw(
        &mut self,
        kernel: &Kernel,
        plan: &Plan,
        random: &mut Xoshiro256PlusPlus,
    ) -> Result<(), Overflow> {
        (self.length, self.last) = (plan.span, None);
        self.bulk.clear();
        for &(reaction, rate) in &plan.bounds.bulk {
            let times = poisson(rate * plan.span, random)?;
            self.bulk.extend((times > 0).then_some((reaction, times)));
        }
        if !self.slots.lay_out(kernel, &plan.ranges, &self.bulk) {
            self.cut_bulk(kernel, &plan.ranges, random.next_u64());
        }
        self.bulk_length = self.length;
        (self.seed_of_times, self.seed_of_piece) = (random.next_u64(), random.next_u64());
        plan.bounds.draw_trials(self.length, &mut self.trials, random);
        self.fire_trials(kernel, &plan.ranges, random);
        self.slots.clear(&plan.ranges);
        Ok(())
    }

    /// Whether all of a bulk fires. Then the run cannot fall silent before the last event.
    pub fn has_whole_bulk(&self) -> bool {
        self.length == self.bulk_length && !self.bulk.is_empty()
    }

    /// The firings of the whole bulk and of the trials, without the last event.
    pub fn firings(&self) -> impl Firings {
        self.bulk.iter().copied().chain(self.accepted.iter().map(|event| (event.reaction, 1)))
    }

    /// All events but the last, in a form that can be split in time.
    pub fn make_piece(&mut self) -> Piece {
        self.seen.sort_unstable();
        self.seen.dedup();
        let mut seen = self.seen.iter().copied().peekable();
        let (mut untimed, mut timed, mut next_firing) = (self.bulk.clone(), Vec::new(), 0);
        for (reaction, times) in &mut untimed {
            next_firing += *times;
            while let Some(firing) = seen.next_if(|&firing| firing < next_firing) {
                timed.push(Event { time: self.time_of(firing), reaction: *reaction });
                *times -= 1;
            }
        }
        // At equal times the bulk comes first, as the trials have taken it.
        timed.extend(&self.accepted);
        let whole = Piece::new(0.0..self.bulk_length, self.seed_of_piece, untimed, timed);
        if self.length < self.bulk_length { whole.up_to(self.length) } else { whole }
    }

    /// Ends the step at the first firing that overruns the room of the bulk, found by bisection.
    #[cold]
    fn cut_bulk(&mut self, kernel: &Kernel, ranges: &Ranges, seed: u64) {
        let mut rest = Piece::new(0.0..self.length, seed, std::mem::take(&mut self.bulk), Vec::new());
        loop {
            let (earlier, later) = rest.split();
            let bulk = merged(self.bulk.iter().copied().chain(earlier.firings()));
            if self.slots.lay_out(kernel, ranges, &bulk) {
                (self.bulk, rest) = (bulk, later);
            } else if let Some(event) = earlier.only_event() {
                (self.length, self.last) = (event.time, Some(event.reaction));
                break;
            } else {
                rest = earlier;
            }
        }
        self.slots.lay_out(kernel, ranges, &self.bulk);
    }

    fn fire_trials(&mut self, kernel: &Kernel, ranges: &Ranges, random: &mut Xoshiro256PlusPlus) {
        self.accepted.clear();
        self.seen.clear();
        for place in 0..self.trials.len() {
            let trial = self.trials[place];
            let Trial { time, reaction, .. } = trial;
            if !self.finds_reactants(kernel, ranges, trial, random) {
                continue;
            }
            if !self.slots.shift(kernel, ranges, reaction) {
                (self.length, self.last) = (time, Some(reaction));
                return;
            }
            self.accepted.push(Event { time, reaction });
        }
    }

    /// Picks distinct molecules below the ceilings, and says whether all are there at this time.
    /// The height says which is the first to lie above its floor.
    #[inline]
    fn finds_reactants(
        &mut self,
        kernel: &Kernel,
        ranges: &Ranges,
        trial: Trial,
        random: &mut Xoshiro256PlusPlus,
    ) -> bool {
        // The part of the upper bound in which all picks so far lie below their floors.
        let mut below_floors = Some(trial.upper);
        for &(species, needed) in kernel.table.reactants(trial.reaction) {
            let species = species.index();
            let mut in_floor = ranges.floors[species];
            let mut in_slots = ranges.ceilings[species] - in_floor;
            self.picked.clear();
            for _ in 0..needed {
                if in_slots == 0 {
                    break;
                }
                let floor_share = in_floor as i64 as f64 / (in_floor + in_slots) as i64 as f64;
                let is_in_floor = match below_floors.take() {
                    Some(part) => {
                        below_floors = Some(part * floor_share).filter(|&part| trial.height < part);
                        below_floors.is_some()
                    }
                    None => random.random::<f64>() < floor_share,
                };
                if is_in_floor {
                    in_floor -= 1;
                    continue;
                }
                let slot = self.pick(random.random_range(0..in_slots));
                in_slots -= 1;
                if !self.is_filled(self.slots.get(ranges, species, slot), trial.time) {
                    return false;
                }
            }
        }
        true
    }

    /// The slot at this place among those that are not yet picked.
    #[inline]
    fn pick(&mut self, mut slot: u64) -> u64 {
        let mut passed = 0;
        while self.picked.get(passed).is_some_and(|&earlier| earlier <= slot) {
            slot += 1;
            passed += 1;
        }
        self.picked.insert(passed, slot);
        slot
    }

    #[inline]
    fn is_filled(&mut self, slot: Slot, time: f64) -> bool {
        match slot {
            Slot::Fixed { is_filled } => is_filled,
            Slot::Changing { firing, is_gain } => {
                self.seen.push(firing);
                (self.time_of(firing) <= time) == is_gain
            }
        }
    }

    #[inline]
    fn time_of(&self, firing: u64) -> f64 {
        let seed = self.seed_of_times.wrapping_add(firing.wrapping_mul(SEED_STEP));
        self.bulk_length * SplitMix64::seed_from_u64(seed).random::<f64>()
    }
}

/// With one entry for each reaction.
fn merged(firings: impl Firings) -> Vec<(ReactionId, u64)> {
    let mut merged = Vec::from_iter(firings);
    merged.sort_by_key(|&(reaction, _)| reaction);
    merged
        .chunk_by(|a, b| a.0 == b.0)
        .map(|same| (same[0].0, same.iter().map(|(_, times)| times).sum()))
        .collect()
}

fn poisson(mean: f64, random: &mut impl Rng) -> Result<u64, Overflow> {
    if mean == 0.0 {
        return Ok(0);
    }
    let distribution = Poisson::new(mean).map_err(|_| Overflow::Propensity)?;
    Ok(random.sample(distribution) as u64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mean_that_cannot_be_drawn_from_is_an_error() {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(1);
        assert_eq!(poisson(0.0, random).ok(), Some(0));
        assert!([f64::NAN, f64::INFINITY, 1e30].iter().all(|&mean| poisson(mean, random).is_err()));
    }
}

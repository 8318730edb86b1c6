//! What must be worked out again after each change of a count, a variable or the time.

use itertools::Itertools;
use smallvec::{SmallVec, smallvec};

use crate::kinetic::formula::{Instruction, Slot, Tape};

/// Up to this size, the updates for the species of a reaction are merged into one.
const MOST_MERGED_STEPS: usize = 128;
/// Once the updates hold this many steps, any further species updates everything.
const MOST_PLANNED_STEPS: usize = 20_000_000;

/// The steps to run after some change, in order, and what those feed.
#[derive(Clone, Default)]
pub struct Update {
    pub steps: Vec<Instruction>,
    /// In ascending order.
    pub channels: Vec<u32>,
    /// The channels that do not depend on time, each with its slot.
    pub propensities: Vec<(u32, Slot)>,
    /// Each condition with its slot, if that does not depend on time.
    pub triggers: Vec<(u32, Slot)>,
    /// The same three for what does.
    pub timed: Timed,
}

#[derive(Clone, Default)]
pub struct Timed {
    pub steps: Vec<Instruction>,
    pub propensities: Vec<(u32, Slot)>,
    pub triggers: Vec<(u32, Slot)>,
}

pub struct Planner<'a> {
    tape: &'a Tape,
    is_timed: &'a [bool],
    /// For each slot: the steps that read it, and the channels and the conditions whose value it is.
    readers: Vec<Readers>,
    /// For each step, the last search that has met it.
    met_by: Vec<u32>,
    searches: u32,
    planned_steps: usize,
    pub everything: Update,
    pub updates: Vec<Update>,
    of_slot: Vec<Option<u32>>,
    /// The place of `everything` among the updates.
    of_the_rest: Option<u32>,
}

#[derive(Clone, Default)]
struct Readers {
    steps: SmallVec<[u32; 2]>,
    channels: SmallVec<[u32; 2]>,
    conditions: SmallVec<[u32; 2]>,
}

impl<'a> Planner<'a> {
    /// Takes the slots of the propensities and of the conditions. The steps that `is_running` leaves out are in no update.
    pub fn new(
        tape: &'a Tape,
        is_timed: &'a [bool],
        is_running: &[bool],
        propensities: &[Slot],
        conditions: &[Slot],
    ) -> Self {
        let mut readers = vec![Readers::default(); tape.blank.len()];
        for (channel, &slot) in (0..).zip(propensities) {
            readers[slot as usize].channels.push(channel);
        }
        for (condition, &slot) in (0..).zip(conditions) {
            readers[slot as usize].conditions.push(condition);
        }
        for (position, step) in tape.steps.iter().enumerate().rev() {
            if !is_running[step.target as usize] {
                continue;
            }
            for operand in step.operands {
                readers[operand as usize].steps.push(position as u32);
            }
        }
        let mut planner = Self {
            tape,
            is_timed,
            readers,
            met_by: vec![0; tape.steps.len()],
            searches: 0,
            planned_steps: 0,
            everything: Update::default(),
            updates: Vec::new(),
            of_slot: vec![None; tape.blank.len()],
            of_the_rest: None,
        };
        let targets = tape.steps.iter().map(|step| step.target).collect_vec();
        let leaves = (0..tape.blank.len() as Slot).filter(|slot| targets.binary_search(slot).is_err());
        planner.everything = planner.update_after(&leaves.collect_vec());
        planner
    }

    pub fn updates_for(&mut self, species: &[u32]) -> SmallVec<[u32; 4]> {
        let separate: SmallVec<[u32; 4]> = species.iter().map(|&one| self.update_of(one)).unique().collect();
        let size = |&update: &u32| self.updates[update as usize].size();
        if separate.len() < 2 || separate.iter().map(size).sum::<usize>() > MOST_MERGED_STEPS {
            return separate;
        }
        let merged = self.update_after(species);
        smallvec![self.keep(merged)]
    }

    pub fn update_of(&mut self, slot: Slot) -> u32 {
        let update = match (self.of_slot[slot as usize], self.of_the_rest) {
            (Some(update), _) => update,
            _ if self.planned_steps <= MOST_PLANNED_STEPS => {
                let update = self.update_after(&[slot]);
                self.keep(update)
            }
            (_, Some(everything)) => everything,
            (_, None) => {
                let everything = self.keep(self.everything.clone());
                *self.of_the_rest.insert(everything)
            }
        };
        *self.of_slot[slot as usize].insert(update)
    }

    fn keep(&mut self, update: Update) -> u32 {
        self.planned_steps += update.size();
        self.updates.push(update);
        self.updates.len() as u32 - 1
    }

    fn update_after(&mut self, changed: &[Slot]) -> Update {
        self.searches += 1;
        let (mut reached, mut steps) = (changed.to_vec(), Vec::new());
        let mut update = Update::default();
        while let Some(slot) = reached.pop() {
            let Readers { steps: readers, channels, conditions } = &self.readers[slot as usize];
            for &step in readers {
                if std::mem::replace(&mut self.met_by[step as usize], self.searches) != self.searches {
                    steps.push(step);
                    reached.push(self.tape.steps[step as usize].target);
                }
            }
            let (propensities, triggers) = match self.is_timed[slot as usize] {
                true => (&mut update.timed.propensities, &mut update.timed.triggers),
                false => (&mut update.propensities, &mut update.triggers),
            };
            propensities.extend(channels.iter().map(|&channel| (channel, slot)));
            triggers.extend(conditions.iter().map(|&condition| (condition, slot)));
            update.channels.extend(channels);
        }
        update.channels.sort_unstable();
        let in_order = steps.into_iter().sorted().map(|step| self.tape.steps[step as usize]);
        (update.timed.steps, update.steps) = in_order.partition(|step| self.is_timed[step.target as usize]);
        update
    }
}

impl Update {
    fn size(&self) -> usize {
        self.steps.len() + self.timed.steps.len() + self.channels.len()
    }
}

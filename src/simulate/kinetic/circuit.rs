//! A process compiled for runs: its formulas on a tape, and for each change, what must be worked out again.

use itertools::Itertools;
use smallvec::{SmallVec, smallvec};

use crate::formula::{FormulaId, Input, Node, Operator, Slot, Step, Tape};
use crate::kinetic::{Channel, Process};
use crate::network::{Network, SpeciesId};

/// Up to this size, the updates for the species of a reaction are merged into one.
const MOST_MERGED_STEPS: usize = 128;
/// Once the updates hold this many steps, any further species updates everything.
const MOST_PLANNED_STEPS: usize = 20_000_000;

pub struct Circuit {
    /// In its formulas, a variable that no event sets is a number.
    pub(super) process: Process,
    pub(super) tape: Tape,
    pub(super) time: Slot,
    pub(super) firings: Vec<Firing>,
    pub(super) updates: Vec<Update>,
    /// All that the propensities, the stoichiometries and the triggers need.
    pub(super) everything: Update,
    /// For each slot, whether it depends on the time.
    pub(super) is_timed: Vec<bool>,
    /// What the time is compared with, and so where a formula may jump.
    pub(super) deadlines: Vec<Slot>,
    /// Those whose laws depend on it, in ascending order.
    pub(super) timed_channels: Vec<u32>,
    pub(super) has_watched_species: bool,
    pub(super) votes: Vec<Option<bool>>,
    /// The counts that the model itself starts with.
    pub(super) usual_counts: Vec<u64>,
}

/// What one channel does.
pub struct Firing {
    pub changes: Vec<(u32, i64)>,
    /// Each species with the slot of its change.
    pub varying_changes: Vec<(u32, Slot)>,
    /// Each takes in all that depends on one species, so their order does not matter.
    pub updates: SmallVec<[u32; 4]>,
    pub propensity: Slot,
    /// Its only update, if there is no more to it: no time, no varying change, no vote and no watched species.
    pub plain_update: Option<u32>,
    pub is_timed: bool,
    pub is_watched: bool,
}

/// The steps to run after some change, in order, and what those feed.
#[derive(Clone, Default)]
pub struct Update {
    pub steps: Vec<Step>,
    /// In ascending order.
    pub channels: Vec<u32>,
    /// Those of them that do not depend on time, each with its slot.
    pub propensities: Vec<(u32, Slot)>,
    /// Each event with the slot of its trigger, if that does not depend on time.
    pub triggers: Vec<(u32, Slot)>,
    /// The same three for what does.
    pub timed: Timed,
}

#[derive(Clone, Default)]
pub struct Timed {
    pub steps: Vec<Step>,
    pub propensities: Vec<(u32, Slot)>,
    pub triggers: Vec<(u32, Slot)>,
}

impl Circuit {
    /// A run can be told to pause once one of the watched species has changed.
    pub fn new(mut process: Process, frame: &Network, watched: &[SpeciesId]) -> Self {
        specialise(&mut process);
        let tape =
            Tape::new(&process.formulas, process.roots(), process.species.len(), process.variables.len());
        let time = tape.slot_of_input(Input::Time);
        let mut is_timed = vec![false; tape.blank.len()];
        is_timed[time as usize] = true;
        for step in &tape.steps {
            is_timed[step.target as usize] = step.operands.iter().any(|&operand| is_timed[operand as usize]);
        }
        let votes = frame.species.iter().map(|species| species.vote).collect_vec();
        let mut is_watched = vec![false; votes.len()];
        watched.iter().for_each(|species| is_watched[species.index()] = true);

        let mut planner = Planner::new(&process, &tape, &is_timed);
        let mut firings = Vec::new();
        for channel in &process.channels {
            let changed = || channel.changes.iter().map(|&(species, _)| species);
            let (mut changes, mut varying_changes) = (Vec::new(), Vec::new());
            for &(species, change) in &channel.changes {
                match process.formulas.as_number(change).filter(|change| change.fract() == 0.0) {
                    Some(whole) => changes.push((species.raw(), whole as i64)),
                    None => varying_changes.push((species.raw(), tape.slot_of(change))),
                }
            }
            let propensity = tape.slot_of(channel.propensity);
            let is_watched = changed().any(|species| is_watched[species.index()]);
            let has_voter = changed().any(|species| votes[species.index()].is_some());
            let is_timed = is_timed[propensity as usize];
            let is_special = is_timed || is_watched || has_voter || !varying_changes.is_empty();
            let updates = planner.updates_for(&changed().map(SpeciesId::raw).collect_vec());
            let is_untimed = |&update: &u32| planner.updates[update as usize].timed.steps.is_empty();
            let plain_update =
                updates.iter().copied().exactly_one().ok().filter(|update| !is_special && is_untimed(update));
            firings.push(Firing {
                changes,
                varying_changes,
                updates,
                propensity,
                plain_update,
                is_timed,
                is_watched,
            });
        }
        let Planner { updates, everything, .. } = planner;
        let deadlines = deadlines(&process, &tape);
        let timed_channels =
            everything.timed.propensities.iter().map(|&(channel, _)| channel).sorted().collect();
        let has_watched_species = !watched.is_empty();
        let usual_counts = frame.species.iter().map(|species| species.initial).collect();
        Self {
            process,
            tape,
            time,
            firings,
            updates,
            everything,
            is_timed,
            deadlines,
            timed_channels,
            has_watched_species,
            votes,
            usual_counts,
        }
    }
}

/// Puts numbers in the place of the variables that never change, and makes the laws cheap to work out.
fn specialise(process: &mut Process) {
    let Process { formulas, variables, channels, events, .. } = process;
    let images = formulas.substitute(|formulas, input| match input {
        Input::Variable(variable) if !variables[variable as usize].is_assigned => {
            formulas.number(variables[variable as usize].value)
        }
        other => formulas.input(other),
    });
    // A run finds out by itself that a law is undefined for want of a reactant, but no bound on it would.
    let propensity_of = |channel: &Channel| {
        let needs_guard = !channel.stops_by_itself || formulas.reads(channel.law).time;
        if needs_guard { channel.propensity } else { channel.law }
    };
    let laws = channels
        .iter()
        .flat_map(|channel| [images[channel.law], images[propensity_of(channel)]])
        .collect_vec();
    for (channel, (law, propensity)) in
        channels.iter_mut().zip(formulas.regrouped(&laws).into_iter().tuples())
    {
        (channel.law, channel.propensity) = (law, propensity);
        channel.changes.iter_mut().for_each(|(_, change)| *change = images[*change]);
    }
    *events = events.iter().map(|event| event.mapped(|formula| images[formula])).collect();
}

/// The propensities, the stoichiometries and the triggers. A run needs the rest only when an event is due.
fn running_formulas(process: &Process) -> impl Iterator<Item = FormulaId> {
    let changes = process.channels.iter().flat_map(|channel| &channel.changes).map(|&(_, change)| change);
    let triggers = process.events.iter().map(|event| event.trigger);
    process.channels.iter().map(|channel| channel.propensity).chain(changes).chain(triggers)
}

fn deadlines(process: &Process, tape: &Tape) -> Vec<Slot> {
    use Operator::*;
    let formulas = &process.formulas;
    let is_time = |formula| *formulas.node(formula) == Node::Input(Input::Time);
    let compared = |formula| match *formulas.node(formula) {
        Node::Apply(Less | AtMost | Equal | Unequal, ref operands) => match operands[..] {
            [time, other] | [other, time] if is_time(time) && !formulas.reads(other).time => {
                Some(tape.slot_of(other))
            }
            _ => None,
        },
        _ => None,
    };
    formulas
        .parts_of(running_formulas(process), |_| false)
        .into_iter()
        .filter_map(compared)
        .unique()
        .collect()
}

struct Planner<'a> {
    tape: &'a Tape,
    is_timed: &'a [bool],
    /// For each slot: the steps that read it, and the channels and the events whose propensity or trigger it is.
    readers: Vec<Readers>,
    /// For each step, the last search that has met it.
    met_by: Vec<u32>,
    searches: u32,
    planned_steps: usize,
    everything: Update,
    updates: Vec<Update>,
    of_species: Vec<Option<u32>>,
    /// The place of `everything` among the updates.
    of_the_rest: Option<u32>,
}

#[derive(Clone, Default)]
struct Readers {
    steps: SmallVec<[u32; 2]>,
    channels: SmallVec<[u32; 2]>,
    events: SmallVec<[u32; 2]>,
}

impl<'a> Planner<'a> {
    fn new(process: &Process, tape: &'a Tape, is_timed: &'a [bool]) -> Self {
        let mut readers = vec![Readers::default(); tape.blank.len()];
        for (position, channel) in (0..).zip(&process.channels) {
            readers[tape.slot_of(channel.propensity) as usize].channels.push(position);
        }
        for (position, event) in (0..).zip(&process.events) {
            readers[tape.slot_of(event.trigger) as usize].events.push(position);
        }
        let mut is_needed = vec![false; tape.blank.len()];
        running_formulas(process).for_each(|formula| is_needed[tape.slot_of(formula) as usize] = true);
        for (position, step) in tape.steps.iter().enumerate().rev() {
            if !is_needed[step.target as usize] {
                continue;
            }
            for operand in step.operands {
                is_needed[operand as usize] = true;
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
            of_species: vec![None; process.species.len()],
            of_the_rest: None,
        };
        let targets = tape.steps.iter().map(|step| step.target).collect_vec();
        let leaves = (0..tape.blank.len() as Slot).filter(|slot| targets.binary_search(slot).is_err());
        planner.everything = planner.update_after(&leaves.collect_vec());
        planner
    }

    fn updates_for(&mut self, species: &[u32]) -> SmallVec<[u32; 4]> {
        let separate: SmallVec<[u32; 4]> = species.iter().map(|&one| self.update_of(one)).unique().collect();
        let size = |&update: &u32| self.updates[update as usize].size();
        if separate.len() < 2 || separate.iter().map(size).sum::<usize>() > MOST_MERGED_STEPS {
            return separate;
        }
        let merged = self.update_after(species);
        smallvec![self.keep(merged)]
    }

    fn update_of(&mut self, species: u32) -> u32 {
        let update = match (self.of_species[species as usize], self.of_the_rest) {
            (Some(update), _) => update,
            _ if self.planned_steps <= MOST_PLANNED_STEPS => {
                let update = self.update_after(&[species]);
                self.keep(update)
            }
            (_, Some(everything)) => everything,
            (_, None) => {
                let everything = self.keep(self.everything.clone());
                *self.of_the_rest.insert(everything)
            }
        };
        *self.of_species[species as usize].insert(update)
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
            let Readers { steps: readers, channels, events } = &self.readers[slot as usize];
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
            triggers.extend(events.iter().map(|&event| (event, slot)));
            update.channels.extend(channels);
        }
        update.channels.sort_unstable();
        let in_order = steps.into_iter().sorted().map(|step| self.tape.steps[step as usize]);
        (update.timed.steps, update.steps) = in_order.partition(|step| self.is_timed[step.target as usize]);
        update
    }
}

impl Update {
    pub fn size(&self) -> usize {
        self.steps.len() + self.timed.steps.len() + self.channels.len()
    }
}

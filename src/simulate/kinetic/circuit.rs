//! A process compiled for runs: its formulas on a tape, and for each change, what must be worked out again.

use itertools::Itertools;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::crossings::with_crossings;
use super::updates::{Planner, Update};
use crate::kinetic::formula::{FormulaId, Input, Instruction, Node, Operator, Slot, Tape};
use crate::kinetic::{Channel, Process};
use crate::network::{Interface, SpeciesId};

pub struct Circuit {
    /// In its formulas, a variable that no event sets is a number.
    pub(super) process: Process,
    pub(super) tape: Tape,
    pub(super) time: Slot,
    pub(super) firings: Vec<Firing>,
    pub(super) updates: Vec<Update>,
    /// All that the propensities, the stoichiometries and the conditions need. The conditions are the events'
    /// triggers, and then the constraints.
    pub(super) everything: Update,
    /// For each event, the updates after its assignments.
    pub(super) after_event: Vec<SmallVec<[u32; 4]>>,
    /// For each slot that only events need, and no update keeps fresh, the place of its step on the tape.
    pub(super) idle_steps: Vec<Option<u32>>,
    pub(super) has_priorities: bool,
    /// In the order of their times.
    pub(super) alarms: Vec<Alarm>,
    /// For each slot, whether it depends on the time other than through alarms.
    pub(super) is_timed: Vec<bool>,
    /// What else the time is compared with, and so where a formula may jump.
    pub(super) deadlines: Vec<Slot>,
    /// The channels whose laws depend on time, in ascending order.
    pub(super) timed_channels: Vec<u32>,
    pub(super) has_watched_species: bool,
    pub(super) votes: Vec<Option<bool>>,
    /// The counts that the model itself starts with.
    pub(super) usual_counts: Vec<u64>,
}

/// A moment at which a comparison of the time with a number may turn. No law reads that comparison.
///
/// Between two alarms such comparisons are constant, so a model with thousands of them pays only for the next.
pub struct Alarm {
    pub time: f64,
    pub comparison: Instruction,
    pub update: u32,
}

/// What one channel does.
pub struct Firing {
    pub changes: Vec<(u32, i64)>,
    /// Each species with the slot of its change.
    pub varying_changes: Vec<(u32, Slot)>,
    /// Each takes in all that depends on one species, so their order does not matter.
    pub updates: SmallVec<[u32; 4]>,
    pub propensity: Slot,
    /// The channel's only update, if there is no more to it: no time, no varying change, no vote and no watched species.
    pub plain_update: Option<u32>,
    pub is_timed: bool,
    pub is_watched: bool,
}

impl Circuit {
    /// A run can be told to pause once one of the watched species has changed.
    pub fn new(mut process: Process, interface: &Interface, watched: &[SpeciesId]) -> Self {
        specialise(&mut process);
        let tape =
            Tape::new(&process.formulas, process.roots(), process.species.len(), process.variables.len());
        let time = tape.slot_of_input(Input::Time);
        let (fixed_deadlines, deadlines) = deadlines(&process, &tape);
        let is_alarm: FxHashSet<Slot> = fixed_deadlines.iter().map(|&(comparison, _)| comparison).collect();
        let mut is_timed = vec![false; tape.blank.len()];
        is_timed[time as usize] = true;
        for step in tape.steps.iter().filter(|step| !is_alarm.contains(&step.target)) {
            is_timed[step.target as usize] = step.operands.iter().any(|&operand| is_timed[operand as usize]);
        }
        let votes = interface.species.iter().map(|species| species.vote).collect_vec();
        let mut is_watched = vec![false; votes.len()];
        watched.iter().for_each(|species| is_watched[species.index()] = true);

        let is_running = running_slots(&process, &tape);
        let propensities =
            process.channels.iter().map(|channel| tape.slot_of(channel.propensity)).collect_vec();
        let conditions = conditions(&process).map(|condition| tape.slot_of(condition)).collect_vec();
        let mut planner = Planner::new(&tape, &is_timed, &is_running, &propensities, &conditions);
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
        let mut after_event = Vec::new();
        for event in &process.events {
            let targets = event.assignments.iter().map(|assignment| tape.slot_of_input(assignment.target));
            after_event.push(targets.map(|target| planner.update_of(target)).unique().collect());
        }
        let alarms = alarms(&fixed_deadlines, &tape, &mut planner);
        let mut idle_steps = vec![None; tape.blank.len()];
        for (place, step) in (0..).zip(&tape.steps).filter(|(_, step)| !is_running[step.target as usize]) {
            idle_steps[step.target as usize] = Some(place);
        }
        let has_priorities = process.events.iter().any(|event| event.priority.is_some());
        let Planner { updates, everything, .. } = planner;
        let timed_channels =
            everything.timed.propensities.iter().map(|&(channel, _)| channel).sorted().collect();
        let has_watched_species = !watched.is_empty();
        let usual_counts = interface.species.iter().map(|species| species.initial).collect();
        Self {
            process,
            tape,
            time,
            firings,
            updates,
            everything,
            after_event,
            idle_steps,
            has_priorities,
            alarms,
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
    let Process { formulas, variables, channels, events, constraints, .. } = process;
    let mut images = formulas.substitute(|formulas, input| match input {
        Input::Variable(variable) if !variables[variable as usize].is_assigned => {
            formulas.number(variables[variable as usize].value)
        }
        other => formulas.input(other),
    });
    let crossing = with_crossings(formulas);
    images.iter_mut().for_each(|image| *image = crossing[*image]);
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
    constraints.iter_mut().for_each(|constraint| constraint.condition = images[constraint.condition]);
}

/// The propensities and the stoichiometries.
fn laws(process: &Process) -> impl Iterator<Item = FormulaId> {
    let changes = process.channels.iter().flat_map(|channel| &channel.changes).map(|&(_, change)| change);
    process.channels.iter().map(|channel| channel.propensity).chain(changes)
}

fn conditions(process: &Process) -> impl Iterator<Item = FormulaId> {
    let triggers = process.events.iter().map(|event| event.trigger);
    triggers.chain(process.constraints.iter().map(|constraint| constraint.condition))
}

/// For each slot, whether a law or a condition needs it. A run needs the rest only when an event is due.
fn running_slots(process: &Process, tape: &Tape) -> Vec<bool> {
    let mut is_running = vec![false; tape.blank.len()];
    for formula in laws(process).chain(conditions(process)) {
        is_running[tape.slot_of(formula) as usize] = true;
    }
    for step in tape.steps.iter().rev() {
        if is_running[step.target as usize] {
            step.operands.iter().for_each(|&operand| is_running[operand as usize] = true);
        }
    }
    is_running
}

/// Of the comparisons with the time: the slot and the number of each that gets alarms, and what the others compare it with.
fn deadlines(process: &Process, tape: &Tape) -> (Vec<(Slot, f64)>, Vec<Slot>) {
    use Operator::*;
    let formulas = &process.formulas;
    let is_time = |formula| *formulas.node(formula) == Node::Input(Input::Time);
    let in_laws = formulas.parts_of(laws(process), |_| false);
    let (mut fixed, mut others) = (Vec::new(), Vec::new());
    for formula in formulas.parts_of(laws(process).chain(conditions(process)), |_| false) {
        let Node::Apply(Less | AtMost | Equal | Unequal, operands) = formulas.node(formula) else { continue };
        let deadline = match operands[..] {
            [time, other] | [other, time] if is_time(time) && !formulas.reads(other).time => other,
            _ => continue,
        };
        match formulas.as_number(deadline) {
            Some(time) if in_laws.binary_search(&formula).is_err() => {
                fixed.push((tape.slot_of(formula), time))
            }
            _ => others.push(tape.slot_of(deadline)),
        }
    }
    (fixed, others.into_iter().unique().collect())
}

/// A comparison may turn at its number, and again just after it. The start of a run sees to all up to time 0.
fn alarms(fixed_deadlines: &[(Slot, f64)], tape: &Tape, planner: &mut Planner) -> Vec<Alarm> {
    let mut alarms = Vec::new();
    for &(slot, deadline) in fixed_deadlines {
        let place = tape.steps.binary_search_by_key(&slot, |step| step.target).expect("it is a comparison");
        let (comparison, update) = (tape.steps[place], planner.update_of(slot));
        let times = [deadline, deadline.next_up()].into_iter().filter(|&time| time > 0.0);
        alarms.extend(times.map(|time| Alarm { time, comparison, update }));
    }
    alarms.sort_by(|one, other| one.time.total_cmp(&other.time));
    alarms
}

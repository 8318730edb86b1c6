//! Events, in the order of section 4.12.7 of the specification of SBML Level 3 Version 2.
//!
//! An event is triggered when its trigger turns true, and is due after its delay. Of those that are due, one with
//! the highest priority is executed, chosen at random. Then all triggers are tested again, which may bring more
//! events, and cancel those that are not persistent.

use itertools::Itertools;
use rand::seq::IndexedRandom;
use rustc_hash::FxHashSet;

use super::agenda::Entry;
use super::circuit::Circuit;
use super::incidents::Occurrence;
use super::stepper::KineticStepper;
use crate::kinetic::Event;
use crate::kinetic::formula::{FormulaId, Input, Slot};
use crate::network::LARGEST_COUNT;
use crate::support::Error;

/// The events that may be triggered and due at one moment, beyond one for each that the model has.
const LONGEST_CASCADE: u64 = 100_000;
const MOST_WAITING: usize = 1_000_000;
/// The share of an amount that rounding may change unremarked, in molecules and under a scale.
const HARMLESS_ROUNDING: f64 = 1e-9;
const SCALED_ROUNDING: f64 = 0.01;

impl KineticStepper<'_> {
    pub(super) fn has_turned(&self, triggers: &[(u32, Slot)]) -> bool {
        triggers
            .iter()
            .any(|&(event, slot)| (self.values[slot as usize] != 0.0) != self.holds[event as usize])
    }

    /// Tests the triggers, and executes one event. If none is due, the run can go on.
    pub(super) fn settle(&mut self) -> Result<(), Error> {
        let now = self.clock.read();
        self.read_clock();
        self.test_conditions(now)?;
        self.agenda.move_to(now);
        if let Some(entry) = self.take_first_due()? {
            return self.execute(entry, now);
        }
        (self.is_unsettled, self.cascade) = (false, 0);
        // An event may mend a constraint at the moment at which it is broken.
        while let Some(constraint) = self.doubted.pop() {
            if !self.holds[self.circuit.process.events.len() + constraint] {
                self.occurrences.note(Occurrence::Broken { constraint }, now);
            }
        }
        while let Some(update) = self.unloaded.pop() {
            self.load_propensities(update)?;
        }
        self.open_window()
    }

    /// Events are triggered in the order of the model.
    fn test_conditions(&mut self, now: f64) -> Result<(), Error> {
        let Circuit { process, everything, .. } = self.circuit;
        let untimed = self.untested.iter().flat_map(|update| &update.triggers);
        let conditions = untimed.chain(&everything.timed.triggers).copied();
        let turned = conditions.filter(|&condition| self.has_turned(&[condition])).sorted_unstable().dedup();
        self.unloaded.append(&mut self.untested);
        for (position, _) in turned {
            let position = position as usize;
            self.holds[position] = !self.holds[position];
            match (process.events.get(position), self.holds[position]) {
                (Some(event), true) => self.trigger(position, event, now)?,
                (Some(event), false) if !event.is_persistent => self.agenda.cancel(position),
                (None, false) => self.doubted.push(position - process.events.len()),
                _ => {}
            }
        }
        Ok(())
    }

    fn trigger(&mut self, position: usize, event: &Event, now: f64) -> Result<(), Error> {
        let delay = event.delay.map_or(0.0, |delay| self.value_of(delay));
        if delay.is_nan() || delay < 0.0 {
            return Err(self.unsound_value(&event.label, "delay", delay));
        }
        self.cascade += u64::from(now + delay == now);
        if self.cascade > LONGEST_CASCADE + self.holds.len() as u64 {
            return Err(self.endless_cascade(&event.label));
        }
        if self.agenda.len() == MOST_WAITING {
            return Err(self.full_agenda(&event.label, MOST_WAITING));
        }
        let values = event.uses_trigger_values.then(|| self.assigned_values(event));
        self.agenda.schedule(now + delay, Entry { event: position, values });
        Ok(())
    }

    /// Events without a priority come last, in the order in which they became due.
    fn take_first_due(&mut self) -> Result<Option<Entry>, Error> {
        let events = &self.circuit.process.events;
        let mut ranked = Vec::new();
        let with_priorities = if self.circuit.has_priorities { self.agenda.due.len() } else { 0 };
        for place in 0..with_priorities {
            let event = &events[self.agenda.due[place].event];
            let Event { priority: Some(priority), label, .. } = event else { continue };
            match self.value_of(*priority) {
                priority if priority.is_nan() => return Err(self.unsound_value(label, "priority", priority)),
                priority => ranked.push((place, priority)),
            }
        }
        let highest = ranked.into_iter().max_set_by(|one, other| (one.1 + 0.0).total_cmp(&(other.1 + 0.0)));
        let place = highest.choose(&mut self.random).map_or(0, |&(place, _)| place);
        Ok(self.agenda.due.remove(place))
    }

    fn execute(&mut self, entry: Entry, now: f64) -> Result<(), Error> {
        let circuit = self.circuit;
        let event = &circuit.process.events[entry.event];
        let values = entry.values.unwrap_or_else(|| self.assigned_values(event));
        let factors =
            event.assignments.iter().map(|assignment| self.value_of(assignment.factor)).collect_vec();
        for ((assignment, value), factor) in event.assignments.iter().zip(values).zip(factors) {
            match assignment.target {
                Input::Amount(species) => {
                    self.assign_amount(entry.event, species as usize, value * factor)?
                }
                variable => self.values[self.circuit.tape.slot_of_input(variable) as usize] = value * factor,
            }
        }
        for &update in &circuit.after_event[entry.event] {
            self.unsettle(&circuit.updates[update as usize]);
        }
        self.events += 1;
        self.record_change(now);
        // An event can move a count any distance.
        if self.circuit.has_watched_species {
            self.watched_left = 0;
        }
        Ok(())
    }

    /// The amount is rounded to whole molecules, unless no reaction changes the species.
    fn assign_amount(&mut self, event: usize, species: usize, amount: f64) -> Result<(), Error> {
        let (process, count) = (&self.circuit.process, amount.round());
        if !(0.0..LARGEST_COUNT as f64).contains(&count) {
            return Err(self.unsound_assignment(&process.events[event].label, species, amount));
        }
        let is_held = process.species[species].is_held;
        let tolerance = if process.is_scaled { SCALED_ROUNDING } else { HARMLESS_ROUNDING };
        if !is_held && (count - amount).abs() > HARMLESS_ROUNDING.max(tolerance * amount) {
            self.occurrences.note(Occurrence::Rounded { event, species }, self.clock.read());
        }
        self.set_amount(species, count as u64, if is_held { amount.max(0.0) } else { count.abs() });
        Ok(())
    }

    fn assigned_values(&mut self, event: &Event) -> Vec<f64> {
        event.assignments.iter().map(|assignment| self.value_of(assignment.value)).collect()
    }

    /// First runs the steps of the formula that no update keeps fresh.
    fn value_of(&mut self, formula: FormulaId) -> f64 {
        let Circuit { tape, idle_steps, .. } = self.circuit;
        let slot = tape.slot_of(formula) as usize;
        let mut places = FxHashSet::default();
        let mut pending = Vec::from_iter(idle_steps[slot]);
        while let Some(place) = pending.pop() {
            if places.insert(place) {
                let operands = tape.steps[place as usize].operands;
                pending.extend(operands.into_iter().filter_map(|operand| idle_steps[operand as usize]));
            }
        }
        for place in places.into_iter().sorted_unstable() {
            tape.steps[place as usize].run(&mut self.values);
        }
        self.values[slot]
    }
}

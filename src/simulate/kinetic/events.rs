//! Events, in the order of section 4.12.7 of the specification of SBML Level 3 Version 2.
//!
//! An event is triggered when its trigger turns true, and is due after its delay. Of those that are due, one with
//! the highest priority is executed, chosen at random. Then all triggers are tested again, which may bring more
//! events, and cancel those that are not persistent.

use itertools::Itertools;
use rand::seq::IndexedRandom;

use super::agenda::Entry;
use super::walk::Walk;
use crate::diagnostic::Error;
use crate::formula::{FormulaId, Input, Slot};
use crate::kinetic::Event;
use crate::network::LARGEST_COUNT;

/// The events that may be triggered and due at one moment, beyond one for each that the model has.
const LONGEST_CASCADE: u64 = 100_000;
const MOST_WAITING: usize = 1_000_000;

impl Walk<'_> {
    pub(super) fn has_turned(&self, triggers: &[(u32, Slot)]) -> bool {
        triggers
            .iter()
            .any(|&(event, slot)| (self.values[slot as usize] != 0.0) != self.holds[event as usize])
    }

    /// Tests the triggers, and executes one event. If none is due, the run can go on.
    pub(super) fn settle(&mut self) -> Result<(), Error> {
        let now = self.clock.read();
        self.values[self.circuit.time as usize] = now;
        self.circuit.tape.steps.iter().for_each(|step| step.run(&mut self.values));
        self.test_triggers(now)?;
        self.agenda.move_to(now);
        if let Some(entry) = self.take_first_due()? {
            return self.execute(entry, now);
        }
        (self.is_unsettled, self.cascade) = (false, 0);
        self.load_propensities(&self.circuit.everything)?;
        self.open_window()
    }

    fn test_triggers(&mut self, now: f64) -> Result<(), Error> {
        for (position, event) in self.circuit.process.events.iter().enumerate() {
            let holds = self.value_of(event.trigger) != 0.0;
            match (std::mem::replace(&mut self.holds[position], holds), holds) {
                (false, true) => self.trigger(position, event, now)?,
                (true, false) if !event.is_persistent => self.agenda.cancel(position),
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
        let has_priorities = events.iter().any(|event| event.priority.is_some());
        for (place, entry) in self.agenda.due.iter().enumerate().take_while(|_| has_priorities) {
            let Event { priority: Some(priority), label, .. } = &events[entry.event] else { continue };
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
        let event = &self.circuit.process.events[entry.event];
        let values = entry.values.unwrap_or_else(|| self.assigned_values(event));
        let factors =
            event.assignments.iter().map(|assignment| self.value_of(assignment.factor)).collect_vec();
        for ((assignment, value), factor) in event.assignments.iter().zip(values).zip(factors) {
            match assignment.target {
                Input::Amount(species) => self.assign_amount(event, species as usize, value * factor)?,
                variable => self.values[self.circuit.tape.slot_of_input(variable) as usize] = value * factor,
            }
        }
        self.events += 1;
        self.record_change(now);
        // An event can move a count any distance.
        if self.circuit.has_watched_species {
            self.watched_left = 0;
        }
        Ok(())
    }

    /// It is rounded to whole molecules, unless no reaction changes the species.
    fn assign_amount(&mut self, event: &Event, species: usize, amount: f64) -> Result<(), Error> {
        let count = amount.round();
        if !(0.0..LARGEST_COUNT as f64).contains(&count) {
            return Err(self.unsound_assignment(&event.label, species, amount));
        }
        let is_held = self.circuit.process.species[species].is_held;
        self.set_amount(species, count as u64, if is_held { amount.max(0.0) } else { count.abs() });
        Ok(())
    }

    fn assigned_values(&self, event: &Event) -> Vec<f64> {
        event.assignments.iter().map(|assignment| self.value_of(assignment.value)).collect()
    }

    fn value_of(&self, formula: FormulaId) -> f64 {
        self.values[self.circuit.tape.slot_of(formula) as usize]
    }
}

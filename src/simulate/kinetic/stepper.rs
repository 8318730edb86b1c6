//! One run, reaction by reaction. It is the same wherever it pauses.

use rand::RngExt;
use rand_xoshiro::Xoshiro256PlusPlus;
use smallvec::SmallVec;

use super::agenda::Agenda;
use super::circuit::{Circuit, Firing};
use super::incidents::Occurrences;
use super::propensities::{ANY, Propensities, is_ordinary};
use super::updates::Update;
use super::window::Window;
use crate::kinetic::formula::Input;
use crate::network::{Interface, LARGEST_COUNT, SpeciesId};
use crate::simulate::engine::{Clock, Pause, Until};
use crate::simulate::incident::Incidents;
use crate::simulate::stepper::{Position, Stepper};
use crate::support::Error;

/// A run hands back control after about this many steps of the tape, if each event takes all of them.
const STEPS_PER_TURN: usize = 4_000_000;
const LONGEST_TURN: usize = 10_000;

pub struct KineticStepper<'a> {
    pub(super) circuit: &'a Circuit,
    pub(super) random: Xoshiro256PlusPlus,
    pub(super) counts: Vec<u64>,
    /// Of the tape's slots. One that depends on time is right only for the time in its slot.
    pub(super) values: Vec<f64>,
    /// A law that depends on time has its bound here.
    pub(super) propensities: Propensities,
    pub(super) clock: Clock,
    /// When the next firing is proposed, if that was drawn before a pause.
    pub(super) proposal: Option<Clock>,
    pub(super) window: Window,
    /// Whether the triggers must be tested before time goes on.
    pub(super) is_unsettled: bool,
    /// The updates whose steps have been run, and whose conditions have not been tested since.
    pub(super) untested: Vec<&'a Update>,
    /// The updates whose propensities wait until no event is due.
    pub(super) unloaded: Vec<&'a Update>,
    /// The constraints that have turned false since time last went on.
    pub(super) doubted: Vec<usize>,
    pub(super) occurrences: Occurrences,
    /// Each condition, as it was last tested.
    pub(super) holds: Vec<bool>,
    pub(super) agenda: Agenda,
    /// The events that were triggered to happen at once, since time last went on.
    pub(super) cascade: u64,
    /// The molecules that vote false, and true.
    voters: [u128; 2],
    pub(super) events: u64,
    pub(super) last_event_time: f64,
    output: Option<bool>,
    last_change: (u64, f64),
    /// How many more events may change a watched species before a pause.
    pub(super) watched_left: u64,
    /// The steps until it hands back control.
    pub(super) turn_left: u64,
}

impl<'a> KineticStepper<'a> {
    pub fn new(circuit: &'a Circuit, counts: Vec<u64>, random: Xoshiro256PlusPlus) -> Self {
        let Circuit { process, tape, usual_counts, .. } = circuit;
        let mut values = tape.blank.clone();
        for (position, variable) in (0..).zip(&process.variables) {
            values[tape.slot_of_input(Input::Variable(position)) as usize] = variable.value;
        }
        let triggers = process.events.iter().map(|event| event.holds_before_start);
        let mut stepper = Self {
            circuit,
            random,
            counts: vec![0; counts.len()],
            values,
            propensities: Propensities::new(circuit.firings.len()),
            clock: Clock::default(),
            proposal: None,
            window: Window::new(circuit),
            is_unsettled: true,
            untested: Vec::new(),
            unloaded: Vec::new(),
            doubted: Vec::new(),
            occurrences: Occurrences::default(),
            holds: triggers.chain(process.constraints.iter().map(|_| true)).collect(),
            agenda: Agenda::new(process.events.len()),
            cascade: 0,
            voters: [0; 2],
            events: 0,
            last_event_time: 0.0,
            output: None,
            last_change: (0, 0.0),
            watched_left: u64::MAX,
            turn_left: turn_length(circuit),
        };
        for (species, count) in counts.into_iter().enumerate() {
            let unrounded =
                process.species[species].fractional_count.filter(|_| count == usual_counts[species]);
            stepper.set_amount(species, count, unrounded.unwrap_or(count as f64));
        }
        stepper.record_change(0.0);
        stepper.unsettle(&circuit.everything);
        stepper
    }

    /// Runs the steps of an update, and leaves the rest of it to [`KineticStepper::settle`].
    pub(super) fn unsettle(&mut self, update: &'a Update) {
        update.steps.iter().for_each(|step| step.run(&mut self.values));
        self.untested.push(update);
        self.is_unsettled = true;
    }

    /// `amount` is what the formulas see.
    pub(super) fn set_amount(&mut self, species: usize, count: u64, amount: f64) {
        let before = std::mem::replace(&mut self.counts[species], count);
        self.values[species] = amount;
        if let Some(vote) = self.circuit.votes[species] {
            let voters = &mut self.voters[usize::from(vote)];
            *voters = *voters - u128::from(before) + u128::from(count);
        }
    }

    /// Takes note of the time, and of the output.
    pub(super) fn record_change(&mut self, time: f64) {
        self.last_event_time = time;
        let [against, in_favour] = self.voters.map(|voters| voters > 0);
        let output = (against != in_favour).then_some(in_favour);
        if std::mem::replace(&mut self.output, output) != output {
            self.last_change = (self.events, time);
        }
    }

    /// Fires a channel that the inner loop has chosen and cannot fire itself, unless thinning rejects it.
    pub(super) fn fire(&mut self, channel: usize) -> Result<(), Error> {
        let firing = &self.circuit.firings[channel];
        if firing.is_timed || !firing.varying_changes.is_empty() {
            self.read_clock();
        }
        if firing.is_timed {
            let propensity = self.checked(channel, self.values[firing.propensity as usize])?;
            if self.random.random::<f64>() * self.propensities.get(channel) >= propensity {
                return self.narrow_if_loose();
            }
        }
        let mut changes = SmallVec::<[_; 4]>::from_slice(&firing.changes);
        for &(species, slot) in &firing.varying_changes {
            changes.push((species, self.whole_change(self.values[slot as usize], channel)?));
        }
        for (species, change) in changes {
            let count = self.counts[species as usize].wrapping_add_signed(change);
            if count > LARGEST_COUNT {
                return Err(self.unsound_count(species as usize, change, channel));
            }
            self.set_amount(species as usize, count, count as f64);
        }
        self.events += 1;
        self.watched_left -= u64::from(firing.is_watched);
        self.record_change(self.clock.read());
        self.update(firing)
    }

    /// In a scaled model it is rounded up or down at random, which keeps its mean.
    fn whole_change(&mut self, change: f64, channel: usize) -> Result<i64, Error> {
        let is_whole = change.fract() == 0.0;
        if !(change.abs() <= u32::MAX.into() && (is_whole || self.circuit.process.is_scaled)) {
            return Err(self.unsound_stoichiometry(channel, change));
        }
        Ok(change.floor() as i64
            + i64::from(!is_whole && self.random.random::<f64>() < change - change.floor()))
    }

    /// Works out again what depends on the species that a firing has changed.
    pub(super) fn update(&mut self, firing: &Firing) -> Result<(), Error> {
        let circuit = self.circuit;
        let updates = || firing.updates.iter().map(|&update| &circuit.updates[update as usize]);
        for update in updates() {
            update.steps.iter().for_each(|step| step.run(&mut self.values));
        }
        for update in updates() {
            if !(update.triggers.is_empty() && update.timed.steps.is_empty()) {
                self.is_unsettled |= self.has_turned(&update.triggers) || !self.rebound(&update.timed);
            }
            // An event may mend a state in which some law has no meaning.
            if self.is_unsettled {
                self.untested.push(update);
            } else {
                self.load_propensities(update)?;
            }
        }
        Ok(())
    }

    pub(super) fn load_propensities(&mut self, update: &Update) -> Result<(), Error> {
        for &(channel, slot) in &update.propensities {
            let propensity = self.checked(channel as usize, self.values[slot as usize])?;
            self.propensities.set(channel as usize, propensity);
        }
        self.propensities.add_up::<ANY>(&update.channels);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn checked(&self, channel: usize, propensity: f64) -> Result<f64, Error> {
        match is_ordinary(propensity) {
            true => Ok(propensity),
            false => self.excuse(channel, propensity).map(|()| 0.0),
        }
    }

    /// Works out all that depends on time, for the time now.
    pub(super) fn read_clock(&mut self) {
        self.values[self.circuit.time as usize] = self.clock.read();
        self.circuit.everything.timed.steps.iter().for_each(|step| step.run(&mut self.values));
    }
}

impl Stepper for KineticStepper<'_> {
    fn advance(&mut self, until: Until, _: &Interface) -> Result<Pause, Error> {
        while self.turn_left > 0 {
            self.turn_left -= 1;
            if self.watched_left == 0 {
                return Ok(Pause::Watched);
            }
            if self.events >= until.events {
                return Ok(Pause::Events);
            }
            if self.is_unsettled {
                self.settle()?;
                continue;
            }
            if self.propensities.total() == f64::INFINITY {
                return Err(self.total_overflow());
            }
            let last_time = until.time.min(self.window.end.next_down());
            if !self.sprint(last_time, until.events)? {
                continue;
            }
            if self.window.end > until.time {
                return Ok(if self.is_silent() { Pause::Silent } else { Pause::Time });
            }
            self.proposal = None;
            self.next_window(until.time == f64::MAX)?;
        }
        self.turn_left = turn_length(self.circuit);
        Ok(Pause::Turn)
    }

    fn position(&self) -> Position<'_> {
        Position {
            counts: &self.counts,
            amounts_and_variables: Some(&self.values[..self.circuit.time as usize]),
            events: self.events,
            last_event_time: self.last_event_time,
            time_reached: self.clock.read(),
            output: self.output,
            last_change: self.last_change,
        }
    }

    fn is_silent(&self) -> bool {
        !self.is_unsettled && self.propensities.total() == 0.0 && self.window.end == f64::INFINITY
    }

    fn set_counts(&mut self, time: f64, changes: &[(SpeciesId, u64)]) {
        for &(species, count) in changes {
            self.set_amount(species.index(), count, count as f64);
        }
        self.record_change(time);
        (self.clock, self.proposal) = (Clock::default().plus(time), None);
        self.unsettle(&self.circuit.everything);
    }

    fn incidents(&self) -> Incidents {
        self.occurrences.described(&self.circuit.process)
    }

    fn pause_after_watched(&mut self, events: u64) {
        self.watched_left = events;
    }
}

fn turn_length(circuit: &Circuit) -> u64 {
    (STEPS_PER_TURN / (1 + circuit.tape.steps.len())).clamp(1, LONGEST_TURN) as u64
}

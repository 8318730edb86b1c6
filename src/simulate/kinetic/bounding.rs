//! Stretches of time in which no trigger turns, and each law has a close bound.
//!
//! A window has the doubles from its start to just before its end, so it can end at the very moment at which a
//! trigger turns. Its bounds come from interval arithmetic, and it is halved until they are good enough.

use super::circuit::Circuit;
use super::propensities::ANY;
use super::stepper::KineticStepper;
use super::updates::Timed;
use crate::kinetic::Label;
use crate::kinetic::formula::{Interval, Slot};
use crate::simulate::engine::Clock;
use crate::support::Error;

/// The rejected proposals that a window may be expected to have: this many, and this share of the accepted ones.
const REJECTIONS: f64 = 2.0;
const SHARE_OF_REJECTIONS: f64 = 0.2;
/// Where a law may be negative, the firings that it may lose before the next window finds that out.
const MOST_NEGATIVE_AREA: f64 = 1e-4;
/// The firings that may be lost in an instant at which a law has no value.
const MOST_SKIPPED_AREA: f64 = 1e-7;
/// Times before this are one instant, since a law that scales them may round them to 0.
const FIRST_INSTANT: f64 = 1e-290;
/// So many windows must move the time on by this share of itself.
const WINDOWS_PER_CHECK: u64 = 1_000_000;
const LEAST_PROGRESS: f64 = 1e-6;
/// A run without an end is given up after so many checks with no event between them.
const MOST_IDLE_CHECKS: u64 = 10;

impl KineticStepper<'_> {
    /// Goes on to the end of this window.
    pub(super) fn next_window(&mut self, is_endless_run: bool) -> Result<(), Error> {
        let now = self.window.end;
        self.clock = Clock::default().plus(now);
        self.check_progress(is_endless_run)?;
        self.ring_alarms(now);
        self.read_clock();
        self.is_unsettled |=
            self.agenda.next_time() <= now || self.has_turned(&self.circuit.everything.timed.triggers);
        if self.is_unsettled { Ok(()) } else { self.open_window() }
    }

    fn ring_alarms(&mut self, now: f64) {
        let circuit = self.circuit;
        self.values[circuit.time as usize] = now;
        for alarm in circuit.alarms[self.window.alarms_rung..].iter().take_while(|alarm| alarm.time <= now) {
            self.window.alarms_rung += 1;
            alarm.comparison.run(&mut self.values);
            self.unsettle(&circuit.updates[alarm.update as usize]);
        }
    }

    /// The values must be those of the time now, and no event may be due.
    pub(super) fn open_window(&mut self) -> Result<(), Error> {
        let (now, everything) = (self.clock.read(), &self.circuit.everything);
        let after_now = |&slot: &Slot| {
            Some(self.values[slot as usize]).filter(|&time| time >= now).map(|time| time.max(now.next_up()))
        };
        let next_alarm = self.circuit.alarms.get(self.window.alarms_rung).map(|alarm| alarm.time);
        let deadlines = self.circuit.deadlines.iter().filter_map(after_now).chain(next_alarm);
        let latest = deadlines.fold(self.agenda.next_time(), f64::min);
        for &(channel, slot) in &everything.timed.propensities {
            if let Err(fault) = self.checked(channel as usize, self.values[slot as usize]) {
                return if self.skips_instant(latest) { Ok(()) } else { Err(fault) };
            }
        }
        let mut end = latest;
        while !self.try_window(end) && end > now.next_up() && !self.have_laws_died_away() {
            self.window.width = if end == latest {
                (2.0 * self.window.width).min((end - now) / 2.0)
            } else {
                (end - now) / 2.0
            };
            end = (now + self.window.width).min(end.next_down()).max(now.next_up());
        }
        Ok(())
    }

    /// A law may have no value for one instant, as 1/√t and sin(t)/t at 0, if it loses next to no firing there.
    fn skips_instant(&mut self, latest: f64) -> bool {
        let now = self.clock.read();
        let end = now.next_up().max(FIRST_INSTANT);
        if !self.timed_laws_at(end).all(|law| (0.0..=MOST_SKIPPED_AREA).contains(&(law * (end - now)))) {
            return false;
        }
        self.try_window(end.min(latest));
        for &channel in &self.circuit.timed_channels {
            self.propensities.set(channel as usize, 0.0);
        }
        self.propensities.add_up::<ANY>(&self.circuit.timed_channels);
        true
    }

    /// Whether the window just tried is endless, and fails only as t²·exp(−t) does: each law is 0 until a part overflows.
    fn have_laws_died_away(&self) -> bool {
        let timed = &self.circuit.everything.timed;
        let is_zero =
            |&(_, slot): &(u32, Slot)| self.bound_of(slot).low == 0.0 && self.bound_of(slot).high == 0.0;
        self.window.end == f64::INFINITY
            && timed.propensities.iter().all(is_zero)
            && self.are_steady(&timed.triggers)
            && self.timed_laws_at(self.clock.read().next_up()).all(|law| law == 0.0)
    }

    fn timed_laws_at(&self, time: f64) -> impl Iterator<Item = f64> {
        let timed = &self.circuit.everything.timed;
        let mut values = self.values.clone();
        values[self.circuit.time as usize] = time;
        timed.steps.iter().for_each(|step| step.run(&mut values));
        timed.propensities.iter().map(move |&(_, slot)| values[slot as usize])
    }

    fn are_steady(&self, conditions: &[(u32, Slot)]) -> bool {
        conditions
            .iter()
            .all(|&(condition, slot)| self.bound_of(slot).truth() == Some(self.holds[condition as usize]))
    }

    /// After a change of state. It fails if the window no longer holds.
    pub(super) fn rebound(&mut self, timed: &Timed) -> bool {
        for step in &timed.steps {
            self.window.bounds[step.target as usize] = step.bound(|slot| self.bound_of(slot));
        }
        let mut is_sound = self.are_steady(&timed.triggers);
        let width = self.window.end - self.clock.read();
        for &(channel, slot) in &timed.propensities {
            let bound = self.bound_of(slot);
            is_sound &= bound.is_finite() && (bound.low >= 0.0 || -bound.low * width <= MOST_NEGATIVE_AREA);
            self.propensities.set(channel as usize, bound.high.max(0.0));
        }
        is_sound
    }

    /// After a rejection. The state may have moved far from the one that the window was chosen for.
    pub(super) fn narrow_if_loose(&mut self) -> Result<(), Error> {
        if self.is_tight() { Ok(()) } else { self.open_window() }
    }

    fn try_window(&mut self, end: f64) -> bool {
        let everything = &self.circuit.everything;
        self.window.end = end;
        self.window.bounds[self.circuit.time as usize] = Interval::new(self.clock.read(), end.next_down());
        let is_sound = self.rebound(&everything.timed);
        self.propensities.add_up::<ANY>(&self.circuit.timed_channels);
        is_sound && self.is_tight()
    }

    fn is_tight(&self) -> bool {
        let slack_of =
            |&(_, slot): &(u32, Slot)| self.bound_of(slot).high.max(0.0) - self.bound_of(slot).low.max(0.0);
        let slack: f64 = self.circuit.everything.timed.propensities.iter().map(slack_of).sum();
        let certain = self.propensities.total() - slack;
        slack == 0.0
            || slack <= SHARE_OF_REJECTIONS * certain + REJECTIONS / (self.window.end - self.clock.read())
    }

    fn bound_of(&self, slot: Slot) -> Interval {
        match self.circuit.is_timed[slot as usize] {
            true => self.window.bounds[slot as usize],
            false => Interval::point(self.values[slot as usize]),
        }
    }

    fn check_progress(&mut self, is_endless_run: bool) -> Result<(), Error> {
        let (now, window) = (self.clock.read(), &mut self.window);
        window.opened += 1;
        if !window.opened.is_multiple_of(WINDOWS_PER_CHECK) {
            return Ok(());
        }
        let (time_before, events_before) = std::mem::replace(&mut window.checked, (now, self.events));
        window.idle_checks = if self.events == events_before { window.idle_checks + 1 } else { 0 };
        match () {
            _ if now - time_before <= LEAST_PROGRESS * now.max(FIRST_INSTANT) => Err(self.stall()),
            _ if is_endless_run && window.idle_checks >= MOST_IDLE_CHECKS => Err(self.endless_wait()),
            _ => Ok(()),
        }
    }

    /// What keeps the windows short: the first trigger that a wider one cannot tell, or else the first timed law.
    pub(super) fn obstacle_to_window(&mut self) -> Option<Label> {
        let Circuit { process, everything, .. } = self.circuit;
        self.try_window((self.clock.read() * (1.0 + LEAST_PROGRESS)).max(FIRST_INSTANT));
        let is_open = |&&(_, slot): &&(u32, Slot)| self.bound_of(slot).truth().is_none();
        let label_of = |condition: usize| match process.events.get(condition) {
            Some(event) => &event.label,
            None => &process.constraints[condition - process.events.len()].label,
        };
        let event = everything
            .timed
            .triggers
            .iter()
            .find(is_open)
            .map(|&(condition, _)| label_of(condition as usize));
        let is_wide = |&&(_, slot): &&(u32, Slot)| self.bound_of(slot).low != self.bound_of(slot).high;
        let law = || {
            everything
                .timed
                .propensities
                .iter()
                .find(is_wide)
                .map(|&(channel, _)| &process.channels[channel as usize].label)
        };
        event.or_else(law).cloned()
    }
}

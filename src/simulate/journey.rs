//! A run under way, with the changes that are made to it from outside, and the condition that ends it.

use indexmap::IndexMap;

use super::engine::{Overflow, Pause, Until};
use super::goal::{Given, Goal};
use super::intervention::Intervention;
use super::parallel_time::Pace;
use super::stepper::{Position, Stepper, explain};
use crate::network::{Interface, SpeciesId};
use crate::support::diagnostic::Error;

pub(super) struct Journey<'a> {
    pub network: &'a Interface,
    pub stepper: Box<dyn Stepper + 'a>,
    /// What is still to be done, in order.
    pub schedule: &'a [(&'a Intervention, SpeciesId)],
    pub pace: Pace,
    /// Whether the job's times are parallel ones.
    pub is_in_parallel_time: bool,
    pub goal: Option<(&'a Goal, Given)>,
    /// Whether the goal may have come to hold since it was last tested.
    pub must_test: bool,
}

/// Why a run has handed back control.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    /// Nothing can happen any more.
    Silent,
    Time,
    Events,
    /// It has just been changed from outside.
    Changed,
    /// The goal holds.
    Reached,
    /// It is time to report progress.
    Turn,
}

impl Journey<'_> {
    /// Goes on up to and including a time of the job, if there is one, and until that many events have fired in all.
    pub fn advance(&mut self, end: Option<f64>, events: u64) -> Result<Halt, Error> {
        loop {
            if std::mem::take(&mut self.must_test) && self.has_reached_goal()? {
                return Ok(Halt::Reached);
            }
            let next_change = self.schedule.first().map(|(intervention, _)| intervention.time);
            let next_change = next_change.filter(|&time| end.is_none_or(|end| time <= end));
            let time = next_change.or(end).map_or(f64::MAX, |time| self.real_time(time));
            return Ok(match (self.stepper.advance(Until { time, events })?, next_change) {
                (Pause::Watched, _) => {
                    self.must_test = true;
                    continue;
                }
                (Pause::Turn, _) => Halt::Turn,
                (Pause::Events, _) => Halt::Events,
                // The last event asked for comes before the change, though an engine may have looked past it.
                (Pause::Time | Pause::Silent, Some(_)) if self.position().events >= events => Halt::Events,
                (Pause::Time | Pause::Silent, Some(when)) => {
                    self.intervene(when, time).map(|()| Halt::Changed)?
                }
                (Pause::Silent, None) if self.schedule.is_empty() => Halt::Silent,
                (Pause::Time | Pause::Silent, None) if end.is_some() => Halt::Time,
                (Pause::Time | Pause::Silent, None) if self.is_silent() => Halt::Silent,
                (Pause::Time | Pause::Silent, None) => {
                    return Err(explain(self.network, self.position().events, Overflow::Clock));
                }
            });
        }
    }

    /// Takes from one to `most` steps, each an event or an intervention, and says how many. It is 0 at the end.
    pub fn take_steps(&mut self, end: Option<f64>, most: u64) -> Result<u64, Error> {
        let before = self.position().events;
        loop {
            let halt = self.advance(end, before.saturating_add(most))?;
            let taken = self.position().events - before + u64::from(halt == Halt::Changed);
            if taken > 0 || halt != Halt::Turn {
                return Ok(taken);
            }
        }
    }

    pub fn position(&self) -> Position<'_> {
        self.stepper.position()
    }

    pub fn is_silent(&self) -> bool {
        self.schedule.is_empty() && self.stepper.is_silent()
    }

    /// For a time of the job that is not before the last change.
    pub fn real_time(&self, time: f64) -> f64 {
        if self.is_in_parallel_time { self.pace.time_at(time) } else { time }
    }

    /// A time as the job gives them.
    pub fn job_time(&self, time: f64) -> f64 {
        if self.is_in_parallel_time { self.pace.parallel_at(time).unwrap_or(f64::INFINITY) } else { time }
    }

    fn has_reached_goal(&mut self) -> Result<bool, Error> {
        let Some((goal, given)) = &self.goal else { return Ok(false) };
        let distance = goal.distance(self.network, self.position().counts, given)?;
        self.stepper.pause_after_watched(distance);
        Ok(distance == 0)
    }

    /// Makes all changes for this time of the job at once.
    fn intervene(&mut self, when: f64, time: f64) -> Result<(), Error> {
        let due = self.schedule.partition_point(|(intervention, _)| intervention.time <= when);
        let mut counts = IndexMap::new();
        for &(intervention, species) in self.schedule.split_off(..due).expect("it is a part of it") {
            let count = counts.entry(species).or_insert(self.stepper.position().counts[species.index()]);
            *count = intervention.count_after(*count)?;
        }
        self.stepper.set_counts(time, &Vec::from_iter(counts));
        self.pace.change_at(time, self.is_in_parallel_time.then_some(when), self.stepper.position().counts);
        self.must_test = true;
        Ok(())
    }
}

//! A run under way, with the changes that are made to it from outside, and the condition that ends it.

use indexmap::IndexMap;

use super::allowance::Allowance;
use super::engine::{Overflow, Pause, Until};
use super::goal::{Given, Goal};
use super::intervention::Intervention;
use super::parallel_time::Pace;
use super::stepper::{Position, Stepper};
use crate::network::{Interface, SpeciesId};
use crate::support::Error;

pub(super) struct ActiveRun<'a> {
    pub interface: &'a Interface,
    pub stepper: Box<dyn Stepper + 'a>,
    /// What is still to be done, in order.
    pub schedule: &'a [(&'a Intervention, SpeciesId)],
    pub allowance: Allowance,
    pub pace: Pace,
    /// Whether the job's times are parallel ones.
    pub is_in_parallel_time: bool,
    pub goal: Option<(&'a Goal, Given)>,
    /// Whether the goal may have come to hold since it was last tested.
    pub must_test: bool,
}

impl ActiveRun<'_> {
    /// Goes on up to and including a time of the job, if there is one, and until that many events have fired in all.
    ///
    /// The pause is `Watched` only once the goal holds.
    pub fn advance(&mut self, end: Option<f64>, events: u64) -> Result<Pause, Error> {
        loop {
            if std::mem::take(&mut self.must_test) && self.has_reached_goal()? {
                return Ok(Pause::Watched);
            }
            let next_change = self.schedule.first().map(|(intervention, _)| intervention.time);
            let next_change = next_change.filter(|&time| end.is_none_or(|end| time <= end));
            let time = next_change.or(end).map_or(f64::MAX, |time| self.real_time(time));
            let pause = self.stepper.advance(Until { time, events }, self.interface)?;
            match pause {
                Pause::Watched => self.must_test = true,
                Pause::Turn => {
                    self.allowance.next_turn(&*self.stepper);
                    return Ok(pause);
                }
                Pause::Events | Pause::Intervened => return Ok(pause),
                // The last event asked for comes before the change, though an engine may have looked past it.
                Pause::Time | Pause::Silent if next_change.is_some() && self.position().events >= events => {
                    return Ok(Pause::Events);
                }
                Pause::Time | Pause::Silent if let Some(when) = next_change => {
                    self.intervene(when, time)?;
                    return Ok(Pause::Intervened);
                }
                Pause::Silent if self.schedule.is_empty() => return Ok(pause),
                // A later change may wake the run.
                Pause::Silent => return Ok(Pause::Time),
                Pause::Time if end.is_some() => return Ok(pause),
                Pause::Time if self.is_silent() => return Ok(Pause::Silent),
                Pause::Time => return Err(Overflow::Clock.explain(self.interface, self.position().events)),
            }
        }
    }

    /// Takes from one to `most` steps, each an event or an intervention, and says how many. It is 0 at the end.
    pub fn take_steps(&mut self, end: Option<f64>, most: u64) -> Result<u64, Error> {
        let before = self.position().events;
        loop {
            let pause = self.advance(end, before.saturating_add(most))?;
            let taken = self.position().events - before + u64::from(pause == Pause::Intervened);
            if taken > 0 || pause != Pause::Turn {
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
        let distance = goal.distance(self.interface, self.position().counts, given)?;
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

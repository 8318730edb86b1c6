//! The events that have been triggered, and are not yet executed.

use std::collections::{BTreeMap, VecDeque};

#[derive(Clone)]
pub struct Entry {
    pub event: usize,
    /// The values of its assignments, if they were worked out when it was triggered.
    pub values: Option<Vec<f64>>,
}

pub struct Agenda {
    /// The events whose time has come, in the order in which it came.
    pub due: VecDeque<Entry>,
    /// By the bits of their times, which are not negative, and then by the order of their triggering.
    later: BTreeMap<(u64, u64), Entry>,
    scheduled: u64,
    /// For each event, whether it may have an entry.
    may_wait: Vec<bool>,
}

impl Agenda {
    pub fn new(events: usize) -> Self {
        Self { due: VecDeque::new(), later: BTreeMap::new(), scheduled: 0, may_wait: vec![false; events] }
    }

    pub fn len(&self) -> usize {
        self.due.len() + self.later.len()
    }

    pub fn schedule(&mut self, time: f64, entry: Entry) {
        self.may_wait[entry.event] = true;
        self.scheduled += 1;
        self.later.insert((time.abs().to_bits(), self.scheduled), entry);
    }

    pub fn cancel(&mut self, event: usize) {
        if std::mem::take(&mut self.may_wait[event]) {
            self.due.retain(|entry| entry.event != event);
            self.later.retain(|_, entry| entry.event != event);
        }
    }

    /// Of those that are not due. It is infinite if there is none.
    pub fn next_time(&self) -> f64 {
        self.later.first_key_value().map_or(f64::INFINITY, |(&(bits, _), _)| f64::from_bits(bits))
    }

    pub fn move_to(&mut self, time: f64) {
        while self.next_time() <= time {
            self.due.extend(self.later.pop_first().map(|(_, entry)| entry));
        }
    }
}

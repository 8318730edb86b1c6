//! The stretch of time that a run is in, with the bounds that hold in it.

use super::circuit::Circuit;
use crate::kinetic::formula::Interval;

pub struct Window {
    pub end: f64,
    /// For each slot that depends on time.
    pub bounds: Vec<Interval>,
    /// The width to try first.
    pub width: f64,
    /// The alarms that have rung.
    pub alarms_rung: usize,
    pub opened: u64,
    /// The time and the events at the last check of progress.
    pub checked: (f64, u64),
    pub idle_checks: u64,
}

impl Window {
    pub fn new(circuit: &Circuit) -> Self {
        let bounds = vec![Interval::ANYTHING; circuit.tape.blank.len()];
        Self { end: 0.0, bounds, width: 1.0, alarms_rung: 0, opened: 0, checked: (0.0, 0), idle_checks: 0 }
    }
}

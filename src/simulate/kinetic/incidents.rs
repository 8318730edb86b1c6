//! Broken constraints and rounded amounts, which a run notes as it goes.

use std::collections::BTreeMap;

use crate::kinetic::{Label, Process};
use crate::simulate::incident::{Incident, Incidents};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Occurrence {
    Broken { constraint: usize },
    Rounded { event: usize, species: usize },
}

/// Each occurrence with the time at which it first happened.
#[derive(Default)]
pub struct Occurrences(BTreeMap<Occurrence, f64>);

impl Occurrences {
    pub fn note(&mut self, occurrence: Occurrence, time: f64) {
        self.0.entry(occurrence).or_insert(time);
    }

    pub fn described(&self, process: &Process) -> Incidents {
        // A constraint or an event may have no id.
        let placed =
            |label: &Label| format!("{} in line {}", label.title(), process.source.line_of(label.span.start));
        let mut incidents = Incidents::default();
        for (&occurrence, &first_time) in &self.0 {
            let (what, hint) = match occurrence {
                Occurrence::Broken { constraint } => {
                    let constraint = &process.constraints[constraint];
                    let usual = "the model's author does not vouch for a run from there on";
                    let hint = constraint.message.as_deref().unwrap_or(usual);
                    (format!("{} is broken", placed(&constraint.label)), hint)
                }
                Occurrence::Rounded { event, species } => {
                    let (event, name) =
                        (placed(&process.events[event].label), &process.species[species].label.id);
                    let hint = "a half is rounded up, so halving 1 leaves 1; use `floor` or `ceiling` to say what is meant";
                    (format!("{event} has its amount of `{name}` rounded to whole molecules"), hint)
                }
            };
            incidents.add(Incident { what, runs: 1, first_time, hint: hint.to_owned() });
        }
        incidents
    }
}

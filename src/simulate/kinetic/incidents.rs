//! Broken constraints and rounded amounts, which a run notes as it goes.

use super::walk::Walk;
use crate::kinetic::Label;
use crate::simulate::incident::{Incident, Incidents};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Occurrence {
    Broken { constraint: usize },
    Rounded { event: usize, species: usize },
}

impl Walk<'_> {
    pub(super) fn note(&mut self, occurrence: Occurrence) {
        self.occurrences.entry(occurrence).or_insert(self.clock.read());
    }

    pub(super) fn described_occurrences(&self) -> Incidents {
        let process = &self.circuit.process;
        let mut incidents = Incidents::default();
        for (&occurrence, &first_time) in &self.occurrences {
            let (what, hint) = match occurrence {
                Occurrence::Broken { constraint } => {
                    let constraint = &process.constraints[constraint];
                    let usual = "the model's author does not vouch for a run from there on";
                    let hint = constraint.message.as_deref().unwrap_or(usual);
                    (format!("{} is broken", self.placed(&constraint.label)), hint)
                }
                Occurrence::Rounded { event, species } => {
                    let (event, name) =
                        (self.placed(&process.events[event].label), &process.species[species].label.id);
                    let hint = "a half is rounded up, so halving 1 leaves 1; use `floor` or `ceiling` to say what is meant";
                    (format!("{event} has its amount of `{name}` rounded to whole molecules"), hint)
                }
            };
            incidents.add(Incident { what, runs: 1, first_time, hint: hint.to_owned() });
        }
        incidents
    }

    /// With its line, since it may have no id.
    fn placed(&self, label: &Label) -> String {
        format!("{} in line {}", label.title(), self.circuit.process.source.line_of(label.span.start))
    }
}

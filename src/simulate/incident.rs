//! What a model's author should hear of, though the run goes on: a broken constraint, or an amount that was rounded.

use serde::{Deserialize, Serialize};

use crate::report::numbers::short;
use crate::support::{Warning, counted};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Incident {
    /// Such as "the constraint `c` is broken".
    pub what: String,
    /// The runs that had it.
    pub runs: u64,
    /// The earliest time in any of them.
    pub first_time: f64,
    pub hint: String,
}

/// Incidents, sorted by what happened, so the order of the runs does not matter.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Incidents(Vec<Incident>);

impl Incidents {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn merge(&mut self, others: Incidents) {
        others.0.into_iter().for_each(|incident| self.add(incident));
    }

    pub fn add(&mut self, incident: Incident) {
        match self.0.binary_search_by(|known| known.what.cmp(&incident.what)) {
            Ok(place) => {
                let known = &mut self.0[place];
                known.runs = known.runs.saturating_add(incident.runs);
                known.first_time = known.first_time.min(incident.first_time);
            }
            Err(place) => self.0.insert(place, incident),
        }
    }

    /// The earliest come first. A model can have thousands of events, so only a few are named.
    pub fn warnings(&self, all_runs: usize) -> Vec<Warning> {
        const MOST_NAMED: usize = 10;
        let mut by_time: Vec<&Incident> = self.0.iter().collect();
        by_time.sort_by(|one, other| one.first_time.total_cmp(&other.first_time));
        let mut warnings = Vec::new();
        for Incident { what, runs, first_time, hint } in by_time.iter().take(MOST_NAMED) {
            let share = if all_runs > 1 { format!(" in {runs} of {all_runs} runs") } else { String::new() };
            warnings.push(Warning::new(format!("{what}{share}, first at time {}", short(*first_time)), hint));
        }
        if by_time.len() > MOST_NAMED {
            let more = counted(by_time.len() - MOST_NAMED, "more such warning");
            warnings.push(Warning::new(format!("there are {more}"), "the JSON has all under `incidents`"));
        }
        warnings
    }
}

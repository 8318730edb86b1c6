//! Works out exactly on which inputs a finite control over counters settles on what.
//!
//! Programs and networks both become such systems. No count needs a bound, and no solver is asked.

mod backward;
mod coverability;
mod diagrams;
mod nodes;
mod order;
mod problem;
mod scatter;
mod sets;
mod settled;
mod settling;
mod system;

use std::time::Duration;

use num_bigint::BigInt;
use serde::Serialize;

use super::inputs::as_counts;
use super::race::race;
use crate::support::{Budget, Halt};
pub use coverability::Hubs;
use coverability::by_coverability;
use diagrams::Diagrams;
pub use problem::{Condition, Goals, Problem};
use sets::{NumberDiagrams, Sets};
pub use settled::Settled;
use settling::by_backward_search;
pub use system::{BYTES_PER_STATE, Effect, System, Update};

/// Without threads, the techniques take turns, of this length at first.
const FIRST_TURN: Duration = Duration::from_millis(20);

/// A way to find the sets. Each suits systems that the others do not, and all are exact.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Technique {
    DecisionDiagrams,
    NumberDecisionDiagrams,
    Coverability,
}

pub struct Findings {
    pub settled: Settled,
    pub least_wrong: Option<Vec<BigInt>>,
    /// Spreads of that input from which a search is likely to find the fault soon.
    pub telling_starts: Vec<Vec<u64>>,
    pub technique: Technique,
}

/// Races the techniques.
pub fn analyse(problem: &Problem, goals: &Goals, budget: &Budget) -> Result<Findings, Halt> {
    use Technique::*;
    let budget = &budget.besides(problem.system.states.len() * BYTES_PER_STATE);
    let hubs = Hubs::of(problem);
    let run =
        |technique: Technique, budget: &Budget| technique.analyse(problem, hubs.as_ref(), goals, budget);
    // Where the others need much memory, coverability is likely to win. If it does not, they get its share.
    if hubs.is_some() {
        let all = [(Coverability, 14), (NumberDecisionDiagrams, 1), (DecisionDiagrams, 1)];
        if let Ok(findings) = race(&all, FIRST_TURN, budget, run) {
            return Ok(findings);
        }
        budget.check()?;
    }
    race(&[(NumberDecisionDiagrams, 8), (DecisionDiagrams, 8)], FIRST_TURN, budget, run)
}

impl Technique {
    pub fn analyse(
        self,
        problem: &Problem,
        hubs: Option<&Hubs>,
        goals: &Goals,
        budget: &Budget,
    ) -> Result<Findings, Halt> {
        let counters = problem.system.counters;
        match self {
            Self::DecisionDiagrams => {
                let mut sets = Diagrams::new(counters, budget);
                let found = by_backward_search(problem, &mut sets, budget)?;
                self.findings(found, problem, goals, &mut sets, budget)
            }
            Self::NumberDecisionDiagrams => {
                let mut sets = NumberDiagrams::new(counters, budget)?;
                let found = by_backward_search(problem, &mut sets, budget)?;
                self.findings(found, problem, goals, &mut sets, budget)
            }
            Self::Coverability => {
                let hubs = hubs.ok_or_else(|| Halt::GaveUp("the system cannot restart".to_owned()))?;
                let mut sets = Diagrams::new(counters, budget);
                let found = by_coverability(problem, hubs, &mut sets, budget)?;
                self.findings(found, problem, goals, &mut sets, budget)
            }
        }
    }

    fn findings<S: Sets>(
        self,
        (settled, telling_sets): (Settled, Vec<S::Set>),
        problem: &Problem,
        goals: &Goals,
        sets: &mut S,
        budget: &Budget,
    ) -> Result<Findings, Halt> {
        let least_wrong = settled.wrong_inputs(goals, budget)?.least(budget)?;
        let mut telling_starts = Vec::new();
        let is_spread = problem.keeps_total && problem.offsets == [0];
        if is_spread && let Some(total) = least_wrong.as_deref().and_then(as_counts) {
            for starts in &telling_sets {
                telling_starts.extend(sets.member(starts, total[0])?);
            }
        }
        Ok(Findings { settled, least_wrong, telling_starts, technique: self })
    }
}

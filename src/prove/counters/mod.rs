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
mod settling;
mod system;

use num_bigint::BigInt;

use super::inputs::as_counts;
use super::number_diagrams::NumberDiagram;
use super::race::{Racer, race};
use crate::support::budget::{Budget, Halt};
pub use coverability::{Hubs, by_coverability};
use diagrams::Diagrams;
pub use problem::{Condition, Goals, Problem};
use sets::{NumberDiagrams, Sets};
use settling::by_backward_search;
pub use system::{BYTES_PER_STATE, Effect, System, Update};

/// The inputs on which every fair run settles on false, settles on true, keeps `ensures`, and keeps `always`.
pub struct Settled {
    pub outputs: [NumberDiagram; 2],
    pub ensured: Option<NumberDiagram>,
    pub held: Option<NumberDiagram>,
}

pub struct Findings {
    pub settled: Settled,
    pub least_wrong: Option<Vec<BigInt>>,
    /// Spreads of that input from which a search is likely to find the fault soon.
    pub telling_starts: Vec<Vec<u64>>,
}

/// Both kinds of diagram and coverability each suit systems that the others do not, and all are exact. So they race.
pub fn analyse(problem: &Problem, goals: &Goals, budget: &Budget) -> Result<Findings, Halt> {
    let budget = &budget.besides(problem.system.states.len() * BYTES_PER_STATE);
    let automata: Racer<_> = &|budget| by_number_diagrams(problem, goals, budget);
    let boxes: Racer<_> = &|budget| by_diagrams(problem, goals, budget);
    // Where the others need much memory, covering is likely to win. If it does not, they get its share.
    if let Some(hubs) = Hubs::of(problem) {
        let covering: Racer<_> = &|budget| by_coverability(problem, &hubs, goals, budget);
        if let Ok(findings) = race(&[(covering, 14), (automata, 1), (boxes, 1)], budget) {
            return Ok(findings);
        }
        budget.check()?;
    }
    race(&[(automata, 1), (boxes, 1)], budget)
}

pub fn by_diagrams(problem: &Problem, goals: &Goals, budget: &Budget) -> Result<Findings, Halt> {
    by_backward_search(Diagrams::new(problem.system.counters, budget), problem, goals, budget)
}

pub fn by_number_diagrams(problem: &Problem, goals: &Goals, budget: &Budget) -> Result<Findings, Halt> {
    by_backward_search(NumberDiagrams::new(problem.system.counters, budget)?, problem, goals, budget)
}

impl Findings {
    fn new<S: Sets>(
        settled: Settled,
        problem: &Problem,
        goals: &Goals,
        sets: &mut S,
        telling_sets: &[S::Set],
        budget: &Budget,
    ) -> Result<Self, Halt> {
        let least_wrong = settled.wrong_inputs(goals, budget)?.least(budget)?;
        let mut telling_starts = Vec::new();
        if problem.keeps_total
            && problem.offsets == [0]
            && let Some(total) = least_wrong.as_deref().and_then(as_counts)
        {
            for starts in telling_sets {
                telling_starts.extend(sets.member(starts, total[0])?);
            }
        }
        Ok(Self { settled, least_wrong, telling_starts })
    }
}

impl Settled {
    pub fn wrong_inputs(&self, goals: &Goals, budget: &Budget) -> Result<NumberDiagram, Halt> {
        let [on_false, on_true] = &self.outputs;
        let dimensions = on_true.dimensions();
        let mut right = NumberDiagram::constant(dimensions, true);
        for kept in [&self.ensured, &self.held].into_iter().flatten() {
            right = right.and(kept, budget)?;
        }
        if let Some(claim) = &goals.decides {
            let claimed = NumberDiagram::of_formula(claim, dimensions, budget)?;
            let as_claimed =
                on_true.and(&claimed, budget)?.or(&on_false.without(&claimed, budget)?, budget)?;
            right = right.and(&as_claimed, budget)?;
        }
        NumberDiagram::of_formula(&goals.assumes, dimensions, budget)?.without(&right, budget)
    }
}

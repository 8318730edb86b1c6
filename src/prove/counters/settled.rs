//! The inputs that settle, and those on which a claim is wrong.

use super::problem::Goals;
use crate::prove::number_diagrams::NumberDiagram;
use crate::support::{Budget, Halt};

/// The inputs on which every fair run settles on false, settles on true, keeps `ensures`, and keeps `always`.
pub struct Settled {
    pub outputs: [NumberDiagram; 2],
    pub ensured: Option<NumberDiagram>,
    pub held: Option<NumberDiagram>,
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

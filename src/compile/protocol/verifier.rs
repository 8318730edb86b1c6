//! What `leader` and `protocol` promise of their shape.

use super::{Protocol, Target};

impl Protocol {
    /// Says which promise is broken, if any.
    pub(super) fn verify(&self, target: Target) -> Result<(), &'static str> {
        let (reactants, products) = if target == Target::Leader { (1..=2, 1..=3) } else { (2..=2, 2..=2) };
        let fits = |rule: super::Rule| {
            reactants.contains(&rule.reactants.len())
                && products.contains(&rule.products.len())
                && rule.reactants.iter().chain(&rule.products).all(|state| state.index() < self.states.len())
                && rule.changes_something()
        };
        let is_population = self.inputs.len() == 1
            && self.states.iter().all(|state| state.vote.is_some() && state.initial == 0);
        match () {
            _ if !self.rules.iter().all(fits) => Err("a rule has the wrong shape"),
            _ if target != Target::Leader && !is_population => {
                Err("there is a leader, or a state without a vote")
            }
            _ => Ok(()),
        }
    }
}

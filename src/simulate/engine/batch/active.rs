//! The reactions that a step has to look at.
//!
//! Any other reaction waits on a reactant that is absent, and costs nothing until that may appear.

use crate::network::ReactionId;
use crate::simulate::engine::kernel::Kernel;
use crate::simulate::engine::law::Law;

const END_OF_LIST: u32 = u32::MAX;

pub struct Active {
    /// Each with its propensity when it was last worked out.
    pub reactions: Vec<(Law, f64)>,
    /// Linked lists of the reactions that wait on each species.
    first_waiting: Vec<u32>,
    next_waiting: Vec<u32>,
    /// Until a species has appeared, the reactions that it leads wait on it without being listed.
    has_appeared: Vec<bool>,
}

impl Active {
    pub fn new(kernel: &Kernel, counts: &[u64]) -> Self {
        let mut active = Self {
            reactions: Vec::new(),
            first_waiting: vec![END_OF_LIST; counts.len()],
            next_waiting: vec![END_OF_LIST; kernel.laws.len()],
            has_appeared: counts.iter().map(|&count| count > 0).collect(),
        };
        kernel.led_by_present(counts).for_each(|law| active.add(kernel, law, counts));
        active
    }

    /// Works out the propensities, and returns their sum.
    pub fn evaluate(&mut self, kernel: &Kernel, counts: &[u64]) -> f64 {
        let mut total = 0.0;
        for (law, propensity) in &mut self.reactions {
            *propensity = kernel.propensity_or_zero(law, counts);
            total += *propensity;
        }
        total
    }

    /// Looks again at the reactions that wait on a species whose ceiling is above 0.
    #[inline]
    pub fn wake(&mut self, kernel: &Kernel, species: usize, ceilings: &[u64]) {
        if !std::mem::replace(&mut self.has_appeared[species], true) {
            for reaction in &kernel.table.led_by[species] {
                self.add(kernel, &kernel.laws[reaction.index()], ceilings);
            }
        }
        let mut waiting = std::mem::replace(&mut self.first_waiting[species], END_OF_LIST);
        while waiting != END_OF_LIST {
            let next = self.next_waiting[waiting as usize];
            self.add(kernel, &kernel.laws[waiting as usize], ceilings);
            waiting = next;
        }
    }

    /// Lets those wait that lack a reactant even at the ceilings.
    pub fn retire(&mut self, kernel: &Kernel, ceilings: &[u64]) {
        let mut reactions = std::mem::take(&mut self.reactions);
        reactions.retain(|(law, propensity)| *propensity > 0.0 || !self.sets_aside(kernel, law, ceilings));
        self.reactions = reactions;
    }

    fn add(&mut self, kernel: &Kernel, law: &Law, ceilings: &[u64]) {
        if !self.sets_aside(kernel, law, ceilings) {
            self.reactions.push((*law, 0.0));
        }
    }

    fn sets_aside(&mut self, kernel: &Kernel, law: &Law, ceilings: &[u64]) -> bool {
        let mut reactants = kernel.table.reactants(ReactionId::from_raw(law.reaction)).iter();
        let Some((absent, _)) = reactants.find(|(species, _)| ceilings[species.index()] == 0) else {
            return false;
        };
        let first = &mut self.first_waiting[absent.index()];
        self.next_waiting[law.reaction as usize] = std::mem::replace(first, law.reaction);
        true
    }
}

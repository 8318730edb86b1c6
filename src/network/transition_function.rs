//! What each pair of states of a population protocol becomes.

pub type StateId = u32;

#[derive(Clone, Default)]
pub struct TransitionFunction {
    /// Row p has what p becomes with each q up to p, and what q becomes.
    pub rows: Vec<Vec<[StateId; 2]>>,
}

impl TransitionFunction {
    /// No pair of them reacts.
    pub fn idle(states: usize) -> Self {
        let row = |one: StateId| (0..=one).map(|other| [one, other]).collect();
        Self { rows: (0..states as StateId).map(row).collect() }
    }

    pub fn states(&self) -> usize {
        self.rows.len()
    }

    pub fn set(&mut self, [one, other]: [StateId; 2], products: [StateId; 2]) {
        self.rows[one.max(other) as usize][one.min(other) as usize] = products;
    }

    /// What two agents become, in no particular order.
    pub fn outcome(&self, one: StateId, other: StateId) -> [StateId; 2] {
        self.rows[one.max(other) as usize][one.min(other) as usize]
    }

    /// What two agents become, unless that is what they are.
    pub fn change(&self, one: StateId, other: StateId) -> Option<[StateId; 2]> {
        Some(self.outcome(one, other)).filter(|&products| sorted(products) != sorted([one, other]))
    }

    /// Each pair once, the higher state first.
    pub fn pairs(&self) -> impl Iterator<Item = [StateId; 2]> + use<> {
        (0..self.states() as StateId).flat_map(|one| (0..=one).map(move |other| [one, other]))
    }
}

pub fn sorted([one, other]: [StateId; 2]) -> [StateId; 2] {
    [one.min(other), one.max(other)]
}

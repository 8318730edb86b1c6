//! All protocols with some number of states: the reactions that they may have, and what each does.

use std::cell::RefCell;
use std::rc::Rc;

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

pub type State = u8;
/// The state of each agent, in ascending order.
pub type Agents = SmallVec<[State; 24]>;

pub struct Space {
    pub states: usize,
    /// Each pair with each other pair. The reactions of one pair of reactants are together, and the pairs
    /// of the lower states come first.
    pub reactions: Vec<[[State; 2]; 2]>,
    populations: RefCell<FxHashMap<usize, Rc<Population>>>,
}

/// The configurations of one size.
pub struct Population {
    pub configurations: IndexSet<Agents, FxBuildHasher>,
    /// For each, the reactions that could fire in it, with where they lead.
    pub steps: Vec<Vec<(u32, u32)>>,
}

/// One member of a space.
#[derive(Clone)]
pub struct Protocol {
    pub votes: Vec<bool>,
    /// For each reaction of the space, whether the protocol has it.
    pub has: Vec<bool>,
}

impl Space {
    pub fn new(states: usize) -> Self {
        let pairs =
            (0..states as State).flat_map(|high| (0..=high).map(move |low| [low, high])).collect_vec();
        let all = pairs.iter().cartesian_product(&pairs).map(|(&reactants, &products)| [reactants, products]);
        let reactions = all.filter(|[reactants, products]| reactants != products).collect();
        Self { states, reactions, populations: RefCell::default() }
    }

    /// How many configurations have this many agents.
    pub fn count(&self, agents: usize) -> f64 {
        (1..self.states).map(|place| (agents as f64 + place as f64) / place as f64).product()
    }

    pub fn population(&self, agents: usize) -> Rc<Population> {
        let new = || Rc::new(Population::new(self.states, &self.reactions, agents));
        self.populations.borrow_mut().entry(agents).or_insert_with(new).clone()
    }
}

impl Population {
    fn new(states: usize, reactions: &[[[State; 2]; 2]], agents: usize) -> Self {
        let all = (0..states as State).combinations_with_replacement(agents);
        let configurations: IndexSet<Agents, _> = all.map(Agents::from_vec).collect();
        let steps_from = |before: &Agents| {
            let step = |(reaction, &[reactants, products]): (u32, &[[State; 2]; 2])| {
                let mut after = before.clone();
                for reactant in reactants {
                    after.remove(after.binary_search(&reactant).ok()?);
                }
                after.extend(products);
                after.sort_unstable();
                Some((reaction, configurations.get_index_of(&after)? as u32))
            };
            (0..).zip(reactions).filter_map(step).collect()
        };
        Self { steps: configurations.iter().map(steps_from).collect(), configurations }
    }

    /// The agents may be in any order.
    pub fn number_of(&self, mut agents: Agents) -> usize {
        agents.sort_unstable();
        self.configurations.get_index_of(&agents).expect("all are listed")
    }
}

impl Protocol {
    pub fn reaction_count(&self) -> usize {
        self.has.iter().filter(|&&has| has).count()
    }
}

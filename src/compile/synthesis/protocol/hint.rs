//! How the protocol for a predicate is put together, as a hint for a proof. The prover believes none of it.

use itertools::Itertools;

use super::product::Product;
use super::reader::Reader;
use super::table::{Construction, Table};
use super::{Builder, Origin, Piece, most_states};
use crate::compile::synthesis::Task;
use crate::compile::synthesis::labels::Label;
use crate::language::claim::linear::Formula;
use crate::network::transition_function::{StateId, TransitionFunction};

/// Merging has not been seen to shrink a protocol by more than this factor.
const MOST_MERGED: usize = 16;

/// A protocol whose states have labels.
pub struct Hint {
    pub meetings: TransitionFunction,
    /// The state of each input.
    pub starts: Vec<StateId>,
    pub labels: Vec<Label>,
    pub make: Make,
}

pub enum Make {
    /// The protocol falls silent, and then each agent has the label in whose region the input is.
    Single {
        regions: Vec<Formula>,
        /// If there is one, agents may also have this label, so long as one has the right one.
        usual: Option<Label>,
    },
    Joined(Joint),
}

/// The protocol before equivalent states were merged.
pub struct Joint {
    pub meetings: TransitionFunction,
    pub starts: Vec<StateId>,
    /// What each state stands for.
    pub agents: Vec<Agent>,
    pub parts: Vec<Hint>,
}

pub struct Agent {
    pub merged: StateId,
    /// The agent's state in each part.
    pub parts: Vec<StateId>,
    /// For a reader, the label that it has seen in each part.
    pub reading: Option<Vec<Option<Label>>>,
}

impl Hint {
    /// The hint for a predicate, unless its protocol has far more species than this or is no longer wanted.
    pub fn near(
        predicate: &Formula,
        inputs: usize,
        species: usize,
        is_wanted: &dyn Fn() -> bool,
    ) -> Option<Self> {
        let names = (0..inputs).map(|input| format!("x{input}")).collect();
        let task = Task::new(predicate, names, (species as u64).pow(2) / 2);
        let most_states = most_states(task.most_reactions).min(MOST_MERGED * species);
        let builder = Builder { task: &task, most_states, is_quiet: false, is_wanted };
        builder.hint(builder.smallest(&builder.staircases()?).ok()?)
    }
}

impl<'a> Builder<'a> {
    fn hint(&self, Piece { table, origin, .. }: Piece<'a>) -> Option<Hint> {
        let joint = match origin {
            Origin::Nothing => return self.single(&table),
            Origin::Product(factors, sharing) => {
                let mut product = Product::new(&self.task.formula, [&factors[0].table, &factors[1].table]);
                product.sharing = sharing;
                let joint = self.joint(&product, &table, |state| (state.to_vec(), None))?;
                let parts = factors.into_iter().map(|factor| self.hint(factor)).collect::<Option<_>>()?;
                Joint { parts, ..joint }
            }
            Origin::Reader(tables, keeping) => {
                let reader = Reader::new(&self.task.formula, &tables, keeping);
                let joint = self.joint(&reader, &table, |state| reader.taken_apart(state))?;
                Joint { parts: tables.iter().map(|part| self.single(part)).collect::<Option<_>>()?, ..joint }
            }
        };
        let labels = table.states.iter().map(|state| state.label).collect();
        Some(Hint { meetings: table.transitions, starts: table.starts, labels, make: Make::Joined(joint) })
    }

    /// A quiet table has one start more than there are inputs, which has the usual label.
    fn single(&self, table: &Table) -> Option<Hint> {
        let (starts, blank) = table.starts.split_at(self.task.names.len());
        let labels = table.states.iter().map(|state| state.label).collect_vec();
        let usual = blank.first().map(|&blank| labels[blank as usize]);
        let make = Make::Single { regions: table.labels.regions()?, usual };
        Some(Hint { meetings: table.transitions.clone(), starts: starts.to_vec(), labels, make })
    }

    /// The joint protocol of a construction, without its parts.
    fn joint<C: Construction>(
        &self,
        construction: &C,
        merged: &Table<'a>,
        take_apart: impl Fn(&C::State) -> (Vec<StateId>, Option<Vec<Option<Label>>>),
    ) -> Option<Joint> {
        let (table, states) = self.list_unmerged(construction, &merged.labels, self.most_states)?;
        let pieces = states.iter().map(take_apart).zip(table.classes());
        let agents = pieces.map(|((parts, reading), merged)| Agent { merged, parts, reading }).collect();
        Some(Joint { meetings: table.transitions, starts: table.starts, agents, parts: Vec::new() })
    }
}

//! Program to network: the states and transitions of each target.

mod audit;
mod compile;
mod controller;
mod leader;
mod miss_rate;
mod pairwise;
mod paper;
mod prune;
mod verifier;

use index_vec::IndexVec;
use smallvec::SmallVec;

use crate::compile::flow::{self, Calls, Graph, Passes};
use crate::support::diagnostic::Error;
use crate::support::wording::{Setting, wording};
// The literature on protocols calls a species a state.
use crate::language::program::Program;
use crate::network::{InputPort, RegisterView, Species as State, SpeciesId as StateId, Target};
pub use compile::CompileOptions;
use controller::Controller;

#[derive(Debug)]
pub struct Protocol {
    pub states: IndexVec<StateId, State>,
    pub rules: Rules,
    pub inputs: Vec<InputPort>,
    /// The input agents that become pointers.
    pub offset: u64,
    pub registers: Vec<RegisterView>,
    /// While one of these is present, a unit may be in a third register on its way, or a swap half done.
    pub midway: Vec<StateId>,
}

#[derive(Debug)]
pub enum Rules {
    Listed(Vec<Rule>),
    /// Too many to hold, so they are generated each time they are needed.
    Paper(paper::PaperRules),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Rule {
    pub reactants: SmallVec<[StateId; 4]>,
    pub products: SmallVec<[StateId; 4]>,
    pub pace: Pace,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pace {
    Normal,
    /// A missed detect, or another step that should wait until nothing else is left to do.
    Miss,
}

impl Protocol {
    pub fn new(program: &Program, target: Target, passes: Passes) -> Result<Self, Error> {
        if target == Target::Paper {
            program.check_fits(target)?;
            return paper::build(&program.to_machine(), program.limits());
        }
        Self::from_graph(program, &program.flow_graph(target, passes)?, target, passes.optimize)
    }

    /// The graph must be prepared for the target.
    pub fn from_graph(
        program: &Program,
        graph: &Graph,
        target: Target,
        optimize: bool,
    ) -> Result<Self, Error> {
        let controller = Controller::new(program, graph, target.calls(), optimize);
        let mut protocol = match target {
            Target::Leader => leader::build(program, graph, &controller),
            _ => pairwise::build(program, graph, &controller)?,
        };
        program.limits().allow_reactions(protocol.rules.count())?;
        if optimize {
            prune::remove_impossible_states(&mut protocol);
        }
        if let Err(fault) = protocol.verify(target) {
            panic!("bug in pp2crn: in the {target} target, {fault}");
        }
        Ok(protocol)
    }
}

impl Program {
    /// `leader` for a program with `inputs`, and `protocol` for any other.
    pub fn default_target(&self) -> Target {
        if self.inputs.is_empty() { Target::Protocol } else { Target::Leader }
    }

    pub(crate) fn flow_graph(&self, target: Target, passes: Passes) -> Result<Graph, Error> {
        self.check_fits(target)?;
        let mut graph = Graph::new(self);
        flow::prepare(&mut graph, target.calls(), passes, self.limits())?;
        Ok(graph)
    }

    fn check_fits(&self, target: Target) -> Result<(), Error> {
        if target == Target::Leaderless {
            let usual = Setting::Target.set_to(self.default_target());
            let no_leader = if self.inputs.is_empty() { ", which needs no leader either" } else { "" };
            return Err(Error::new(
                "the `leaderless` target is made from a predicate or a function, and this is a program",
            )
            .with_hint(wording!["use ", usual, no_leader]));
        }
        if self.inputs.is_empty() || target == Target::Leader {
            return Ok(());
        }
        Err(Error::new(format!("a program with `inputs` cannot compile to the `{target}` target")).with_hint(
            wording![
                "its election starts from one input species and would mix the inputs; use ",
                Setting::Target.set_to("leader")
            ],
        ))
    }
}

impl Target {
    fn calls(self) -> Calls {
        if self == Target::Leader { Calls::Tokens } else { Calls::Pointers }
    }
}

impl Rules {
    pub fn count(&self) -> u64 {
        match self {
            Rules::Listed(rules) => rules.len() as u64,
            Rules::Paper(rules) => rules.count(),
        }
    }

    pub fn iter(&self) -> Box<dyn Iterator<Item = Rule> + '_> {
        match self {
            Rules::Listed(rules) => Box::new(rules.iter().cloned()),
            Rules::Paper(rules) => Box::new(rules.iter()),
        }
    }
}

impl Rule {
    fn pair(reactants: [StateId; 2], products: [StateId; 2]) -> Self {
        Self { reactants: reactants[..].into(), products: products[..].into(), pace: Pace::Normal }
    }

    fn changes_something(&self) -> bool {
        let [mut before, mut after] = [self.reactants.clone(), self.products.clone()];
        before.sort();
        after.sort();
        before != after
    }
}

//! States and transitions for each target. Rates and the input count come later, in the network.

mod audit;
mod controller;
mod leader;
mod names;
mod pairwise;
mod paper;
mod prune;
mod verifier;

use std::fmt;
use std::str::FromStr;

use index_vec::{IndexVec, define_index_type};
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use crate::diagnostic::Error;
use crate::flow::{self, Calls, Graph};
use crate::program::Program;
use controller::Controller;

define_index_type! { pub struct StateId = u32; }

/// The construction that turns a program into reactions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Target {
    /// A population protocol with all of the paper's guarantees and linearly many reactions.
    Protocol,
    /// The smallest network. It starts with a few single molecules beside the input.
    Leader,
    /// Appendix B of the paper as written, with quadratically many reactions.
    Paper,
}

#[derive(Debug)]
pub struct Protocol {
    pub states: IndexVec<StateId, State>,
    pub rules: Rules,
    pub inputs: Vec<InputPort>,
    /// The input agents that become pointers.
    pub offset: u64,
    pub registers: Vec<RegisterView>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct State {
    pub name: String,
    #[serde(default)]
    pub initial: u64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub vote: Option<bool>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub line: Option<u32>,
    /// What it stands for, in the source's terms.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub role: String,
}

/// Where an input goes. Only the inputs of a program with `inputs` have names.
#[derive(Clone, Debug, PartialEq)]
pub struct InputPort {
    pub name: Option<String>,
    pub state: StateId,
}

/// How to read a register of the source off a configuration.
#[derive(Clone, Debug, PartialEq)]
pub struct RegisterView {
    pub name: String,
    /// The states of the units that it holds until something is swapped.
    pub units: Vec<StateId>,
    /// While one of these states is present, its units are those of that other register.
    pub displaced: Vec<(StateId, usize)>,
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
    pub fn new(program: &Program, target: Target, optimize: bool) -> Result<Self, Error> {
        if target == Target::Paper {
            program.check_fits(target)?;
            return paper::build(&program.to_machine(), program.limits());
        }
        let graph = program.flow_graph(target, optimize)?;
        let controller = Controller::new(program, &graph, target.calls(), optimize);
        let mut protocol = match target {
            Target::Leader => leader::build(program, &graph, &controller),
            _ => pairwise::build(program, &graph, &controller)?,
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

    pub(crate) fn flow_graph(&self, target: Target, optimize: bool) -> Result<Graph, Error> {
        self.check_fits(target)?;
        let mut graph = Graph::new(self);
        flow::prepare(&mut graph, target.calls(), optimize, self.limits())?;
        Ok(graph)
    }

    fn check_fits(&self, target: Target) -> Result<(), Error> {
        if self.inputs.is_empty() || target == Target::Leader {
            return Ok(());
        }
        Err(Error::new(format!("a program with `inputs` cannot compile to the `{target}` target")).with_hint(
            "its election starts from one input species and would mix the inputs; use `--target leader`",
        ))
    }
}

impl Target {
    fn calls(self) -> Calls {
        if self == Target::Leader { Calls::Tokens } else { Calls::Pointers }
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(match self {
            Target::Protocol => "protocol",
            Target::Leader => "leader",
            Target::Paper => "paper",
        })
    }
}

impl FromStr for Target {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        [Target::Protocol, Target::Leader, Target::Paper]
            .into_iter()
            .find(|target| target.to_string() == name)
            .ok_or_else(|| {
                Error::new(format!("unknown target `{name}`"))
                    .with_hint("the targets are protocol, leader and paper")
            })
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

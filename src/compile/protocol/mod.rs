//! Program to network: the species and reactions of each target.

mod audit;
mod controller;
mod leader;
mod miss_rate;
mod pairwise;
mod paper;
mod prune;

use index_vec::IndexVec;

use crate::compile::flow::{Calls, Graph, Passes};
use crate::language::program::Program;
use crate::network::{
    InputPort, Network, NetworkBuilder, Reaction, ReactionStream, RegisterView, Species, SpeciesId, Target,
    Total,
};
use crate::support::{Error, Setting, wording};
use controller::Controller;

/// How to compile. The default is what `pp2crn input.pp` does.
#[derive(Clone, Copy, Debug)]
pub struct CompileOptions {
    /// `None` for [`Program::default_target`].
    pub target: Option<Target>,
    /// Whether to shrink the network. The `paper` target is never optimised.
    pub optimize: bool,
    /// Whether a large program, or a large class of swapped registers, gets its smaller form. Without
    /// it, every copy of a procedure and every arrangement of swapped registers is kept.
    pub compact: bool,
    /// The rate constant of a missed `detect`. With `None`, which is all that `paper` takes, the compiler chooses.
    pub miss_rate: Option<f64>,
}

impl Default for CompileOptions {
    fn default() -> Self {
        Self { target: None, optimize: true, compact: true, miss_rate: None }
    }
}

impl From<Target> for CompileOptions {
    fn from(target: Target) -> Self {
        Self { target: Some(target), ..Self::default() }
    }
}

/// What a target makes of a program.
struct Draft<Reactions = Listed> {
    species: IndexVec<SpeciesId, Species>,
    reactions: Reactions,
    inputs: Vec<InputPort>,
    /// The input agents that become pointers.
    offset: u64,
    registers: Vec<RegisterView>,
    /// While one of these is present, a unit may be in a third register on its way, or a swap half done.
    midway: Vec<SpeciesId>,
}

impl Program {
    /// `leader` for a program with `inputs`, and `protocol` for any other.
    pub fn default_target(&self) -> Target {
        if self.inputs.is_empty() { Target::Protocol } else { Target::Leader }
    }

    /// Compiles to a network that starts with input 0, and has the program's claims.
    pub fn compile(&self, options: CompileOptions) -> Result<Network, Error> {
        let target = options.target.unwrap_or(self.default_target());
        let miss_rate = self.miss_rate(options.miss_rate, target)?;
        if target == Target::Paper {
            self.check_fits(target)?;
            return self.finish(paper::build(&self.to_machine(), self.limits())?, target);
        }
        self.compile_graph(&self.flow_graph(target, options)?, target, options.optimize, miss_rate)
    }

    /// The control-flow graph that `leader` or `protocol` is built from, as text.
    pub fn flow_listing(&self, options: CompileOptions) -> Result<String, Error> {
        let target = options.target.unwrap_or(self.default_target());
        if target == Target::Paper {
            let none = Error::new("the `paper` target has no flow graph");
            return Err(none.with_hint("it is built from the machine"));
        }
        Ok(self.flow_graph(target, options)?.listing(self))
    }

    /// The graph must be prepared for the target.
    pub(crate) fn compile_graph(
        &self,
        graph: &Graph,
        target: Target,
        optimize: bool,
        miss_rate: f64,
    ) -> Result<Network, Error> {
        let controller = Controller::new(self, graph, target.calls(), optimize, miss_rate);
        let mut draft = match target {
            Target::Leader => leader::build(&controller),
            _ => pairwise::build(&controller)?,
        };
        self.limits().allow_reactions(draft.reactions.count())?;
        if optimize {
            prune::remove_impossible_species(&mut draft);
        }
        draft.assert_shape(target);
        self.finish(draft, target)
    }

    fn flow_graph(&self, target: Target, options: CompileOptions) -> Result<Graph, Error> {
        self.check_fits(target)?;
        let CompileOptions { optimize, compact, .. } = options;
        Passes { calls: target.calls(), optimize, compact, limits: self.limits() }.prepare(Graph::new(self))
    }

    fn check_fits(&self, target: Target) -> Result<(), Error> {
        let use_usual = wording!["use ", Setting::Target.set_to(self.default_target())];
        if target == Target::Leaderless {
            let title =
                "the `leaderless` target is made from a predicate or a function, and this is a program";
            let no_leader = if self.inputs.is_empty() { ", which needs no leader either" } else { "" };
            return Err(Error::new(title).with_hint(wording![use_usual, no_leader]));
        }
        if self.inputs.is_empty() || target == Target::Leader {
            return Ok(());
        }
        let title = format!("a program with `inputs` cannot compile to the `{target}` target");
        let reason = "its election starts from one input species and would mix the inputs; ";
        Err(Error::new(title).with_hint(wording![reason, use_usual]))
    }

    fn finish(&self, draft: Draft<impl ReactionStream + 'static>, target: Target) -> Result<Network, Error> {
        let Draft { mut species, reactions, inputs, offset, registers, midway } = draft;
        species[inputs[0].species].initial += offset;
        let units = registers.iter().flat_map(|register| register.units.iter().copied());
        // An election turns every agent beyond the offset into a unit.
        let total = if target == Target::Leader { Total::Species(units.collect()) } else { Total::All };

        let mut builder = NetworkBuilder::with_limits(self.limits());
        for species in species {
            builder.add_species(species);
        }
        builder.stream = Some(Box::new(reactions));
        builder.target = Some(target);
        builder.total = Some(total);
        builder.inputs = inputs;
        builder.offset = offset;
        builder.registers = registers;
        builder.midway = midway;
        builder.claims = self.claims().clone();
        builder.build()
    }
}

/// Listed reactions that keep the promises of a stream, so that writers need not check them.
#[derive(Debug)]
struct Listed(Vec<Reaction>);

impl ReactionStream for Listed {
    fn count(&self) -> u64 {
        self.0.len() as u64
    }

    fn iter(&self) -> Box<dyn Iterator<Item = Reaction> + '_> {
        Box::new(self.0.iter().cloned())
    }
}

impl Draft {
    /// Checks what `leader` and `protocol` promise of their shape.
    fn assert_shape(&self, target: Target) {
        let (orders, yields) = if target == Target::Leader { (1..=2, 1..=3) } else { (2..=2, 2..=2) };
        for reaction in &self.reactions.0 {
            let made: u32 = reaction.products().map(|(_, count)| count).sum();
            let is_known =
                reaction.reactants().chain(reaction.products()).all(|(id, _)| id < self.species.len());
            let fits = orders.contains(&reaction.order()) && yields.contains(&made) && reaction.has_effect();
            assert!(is_known && fits, "bug in pp2crn: a reaction of `{target}` has the wrong shape");
        }
        let are_agents = self.species.iter().all(|species| species.vote.is_some() && species.initial == 0);
        let is_sound = target == Target::Leader || (are_agents && self.inputs.len() == 1);
        assert!(is_sound, "bug in pp2crn: `{target}` has a leader, or a state without a vote");
    }
}

impl Target {
    fn calls(self) -> Calls {
        if self == Target::Leader { Calls::Tokens } else { Calls::Pointers }
    }
}

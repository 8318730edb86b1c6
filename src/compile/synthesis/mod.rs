//! Predicate or function to network, without a program in between.
//!
//! The predicate's normal form bounds some *quantities*: sums of inputs, and their remainders. Each
//! target has several constructions for them. All that apply are tried, and the smallest is kept.
//! `docs/predicate-networks.md` proves each one.

mod circuit;
mod function;
mod labels;
mod leader;
mod monoid;
mod protocol;

use index_vec::IndexVec;
use num_bigint::BigInt;
use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::language::claim::TOTAL;
use crate::language::claim::arithmetic::abbreviate;
use crate::language::claim::linear::Formula;
use crate::language::program::{Goal, Predicate};
use crate::network::{
    InputPort, Names, Network, NetworkBuilder, Reaction, Species, SpeciesId, Target, Total,
};
use crate::support::{Budget, Error, Setting, wording};
pub(crate) use labels::Label;
pub(crate) use protocol::{Agent, Agents, Hint, Joint, Make};

/// Beyond these, a protocol is seldom the smallest leaderless network, and takes long to make.
const MOST_QUANTITIES_OF_A_RIVAL: usize = 3;
const LARGEST_RIVAL: usize = 100;

/// A network for a predicate, and how it was made.
#[derive(Clone, Debug)]
pub struct Synthesis {
    /// The network starts with input 0, has the predicate's claims, and falls silent on every fair run.
    pub network: Network,
    /// The pieces that it is put together from. A function lists none.
    pub parts: Vec<Part>,
}

/// One piece of a predicate, with the construction that was chosen for it.
#[derive(Clone, Debug, Serialize)]
pub struct Part {
    /// What the piece decides.
    pub predicate: String,
    /// The construction's name in the manual.
    pub construction: &'static str,
    /// The species of the piece alone.
    pub species: usize,
    /// The reactions of the piece alone.
    pub reactions: u64,
}

/// What a target makes of a predicate. Its species' names need be neither plain nor distinct.
#[derive(Default)]
struct Draft {
    species: IndexVec<SpeciesId, Species>,
    reactions: Vec<Reaction>,
    /// A species of its own for each input.
    inputs: Vec<SpeciesId>,
    /// The output species, which keep their names.
    outputs: Vec<SpeciesId>,
    parts: Vec<Part>,
}

/// What the targets need to know of a predicate.
struct Task {
    formula: Formula,
    /// One for each input. An input without a name is called `total`.
    names: Vec<String>,
    most_reactions: u64,
}

impl Task {
    fn new(formula: &Formula, names: Vec<String>, most_reactions: u64) -> Self {
        Self { formula: labels::simplified(formula.clone()), names, most_reactions }
    }
}

impl Predicate {
    /// `protocol` for a predicate. For a function, `leaderless` if it is 0 for the empty input, and otherwise `leader`.
    pub fn default_target(&self) -> Target {
        match &self.goal {
            Goal::Decide(_) => Target::Protocol,
            Goal::Compute(function) if function.first_constant_output().is_none() => Target::Leaderless,
            Goal::Compute(_) => Target::Leader,
        }
    }

    /// Makes the smallest network that the constructions for the target give.
    ///
    /// Once the budget is spent, no more protocols are listed. The result is then an error, or a larger network.
    pub(crate) fn synthesize(&self, target: Target, budget: &Budget) -> Result<Synthesis, Error> {
        let mut draft = match &self.goal {
            Goal::Decide(formula) => self.decider(formula, target, &|| budget.check().is_ok())?,
            Goal::Compute(function) => function::build(function, target, self.limits.reactions)?,
        };
        self.limits.allow_reactions(draft.reactions.len() as u64)?;

        let mut builder = NetworkBuilder::with_limits(self.limits);
        for (position, &species) in draft.inputs.iter().enumerate() {
            let name = self.input_names.get(position);
            let input = &mut draft.species[species];
            input.name = name.map_or("In".to_owned(), |name| format!("In {name}"));
            let purpose = name.map_or("the input".to_owned(), |name| format!("the input {name}"));
            input.role = if input.role.is_empty() { purpose } else { format!("{purpose}: {}", input.role) };
            builder.inputs.push(InputPort { name: name.cloned(), species });
        }
        let mut names = Names::default();
        let with_name = |&output: &SpeciesId| (output, names.fresh_for(&draft.species[output].name));
        let mut output_names: FxHashMap<SpeciesId, String> = draft.outputs.iter().map(with_name).collect();
        for (id, species) in draft.species.into_iter_enumerated() {
            let name = output_names.remove(&id).unwrap_or_else(|| names.fresh(&species.name));
            builder.add_species(Species { name, ..species });
        }
        builder.outputs = draft.outputs;
        builder.reactions = draft.reactions;
        builder.target = Some(target);
        builder.total =
            Some(if target == Target::Protocol { Total::All } else { Total::Species(draft.inputs) });
        builder.claims = self.claims().clone();
        Ok(Synthesis { network: builder.build()?, parts: draft.parts })
    }

    fn decider(
        &self,
        formula: &Formula,
        target: Target,
        is_wanted: &dyn Fn() -> bool,
    ) -> Result<Draft, Error> {
        let names =
            if self.input_names.is_empty() { vec![TOTAL.to_owned()] } else { self.input_names.clone() };
        let task = Task::new(formula, names, self.limits.reactions);
        match target {
            Target::Protocol => protocol::build(&task, is_wanted),
            Target::Leader => leader::build(&task, target),
            Target::Leaderless => leaderless(&task),
            Target::Paper => {
                let [protocol, leaderless, leader] =
                    ["protocol", "leaderless", "leader"].map(|name| Setting::Target.set_to(name));
                Err(Error::new("the `paper` target is made from a program, and this is a predicate")
                    .with_hint(wording!["use ", protocol, ", ", leaderless, " or ", leader]))
            }
        }
    }
}

/// A population protocol needs no leader either, and for a short predicate it may be the smaller.
fn leaderless(task: &Task) -> Result<Draft, Error> {
    let elected = leader::build(task, Target::Leaderless)?;
    let is_short = task.formula.quantities().len() <= MOST_QUANTITIES_OF_A_RIVAL
        && elected.species.len() <= LARGEST_RIVAL;
    let protocol = is_short.then(|| protocol::build_near(task, elected.species.len()).ok()).flatten();
    Ok(protocol.filter(|protocol| protocol.species.len() < elected.species.len()).unwrap_or(elected))
}

/// A number for a name or a role. A long power of two stays recognisable.
fn show(number: &BigInt) -> String {
    match number.trailing_zeros() {
        Some(zeros @ 64..) if number.bits() - zeros <= 64 => format!("{}x2^{zeros}", number >> zeros),
        _ => abbreviate(number),
    }
}

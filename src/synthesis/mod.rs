//! Predicate to network, without a program in between.
//!
//! The predicate's normal form bounds some *quantities*: sums of inputs, and their remainders. Each
//! target has several constructions for them. All that apply are tried, and the smallest is kept.
//! `docs/predicates.md` proves each one.

mod circuit;
mod labels;
mod leader;
mod monoid;
mod protocol;

use itertools::Itertools;
use num_bigint::BigInt;
use serde::Serialize;

use crate::claim::arithmetic::abbreviate;
use crate::claim::linear::Formula;
use crate::diagnostic::Error;
use crate::network::{
    InputPort, Names, Network, NetworkBuilder, Reaction, Species, SpeciesId, Target, Total,
};
use crate::program::Predicate;
use crate::wording::{Setting, wording};

/// Beyond these, a protocol is seldom the smallest leaderless network, and takes long to make.
const MOST_QUANTITIES_OF_A_RIVAL: usize = 3;
const LARGEST_RIVAL: usize = 100;

/// A network for a predicate, and how it was made.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Synthesis {
    /// It starts with input 0, has the predicate's claims, and falls silent on every fair run.
    pub network: Network,
    /// The pieces that it is put together from.
    pub parts: Vec<Part>,
}

/// One piece of a predicate, with the construction that was chosen for it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Part {
    /// What the piece decides.
    pub predicate: String,
    /// Its name in the manual.
    pub construction: &'static str,
    /// The species of the piece alone.
    pub species: usize,
    /// The reactions of the piece alone.
    pub reactions: u64,
}

/// What a target makes of a predicate. Its species' names need be neither plain nor distinct.
#[derive(Default)]
struct Draft {
    species: Vec<Species>,
    reactions: Vec<Reaction>,
    /// A species of its own for each input.
    inputs: Vec<SpeciesId>,
    parts: Vec<Part>,
}

/// What the targets need to know of a predicate.
struct Task {
    formula: Formula,
    /// One for each input. An input without a name is called `total`.
    names: Vec<String>,
    most_reactions: u64,
}

impl Predicate {
    /// Makes the smallest network that the constructions for the target give.
    pub fn synthesize(&self, target: Target) -> Result<Synthesis, Error> {
        let is_named = !self.input_names.is_empty();
        let task = Task {
            formula: labels::simplified(self.formula.clone()),
            names: if is_named { self.input_names.clone() } else { vec![crate::claim::TOTAL.to_owned()] },
            most_reactions: self.limits.reactions,
        };
        let mut draft = match target {
            Target::Protocol => protocol::build(&task)?,
            Target::Leader => leader::build(&task, target)?,
            Target::Leaderless => leaderless(&task)?,
            Target::Paper => {
                return Err(Error::new("the `paper` target is made from a program, and this is a predicate")
                    .with_hint(wording![
                        "use ",
                        Setting::Target.set_to("protocol"),
                        ", ",
                        Setting::Target.set_to("leaderless"),
                        " or ",
                        Setting::Target.set_to("leader")
                    ]));
            }
        };
        self.limits.allow_reactions(draft.reactions.len() as u64)?;

        let mut builder = NetworkBuilder::with_limits(self.limits);
        for (position, &species) in draft.inputs.iter().enumerate() {
            let name = self.input_names.get(position);
            let input = &mut draft.species[species.index()];
            input.name = name.map_or("In".to_owned(), |name| format!("In {name}"));
            let purpose = name.map_or("the input".to_owned(), |name| format!("the input {name}"));
            input.role =
                [purpose, std::mem::take(&mut input.role)].iter().filter(|text| !text.is_empty()).join(": ");
            builder.inputs.push(InputPort { name: name.cloned(), species });
        }
        let mut names = Names::default();
        for species in draft.species {
            builder.add_species(Species { name: names.fresh(&species.name), ..species });
        }
        builder.reactions = draft.reactions;
        builder.target = Some(target);
        builder.total =
            Some(if target == Target::Protocol { Total::All } else { Total::Species(draft.inputs) });
        builder.claims = self.claims().clone();
        Ok(Synthesis { network: builder.build()?, parts: draft.parts })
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

fn species(name: String, role: String) -> Species {
    Species { role, ..Species::named(name) }
}

/// A number for a name or a role. A long power of two stays recognisable.
fn show(number: &BigInt) -> String {
    match number.trailing_zeros() {
        Some(zeros @ 64..) if number.bits() - zeros <= 64 => format!("{}x2^{zeros}", number >> zeros),
        _ => abbreviate(number),
    }
}

//! The condition at which a run ends, and how many events it is safe to fire before testing it again.
//!
//! Testing after every event would leave nothing of a batch. But a sum of counts that is d short of its bound, and
//! that no reaction moves by more than m, needs at least d / m events.

use indexmap::IndexSet;
use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

use crate::language::claim::linear::{Affine, Atom, Formula};
use crate::language::claim::{Claim, Question, Variable};
use crate::network::{Input, Interface, Network, Probe, Reaction, SpeciesId};
use crate::support::Error;

/// Beyond this many atoms times reactions, no stride is worked out.
const MOST_STRIDE_STEPS: u64 = 100_000_000;

pub struct Goal {
    claim: Claim,
    probes: FxHashMap<String, Probe>,
    /// The species that it depends on.
    pub watched: Vec<SpeciesId>,
    /// The inputs that it names. In a gauge they follow the species.
    inputs: IndexSet<Variable>,
    gauge: Gauge,
}

/// The condition's linear form in machine numbers.
enum Gauge {
    /// The condition may hold anywhere.
    Blind,
    Bound {
        sum: Vec<(usize, i32)>,
        modulus: Option<i128>,
        bound: i128,
        is_negated: bool,
        /// The most that one event adds to the sum, or takes from it if it is negated.
        stride: u128,
    },
    All(Vec<Gauge>),
    Any(Vec<Gauge>),
}

/// The input of one run.
#[derive(Default)]
pub struct Given {
    question: Question,
    values: Vec<u64>,
}

impl Goal {
    /// Without the reactions of mass action, any event may reach the goal.
    pub fn new(claim: Claim, network: &Interface, mass_action: Option<&Network>) -> Result<Self, Error> {
        let names = claim.counted_names().unwrap_or_default();
        let probes: FxHashMap<_, _> = names
            .into_iter()
            .map(|name| network.probe(name).map(|probe| (name.to_owned(), probe)))
            .try_collect()?;
        let watched =
            probes.values().flat_map(|&probe| network.species_behind(probe)).sorted().dedup().collect();
        let variables = claim.term()?.variables().into_iter().map(|(variable, _)| variable.clone());
        let inputs: IndexSet<_> =
            variables.filter(|variable| matches!(variable, Variable::Input(_))).collect();
        let formula = claim.linear(&mut |variable| match (variable, inputs.get_index_of(variable)) {
            (_, Some(input)) => Ok(Affine::sum_of([network.species_count() + input])),
            (Variable::Count(name) | Variable::Input(name), None) => sum_of(probes[name], network),
        });
        let mut steps_left = MOST_STRIDE_STEPS;
        let gauge =
            formula.map_or(Gauge::Blind, |formula| Gauge::new(&formula, mass_action, &mut steps_left));
        Ok(Self { claim, probes, watched, inputs, gauge })
    }

    pub fn given(&self, network: &Interface, input: Option<&Input>, noise: u64) -> Result<Given, Error> {
        if self.inputs.is_empty() {
            return Ok(Given::default());
        }
        let question = network.question(&network.start(input)?, noise)?;
        let values = self
            .inputs
            .iter()
            .map(|input| question.value_of(input).map(|value| value as u64))
            .try_collect()?;
        Ok(Given { question, values })
    }

    /// The events on watched species that it needs at least, which is 0 exactly if it holds.
    pub fn distance(&self, network: &Interface, counts: &[u64], given: &Given) -> Result<u64, Error> {
        let value_of = |unknown: usize| {
            counts.get(unknown).copied().unwrap_or_else(|| given.values[unknown - counts.len()])
        };
        if let distance @ 1.. = self.gauge.distance(&value_of) {
            return Ok(distance);
        }
        let holds = self.claim.holds(&|variable| match variable {
            Variable::Count(name) => Ok(network.count(self.probes[name], |species| counts[species.index()])),
            Variable::Input(_) => given.question.value_of(variable),
        })?;
        Ok(u64::from(!holds))
    }
}

/// Fails for a register that can be swapped.
fn sum_of(probe: Probe, network: &Interface) -> Result<Affine, Error> {
    let members = match probe {
        Probe::Species(species) => vec![(species, 1)],
        Probe::Group(group) => network.groups[group].members.clone(),
        Probe::Register(_)
            if network.registers.iter().any(|register| register.pointers().next().is_some()) =>
        {
            return Err(Error::new("a register is no sum of species"));
        }
        Probe::Register(register) => {
            network.registers[register].units.iter().map(|&unit| (unit, 1)).collect()
        }
    };
    Ok(Affine::combination(
        members.into_iter().map(|(species, weight)| (Affine::sum_of([species.index()]), weight.into())),
    ))
}

impl Gauge {
    fn new(formula: &Formula, network: Option<&Network>, steps_left: &mut u64) -> Self {
        let mut each = |operands: &[Formula]| {
            operands.iter().map(|operand| Self::new(operand, network, steps_left)).collect()
        };
        match formula {
            Formula::Constant(false) => Gauge::Any(Vec::new()),
            Formula::Constant(true) | Formula::Parity { .. } => Gauge::Blind,
            Formula::All(operands) => Gauge::All(each(operands)),
            Formula::Any(operands) => Gauge::Any(each(operands)),
            Formula::Atom(atom) => Self::of_atom(atom, network, steps_left).unwrap_or(Gauge::Blind),
        }
    }

    /// `None` if its numbers are too large.
    fn of_atom(atom: &Atom, network: Option<&Network>, steps_left: &mut u64) -> Option<Self> {
        let small = |(unknown, coefficient): &(usize, BigInt)| Some((*unknown, coefficient.to_i32()?));
        let sum: Vec<_> = atom.quantity.sum.iter().map(small).collect::<Option<_>>()?;
        let modulus =
            atom.quantity.modulus.as_ref().map_or(Some(None), |modulus| modulus.to_i128().map(Some))?;
        let progress = |reaction: Reaction| {
            let coefficient = |species: SpeciesId| {
                let place = sum.binary_search_by_key(&species.index(), |&(unknown, _)| unknown);
                place.map_or(0, |place| i128::from(sum[place].1))
            };
            let change: i128 = reaction
                .changes()
                .iter()
                .map(|&(species, change)| coefficient(species) * i128::from(change))
                .sum();
            if atom.is_negated { -change } else { change }.max(0) as u128
        };
        *steps_left = steps_left.saturating_sub(network.map_or(0, Network::reaction_count));
        let stride = match network {
            Some(network) if *steps_left > 0 && modulus.is_none() => {
                network.reactions().map(progress).max().unwrap_or(0)
            }
            _ => u128::MAX,
        };
        Some(Gauge::Bound { sum, modulus, bound: atom.bound.to_i128()?, is_negated: atom.is_negated, stride })
    }

    fn distance(&self, value_of: &impl Fn(usize) -> u64) -> u64 {
        match self {
            Gauge::Blind => 0,
            Gauge::All(operands) => {
                operands.iter().map(|operand| operand.distance(value_of)).max().unwrap_or(0)
            }
            Gauge::Any(operands) => {
                operands.iter().map(|operand| operand.distance(value_of)).min().unwrap_or(u64::MAX)
            }
            Gauge::Bound { sum, modulus, bound, is_negated, stride } => {
                let terms = sum
                    .iter()
                    .map(|&(unknown, coefficient)| i128::from(coefficient) * i128::from(value_of(unknown)));
                let value = terms.sum::<i128>();
                let value = modulus.map_or(value, |modulus| value.rem_euclid(modulus));
                let gap = value.abs_diff(*bound).saturating_add(u128::from(*is_negated));
                match (value >= *bound) != *is_negated {
                    true => 0,
                    false if *stride == 0 => u64::MAX,
                    false => gap.div_ceil(*stride).try_into().unwrap_or(u64::MAX),
                }
            }
        }
    }
}

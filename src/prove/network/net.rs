//! A network as a Petri net, and its claims in terms of inputs and counts.

use itertools::Itertools;
use num_bigint::BigInt;

use super::smt;
use crate::claim::linear::{Affine, Formula};
use crate::claim::{Claim, Claims, Variable};
use crate::diagnostic::Error;
use crate::network::{Network, Probe, ReactionId, SpeciesId, Table};
use crate::prove::failure::Failure;
use crate::prove::inputs::input_of;
use crate::prove::limits::Halt;
use crate::wording::{Setting, wording};

pub struct Net<'a> {
    pub table: &'a Table,
    /// Each species' count at the start. Unknown i is input i.
    pub start: Vec<Affine>,
    pub votes: Vec<Option<bool>>,
    pub inputs: usize,
    pub decides: Option<Formula>,
    pub assumes: Formula,
    /// The unknowns after the inputs are the counts of the species.
    pub ensures: Option<Formula>,
}

/// A reaction of the table, with its species as the numbers that the constraints give them.
#[derive(Clone, Copy)]
pub struct Transition<'a> {
    table: &'a Table,
    id: ReactionId,
}

impl<'a> Net<'a> {
    pub fn new(network: &Network, table: &'a Table, claims: &Claims) -> Result<Self, Failure> {
        let (names, inputs) = (network.input_names(), network.inputs.len());
        let no_input = (inputs > 0).then(|| input_of(&names, &vec![0; inputs]));
        let counts = network.start(no_input.as_ref())?;
        let mut start =
            counts.iter().map(|&count| Affine { sum: Vec::new(), constant: count.into() }).collect_vec();
        for (input, port) in network.inputs.iter().enumerate() {
            let name = &network.species[port.species].name;
            if network.pinned_counts().any(|(pinned, _)| pinned == name) {
                let hint = wording!["a proof is for every input; restrict them with ", Setting::Assume];
                return Err(Error::new(wording![
                    Setting::Init,
                    format!(" fixes the input species `{name}`")
                ])
                .with_hint(hint)
                .into());
            }
            start[port.species.index()].sum.push((input, BigInt::ONE));
        }
        let counted = network.counted_species();
        let total = Affine {
            constant: network.question(&counts, 0)?.total.into(),
            ..Affine::sum_of(network.inputs.iter().positions(|port| counted.contains(&port.species)))
        };

        let mut swapped = None;
        let mut meaning = |variable: &Variable| {
            let species = match variable {
                Variable::Input(name) => {
                    return Ok(names
                        .iter()
                        .position(|own| own == name)
                        .map_or_else(|| total.clone(), |input| Affine::sum_of([input])));
                }
                Variable::Count(name) => match network.probe(name)? {
                    Probe::Species(species) => vec![species],
                    Probe::Group(group) => {
                        let members = network.groups[group].members.iter();
                        let term =
                            |&(species, weight): &(SpeciesId, u32)| (inputs + species.index(), weight.into());
                        return Ok(Affine {
                            sum: members.map(term).sorted().collect(),
                            constant: BigInt::ZERO,
                        });
                    }
                    Probe::Register(register) => {
                        let is_swapped = network
                            .registers
                            .iter()
                            .any(|view| view.displaced.iter().any(|&(_, other)| other == register));
                        if is_swapped || network.registers[register].pointers().next().is_some() {
                            swapped = Some(name.clone());
                        }
                        network.registers[register].units.clone()
                    }
                },
            };
            let uses =
                species.into_iter().map(|species| inputs + species.index()).sorted().dedup_with_count();
            Ok(Affine {
                sum: uses.map(|(times, unknown)| (unknown, times.into())).collect(),
                constant: BigInt::ZERO,
            })
        };
        let mut linear =
            |claim: &Option<Claim>| claim.as_ref().map(|claim| claim.linear(&mut meaning)).transpose();
        let (decides, assumes, ensures) =
            (linear(&claims.decides)?, linear(&claims.assumes)?, linear(&claims.ensures)?);
        if let Some(register) = swapped {
            return Err(Halt::GaveUp(format!(
                "the register `{register}` is swapped, so its count is no sum of species"
            ))
            .into());
        }
        Ok(Self {
            table,
            start,
            votes: network.species.iter().map(|species| species.vote).collect(),
            inputs,
            decides,
            assumes: assumes.unwrap_or(Formula::Constant(true)),
            ensures,
        })
    }

    pub fn species(&self) -> usize {
        self.start.len()
    }

    pub fn reaction(&self, number: usize) -> Transition<'a> {
        Transition { table: self.table, id: ReactionId::new(number) }
    }

    pub fn reactions(&self) -> impl ExactSizeIterator<Item = Transition<'a>> {
        self.table.entries.indices().map(|id| Transition { table: self.table, id })
    }

    /// The reactions that make none of these species, which are in ascending order.
    pub fn avoiding(&self, species: &[usize]) -> impl Iterator<Item = Transition<'a>> {
        self.reactions().filter(|reaction| reaction.makes().all(|made| species.binary_search(&made).is_err()))
    }
}

impl<'a> Transition<'a> {
    pub fn needs(self) -> impl Iterator<Item = (usize, u32)> + 'a {
        self.table.reactants(self.id).iter().map(|&(species, count)| (species.index(), count))
    }

    pub fn makes(self) -> impl Iterator<Item = usize> + 'a {
        self.table.products(self.id).map(SpeciesId::index)
    }

    /// In the order of the species.
    pub fn changes(self) -> impl Iterator<Item = (usize, i64)> + 'a {
        self.table.changes(self.id).iter().map(|&(species, change)| (species.index(), change))
    }

    pub fn change_in(self, species: usize) -> i64 {
        self.changes().find(|&(changed, _)| changed == species).map_or(0, |(_, change)| change)
    }

    /// The change in weight, as a term over the constants `w0`, `w1`, ….
    pub fn gain(self) -> String {
        smt::sum(self.changes().map(|(species, change)| smt::times(change, format!("w{species}"))))
    }

    pub fn gain_under(self, weights: &[BigInt]) -> BigInt {
        self.changes().map(|(species, change)| &weights[species] * change).sum()
    }

    /// As a term over the counts that `count` names.
    pub fn enabled(self, count: impl Fn(usize) -> String) -> String {
        smt::all(self.needs().map(|(species, needed)| smt::at_least(count(species), needed)))
    }
}

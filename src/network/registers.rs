//! Reads the registers of a compiled program, and the groups of a model, off a configuration.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use super::{Interface, SpeciesId};
use crate::support::Error;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct RegisterView {
    pub name: String,
    /// The species of the units that it holds until something is swapped.
    pub units: Vec<SpeciesId>,
    /// While one of these species is present, its units are those of that other register.
    pub displaced: Vec<(SpeciesId, usize)>,
    /// While one of these is present, they are those of a register whose position differs in that bit.
    pub flipped: Vec<(SpeciesId, u32)>,
}

impl RegisterView {
    /// The species that tell where its units are.
    pub fn pointers(&self) -> impl Iterator<Item = SpeciesId> {
        self.displaced.iter().map(|&(when, _)| when).chain(self.flipped.iter().map(|&(when, _)| when))
    }
}

/// A weighted sum of counts with a name, such as an observable of BioNetGen.
#[derive(Clone, Debug, PartialEq)]
pub struct Group {
    pub name: String,
    pub members: Vec<(SpeciesId, u32)>,
    /// Whether the model calls the sum a species, so a table of all species has it.
    pub is_listed: bool,
}

impl Group {
    /// A species may be given several times.
    pub fn new(name: String, members: impl IntoIterator<Item = (SpeciesId, u32)>) -> Result<Self, Error> {
        let mut weights = BTreeMap::<SpeciesId, u32>::new();
        for (species, weight) in members.into_iter().filter(|&(_, weight)| weight > 0) {
            let sum = weights.entry(species).or_default();
            let too_heavy =
                || Error::limit(format!("the weights of one species in `{name}` add up to 2^32 or more"));
            *sum = sum.checked_add(weight).ok_or_else(too_heavy)?;
        }
        Ok(Self { name, members: weights.into_iter().collect(), is_listed: false })
    }

    /// Each of these species once. They are in ascending order.
    pub fn of_each(name: String, species: impl IntoIterator<Item = SpeciesId>) -> Self {
        Self { name, members: species.into_iter().map(|species| (species, 1)).collect(), is_listed: false }
    }
}

/// Something that has a count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Probe {
    Species(SpeciesId),
    Register(usize),
    Group(usize),
}

impl Interface {
    /// A register hides a species of the same name.
    pub(crate) fn probe(&self, name: &str) -> Result<Probe, Error> {
        let register_names = || self.registers.iter().map(|register| register.name.as_str());
        let register = register_names().position(|register| register == name).map(Probe::Register);
        let group_names = || self.groups.iter().map(|group| group.name.as_str());
        let species = || self.species_named(name).map(Probe::Species);
        let group = || group_names().position(|group| group == name).map(Probe::Group);
        let kind = if self.groups.is_empty() { "species or register" } else { "species or group" };
        let unknown = || self.unknown_name(name, kind, register_names().chain(group_names()));
        register.or_else(species).or_else(group).ok_or_else(unknown)
    }

    /// The result is exact: a count has 63 bits, a weight 32, and so has the number of species.
    pub(crate) fn count(&self, probe: Probe, count_of: impl Fn(SpeciesId) -> u64) -> u128 {
        match probe {
            Probe::Species(species) => count_of(species).into(),
            Probe::Register(register) => self.register_counts(count_of)[register],
            Probe::Group(group) => {
                let share = |&(species, weight): &(SpeciesId, u32)| {
                    u128::from(count_of(species)) * u128::from(weight)
                };
                self.groups[group].members.iter().map(share).sum()
            }
        }
    }

    /// The same, given the species that are present, in ascending order.
    pub(crate) fn count_among(&self, probe: Probe, present: impl Iterator<Item = (SpeciesId, u64)>) -> u128 {
        let present: SmallVec<[_; 16]> = present.collect();
        let place_of = |species| present.binary_search_by_key(&species, |&(present, _)| present);
        self.count(probe, |species| place_of(species).map_or(0, |place| present[place].1))
    }

    /// The count of each register, with swaps resolved.
    pub(crate) fn register_counts(&self, count_of: impl Fn(SpeciesId) -> u64) -> Vec<u128> {
        let units_of = |location: usize| {
            self.registers[location].units.iter().map(|&unit| u128::from(count_of(unit))).sum()
        };
        self.locations(|species| count_of(species) > 0).into_iter().map(units_of).collect()
    }

    /// For each register, the one whose species stand for its units.
    pub(crate) fn locations(&self, is_present: impl Fn(SpeciesId) -> bool) -> Vec<usize> {
        let location_of = |(own, register): (usize, &RegisterView)| {
            let displaced = register.displaced.iter().find(|&&(species, _)| is_present(species));
            let bits = register.flipped.iter().filter(|&&(species, _)| is_present(species));
            let flipped = own ^ bits.fold(0, |mask, &(_, bit)| mask | 1_usize.unbounded_shl(bit));
            // In mid-swap the bits may spell a register that is never swapped, or none.
            let is_swapped = self.registers.get(flipped).is_some_and(|other| !other.flipped.is_empty());
            displaced.map_or(if is_swapped { flipped } else { own }, |&(_, other)| other)
        };
        as_permutation(self.registers.iter().enumerate().map(location_of).collect())
    }

    /// The species whose counts decide this one.
    pub(crate) fn species_behind(&self, probe: Probe) -> Vec<SpeciesId> {
        match probe {
            Probe::Species(species) => vec![species],
            Probe::Group(group) => self.groups[group].members.iter().map(|&(species, _)| species).collect(),
            Probe::Register(_) => {
                let units = self.registers.iter().flat_map(|register| register.units.iter().copied());
                units.chain(self.registers.iter().flat_map(RegisterView::pointers)).collect()
            }
        }
    }
}

/// Gives each register a location of its own, so that no unit is counted twice.
///
/// Halfway through a swap, two registers point to one location and none to the other. Giving that
/// one to either of them shows the registers as they are just before or just after the swap.
pub fn as_permutation(mut locations: Vec<usize>) -> Vec<usize> {
    let mut is_taken = vec![false; locations.len()];
    let latecomers: Vec<usize> = (0..locations.len())
        .filter(|&register| std::mem::replace(&mut is_taken[locations[register]], true))
        .collect();
    let free = (0..is_taken.len()).filter(|&location| !is_taken[location]);
    for (register, location) in latecomers.into_iter().zip(free) {
        locations[register] = location;
    }
    locations
}

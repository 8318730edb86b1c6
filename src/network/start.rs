//! The initial counts for an input.

use index_vec::IndexVec;
use itertools::Itertools;

use super::{Input, Interface, LARGEST_COUNT, Network, SpeciesId};
use crate::support::{Error, Setting, wording};

/// A count for each species.
pub type Start = IndexVec<SpeciesId, u64>;

impl Interface {
    /// Sets the input species to the input plus the offset, so that the network's answer is the
    /// program's answer for this input.
    pub(crate) fn set_input(&mut self, input: &Input) -> Result<(), Error> {
        let start = self.start(Some(input))?;
        for (species, count) in self.species.iter_mut().zip(start) {
            species.initial = count;
        }
        Ok(())
    }

    /// Sets the initial count of one species. It holds whatever input is given, before or after.
    pub(crate) fn pin_count(&mut self, name: &str, count: u64) -> Result<SpeciesId, Error> {
        let species = self.find_species(name)?;
        if count > LARGEST_COUNT {
            return Err(too_many_molecules());
        }
        self.species[species].initial = count;
        self.pinned.insert(species, count);
        Ok(species)
    }

    pub(crate) fn find_species(&self, name: &str) -> Result<SpeciesId, Error> {
        self.species_named(name).ok_or_else(|| self.unknown_name(name, "species", std::iter::empty()))
    }

    /// The inputs that the network really starts with, where [`Interface::pin_count`] has fixed an
    /// input species. Simulations and verifications name these.
    ///
    /// There is none if its only input species is fixed below the offset.
    pub(crate) fn inputs_in_effect(&self, inputs: &[Input]) -> Result<Vec<Input>, Error> {
        if !self.inputs.iter().any(|port| self.pinned.contains_key(&port.species)) {
            return Ok(inputs.to_vec());
        }
        let mut in_effect = Vec::new();
        for input in inputs {
            let start = self.start(Some(input))?;
            let Some(first) = start[self.inputs[0].species].checked_sub(self.offset) else {
                return match self.inputs.len() {
                    1 => Ok(Vec::new()),
                    _ => Err(Error::new(wording![
                        Setting::Init,
                        " leaves the first input species with less than the offset"
                    ])
                    .with_hint(wording![
                        "set the other inputs with ",
                        Setting::Init,
                        " too, in place of ",
                        Setting::Input
                    ])),
                };
            };
            let counts = [first].into_iter().chain(self.inputs[1..].iter().map(|port| start[port.species]));
            in_effect.push(match input {
                Input::Total(_) => Input::Total(first),
                Input::Named(_) => Input::Named(self.input_names().into_iter().zip(counts).collect()),
            });
        }
        Ok(in_effect.into_iter().unique().collect())
    }

    /// Each species that [`Interface::pin_count`] has fixed, with its count.
    pub(crate) fn pinned_counts(&self) -> impl Iterator<Item = (&str, u64)> {
        self.pinned.iter().map(|(&species, &count)| (self.species[species].name.as_str(), count))
    }

    /// Without an input, the counts are the network's own.
    pub(crate) fn start(&self, input: Option<&Input>) -> Result<Start, Error> {
        let mut start: Start = self.species.iter().map(|species| species.initial).collect();
        let Some(input) = input else { return Ok(start) };
        if self.inputs.is_empty() {
            return Err(Error::new("the network has no input species").with_hint(wording![
                "name it in a line `#! input: SPECIES`, or set counts with ",
                Setting::Init.set_to("SPECIES=COUNT")
            ]));
        }
        let counts = input.counts_for(&self.input_names())?;
        for (position, (port, count)) in self.inputs.iter().zip(counts).enumerate() {
            let molecules = count.checked_add(self.offset_of(position)).filter(|&sum| sum <= LARGEST_COUNT);
            start[port.species] = molecules.ok_or_else(too_many_molecules)?;
        }
        for (&species, &count) in &self.pinned {
            start[species] = count;
        }
        Ok(start)
    }

    /// The molecules that an input's species gets beyond the input.
    pub(crate) fn offset_of(&self, input: usize) -> u64 {
        if input == 0 { self.offset } else { 0 }
    }
}

impl Network {
    /// Whether no claim speaks of this start. A network that is given no input may still make molecules from nothing.
    pub(crate) fn is_empty_start(&self, start: &Start, input: Option<&Input>) -> bool {
        start.iter().all(|&count| count == 0) && (input.is_some() || !self.has_source())
    }

    /// Whether a reaction makes molecules from nothing.
    pub(crate) fn has_source(&self) -> bool {
        self.reactions().any(|reaction| reaction.reactants.is_empty())
    }
}

pub(super) fn too_many_molecules() -> Error {
    Error::limit("a count overflows: the largest is 2^63 - 1").with_hint("use a smaller count")
}

//! The initial counts, and the input that they amount to.

use index_vec::IndexVec;

use super::{Input, LARGEST_COUNT, Network, SpeciesId, Target};
use crate::diagnostic::{Error, nearest};

/// A count for each species.
pub(crate) type Start = IndexVec<SpeciesId, u64>;

impl Network {
    /// Sets the input species to the input plus the offset, so that the network's answer is the
    /// program's answer for this input.
    pub fn set_input(&mut self, input: &Input) -> Result<(), Error> {
        let start = self.start(Some(input))?;
        self.species.iter_mut().zip(start).for_each(|(species, count)| species.initial = count);
        Ok(())
    }

    /// Sets the initial count of one species. It holds whatever input is given, before or after.
    pub fn set_count(&mut self, name: &str, count: u64) -> Result<(), Error> {
        let species =
            self.species_named(name).ok_or_else(|| self.unknown_name(name, "species", std::iter::empty()))?;
        if count > LARGEST_COUNT {
            return Err(too_many_molecules());
        }
        self.species[species].initial = count;
        self.pinned.push((species, count));
        Ok(())
    }

    /// Without an input, the counts are the network's own.
    pub(crate) fn start(&self, input: Option<&Input>) -> Result<Start, Error> {
        let mut start: Start = self.species.iter().map(|species| species.initial).collect();
        let Some(input) = input else { return Ok(start) };
        if self.inputs.is_empty() {
            return Err(Error::new("the network has no input species").with_hint(
                "name it in a line `#! input: SPECIES`, or set counts with `--init SPECIES=COUNT`",
            ));
        }
        let mut counts = input.counts_for(&self.input_names())?;
        counts[0] = counts[0]
            .checked_add(self.offset)
            .filter(|&count| count <= LARGEST_COUNT)
            .ok_or_else(too_many_molecules)?;
        let given = self.inputs.iter().map(|port| port.state).zip(counts);
        given.chain(self.pinned.iter().copied()).for_each(|(species, count)| start[species] = count);
        Ok(start)
    }

    /// The `total` and the named inputs that a claim is to be judged by, if this many stray
    /// molecules join the start. They count as input on every network but a `leader` one.
    pub(crate) fn question(&self, start: &Start, noise: u64) -> Result<(u64, Vec<(String, u64)>), Error> {
        let sum = |species: &mut dyn Iterator<Item = SpeciesId>| {
            species.map(|id| start[id]).fold(0, u64::saturating_add)
        };
        let molecules = match self.target {
            Some(Target::Protocol | Target::Paper) => sum(&mut self.species.indices()),
            _ if self.registers.is_empty() => sum(&mut self.inputs.iter().map(|port| port.state)),
            _ => sum(&mut self.registers.iter().flat_map(|register| register.units.iter().copied())),
        };
        let total = molecules.checked_sub(self.offset).ok_or_else(|| {
            Error::new(format!("the network starts with fewer molecules than its offset, {}", self.offset))
                .with_hint("give the input with --input, which adds the offset")
        })?;
        let offsets = [self.offset].into_iter().chain(std::iter::repeat(0));
        let named = (self.inputs.iter().zip(offsets)).filter_map(|(port, offset)| {
            Some((port.name.clone()?, start[port.state].saturating_sub(offset)))
        });
        Ok((
            total.saturating_add(if self.target == Some(Target::Leader) { 0 } else { noise }),
            named.collect(),
        ))
    }

    pub(crate) fn input_names(&self) -> Vec<String> {
        self.inputs.iter().filter_map(|port| port.name.clone()).collect()
    }

    pub(crate) fn unknown_name<'a>(
        &'a self,
        name: &str,
        kind: &str,
        others: impl Iterator<Item = &'a str>,
    ) -> Error {
        let known = others.chain(self.species.iter().map(|species| species.name.as_str()));
        let hint = match nearest(name, known) {
            Some(similar) => format!("did you mean `{similar}`?"),
            None => "`pp2crn FILE --explain` lists the species".to_owned(),
        };
        Error::new(format!("the network has no {kind} `{name}`")).with_hint(hint)
    }
}

pub(super) fn too_many_molecules() -> Error {
    Error::limit("a count overflows: the largest is 2^63 - 1").with_hint("use a smaller count")
}

//! Stray molecules and crashes, as a change to the reactions and the start.
//!
//! Either kind is a stock of tokens, a species after the network's own. A crash token takes any molecule with
//! it or lapses, so runs are those in which up to that many molecules vanish. A stray token turns into any
//! species. A molecule that arrives late could have been there and idle, so the runs end as they would with it.

use itertools::Itertools;

use super::{Network, Reaction, SpeciesId, Table};
use crate::support::{Error, Setting, wording};

const MOST_REMOVALS: usize = 10_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Disturbance {
    /// The stray molecules at the start.
    pub noise: u64,
    /// The most molecules that vanish.
    pub crashes: u64,
}

impl Network {
    /// The network's own reactions come first. The token for crashes comes before that for strays.
    pub(crate) fn disturbed_table(&self, has_crashes: bool, has_strays: bool) -> Result<Table, Error> {
        self.limits.allow_reactions(self.reaction_count())?;
        let (mut species, mut more) = (self.species.len(), Vec::new());
        if has_crashes {
            let token = SpeciesId::new(species);
            more.extend(self.species.indices().map(|victim| Reaction::between(&[victim, token], &[], 1.0)));
            more.push(Reaction::between(&[token], &[], 1.0));
            species += 1;
        }
        if has_strays {
            let token = SpeciesId::new(species);
            more.extend(self.species.indices().map(|stray| Reaction::between(&[token], &[stray], 1.0)));
            species += 1;
        }
        Ok(Table::of(species, self.reactions().chain(more)))
    }

    /// The species whose molecules make up an input. Without inputs, they are those of the start.
    pub(crate) fn species_of_input(&self) -> Vec<SpeciesId> {
        match &self.inputs[..] {
            [] => self.species.indices().filter(|&species| self.species[species].initial > 0).collect(),
            ports => ports.iter().map(|port| port.species).collect(),
        }
    }
}

/// Each way to take from one up to `most` molecules of this many kinds.
pub fn removals(kinds: usize, most: u64) -> Result<impl Iterator<Item = Vec<u64>>, Error> {
    let sizes = (1..=most as usize).take_while(move |_| kinds > 0);
    let (mut of_this_size, mut of_all_sizes) = (1, 0);
    for size in sizes.clone() {
        of_this_size = of_this_size * (kinds + size - 1) / size;
        of_all_sizes += of_this_size;
        if of_all_sizes > MOST_REMOVALS {
            let title = format!("there are over {MOST_REMOVALS} ways to take {most} molecules from an input");
            return Err(Error::limit(title).with_hint(wording!["lower ", Setting::Crashes]));
        }
    }
    let counted = move |choice: Vec<usize>| {
        let mut taken = vec![0; kinds];
        choice.into_iter().for_each(|kind| taken[kind] += 1);
        taken
    };
    Ok(sizes.flat_map(move |size| (0..kinds).combinations_with_replacement(size)).map(counted))
}

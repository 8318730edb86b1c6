//! The rule for `total`, and with it the question that a start puts to the network.

use itertools::Itertools;

use super::start::Start;
use super::{InputPort, Interface, SpeciesId};
use crate::language::claim::{Question, TOTAL};
use crate::support::{Error, Setting, Warning, wording};

/// `total` is the number of these molecules at the start, less the offset.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Total {
    /// Every molecule, strays included.
    All,
    /// The molecules of the input species, and strays.
    Inputs,
    /// The molecules of these species, and no stray.
    Species(Vec<SpeciesId>),
}

impl Total {
    /// What holds where the producer does not say.
    pub fn usual(inputs: &[InputPort]) -> Self {
        if inputs.is_empty() { Total::All } else { Total::Inputs }
    }

    pub(super) fn settled(stated: Option<Self>, inputs: &[InputPort]) -> Self {
        match stated {
            None | Some(Total::Inputs) => Self::usual(inputs),
            Some(Total::Species(listed)) => Total::Species(listed.into_iter().unique().collect()),
            Some(Total::All) => Total::All,
        }
    }
}

impl Interface {
    /// The species that make up `total`.
    pub(crate) fn counted_species(&self) -> Vec<SpeciesId> {
        match &self.total {
            Total::All => self.species.indices().collect(),
            Total::Inputs => self.input_species(),
            Total::Species(listed) => listed.clone(),
        }
    }

    pub(crate) fn counts_strays(&self) -> bool {
        !matches!(self.total, Total::Species(_))
    }

    pub(crate) fn warn_of_hidden_total(&self) -> Option<Warning> {
        let is_hidden = self.inputs.len() > 1 && self.input_names().iter().any(|name| name == TOTAL);
        is_hidden.then(|| {
            let title =
                "an input is named `total`, so in a claim `total` is that input and not the sum of all";
            Warning::new(title, "give the input another name")
        })
    }

    /// What a claim is to be judged by, if this many stray molecules join the start.
    pub(crate) fn question(&self, start: &Start, noise: u64) -> Result<Question, Error> {
        let counted = self.counted_species().into_iter().map(|species| start[species]);
        let counted_strays = if self.counts_strays() { noise } else { 0 };
        let below_offset = || {
            Error::new(format!("the network starts with fewer molecules than its offset, {}", self.offset))
                .with_hint(wording!["give the input with ", Setting::Input, ", which adds the offset"])
        };
        let total =
            counted.map(u128::from).sum::<u128>().checked_sub(self.offset.into()).ok_or_else(below_offset)?;
        let total = u64::try_from(total + u128::from(counted_strays))
            .map_err(|_| Error::limit("`total` overflows: the largest is 2^64 - 1"))?;
        let mut named = Vec::new();
        for (position, InputPort { name, species }) in self.inputs.iter().enumerate() {
            let Some(name) = name else { continue };
            let count = start[*species].checked_sub(self.offset_of(position)).ok_or_else(below_offset)?;
            named.push((name.clone(), count));
        }
        Ok(Question { total, named })
    }
}

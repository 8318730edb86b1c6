//! Removes the species that can never appear, and the reactions that need them.
//!
//! A reaction among the remaining species makes only remaining species. So every start made of them,
//! noisy or not, has the runs that it had before.

use index_vec::{Idx, IndexVec};

use super::{Draft, Listed};
use crate::network::{Reaction, SpeciesId, can_appear};

pub fn remove_impossible_species(draft: &mut Draft) {
    let Draft { species, reactions: Listed(reactions), inputs, registers, midway, .. } = draft;
    let mut present: Vec<SpeciesId> = species.indices().filter(|&id| species[id].initial > 0).collect();
    present.extend(inputs.iter().map(|input| input.species));
    if inputs.iter().all(|input| input.name.is_none()) {
        // Without `inputs`, a program is meant to work from any contents of its registers.
        present.extend(registers.iter().flat_map(|register| &register.units));
    }
    let mut can_appear = can_appear(species.len(), present, reactions.iter().map(Reaction::sides));
    // Readers of the output expect a species for each answer.
    for answer in [false, true] {
        if let Some(voter) = species.position(|species| species.vote == Some(answer)) {
            can_appear[voter] = true;
        }
    }

    let new_ids = retain(species, &can_appear);
    let renumber = |id: &mut SpeciesId| new_ids[*id].map(|new| *id = new).is_some();
    reactions.retain_mut(|reaction| reaction.renumber(&new_ids));
    inputs.retain_mut(|input| renumber(&mut input.species));
    midway.retain_mut(renumber);
    for register in registers {
        register.units.retain_mut(renumber);
        register.displaced.retain_mut(|(id, _)| renumber(id));
        register.flipped.retain_mut(|(id, _)| renumber(id));
    }
}

/// Keeps the marked entries, and returns the new index of each.
pub fn retain<I: Idx, T>(
    entries: &mut IndexVec<I, T>,
    is_kept: &IndexVec<I, bool>,
) -> IndexVec<I, Option<I>> {
    let all = std::mem::take(entries);
    all.into_iter().zip(is_kept).map(|(entry, &is_kept)| is_kept.then(|| entries.push(entry))).collect()
}

//! The species that can ever be present.

use index_vec::{IndexVec, index_vec};

use super::SpeciesId;
use crate::support::graph::adjacency::Adjacency;

/// With unlimited amounts of the `present` species. Each reaction is its reactants and its products.
pub fn can_appear<Side: Iterator<Item = SpeciesId>>(
    species: usize,
    present: impl IntoIterator<Item = SpeciesId>,
    reactions: impl Iterator<Item = [Side; 2]>,
) -> IndexVec<SpeciesId, bool> {
    let mut uses = Vec::new();
    let mut pending = Vec::from_iter(present);
    // For each reaction, the reactants that have not appeared yet, and its products.
    let mut waiting = Vec::new();
    for [reactants, mut products] in reactions {
        let lacking = reactants.inspect(|&reactant| uses.push((reactant.index(), waiting.len()))).count();
        if lacking == 0 {
            pending.extend(&mut products);
        }
        waiting.push((lacking, products));
    }
    let users = Adjacency::new(species, uses.into_iter());
    let mut has_appeared = index_vec![false; species];
    while let Some(new) = pending.pop() {
        if std::mem::replace(&mut has_appeared[new], true) {
            continue;
        }
        for user in users.of(new.index()) {
            let (lacking, products) = &mut waiting[user];
            *lacking -= 1;
            if *lacking == 0 {
                pending.extend(products);
            }
        }
    }
    has_appeared
}

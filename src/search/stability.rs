//! Whether a configuration's output can ever change.

use index_vec::index_vec;

use super::{Budget, NetworkSystem, ROOT, System, shortest_path};
use crate::network::{Network, ReactionId, SpeciesId, Table};

/// Simulations run side by side, so each proof gets a modest share of memory.
const MOST_BYTES_PER_CONFIGURATION: u64 = 512;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stability {
    Stable,
    CanChange,
    Unknown,
}

/// Looks at no more than `limit` configurations.
pub fn stability(network: &Network, table: &Table, counts: &[u64], output: bool, limit: u64) -> Stability {
    if holds_for_any_counts(network, table, counts, output) {
        return Stability::Stable;
    }
    let mut system = NetworkSystem::new(network, table, counts.iter().copied(), 0);
    let mut budget =
        Budget::new(limit, limit.saturating_mul(MOST_BYTES_PER_CONFIGURATION).clamp(1 << 20, 1 << 31));
    match shortest_path(&mut system, ROOT, &mut budget, |system, id| system.output(id) != Some(output)) {
        Ok(None) => Stability::Stable,
        Ok(Some(_)) => Stability::CanChange,
        Err(_) => Stability::Unknown,
    }
}

/// A proof that needs no search: even with unlimited amounts of every species that can be made,
/// no reaction makes a dissenting voter or takes the last agreeing one.
fn holds_for_any_counts(network: &Network, table: &Table, counts: &[u64], output: bool) -> bool {
    let mut is_possible = index_vec![false; network.species.len()];
    let mut waiting = rustc_hash::FxHashMap::<SpeciesId, Vec<ReactionId>>::default();
    let mut species: Vec<SpeciesId> = network.species.indices().filter(|id| counts[id.index()] > 0).collect();
    let mut reactions = table.spontaneous.clone();
    let votes = |species: SpeciesId, vote: bool| network.species[species].vote == Some(vote);
    loop {
        if let Some(new) = species.pop() {
            if votes(new, !output) {
                return false;
            }
            if !std::mem::replace(&mut is_possible[new], true) {
                reactions.extend(
                    table.led_by[new].iter().copied().chain(waiting.remove(&new).unwrap_or_default()),
                );
            }
        } else if let Some(id) = reactions.pop() {
            if let Some(&(lacking, _)) =
                table.reactants(id).iter().find(|(reactant, _)| !is_possible[*reactant])
            {
                waiting.entry(lacking).or_default().push(id);
                continue;
            }
            let reaction = table.reaction(id);
            let [takes, leaves] = [&reaction.reactants, &reaction.products]
                .map(|side| side.iter().any(|&(id, _)| votes(id, output)));
            if takes && !leaves {
                return false;
            }
            species.extend(reaction.products.iter().map(|&(product, _)| product));
        } else {
            return true;
        }
    }
}

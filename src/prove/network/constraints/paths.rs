//! Short sequences of reactions. If counts in a bottom component allow one, all of it is on the covering cycle.

use indexmap::IndexMap;
use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::term::{Family, Term, all, at_least};
use crate::prove::network::net::Net;

/// The search looks at this many molecules of a species. After this many configurations, it follows only new reactions.
const MOST_MOLECULES: u64 = 16;
const MOST_NEIGHBOURS: usize = 300;

pub type Path = Vec<usize>;

/// For each reaction that can fire soon after these counts, a short path that ends with it.
pub fn to_each_reaction(net: &Net, counts: &[BigInt]) -> IndexMap<usize, Path> {
    let capped = |count: &BigInt| count.to_u64().map_or(MOST_MOLECULES, |count| count.min(MOST_MOLECULES));
    let mut reached = IndexMap::from([(counts.iter().map(capped).collect_vec(), Vec::new())]);
    let mut paths = IndexMap::new();
    for position in 0..MOST_NEIGHBOURS * 10 {
        let Some((counts, path)) = reached.get_index(position) else { break };
        let (counts, path) = (counts.clone(), path.clone());
        let present = net.table.led_by.iter().zip(&counts).filter(|(_, count)| **count > 0);
        let candidates = present.flat_map(|(reactions, _)| reactions).chain(&net.table.spontaneous).copied();
        for reaction in candidates.filter(|&reaction| net.table.is_enabled(reaction, &counts)) {
            if reached.len() < MOST_NEIGHBOURS || !paths.contains_key(&reaction.index()) {
                let longer = [&path[..], &[reaction.index()]].concat();
                paths.entry(reaction.index()).or_insert_with(|| longer.clone());
                let mut next = counts.clone();
                net.table.fire(reaction, &mut next);
                reached.entry(next).or_insert(longer);
            }
        }
    }
    paths
}

/// The condition that these counts are enough for the whole path.
pub fn has_enough(net: &Net, path: &[usize], counts: Family) -> Term {
    let (mut needs, mut changes) = (IndexMap::<usize, i64>::new(), vec![0; net.species()]);
    for &reaction in path {
        for (species, needed) in net.reaction(reaction).needs() {
            let least = needs.entry(species).or_default();
            *least = (i64::from(needed) - changes[species]).max(*least);
        }
        for (species, change) in net.reaction(reaction).changes() {
            changes[species] += change;
        }
    }
    let needs = needs.into_iter().filter(|(_, least)| *least > 0);
    all(needs.map(|(species, least)| at_least(counts.at(species), least)))
}

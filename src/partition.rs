//! The coarsest partition of a deterministic graph in which equivalent nodes have equivalent
//! successors, after Hopcroft, "An n log n algorithm for minimizing states in a finite
//! automaton", 1971.
//!
//! When a block splits, its largest part keeps its number. Only the predecessors of the other
//! parts need another look, so a node is renumbered at most log n times.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

/// Nodes by the blocks of their successors.
type BySignature = IndexMap<SmallVec<[usize; 4]>, Vec<usize>, FxBuildHasher>;

/// Refines `blocks`, which numbers the initial blocks from 0 without gaps.
pub fn refine(mut blocks: Vec<usize>, successors: &[SmallVec<[usize; 4]>]) -> Vec<usize> {
    let mut predecessors = vec![Vec::new(); blocks.len()];
    let mut members = vec![Vec::new(); blocks.iter().max().map_or(0, |last| last + 1)];
    let mut places = Vec::with_capacity(blocks.len());
    for (node, targets) in successors.iter().enumerate() {
        targets.iter().for_each(|&target| predecessors[target].push(node));
        places.push(members[blocks[node]].len());
        members[blocks[node]].push(node);
    }
    let mut is_dirty = vec![true; blocks.len()];
    let mut dirty: Vec<usize> = (0..blocks.len()).collect();
    while !dirty.is_empty() {
        // A dirty node has a successor with a fresh number, so it differs from every clean one.
        let mut parts = IndexMap::<usize, BySignature, FxBuildHasher>::default();
        for node in dirty.drain(..) {
            is_dirty[node] = false;
            let signature = successors[node].iter().map(|&target| blocks[target]).collect();
            parts.entry(blocks[node]).or_default().entry(signature).or_default().push(node);
            let block = &mut members[blocks[node]];
            block.swap_remove(places[node]);
            if let Some(&moved) = block.get(places[node]) {
                places[moved] = places[node];
            }
        }
        for (block, parts) in parts {
            for mut part in parts.into_values() {
                if part.len() > members[block].len() {
                    std::mem::swap(&mut part, &mut members[block]);
                    members[block].iter().enumerate().for_each(|(place, &node)| places[node] = place);
                }
                for (place, &node) in part.iter().enumerate() {
                    (blocks[node], places[node]) = (members.len(), place);
                    let affected = predecessors[node].iter().copied();
                    dirty.extend(affected.filter(|&other| !std::mem::replace(&mut is_dirty[other], true)));
                }
                members.push(part);
            }
        }
    }
    blocks
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn agrees_with_striking_out_pairs() {
        let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        for size in (2..14).cycle().take(600) {
            let labels = (0..size).map(|node| usize::from(node > 0 && random.random_bool(0.2))).collect_vec();
            let degree = random.random_range(1..=2);
            let successors = (0..size).map(|_| (0..degree).map(|_| random.random_range(0..size)).collect());
            let successors: Vec<SmallVec<[usize; 4]>> = successors.collect();
            let pairs = (0..size).cartesian_product(0..size).collect_vec();
            let mut alike = pairs.iter().copied().filter(|&(a, b)| labels[a] == labels[b]).collect_vec();
            for _ in 0..size {
                let before = alike.clone();
                alike.retain(|&(a, b)| {
                    (0..degree).all(|i| before.contains(&(successors[a][i], successors[b][i])))
                });
            }
            let blocks = refine(labels, &successors);
            assert_eq!(pairs.into_iter().filter(|&(a, b)| blocks[a] == blocks[b]).collect_vec(), alike);
        }
    }
}

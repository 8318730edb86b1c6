//! The coarsest partition of a deterministic graph in which equivalent nodes have equivalent
//! successors, after Hopcroft, "An n log n algorithm for minimizing states in a finite
//! automaton", 1971.
//!
//! When a block splits, its largest part keeps its number. Only the predecessors of the other
//! parts need another look, so a node is renumbered at most log n times.

use std::convert::Infallible;
use std::hash::Hash;
use std::ops::Range;

use itertools::Itertools;
use smallvec::SmallVec;

use super::adjacency::Adjacency;
use super::breadth_first::Numbered;

/// Gives equal keys one number. The numbers count from 0, in the order of first appearance.
pub fn numbered<Key: Hash + Eq>(keys: impl IntoIterator<Item = Key>) -> impl Iterator<Item = usize> {
    let mut seen = Numbered::default();
    keys.into_iter().map(move |key| seen.insert_full(key).0)
}

/// Refines `blocks`, which numbers the initial blocks from 0 without gaps.
pub fn refine(blocks: Vec<usize>, successors: &[SmallVec<[usize; 4]>]) -> Vec<usize> {
    let Ok(refined) =
        try_refine(blocks, |node| successors[node].iter().copied(), || Ok::<(), Infallible>(()));
    refined
}

/// Like [`refine`], for long work, which `poll` may end.
pub fn try_refine<Targets: Iterator<Item = usize>, E>(
    blocks: Vec<usize>,
    successors: impl Fn(usize) -> Targets,
    poll: impl Fn() -> Result<(), E>,
) -> Result<Vec<usize>, E> {
    let edges = (0..blocks.len()).flat_map(|node| successors(node).map(move |target| (target, node)).dedup());
    let predecessors = Adjacency::new(blocks.len(), edges);
    let mut is_dirty = vec![true; blocks.len()];
    let mut dirty = (0..blocks.len()).collect_vec();
    let mut partition = Partition::new(blocks);
    while !dirty.is_empty() {
        poll()?;
        dirty.iter().for_each(|&node| is_dirty[node] = false);
        let signed = dirty
            .drain(..)
            .filter(|&node| partition.stretches[partition.blocks[node]].len() > 1)
            .map(|node| {
                let signature: SmallVec<[u32; 4]> =
                    successors(node).map(|target| partition.blocks[target] as u32).collect();
                (partition.blocks[node], signature, node)
            });
        for of_block in signed.sorted_unstable().as_slice().chunk_by(|one, other| one.0 == other.0) {
            // A dirty node has a successor with a fresh number, so it differs from every clean one.
            let parts =
                of_block.chunk_by(|one, other| one.1 == other.1).map(|part| part.iter().map(|entry| entry.2));
            for node in partition.split(of_block[0].0, parts) {
                dirty.extend(
                    predecessors.of(node).filter(|&other| !std::mem::replace(&mut is_dirty[other], true)),
                );
            }
        }
    }
    Ok(partition.blocks)
}

struct Partition {
    blocks: Vec<usize>,
    /// The nodes, with those of each block side by side, and the place of each among them.
    nodes: Vec<usize>,
    places: Vec<usize>,
    stretches: Vec<Range<usize>>,
}

impl Partition {
    fn new(blocks: Vec<usize>) -> Self {
        let nodes = (0..blocks.len()).sorted_by_key(|&node| blocks[node]).collect_vec();
        let mut places = vec![0; nodes.len()];
        nodes.iter().enumerate().for_each(|(place, &node)| places[node] = place);
        let members = nodes.chunk_by(|&one, &other| blocks[one] == blocks[other]);
        let stretches =
            members.map(|members| places[members[0]]..places[members[0]] + members.len()).collect();
        Self { blocks, nodes, places, stretches }
    }

    /// Parts some nodes from the rest of their block, and returns those that get a new number.
    fn split(
        &mut self,
        block: usize,
        parts: impl Iterator<Item = impl Iterator<Item = usize>>,
    ) -> Vec<usize> {
        let mut rest = self.stretches[block].clone();
        let mut stretches = Vec::new();
        for part in parts {
            let end = rest.end;
            for node in part {
                rest.end -= 1;
                let (place, displaced) = (self.places[node], self.nodes[rest.end]);
                self.nodes.swap(place, rest.end);
                self.places.swap(node, displaced);
            }
            stretches.push(rest.end..end);
        }
        stretches.push(rest);
        let largest =
            stretches.iter().position_max_by_key(|stretch| stretch.len()).expect("there is the rest");
        self.stretches[block] = stretches.swap_remove(largest);
        let mut renumbered = Vec::new();
        for stretch in stretches.into_iter().filter(|stretch| !stretch.is_empty()) {
            renumbered.extend_from_slice(&self.nodes[stretch.clone()]);
            self.nodes[stretch.clone()].iter().for_each(|&node| self.blocks[node] = self.stretches.len());
            self.stretches.push(stretch);
        }
        renumbered
    }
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

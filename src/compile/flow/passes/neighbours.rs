//! Rewrites of two steps in a row.

use index_vec::index_vec;

use crate::compile::flow::{Graph, Operation};

/// `if detect x { x -> y; ... }` is one reaction: the unit that is seen is the unit that moves.
pub fn fuse_guarded_moves(graph: &mut Graph) -> bool {
    let mut changed = false;
    for id in graph.nodes.indices().rev() {
        if let Operation::Transfer { from, to: same, next: hit, miss } = graph.nodes[id].operation
            && let Operation::Transfer { from: moved, to, next, miss: None } = graph.nodes[hit].operation
            && from == same
            && from == moved
            && graph.nodes[id].layout == graph.nodes[hit].layout
        {
            graph.nodes[id].operation = Operation::Transfer { from, to, next, miss };
            changed = true;
        }
    }
    changed
}

/// Drops two swaps of the same registers.
pub fn cancel_swaps(graph: &mut Graph) -> bool {
    let mut changed = false;
    for id in graph.nodes.indices() {
        if let Operation::Swap { first, second, next: between } = graph.nodes[id].operation
            && let Operation::Swap { first: one, second: other, next } = graph.nodes[between].operation
            && ([first, second] == [one, other] || [first, second] == [other, one])
            && between != id
        {
            graph.nodes[id].operation = Operation::Jump(next);
            changed = true;
        }
    }
    changed
}

/// Puts `detect a || detect b` in the order of the registers. For a swapped pair, the code is then
/// the same under both values of its map, and the map need not be read.
pub fn sort_detects(graph: &mut Graph) -> bool {
    let mut ways_in = index_vec![0_usize; graph.nodes.len()];
    let targets = graph.nodes.iter().flat_map(|node| node.operation.targets());
    targets.chain([graph.entry]).for_each(|target| ways_in[target] += 1);
    let mut changed = false;
    for id in graph.nodes.indices() {
        if let Operation::Transfer { from: first, to, next: hit, miss: Some(between) } =
            graph.nodes[id].operation
            && first == to
            && let Operation::Transfer { from: second, to, next, miss: miss @ Some(_) } =
                graph.nodes[between].operation
            && second == to
            && next == hit
            && second < first
            && ways_in[between] == 1
            && graph.nodes[id].layout == graph.nodes[between].layout
        {
            graph.nodes[id].operation =
                Operation::Transfer { from: second, to: second, next, miss: Some(between) };
            graph.nodes[between].operation = Operation::Transfer { from: first, to: first, next, miss };
            changed = true;
        }
    }
    changed
}

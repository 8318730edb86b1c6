//! `if detect x { x -> y; ... }` is one reaction: the unit that is seen is the unit that moves.

use crate::compile::flow::{Graph, Operation};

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

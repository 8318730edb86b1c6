//! Jump threading: every edge goes straight to a node that does something.

use crate::compile::flow::{Graph, NodeId, Operation};

pub fn thread_jumps(graph: &mut Graph) {
    graph.nodes.indices().for_each(|node| thread_edges_of(graph, node));
    graph.entry = destination(graph, graph.entry);
}

/// Drops each detect or look-up whose outcomes all lead to the same node.
pub fn skip_idle_branches(graph: &mut Graph) -> bool {
    let mut changed = false;
    // Successors mostly come later, so going backwards clears a whole nest of them.
    for node in graph.nodes.indices().rev() {
        thread_edges_of(graph, node);
        let next = match graph.nodes[node].operation {
            Operation::Transfer { from, to, next, miss } if from == to && miss == Some(next) => next,
            Operation::Switch { ref cases, .. }
                if (0..).zip(cases).all(|(old, &case)| case == (old, cases[0].1)) =>
            {
                cases[0].1
            }
            _ => continue,
        };
        graph.nodes[node].operation = Operation::Jump(next);
        changed = true;
    }
    changed
}

pub fn thread_edges_of(graph: &mut Graph, node: NodeId) {
    if !matches!(graph.nodes[node].operation, Operation::Jump(_)) {
        let mut operation = graph.nodes[node].operation.clone();
        operation.retarget(|target| destination(graph, target));
        graph.nodes[node].operation = operation;
    }
}

/// Follows jumps and shortens the chain. A cycle of jumps is a halt.
pub fn destination(graph: &mut Graph, mut node: NodeId) -> NodeId {
    let mut chain = Vec::new();
    while let Operation::Jump(next) = graph.nodes[node].operation {
        graph.nodes[node].operation = Operation::End;
        chain.push(node);
        node = next;
    }
    for link in chain.into_iter().filter(|&link| link != node) {
        graph.nodes[link].operation = Operation::Jump(node);
    }
    node
}

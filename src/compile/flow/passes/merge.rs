//! Merges procedures, and nodes within a frame, that no run can tell apart.

use rustc_hash::FxHashMap;

use crate::compile::flow::{Graph, NodeId, Operation};
use crate::support::graph::partition;

pub fn merge_equivalent(graph: &mut Graph) -> bool {
    let labels = graph.nodes.iter().map(|node| {
        let mut operation = node.operation.clone();
        operation.retarget(|_| NodeId::new(0));
        (operation, node.layout)
    });
    let successors =
        graph.nodes.iter().map(|node| node.operation.targets().iter().map(|id| id.index()).collect());
    let blocks = partition::refine(partition::numbered(labels).collect(), &successors.collect::<Vec<_>>());

    let (mut entries, mut kept) = (FxHashMap::default(), FxHashMap::default());
    let mut changed = false;
    for (id, node) in graph.nodes.iter_mut_enumerated() {
        let twin = *kept.entry((blocks[id.index()], node.frame)).or_insert(id);
        if twin != id {
            node.operation = Operation::Jump(twin);
            changed = true;
        } else if let Operation::Call { entry, .. } = &mut node.operation {
            let twin = *entries.entry(blocks[entry.index()]).or_insert(*entry);
            changed |= std::mem::replace(entry, twin) != twin;
        }
    }
    changed
}

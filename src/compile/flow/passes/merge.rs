//! Merges procedures, and nodes within a frame, that no run can tell apart.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::compile::flow::{Graph, NodeId, Operation};
use crate::support::graph::partition;

pub fn merge_equivalent(graph: &mut Graph) -> bool {
    let mut labels = IndexSet::<_, FxBuildHasher>::default();
    let initial = graph.nodes.iter().map(|node| {
        let mut operation = node.operation.clone();
        operation.retarget(|_| NodeId::new(0));
        labels.insert_full((operation, node.layout)).0
    });
    let successors =
        graph.nodes.iter().map(|node| node.operation.targets().iter().map(|id| id.index()).collect());
    let blocks = partition::refine(initial.collect(), &successors.collect::<Vec<_>>());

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

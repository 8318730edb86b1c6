//! Removes the nodes and frames that no run reaches, and numbers the rest in the order found.

use index_vec::{IndexVec, index_vec};

use crate::compile::flow::{FrameId, Graph, NodeId, Operation, Sites};

pub fn remove_dead_code(graph: &mut Graph) {
    let mut new_ids: IndexVec<NodeId, Option<NodeId>> = index_vec![None; graph.nodes.len()];
    let mut order = IndexVec::<NodeId, NodeId>::new();
    // The code after a call lives only once the callee is seen to take the exit that leads there.
    let mut exit_taken: IndexVec<FrameId, [bool; 3]> = index_vec![[false; 3]; graph.frames.len()];
    let mut waiting: IndexVec<FrameId, [Sites; 3]> = index_vec![Default::default(); graph.frames.len()];
    let mut pending = vec![graph.entry];
    while let Some(id) = pending.pop() {
        if new_ids[id].is_some() {
            continue;
        }
        new_ids[id] = Some(order.push(id));
        let node = &graph.nodes[id];
        match node.operation {
            Operation::Call { entry, exits } => {
                let callee = graph.nodes[entry].frame;
                for (exit, next) in exits.into_iter().enumerate() {
                    if exit_taken[callee][exit] {
                        pending.extend(next)
                    } else {
                        waiting[callee][exit].extend(next)
                    }
                }
                pending.push(entry);
            }
            Operation::Exit(exit) => {
                exit_taken[node.frame][exit as usize] = true;
                pending.extend(waiting[node.frame][exit as usize].drain(..));
            }
            _ => pending.extend(node.operation.targets().into_iter().rev()),
        }
    }

    let mut new_frames: IndexVec<FrameId, Option<FrameId>> = index_vec![None; graph.frames.len()];
    let mut frames = IndexVec::new();
    let renumbered = order.iter().map(|&id| {
        let mut node = graph.nodes[id].clone();
        if let Operation::Call { entry, exits } = &mut node.operation {
            let taken = exit_taken[graph.nodes[*entry].frame];
            *exits = std::array::from_fn(|exit| exits[exit].filter(|_| taken[exit]));
        }
        node.operation.retarget(|target| new_ids[target].expect("a live node's successors live"));
        let name = &mut graph.frames[node.frame];
        node.frame = *new_frames[node.frame].get_or_insert_with(|| frames.push(std::mem::take(name)));
        node
    });
    graph.nodes = renumbered.collect();
    graph.frames = frames;
    graph.entry = NodeId::new(0);
}

//! Inlining, where it shrinks the network.

use index_vec::{IndexVec, index_vec};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Calls, jumps};
use crate::compile::flow::{FrameId, Graph, NodeId, Operation, Sites};

/// Moves each procedure that has one call into its caller.
pub fn inline_single_calls(graph: &mut Graph) -> bool {
    let only_call = |sites: &Sites| match sites[..] {
        [site] if graph.copy_called_at(site).is_none() => Some((site, graph.call_at(site))),
        _ => None,
    };
    let calls: IndexVec<FrameId, _> = graph.call_sites().iter().map(only_call).collect();
    let mut homes: IndexVec<FrameId, FrameId> = graph.frames.indices().collect();
    for frame in graph.callees_first().into_iter().rev() {
        if let Some((site, _)) = calls[frame] {
            homes[frame] = homes[graph.nodes[site].frame];
        }
    }
    for node in &mut graph.nodes {
        if let (Operation::Exit(exit), Some((_, (_, exits)))) = (&node.operation, calls[node.frame]) {
            node.operation = exits[*exit as usize].map_or(Operation::End, Operation::Jump);
        }
        node.frame = homes[node.frame];
    }
    for &(site, (entry, _)) in calls.iter().flatten() {
        graph.nodes[site].operation = Operation::Jump(entry);
    }
    calls.iter().any(Option::is_some)
}

/// Copies each procedure of at most one instruction to its calls.
pub fn inline_wrappers(graph: &mut Graph) -> bool {
    copy_where(graph, |body, _| {
        body.iter().filter(|operation| !matches!(operation, Operation::Exit(_))).count() <= 1
    })
}

/// Copies each procedure whose copies are expected to need fewer species than its calls.
pub fn inline_small(graph: &mut Graph, calls: Calls) -> bool {
    // A pointer's call has a state besides the pointer's value, and reactions for every value.
    let call = if calls == Calls::Tokens { 1 } else { 3 };
    let swapped: FxHashSet<_> = graph.swap_classes.iter().flatten().copied().collect();
    copy_where(graph, |body, sites| {
        let (mut copied, mut exits) = (0, 0);
        for operation in body {
            match operation {
                Operation::Exit(_) => exits += 1,
                Operation::Call { .. } => copied += call,
                Operation::Transfer { from, to, .. } if swapped.contains(from) || swapped.contains(to) => {
                    copied += 3
                }
                _ => copied += 1,
            }
        }
        sites > 1 && sites * copied <= copied + exits + sites * call
    })
}

fn copy_where(graph: &mut Graph, is_worthwhile: impl Fn(&[&Operation], usize) -> bool) -> bool {
    let sites = graph.call_sites();
    let mut members: IndexVec<FrameId, Vec<NodeId>> = index_vec![Vec::new(); graph.frames.len()];
    graph.nodes.iter_enumerated().for_each(|(id, node)| members[node.frame].push(id));
    let mut changed = false;
    for frame in graph.callees_first() {
        let mut body = std::mem::take(&mut members[frame]);
        body.iter().for_each(|&node| _ = jumps::destination(graph, node));
        body.retain(|&node| !matches!(graph.nodes[node].operation, Operation::Jump(_)));
        body.iter().for_each(|&node| jumps::thread_edges_of(graph, node));
        let operations: Vec<&Operation> = body.iter().map(|&node| &graph.nodes[node].operation).collect();
        // A folded procedure needs its frame to tell its copies apart.
        let is_folded = operations.iter().any(|operation| matches!(operation, Operation::Enter { .. }));
        if !is_folded && is_worthwhile(&operations, sites[frame].len()) {
            for &site in &sites[frame] {
                members[graph.nodes[site].frame].extend(copy_to(graph, &body, site));
                changed = true;
            }
        }
    }
    changed
}

/// Returns the new nodes.
fn copy_to(graph: &mut Graph, body: &[NodeId], site: NodeId) -> Vec<NodeId> {
    let (entry, exits) = graph.call_at(site);
    let caller = graph.nodes[site].frame;
    let copies: FxHashMap<NodeId, NodeId> =
        body.iter().copied().zip((graph.nodes.len()..).map(NodeId::new)).collect();
    let added = body.iter().map(|&original| {
        let mut operation = graph.nodes[original].operation.clone();
        match operation {
            Operation::Exit(exit) => operation = exits[exit as usize].map_or(Operation::End, Operation::Jump),
            // The entries of further callees are not in the body, and stay.
            _ => operation.retarget(|target| copies.get(&target).copied().unwrap_or(target)),
        }
        graph.add_in(caller, original, operation)
    });
    let added = added.collect();
    let entry = jumps::destination(graph, entry);
    graph.nodes[site].operation = Operation::Jump(copies[&entry]);
    added
}

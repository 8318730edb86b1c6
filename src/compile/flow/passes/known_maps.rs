//! A swap class needs no molecule if every path to a node leaves its registers in the same
//! places. Its swaps then only rename the registers in the code that follows.
//!
//! A restart may begin again with the identity, because it leaves any contents in any register.

use index_vec::{IndexVec, index_vec};
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use crate::compile::flow::{Exit, Graph, IDENTITY, Layout, LayoutId, NodeId, Operation};
use crate::language::program::RegisterId;

/// Each node keeps a layout, so their length is bounded to keep the time linear.
const MOST_DISPLACED: usize = 64;

pub fn resolve_known_maps(graph: &mut Graph) -> bool {
    let class_of: FxHashMap<RegisterId, usize> = (graph.swap_classes.iter().enumerate())
        .flat_map(|(class, members)| members.iter().map(move |&member| (member, class)))
        .collect();
    let (layouts, varies) = propagate(graph, &class_of);
    // The routines of a large class serve many nodes, and could not say which layout holds.
    let needs_routines =
        graph.swap_classes.iter().zip(&varies).any(|(class, &varies)| varies && class.len() > 2);
    if needs_routines || varies.iter().all(|&varies| varies) {
        return false;
    }
    let mut distinct = IndexSet::from([Layout::new()]);
    for (node, layout) in graph.nodes.iter_mut().zip(layouts) {
        let mut layout = layout.unwrap_or_default();
        layout.retain(|(register, _)| !varies[class_of[register]]);
        match &mut node.operation {
            Operation::Transfer { from, to, .. } => {
                (*from, *to) = (location(&layout, *from), location(&layout, *to))
            }
            &mut Operation::Swap { first, next, .. } if !varies[class_of[&first]] => {
                node.operation = Operation::Jump(next);
            }
            _ => {}
        }
        node.layout = LayoutId::new(distinct.insert_full(layout).0);
    }
    debug_assert!(distinct[IDENTITY.index()].is_empty());
    graph.layouts = distinct.into_iter().collect();
    graph.swap_classes.retain(|class| varies[class_of[&class[0]]]);
    true
}

/// The layout with which each node is first reached, and the classes that some path contradicts.
fn propagate(
    graph: &Graph,
    class_of: &FxHashMap<RegisterId, usize>,
) -> (IndexVec<NodeId, Option<Layout>>, Vec<bool>) {
    let sites = graph.call_sites();
    let mut layouts: IndexVec<NodeId, Option<Layout>> = index_vec![None; graph.nodes.len()];
    let mut varies = vec![false; graph.swap_classes.len()];
    let mut pending = vec![(graph.entry, Layout::new())];
    while let Some((id, mut layout)) = pending.pop() {
        let node = &graph.nodes[id];
        if node.operation == Operation::Exit(Exit::Restart) {
            continue;
        }
        if let Some(known) = &layouts[id] {
            for &(register, _) in known.iter().chain(&layout) {
                varies[class_of[&register]] |= location(known, register) != location(&layout, register);
            }
            continue;
        }
        layouts[id] = Some(layout.clone());
        let successors = match node.operation {
            Operation::Call { entry, .. } => [entry].into_iter().collect(),
            Operation::Exit(exit) => {
                sites[node.frame].iter().filter_map(|&site| graph.call_at(site).1[exit as usize]).collect()
            }
            _ => node.operation.targets(),
        };
        if let Operation::Swap { first, second, .. } = node.operation {
            let exchanged = [(first, location(&layout, second)), (second, location(&layout, first))];
            varies[class_of[&first]] |= layout.len() > MOST_DISPLACED;
            layout.retain(|&(register, _)| register != first && register != second);
            layout.extend(exchanged);
            layout.retain(|(register, location)| register != location && !varies[class_of[register]]);
            layout.sort();
        }
        pending.extend(successors.into_iter().map(|next| (next, layout.clone())));
    }
    (layouts, varies)
}

fn location(layout: &Layout, register: RegisterId) -> RegisterId {
    layout
        .binary_search_by_key(&register, |&(register, _)| register)
        .map_or(register, |place| layout[place].1)
}

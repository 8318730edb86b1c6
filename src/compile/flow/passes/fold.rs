//! Folds the copies of a procedure that differ only in their registers into one.
//!
//! The method is function merging (Edler von Koch, Franke, Bhandarkar and Dasgupta, "Exploiting function
//! similarity for code size reduction", LCTES 2014). Each copy keeps an entry of its own, and wherever
//! the copies part, the shared code looks at which of these the pending call took. The copies have
//! the same callees, so none can be pending inside another.

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::compile::flow::{Exit, Graph, Map, NodeId, Operation};
use crate::language::program::RegisterId;
use crate::support::graph::breadth_first::{BreadthFirst, Numbered};

/// Each copy needs a value of the frame's pointer, and pointers are kept small.
const MOST_COPIES: usize = 4;

/// The nodes of a procedure, from its entry on, in an order that depends only on its shape.
type Body = Numbered<NodeId>;

pub fn fold_copies(graph: &mut Graph) -> bool {
    let entries = graph.call_sites().into_iter().filter_map(|sites| Some(graph.call_at(*sites.first()?).0));
    let mut by_shape = IndexMap::<_, Vec<Body>, FxBuildHasher>::default();
    for body in entries.map(|entry| body_from(graph, entry)) {
        by_shape.entry(shape_of(graph, &body)).or_default().push(body);
    }
    let groups = by_shape.values().flat_map(|bodies| bodies.chunks(MOST_COPIES));
    let worthwhile = groups.filter(|copies| is_worthwhile(graph, copies)).collect_vec();
    let new_entries: FxHashMap<NodeId, NodeId> =
        worthwhile.iter().flat_map(|copies| fold(graph, copies)).collect();
    for node in &mut graph.nodes {
        if let Operation::Call { entry, .. } = &mut node.operation {
            *entry = new_entries.get(entry).copied().unwrap_or(*entry);
        }
    }
    !new_entries.is_empty()
}

/// About half the reactions of a prepared graph as a protocol.
pub fn weight(graph: &Graph) -> usize {
    let sites = graph.call_sites();
    let steps = graph.nodes.iter().map(|node| match &node.operation {
        Operation::Call { entry, .. } => sites[graph.nodes[*entry].frame].len(),
        Operation::Exit(Exit::False | Exit::True) | Operation::TellApart(_) => sites[node.frame].len(),
        other => other.successors().len(),
    });
    let pointers = sites.iter().map(|sites| sites.len()).chain(graph.maps.iter().map(Map::value_count));
    let elections = pointers.map(|values| values * (values + 3) / 2);
    graph.nodes.len() + steps.chain(elections).sum::<usize>()
}

fn body_from(graph: &Graph, entry: NodeId) -> Body {
    BreadthFirst::closure([entry], |node| graph.nodes[node].operation.successors())
}

/// The operations without their registers, and with each successor named by its place in the body.
fn shape_of(graph: &Graph, body: &Body) -> Vec<Operation> {
    let blank = RegisterId::new(0);
    let shape = |&node: &NodeId| {
        let mut operation = graph.nodes[node].operation.clone();
        for successor in operation.successors_mut() {
            *successor = NodeId::new(body.get_index_of(successor).expect("a body holds its successors"));
        }
        if let Operation::Transfer { from: one, to: other, .. }
        | Operation::Swap { first: one, second: other, .. } = &mut operation
        {
            (*one, *other) = (blank, blank);
        }
        operation
    };
    body.iter().map(shape).collect()
}

/// For each place in the bodies, whether all copies do the same there.
fn shared_places(graph: &Graph, copies: &[Body]) -> Vec<bool> {
    let registers = |node: NodeId| match graph.nodes[node].operation {
        Operation::Transfer { from, to, .. } => Some([from, to]),
        Operation::Swap { first, second, .. } => Some([first.min(second), first.max(second)]),
        _ => None,
    };
    (0..copies[0].len()).map(|place| copies.iter().map(|body| registers(body[place])).all_equal()).collect()
}

/// Calls cost most, and each place where the copies part costs about half a call.
fn is_worthwhile(graph: &Graph, copies: &[Body]) -> bool {
    let is_call = |&&node: &&NodeId| matches!(graph.nodes[node].operation, Operation::Call { .. });
    let calls = copies[0].iter().filter(is_call).count();
    let partings = shared_places(graph, copies)
        .into_iter()
        .tuple_windows()
        .filter(|&(before, here)| before && !here)
        .count();
    2 * calls * (copies.len() - 1) > partings + copies.len()
}

/// Keeps the shared nodes of the first copy. Returns each old entry with its new one.
fn fold(graph: &mut Graph, copies: &[Body]) -> Vec<(NodeId, NodeId)> {
    let is_shared = shared_places(graph, copies);
    let kept = &copies[0];
    let frame = graph.nodes[kept[0]].frame;

    // Where the shared code goes to reach each place.
    let mut ways_in = Vec::new();
    for (place, &node) in kept.iter().enumerate() {
        let parting = Operation::TellApart(copies.iter().map(|body| body[place]).collect());
        ways_in.push(if is_shared[place] { node } else { graph.add_beside(node, parting) });
    }
    for place in (0..kept.len()).filter(|&place| is_shared[place]) {
        for successor in graph.nodes[kept[place]].operation.successors_mut() {
            *successor = ways_in[kept.get_index_of(successor).expect("a body holds its successors")];
        }
        for body in &copies[1..] {
            graph.nodes[body[place]].operation = Operation::Jump(kept[place]);
        }
    }
    copies.iter().flatten().for_each(|&node| graph.nodes[node].frame = frame);

    let add_entry = |(copy, body): (usize, &Body)| {
        (body[0], graph.add_beside(body[0], Operation::Enter { copy, next: body[0] }))
    };
    copies.iter().enumerate().map(add_entry).collect()
}

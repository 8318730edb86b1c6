//! Fits the frames to the way in which the target keeps pending calls.

use index_vec::index_vec;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::compile::flow::{Exit, Graph, MAIN_FRAME, NodeId, Operation, Sites};

/// A pointer with k values needs about 3k² reactions to be written and elected.
const MOST_CALLS_PER_POINTER: usize = 10;
/// From 7 calls on, two wrappers take fewer reactions than one pointer, and two more steps.
const MOST_CALLS_IF_COMPACT: usize = 6;

/// Procedures of one height in the call graph are never pending together. With one frame they
/// share their return states, and any code that they have in common.
pub fn share_frames(graph: &mut Graph) -> bool {
    let sites = graph.call_sites();
    let mut heights = index_vec![0_usize; graph.frames.len()];
    let mut homes = index_vec![MAIN_FRAME; graph.frames.len()];
    let mut first_at_height = FxHashMap::default();
    for frame in graph.callees_first() {
        homes[frame] = *first_at_height.entry(heights[frame]).or_insert(frame);
        for caller in sites[frame].iter().map(|&site| graph.nodes[site].frame) {
            heights[caller] = heights[caller].max(heights[frame] + 1);
        }
    }
    graph.nodes.iter_mut().for_each(|node| node.frame = homes[node.frame]);
    first_at_height.len() < graph.frames.len()
}

/// Routes the calls of a much-used procedure through wrappers, so that no pointer is large and
/// the reactions stay linear in the program.
pub fn split_busy_frames(graph: &mut Graph) -> bool {
    let most = if graph.is_compact { MOST_CALLS_IF_COMPACT } else { MOST_CALLS_PER_POINTER };
    let before = graph.frames.len();
    for mut sites in graph.call_sites() {
        while sites.len() > most {
            // A wrapper leads to one entry, and a folded procedure has a few.
            let entry_of = |&site: &NodeId| graph.call_at(site).0;
            sites.sort_by_key(entry_of);
            let by_entry = sites.chunk_by(|one, other| entry_of(one) == entry_of(other));
            let groups = by_entry
                .flat_map(|alike| alike.chunks(alike.len().div_ceil(alike.len().div_ceil(most))))
                .collect_vec();
            sites = groups.into_iter().map(|group| wrap(graph, group)).collect::<Sites>();
        }
    }
    graph.frames.len() > before
}

/// Returns the one call that these then go through.
fn wrap(graph: &mut Graph, sites: &[NodeId]) -> NodeId {
    if let (&[site], true) = (sites, graph.is_compact) {
        return site;
    }
    let (entry, exits) = graph.call_at(sites[0]);
    let wrapper = graph.frames.push(graph.frames[graph.nodes[entry].frame].clone());
    let leave =
        |exit: Exit| exits[exit as usize].map(|_| graph.add_in(wrapper, entry, Operation::Exit(exit)));
    let exits = Exit::ALL.map(leave);
    let relay = graph.add_in(wrapper, entry, Operation::Call { entry, exits });
    for &site in sites {
        graph.nodes[site].operation = Operation::Call { entry: relay, exits: graph.call_at(site).1 };
    }
    relay
}

//! Fits the frames to the way in which the target keeps pending calls.

use index_vec::index_vec;
use rustc_hash::FxHashMap;

use crate::flow::{Exit, Graph, MAIN_FRAME, Operation};

/// A pointer with k values needs about 3k² reactions to be written and elected.
const MOST_CALLS_PER_POINTER: usize = 10;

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
    let before = graph.frames.len();
    for (frame, mut sites) in graph.call_sites().into_iter_enumerated() {
        while sites.len() > MOST_CALLS_PER_POINTER {
            let groups = sites.len().div_ceil(MOST_CALLS_PER_POINTER);
            let wrap = |group: &[_]| {
                let (entry, exits) = graph.call_at(group[0]);
                let wrapper = graph.frames.push(graph.frames[frame].clone());
                let leave = |exit: Exit| {
                    exits[exit as usize].map(|_| graph.add_in(wrapper, entry, Operation::Exit(exit)))
                };
                let exits = Exit::ALL.map(leave);
                let relay = graph.add_in(wrapper, entry, Operation::Call { entry, exits });
                for &site in group {
                    graph.nodes[site].operation =
                        Operation::Call { entry: relay, exits: graph.call_at(site).1 };
                }
                relay
            };
            sites = sites.chunks(sites.len().div_ceil(groups)).map(wrap).collect();
        }
    }
    graph.frames.len() > before
}

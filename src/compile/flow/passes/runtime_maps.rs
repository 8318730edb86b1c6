//! Replaces swaps by a register map that is kept at run time, and makes every transfer name the
//! registers that really hold the units.
//!
//! A pair has one map with two values, which the code reads in place.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::large_classes::lower_large_classes;
use crate::compile::flow::{Graph, Map, MapId, MapValues, Node, NodeId, Operation};
use crate::language::program::RegisterId;
use crate::support::graph::breadth_first::BreadthFirst;

pub fn lower_swaps(graph: &mut Graph, may_use_bits: bool) -> bool {
    let (pairs, large): (Vec<_>, Vec<_>) = graph.swap_classes.drain(..).partition(|class| class.len() == 2);
    lower_large_classes(graph, &large, may_use_bits);
    lower_pairs(graph, &pairs);
    !(pairs.is_empty() && large.is_empty())
}

/// The maps that the code has just read, with their values. It covers the next transfer only.
type Knowledge = SmallVec<[(MapId, u32); 2]>;

fn lower_pairs(graph: &mut Graph, pairs: &[Vec<RegisterId>]) {
    let mut places: FxHashMap<RegisterId, (MapId, usize)> = FxHashMap::default();
    for pair in pairs {
        let locations = vec![smallvec![pair[0], pair[1]], smallvec![pair[1], pair[0]]];
        let map = graph.maps.push(Map { registers: pair.clone(), values: MapValues::Locations(locations) });
        places.extend([(pair[0], (map, 0)), (pair[1], (map, 1))]);
    }
    let maps_used_by = |node: NodeId| -> SmallVec<[MapId; 2]> {
        match &graph.nodes[node].operation {
            Operation::Transfer { from, to, .. } => {
                [from, to].into_iter().filter_map(|register| Some(places.get(register)?.0)).collect()
            }
            _ => SmallVec::new(),
        }
    };
    let mut variants = BreadthFirst::from([(graph.entry, Knowledge::new())]);
    let mut nodes = IndexVec::<NodeId, Node>::new();
    while let Some((original, known)) = variants.next() {
        let mut variant = |node: NodeId, learnt: Option<(MapId, u32)>| {
            let used = maps_used_by(node);
            let mut kept: Knowledge =
                known.iter().copied().chain(learnt).filter(|(map, _)| used.contains(map)).collect();
            kept.sort();
            NodeId::new(variants.number((node, kept)))
        };
        let value_of =
            |wanted: MapId| known.iter().find(|(map, _)| *map == wanted).map(|(_, value)| *value as usize);
        let mut node = graph.nodes[original].clone();
        if let Some(map) = maps_used_by(original).into_iter().find(|&map| value_of(map).is_none()) {
            let cases = (0..2).map(|value| (value, variant(original, Some((map, value))))).collect();
            node.operation = Operation::Switch { map, cases };
        } else if let Operation::Swap { first, next, .. } = node.operation {
            let map = places[&first].0;
            let cases = [1, 0].map(|value| (value, variant(next, Some((map, value))))).into();
            node.operation = Operation::Switch { map, cases };
        } else {
            if let Operation::Transfer { from, to, .. } = &mut node.operation {
                for register in [from, to] {
                    if let Some(&(map, side)) = places.get(register) {
                        *register =
                            graph.maps[map].registers[side ^ value_of(map).expect("it was read first")];
                    }
                }
            }
            node.operation.retarget(|target| variant(target, None));
        }
        nodes.push(node);
    }
    (graph.nodes, graph.entry) = (nodes, NodeId::new(0));
}

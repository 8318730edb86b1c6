//! Replaces swaps by a register map that is kept at run time, and makes every transfer name the
//! registers that really hold the units.
//!
//! A pair has one map with two values, which the code reads in place. A class of k > 2 registers
//! has a map of k values for each register, and shared routines of O(k) nodes that use it. So the
//! graph grows by the swap size and a constant factor.

use index_vec::IndexVec;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::{SmallVec, smallvec};

use crate::flow::{Exit, Graph, Map, MapId, Node, NodeId, Operation};
use crate::program::RegisterId;

pub fn lower_swaps(graph: &mut Graph) -> bool {
    let (pairs, large): (Vec<_>, Vec<_>) = graph.swap_classes.drain(..).partition(|class| class.len() == 2);
    lower_large_classes(graph, &large);
    lower_pairs(graph, &pairs);
    !(pairs.is_empty() && large.is_empty())
}

/// The maps that the code has just read, with their values. It covers the next transfer only.
type Knowledge = SmallVec<[(MapId, u32); 2]>;

fn lower_pairs(graph: &mut Graph, pairs: &[Vec<RegisterId>]) {
    let mut places: FxHashMap<RegisterId, (MapId, usize)> = FxHashMap::default();
    for pair in pairs {
        let holders = vec![smallvec![pair[0], pair[1]], smallvec![pair[1], pair[0]]];
        let map = graph.maps.push(Map { registers: pair.clone(), holders });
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
    let mut variants = IndexSet::<(NodeId, Knowledge), FxBuildHasher>::default();
    variants.insert((graph.entry, Knowledge::new()));
    let mut nodes = IndexVec::<NodeId, Node>::new();
    while let Some((original, known)) = variants.get_index(nodes.len()).cloned() {
        let mut variant = |node: NodeId, learnt: Option<(MapId, u32)>| {
            let used = maps_used_by(node);
            let mut kept: Knowledge =
                known.iter().copied().chain(learnt).filter(|(map, _)| used.contains(map)).collect();
            kept.sort();
            NodeId::new(variants.insert_full((node, kept)).0)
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
                        *register = graph.maps[map].holders[value_of(map).expect("it was read first")][side];
                    }
                }
            }
            node.operation.retarget(|target| variant(target, None));
        }
        nodes.push(node);
    }
    (graph.nodes, graph.entry) = (nodes, NodeId::new(0));
}

/// A unit that leaves or enters a large class passes through this register.
const HUB: RegisterId = RegisterId::from_raw_unchecked(0);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Task {
    Test {
        may_miss: bool,
    },
    TakeToHub {
        may_miss: bool,
    },
    PutFromHub,
    /// Swaps with the first register of the class.
    SwapWithPivot,
}

struct Routines<'a> {
    graph: &'a mut Graph,
    /// Each register's map, and its class.
    maps: FxHashMap<RegisterId, (MapId, &'a [RegisterId])>,
    entries: FxHashMap<(Task, RegisterId), NodeId>,
}

fn lower_large_classes(graph: &mut Graph, classes: &[Vec<RegisterId>]) {
    let mut maps = FxHashMap::default();
    for class in classes {
        for (place, &register) in class.iter().enumerate() {
            let holders =
                (0..class.len()).map(|value| smallvec![class[(place + value) % class.len()]]).collect();
            maps.insert(register, (graph.maps.push(Map { registers: vec![register], holders }), &class[..]));
        }
    }
    let originals = graph.nodes.indices();
    let mut routines = Routines { graph, maps, entries: FxHashMap::default() };
    for site in originals {
        if let Some(replacement) = routines.replace(site) {
            routines.graph.nodes[site].operation = routines.graph.nodes[replacement].operation.clone();
        }
    }
}

impl Routines<'_> {
    fn replace(&mut self, site: NodeId) -> Option<NodeId> {
        let is_mapped = |register| self.maps.contains_key(&register);
        match self.graph.nodes[site].operation {
            Operation::Transfer { from, to, next, miss } if is_mapped(from) || is_mapped(to) => {
                let (may_miss, from_is_mapped) = (miss.is_some(), is_mapped(from));
                if from == to {
                    return Some(self.call(site, Task::Test { may_miss }, from, next, miss));
                }
                let deliver = match is_mapped(to) {
                    true => self.call(site, Task::PutFromHub, to, next, None),
                    false => {
                        self.graph.add_beside(site, Operation::Transfer { from: HUB, to, next, miss: None })
                    }
                };
                Some(match from_is_mapped {
                    true => self.call(site, Task::TakeToHub { may_miss }, from, deliver, miss),
                    false => self
                        .graph
                        .add_beside(site, Operation::Transfer { from, to: HUB, next: deliver, miss }),
                })
            }
            Operation::Swap { first, second, next } if is_mapped(first) => {
                let pivot = self.maps[&first].1[0];
                let steps = match (first, second) {
                    (other, one) | (one, other) if one == pivot => vec![other],
                    _ => vec![first, second, first],
                };
                Some(
                    steps
                        .into_iter()
                        .fold(next, |next, other| self.call(site, Task::SwapWithPivot, other, next, None)),
                )
            }
            _ => None,
        }
    }

    fn call(
        &mut self,
        site: NodeId,
        task: Task,
        register: RegisterId,
        done: NodeId,
        miss: Option<NodeId>,
    ) -> NodeId {
        let entry = match self.entries.get(&(task, register)) {
            Some(&entry) => entry,
            None => self.build(site, task, register),
        };
        self.entries.insert((task, register), entry);
        self.graph.add_beside(site, Operation::Call { entry, exits: [miss, Some(done), None] })
    }

    fn build(&mut self, site: NodeId, task: Task, register: RegisterId) -> NodeId {
        let (map, class) = self.maps[&register];
        let size = class.len() as u32;
        let place = class.binary_search(&register).expect("a register is in its class") as u32;
        let pivot_map = self.maps[&class[0]].0;
        let frame = self.graph.frames.push("register_map".into());
        let mut add = |operation| self.graph.add_in(frame, site, operation);
        let (done, missed) = (add(Operation::Exit(Exit::True)), add(Operation::Exit(Exit::False)));
        // Value v of a register's map means that its units are v places further round the class.
        let holder_of = |value: u32| (place + value) % size;
        let point_to = |holder: u32| {
            let cases = vec![((holder + size - place) % size, done); size as usize];
            Operation::Switch { map, cases }
        };
        let writes: Vec<NodeId> = match task {
            Task::SwapWithPivot => (0..size).map(|holder| add(point_to(holder))).collect(),
            _ => Vec::new(),
        };
        let cases = (0..size).map(|value| {
            let holder = class[holder_of(value) as usize];
            let transfer = |from, to, may_miss: bool| Operation::Transfer {
                from,
                to,
                next: done,
                miss: may_miss.then_some(missed),
            };
            let next = add(match task {
                Task::Test { may_miss } => transfer(holder, holder, may_miss),
                Task::TakeToHub { may_miss } => transfer(holder, HUB, may_miss),
                Task::PutFromHub => transfer(HUB, holder, false),
                Task::SwapWithPivot => Operation::Switch {
                    map: pivot_map,
                    cases: writes.iter().map(|&write| (holder_of(value), write)).collect(),
                },
            });
            (value, next)
        });
        let cases = cases.collect();
        add(Operation::Switch { map, cases })
    }
}

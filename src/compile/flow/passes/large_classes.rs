//! Keeps the register map of a class of k > 2 registers, and routines that use it.
//!
//! In a small class, each register has one map of k values. Writing or electing such a map takes k²
//! reactions, so in a larger class it has a map for each bit of its location's number. A swap then takes
//! O(log k) nodes for each register, and a transfer O(k). That is within the paper's swap size.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::smallvec;

use crate::compile::flow::{Exit, Graph, Map, MapId, MapValues, NodeId, Operation};
use crate::language::program::RegisterId;

const LARGEST_PLAIN_CLASS: usize = 4;

/// A unit that leaves or enters a large class passes through this register.
const HUB: RegisterId = RegisterId::from_raw_unchecked(0);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Task {
    Test,
    TakeToHub,
    PutFromHub,
    /// Swaps with the first register of the class.
    SwapWithPivot,
}

impl Task {
    /// The task for a register whose location is known.
    fn on(self, location: RegisterId, next: NodeId, miss: Option<NodeId>) -> Operation {
        let (from, to) = match self {
            Task::Test => (location, location),
            Task::TakeToHub => (location, HUB),
            Task::PutFromHub => (HUB, location),
            Task::SwapWithPivot => unreachable!("a swap moves no unit"),
        };
        Operation::Transfer { from, to, next, miss }
    }
}

struct Routines<'a> {
    graph: &'a mut Graph,
    /// Each register's first map, and its class.
    maps: FxHashMap<RegisterId, (MapId, &'a [RegisterId])>,
    /// By the task, its register, and whether it may miss.
    entries: FxHashMap<(Task, RegisterId, bool), NodeId>,
}

pub fn lower_large_classes(graph: &mut Graph, classes: &[Vec<RegisterId>], may_use_bits: bool) {
    let mut maps = FxHashMap::default();
    for class in classes {
        let bits = telling_bits(class);
        for (place, &register) in class.iter().enumerate() {
            maps.insert(register, (graph.maps.next_idx(), &class[..]));
            let map = |values| Map { registers: vec![register], values };
            if may_use_bits && class.len() > LARGEST_PLAIN_CLASS {
                graph.maps.extend(bits.iter().copied().map(MapValues::Bit).map(map));
            } else {
                let locations = (0..class.len()).map(|value| smallvec![class[(place + value) % class.len()]]);
                graph.maps.push(map(MapValues::Locations(locations.collect())));
            }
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
                if from == to {
                    return Some(self.add(site, Task::Test, from, next, miss));
                }
                let deliver = self.add(site, Task::PutFromHub, to, next, None);
                Some(self.add(site, Task::TakeToHub, from, deliver, miss))
            }
            Operation::Swap { first, second, next } if is_mapped(first) => {
                let pivot = self.maps[&first].1[0];
                let partners = match (first, second) {
                    (other, one) | (one, other) if one == pivot => vec![other],
                    _ => vec![first, second, first],
                };
                let swap = |next, other| self.add(site, Task::SwapWithPivot, other, next, None);
                Some(partners.into_iter().fold(next, swap))
            }
            _ => None,
        }
    }

    /// Adds a node that does the task: a call of its routine, if the register is in a large class.
    fn add(
        &mut self,
        site: NodeId,
        task: Task,
        register: RegisterId,
        next: NodeId,
        miss: Option<NodeId>,
    ) -> NodeId {
        let Some(&(map, class)) = self.maps.get(&register) else {
            return self.graph.add_beside(site, task.on(register, next, miss));
        };
        let entry = *self.entries.entry((task, register, miss.is_some())).or_insert_with(|| {
            let (graph, pivot_map) = (&mut *self.graph, self.maps[&class[0]].0);
            let frame = graph.frames.push("register_map".into());
            let done = graph.add_in(frame, site, Operation::Exit(Exit::True));
            let missed = miss.map(|_| graph.add_in(frame, site, Operation::Exit(Exit::False)));
            Routine { graph, task, register, map, pivot_map, done, missed }.build(class)
        });
        self.graph.add_beside(site, Operation::Call { entry, exits: [miss, Some(next), None] })
    }
}

/// The routine for one task on one register, while it is built.
struct Routine<'a> {
    graph: &'a mut Graph,
    task: Task,
    register: RegisterId,
    map: MapId,
    pivot_map: MapId,
    done: NodeId,
    missed: Option<NodeId>,
}

impl Routine<'_> {
    /// Returns the entry.
    fn build(mut self, class: &[RegisterId]) -> NodeId {
        match (&self.graph.maps[self.map].values, self.task) {
            (MapValues::Locations(_), _) => self.with_plain_map(class),
            (MapValues::Bit(_), Task::SwapWithPivot) => self.swap_bits(class),
            (MapValues::Bit(_), _) => self.find_location(class, &telling_bits(class), self.map),
        }
    }

    fn add(&mut self, operation: Operation) -> NodeId {
        self.graph.add_beside(self.done, operation)
    }

    fn transfer(&mut self, location: RegisterId) -> NodeId {
        self.add(self.task.on(location, self.done, self.missed))
    }

    /// Value v of a register's map means that its units are v places further round the class.
    fn with_plain_map(&mut self, class: &[RegisterId]) -> NodeId {
        let (map, size, is_swap) = (self.map, class.len() as u32, self.task == Task::SwapWithPivot);
        let place = class.binary_search(&self.register).expect("a register is in its class") as u32;
        let point_to = |location: u32| {
            let cases = smallvec![((location + size - place) % size, self.done); size as usize];
            self.add(Operation::Switch { map, cases })
        };
        let writes = (0..size).filter(|_| is_swap).map(point_to).collect_vec();
        let case = |value: u32| {
            let location = (place + value) % size;
            let pivot_cases = writes.iter().map(|&write| (location, write)).collect();
            let next = match is_swap {
                true => self.add(Operation::Switch { map: self.pivot_map, cases: pivot_cases }),
                false => self.transfer(class[location as usize]),
            };
            (value, next)
        };
        let cases = (0..size).map(case).collect();
        self.add(Operation::Switch { map, cases })
    }

    /// Reads the bits that tell these candidates apart. `map` is that of the first of `bits`.
    fn find_location(&mut self, candidates: &[RegisterId], bits: &[u32], map: MapId) -> NodeId {
        let ([_, _, ..], [bit, later_bits @ ..]) = (candidates, bits) else {
            return self.transfer(candidates[0]);
        };
        let agrees = |candidate: &RegisterId| (candidate.raw() ^ self.register.raw()) >> bit & 1 == 0;
        let (agreeing, differing): (Vec<_>, Vec<_>) = candidates.iter().copied().partition(agrees);
        if agreeing.is_empty() || differing.is_empty() {
            return self.find_location(candidates, later_bits, map + 1);
        }
        let branches =
            [agreeing, differing].map(|candidates| self.find_location(&candidates, later_bits, map + 1));
        self.add(Operation::Switch { map, cases: (0..).zip(branches).collect() })
    }

    /// Where the two locations differ in a bit, both maps of that bit change.
    fn swap_bits(&mut self, class: &[RegisterId]) -> NodeId {
        let mut next = self.done;
        for (position, bit) in telling_bits(class).into_iter().enumerate() {
            let (map, pivot_map) = (self.map + position, self.pivot_map + position);
            let own_difference = (self.register.raw() ^ class[0].raw()) >> bit & 1;
            let change_own = self.add(Operation::Switch { map, cases: smallvec![(1, next), (0, next)] });
            let cases = [0, 1].map(|own: u32| {
                let case = |pivots: u32| {
                    if own ^ pivots == own_difference { (pivots, next) } else { (1 - pivots, change_own) }
                };
                (own, self.add(Operation::Switch { map: pivot_map, cases: [0, 1].map(case).into() }))
            });
            next = self.add(Operation::Switch { map, cases: cases.into() });
        }
        next
    }
}

/// The bits in which the numbers of the registers are not all the same.
fn telling_bits(class: &[RegisterId]) -> Vec<u32> {
    let differences =
        class.iter().fold(0, |differences, register| differences | (register.raw() ^ class[0].raw()));
    (0..u32::BITS).filter(|bit| differences >> bit & 1 == 1).collect()
}

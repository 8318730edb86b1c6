//! The control-flow graph behind the `leader` and `protocol` targets.
//!
//! The graph is the population machine without what a molecule does not need: a node names its
//! successors, so there is no instruction counter and no condition flag. Procedures are acyclic,
//! so each has at most one pending call, and its *frame* holds where that call continues.

mod lower;
mod outputs;
mod passes;
mod print;
mod verifier;

use index_vec::{IndexVec, define_index_type, index_vec};
use smallvec::SmallVec;

use crate::language::program::{ProcedureId, RegisterId};
pub use outputs::{EITHER_OUTPUT, Outputs};
pub use passes::{Calls, Passes};

define_index_type! { pub struct NodeId = u32; }
define_index_type! { pub struct FrameId = u32; }
define_index_type! { pub struct MapId = u32; }
define_index_type! { pub struct LayoutId = u32; }

pub const MAIN_FRAME: FrameId = FrameId::from_raw_unchecked(0);
pub const IDENTITY: LayoutId = LayoutId::from_raw_unchecked(0);

#[derive(Clone, Debug)]
pub struct Graph {
    pub nodes: IndexVec<NodeId, Node>,
    pub entry: NodeId,
    /// The name of each frame.
    pub frames: IndexVec<FrameId, String>,
    /// The classes whose registers the nodes still name as the source does.
    pub swap_classes: Vec<Vec<RegisterId>>,
    pub maps: IndexVec<MapId, Map>,
    pub layouts: IndexVec<LayoutId, Layout>,
    /// Whether it is so large that fewer reactions are worth more steps.
    pub is_compact: bool,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub operation: Operation,
    pub frame: FrameId,
    /// The part of the register map that is known here at compile time.
    pub layout: LayoutId,
    pub procedure: ProcedureId,
    /// Where its statement starts in the source.
    pub offset: usize,
}

/// The calls of one frame.
pub type Sites = SmallVec<[NodeId; 6]>;

/// Pairs of a register of the source and its *location*, the register that holds its units, where they differ.
pub type Layout = Vec<(RegisterId, RegisterId)>;

/// A part of the register map that is kept at run time. It starts with value 0.
#[derive(Clone, Debug)]
pub struct Map {
    /// The registers of the source that it locates.
    pub registers: Vec<RegisterId>,
    pub values: MapValues,
}

#[derive(Clone, Debug)]
pub enum MapValues {
    /// For each value, where the units of the registers are.
    Locations(Vec<SmallVec<[RegisterId; 2]>>),
    /// Value 1 says that the numbers of the register and of its location differ in this bit.
    Bit(u32),
}

impl Map {
    pub fn value_count(&self) -> usize {
        match &self.values {
            MapValues::Locations(locations) => locations.len(),
            MapValues::Bit(_) => 2,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    Jump(NodeId),
    /// Moves a unit. With `miss`, it may go there in place of moving; without, it waits for a
    /// unit. A `detect` is a transfer from a register to itself that may miss.
    Transfer {
        from: RegisterId,
        to: RegisterId,
        next: NodeId,
        miss: Option<NodeId>,
    },
    Swap {
        first: RegisterId,
        second: RegisterId,
        next: NodeId,
    },
    Output {
        value: bool,
        next: NodeId,
    },
    /// For each value of a map: its new value and the successor.
    Switch {
        map: MapId,
        cases: SmallVec<[(u32, NodeId); 2]>,
    },
    /// `exits` says where to go on for each [`Exit`] that the callee can take.
    Call {
        entry: NodeId,
        exits: [Option<NodeId>; 3],
    },
    /// The entry of one of the copies of a procedure that share this frame. It takes no step.
    Enter {
        copy: usize,
        next: NodeId,
    },
    /// The successor for each of those copies. The pending call tells which one is running.
    TellApart(SmallVec<[NodeId; 4]>),
    /// Leaves the frame. The main frame is only ever left to restart.
    Exit(Exit),
    /// The program stays here for ever.
    End,
}

/// A procedure without a value leaves by `False`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Exit {
    False,
    True,
    Restart,
}

impl Exit {
    pub const ALL: [Exit; 3] = [Exit::False, Exit::True, Exit::Restart];
}

impl Operation {
    /// Every node that this one names, with a call's entry first.
    pub fn targets_mut(&mut self) -> SmallVec<[&mut NodeId; 4]> {
        match self {
            Operation::Jump(next)
            | Operation::Enter { next, .. }
            | Operation::Swap { next, .. }
            | Operation::Output { next, .. } => [next].into_iter().collect(),
            Operation::Transfer { next, miss, .. } => [next].into_iter().chain(miss).collect(),
            Operation::Switch { cases, .. } => cases.iter_mut().map(|(_, next)| next).collect(),
            Operation::TellApart(cases) => cases.iter_mut().collect(),
            Operation::Call { entry, exits } => {
                [entry].into_iter().chain(exits.iter_mut().flatten()).collect()
            }
            Operation::Exit(_) | Operation::End => SmallVec::new(),
        }
    }

    pub fn targets(&self) -> SmallVec<[NodeId; 4]> {
        self.clone().targets_mut().into_iter().map(|target| *target).collect()
    }

    /// The targets in its own frame.
    fn successors_mut(&mut self) -> impl Iterator<Item = &mut NodeId> {
        let entries = usize::from(matches!(self, Operation::Call { .. }));
        self.targets_mut().into_iter().skip(entries)
    }

    fn successors(&self) -> SmallVec<[NodeId; 4]> {
        self.clone().successors_mut().map(|successor| *successor).collect()
    }

    fn retarget(&mut self, mut new_target: impl FnMut(NodeId) -> NodeId) {
        self.targets_mut().into_iter().for_each(|target| *target = new_target(*target));
    }
}

impl Graph {
    /// The calls of each frame.
    pub fn call_sites(&self) -> IndexVec<FrameId, Sites> {
        let mut sites = index_vec![Sites::new(); self.frames.len()];
        for (id, node) in self.nodes.iter_enumerated() {
            if let Operation::Call { entry, .. } = node.operation {
                sites[self.nodes[entry].frame].push(id);
            }
        }
        sites
    }

    /// Whether more than two registers are swapped among each other at run time. Their routines
    /// are shared, so that any state may then be in the middle of a statement.
    pub fn maps_a_large_class(&self) -> bool {
        self.maps.iter().any(|map| map.registers.len() == 1)
    }

    /// The entry and the exits of a node that is a call.
    pub fn call_at(&self, site: NodeId) -> (NodeId, [Option<NodeId>; 3]) {
        match self.nodes[site].operation {
            Operation::Call { entry, exits } => (entry, exits),
            _ => unreachable!("a call site is a call"),
        }
    }

    /// Which copy a call runs, if its callee is folded.
    pub fn copy_called_at(&self, site: NodeId) -> Option<usize> {
        match self.nodes[self.call_at(site).0].operation {
            Operation::Enter { copy, .. } => Some(copy),
            _ => None,
        }
    }

    /// Each frame before its callers. Frames that call into a cycle are left out.
    fn callees_first(&self) -> Vec<FrameId> {
        let sites = self.call_sites();
        let mut pending_calls = index_vec![0_usize; self.frames.len()];
        sites.iter().flatten().for_each(|&site| pending_calls[self.nodes[site].frame] += 1);
        let mut order: Vec<FrameId> =
            self.frames.indices().filter(|&frame| pending_calls[frame] == 0).collect();
        let mut done = 0;
        while let Some(&callee) = order.get(done) {
            for caller in sites[callee].iter().map(|&site| self.nodes[site].frame) {
                pending_calls[caller] -= 1;
                order.extend((pending_calls[caller] == 0).then_some(caller));
            }
            done += 1;
        }
        order
    }

    /// Adds a node that shares its frame, layout and source position with `model`.
    fn add_beside(&mut self, model: NodeId, operation: Operation) -> NodeId {
        self.add_in(self.nodes[model].frame, model, operation)
    }

    /// Adds a node like [`Graph::add_beside`], in another frame.
    fn add_in(&mut self, frame: FrameId, model: NodeId, operation: Operation) -> NodeId {
        self.nodes.push(Node { operation, frame, ..self.nodes[model] })
    }
}

//! The program as one finite control that handles a single item in each step.
//!
//! Both `leader` and `protocol` run it: the control is one molecule, and so is each item.

use index_vec::{IndexVec, define_index_type, index_vec};
use smallvec::{SmallVec, smallvec};

use super::{Pace, RegisterView, State, StateId};
use crate::compile::flow::{
    Calls, EITHER_OUTPUT, Exit, Graph, IDENTITY, LayoutId, MAIN_FRAME, Map, MapId, MapValues, NodeId,
    Operation, Outputs,
};
use crate::language::program::{Program, RegisterId};
use crate::network::Names;
use crate::support::source::Line;

define_index_type! { pub struct ControlId = u32; }
define_index_type! { pub struct PointerId = u32; }

/// Its values are false and true.
pub const OUTPUT: PointerId = PointerId::from_raw_unchecked(0);

/// A reaction makes at most this many molecules beside the control.
const MOST_GIVEN: usize = 2;

pub struct Controller {
    pub controls: IndexVec<ControlId, Control>,
    pub entry: ControlId,
    /// The output, then the register maps, then the frames.
    pub pointers: IndexVec<PointerId, Pointer>,
    pub units: IndexVec<RegisterId, State>,
}

pub struct Control {
    pub state: State,
    pub layout: LayoutId,
    pub steps: Vec<Step>,
}

pub struct Pointer {
    pub values: Vec<State>,
    /// For each value, the outputs under which it can matter.
    pub outputs: Vec<Outputs>,
    /// Whether it exists from the start, with its first value. A return token does not.
    pub is_permanent: bool,
}

#[derive(Clone)]
pub struct Step {
    pub takes: Option<Item>,
    pub gives: SmallVec<[Item; 2]>,
    pub next: ControlId,
    pub pace: Pace,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Item {
    Unit(RegisterId),
    Pointer(PointerId, u32),
}

impl Pointer {
    fn permanent(values: Vec<State>) -> Self {
        Self { outputs: vec![EITHER_OUTPUT; values.len()], values, is_permanent: true }
    }
}

impl Step {
    fn exchange(takes: Item, gives: Item, next: ControlId) -> Self {
        Self { takes: Some(takes), gives: smallvec![gives], next, pace: Pace::Normal }
    }

    pub fn alone(next: ControlId, pace: Pace) -> Self {
        Self { takes: None, gives: SmallVec::new(), next, pace }
    }
}

impl Controller {
    pub fn new(program: &Program, graph: &Graph, calls: Calls, optimize: bool) -> Self {
        let mut builder =
            Builder { program, graph, calls, sites: graph.call_sites(), names: Names::default() };
        let units = program
            .registers
            .iter()
            .map(|name| builder.state(&format!("R {name}"), format!("a unit of {name}"), None));
        let units = units.collect();
        let pointers = builder.pointers();
        let mut controls: IndexVec<ControlId, Control> =
            graph.nodes.indices().map(|node| builder.control(node)).collect();
        if graph.nodes.indices().any(|node| builder.starts_scatter(node)) {
            builder.add_scatter(&mut controls);
        }
        let mut controller = Self { controls, entry: builder.control_of(graph.entry), pointers, units };
        if optimize {
            controller.fuse_calls();
        }
        controller.remove_unreachable();
        controller
    }

    /// A step that only leaves a token can be part of the step before it.
    fn fuse_calls(&mut self) {
        for control in self.controls.indices() {
            let mut steps = std::mem::take(&mut self.controls[control].steps);
            for step in &mut steps {
                while let [call @ Step { takes: None, .. }] = &self.controls[step.next].steps[..]
                    && (1..=MOST_GIVEN - step.gives.len()).contains(&call.gives.len())
                {
                    step.gives.extend(call.gives.iter().copied());
                    step.next = call.next;
                }
            }
            self.controls[control].steps = steps;
        }
    }

    fn remove_unreachable(&mut self) {
        let mut is_reached = index_vec![false; self.controls.len()];
        let mut pending = vec![self.entry];
        while let Some(control) = pending.pop() {
            if !std::mem::replace(&mut is_reached[control], true) {
                pending.extend(self.controls[control].steps.iter().map(|step| step.next));
            }
        }
        let new_ids = super::prune::retain(&mut self.controls, &is_reached);
        let new_id = |control: ControlId| new_ids[control].expect("it was reached");
        self.entry = new_id(self.entry);
        self.controls
            .iter_mut()
            .flat_map(|control| &mut control.steps)
            .for_each(|step| step.next = new_id(step.next));
    }

    /// `states_of` and `controls` tell which states stand for each item and each control.
    pub fn register_views(
        &self,
        program: &Program,
        graph: &Graph,
        states_of: impl Fn(Item) -> Vec<StateId>,
        controls: impl Iterator<Item = (ControlId, StateId)>,
    ) -> Vec<RegisterView> {
        let view = |(register, name): (RegisterId, &String)| RegisterView {
            name: name.clone(),
            units: states_of(Item::Unit(register)),
            ..RegisterView::default()
        };
        let mut views: IndexVec<RegisterId, RegisterView> =
            program.registers.iter_enumerated().map(view).collect();
        for (id, map) in graph.maps.iter_enumerated() {
            for value in 1..map.value_count() {
                for state in states_of(Item::Pointer(map_pointer(id), value as u32)) {
                    for (side, &register) in map.registers.iter().enumerate() {
                        match &map.values {
                            MapValues::Holders(holders) => {
                                views[register].displaced.push((state, holders[value][side].index()))
                            }
                            MapValues::Bit(bit) => views[register].flipped.push((state, *bit)),
                        }
                    }
                }
            }
        }
        for (control, state) in controls {
            for &(register, holder) in &graph.layouts[self.controls[control].layout] {
                views[register].displaced.push((state, holder.index()));
            }
        }
        views.raw
    }
}

fn map_pointer(map: MapId) -> PointerId {
    OUTPUT + 1 + map.index()
}

/// The name and the role of the state for one value of a map.
fn describe_value(program: &Program, map: &Map, value: usize) -> (String, String) {
    let located = &program.registers[map.registers[0]];
    match &map.values {
        MapValues::Holders(holders) => {
            let holder = &program.registers[holders[value][0]];
            (format!("M {located} in {holder}"), format!("register map: {located} is held in {holder}"))
        }
        MapValues::Bit(bit) => {
            let relation = ["agrees", "differs"][value];
            let holder = format!("a register whose number {relation} in bit {bit}");
            (
                format!("M {located} bit {bit} {relation}"),
                format!("register map: {located} is held in {holder}"),
            )
        }
    }
}

/// Control n stands for node n, and the scatter follows them.
struct Builder<'a> {
    program: &'a Program,
    graph: &'a Graph,
    calls: Calls,
    sites: IndexVec<crate::compile::flow::FrameId, crate::compile::flow::Sites>,
    names: Names,
}

impl Builder<'_> {
    fn state(&mut self, name: &str, role: String, line: Option<&Line>) -> State {
        State::from_source(self.names.fresh(name), role, line)
    }

    fn state_at(&mut self, prefix: &str, node: NodeId, role: &str) -> State {
        let node = &self.graph.nodes[node];
        let procedure = &self.program.procedures[node.procedure].name;
        let line = self.program.source.line_at(node.offset);
        self.state(
            &format!("{prefix} {procedure} L{}", line.number),
            format!("{procedure}: {role}"),
            Some(&line),
        )
    }

    fn pointers(&mut self) -> IndexVec<PointerId, Pointer> {
        let graph = self.graph;
        let outputs = [false, true]
            .map(|value| self.state(&format!("Out {value}"), format!("the output is {value}"), None));
        let mut pointers = index_vec![Pointer::permanent(outputs.into())];
        for map in &graph.maps {
            let values = (0..map.value_count()).map(|value| {
                let (name, role) = describe_value(self.program, map, value);
                self.state(&name, role, None)
            });
            pointers.push(Pointer::permanent(values.collect()));
        }
        let outputs_at = graph.is_compact.then(|| graph.outputs_at());
        for sites in self.sites.clone().iter().skip(1) {
            let values = sites.iter().map(|&site| {
                let call = graph.describe(&graph.nodes[site].operation, self.program);
                self.state_at("T", site, &format!("waiting for {call}"))
            });
            let values = values.collect();
            let outputs = sites.iter().map(|&site| outputs_at.as_ref().map_or(EITHER_OUTPUT, |at| at[site]));
            pointers.push(Pointer {
                values,
                outputs: outputs.collect(),
                is_permanent: self.calls == Calls::Pointers,
            });
        }
        pointers
    }

    /// Tokens must be used up on the way out, while pointers can be left as they are.
    fn starts_scatter(&self, node: NodeId) -> bool {
        let node = &self.graph.nodes[node];
        node.operation == Operation::Exit(Exit::Restart)
            && (node.frame == MAIN_FRAME || self.calls == Calls::Pointers)
    }

    fn control_of(&self, node: NodeId) -> ControlId {
        match self.graph.nodes[node].operation {
            Operation::Enter { next, .. } => self.control_of(next),
            _ if self.starts_scatter(node) => ControlId::new(self.graph.nodes.len()),
            _ => ControlId::new(node.index()),
        }
    }

    fn control(&mut self, node: NodeId) -> Control {
        let role = self.graph.describe(&self.graph.nodes[node].operation, self.program);
        let steps = if self.starts_scatter(node) { Vec::new() } else { self.steps(node) };
        Control { state: self.state_at("C", node, &role), layout: self.graph.nodes[node].layout, steps }
    }

    fn steps(&self, id: NodeId) -> Vec<Step> {
        let node = &self.graph.nodes[id];
        let write = |pointer, old, new, next| {
            Step::exchange(Item::Pointer(pointer, old), Item::Pointer(pointer, new), self.control_of(next))
        };
        let frame_pointer =
            |frame: crate::compile::flow::FrameId| OUTPUT + self.graph.maps.len() + frame.index();
        match node.operation {
            Operation::Transfer { from, to, next, miss } => {
                let hit = Step::exchange(Item::Unit(from), Item::Unit(to), self.control_of(next));
                [hit]
                    .into_iter()
                    .chain(miss.map(|miss| Step::alone(self.control_of(miss), Pace::Miss)))
                    .collect()
            }
            Operation::Output { value, next } => {
                (0..2).map(|old| write(OUTPUT, old, value.into(), next)).collect()
            }
            Operation::Switch { map, ref cases } => {
                (0..).zip(cases).map(|(old, &(new, next))| write(map_pointer(map), old, new, next)).collect()
            }
            Operation::Call { entry, .. } => {
                let callee = self.graph.nodes[entry].frame;
                let (pointer, sites) = (frame_pointer(callee), &self.sites[callee]);
                let site = sites.binary_search(&id).expect("a call is a site of its callee") as u32;
                let gives = smallvec![Item::Pointer(pointer, site)];
                match self.calls {
                    Calls::Tokens => {
                        vec![Step { gives, ..Step::alone(self.control_of(entry), Pace::Normal) }]
                    }
                    Calls::Pointers => {
                        (0..sites.len() as u32).map(|old| write(pointer, old, site, entry)).collect()
                    }
                }
            }
            Operation::Exit(exit) => {
                let resume = |(value, &site): (u32, &NodeId)| {
                    // Resetting a pointer keeps spent addresses from multiplying the configurations.
                    let mut step = write(
                        frame_pointer(node.frame),
                        value,
                        0,
                        self.graph.call_at(site).1[exit as usize]?,
                    );
                    step.gives.retain(|_| self.calls == Calls::Pointers);
                    Some(step)
                };
                (0..).zip(&self.sites[node.frame]).filter_map(resume).collect()
            }
            Operation::TellApart(ref cases) => {
                let look = |(value, &site): (u32, &NodeId)| {
                    let copy = self.graph.copy_called_at(site).expect("the graph is verified");
                    write(frame_pointer(node.frame), value, value, cases[copy])
                };
                (0..).zip(&self.sites[node.frame]).map(look).collect()
            }
            Operation::Halt | Operation::Enter { .. } => Vec::new(),
            Operation::Jump(_) | Operation::Swap { .. } => unreachable!("the graph is prepared"),
        }
    }

    /// Gathers any units in the first register, then deals any to each of the others.
    fn add_scatter(&mut self, controls: &mut IndexVec<ControlId, Control>) {
        let registers = &self.program.registers;
        let hub = RegisterId::new(0);
        for (register, name) in registers.iter_enumerated() {
            let this = controls.next_idx();
            let next =
                if register == registers.last_idx() { self.control_of(self.graph.entry) } else { this + 1 };
            let transfer = |from, to| Step::exchange(Item::Unit(from), Item::Unit(to), this);
            let (state, mut steps): (State, Vec<Step>) = if register == hub {
                let state = self.state("C restart gather", format!("restart: gather units in {name}"), None);
                (state, registers.indices().skip(1).map(|other| transfer(other, hub)).collect())
            } else {
                let state = self.state(
                    &format!("C restart fill {name}"),
                    format!("restart: deal units to {name}"),
                    None,
                );
                (state, vec![transfer(hub, register)])
            };
            steps.push(Step::alone(next, Pace::Normal));
            controls.push(Control { state, layout: IDENTITY, steps });
        }
    }
}

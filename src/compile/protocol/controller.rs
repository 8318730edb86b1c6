//! The program as one finite control that handles a single item in each transition.
//!
//! Both `leader` and `protocol` run it: the control is one molecule, and so is each item.

use index_vec::{IndexVec, define_index_type, index_vec};
use smallvec::{SmallVec, smallvec};

use crate::compile::flow::{
    Calls, EITHER_OUTPUT, Exit, FrameId, Graph, IDENTITY, LayoutId, MAIN_FRAME, Map, MapId, MapValues,
    NodeId, Operation, Outputs, Sites,
};
use crate::language::program::{Program, RegisterId};
use crate::network::{Names, RegisterView, Species, SpeciesId};
use crate::support::Line;
use crate::support::graph::breadth_first::BreadthFirst;

define_index_type! { pub struct ControlId = u32; }
define_index_type! { pub struct PointerId = u32; }

/// The pointer for the output, whose values are false and true.
pub const OUTPUT: PointerId = PointerId::from_raw_unchecked(0);

/// A reaction makes at most this many molecules beside the control.
const MOST_GIVEN: usize = 2;

pub struct Controller<'a> {
    pub program: &'a Program,
    pub graph: &'a Graph,
    /// For a missed detect, or another transition that should wait until nothing else is left to do.
    pub miss_rate: f64,
    pub controls: IndexVec<ControlId, Control>,
    pub entry: ControlId,
    /// The output, then the register maps, then the frames.
    pub pointers: IndexVec<PointerId, Pointer>,
    pub units: IndexVec<RegisterId, Species>,
}

pub struct Control {
    pub species: Species,
    pub layout: LayoutId,
    pub transitions: Vec<Transition>,
}

pub struct Pointer {
    pub values: Vec<Species>,
    /// For each value, the outputs under which it can matter.
    pub outputs: Vec<Outputs>,
    /// Whether it exists from the start, with its first value. A return token does not.
    pub is_permanent: bool,
}

#[derive(Clone)]
pub struct Transition {
    pub takes: Option<Item>,
    pub gives: SmallVec<[Item; 2]>,
    pub next: ControlId,
    pub rate: f64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Item {
    Unit(RegisterId),
    Pointer(PointerId, u32),
}

impl Pointer {
    fn permanent(values: Vec<Species>) -> Self {
        Self { outputs: vec![EITHER_OUTPUT; values.len()], values, is_permanent: true }
    }
}

impl Transition {
    fn exchange(takes: Item, gives: Item, next: ControlId) -> Self {
        Self { takes: Some(takes), gives: smallvec![gives], next, rate: 1.0 }
    }

    pub fn alone(next: ControlId, rate: f64) -> Self {
        Self { takes: None, gives: SmallVec::new(), next, rate }
    }
}

impl<'a> Controller<'a> {
    pub fn new(program: &'a Program, graph: &'a Graph, calls: Calls, optimize: bool, miss_rate: f64) -> Self {
        let sites = &graph.call_sites();
        let mut builder = Builder { program, graph, calls, miss_rate, sites, names: Names::default() };
        let unit = |name| builder.species(&format!("R {name}"), format!("a unit of {name}"), None);
        let units = program.registers.iter().map(unit).collect();
        let pointers = builder.pointers();
        let mut controls = graph.nodes.indices().map(|node| builder.control(node)).collect();
        if graph.nodes.indices().any(|node| builder.starts_scatter(node)) {
            builder.add_scatter(&mut controls);
        }
        let entry = builder.control_of(graph.entry);
        let mut controller = Self { program, graph, miss_rate, controls, entry, pointers, units };
        if optimize {
            controller.fuse_calls();
        }
        controller.remove_unreachable();
        controller
    }

    /// A transition that only leaves a token can be part of the transition before it.
    fn fuse_calls(&mut self) {
        for control in self.controls.indices() {
            let mut transitions = std::mem::take(&mut self.controls[control].transitions);
            for transition in &mut transitions {
                while let [call @ Transition { takes: None, .. }] =
                    &self.controls[transition.next].transitions[..]
                    && (1..=MOST_GIVEN - transition.gives.len()).contains(&call.gives.len())
                {
                    transition.gives.extend(call.gives.iter().copied());
                    transition.next = call.next;
                }
            }
            self.controls[control].transitions = transitions;
        }
    }

    fn remove_unreachable(&mut self) {
        let successors = |control: ControlId| self.controls[control].transitions.iter().map(|each| each.next);
        let reached = BreadthFirst::closure([self.entry], successors);
        let is_reached = self.controls.indices().map(|control| reached.contains(&control)).collect();
        let new_ids = super::prune::retain(&mut self.controls, &is_reached);
        let transitions = self.controls.iter_mut().flat_map(|control| &mut control.transitions);
        for control in transitions.map(|each| &mut each.next).chain([&mut self.entry]) {
            *control = new_ids[*control].expect("it was reached");
        }
    }

    /// `species_of` and `controls` tell which species stand for each item and each control.
    pub fn register_views(
        &self,
        species_of: impl Fn(Item) -> Vec<SpeciesId>,
        controls: impl Iterator<Item = (ControlId, SpeciesId)>,
    ) -> Vec<RegisterView> {
        let mut views = IndexVec::<RegisterId, RegisterView>::new();
        for (register, name) in self.program.registers.iter_enumerated() {
            let units = species_of(Item::Unit(register));
            views.push(RegisterView { name: name.clone(), units, ..RegisterView::default() });
        }
        for (id, map) in self.graph.maps.iter_enumerated() {
            for value in 1..map.value_count() {
                for species in species_of(Item::Pointer(map_pointer(id), value as u32)) {
                    for (side, &register) in map.registers.iter().enumerate() {
                        match &map.values {
                            MapValues::Locations(locations) => {
                                views[register].displaced.push((species, locations[value][side].index()))
                            }
                            MapValues::Bit(bit) => views[register].flipped.push((species, *bit)),
                        }
                    }
                }
            }
        }
        for (control, species) in controls {
            for &(register, location) in &self.graph.layouts[self.controls[control].layout] {
                views[register].displaced.push((species, location.index()));
            }
        }
        views.raw
    }
}

fn map_pointer(map: MapId) -> PointerId {
    OUTPUT + 1 + map.index()
}

/// The name and the role of the species for one value of a map.
fn describe_value(program: &Program, map: &Map, value: usize) -> (String, String) {
    let (short, location) = match &map.values {
        MapValues::Locations(locations) => {
            let location = &program.registers[locations[value][0]];
            (format!("in {location}"), location.clone())
        }
        MapValues::Bit(bit) => {
            let relation = ["agrees", "differs"][value];
            (format!("bit {bit} {relation}"), format!("a register whose number {relation} in bit {bit}"))
        }
    };
    let located = &program.registers[map.registers[0]];
    (format!("M {located} {short}"), format!("register map: {located} is held in {location}"))
}

/// Control n stands for node n, and the scatter follows them.
struct Builder<'a> {
    program: &'a Program,
    graph: &'a Graph,
    calls: Calls,
    miss_rate: f64,
    sites: &'a IndexVec<FrameId, Sites>,
    names: Names,
}

impl Builder<'_> {
    fn species(&mut self, name: &str, role: String, line: Option<&Line>) -> Species {
        Species::from_source(self.names.fresh(name), role, line)
    }

    fn species_at(&mut self, prefix: &str, node: NodeId, role: &str) -> Species {
        let node = &self.graph.nodes[node];
        let procedure = &self.program.procedures[node.procedure].name;
        let line = self.program.source.line_at(node.offset);
        let name = format!("{prefix} {procedure} L{}", line.number);
        self.species(&name, format!("{procedure}: {role}"), Some(&line))
    }

    fn pointers(&mut self) -> IndexVec<PointerId, Pointer> {
        let graph = self.graph;
        let outputs = [false, true]
            .map(|value| self.species(&format!("Out {value}"), format!("the output is {value}"), None));
        let mut pointers = index_vec![Pointer::permanent(outputs.into())];
        for map in &graph.maps {
            let values = (0..map.value_count()).map(|value| {
                let (name, role) = describe_value(self.program, map, value);
                self.species(&name, role, None)
            });
            pointers.push(Pointer::permanent(values.collect()));
        }
        let outputs_at = graph.is_compact.then(|| graph.outputs_at());
        for sites in self.sites.iter().skip(1) {
            let (mut values, mut outputs) = (Vec::new(), Vec::new());
            for &site in sites {
                let call = graph.describe(&graph.nodes[site].operation, self.program);
                values.push(self.species_at("T", site, &format!("waiting for {call}")));
                outputs.push(outputs_at.as_ref().map_or(EITHER_OUTPUT, |at| at[site]));
            }
            pointers.push(Pointer { values, outputs, is_permanent: self.calls == Calls::Pointers });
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
        let transitions = if self.starts_scatter(node) { Vec::new() } else { self.transitions(node) };
        Control {
            species: self.species_at("C", node, &role),
            layout: self.graph.nodes[node].layout,
            transitions,
        }
    }

    fn transitions(&self, id: NodeId) -> Vec<Transition> {
        let node = &self.graph.nodes[id];
        let write = |pointer, old, new, next| {
            let [old, new] = [old, new].map(|value| Item::Pointer(pointer, value));
            Transition::exchange(old, new, self.control_of(next))
        };
        let frame_pointer = |frame: FrameId| OUTPUT + self.graph.maps.len() + frame.index();
        match node.operation {
            Operation::Transfer { from, to, next, miss } => {
                let hit = Transition::exchange(Item::Unit(from), Item::Unit(to), self.control_of(next));
                let miss = miss.map(|miss| Transition::alone(self.control_of(miss), self.miss_rate));
                [hit].into_iter().chain(miss).collect()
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
                        vec![Transition { gives, ..Transition::alone(self.control_of(entry), 1.0) }]
                    }
                    Calls::Pointers => {
                        (0..sites.len() as u32).map(|old| write(pointer, old, site, entry)).collect()
                    }
                }
            }
            Operation::Exit(exit) => {
                let resume = |(value, &site): (u32, &NodeId)| {
                    let next = self.graph.call_at(site).1[exit as usize]?;
                    // Resetting a pointer keeps spent addresses from multiplying the configurations.
                    let mut transition = write(frame_pointer(node.frame), value, 0, next);
                    transition.gives.retain(|_| self.calls == Calls::Pointers);
                    Some(transition)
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
            Operation::End | Operation::Enter { .. } => Vec::new(),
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
            let transfer = |from, to| Transition::exchange(Item::Unit(from), Item::Unit(to), this);
            let (name, role, mut transitions) = if register == hub {
                let gathering = registers.indices().skip(1).map(|other| transfer(other, hub)).collect();
                ("gather".to_owned(), format!("gather units in {name}"), gathering)
            } else {
                (format!("fill {name}"), format!("deal units to {name}"), vec![transfer(hub, register)])
            };
            transitions.push(Transition::alone(next, 1.0));
            let species = self.species(&format!("C restart {name}"), format!("restart: {role}"), None);
            controls.push(Control { species, layout: IDENTITY, transitions });
        }
    }
}

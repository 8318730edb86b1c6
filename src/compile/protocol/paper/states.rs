//! The states Q* before the output broadcast: registers, pointer values in their stages, and one
//! map state for each assignment between two pointers.

use std::ops::Range;

use index_vec::{IndexVec, index_vec};

use crate::compile::machine::{Machine, Operation, PointerId, PointerKind, Value, map_pointer};
use crate::network::{Names, Species, SpeciesId};
use crate::support::Line;

/// A state without an opinion. State r is register r.
pub type Base = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    None,
    Done,
    Emit,
    Take,
    Test,
    True,
    False,
    Wait,
    Half,
}

pub struct States<'a> {
    pub machine: &'a Machine,
    /// Each pointer's states: its values, stage by stage, then its map states.
    pub classes: IndexVec<PointerId, Range<Base>>,
    /// The addresses of the instructions that give each pointer a map state.
    map_addresses: IndexVec<PointerId, Vec<Value>>,
}

impl<'a> States<'a> {
    pub fn new(machine: &'a Machine) -> Self {
        let mut map_addresses = index_vec![Vec::new(); machine.pointers.len()];
        for (address, instruction) in (0..).zip(&machine.instructions) {
            if let Operation::Assign { target, source, .. } = instruction.operation
                && target != source
                && target != machine.instruction_pointer()
            {
                map_addresses[target].push(address);
            }
        }
        let mut states = Self { machine, classes: IndexVec::new(), map_addresses };
        let mut next = machine.registers.len() as Base;
        for (id, pointer) in machine.pointers.iter_enumerated() {
            let count =
                (pointer.domain.len() * states.stages_of(id).len() + states.map_addresses[id].len()) as Base;
            states.classes.push(next..next + count);
            next += count;
        }
        states
    }

    pub fn count(&self) -> Base {
        self.classes[self.machine.instruction_pointer()].end
    }

    pub fn of(&self, pointer: PointerId, value: Value, stage: Stage) -> Base {
        let offset = self.stages_of(pointer).iter().position(|&each| each == stage);
        self.stages(pointer, value).start + offset.expect("the pointer has this stage") as Base
    }

    /// The states of one value: the paper's `X^v_*`.
    pub fn stages(&self, pointer: PointerId, value: Value) -> Range<Base> {
        let place =
            self.machine.pointers[pointer].domain.binary_search(&value).expect("the value is in the domain");
        let stages = self.stages_of(pointer).len() as Base;
        let first = self.classes[pointer].start + place as Base * stages;
        first..first + stages
    }

    pub fn initial(&self, pointer: PointerId) -> Base {
        self.of(pointer, self.machine.pointers[pointer].initial, Stage::None)
    }

    pub fn map_state(&self, pointer: PointerId, address: Value) -> Base {
        let addresses = &self.map_addresses[pointer];
        let place = addresses.binary_search(&address).expect("the instruction has a map state");
        self.classes[pointer].end - (addresses.len() - place) as Base
    }

    fn stages_of(&self, pointer: PointerId) -> &'static [Stage] {
        let register_map = map_pointer(0_usize.into())..map_pointer(self.machine.registers.next_idx());
        match pointer {
            _ if pointer == self.machine.instruction_pointer() => &[Stage::None, Stage::Wait, Stage::Half],
            _ if register_map.contains(&pointer) => {
                &[Stage::None, Stage::Done, Stage::Emit, Stage::Take, Stage::Test, Stage::True, Stage::False]
            }
            _ => &[Stage::None, Stage::Done],
        }
    }

    /// Every state under both opinions.
    pub fn describe(&self) -> IndexVec<SpeciesId, Species> {
        let machine = self.machine;
        let (mut states, mut names) = (IndexVec::new(), Names::default());
        let mut add = |name: String, role: String, line: Option<&Line>| {
            let name = names.fresh(&name);
            for (opinion, letter) in [(false, 'F'), (true, 'T')] {
                let species = Species::from_source(format!("{name}_{letter}"), role.clone(), line);
                states.push(Species { vote: Some(opinion), ..species });
            }
        };
        machine.registers.iter().for_each(|name| add(format!("R {name}"), format!("a unit of {name}"), None));
        for (id, pointer) in machine.pointers.iter_enumerated() {
            let is_procedure = pointer.kind == PointerKind::Address && id != machine.instruction_pointer();
            let name = format!("{}{}", if is_procedure { "P " } else { "" }, pointer.name);
            for &value in pointer.domain.iter() {
                let shown = machine.show_value(id, value);
                let instruction =
                    (pointer.kind == PointerKind::Address).then(|| &machine.instructions[value as usize]);
                let line = instruction.and_then(|instruction| instruction.line.as_ref());
                let place = line.map(|line| format!(" L{}", line.number)).unwrap_or_default();
                let operation = instruction.map(|at| machine.show_operation(at.operation));
                let at = operation.map(|operation| format!(" ({operation})")).unwrap_or_default();
                for stage in self.stages_of(id) {
                    let stage = format!("{stage:?}").to_lowercase();
                    let role = format!("{} = {shown}{at}, stage {stage}", pointer.name);
                    add(format!("{name} {shown}{place} {stage}"), role, line);
                }
            }
            for &address in &self.map_addresses[id] {
                let instruction = &machine.instructions[address as usize];
                let role = format!("carrying out {}", machine.show_operation(instruction.operation));
                add(format!("{name} map {}", address + 1), role, instruction.line.as_ref());
            }
        }
        states
    }
}

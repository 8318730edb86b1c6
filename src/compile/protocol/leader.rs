//! The `leader` target: the controller as it is, with one molecule for the control, the output
//! and each register map present from the start.

use index_vec::IndexVec;
use itertools::Itertools;

use super::controller::{ControlId, Controller, Item, OUTPUT, PointerId, Transition};
use super::{Draft, Listed};
use crate::language::program::RegisterId;
use crate::network::{InputPort, Reaction, Species, SpeciesId};

pub fn build(controller: &Controller) -> Draft {
    let Controller { program, graph, .. } = controller;
    let mut species: IndexVec<SpeciesId, Species> = controller.units.iter().cloned().collect();
    let mut first_values = IndexVec::<PointerId, SpeciesId>::new();
    for pointer in &controller.pointers {
        let first = species.next_idx();
        species.extend(pointer.values.iter().cloned());
        species[first].initial = pointer.is_permanent.into();
        first_values.push(first);
    }
    let first_control = species.next_idx();
    species.extend(controller.controls.iter().map(|control| control.species.clone()));

    let of_control = |control: ControlId| first_control + control.index();
    let of_item = |item: Item| match item {
        Item::Unit(register) => SpeciesId::new(register.index()),
        Item::Pointer(pointer, value) => first_values[pointer] + value as usize,
    };
    species[of_control(controller.entry)].initial = 1;
    let outputs = [0, 1].map(|value| of_item(Item::Pointer(OUTPUT, value)));
    for (output, vote) in outputs.into_iter().zip([false, true]) {
        species[output].vote = Some(vote);
    }
    let mut reactions = Vec::new();
    for (id, control) in controller.controls.iter_enumerated() {
        for Transition { takes, gives, next, rate } in &control.transitions {
            let reactants = [of_control(id)].into_iter().chain(takes.map(of_item)).collect_vec();
            let products = [of_control(*next)].into_iter().chain(gives.iter().copied().map(of_item));
            reactions.push(Reaction::between(&reactants, &products.collect_vec(), *rate));
        }
    }
    reactions.retain(Reaction::has_effect);
    let port = |register: RegisterId, name| InputPort { name, species: of_item(Item::Unit(register)) };
    let inputs = match &program.inputs[..] {
        [] => vec![port(RegisterId::new(0), None)],
        named => named.iter().map(|&input| port(input, Some(program.registers[input].clone()))).collect(),
    };
    let controls = controller.controls.indices().map(|control| (control, of_control(control)));
    Draft {
        reactions: Listed(reactions),
        registers: controller.register_views(|item| vec![of_item(item)], controls),
        species,
        inputs,
        offset: 0,
        midway: if graph.maps_a_large_class() { outputs.into() } else { Vec::new() },
    }
}

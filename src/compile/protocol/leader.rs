//! The `leader` target: the controller as it is, with one molecule for the control, the output
//! and each register map present from the start.

use index_vec::IndexVec;

use super::controller::{ControlId, Controller, Item, OUTPUT, PointerId};
use super::{InputPort, Protocol, Rule, Rules, State, StateId};
use crate::compile::flow::Graph;
use crate::language::program::{Program, RegisterId};

pub fn build(program: &Program, graph: &Graph, controller: &Controller) -> Protocol {
    let mut states: IndexVec<StateId, State> = controller.units.iter().cloned().collect();
    let mut first_values = IndexVec::<PointerId, StateId>::new();
    for pointer in &controller.pointers {
        let first = states.next_idx();
        states.extend(pointer.values.iter().cloned());
        states[first].initial = pointer.is_permanent.into();
        first_values.push(first);
    }
    let first_control = states.next_idx();
    states.extend(controller.controls.iter().map(|control| control.state.clone()));

    let of_control = |control: ControlId| first_control + control.index();
    let of_item = |item: Item| match item {
        Item::Unit(register) => StateId::new(register.index()),
        Item::Pointer(pointer, value) => first_values[pointer] + value as usize,
    };
    states[of_control(controller.entry)].initial = 1;
    let outputs = [0, 1].map(|value| of_item(Item::Pointer(OUTPUT, value)));
    for (output, vote) in outputs.into_iter().zip([false, true]) {
        states[output].vote = Some(vote);
    }
    let rules = controller.controls.iter_enumerated().flat_map(|(id, control)| {
        control.steps.iter().map(move |step| Rule {
            reactants: [of_control(id)].into_iter().chain(step.takes.map(of_item)).collect(),
            products: [of_control(step.next)]
                .into_iter()
                .chain(step.gives.iter().copied().map(of_item))
                .collect(),
            pace: step.pace,
        })
    });
    let port = |register: RegisterId, name| InputPort { name, species: of_item(Item::Unit(register)) };
    let inputs = match &program.inputs[..] {
        [] => vec![port(RegisterId::new(0), None)],
        named => named.iter().map(|&input| port(input, Some(program.registers[input].clone()))).collect(),
    };
    let controls = controller.controls.indices().map(|control| (control, of_control(control)));
    Protocol {
        rules: Rules::Listed(rules.filter(Rule::changes_something).collect()),
        registers: controller.register_views(program, graph, |item| vec![of_item(item)], controls),
        states,
        inputs,
        offset: 0,
        midway: if graph.maps_a_large_class() { outputs.into() } else { Vec::new() },
    }
}

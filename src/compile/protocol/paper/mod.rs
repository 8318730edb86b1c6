//! The `paper` target: Appendix B.3 of Czerner, "Population Protocols Decide Double-exponential
//! Thresholds", DISC 2024, with the corrections listed in `docs/paper.md`.
//!
//! Each pointer is one agent, chosen by ⟨elect⟩. The agent of `IP` has the others carry out
//! ⟨move⟩, ⟨test⟩ and ⟨pointer⟩. Every state then gets an opinion, which the agent of `OF` broadcasts.

mod broadcast;
mod instructions;
mod states;

use super::Draft;
use crate::compile::machine::{Machine, OUTPUT_FLAG, Operation, map_pointer};
use crate::network::{InputPort, RegisterView};
use crate::support::{Error, Limits};
pub use broadcast::PaperRules;
use broadcast::with_opinion;
use states::{Stage, States};

pub fn build(machine: &Machine, limits: Limits) -> Result<Draft<PaperRules>, Error> {
    // Seven stages and two opinions for each value, at most, and each of those takes memory.
    limits.allow_reactions(machine.size().size.saturating_mul(14))?;
    let states = States::new(machine);
    let transitions = instructions::transitions(&states, limits)?;
    let both = |state| [false, true].map(|opinion| with_opinion(state, opinion));
    let registers = machine.registers.iter_enumerated().map(|(register, name)| {
        let map = map_pointer(register);
        let elsewhere = machine.pointers[map].domain.iter().filter(|&&location| location != register.raw());
        let displaced = elsewhere.flat_map(|&location| {
            states.stages(map, location).flat_map(both).map(move |state| (state, location as usize))
        });
        let units = both(register.raw()).into();
        RegisterView { name: name.clone(), units, displaced: displaced.collect(), flipped: Vec::new() }
    });
    let moves =
        (0..).zip(&machine.instructions).filter(|(_, at)| matches!(at.operation, Operation::Move(..)));
    let counter = machine.instruction_pointer();
    let moving = moves
        .flat_map(|(address, _)| [Stage::Wait, Stage::Half].map(|stage| states.of(counter, address, stage)));
    let input = with_opinion(states.initial(OUTPUT_FLAG), false);
    Ok(Draft {
        species: states.describe(),
        inputs: vec![InputPort { name: None, species: input }],
        offset: machine.pointers.len() as u64,
        registers: registers.collect(),
        midway: moving.flat_map(both).collect(),
        reactions: PaperRules::new(&states, transitions),
    })
}

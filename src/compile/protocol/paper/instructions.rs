//! The transitions ⟨move⟩, ⟨test⟩ and ⟨pointer⟩, before the output broadcast.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::states::{Base, Stage, States};
use crate::compile::machine::{CONDITION_FLAG, Function, Operation, PointerId, Value, map_pointer};
use crate::language::program::RegisterId;
use crate::support::{Error, Limits};

/// The register that every move passes through: the paper's z.
const HUB: Base = 0;

#[derive(Debug, Default)]
pub struct Transitions {
    /// Reactants and products. The two reactants always belong to different pointers or registers.
    pub listed: Vec<([Base; 2], [Base; 2])>,
    pub misses: Vec<Miss>,
}

/// A testing agent concludes false on meeting any state but the register that it looks for.
#[derive(Clone, Copy, Debug)]
pub struct Miss {
    pub testing: Base,
    pub concluded: Base,
    pub register: Base,
}

pub fn transitions(states: &States, limits: Limits) -> Result<Transitions, Error> {
    let mut writer = Writer { states, result: Transitions::default(), errands: BTreeSet::new() };
    for (address, instruction) in (0..).zip(&states.machine.instructions) {
        match instruction.operation {
            Operation::Move(from, to) => {
                let half_done = writer.at(address, Stage::Half);
                writer.delegate(address, from, Stage::Emit, [writer.ready(address), half_done]);
                writer.delegate(address, to, Stage::Take, [half_done, writer.ready(address + 1)]);
            }
            Operation::Detect(register) => {
                let ends = [writer.ready(address), writer.ready(address + 1)];
                writer.delegate(address, register, Stage::Test, ends);
            }
            Operation::Assign { target, source, function } => {
                writer.assign(address, target, source, function)
            }
        }
        limits.allow_reactions(writer.result.listed.len() as u64)?;
    }
    Ok(writer.result)
}

struct Writer<'a> {
    states: &'a States<'a>,
    result: Transitions,
    /// The errands whose transitions are written. They do not depend on the instruction.
    errands: BTreeSet<(PointerId, u8)>,
}

impl Writer<'_> {
    fn add(&mut self, reactants: [Base; 2], products: [Base; 2]) {
        if reactants != products {
            self.result.listed.push((reactants, products));
        }
    }

    /// The lowering ends every machine with a jump, so `address + 1` exists where it is used.
    fn at(&self, address: Value, stage: Stage) -> Base {
        self.states.of(self.states.machine.instruction_pointer(), address, stage)
    }

    fn ready(&self, address: Value) -> Base {
        self.at(address, Stage::None)
    }

    /// `IP` leaves the state `ready`, sends the agent of a register's map on an errand, and waits until it is done.
    fn delegate(&mut self, address: Value, named: RegisterId, errand: Stage, [ready, after]: [Base; 2]) {
        let (states, agent, waiting) = (self.states, map_pointer(named), self.at(address, Stage::Wait));
        let is_new = self.errands.insert((agent, errand as u8));
        for &register in states.machine.pointers[agent].domain.iter() {
            let [idle, sent, done] =
                [Stage::None, errand, Stage::Done].map(|stage| states.of(agent, register, stage));
            states.stages(agent, register).for_each(|any| self.add([ready, any], [waiting, sent]));
            self.add([waiting, done], [after, idle]);
            match errand {
                _ if !is_new => {}
                Stage::Emit => self.add([sent, register], [done, HUB]),
                Stage::Take => self.add([sent, HUB], [done, register]),
                _ => {
                    let [missed, found] =
                        [Stage::False, Stage::True].map(|stage| states.of(agent, register, stage));
                    self.add([sent, register], [found, register]);
                    self.result.misses.push(Miss { testing: sent, concluded: missed, register });
                    for ((value, result), any) in
                        (0..).zip([missed, found]).cartesian_product(states.classes[CONDITION_FLAG].clone())
                    {
                        self.add([result, any], [done, states.of(CONDITION_FLAG, value, Stage::None)]);
                    }
                }
            }
        }
    }

    fn assign(&mut self, address: Value, target: PointerId, source: PointerId, function: Function) {
        let (states, machine) = (self.states, self.states.machine);
        let (ready, waiting) = (self.ready(address), self.at(address, Stage::Wait));
        let is_jump = target == machine.instruction_pointer();
        if !is_jump && target != source {
            let (mapping, next) = (states.map_state(target, address), self.ready(address + 1));
            states.classes[target].clone().for_each(|any| self.add([ready, any], [waiting, mapping]));
            for &value in machine.pointers[target].domain.iter() {
                let [done, idle] = [Stage::Done, Stage::None].map(|stage| states.of(target, value, stage));
                self.add([waiting, done], [next, idle]);
            }
        }
        for &value in machine.pointers[source].domain.iter() {
            let (result, idle) =
                (machine.apply(function, target, value), states.of(source, value, Stage::None));
            let (reader, products) = if is_jump {
                (ready, [self.ready(result), idle])
            } else if target == source {
                (ready, [self.ready(address + 1), states.of(target, result, Stage::None)])
            } else {
                (states.map_state(target, address), [states.of(target, result, Stage::Done), idle])
            };
            states.stages(source, value).for_each(|any| self.add([reader, any], products));
        }
    }
}

//! The `protocol` target: the controller as a leaderless population protocol.
//!
//! Agents elect themselves along a chain of roles: watcher, auditor, the pointers, control. The
//! watcher holds the output and broadcasts it. Two controls cannot be paired off directly without
//! quadratically many reactions, so they find each other through the auditor.
//! `docs/program-networks.md` names the rules and proves the election.

use index_vec::{IndexVec, index_vec};
use itertools::Itertools;

use super::audit::audit_points;
use super::controller::{ControlId, Controller, Item, OUTPUT, Pointer, Transition};
use super::{Draft, Listed};
use crate::compile::flow::{EITHER_OUTPUT, Outputs};
use crate::language::program::RegisterId;
use crate::network::{InputPort, Reaction, Species, SpeciesId};
use crate::support::Error;

const OPINIONS: [bool; 2] = [false, true];

/// A state under each opinion. A return address that cannot matter under one has no state of its
/// own there, and becomes another value of its pointer.
#[derive(Clone, Copy)]
struct Twins {
    states: [SpeciesId; 2],
    is_own: Outputs,
}

impl Twins {
    fn new(states: &mut IndexVec<SpeciesId, Species>, model: &Species) -> Self {
        Self { states: OPINIONS.map(|opinion| add_state(states, model, opinion)), is_own: EITHER_OUTPUT }
    }

    fn of_pointer(states: &mut IndexVec<SpeciesId, Species>, pointer: &Pointer) -> Vec<Self> {
        let mut outputs = pointer.outputs.clone();
        for side in 0..2 {
            // The agent needs some state under each opinion.
            outputs[0][side] |= pointer.outputs.iter().all(|matters| !matters[side]);
        }
        let mut add_own = |(model, is_own): (&Species, &Outputs)| {
            OPINIONS.map(|opinion| is_own[usize::from(opinion)].then(|| add_state(states, model, opinion)))
        };
        let own_states = pointer.values.iter().zip(&outputs).map(&mut add_own).collect_vec();
        let stand_ins =
            [0, 1].map(|side| own_states.iter().find_map(|own| own[side]).expect("one was added"));
        let twins = own_states.iter().zip(outputs).map(|(own, is_own)| Self {
            states: [0, 1].map(|side| own[side].unwrap_or(stand_ins[side])),
            is_own,
        });
        twins.collect()
    }

    fn with(self, opinion: bool) -> SpeciesId {
        self.states[usize::from(opinion)]
    }

    fn own(self, opinion: bool) -> Option<SpeciesId> {
        self.is_own[usize::from(opinion)].then(|| self.with(opinion))
    }
}

struct Builder {
    states: IndexVec<SpeciesId, Species>,
    reactions: Vec<Reaction>,
    miss_rate: f64,
    units: IndexVec<RegisterId, Twins>,
    /// The values of each role before the control: the watcher, the auditor, the other pointers.
    chain: Vec<Vec<Twins>>,
    duplicate: SpeciesId,
}

pub fn build(controller: &Controller) -> Result<Draft, Error> {
    let Controller { program, graph, .. } = controller;
    let transitions = controller.controls.iter().map(|control| control.transitions.len() + 1);
    let elections = controller.pointers.iter().map(|pointer| pointer.values.len().pow(2));
    program.limits().allow_reactions(transitions.chain(elections).sum::<usize>() as u64)?;

    let mut builder = Builder::new(controller);
    let start = builder.add_control(&named("Start", "a new control, before main"), false);
    builder.elect(start);
    builder.broadcast();
    let controls = builder.run(controller, start);
    let states_of = |item| builder.twins_of(item).states.to_vec();
    Ok(Draft {
        registers: controller.register_views(states_of, controls.into_iter()),
        inputs: vec![InputPort { name: None, species: builder.watcher(false) }],
        offset: builder.chain.len() as u64 + 1,
        midway: if graph.maps_a_large_class() { builder.chain[0][0].states.into() } else { Vec::new() },
        reactions: Listed(builder.reactions),
        species: builder.states,
    })
}

fn named(name: &str, role: &str) -> Species {
    Species::from_source(name.into(), role.into(), None)
}

fn add_state(states: &mut IndexVec<SpeciesId, Species>, model: &Species, opinion: bool) -> SpeciesId {
    let name = [model.name.as_str(), if opinion { "_T" } else { "_F" }].concat();
    states.push(Species { name, vote: Some(opinion), ..model.clone() })
}

impl Builder {
    fn new(controller: &Controller) -> Self {
        let mut states = IndexVec::new();
        let mut twins = |model: &Species| Twins::new(&mut states, model);
        let watcher = vec![twins(&named("W", "the watcher, which holds the output; the input"))];
        let units = controller.units.iter().map(&mut twins).collect();
        let auditor = vec![
            twins(&named("A", "the auditor")),
            twins(&named("A_holding", "the auditor, with a frozen control")),
        ];
        let pointers =
            controller.pointers.iter().skip(1).map(|pointer| Twins::of_pointer(&mut states, pointer));
        let chain = [watcher, auditor].into_iter().chain(pointers).collect();
        let duplicate = add_state(&mut states, &named("D", "a control that knows of another"), false);
        Self { states, reactions: Vec::new(), miss_rate: controller.miss_rate, units, chain, duplicate }
    }

    fn watcher(&self, opinion: bool) -> SpeciesId {
        self.chain[0][0].with(opinion)
    }

    fn twins_of(&self, item: Item) -> Twins {
        match item {
            Item::Unit(register) => self.units[register],
            Item::Pointer(pointer, value) => self.chain[pointer.index() + 1][value as usize],
        }
    }

    fn rule(&mut self, reactants: [SpeciesId; 2], products: [SpeciesId; 2], rate: f64) {
        let reaction = Reaction::between(&reactants, &products, rate);
        if reaction.has_effect() {
            self.reactions.push(reaction);
        }
    }

    /// A lone control always agrees with the watcher, so one that does not is a duplicate.
    fn add_control(&mut self, model: &Species, opinion: bool) -> SpeciesId {
        let (control, other) = (add_state(&mut self.states, model, opinion), self.watcher(!opinion));
        self.rule([control, other], [self.duplicate, other], 1.0);
        control
    }

    fn elect(&mut self, start: SpeciesId) {
        let (watchers, duplicate) = (self.chain[0][0], self.duplicate);
        let (input, auditor) = (watchers.with(false), self.chain[1][0].with(false));
        for [a, b] in watchers.states.into_iter().array_combinations_with_replacement() {
            self.rule([a, b], [input, auditor], 1.0);
        }
        for (place, opinion) in (1..self.chain.len()).cartesian_product(OPINIONS) {
            let values = self.chain[place].iter().filter_map(|value| value.own(opinion)).collect_vec();
            let successor = self.chain.get(place + 1).map_or(start, |next| next[0].with(opinion));
            for [a, b] in values.iter().copied().array_combinations_with_replacement() {
                self.rule([a, b], [values[0], successor], 1.0);
            }
        }
        let unit = self.units[0].with(false);
        // Controls that have not run have harmed no pointer, so the chain need not be reset.
        self.rule([start, start], [start, unit], 1.0);
        for other in [start, duplicate] {
            self.rule([duplicate, other], [input, unit], 1.0);
        }
        for opinion in OPINIONS {
            let [before, after] = [opinion, !opinion].map(|opinion| watchers.with(opinion));
            self.rule([duplicate, before], [duplicate, after], self.miss_rate);
        }
    }

    fn broadcast(&mut self) {
        let followers = self.units.iter().chain(self.chain.iter().skip(1).flatten()).copied().collect_vec();
        for (follower, opinion) in followers.into_iter().cartesian_product(OPINIONS) {
            let watcher = self.watcher(opinion);
            if let Some(dissenter) = follower.own(!opinion) {
                self.rule([watcher, dissenter], [watcher, follower.with(opinion)], 1.0);
            }
        }
    }

    /// Adds each control under the opinions that it can have, and returns its states.
    fn run(&mut self, controller: &Controller, start: SpeciesId) -> Vec<(ControlId, SpeciesId)> {
        let is_audit_point = audit_points(&controller.controls);
        let mut ids: IndexVec<ControlId, [Option<SpeciesId>; 2]> =
            index_vec![[None; 2]; controller.controls.len()];
        let mut added = Vec::new();
        let launch = [Transition::alone(controller.entry, self.miss_rate)];
        let mut pending = std::collections::VecDeque::from([(start, false, &launch[..])]);
        while let Some((state, opinion, transitions)) = pending.pop_front() {
            for transition in transitions {
                let Some((partner, result, next_opinion)) = self.partner_of(transition, opinion) else {
                    continue;
                };
                let next = *ids[transition.next][usize::from(next_opinion)].get_or_insert_with(|| {
                    let control = &controller.controls[transition.next];
                    let next = self.add_control(&control.species, next_opinion);
                    added.push((transition.next, next));
                    if is_audit_point[transition.next] {
                        added.push((transition.next, self.audit(next, &control.species, next_opinion)));
                    }
                    pending.push_back((next, next_opinion, &control.transitions));
                    next
                });
                self.rule([state, partner], [next, result], transition.rate);
            }
        }
        added
    }

    /// The other agent of a transition, before and after, and the control's opinion afterwards.
    fn partner_of(&self, transition: &Transition, opinion: bool) -> Option<(SpeciesId, SpeciesId, bool)> {
        match (transition.takes, transition.gives.first()) {
            (Some(Item::Pointer(OUTPUT, old)), Some(&Item::Pointer(_, new))) => {
                (old == u32::from(opinion)).then(|| (self.watcher(opinion), self.watcher(new == 1), new == 1))
            }
            (Some(takes), Some(&gives)) => {
                Some((self.twins_of(takes).own(opinion)?, self.twins_of(gives).with(opinion), opinion))
            }
            _ => Some((self.watcher(opinion), self.watcher(opinion), opinion)),
        }
    }

    /// A lone control is frozen exactly while the auditor is holding. Returns the frozen state.
    fn audit(&mut self, running: SpeciesId, model: &Species, opinion: bool) -> SpeciesId {
        let (name, role) = (format!("Frozen{}", &model.name[1..]), format!("{} (frozen)", model.role));
        let frozen = self.add_control(&Species { name, role, ..model.clone() }, opinion);
        let [free, holding] = [0, 1].map(|value| self.chain[1][value].with(opinion));
        self.rule([running, free], [frozen, holding], self.miss_rate);
        self.rule([frozen, holding], [running, free], 1.0);
        self.rule([running, holding], [self.duplicate, holding], 1.0);
        self.rule([frozen, free], [self.duplicate, free], 1.0);
        frozen
    }
}

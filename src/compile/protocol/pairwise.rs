//! The `protocol` target: the controller as a leaderless population protocol.
//!
//! Agents elect themselves along a chain of roles: watcher, auditor, the pointers, control. The
//! watcher holds the output and spreads it. Two controls cannot be paired off directly without
//! quadratically many reactions, so they find each other through the auditor.
//! `docs/program-networks.md` names the rules and proves the election.

use index_vec::{IndexVec, index_vec};
use itertools::Itertools;

use super::audit::audit_points;
use super::controller::{ControlId, Controller, Item, OUTPUT, Pointer, Step};
use super::{InputPort, Pace, Protocol, Rule, Rules, State, StateId};
use crate::compile::flow::{EITHER_OUTPUT, Graph, Outputs};
use crate::language::program::{Program, RegisterId};
use crate::support::diagnostic::Error;

const OPINIONS: [bool; 2] = [false, true];

/// A state under each opinion. A return address that cannot matter under one has no state of its
/// own there, and becomes another value of its pointer.
#[derive(Clone, Copy)]
struct Twins {
    states: [StateId; 2],
    is_own: Outputs,
}

impl Twins {
    fn new(states: &mut IndexVec<StateId, State>, model: &State) -> Self {
        Self { states: OPINIONS.map(|opinion| add_state(states, model, opinion)), is_own: EITHER_OUTPUT }
    }

    fn of_pointer(states: &mut IndexVec<StateId, State>, pointer: &Pointer) -> Vec<Self> {
        let mut outputs = pointer.outputs.clone();
        for side in 0..2 {
            // The agent needs some state under each opinion.
            outputs[0][side] |= pointer.outputs.iter().all(|matters| !matters[side]);
        }
        let mut add_own = |(model, is_own): (&State, &Outputs)| {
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

    fn with(self, opinion: bool) -> StateId {
        self.states[usize::from(opinion)]
    }

    fn own(self, opinion: bool) -> Option<StateId> {
        self.is_own[usize::from(opinion)].then(|| self.with(opinion))
    }
}

struct Builder {
    states: IndexVec<StateId, State>,
    rules: Vec<Rule>,
    units: IndexVec<RegisterId, Twins>,
    /// The values of each role before the control: the watcher, the auditor, the other pointers.
    chain: Vec<Vec<Twins>>,
    duplicate: StateId,
}

pub fn build(program: &Program, graph: &Graph, controller: &Controller) -> Result<Protocol, Error> {
    let steps = controller.controls.iter().map(|control| control.steps.len() + 1);
    let elections = controller.pointers.iter().map(|pointer| pointer.values.len().pow(2));
    program.limits().allow_reactions(steps.chain(elections).sum::<usize>() as u64)?;

    let mut builder = Builder::new(controller);
    let start = builder.add_control(&named("Start", "a new control, before main"), false);
    builder.elect(start);
    builder.broadcast();
    let controls = builder.run(controller, start);
    let states_of = |item| builder.twins_of(item).states.to_vec();
    Ok(Protocol {
        registers: controller.register_views(program, graph, states_of, controls.into_iter()),
        inputs: vec![InputPort { name: None, species: builder.watcher(false) }],
        offset: builder.chain.len() as u64 + 1,
        midway: if graph.maps_a_large_class() { builder.chain[0][0].states.into() } else { Vec::new() },
        rules: Rules::Listed(builder.rules),
        states: builder.states,
    })
}

fn named(name: &str, role: &str) -> State {
    State { name: name.into(), role: role.into(), ..State::default() }
}

fn add_state(states: &mut IndexVec<StateId, State>, model: &State, opinion: bool) -> StateId {
    let name = [model.name.as_str(), if opinion { "_T" } else { "_F" }].concat();
    states.push(State {
        name,
        vote: Some(opinion),
        role: model.role.clone(),
        file: model.file.clone(),
        ..*model
    })
}

impl Builder {
    fn new(controller: &Controller) -> Self {
        let mut states = IndexVec::new();
        let mut twins = |model: &State| Twins::new(&mut states, model);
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
        Self { states, rules: Vec::new(), units, chain, duplicate }
    }

    fn watcher(&self, opinion: bool) -> StateId {
        self.chain[0][0].with(opinion)
    }

    fn twins_of(&self, item: Item) -> Twins {
        match item {
            Item::Unit(register) => self.units[register],
            Item::Pointer(pointer, value) => self.chain[pointer.index() + 1][value as usize],
        }
    }

    fn rule(&mut self, reactants: [StateId; 2], products: [StateId; 2], pace: Pace) {
        let rule = Rule { pace, ..Rule::pair(reactants, products) };
        self.rules.extend(rule.changes_something().then_some(rule));
    }

    /// A lone control always agrees with the watcher, so one that does not is a duplicate.
    fn add_control(&mut self, model: &State, opinion: bool) -> StateId {
        let (control, other) = (add_state(&mut self.states, model, opinion), self.watcher(!opinion));
        self.rule([control, other], [self.duplicate, other], Pace::Normal);
        control
    }

    fn elect(&mut self, start: StateId) {
        let (watchers, duplicate) = (self.chain[0][0], self.duplicate);
        let (input, auditor) = (watchers.with(false), self.chain[1][0].with(false));
        for [a, b] in watchers.states.into_iter().array_combinations_with_replacement() {
            self.rule([a, b], [input, auditor], Pace::Normal);
        }
        for (place, opinion) in (1..self.chain.len()).cartesian_product(OPINIONS) {
            let values = self.chain[place].iter().filter_map(|value| value.own(opinion)).collect_vec();
            let successor = self.chain.get(place + 1).map_or(start, |next| next[0].with(opinion));
            for [a, b] in values.iter().copied().array_combinations_with_replacement() {
                self.rule([a, b], [values[0], successor], Pace::Normal);
            }
        }
        let unit = self.units[0].with(false);
        // Controls that have not run have harmed no pointer, so the chain need not be reset.
        self.rule([start, start], [start, unit], Pace::Normal);
        for other in [start, duplicate] {
            self.rule([duplicate, other], [input, unit], Pace::Normal);
        }
        for opinion in OPINIONS {
            self.rule([duplicate, watchers.with(opinion)], [duplicate, watchers.with(!opinion)], Pace::Miss);
        }
    }

    fn broadcast(&mut self) {
        let followers = self.units.iter().chain(self.chain.iter().skip(1).flatten()).copied().collect_vec();
        for (follower, opinion) in followers.into_iter().cartesian_product(OPINIONS) {
            let watcher = self.watcher(opinion);
            if let Some(dissenter) = follower.own(!opinion) {
                self.rule([watcher, dissenter], [watcher, follower.with(opinion)], Pace::Normal);
            }
        }
    }

    /// Adds each control under the opinions that it can have, and returns its states.
    fn run(&mut self, controller: &Controller, start: StateId) -> Vec<(ControlId, StateId)> {
        let is_audit_point = audit_points(&controller.controls);
        let mut ids: IndexVec<ControlId, [Option<StateId>; 2]> =
            index_vec![[None; 2]; controller.controls.len()];
        let mut added = Vec::new();
        let launch = [Step::alone(controller.entry, Pace::Miss)];
        let mut pending = std::collections::VecDeque::from([(start, false, &launch[..])]);
        while let Some((state, opinion, steps)) = pending.pop_front() {
            for step in steps {
                let Some((partner, result, next_opinion)) = self.partner_of(step, opinion) else { continue };
                let next = *ids[step.next][usize::from(next_opinion)].get_or_insert_with(|| {
                    let control = &controller.controls[step.next];
                    let next = self.add_control(&control.state, next_opinion);
                    added.push((step.next, next));
                    if is_audit_point[step.next] {
                        added.push((step.next, self.audit(next, &control.state, next_opinion)));
                    }
                    pending.push_back((next, next_opinion, &control.steps));
                    next
                });
                self.rule([state, partner], [next, result], step.pace);
            }
        }
        added
    }

    /// The other agent of a step, before and after, and the control's opinion afterwards.
    fn partner_of(&self, step: &Step, opinion: bool) -> Option<(StateId, StateId, bool)> {
        match (step.takes, step.gives.first()) {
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
    fn audit(&mut self, running: StateId, model: &State, opinion: bool) -> StateId {
        let model = State {
            name: format!("Frozen{}", &model.name[1..]),
            role: format!("{} (frozen)", model.role),
            file: model.file.clone(),
            ..*model
        };
        let frozen = self.add_control(&model, opinion);
        let [free, holding] = [0, 1].map(|value| self.chain[1][value].with(opinion));
        self.rule([running, free], [frozen, holding], Pace::Miss);
        self.rule([frozen, holding], [running, free], Pace::Normal);
        self.rule([running, holding], [self.duplicate, holding], Pace::Normal);
        self.rule([frozen, free], [self.duplicate, free], Pace::Normal);
        frozen
    }
}

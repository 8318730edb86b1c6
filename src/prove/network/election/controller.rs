//! What is left once each role has one agent, as a finite control over counters.
//!
//! The watcher can give any agent its opinion at any time, so a unit or a pointer's value is one thing under both.
//! A frame keeps the site of its last call, and all those together would be far too many states. So a value
//! is forgotten, except at the controls where that is found to lose a step.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::premises::{ControlStep, Rules};
use super::roles::{Role, Roles};
use crate::prove::counters::{BYTES_PER_STATE, System, Update};
use crate::support::graph::adjacency::Adjacency;
use crate::support::graph::breadth_first::BreadthFirst;
use crate::support::{Budget, Halt};

const MOST_STARTS: usize = 4096;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Position {
    control: usize,
    /// For each pointer, the lower species of its value. `None` stands for every value, all of which act alike.
    values: Box<[Option<u32>]>,
}

pub struct Controller<'a> {
    roles: &'a Roles,
    rules: &'a Rules,
    /// The lower species of each counter, in ascending order.
    pub units: Vec<usize>,
    /// Whether a step overwrites the pointer. No other is worth forgetting.
    is_overwritten: Vec<bool>,
    /// The controls and the pointers whose values they remember.
    remembered: FxHashSet<(usize, usize)>,
}

/// The states, with the starts first.
struct Graph {
    states: Vec<Position>,
    starts: usize,
    outgoing: Vec<Vec<(usize, Update)>>,
    /// Each state whose steps depend on a pointer that it has forgotten.
    gaps: Vec<(usize, usize)>,
}

impl<'a> Controller<'a> {
    pub fn new(roles: &'a Roles, rules: &'a Rules) -> Self {
        let units = roles
            .of
            .iter()
            .positions(|&role| role == Role::Unit)
            .filter(|&unit| roles.twin(unit) > Some(unit));
        let mut is_overwritten = vec![false; roles.pointers.len()];
        for steps in &rules.steps {
            for (_, result) in steps.iter().map(|step| (step.next, step.result)).duplicates() {
                if let Role::Pointer(pointer) = roles.of[result] {
                    is_overwritten[pointer] = true;
                }
            }
        }
        Self { roles, rules, units: units.collect(), is_overwritten, remembered: FxHashSet::default() }
    }

    pub fn counter_of(&self, unit: usize) -> usize {
        self.units.binary_search(&self.value_of(unit)).expect("each unit has a twin")
    }

    /// A claim reads this species, so its pointer is never forgotten.
    pub fn keep(&mut self, species: usize) {
        if let Role::Pointer(pointer) = self.roles.of[species] {
            self.is_overwritten[pointer] = false;
        }
    }

    pub fn output(&self, state: &Position) -> bool {
        self.roles.votes[state.control]
    }

    /// Whether the control or a pointer is this species, under some opinion.
    pub fn has(&self, state: &Position, species: usize) -> bool {
        species == state.control || state.values.contains(&Some(self.value_of(species) as u32))
    }

    /// The system, and each of its states. Each pointer starts as an election under one of these opinions leaves it.
    pub fn unfold(&mut self, opinions: &[bool], budget: &Budget) -> Result<(System, Vec<Position>), Halt> {
        let graph = loop {
            let graph = self.explore(opinions, budget)?;
            if graph.gaps.is_empty() {
                break graph;
            }
            self.remember_for(&graph);
        };
        if graph.states.iter().any(|state| self.roles.of[state.control] == Role::Duplicate) {
            return Err(Halt::GaveUp("a lone control may raise the alarm".to_owned()));
        }
        Ok((System::new(&graph.outgoing, graph.starts, self.units.len()), graph.states))
    }

    fn value_of(&self, species: usize) -> usize {
        self.roles.twin(species).map_or(species, |twin| twin.min(species))
    }

    fn remembers(&self, control: usize, pointer: usize) -> bool {
        !self.is_overwritten[pointer] || self.remembered.contains(&(control, pointer))
    }

    /// What a control knows of a pointer that is this species.
    fn known(&self, control: usize, pointer: usize, species: usize) -> Option<u32> {
        self.remembers(control, pointer).then(|| self.value_of(species) as u32)
    }

    fn explore(&self, opinions: &[bool], budget: &Budget) -> Result<Graph, Halt> {
        let control = self.roles.start;
        let choices = self.rules.elected.iter().enumerate().map(|(pointer, elected)| {
            let values = opinions.iter().filter_map(|&opinion| elected[usize::from(opinion)]);
            values.map(|value| self.known(control, pointer, value)).unique().collect_vec()
        });
        let starts =
            choices.multi_cartesian_product().map(|values| Position { control, values: values.into() });
        let mut states = BreadthFirst::from(starts.take(MOST_STARTS + 1));
        let starts = states.len();
        if starts > MOST_STARTS {
            return Err(Halt::GaveUp("the election can leave the pointers in too many ways".to_owned()));
        }
        let (mut outgoing, mut gaps) = (Vec::new(), Vec::new());
        while let Some(state) = states.next() {
            budget.allow_bytes(states.len() * (BYTES_PER_STATE + 2 * size_of_val(&state.values[..])))?;
            let steps = self.successors(&state).unwrap_or_else(|pointer| {
                gaps.push((outgoing.len(), pointer));
                Vec::new()
            });
            outgoing
                .push(steps.into_iter().map(|(next, step)| (states.number(next), step)).unique().collect());
        }
        Ok(Graph { states: states.into_found().into_iter().collect(), starts, outgoing, gaps })
    }

    /// Fails with a pointer that is forgotten and matters.
    fn successors(&self, state: &Position) -> Result<Vec<(Position, Update)>, usize> {
        let (roles, vote) = (self.roles, self.roles.votes[state.control]);
        let steps = &self.rules.steps[state.control];
        let mut successors = Vec::new();
        // The watcher has the control's opinion.
        for &ControlStep { partner, next, result } in
            steps.iter().filter(|step| roles.votes[step.partner] == vote)
        {
            let mut values = state.values.clone();
            let mut step = Update::Go;
            match roles.of[partner] {
                Role::Unit => {
                    step = Update::Move { from: self.counter_of(partner), to: Some(self.counter_of(result)) }
                }
                Role::Pointer(pointer) => match values[pointer] {
                    Some(value) if value as usize != self.value_of(partner) => continue,
                    None if !self.is_blind(state.control, pointer) => return Err(pointer),
                    _ => values[pointer] = self.known(next, pointer, result),
                },
                _ => {}
            }
            values
                .iter_mut()
                .enumerate()
                .filter(|(pointer, _)| !self.remembers(next, *pointer))
                .for_each(|(_, value)| *value = None);
            successors.push((Position { control: next, values }, step));
        }
        // A value without a twin is lost when the watcher converts it.
        for (pointer, value) in state.values.iter().enumerate() {
            let lone = value
                .map(|value| value as usize)
                .filter(|&value| roles.votes[value] != vote && roles.twin(value).is_none());
            if let Some(converted) = lone.and_then(|value| roles.conversions[value]) {
                let mut next = state.clone();
                next.values[pointer] = self.known(state.control, pointer, converted);
                successors.push((next, Update::Go));
            }
        }
        Ok(successors)
    }

    /// Whether the control does the same with every value of the pointer.
    fn is_blind(&self, control: usize, pointer: usize) -> bool {
        let outcomes = |value: usize| {
            let steps = self.rules.steps[control].iter().filter(|step| step.partner == value);
            steps
                .map(|step| (step.next, self.known(step.next, pointer, step.result)))
                .sorted()
                .dedup()
                .collect_vec()
        };
        self.roles.values(pointer, self.roles.votes[control]).map(outcomes).all_equal()
    }

    /// Has each missed pointer remembered all the way back to where it was known.
    fn remember_for(&mut self, Graph { states, outgoing, gaps, .. }: &Graph) {
        let edges = outgoing
            .iter()
            .enumerate()
            .flat_map(|(state, steps)| steps.iter().map(move |&(next, _)| (next, state)));
        let sources = Adjacency::new(states.len(), edges);
        let rules = self.rules;
        let meets = |state: usize, pointer: usize| {
            rules.steps[states[state].control]
                .iter()
                .any(|step| self.roles.of[step.partner] == Role::Pointer(pointer))
        };
        let forgetful = BreadthFirst::closure(gaps.iter().copied(), |(state, pointer)| {
            let passes_on =
                move |&source: &usize| states[source].values[pointer].is_none() && !meets(source, pointer);
            sources.of(state).filter(passes_on).map(move |source| (source, pointer))
        });
        let before = self.remembered.len();
        self.remembered
            .extend(forgetful.into_iter().map(|(state, pointer)| (states[state].control, pointer)));
        // If that is nothing new, the value was lost before a control that meets the pointer among other things.
        if self.remembered.len() == before {
            gaps.iter().for_each(|&(_, pointer)| self.is_overwritten[pointer] = false);
        }
    }
}

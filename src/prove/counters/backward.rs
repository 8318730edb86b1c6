//! The configurations that can reach a set, for all counts at once.
//!
//! Each sweep takes every step backwards once. That need not end, so when new configurations have
//! come round a cycle, all rounds of that cycle are added at once (Bardin, Finkel, Leroux and
//! Schnoebelen, "Flat acceleration in symbolic model checking", ATVA 2005). Whatever is added can
//! reach the set, and once nothing is left to pass on, nothing else can.
//!
//! Simple sets are passed on first. What they add often swallows an intricate set before that has spread.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::sets::Sets;
use super::system::{ControlId, Effect, System, Update};
use crate::support::{Budget, Halt};

/// Many cycles end by themselves, and their rounds would only make the sets more intricate.
const VISITS_BEFORE_ROUNDS: u32 = 2;
const VISITS_BEFORE_PAIRS: u32 = 5;
const VISITS_BEFORE_TRIPLES: u32 = 9;
const FIRST_SIZE: usize = 16;
const CYCLES_PER_HEAD: usize = 6;
const LONGEST_CYCLE: usize = 20_000;

/// A set of counts for each control state.
pub type Region<S> = Vec<<S as Sets>::Set>;

/// The first step of a way from a state to the target.
#[derive(Clone, Copy)]
struct Way<'a> {
    step: &'a Update,
    to: ControlId,
    /// The way on from there, unless the target is there.
    then: Option<u32>,
}

#[derive(Clone, Default)]
struct Notes {
    /// The number of times that its set has grown since it was last passed on.
    news: u32,
    /// The way of one of those.
    way: Option<u32>,
    visits: u32,
    /// The size of the state's set, once it is measured.
    size: Option<usize>,
    /// Cycles through the state. The one that last added something comes first.
    cycles: Vec<Effect>,
    /// The cycles that the control shows by itself, which are kept and tried first.
    plain_cycles: Vec<Effect>,
}

pub struct Backward<'a, S: Sets> {
    system: &'a System,
    budget: &'a Budget<'a>,
    pub reached: Region<S>,
    notes: Vec<Notes>,
    /// Larger sets wait.
    largest: usize,
    ways: Vec<Way<'a>>,
    /// No fixed choice among several ways would find every cycle that matters.
    random: Xoshiro256PlusPlus,
}

impl<'a, S: Sets> Backward<'a, S> {
    pub fn new(system: &'a System, target: Region<S>, sets: &S, budget: &'a Budget<'a>) -> Self {
        let none = sets.constant(false);
        let notes =
            target.iter().map(|set| Notes { news: u32::from(*set != none), ..Notes::default() }).collect();
        Self {
            system,
            budget,
            reached: target,
            notes,
            ways: Vec::new(),
            largest: FIRST_SIZE,
            random: Xoshiro256PlusPlus::seed_from_u64(0),
        }
    }

    /// Takes no `restart`. Returns whether there is more to do.
    pub fn sweep(&mut self, sets: &mut S) -> Result<bool, Halt> {
        let (mut is_idle, mut least_skipped) = (true, usize::MAX);
        for (id, state) in self.system.states.iter().enumerate() {
            if self.notes[id].news == 0 {
                continue;
            }
            let size = *self.notes[id].size.get_or_insert_with(|| sets.size(&self.reached[id]));
            if size > self.largest {
                least_skipped = least_skipped.min(size);
                continue;
            }
            is_idle = false;
            self.budget.step()?;
            self.notes[id].visits += 1;
            if state.is_head && self.notes[id].visits > VISITS_BEFORE_ROUNDS {
                self.add_rounds(id, sets)?;
            }
            self.notes[id].news = 0;
            let then = self.notes[id].way;
            for &(source, ref step) in &state.incoming {
                let before = sets.before(&self.reached[id], step)?;
                if self.add(source, &before, sets)? {
                    self.note_way(source, Way { step, to: id, then });
                }
            }
            if self.ways.len().is_multiple_of(self.notes.len()) {
                self.check_memory(sets)?;
            }
        }
        if is_idle {
            self.largest = least_skipped.saturating_add(least_skipped / 4);
        }
        self.check_memory(sets)?;
        Ok(self.notes.iter().any(|notes| notes.news > 0))
    }

    /// Adds configurations whose predecessors the caller adds too.
    pub fn add_closed(&mut self, state: ControlId, more: &S::Set, sets: &mut S) -> Result<(), Halt> {
        self.add(state, more, sets).map(drop)
    }

    fn add(&mut self, state: ControlId, more: &S::Set, sets: &mut S) -> Result<bool, Halt> {
        let union = sets.or(&self.reached[state], more)?;
        let has_grown = union != self.reached[state];
        self.reached[state] = union;
        if has_grown {
            self.notes[state].size = None;
        }
        Ok(has_grown)
    }

    fn note_way(&mut self, state: ControlId, way: Way<'a>) {
        let notes = &mut self.notes[state];
        notes.news += 1;
        if self.random.random_range(0..notes.news) == 0 {
            notes.way = Some(self.ways.len() as u32);
            self.ways.push(way);
        }
    }

    fn add_rounds(&mut self, head: ControlId, sets: &mut S) -> Result<(), Halt> {
        let mut plain = std::mem::take(&mut self.notes[head].plain_cycles);
        match self.notes[head].visits {
            _ if !S::TAKES_ANY_CYCLE => {}
            visits if visits == VISITS_BEFORE_ROUNDS + 1 => plain = self.system.plain_cycles(head),
            VISITS_BEFORE_PAIRS => plain.extend(self.system.chains_of_loops(head, 2)),
            VISITS_BEFORE_TRIPLES => plain.extend(self.system.chains_of_loops(head, 3)),
            _ => {}
        }
        for cycle in &plain {
            let before = sets.before_rounds(&self.reached[head], cycle)?;
            self.add(head, &before, sets)?;
        }
        self.notes[head].plain_cycles = plain;

        let mut cycles = std::mem::take(&mut self.notes[head].cycles);
        if let Some(found) = self.latest_cycle(head).filter(|found| !cycles.contains(found)) {
            cycles.truncate(CYCLES_PER_HEAD - 1);
            cycles.insert(0, found);
        }
        for position in 0..cycles.len() {
            let before = sets.before_rounds(&self.reached[head], &cycles[position])?;
            if self.add(head, &before, sets)? {
                cycles[..=position].rotate_right(1);
            }
        }
        self.notes[head].cycles = cycles;

        Ok(())
    }

    /// The way of the newest configurations, up to where it is back at the head. If the head keeps
    /// growing, a cycle that passes it several times may be the one that matters.
    fn latest_cycle(&mut self, head: ControlId) -> Option<Effect> {
        let most_returns = 1 + self.notes[head].visits as usize / 8;
        let mut returns = self.random.random_range(1..=most_returns.min(6));
        let ways = std::iter::successors(self.notes[head].way, |&way| self.ways[way as usize].then);
        let mut steps = Vec::new();
        for way in ways.take(LONGEST_CYCLE).map(|way| self.ways[way as usize]) {
            steps.push(way.step.clone());
            returns -= usize::from(way.to == head);
            if returns == 0 {
                return Effect::of_cycle(&steps, self.system.counters);
            }
        }
        None
    }

    fn check_memory(&self, sets: &S) -> Result<(), Halt> {
        Ok(self.budget.allow_bytes(sets.bytes(&self.reached) + 2 * size_of_val(&self.ways[..]))?)
    }
}

//! Sets that are closed upwards, each by its least vectors, and the search that closes them under the steps.
//!
//! No step changes the total, and one that lacks a unit adds it. So the vectors are found in the order of their totals,
//! and one that is kept is never replaced by a smaller one.

use std::collections::VecDeque;

use crate::prove::counters::system::{ControlId, System, Update};
use crate::support::{Budget, Halt};

/// A vector has a byte for each, and is compared as one number.
pub const MOST_COUNTERS: usize = 16;
/// The top bit of each byte stays free for that comparison.
const LARGEST_COUNT: u8 = 127;
const TOP_BITS: u128 = u128::from_ne_bytes([LARGEST_COUNT + 1; MOST_COUNTERS]);
const VECTORS_PER_SIEVE: usize = u64::BITS as usize;
const POWERS: usize = 4;

pub type Counts = [u8; MOST_COUNTERS];

/// For each counter and each small power of two, a bit for each vector whose count reaches it.
type Sieve = [[u64; POWERS]; MOST_COUNTERS];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Forwards,
    Backwards,
}

/// Vectors of which none is at most another.
#[derive(Clone, Default)]
pub struct Antichain {
    vectors: Vec<Counts>,
    sieves: Vec<Sieve>,
}

impl Antichain {
    pub fn members(&self) -> impl Iterator<Item = &Counts> {
        self.vectors.iter()
    }

    /// Whether it has a vector that is at most this one.
    pub fn covers(&self, vector: &Counts) -> bool {
        self.sieves.iter().zip(self.vectors.chunks(VECTORS_PER_SIEVE)).any(|(sieve, vectors)| {
            let mut left = u64::MAX >> (VECTORS_PER_SIEVE - vectors.len());
            for (reaching, &count) in sieve.iter().zip(vector) {
                left &= !reaching.get(bits(count)).unwrap_or(&0);
            }
            while left != 0 && !is_at_most(&vectors[left.trailing_zeros() as usize], vector) {
                left &= left - 1;
            }
            left != 0
        })
    }

    /// The least of its vectors once each count is raised to that of the floor.
    pub fn above(&self, floor: &Counts) -> Vec<Counts> {
        let mut least = Vec::new();
        for mut vector in self.vectors.iter().copied() {
            vector.iter_mut().zip(floor).for_each(|(count, &floor)| *count = floor.max(*count));
            if !least.iter().any(|kept| is_at_most(kept, &vector)) {
                least.retain(|kept| !is_at_most(&vector, kept));
                least.push(vector);
            }
        }
        least
    }

    pub fn bytes(&self) -> usize {
        self.vectors.capacity() * size_of::<Counts>() + self.sieves.capacity() * size_of::<Sieve>()
    }

    fn push(&mut self, vector: Counts) {
        let (sieve, bit) = (self.vectors.len() / VECTORS_PER_SIEVE, self.vectors.len() % VECTORS_PER_SIEVE);
        if bit == 0 {
            self.sieves.reserve_exact(1);
            self.vectors.reserve_exact(VECTORS_PER_SIEVE);
            self.sieves.push(Sieve::default());
        }
        for (reaching, count) in self.sieves[sieve].iter_mut().zip(vector) {
            reaching.iter_mut().take(bits(count)).for_each(|vectors| *vectors |= 1 << bit);
        }
        self.vectors.push(vector);
    }
}

/// The exponent of the least power of two above it.
fn bits(count: u8) -> usize {
    (u8::BITS - count.leading_zeros()) as usize
}

/// A byte keeps its top bit unless more is taken from it than it has.
fn is_at_most(one: &Counts, other: &Counts) -> bool {
    ((u128::from_ne_bytes(*other) | TOP_BITS) - u128::from_ne_bytes(*one)) & TOP_BITS == TOP_BITS
}

/// For each state, all that the steps lead to from the sources with any counts.
pub fn closure(
    system: &System,
    sources: &[ControlId],
    direction: Direction,
    budget: &Budget,
) -> Result<Vec<Antichain>, Halt> {
    let incoming =
        |state: usize| system.states[state].incoming.iter().map(|(source, step)| (*source, step)).collect();
    let steps: Vec<Vec<(ControlId, &Update)>> = match direction {
        Direction::Forwards => system.outgoing(),
        Direction::Backwards => (0..system.states.len()).map(incoming).collect(),
    };
    let mut found = vec![Antichain::default(); steps.len()];
    let mut agenda = Agenda::new(steps.len());
    sources.iter().for_each(|&source| agenda.add(source, Counts::default(), 0));
    let mut bytes = 0;
    while let Some((state, vectors)) = agenda.next() {
        budget.allow_bytes(bytes + agenda.bytes())?;
        bytes -= found[state].bytes();
        for vector in vectors {
            if found[state].covers(&vector) {
                continue;
            }
            found[state].push(vector);
            for &(next, step) in &steps[state] {
                let (after, lacking) = take(step, direction, vector)?;
                agenda.add(next, after, lacking);
            }
        }
        bytes += found[state].bytes();
        budget.step()?;
    }
    Ok(found)
}

/// The vectors that are still to be looked at. Those of one state and total come together, which suits the cache.
struct Agenda {
    /// For each state, those with the least total.
    due: Vec<Vec<Counts>>,
    states_due: VecDeque<ControlId>,
    /// The vectors with one unit more, then those with two, and so on.
    later: VecDeque<Vec<(u32, Counts)>>,
    length: usize,
}

impl Agenda {
    fn new(states: usize) -> Self {
        Self { due: vec![Vec::new(); states], states_due: VecDeque::new(), later: VecDeque::new(), length: 0 }
    }

    fn add(&mut self, state: ControlId, vector: Counts, more_units: usize) {
        self.length += 1;
        if more_units == 0 {
            self.states_due.extend(self.due[state].is_empty().then_some(state));
            self.due[state].push(vector);
        } else {
            self.later.resize(self.later.len().max(more_units), Vec::new());
            self.later[more_units - 1].push((state as u32, vector));
        }
    }

    fn next(&mut self) -> Option<(ControlId, Vec<Counts>)> {
        while self.states_due.is_empty() {
            let larger = self.later.pop_front()?;
            self.length -= larger.len();
            larger.into_iter().for_each(|(state, vector)| self.add(state as usize, vector, 0));
        }
        let state = self.states_due.pop_front()?;
        self.length -= self.due[state].len();
        Some((state, std::mem::take(&mut self.due[state])))
    }

    /// A list may be half empty.
    fn bytes(&self) -> usize {
        2 * self.length * size_of::<(u32, Counts)>()
    }
}

/// Takes the step from the least counts that are at least these, and also returns the units that these lack for it.
fn take(step: &Update, direction: Direction, mut counts: Counts) -> Result<(Counts, usize), Halt> {
    let mut lacking = 0;
    let mut exchange = |counter: usize, taken: i64, given: i64| {
        let (taken, given) = if direction == Direction::Forwards { (taken, given) } else { (given, taken) };
        let left = i64::from(counts[counter]) - taken;
        lacking += (-left).max(0) as usize;
        counts[counter] = as_count(left.max(0) + given)?;
        as_count(taken).map(drop)
    };
    match *step {
        Update::Go => {}
        Update::Move { from, to } if to == Some(from) => exchange(from, 1, 1)?,
        Update::Move { from, to } => {
            exchange(from, 1, 0)?;
            exchange(to.expect("no step changes the total"), 0, 1)?;
        }
        Update::Swap(first, second) => counts.swap(first, second),
        Update::Fire(ref effect) => {
            let amounts = effect.needs.iter().zip(&effect.change);
            for (counter, (&needed, change)) in
                amounts.enumerate().filter(|&(_, amounts)| amounts != (&0, &0))
            {
                exchange(counter, needed, needed + change)?;
            }
        }
    }
    Ok((counts, lacking))
}

fn as_count(units: i64) -> Result<u8, Halt> {
    let count = u8::try_from(units).ok().filter(|&count| count <= LARGEST_COUNT);
    count.ok_or_else(|| {
        Halt::GaveUp(format!("a restart depends on more than {LARGEST_COUNT} units of a counter"))
    })
}

//! The chances of a chain's states from one tick of a clock to the next.
//!
//! States are handled in chunks of neighbours, so that a tick is mostly straight-line arithmetic, and
//! only the chunks that have some chance are touched.

use std::array;

use smallvec::SmallVec;

use crate::analyze::chain::{Chain, StateId};
use crate::analyze::scalar::{Scalar, sum_in_pairs};
use crate::support::Halt;
use crate::support::platform::map_in_parallel;

const LANES: usize = 16;
/// So many chunks are worth a thread.
const CHUNKS_PER_TASK: usize = 512;

type Lanes<T> = [T; LANES];

/// The chunks that have a chance, each with its number.
pub type Chances<T> = Vec<(u32, Lanes<T>)>;

/// A copy of the chain's transitions, by their targets.
pub struct Ticking<T> {
    chunks: Vec<Chunk<T>>,
    /// The chances of all chunks during a tick, and 0 between ticks.
    all_chances: Vec<Lanes<T>>,
    /// For each chunk, the last tick that has listed it.
    listed_at: Vec<u64>,
    ticks: u64,
    bytes: usize,
}

struct Chunk<T> {
    exit_rates: Lanes<f64>,
    fastest: f64,
    /// A bit for each state whose transitions have been copied.
    copied: u16,
    /// The first way into each state, the second, and so on. A missing one has rate 0.
    ways_in: Vec<(Lanes<StateId>, Lanes<T>)>,
    way_counts: Lanes<u32>,
    /// The chunks that these states lead to.
    followers: SmallVec<[u32; 6]>,
}

pub struct Tick<T> {
    pub chances: Chances<T>,
    pub dropped: T,
    pub steps: usize,
}

pub fn certain<T: Scalar>(state: StateId) -> Chances<T> {
    let chance_at = |lane| if lane == state as usize % LANES { T::ONE } else { T::ZERO };
    vec![(state / LANES as u32, array::from_fn(chance_at))]
}

/// The states that have a chance.
pub fn each<T: Scalar>(chances: &[(u32, Lanes<T>)]) -> impl Iterator<Item = (StateId, T)> {
    let all = chances.iter().flat_map(|&(number, lanes)| (number * LANES as u32..).zip(lanes));
    all.filter(|&(_, chance)| chance > T::ZERO)
}

/// A weighted sum of chances.
pub struct Mixture<T>(pub Vec<Lanes<T>>);

impl<T: Scalar> Mixture<T> {
    pub fn add(&mut self, weight: T, chances: &Chances<T>) {
        for (number, lanes) in chances {
            let number = *number as usize;
            if self.0.len() <= number {
                self.0.resize(number + 1, [T::ZERO; LANES]);
            }
            self.0[number] = array::from_fn(|lane| self.0[number][lane] + weight * lanes[lane]);
        }
    }

    /// The chances below `least` are dropped.
    pub fn finish(self, least: T) -> Tick<T> {
        let mut tick = Tick { chances: Vec::new(), dropped: T::ZERO, steps: 0 };
        (0..).zip(self.0).for_each(|(number, lanes)| tick.keep(number, lanes, least));
        tick
    }
}

impl<T: Scalar> Tick<T> {
    #[inline]
    fn keep(&mut self, number: u32, lanes: Lanes<T>, least: T) {
        let kept = lanes.map(|chance| if chance < least { T::ZERO } else { chance });
        let dropped = lanes.map(|chance| if chance < least { chance } else { T::ZERO });
        let halves = |lanes: Lanes<T>| {
            array::from_fn::<T, { LANES / 2 }, _>(|lane| lanes[lane] + lanes[lane + LANES / 2])
        };
        self.dropped += sum_in_pairs(&halves(dropped));
        if sum_in_pairs(&halves(kept)) > T::ZERO {
            self.chances.push((number, kept));
        }
    }
}

impl<T: Scalar> Ticking<T> {
    /// With the chances, their mixture and the spare room of growing lists.
    const BYTES_PER_STATE: usize = 20 + 8 * size_of::<T>();
    const BYTES_PER_WAY: usize = 2 * (size_of::<StateId>() + size_of::<T>());

    pub fn new() -> Self {
        Self { chunks: Vec::new(), all_chances: Vec::new(), listed_at: Vec::new(), ticks: 0, bytes: 0 }
    }

    /// Finds the transitions of the states that have a chance, and gives the fastest of their exit rates
    /// if it is above `known`.
    pub fn prepare(&mut self, chain: &mut Chain, chances: &Chances<T>, known: f64) -> Result<f64, Halt> {
        self.cover(chain)?;
        let mut fastest = known;
        for present @ (number, _) in chances {
            let chunk = &self.chunks[*number as usize];
            if chunk.copied == u16::MAX && chunk.fastest <= fastest {
                continue;
            }
            for (state, _) in each(std::slice::from_ref(present)) {
                if self.chunks[*number as usize].copied >> (state as usize % LANES) & 1 == 0 {
                    self.copy(chain, state)?;
                }
                fastest = fastest.max(chain.exit_rate(state));
            }
        }
        Ok(fastest)
    }

    /// The chances must be prepared, and the clock faster than their states. Those below `least` are dropped.
    pub fn tick(&mut self, chances: &Chances<T>, clock: f64, least: T) -> Tick<T> {
        self.ticks += 1;
        let mut reached = Vec::with_capacity(2 * chances.len());
        for &(number, lanes) in chances {
            self.all_chances[number as usize] = lanes;
            for &follower in &self.chunks[number as usize].followers {
                if std::mem::replace(&mut self.listed_at[follower as usize], self.ticks) != self.ticks {
                    reached.push(follower);
                }
            }
        }
        reached.sort_unstable();
        let parts = map_in_parallel(reached.chunks(CHUNKS_PER_TASK).collect(), |part| {
            self.gather(part, clock, least)
        });
        chances.iter().for_each(|&(number, _)| self.all_chances[number as usize] = [T::ZERO; LANES]);
        let joined = parts.into_iter().reduce(|mut all, part| {
            all.chances.extend(part.chances);
            Tick { dropped: all.dropped + part.dropped, steps: all.steps + part.steps, ..all }
        });
        joined.unwrap_or(Tick { chances: Vec::new(), dropped: T::ZERO, steps: 0 })
    }

    /// The most ways into one state.
    pub fn most_ways_in(&self) -> usize {
        self.chunks.iter().map(|chunk| chunk.ways_in.len()).max().unwrap_or(0)
    }

    fn gather(&self, numbers: &[u32], clock: f64, least: T) -> Tick<T> {
        let (before, per_tick) = (self.all_chances.as_flattened(), T::ONE / T::of(clock));
        let mut tick = Tick { chances: Vec::with_capacity(numbers.len()), dropped: T::ZERO, steps: 0 };
        for &number in numbers {
            let (chunk, own) = (&self.chunks[number as usize], &self.all_chances[number as usize]);
            // A state that is faster than the clock has no chance.
            let mut flows: Lanes<T> =
                array::from_fn(|lane| own[lane] * T::of((clock - chunk.exit_rates[lane]).abs()));
            for (sources, rates) in &chunk.ways_in {
                for lane in 0..LANES {
                    flows[lane] += before[sources[lane] as usize] * rates[lane];
                }
            }
            tick.keep(number, flows.map(|flow| flow * per_tick), least);
            tick.steps += LANES * (2 + chunk.ways_in.len());
        }
        tick
    }

    fn copy(&mut self, chain: &mut Chain, state: StateId) -> Result<(), Halt> {
        chain.expand(state)?;
        self.cover(chain)?;
        let (number, lane) = (state as usize / LANES, state as usize % LANES);
        let chunk = &mut self.chunks[number];
        chunk.copied |= 1 << lane;
        chunk.exit_rates[lane] = chain.exit_rate(state);
        chunk.fastest = chunk.fastest.max(chain.exit_rate(state));
        let mut new_ways = 0;
        for (target, rate) in chain.transitions(state) {
            let followers = &mut self.chunks[number].followers;
            followers.extend(Some(target / LANES as u32).filter(|follower| !followers.contains(follower)));
            let (chunk, lane) = (&mut self.chunks[target as usize / LANES], target as usize % LANES);
            let way = chunk.way_counts[lane] as usize;
            chunk.way_counts[lane] += 1;
            if way == chunk.ways_in.len() {
                chunk.ways_in.push(([state; LANES], [T::ZERO; LANES]));
                new_ways += LANES;
            }
            (chunk.ways_in[way].0[lane], chunk.ways_in[way].1[lane]) = (state, T::of(rate));
        }
        self.take_room(chain, new_ways * Self::BYTES_PER_WAY)
    }

    /// The copy lasts for one pass, so it is not charged to the chain.
    fn take_room(&mut self, chain: &Chain, bytes: usize) -> Result<(), Halt> {
        self.bytes += bytes;
        if self.bytes as u64 <= chain.room.bytes { Ok(()) } else { Err(Halt::MEMORY) }
    }

    fn cover(&mut self, chain: &Chain) -> Result<(), Halt> {
        while self.chunks.len() * LANES < chain.len() {
            self.take_room(chain, LANES * Self::BYTES_PER_STATE)?;
            self.chunks.push(Chunk {
                exit_rates: [0.0; LANES],
                fastest: 0.0,
                copied: 0,
                ways_in: Vec::new(),
                way_counts: [0; LANES],
                followers: SmallVec::from_slice(&[self.chunks.len() as u32]),
            });
            self.all_chances.push([T::ZERO; LANES]);
            self.listed_at.push(0);
        }
        Ok(())
    }
}

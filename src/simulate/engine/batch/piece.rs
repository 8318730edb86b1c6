//! Firings whose number is known, and whose times are not yet drawn.
//!
//! Given their number, the firings of a Poisson process fall evenly and independently in a span of
//! time. Each piece has a seed of its own, so the times are the same however far it is halved.

use rand::{Rng, RngExt, SeedableRng};
use rand_distr::Binomial;
use rand_xoshiro::SplitMix64;

use crate::network::ReactionId;

/// Up to here, counting random bits is faster than a binomial sampler.
const MOST_COIN_FLIPS: u64 = 2_048;

pub struct Piece {
    /// From the start of the step. A single firing has its own time, and no length.
    start: f64,
    length: f64,
    seed: u64,
    pub firings: Vec<(ReactionId, u64)>,
    pub events: u64,
}

impl Piece {
    /// `None` if there is no firing.
    pub fn new(start: f64, length: f64, seed: u64, firings: Vec<(ReactionId, u64)>) -> Option<Self> {
        let events = firings.iter().map(|(_, times)| times).sum();
        let (start, length) = match events {
            0 => return None,
            1 => (start + length * SplitMix64::seed_from_u64(seed).random::<f64>(), 0.0),
            _ => (start, length),
        };
        Some(Self { start, length, seed, firings, events })
    }

    pub fn earliest(&self) -> f64 {
        self.start
    }

    pub fn latest(&self) -> f64 {
        self.start + self.length
    }

    pub fn only_firing(&self) -> Option<ReactionId> {
        (self.events == 1).then(|| self.firings[0].0)
    }

    /// The earlier half, and the later.
    pub fn halves(self) -> [Option<Self>; 2] {
        let mut random = SplitMix64::seed_from_u64(self.seed);
        let (mut earlier, mut later) = (Vec::with_capacity(self.firings.len()), self.firings);
        later.retain_mut(|(reaction, times)| {
            let before = heads(*times, &mut random);
            earlier.extend((before > 0).then_some((*reaction, before)));
            *times -= before;
            *times > 0
        });
        let half = self.length / 2.0;
        [
            Self::new(self.start, half, random.next_u64(), earlier),
            Self::new(self.start + half, half, random.next_u64(), later),
        ]
    }
}

fn heads(flips: u64, random: &mut SplitMix64) -> u64 {
    if flips > MOST_COIN_FLIPS {
        return random.sample(Binomial::new(flips, 0.5).expect("a half is a probability"));
    }
    let in_part_word = (random.next_u64() & ((1 << (flips % 64)) - 1)).count_ones();
    (0..flips / 64).map(|_| random.next_u64().count_ones()).chain([in_part_word]).map(u64::from).sum()
}

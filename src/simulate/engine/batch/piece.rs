//! The events in a stretch of time, most of them without a time of their own yet.
//!
//! Given their number, the firings of a Poisson process fall evenly and independently in a span of
//! time. Each piece has a seed of its own, so the times are the same however far it is split.

use std::ops::Range;

use rand::{Rng, RngExt, SeedableRng};
use rand_distr::Binomial;
use rand_xoshiro::SplitMix64;

use crate::network::ReactionId;
use crate::simulate::engine::tally::Firings;

/// Up to here, counting random bits is faster than a binomial sampler.
const MOST_COIN_FLIPS: u64 = 2_048;
/// Up to here, drawing every time is faster than halving.
pub const FEW_FIRINGS: u64 = 16;

pub struct Piece {
    /// From the start of the step.
    span: Range<f64>,
    seed: u64,
    untimed: Vec<(ReactionId, u64)>,
    /// Once nothing is untimed, these are sorted with the earliest last.
    timed: Vec<Event>,
}

#[derive(Clone, Copy)]
pub struct Event {
    pub time: f64,
    pub reaction: ReactionId,
}

impl Piece {
    /// Events at one time keep their order.
    pub fn new(
        span: Range<f64>,
        seed: u64,
        mut untimed: Vec<(ReactionId, u64)>,
        mut timed: Vec<Event>,
    ) -> Self {
        untimed.retain(|&(_, times)| times > 0);
        if untimed.is_empty() {
            timed.sort_by(|a, b| a.time.total_cmp(&b.time));
            timed.reverse();
        }
        Self { span, seed, untimed, timed }
    }

    pub fn span(&self) -> &Range<f64> {
        &self.span
    }

    pub fn is_timed(&self) -> bool {
        self.untimed.is_empty()
    }

    pub fn firings(&self) -> impl Firings {
        self.untimed.iter().copied().chain(self.timed.iter().map(|event| (event.reaction, 1)))
    }

    pub fn only_event(&self) -> Option<Event> {
        (self.is_timed() && self.timed.len() == 1).then(|| self.timed[0])
    }

    /// The earliest event of a piece that is timed.
    pub fn next_event(&self) -> Option<Event> {
        self.timed.last().copied()
    }

    pub fn drop_next_event(&mut self) {
        self.timed.pop();
    }

    /// An earlier and a later part. The earlier has fewer events, or more of their times.
    pub fn split(mut self) -> (Self, Self) {
        let mut other = Self { span: self.span.clone(), seed: 0, untimed: Vec::new(), timed: Vec::new() };
        if self.is_timed() {
            other.timed.extend(self.timed.pop());
            return (other, self);
        }
        if self.untimed.iter().map(|(_, times)| times).sum::<u64>() <= FEW_FIRINGS {
            return (self.with_all_times(), other);
        }
        let middle = self.span.start.midpoint(self.span.end);
        self.split_at(middle, heads)
    }

    /// What happens up to and including this time.
    pub fn up_to(mut self, time: f64) -> Self {
        if self.is_timed() {
            self.timed.retain(|event| event.time <= time);
            return self;
        }
        let share = (time - self.span.start) / (self.span.end - self.span.start);
        let earlier = |times, random: &mut SplitMix64| {
            random.sample(Binomial::new(times, share).expect("the time is in the span"))
        };
        self.split_at(time, earlier).0
    }

    fn with_all_times(self) -> Self {
        let Self { span, seed, untimed, mut timed } = self;
        let mut random = SplitMix64::seed_from_u64(seed);
        let mut draw_time = || span.start + (span.end - span.start) * random.random::<f64>();
        for (reaction, times) in untimed {
            timed.extend((0..times).map(|_| Event { time: draw_time(), reaction }));
        }
        Self::new(span, seed, Vec::new(), timed)
    }

    fn split_at(self, time: f64, how_many_earlier: impl Fn(u64, &mut SplitMix64) -> u64) -> (Self, Self) {
        let mut random = SplitMix64::seed_from_u64(self.seed);
        let (mut earlier, mut later) = (self.untimed.clone(), self.untimed);
        for ((_, before), (_, after)) in earlier.iter_mut().zip(&mut later) {
            *before = how_many_earlier(*before, &mut random);
            *after -= *before;
        }
        let (timed_earlier, timed_later) = self.timed.iter().partition(|event| event.time <= time);
        (
            Self::new(self.span.start..time, random.next_u64(), earlier, timed_earlier),
            Self::new(time..self.span.end, random.next_u64(), later, timed_later),
        )
    }
}

fn heads(flips: u64, random: &mut SplitMix64) -> u64 {
    if flips > MOST_COIN_FLIPS {
        return random.sample(Binomial::new(flips, 0.5).expect("a half is a probability"));
    }
    let in_part_word = (random.next_u64() & ((1 << (flips % 64)) - 1)).count_ones();
    (0..flips / 64).map(|_| random.next_u64().count_ones()).chain([in_part_word]).map(u64::from).sum()
}

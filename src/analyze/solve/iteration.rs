//! Solves a block by Gauss-Seidel sweeps, where an elimination would fill in too much.
//!
//! What leaks out of the block is fed back in at the source. The sweeps then converge as fast as a
//! run forgets where it started, however long it takes to leave. They prove nothing: the error is
//! bounded afterwards, from the residual.

use itertools::Itertools;

use super::block::Block;
use crate::adjacency::Adjacency;
use crate::analyze::Wide;
use crate::analyze::effort::{Effort, Halt};
use crate::analyze::scalar::{Scalar, sum_in_pairs};

/// The speed of convergence is measured over this many sweeps.
const SWEEPS_PER_ROUND: usize = 10;
/// Rounding alone changes a value by this much.
const LEAST_CHANGE: f64 = 3e-15;

pub struct Iteration<'a, T> {
    block: &'a Block,
    /// For each state, where its ways in end.
    ends: Vec<u32>,
    sources: Vec<u32>,
    chances: Vec<T>,
    leaks: Vec<T>,
}

impl<'a, T: Scalar> Iteration<'a, T> {
    pub fn new(block: &'a Block, room: usize) -> Result<Self, Halt> {
        if (block.len() + block.transition_count()) * (16 + 2 * size_of::<T>()) > room {
            return Err(Halt::MEMORY);
        }
        let transitions =
            || (0..block.len()).flat_map(|state| block.transitions(state).map(move |way| (state, way)));
        let ways_in = Adjacency::new(block.len(), transitions().map(|(_, (target, _))| target).zip(0..));
        let link = |(state, (_, rate))| (state as u32, T::nearest(block.chance(state, rate)));
        let links = transitions().map(link).collect_vec();
        let (mut ends, mut sources, mut chances) = (Vec::new(), Vec::new(), Vec::new());
        for state in 0..block.len() {
            for (source, chance) in ways_in.of(state).map(|way| links[way]) {
                sources.push(source);
                chances.push(chance);
            }
            ends.push(sources.len() as u32);
        }
        let leak_at = |(state, &leak): (usize, &f64)| T::nearest(block.chance(state, leak));
        Ok(Self {
            block,
            ends,
            sources,
            chances,
            leaks: block.leaks.iter().enumerate().map(leak_at).collect(),
        })
    }

    /// The mean time in each state, to about this relative error, or as near as rounding allows. It
    /// gives up as soon as that is forecast to take more than `most_sweeps`.
    pub fn solve(
        &self,
        source: &[Wide],
        goal: f64,
        most_sweeps: f64,
        effort: &Effort,
    ) -> Result<Vec<Wide>, Halt> {
        let inflow = sum_in_pairs(source);
        let shares = source.iter().map(|&flow| T::nearest(flow / inflow + T::FLOOR)).collect_vec();
        let mut visits = vec![T::ONE; shares.len()];
        let mut fed_back = self.leak(&visits);
        let (mut sweeps, mut last_change) = (0.0, f64::INFINITY);
        loop {
            let mut before = Vec::new();
            for sweep in 1..=SWEEPS_PER_ROUND {
                effort.spend(self.sources.len() + shares.len())?;
                if sweep == SWEEPS_PER_ROUND {
                    before.clone_from(&visits);
                }
                // With only half of the new leak, the sweeps cannot swing back and forth for ever.
                fed_back = (fed_back + self.sweep(&mut visits, &shares, fed_back)) / T::of(2.0);
            }
            sweeps += SWEEPS_PER_ROUND as f64;
            let leak = self.leak(&visits);
            let change = before.iter().zip(&visits).map(|(&old, &new)| relative_change(old, new));
            let change = change.fold(relative_change(fed_back, leak), f64::max);
            let steps = (sum_in_pairs(&visits).widened() / leak.widened().max(T::FLOOR)).clamped();
            let wanted_change = (goal / steps).max(LEAST_CHANGE);
            if change <= wanted_change {
                let time_at = |(visits, &exit_rate): (&T, &f64)| {
                    visits.widened() * inflow / (leak.widened() * exit_rate)
                };
                return Ok(visits.iter().zip(&self.block.exit_rates).map(time_at).collect());
            }
            // The first sweeps say little of the speed of the later ones.
            let rounds_left = (change / wanted_change).ln() / (last_change / change).ln().max(0.0);
            let is_hopeless =
                sweeps > most_sweeps / 4.0 && sweeps + rounds_left * SWEEPS_PER_ROUND as f64 > most_sweeps;
            if is_hopeless || sweeps > most_sweeps || steps * LEAST_CHANGE > 1.0 {
                return Err(Halt::Work);
            }
            last_change = change;
        }
    }

    /// Gives what leaks afterwards.
    fn sweep(&self, visits: &mut [T], shares: &[T], fed_back: T) -> T {
        let mut start = 0;
        for (state, &end) in self.ends.iter().enumerate() {
            let ways = start..end as usize;
            let inflows = self.sources[ways.clone()].iter().zip(&self.chances[ways]);
            visits[state] = inflows.fold(shares[state] * fed_back, |sum, (&source, &chance)| {
                sum + visits[source as usize] * chance
            });
            start = end as usize;
        }
        self.leak(visits)
    }

    fn leak(&self, visits: &[T]) -> T {
        const TERMS_PER_SUM: usize = 8;
        let parts = visits.chunks(TERMS_PER_SUM).zip(self.leaks.chunks(TERMS_PER_SUM));
        let sums = parts.map(|(visits, leaks)| {
            visits.iter().zip(leaks).fold(T::ZERO, |sum, (&visits, &leak)| sum + visits * leak)
        });
        sum_in_pairs(&sums.collect_vec())
    }
}

fn relative_change<T: Scalar>(old: T, new: T) -> f64 {
    let (old, new) = (old.widened(), new.widened());
    if old.max(new).is_zero() { 1.0 } else { (old.distance(new) / old.max(new)).clamped() }
}

//! Solves a block by Gauss-Seidel sweeps with over-relaxation, where an elimination would fill in too much.
//!
//! What leaks out of the block is fed back in at the source. The sweeps then converge as fast as a
//! run forgets where it started, however long it takes to leave. They prove nothing: the error is
//! bounded afterwards, from the residual.

use itertools::Itertools;

use super::block::Block;
use crate::analyze::ExtendedFloat;
use crate::analyze::scalar::{Scalar, sum_in_pairs};
use crate::support::graph::adjacency::Adjacency;
use crate::support::platform::map_in_parallel;
use crate::support::{Budget, Halt};

/// The speed of convergence is measured over this many sweeps.
const SWEEPS_PER_ROUND: usize = 10;
const HIGHEST_FACTOR: f64 = 1.8;
/// Rounding alone changes a value by this much.
const LEAST_CHANGE: f64 = 6e-15;

pub struct Iteration<'a, T> {
    block: &'a Block,
    /// For each state, where its ways in start.
    starts: Vec<u32>,
    sources: Vec<u32>,
    chances: Vec<T>,
    /// The states that runs leave the block from, each with the chance that they do.
    leaks: Vec<(usize, T)>,
    /// The solution so far, up to a factor.
    visits: Vec<T>,
    relaxation: Relaxation,
}

/// Each sweep goes further than it has computed, by a factor from 1 to 2.
struct Relaxation {
    factor: f64,
    highest: f64,
    rounds_kept: u32,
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
        let (mut starts, mut sources, mut chances) = (vec![0], Vec::new(), Vec::new());
        for state in 0..block.len() {
            for (source, chance) in ways_in.of(state).map(|way| links[way]) {
                sources.push(source);
                chances.push(chance);
            }
            starts.push(sources.len() as u32);
        }
        let leaking = block.leaks.iter().enumerate().filter(|&(_, &leak)| leak > 0.0);
        let leaks = leaking.map(|(state, &leak)| (state, T::nearest(block.chance(state, leak)))).collect();
        let relaxation = Relaxation { factor: 1.0, highest: HIGHEST_FACTOR, rounds_kept: 0 };
        Ok(Self { block, starts, sources, chances, leaks, visits: vec![T::ONE; block.len()], relaxation })
    }

    /// The mean time in each state, to about this relative error, or as near as rounding allows.
    /// Gives up as soon as that is forecast to take more than `most_sweeps`.
    ///
    /// The sweeps start from where the last call has ended.
    pub fn solve(
        &mut self,
        source: &[ExtendedFloat],
        goal: f64,
        most_sweeps: f64,
        budget: &Budget,
    ) -> Result<Vec<ExtendedFloat>, Halt> {
        let inflow = sum_in_pairs(source);
        let shares = source.iter().map(|&flow| T::nearest(flow / inflow + T::FLOOR)).collect_vec();
        let mut visits = std::mem::take(&mut self.visits);
        let mut copies = [visits.clone(), visits.clone()];
        let mut fed_back = self.leak(&visits, 0);
        let (mut sweeps, mut last_change) = (0.0, f64::INFINITY);
        loop {
            let mut leak = T::ZERO;
            for sweep in 1..=SWEEPS_PER_ROUND {
                budget.spend(self.sources.len() + shares.len())?;
                if sweep == SWEEPS_PER_ROUND {
                    visits.clone_from(&copies[0]);
                }
                leak = self.sweep(&mut copies, &shares, fed_back);
                // With only half of the new leak, the sweeps cannot swing back and forth for ever.
                fed_back = (fed_back + leak) / T::of(2.0);
            }
            sweeps += SWEEPS_PER_ROUND as f64;
            let changes = visits.iter().zip(&copies[0]).map(|(&old, &new)| relative_change(old, new));
            let change = changes.fold(relative_change(fed_back, leak), f64::max);
            let steps = (sum_in_pairs(&copies[0]).widened()
                / leak.widened().max(ExtendedFloat::NEAR_UNDERFLOW))
            .clamped();
            let wanted_change = (goal / steps).max(LEAST_CHANGE);
            if change <= wanted_change && !leak.widened().is_zero() {
                [self.visits, _] = copies;
                let time_at = |(visits, &exit_rate): (&T, &f64)| {
                    visits.widened() * inflow / (leak.widened() * exit_rate)
                };
                return Ok(self.visits.iter().zip(&self.block.exit_rates).map(time_at).collect());
            }
            // The first sweeps say little of the speed of the later ones.
            let rounds_left = (change / wanted_change).ln() / (last_change / change).ln().max(0.0);
            let is_late = sweeps > most_sweeps / 4.0;
            let is_slow = sweeps + rounds_left * SWEEPS_PER_ROUND as f64 > most_sweeps;
            if sweeps > most_sweeps || (is_late && (is_slow || steps * LEAST_CHANGE > 1.0)) {
                return Err(Halt::WORK);
            }
            self.relaxation.adapt(last_change, change);
            last_change = change;
        }
    }

    /// Sweeps each half of the states in its own copy of the visits, and gives what leaks afterwards.
    fn sweep(&self, copies: &mut [Vec<T>; 2], shares: &[T], fed_back: T) -> T {
        let half = |number: usize| shares.len() * number / 2..shares.len() * (number + 1) / 2;
        let [factor, excess] = [self.relaxation.factor, self.relaxation.factor - 1.0].map(T::of);
        let sweep_half = |(number, visits): (usize, &mut Vec<T>)| {
            for state in half(number) {
                let ways = self.starts[state] as usize..self.starts[state + 1] as usize;
                let inflows = self.sources[ways.clone()].iter().zip(&self.chances[ways]);
                let inflow = inflows.fold(shares[state] * fed_back, |sum, (&source, &chance)| {
                    sum + visits[source as usize] * chance
                });
                // Far from the solution, overshooting could give a negative number.
                let is_near = visits[state] < inflow + inflow;
                visits[state] = if is_near { (factor * inflow).less(excess * visits[state]) } else { inflow };
            }
            self.leak(&visits[half(number)], half(number).start)
        };
        let leaks = map_in_parallel(copies.iter_mut().enumerate().collect(), sweep_half);
        let [first, second] = copies;
        first[half(1)].copy_from_slice(&second[half(1)]);
        second[half(0)].copy_from_slice(&first[half(0)]);
        sum_in_pairs(&leaks)
    }

    /// From the states that start with this one.
    fn leak(&self, visits: &[T], first: usize) -> T {
        let own = self.leaks.iter().filter(|&&(state, _)| (first..first + visits.len()).contains(&state));
        sum_in_pairs(&own.map(|&(state, chance)| visits[state - first] * chance).collect_vec())
    }
}

impl Relaxation {
    /// The factor rises while the sweeps converge slowly. Once they get worse, it falls for good.
    fn adapt(&mut self, last_change: f64, change: f64) {
        /// Until the change is below this, it shows the poor start and not the factor.
        const SETTLED: f64 = 0.3;
        const FAST: f64 = 10.0;
        self.rounds_kept += 1;
        if self.rounds_kept < 2 || (change > SETTLED && self.factor == 1.0) {
            return;
        }
        if change >= last_change {
            self.highest = 1.0 + (self.factor - 1.0) * 0.6;
        } else if change * FAST < last_change {
            return;
        }
        let next = self.highest.min(self.factor + (2.0 - self.factor) / 3.0);
        if next != self.factor {
            (self.factor, self.rounds_kept) = (next, 0);
        }
    }
}

fn relative_change<T: Scalar>(old: T, new: T) -> f64 {
    let (smaller, larger) = if old < new { (old, new) } else { (new, old) };
    if larger > T::ZERO { (larger.less(smaller) / larger).widened().clamped() } else { 1.0 }
}

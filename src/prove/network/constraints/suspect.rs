//! A solution of the constraints need not be a run. These are the ways to find out that it is one.

use std::ops::ControlFlow;

use itertools::Itertools;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::bottom::Solution;
use crate::language::claim::Claims;
use crate::network::{Disturbance, Input, Network, ReactionId, Start, Table};
use crate::prove::inputs::{Cases, as_counts};
use crate::simulate::SimulateOptions;
use crate::support::budget::Budget;
use crate::support::diagnostic::Error;
use crate::verify::{Found, Outcome, Refuter, Trace, VerifyOptions};

const SEARCHED_CONFIGURATIONS: u64 = 100_000;
const MOST_FIRINGS: u64 = 500_000;
const ORDERS_TRIED: u64 = 6;
const RUNS: u64 = 8;
const MOST_EVENTS: u64 = 5_000_000;

pub struct Examiner<'a> {
    pub network: &'a Network,
    pub claims: &'a Claims,
    pub cases: &'a Cases,
    pub crashes: u64,
    pub refuter: &'a Refuter<'a>,
    pub budget: &'a Budget<'a>,
}

impl Examiner<'_> {
    pub fn examine(&self, suspect: &Solution) -> Result<Found, Error> {
        let Some(counts) = as_counts(&suspect.inputs) else { return Ok(Found::Nothing) };
        let (input, noise) = self.cases.split(&counts);
        let budget = &self.budget.for_search(SEARCHED_CONFIGURATIONS);
        let searched = self.refuter.search(input.as_ref(), noise, budget.clone())?;
        if !matches!(searched, Found::Nothing) {
            return Ok(searched);
        }
        // With strays, the firings are of a larger table than the search has.
        let firings = as_counts(&suspect.firings).filter(|_| self.cases.noise == Some(0));
        if let Some(firings) = firings.filter(|firings| firings.iter().sum::<u64>() <= MOST_FIRINGS) {
            let mut start = self.network.start(input.as_ref())?;
            start.push(self.crashes);
            for seed in (0..ORDERS_TRIED).take_while(|_| self.budget.check().is_ok()) {
                let reactions = in_some_order(self.refuter.table(), start.clone(), &firings, seed);
                if let found @ Found::Fault(_) =
                    self.refuter.search_after(input.as_ref(), None, &reactions, budget)?
                {
                    return Ok(found);
                }
            }
        }
        Ok(if self.crashes == 0 { self.sample(input, noise) } else { Found::Nothing })
    }

    /// The network's own rates may help a run to settle. They may also overflow, or all but switch a reaction off.
    fn sample(&self, input: Option<Input>, noise: u64) -> Found {
        let options = VerifyOptions {
            inputs: input.into_iter().collect(),
            claims: self.claims.clone(),
            disturbance: Disturbance { noise, crashes: 0 },
            ..VerifyOptions::default()
        };
        let runs = SimulateOptions {
            runs: RUNS,
            max_events: Some(MOST_EVENTS),
            max_proof: 20_000,
            ..SimulateOptions::default()
        };
        let refutation = |network: &Network| {
            let verification = network
                .verify_by_runs(&options, &runs, None, &|_| {
                    if self.budget.check().is_ok() {
                        ControlFlow::Continue(())
                    } else {
                        ControlFlow::Break(())
                    }
                })
                .ok()?;
            (verification.outcome() == Outcome::Refuted).then(|| verification.traces().next().cloned())
        };
        let at_unit_rates = || {
            self.budget.check().ok()?;
            let trace = refutation(&self.network.with_unit_rates()?)?;
            Some(trace.map(Trace::at_unit_rates))
        };
        match refutation(self.network).or_else(at_unit_rates) {
            Some(trace) => Found::Fault(trace.map(Box::new)),
            None => Found::Nothing,
        }
    }
}

/// Fires as many of the firings as it can. Odd seeds go reaction by reaction, and even ones mix them.
fn in_some_order(table: &Table, mut counts: Start, firings: &[u64], seed: u64) -> Vec<ReactionId> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut left =
        firings.iter().enumerate().map(|(reaction, &times)| (ReactionId::new(reaction), times)).collect_vec();
    let mut order = Vec::new();
    loop {
        left.retain(|&(_, times)| times > 0);
        left.shuffle(&mut random);
        let fired_before = order.len();
        for (reaction, times) in &mut left {
            let batch = if seed % 2 == 1 { *times } else { random.random_range(1..=times.div_ceil(4)) };
            for _ in 0..batch {
                if !table.fire(*reaction, &mut counts.raw) {
                    break;
                }
                order.push(*reaction);
                *times -= 1;
            }
        }
        if order.len() == fired_before {
            return order;
        }
    }
}

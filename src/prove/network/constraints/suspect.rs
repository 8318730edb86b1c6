//! A solution of the constraints need not be a run. These are the leads to a run that it suggests.

use std::iter::once;

use itertools::Itertools;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::bottom::Solution;
use crate::network::{Network, ReactionId, Start, Table};
use crate::prove::finder::Finder;
use crate::prove::inputs::as_counts;
use crate::support::{Budget, Error};
use crate::verify::{Found, Lead};

const SEARCHED_CONFIGURATIONS: u64 = 100_000;
const MOST_FIRINGS: u64 = 500_000;
const ORDERS_TRIED: u64 = 6;

pub struct Examiner<'a> {
    pub network: &'a Network,
    pub finder: &'a Finder<'a>,
    pub budget: &'a Budget<'a>,
}

impl Examiner<'_> {
    pub fn examine(&self, suspect: &Solution) -> Result<Found, Error> {
        let Finder { refuter, cases } = self.finder;
        // With strays, the firings are of a larger table than the search has.
        let firings = as_counts(&suspect.firings)
            .filter(|firings| cases.noise == Some(0) && firings.iter().sum::<u64>() <= MOST_FIRINGS);
        let leads = |counts: &[u64]| {
            let (input, _) = cases.split(counts);
            let orders = (0..ORDERS_TRIED).map_while(move |seed| {
                self.budget.check().ok()?;
                let mut start = self.network.start(input.as_ref()).ok()?;
                start.push(refuter.crashes);
                Some(Lead::Firings(in_some_order(refuter.table(), start, firings.as_ref()?, seed)))
            });
            once(Lead::Everywhere).chain(orders).chain((refuter.crashes == 0).then_some(Lead::Sampling))
        };
        self.finder.follow(&suspect.inputs, leads, &self.budget.for_search(SEARCHED_CONFIGURATIONS))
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

//! Renumbers the counters so that those which work together are neighbours.
//!
//! The size of a decision diagram depends on that order, and a file may list its species in any. Rows of counters are
//! joined in descending order of their affinity (Pettis and Hansen, "Profile guided code positioning", PLDI 1990).

use itertools::Itertools;

use super::problem::{Condition, Problem};
use super::system::{System, Update};
use crate::language::claim::linear::{Affine, Formula};
use crate::support::graph::breadth_first::BreadthFirst;

/// A step between two counters ties them more than one step on each in a row.
const AFFINITY_BY_STEP: u64 = 16;
/// In states that are looked at for the next steps on a counter.
const LOOKAHEAD: usize = 8;

impl Problem {
    pub fn in_good_order(mut self) -> Self {
        let order = order_of(&self.system);
        let mut places = vec![0; order.len()];
        order.iter().enumerate().for_each(|(place, &counter)| places[counter] = place);

        for (_, step) in self.system.states.iter_mut().flat_map(|state| &mut state.incoming) {
            *step = step.renamed(&places);
        }
        let renamed = |formula: &mut Formula| {
            *formula = formula.substituted(&|counter| Affine::sum_of([places[counter]]))
        };
        let conditions = self.outputs.iter_mut().chain(&mut self.ensures).chain(&mut self.always);
        conditions
            .flat_map(|Condition { formulas, .. }| formulas)
            .chain([&mut self.starts])
            .for_each(renamed);
        self.inputs.iter_mut().flatten().for_each(|counter| *counter = places[*counter]);
        self
    }
}

fn order_of(system: &System) -> Vec<usize> {
    let outgoing = system.outgoing();
    let mut affinity = vec![vec![0; system.counters]; system.counters];
    let mut uses = vec![0_u64; system.counters];
    // The loops of a scatter tie all counters alike.
    let plain_steps = |state: usize| {
        outgoing[state].iter().filter(move |&&(next, step)| next != state || matches!(step, Update::Fire(_)))
    };
    for &(next, step) in (0..outgoing.len()).flat_map(plain_steps).filter(|(_, step)| **step != Update::Go) {
        let (own, mut later) = (step.counters(), Vec::new());
        let mut ahead = BreadthFirst::from([next]);
        for _ in 0..LOOKAHEAD {
            for &(after, step) in ahead.next().into_iter().flat_map(plain_steps) {
                if *step == Update::Go { _ = ahead.number(after) } else { later.extend(step.counters()) }
            }
        }
        for &counter in &own {
            uses[counter] += 1;
            own.iter().for_each(|&other| affinity[counter][other] += AFFINITY_BY_STEP);
            later.iter().unique().for_each(|&other| affinity[counter][other] += 1);
        }
    }

    let between = |one: usize, other: usize| affinity[one][other] + affinity[other][one];
    let mut rows = (0..system.counters).map(|counter| vec![counter]).collect_vec();
    while rows.len() > 1 {
        let mean_affinity = |&[one, other]: &[usize; 2]| {
            let pairs = rows[one].iter().cartesian_product(&rows[other]);
            pairs.map(|(&one, &other)| between(one, other)).sum::<u64>()
                / (rows[one].len() * rows[other].len()) as u64
        };
        let [first, second] =
            (0..rows.len()).array_combinations().max_by_key(mean_affinity).expect("there are two");
        let joined = rows.remove(second);
        let mean_use =
            |row: &[usize]| row.iter().map(|&counter| uses[counter]).sum::<u64>() / row.len() as u64;
        // The busier row comes first, so that an edit has few nodes above it to make anew.
        let place = if mean_use(&joined) > mean_use(&rows[first]) { 0 } else { rows[first].len() };
        rows[first].splice(place..place, joined);
    }
    rows.concat()
}

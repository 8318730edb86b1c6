//! Searches the smallest inputs one by one. Most wrong claims fail there, and at once.

use itertools::Itertools;
use num_bigint::BigInt;

use super::inputs::input_of;
use super::limits::Guard;
use super::report::Verdict;
use crate::diagnostic::Error;
use crate::network::Network;
use crate::verify::{Found, Refuter};

const MOST_CONFIGURATIONS: u64 = 40_000;
const MOST_INPUTS: usize = 400;

/// The least wrong input, by its total and then in the order of a dictionary, if it is small.
pub fn refute(refuter: &Refuter, names: &[String], guard: &Guard) -> Result<Option<Verdict>, Error> {
    let mut left = MOST_CONFIGURATIONS;
    for counts in (0..).flat_map(|total| with_total(total, names.len().max(1))).take(MOST_INPUTS) {
        match refuter.search(Some(&input_of(names, &counts)), 0, guard.budget(left))? {
            Found::Sound { configurations } => left = left.saturating_sub(configurations),
            Found::Fault(trace) => {
                return Ok(Some(Verdict::Refuted {
                    counts: counts.into_iter().map(BigInt::from).collect(),
                    trace,
                }));
            }
            Found::Nothing => break,
        }
    }
    Ok(None)
}

/// A network without inputs has one start, and it must be one that the constraints speak of.
pub fn refute_network(refuter: &Refuter, network: &Network, guard: &Guard) -> Result<Option<Verdict>, Error> {
    if network.inputs().next().is_some() {
        return refute(refuter, &network.input_names(), guard);
    }
    if network.species().iter().all(|species| species.initial == 0) {
        return Err(Error::new("there is nothing to prove: the network has no input and no molecule")
            .with_hint("name its input species in a line `#! input: SPECIES`"));
    }
    Ok(match refuter.search(None, 0, guard.budget(MOST_CONFIGURATIONS))? {
        Found::Fault(trace) => Some(Verdict::Refuted { counts: Vec::new(), trace }),
        _ => None,
    })
}

fn with_total(total: usize, inputs: usize) -> impl Iterator<Item = Vec<u64>> {
    // The counts are the gaps between cuts in a row of units.
    (0..=total).combinations_with_replacement(inputs - 1).map(move |cuts| {
        let ends = [0].into_iter().chain(cuts).chain([total]);
        ends.tuple_windows().map(|(from, to)| (to - from) as u64).collect()
    })
}

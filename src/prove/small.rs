//! Searches the smallest inputs one by one. Most wrong claims fail there, and at once.

use itertools::Itertools;
use num_bigint::BigInt;

use super::inputs::{Cases, as_counts};
use super::report::Verdict;
use crate::support::budget::Budget;
use crate::support::diagnostic::Error;
use crate::verify::{Found, Refuter};

/// In configurations: before any proof is tried, and when the others have nothing to show.
pub const FIRST_LOOK: u64 = 40_000;
pub const LAST_LOOK: u64 = 4_000_000;
const CONFIGURATIONS_PER_INPUT: u64 = 100;

/// The least wrong input, by its total and then in the order of a dictionary, if it is small.
pub fn refute(
    refuter: &Refuter,
    cases: &Cases,
    configurations: u64,
    budget: &Budget,
) -> Result<Option<Verdict>, Error> {
    let totals = (0..).take_while(|&total| total == 0 || cases.dimensions() > 0);
    let ascending = totals.flat_map(|total| with_total(total, cases.dimensions()));
    let first = ascending.take((configurations / CONFIGURATIONS_PER_INPUT) as usize);
    let verdict = search_each(refuter, cases, first, configurations, budget)?;
    Ok(verdict.filter(|verdict| !matches!(verdict, Verdict::Proved)))
}

/// `Proved` if all of these are sound, and `None` if the configurations run out.
pub fn search_each(
    refuter: &Refuter,
    cases: &Cases,
    inputs: impl IntoIterator<Item = Vec<u64>>,
    mut configurations: u64,
    budget: &Budget,
) -> Result<Option<Verdict>, Error> {
    for counts in inputs {
        let (input, noise) = cases.split(&counts);
        match refuter.search(input.as_ref(), noise, budget.for_search(configurations))? {
            Found::Sound { configurations: used } if budget.check().is_ok() => {
                configurations = configurations.saturating_sub(used)
            }
            Found::Fault(trace) => {
                return Ok(Some(Verdict::Refuted {
                    counts: counts.into_iter().map(BigInt::from).collect(),
                    trace,
                }));
            }
            Found::Sound { .. } | Found::Nothing => return Ok(None),
        }
    }
    Ok(Some(Verdict::Proved))
}

/// For counts that may be too large to search.
pub fn search(
    refuter: &Refuter,
    cases: &Cases,
    counts: &[BigInt],
    configurations: u64,
    budget: &Budget,
) -> Result<Found, Error> {
    let Some(counts) = as_counts(counts) else { return Ok(Found::Nothing) };
    let (input, noise) = cases.split(&counts);
    refuter.search(input.as_ref(), noise, budget.for_search(configurations))
}

fn with_total(total: usize, inputs: usize) -> impl Iterator<Item = Vec<u64>> {
    // The counts are the gaps between cuts in a row of units.
    (0..=total).combinations_with_replacement(inputs.saturating_sub(1)).map(move |cuts| {
        let ends = [0].into_iter().chain(cuts).chain([total]);
        ends.tuple_windows().map(|(from, to)| (to - from) as u64).take(inputs).collect()
    })
}

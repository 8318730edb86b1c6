//! Finds a run that breaks the claims. No method has a search of its own: each only says where to look.

use std::time::Duration;

use itertools::Itertools;
use num_bigint::BigInt;

use super::inputs::{Cases, as_counts};
use super::report::Conclusion;
use crate::support::{Budget, Error};
use crate::verify::{Found, Lead, Refuter};

const TIME_FOR_TRACE: Duration = Duration::from_secs(3);
/// In configurations.
pub const TRACE_SEARCH: u64 = 4_000_000;
const CONFIGURATIONS_PER_INPUT: u64 = 100;

/// Takes its inputs as vectors of counts, as the methods have them.
pub struct Finder<'a> {
    pub refuter: Refuter<'a>,
    pub cases: &'a Cases,
}

impl Finder<'_> {
    /// Follows the leads in turn, until one gives a trace or clears the input. Counts that are too large have none.
    pub fn follow<Leads: IntoIterator<Item = Lead>>(
        &self,
        counts: &[BigInt],
        leads: impl FnOnce(&[u64]) -> Leads,
        budget: &Budget,
    ) -> Result<Found, Error> {
        let mut best = Found::Nothing;
        let Some(counts) = as_counts(counts) else { return Ok(best) };
        let (input, noise) = self.cases.split(&counts);
        for lead in leads(&counts) {
            match self.refuter.search(input.as_ref(), noise, lead, budget)? {
                Found::Nothing => {}
                Found::Fault(None) => best = Found::Fault(None),
                found => return Ok(found),
            }
        }
        Ok(best)
    }

    /// Searches every run of one input.
    pub fn search(&self, counts: &[BigInt], budget: &Budget) -> Result<Found, Error> {
        self.follow(counts, |_| [Lead::Everywhere], budget)
    }

    /// `Proved` if all of these inputs are sound, and `None` if the budget's configurations run out first.
    pub fn search_each(
        &self,
        inputs: impl IntoIterator<Item = Vec<u64>>,
        mut budget: Budget,
    ) -> Result<Option<Conclusion>, Error> {
        for counts in inputs {
            let counts = counts.into_iter().map(BigInt::from).collect_vec();
            match self.search(&counts, &budget)? {
                Found::Sound { configurations } if budget.check().is_ok() => {
                    budget.configurations = budget.configurations.saturating_sub(configurations)
                }
                Found::Fault(trace) => return Ok(Some(Conclusion::Refuted { counts, trace })),
                Found::Sound { .. } | Found::Nothing => return Ok(None),
            }
        }
        Ok(Some(Conclusion::Proved))
    }

    /// The least wrong input, by its total and then in the order of a dictionary, if it is small. Most wrong claims have one.
    pub fn refute_small(&self, configurations: u64, budget: &Budget) -> Result<Option<Conclusion>, Error> {
        let dimensions = self.cases.dimensions();
        let totals = (0..).take_while(|&total| total == 0 || dimensions > 0);
        let ascending = totals.flat_map(|total| with_total(total, dimensions));
        let first = ascending.take((configurations / CONFIGURATIONS_PER_INPUT) as usize);
        let conclusion = self.search_each(first, budget.for_search(configurations))?;
        Ok(conclusion.filter(|conclusion| !matches!(conclusion, Conclusion::Proved)))
    }

    /// For an input that an exact method has shown to be wrong, which needs no run to stand.
    pub fn refutation(&self, counts: Vec<BigInt>, found: Found) -> Conclusion {
        match found {
            Found::Fault(trace) => Conclusion::Refuted { counts, trace },
            Found::Nothing => Conclusion::Refuted { counts, trace: None },
            Found::Sound { .. } => {
                let input = self.cases.show(&counts);
                Conclusion::Undecided(
                    format!("a bug in pp2crn: its proof and its search differ on {input}").into(),
                )
            }
        }
    }

    pub fn doubt_of_half_steps(&self, counts: &[BigInt]) -> String {
        let input = self.cases.show(counts);
        format!(
            "for {input}, a claim on registers fails, but perhaps only while a move or a swap is half done"
        )
    }
}

fn with_total(total: usize, inputs: usize) -> impl Iterator<Item = Vec<u64>> {
    // The counts are the gaps between cuts in a row of units.
    (0..=total).combinations_with_replacement(inputs.saturating_sub(1)).map(move |cuts| {
        let ends = [0].into_iter().chain(cuts).chain([total]);
        ends.tuple_windows().map(|(from, to)| (to - from) as u64).take(inputs).collect()
    })
}

/// The budget of a search for the trace of an input that is known to be wrong.
pub fn for_trace<'a>(budget: &Budget<'a>) -> Budget<'a> {
    budget.within(TIME_FOR_TRACE).for_search(TRACE_SEARCH)
}

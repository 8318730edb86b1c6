//! Every way to spread a number of units over some places.

use super::Counts;
use crate::support::{Budget, Exceeded};

/// Fails at once if the spreads alone are more than the budget's configurations.
pub fn for_each_spread(
    total: u64,
    places: usize,
    budget: &mut Budget,
    mut visit: impl FnMut(&Counts, &mut Budget) -> Result<(), Exceeded>,
) -> Result<(), Exceeded> {
    let last = places as u32 - 1;
    // C(total + last, last), whose partial products only grow.
    (1..=u128::from(last)).try_fold(1_u128, |count, place| {
        let count = count * (u128::from(total) + place) / place;
        budget.allow_configurations(count.try_into().map_err(|_| Exceeded::Configurations)?).map(|()| count)
    })?;
    let mut spread: Counts = [(0, total)].into_iter().filter(|_| total > 0).collect();
    loop {
        budget.poll()?;
        visit(&spread, budget)?;
        // One unit steps up from the highest place but the last, and the last place's join it.
        let carried = spread.pop_if(|(place, _)| *place == last).map_or(0, |(_, count)| count);
        let Some((place, count)) = spread.pop() else { return Ok(()) };
        spread.extend(
            [(place, count - 1), (place + 1, carried + 1)].into_iter().filter(|&(_, count)| count > 0),
        );
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;

    #[test]
    fn lists_each_multiset_once() {
        for (total, places) in (0..6).cartesian_product(1..5) {
            let mut found = Vec::new();
            let listed =
                for_each_spread(total, places, &mut Budget::unwatched(0).for_search(100), |spread, _| {
                    found.push(
                        spread.iter().flat_map(|&(place, count)| vec![place; count as usize]).collect_vec(),
                    );
                    Ok(())
                });
            assert_eq!(listed, Ok(()));
            assert_eq!(found, (0..places as u32).combinations_with_replacement(total as usize).collect_vec());
        }
    }
}

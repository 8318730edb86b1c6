//! Maps from the states of one population protocol to those of another, under which both do the same.
//!
//! Each step of the one is then a step of the other or no step, and each step of the other can be followed. So the
//! bottom components of the other are just the images of those of the one.

use itertools::Itertools;

use crate::compile::synthesis::Hint;
use crate::network::transition_function::{StateId, TransitionFunction, sorted};
use crate::prove::network::population::Population;
use crate::support::{Budget, Halt};

/// Whether the protocol starts and reacts as the hint does with these states for its own.
pub fn is_image(
    meetings: &TransitionFunction,
    starts: &[StateId],
    images: &[StateId],
    hint: &Hint,
    budget: &Budget,
) -> Result<bool, Halt> {
    let image = |state: StateId| images[state as usize];
    for (number, [first, second]) in meetings.pairs().enumerate() {
        budget.check_round(number)?;
        if sorted(meetings.outcome(first, second).map(image))
            != sorted(hint.meetings.outcome(image(first), image(second)))
        {
            return Ok(false);
        }
    }
    Ok(starts.iter().copied().map(image).eq(hint.starts.iter().copied()))
}

/// The state of each species, by following the reactions from the inputs. It needs no name, and is not checked.
pub fn guess(
    Population { meetings, starts }: &Population,
    hint: &Hint,
    budget: &Budget,
) -> Result<Option<Vec<StateId>>, Halt> {
    let own_times = times_made(meetings, starts, budget)?;
    let other_times = times_made(&hint.meetings, &hint.starts, budget)?;
    let mut images = vec![None; meetings.states()];
    starts.iter().zip(&hint.starts).for_each(|(&species, &state)| images[species as usize] = Some(state));

    // If two products are alike in every way that is looked at, a later reaction may tell them apart.
    let (mut known, mut met, mut ties) = (starts.clone(), 0, Vec::new());
    loop {
        budget.check()?;
        let (pairs, must_choose) = match known.get(met) {
            Some(&newest) => (known[..=met].iter().map(|&earlier| [newest, earlier]).collect_vec(), false),
            None if ties.is_empty() => return Ok(images.into_iter().collect()),
            None => (Vec::from_iter(ties.pop()), true),
        };
        met += usize::from(!must_choose);
        for pair in pairs {
            let products = meetings.outcome(pair[0], pair[1]);
            if products.iter().all(|&product| images[product as usize].is_some()) {
                continue;
            }
            let [one, other] = pair.map(|species| images[species as usize].expect("it is known"));
            let fits = |(&species, &state): (&StateId, &StateId)| match images[species as usize] {
                Some(image) => image == state,
                None => own_times[species as usize] == other_times[state as usize],
            };
            let [first, second] = hint.meetings.outcome(one, other);
            let orders = [[first, second], [second, first]].into_iter().dedup();
            let orders = orders.filter(|order| products.iter().zip(order).all(fits)).collect_vec();
            let Some(&order) = orders.first() else { return Ok(None) };
            if orders.len() > 1 && !must_choose {
                ties.push(pair);
                continue;
            }
            for (species, state) in products.into_iter().zip(order) {
                known.extend(images[species as usize].replace(state).is_none().then_some(species));
            }
        }
    }
}

/// The starts are left out as partners, since a network may have copies of them.
fn times_made(
    meetings: &TransitionFunction,
    starts: &[StateId],
    budget: &Budget,
) -> Result<Vec<usize>, Halt> {
    let mut times = vec![0; meetings.states()];
    for (number, [one, other]) in meetings.pairs().enumerate() {
        budget.check_round(number)?;
        if !starts.contains(&one) && !starts.contains(&other) {
            meetings.outcome(one, other).into_iter().for_each(|product| times[product as usize] += 1);
        }
    }
    Ok(times)
}

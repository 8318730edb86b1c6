//! Tries methods of which each may never end, and takes the first answer.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use crate::support::budget::{Budget, Exceeded, Halt};
use crate::support::platform::{HAS_THREADS, side_by_side};

const FIRST_TURN: Duration = Duration::from_millis(20);

pub type Racer<'a, T> = &'a (dyn Fn(&Budget) -> Result<T, Halt> + Sync);

/// Each comes with its share of the memory.
pub fn race<T: Send>(racers: &[(Racer<T>, u64)], budget: &Budget) -> Result<T, Halt> {
    let results = if HAS_THREADS { at_once(racers, budget) } else { in_turns(racers, budget) };
    // A limit that the user can raise is the more useful thing to hear of.
    let rank = |result: &Result<T, Halt>| (result.is_err(), matches!(result, Err(Halt::GaveUp(_))));
    results.into_iter().min_by_key(rank).expect("there is a racer")
}

fn at_once<T: Send>(racers: &[(Racer<T>, u64)], budget: &Budget) -> Vec<Result<T, Halt>> {
    let (is_won, shares) = (AtomicBool::new(false), racers.iter().map(|(_, share)| share).sum());
    let run = |&(racer, share): &(Racer<T>, u64)| {
        racer(&budget.until(&is_won).with_share(share, shares)).inspect(|_| is_won.store(true, Relaxed))
    };
    all_side_by_side(racers, &run)
}

fn all_side_by_side<Item: Sync, T: Send>(items: &[Item], run: &(impl Fn(&Item) -> T + Sync)) -> Vec<T> {
    let [first, others @ ..] = items else { return Vec::new() };
    if others.is_empty() {
        return vec![run(first)];
    }
    side_by_side(|| vec![run(first)], || all_side_by_side(others, run)).into_iter().flatten().collect()
}

/// Each starts afresh with twice the time of its last turn, which wastes only a constant factor.
fn in_turns<T>(racers: &[(Racer<T>, u64)], budget: &Budget) -> Vec<Result<T, Halt>> {
    let mut results = Vec::from_iter(racers.iter().map(|_| Err(Exceeded::Time.into())));
    let is_running = |result: &Result<T, Halt>| matches!(result, Err(Halt::Exceeded(Exceeded::Time)));
    let mut turn = FIRST_TURN;
    while budget.check().is_ok() && results.iter().any(is_running) {
        for ((racer, _), result) in racers.iter().zip(&mut results).filter(|(_, result)| is_running(result)) {
            *result = racer(&budget.within(turn));
            if result.is_ok() {
                return results;
            }
        }
        turn = turn.saturating_mul(2);
    }
    results
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::budget::Meter;

    #[test]
    fn in_turns_the_one_that_ends_wins_wherever_it_stands() {
        let endless: Racer<u8> = &|budget| (0..).try_for_each(|_: u64| Ok(budget.check()?)).map(|()| 0);
        let slow: Racer<u8> = &|budget| (0..100_000).try_for_each(|_| Ok(budget.check()?)).map(|()| 1);
        let hopeless: Racer<u8> = &|_| Err(Halt::MEMORY);
        let outcome = |racers: [Racer<u8>; 2]| {
            let results =
                in_turns(&racers.map(|racer| (racer, 1)), &Budget::new(&Meter::counting(1_000_000), 0));
            let limit = |halt| if let Halt::Exceeded(limit) = halt { limit } else { unreachable!() };
            results.into_iter().map(|result| result.map_err(limit)).collect::<Vec<_>>()
        };
        assert_eq!(outcome([endless, slow]), [Err(Exceeded::Time), Ok(1)]);
        assert_eq!(outcome([slow, hopeless]), [Ok(1), Err(Exceeded::Memory)]);
        assert_eq!(outcome([hopeless, endless]), [Err(Exceeded::Memory), Err(Exceeded::Time)]);
    }
}

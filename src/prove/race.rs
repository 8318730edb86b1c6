//! Tries several ways of which each may never end, and takes the first answer.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use crate::support::platform::{HAS_THREADS, side_by_side};
use crate::support::{Budget, Exceeded, Halt};

/// The answer of the first racer in the list that has one. Once one has, the others are called off.
///
/// With threads, all run at once: the first on the caller's thread, and each with its sixteenths of the memory.
/// Without, they take turns.
pub fn race<Racer: Copy + Sync, T: Send>(
    racers: &[(Racer, u64)],
    first_turn: Duration,
    budget: &Budget,
    run: impl Fn(Racer, &Budget) -> Result<T, Halt> + Sync,
) -> Result<T, Halt> {
    let results = if HAS_THREADS {
        let is_won = AtomicBool::new(false);
        let is_over = || is_won.load(Relaxed) || budget.is_called_off();
        at_once(racers, &|&(racer, sixteenths)| {
            let result = run(racer, &budget.until(&is_over).with_share(sixteenths, 16));
            result.inspect(|_| is_won.store(true, Relaxed))
        })
    } else {
        in_turns(racers, first_turn, budget, &|&(racer, _), budget| run(racer, budget))
    };
    // A limit that the user can raise is the more useful thing to hear of.
    let rank = |result: &Result<T, Halt>| (result.is_err(), matches!(result, Err(Halt::GaveUp(_))));
    results.into_iter().min_by_key(rank).expect("there is a racer")
}

fn at_once<Racer: Sync, T: Send>(racers: &[Racer], run: &(impl Fn(&Racer) -> T + Sync)) -> Vec<T> {
    match racers {
        [first, others @ ..] if !others.is_empty() => {
            side_by_side(|| vec![run(first)], || at_once(others, run)).into_iter().flatten().collect()
        }
        _ => racers.iter().map(run).collect(),
    }
}

/// Each racer starts afresh with twice the time of its last turn, which wastes only a constant factor.
fn in_turns<Racer, T>(
    racers: &[Racer],
    mut turn: Duration,
    budget: &Budget,
    run: &impl Fn(&Racer, &Budget) -> Result<T, Halt>,
) -> Vec<Result<T, Halt>> {
    let mut results = Vec::from_iter(racers.iter().map(|_| Err(Exceeded::Time.into())));
    let mut running = Vec::from_iter(0..racers.len());
    while !running.is_empty() {
        for place in running.clone() {
            let own_turn = if running.len() == 1 { Duration::MAX } else { turn };
            results[place] = run(&racers[place], &budget.within(own_turn));
            match &results[place] {
                Ok(_) => return results,
                Err(halt) if halt.is(Exceeded::Time) && running.len() > 1 => {}
                Err(_) => running.retain(|&other| other != place),
            }
        }
        // A turn that is no longer than the last would get no further.
        if budget.check().is_err() || budget.time_left() <= turn {
            break;
        }
        turn = turn.saturating_mul(2);
    }
    results
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;
    use crate::support::Meter;

    /// Without a clock, this is a thousand checks.
    const TURN: Duration = Duration::from_millis(1);
    const ENDLESS: Option<u32> = Some(u32::MAX);
    const HOPELESS: Option<u32> = None;

    /// A racer is the number of checks that it needs.
    fn run(checks: Option<u32>, budget: &Budget) -> Result<u32, Halt> {
        let checks = checks.ok_or(Halt::MEMORY)?;
        (0..checks).try_for_each(|_| budget.check())?;
        Ok(checks)
    }

    /// The results within 100,000 checks, and the number of turns that were taken.
    fn turns(racers: [Option<u32>; 2], first_turn: Duration) -> (Vec<Result<u32, Exceeded>>, u32) {
        let (meter, taken) = (Meter::counting(100_000), Cell::new(0));
        let results = in_turns(&racers, first_turn, &Budget::new(&meter, 0), &|&racer, budget| {
            taken.set(taken.get() + 1);
            run(racer, budget)
        });
        let limit = |halt| if let Halt::Exceeded(limit) = halt { limit } else { unreachable!() };
        (results.into_iter().map(|result| result.map_err(limit)).collect(), taken.get())
    }

    #[test]
    fn in_turns_the_one_that_ends_wins_wherever_it_stands() {
        assert_eq!(turns([ENDLESS, Some(5_000)], TURN), (vec![Err(Exceeded::Time), Ok(5_000)], 8));
        assert_eq!(turns([Some(5_000), ENDLESS], TURN), (vec![Ok(5_000), Err(Exceeded::Time)], 7));
        assert_eq!(turns([HOPELESS, ENDLESS], TURN).0, [Err(Exceeded::Memory), Err(Exceeded::Time)]);
    }

    #[test]
    fn the_last_racer_left_has_all_the_time() {
        assert_eq!(turns([HOPELESS, Some(90_000)], TURN), (vec![Err(Exceeded::Memory), Ok(90_000)], 2));
        assert_eq!(turns([Some(90_000), HOPELESS], TURN), (vec![Ok(90_000), Err(Exceeded::Memory)], 3));
    }

    #[test]
    fn a_racer_that_has_had_half_of_the_time_does_not_start_again() {
        assert_eq!(turns([ENDLESS, HOPELESS], 50 * TURN).1, 2);
    }

    #[test]
    fn a_win_calls_off_a_race_inside_another_racer() {
        let meter = Meter::counting(u32::MAX);
        let budget = &Budget::new(&meter, 0);
        let won = race(&[(ENDLESS, 8), (Some(9), 8)], TURN, budget, |racer, budget| {
            race(&[(racer, 8), (racer, 8)], TURN, budget, run)
        });
        assert!(won.is_ok_and(|checks| checks == 9) && budget.check().is_ok());
    }
}

//! Tries two methods of which either may never end, and takes the first answer.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use super::limits::{Guard, Halt};
use crate::platform::{HAS_THREADS, side_by_side};

const FIRST_TURN: Duration = Duration::from_millis(20);

pub type Racer<'a, T> = &'a (dyn Fn(&Guard) -> Result<T, Halt> + Sync);

pub fn race<T: Send>(racers: [Racer<T>; 2], guard: &Guard) -> Result<T, Halt> {
    match if HAS_THREADS { at_once(racers, guard) } else { in_turns(racers, guard) } {
        [Ok(answer), _] | [_, Ok(answer)] => Ok(answer),
        // A limit that the user can raise is the more useful thing to hear of.
        [Err(Halt::GaveUp(_)), Err(halt)] | [Err(halt), _] => Err(halt),
    }
}

fn at_once<T: Send>([first, second]: [Racer<T>; 2], guard: &Guard) -> [Result<T, Halt>; 2] {
    let is_won = AtomicBool::new(false);
    let shared = guard.until(&is_won).with_quarters(2);
    let run = |racer: Racer<T>| racer(&shared).inspect(|_| is_won.store(true, Relaxed));
    side_by_side(|| run(first), || run(second))
}

/// Each starts afresh with twice the time of its last turn, which wastes only a constant factor.
fn in_turns<T>(racers: [Racer<T>; 2], guard: &Guard) -> [Result<T, Halt>; 2] {
    let mut results = [Err(Halt::Stopped), Err(Halt::Stopped)];
    let is_running = |result: &Result<T, Halt>| matches!(result, Err(Halt::Stopped));
    let mut turn = FIRST_TURN;
    while guard.check().is_ok() && results.iter().any(is_running) {
        for (racer, result) in racers.iter().zip(&mut results).filter(|(_, result)| is_running(result)) {
            *result = racer(&guard.within(turn));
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
    use crate::prove::limits::Watch;

    #[test]
    fn in_turns_the_one_that_ends_wins_wherever_it_stands() {
        let endless: Racer<u8> = &|guard| (0..).try_for_each(|_: u64| guard.check()).map(|()| 0);
        let slow: Racer<u8> = &|guard| (0..100_000).try_for_each(|_| guard.check()).map(|()| 1);
        let hopeless: Racer<u8> = &|_| Err(Halt::Memory);
        let outcome = |racers| in_turns(racers, &Watch::counting(1_000_000).guard(0));
        assert_eq!(outcome([endless, slow]), [Err(Halt::Stopped), Ok(1)]);
        assert_eq!(outcome([slow, hopeless]), [Ok(1), Err(Halt::Memory)]);
        assert_eq!(outcome([hopeless, endless]), [Err(Halt::Memory), Err(Halt::Stopped)]);
    }
}
